# Compare the samples' forests.
log <- file(snakemake@log[[1]], "w")
sink(log)
sink(log, type = "message")
library(pcstbio)

folders <- dirname(snakemake@input$summaries)
forests <- stats::setNames(lapply(folders, read_result), basename(folders))
each <- function(figure) vapply(forests, function(f) c(figure(f), NA_real_)[1], numeric(1))

write_tsv <- function(table, path) {
  table[[1]] <- sub("^('*[-=+@].)", "'\\1", table[[1]]) # so that no spreadsheet runs a name
  utils::write.table(table, path, sep = "\t", na = "", row.names = FALSE, qmethod = "double")
}

write_tsv(path = snakemake@output$samples, data.frame(
  sample = names(forests),
  nodes = each(igraph::vcount),
  hits = each(function(f) sum(f$nodes$prize > 0)),
  trees = each(function(f) igraph::vcount(f) - igraph::ecount(f)),
  omega = each(function(f) f$settings$omega),
  lam = each(function(f) f$settings$lam),
  gap = each(function(f) f$gap),
  warnings = each(function(f) sum(startsWith(f$notes, "Warning")))
))

genes <- unique(unlist(lapply(forests, function(f) f$nodes$name)))
present <- do.call(cbind, lapply(forests, function(f) as.integer(genes %in% f$nodes$name)))
nodes <- data.frame(name = genes, samples = rowSums(present), present, check.names = FALSE)
write_tsv(nodes[order(-rowSums(present), genes), ], snakemake@output$nodes)

pdf(snakemake@output$forests, 10, 7)
for (name in names(forests)) plot(forests[[name]], main = name)
invisible(dev.off())
