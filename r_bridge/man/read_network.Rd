\name{read_network}
\alias{read_network}
\alias{pack_network}
\alias{read_prizes}
\alias{inspect_file}
\alias{read_result}
\alias{example_file}
\title{Read Networks, Experiments and Results}
\description{
The readers work out a file's format, and keep what they assumed as notes. \code{inspect_file}
only shows how a file would be read. \code{pack_network} saves a large network in a binary
file that opens at once, and returns that file's path.
}
\usage{
read_network(path, ...)
pack_network(path, output = NULL, ...)
read_prizes(path, ...)
inspect_file(path, kind = NULL, ...)
read_result(folder)
example_file(name)
}
\arguments{
  \item{path}{A file. \code{read_prizes} also takes the results of DESeq2, edgeR or limma.}
  \item{...}{For a network: \code{min_score}, \code{species}, \code{physical}, \code{directed},
    \code{names}, \code{cost_column}, \code{score_column} and others. For prizes: \code{group},
    \code{max_p}, \code{min_fold}, \code{direction}, \code{top}, \code{prize_from},
    \code{id_column} and others.}
  \item{output}{The packed file. By default it is beside the network.}
  \item{kind}{"table" or "network". By default that is judged from the file.}
  \item{folder}{What \code{\link{write_result}} or the command line wrote.}
  \item{name}{A file of the synthetic example: "network.tsv", "expression.tsv", "markers.tsv",
    "gene_sets.gmt" or "pathway.txt".}
}
\value{
An igraph with \code{name} and \code{cost}; a named vector of prizes, which remembers its table's
other genes and their changes; a list with the \code{notes}
and the \code{first} hits or edges; a
\link[=pcst_forest]{forest} or many; and a path.
}
\examples{
network <- read_network(example_file("network.tsv"))
network$notes
read_network(pack_network(example_file("network.tsv"), tempfile()))$notes
inspect_file(example_file("expression.tsv"))$first
head(read_prizes(example_file("expression.tsv"), max_p = 0.01))
}
