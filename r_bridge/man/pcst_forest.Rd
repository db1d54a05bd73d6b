\name{pcst_forest}
\alias{pcst_forest}
\alias{enrich}
\alias{consensus}
\alias{write_result}
\alias{export_result}
\alias{as.igraph.pcst_forest}
\alias{summary.pcst_forest}
\title{Work with a Forest}
\description{
A forest is an igraph. It also has the data frames \code{$modules} (the findings, each with its
p-value), \code{$loci}, \code{$nodes}, \code{$edges}, \code{$interactions} (all among its genes),
\code{$candidates} (all genes, ranked), \code{$left_out} (hits, and why), \code{$enrichment},
\code{$regulators}, \code{$unexplained}, \code{$unmatched} and \code{$history}; \code{$node_ids}, \code{$edge_ids} and
\code{$roots}, which are ids in the network; and \code{$objective}, \code{$lower_bound},
\code{$gap}, \code{$p_value}, \code{$settings} and \code{$notes}.
}
\usage{
enrich(result, gene_sets, background = NULL)
consensus(result)
write_result(result, folder, ...)
export_result(result, path, ...)
\method{as.igraph}{pcst_forest}(x, ..., interactions = FALSE)
\method{summary}{pcst_forest}(object, ...)
}
\arguments{
  \item{result, object, x}{A forest. All but \code{export_result} and \code{summary} need one from
    \code{\link{find_subnetwork}}; \code{write_result} also takes many. All take
    one from \code{read_result}.}
  \item{gene_sets}{A GMT file, or a named list of genes.}
  \item{background}{The genes that could have been hits: a vector, a file, \code{"measured"} or
    \code{"network"}. By default, those that the forest was made with.}
  \item{folder}{Gets \code{report.html}, the figure, tables, and files for Cytoscape.}
  \item{path}{Ends in .html (the report, also of a batch), .svg or .pdf (the figure), .graphml,
    .cx2, .sif, .gmt (the modules) or .stp.}
  \item{...}{For \code{write_result}, \code{stp = TRUE} adds the problem. For
    \code{export_result}, \code{interactions = TRUE} puts them all into a .graphml file.}
  \item{interactions}{\code{TRUE} gives a graph of every interaction among the forest's genes.}
}
\details{
A forest survives \code{saveRDS}, because it holds its result folder. \code{enrich} and
\code{\link{explain}} read its input files again, so leave them where they were.
}
\value{
\code{enrich} gives a data frame, and \code{consensus} an igraph of the nodes that are in at least
half of the resampled runs.
}
\seealso{\code{\link{plot.pcst_forest}} draws it.}
\examples{
forest <- find_subnetwork(example_file("network.tsv"), example_file("expression.tsv"))
head(enrich(forest, example_file("gene_sets.gmt")), 2)
igraph::vcount(consensus(forest))
write_result(forest, tempfile())
}
