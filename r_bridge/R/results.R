# A forest is an igraph, whose `$` also gives the parts of the result. Those are no graph
# attributes, so that a graph made from it carries no stale figures.

revived <- function(x, state = NULL) {
  if (!identical(names(x)[1:2], c("class", "state"))) return(x)
  state <- c(state, x$state)
  if (x$class == "pcst_forest") {
    return(structure(x$graph, parts = x$parts, state = state, class = c(x$class, "igraph")))
  }
  if (x$class == "pcst_batch") x$parts$results <- lapply(x$parts$results, revived, state)
  structure(x$parts, state = state, class = x$class)
}

`$.pcst_forest` <- function(x, name) {
  parts <- attr(x, "parts")
  if (name %in% names(parts)) parts[[name]] else igraph::graph_attr(x, name)
}

as.igraph.pcst_forest <- function(x, ..., interactions = FALSE) {
  if (isTRUE(interactions)) return(call_python("to_igraph", self = live(x), interactions = TRUE))
  structure(x, parts = NULL, state = NULL, class = "igraph")
}

as.data.frame.pcst_forest <- function(x, ...) x$nodes

headline <- function(x) {
  counted <- function(n, thing) paste0(n, " ", thing, if (n != 1) "s")
  paste0(
    counted(nrow(x$nodes), "node"), " (", sum(x$nodes$prize > 0), " prized) and ",
    counted(nrow(x$edges), "edge"), " in ", counted(nrow(x$nodes) - nrow(x$edges), "tree"),
    "; objective ", signif(x$objective, 6),
    if (!is.null(x$gap)) sprintf(", proven gap %.2f%%", 100 * x$gap)
  )
}

print.pcst_forest <- function(x, ...) {
  writeLines(if (is.null(x$printed)) paste("A forest of", headline(x)) else x$printed)
  cat("It is an igraph, and also has $modules, $nodes, $edges, $candidates and $settings.\n")
  invisible(x)
}

summary.pcst_forest <- function(object, ...) {
  nodes <- object$nodes
  shown <- c("name", "role", "prize", "log2_fold_change", "firm", "robustness", "specificity", "module")
  strongest <- utils::head(nodes[order(-nodes$prize), intersect(shown, names(nodes))], 10)
  parts <- list(headline = headline(object), notes = object$notes, strongest = strongest)
  structure(parts, class = "summary.pcst_forest")
}

print.summary.pcst_forest <- function(x, ...) {
  writeLines(c(x$headline, x$notes, ""))
  print(x$strongest, row.names = FALSE, digits = 3)
  invisible(x)
}

summary.pcst_batch <- function(object, ...) {
  shown <- c(
    "run", "supported", "p_value", "effect_size", "matched", "nodes", "trees", "singletons",
    "prize_share", "hub_bias", "gap", "modules", "error"
  )
  object$table[intersect(shown, names(object$table))]
}

print.pcst_batch <- function(x, ...) {
  if (is.null(x$printed)) print(summary.pcst_batch(x), row.names = FALSE, digits = 3) else writeLines(x$printed)
  invisible(x)
}

plot.pcst_batch <- function(x, ...) {
  figures <- c("nodes", "trees", "singletons", "prize_share", "hub_bias")
  before <- graphics::par(mfrow = c(1, 5), mar = c(4, 1, 1, 1), oma = c(0, 12, 0, 0))
  on.exit(graphics::par(before))
  for (figure in figures) {
    values <- rev(as.numeric(x$table[[figure]]))
    graphics::barplot(
      values, names.arg = if (figure == "nodes") rev(x$table$run), horiz = TRUE, las = 1,
      xlab = figure, xlim = c(0, max(values, 1, na.rm = TRUE)), col = "#0072b2", border = NA, ...
    )
  }
  invisible(x)
}

print.pcst_comparison <- function(x, ...) {
  writeLines(c(x$printed, "It has $genes, $modules, $pairs and $by_pair."))
  invisible(x)
}

as.data.frame.pcst_comparison <- function(x, ...) x$genes

plot.pcst_comparison <- function(x, ..., main = NULL) {
  draw_marks(call_python("marks", result = live(x), ...), main)
  invisible(x)
}
