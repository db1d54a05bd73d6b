\name{spras_pathway}
\alias{spras_pathway}
\alias{check_options}
\title{Work inside a Pipeline}
\description{
\code{spras_pathway} reads the input tables of SPRAS, and gives the forest in its pathway format.
\code{check_options} refuses wrong options at once, before a long job starts.
}
\usage{
spras_pathway(network, nodes, output = NULL, ...)
check_options(...)
}
\arguments{
  \item{network}{A file with two nodes, a confidence, and perhaps U or D on each line.}
  \item{nodes}{Node files. The hits are the nodes with a \code{prize}, or else the \code{sources} and
    \code{targets}, or else the \code{active} nodes.}
  \item{output}{A file for the pathway.}
  \item{...}{Options of \code{\link{find_subnetwork}}. \code{spras_pathway} also takes
    \code{roots_from}, the column that marks where trees may start.}
}
\value{
A data frame of \code{Node1}, \code{Node2}, \code{Rank} and \code{Direction}. \code{check_options}
gives nothing, or an error.
}
\examples{
files <- c(tempfile(), tempfile())
writeLines(c("A\tB\t0.9\tD", "B\tC\t0.8\tU"), files[1])
writeLines(c("NODEID\tprize", "A\t2", "C\t3"), files[2])
spras_pathway(files[1], files[2], omega = 1, lam = 1)
try(check_options(size = 100, lam = 2))
}
