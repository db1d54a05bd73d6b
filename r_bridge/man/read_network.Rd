\name{read_network}
\alias{read_network}
\alias{read_prizes}
\alias{read_result}
\alias{example_file}
\title{Read Networks, Experiments and Results}
\description{
The readers work out a file's format, and keep what they assumed as notes.
}
\usage{
read_network(path, ...)
read_prizes(path, ...)
read_result(folder)
example_file(name)
}
\arguments{
  \item{path}{A file. \code{read_prizes} also takes the results of DESeq2, edgeR or limma.}
  \item{...}{For a network: \code{min_score}, \code{species}, \code{physical}, \code{directed},
    \code{names}, \code{cost_column}, \code{score_column} and others. For prizes: \code{group},
    \code{max_p}, \code{min_fold}, \code{direction}, \code{top}, \code{prize_from},
    \code{id_column} and others.}
  \item{folder}{What \code{\link{write_result}} or the command line wrote.}
  \item{name}{A file of the synthetic example: "network.tsv", "expression.tsv", "markers.tsv",
    "gene_sets.gmt" or "pathway.txt".}
}
\value{
An igraph with \code{name} and \code{cost}; a named vector of prizes; a
\link[=pcst_forest]{forest} or many; and a path.
}
\examples{
network <- read_network(example_file("network.tsv"))
network$notes
head(read_prizes(example_file("expression.tsv"), max_p = 0.01))
}
