\name{find_subnetwork}
\alias{find_subnetwork}
\alias{find_subnetworks}
\alias{sweep_parameters}
\alias{pcstbio}
\title{Find the Subnetwork that Connects an Experiment's Hits}
\description{
\code{find_subnetwork} gives prizes to the hits, matches them to the network, chooses its
parameters and finds the best forest. \code{find_subnetworks} does so for many samples, and
\code{sweep_parameters} for every combination of the values of \code{omega}, \code{lam},
\code{size} and \code{hub_strength}.
}
\usage{
find_subnetwork(network, table = NULL, ..., size = NULL, robustness = NULL,
                gene_sets = NULL, seed = NULL)
find_subnetworks(network, tables, ..., seed = NULL)
sweep_parameters(network, table, ..., seed = NULL)
}
\arguments{
  \item{network}{A file as it was downloaded, a data frame of edges, or an igraph with the edge
    attribute \code{cost} or \code{score}. Several networks go in a named list.}
  \item{table}{A file; the results of DESeq2, edgeR, limma or Seurat; a named vector of prizes; or a
    vector of genes. One text is a file, so give a single gene as \code{I("TP53")}.}
  \item{tables}{A named list of tables, a vector of files, or one table with several clusters. A
    sample may also be a list of its \code{table} or \code{layers}, and its own options of reading.}
  \item{...}{Any flag of the command line, with underscores: \code{omega}, \code{lam},
    \code{proximity}, \code{expressed}, \code{shuffles}, \code{hub_penalty}, \code{roots}, \code{terminals},
    \code{depth}, \code{specificity}, \code{held_out}, \code{background}, \code{positions}, \code{threads},
    \code{progress}, and the options of \code{\link{read_network}} and \code{\link{read_prizes}}.}
  \item{size}{Aim at this many nodes.}
  \item{robustness}{How many runs on resampled data to make: by default 50.}
  \item{gene_sets}{A GMT file or a named list of genes, to test for enrichment.}
  \item{seed}{Governs all that is random. By default it is drawn from R's generator, so
    \code{set.seed} makes a run repeat.}
}
\section{Signs, regulators, layers and conditions}{
\describe{
  \item{\code{signed = TRUE}}{Every gene of the forest is up or down (\code{$nodes$state}), as
    the network's activations and inhibitions allow. A root may have a known state, as in
    \code{roots = c(EGFR = "down")}. \code{$unexplained} lists the hits that do not fit.}
  \item{\code{regulons}}{A file or data frame of transcription factors and their targets, or of
    kinases and their sites. The regulators are scored from the whole table, and become the hits.
    \code{$regulators} lists them.}
  \item{\code{layers}}{A named list of further tables of the same study. An element may itself be
    a list of a \code{table}, its \code{weight}, its \code{type} (\code{"metabolite"} or
    \code{"drug"}) and its own options of reading.}
  \item{\code{joint = TRUE}}{For \code{find_subnetworks}: rewards the genes that the samples share
    beyond chance. The result then has a \code{$core} and a \code{$p_value}.}
}
}
\details{
Bad input raises an error of class \code{pcst_input_error}, and warnings are of class
\code{pcst_warning}.
}
\value{
A \link[=pcst_forest]{forest}. Many runs give a list of \code{results} (forests), \code{table} (a
row for each run), \code{nodes}, \code{failures}, any \code{verdicts} as in
\code{\link{compare_conditions}}, and \code{particular} (each forest's genes that are specific to it).
With \code{bait = "NAME"} or a table from SAINT, the forest maps a pull-down, and has \code{preys} and
\code{complexes}.
}
\examples{
network <- example_file("network.tsv")
results <- read.delim(example_file("expression.tsv"))
summary(find_subnetwork(network, results))
find_subnetworks(network, example_file("markers.tsv"), robustness = 0)
sweep_parameters(network, results, omega = 2, lam = c(0.5, 1))

cascade <- data.frame(source = c("R", "A", "R"), target = c("A", "B", "C"), sign = c(1, -1, 1))
signed <- find_subnetwork(cascade, c(B = -4, C = 3), signed = TRUE, roots = c(R = "up"), omega = 0)
signed$nodes[c("name", "state")]

screen <- head(readLines(example_file("pathway.txt")), 10)
both <- find_subnetwork(network, layers = list(rna = results, screen = screen), robustness = 0)
table(both$nodes$layers)
}
