\name{plot.pcst_forest}
\alias{plot.pcst_forest}
\alias{export_figure}
\alias{forest_layout}
\title{Draw a Forest}
\description{
\code{plot} draws the figure of \file{forest.pdf}, or another, and scales it to the device.
\code{export_figure} writes it at its true size, with text of at least 6 pt. \code{forest_layout}
gives the coordinates of the figure of everything, for ggraph or igraph.
}
\usage{
\method{plot}{pcst_forest}(x, ..., module = NULL, core = NULL, around = NULL, steps = NULL,
     colour = NULL, layout = NULL, labels = NULL, width = NULL, height = NULL,
     seed = NULL, main = NULL, kind = NULL, everything = NULL, tree = NULL)
export_figure(result, path, ...)
forest_layout(result, ...)
}
\arguments{
  \item{x, result}{A forest, fresh or from \code{\link{read_result}}.}
  \item{kind}{\code{"network"}, a \code{"map"} of the modules, their \code{"enrichment"}, or each
    gene's own \code{"evidence"} against the network's.}
  \item{everything}{\code{TRUE} draws every gene, and not only the best of the modules that pass.}
  \item{tree}{\code{TRUE} draws every gene, with only the forest's own interactions.}
  \item{module}{Draw only the module of this number.}
  \item{core}{\code{TRUE} draws only the firm genes.}
  \item{around, steps}{Draw only the genes within so many of the forest's edges (2) of these genes.}
  \item{colour}{The column of \code{$nodes} that colour shows; by default the measurement.}
  \item{layout}{\code{"modules"}, or \code{"layered"} from the roots down.}
  \item{labels}{\code{TRUE} names all genes, and \code{FALSE} none; by default all that fit.}
  \item{width, height}{The size in mm that it is laid out for; by default 180 by at most 225.}
  \item{seed}{Another number gives another layout. The default is 0, whatever \code{set.seed} was
    given, so that the layout is that of the report.}
  \item{main}{A title.}
  \item{path}{Ends in .pdf or .svg, or with Python's matplotlib in .png, .tiff or .eps.}
  \item{...}{For \code{export_figure}, the choices from \code{kind} to \code{seed}, and for
    \code{forest_layout} \code{tree} and those from \code{layout} on. For \code{plot}, any option of
    \code{\link[igraph]{plot.igraph}} has igraph draw the whole forest, at the same coordinates.}
}
\details{
A forest that was saved by an earlier version, or opened without Python, is drawn by igraph.
}
\value{
\code{forest_layout} gives a data frame with each vertex's \code{x} and \code{y}, in mm.
\code{export_figure} gives the names of its files, invisibly.
}
\examples{
forest <- find_subnetwork(example_file("network.tsv"), example_file("expression.tsv"))
plot(forest)
plot(forest, kind = "map")
plot(forest, module = 1, colour = "degree", width = 85)
export_figure(forest, tempfile(fileext = ".pdf"), core = TRUE)
if (requireNamespace("ggraph", quietly = TRUE)) {
  ggraph::ggraph(forest, layout = forest_layout(forest)) +
    ggraph::geom_edge_link() + ggraph::geom_node_point()
}
}
