\name{compare_conditions}
\alias{compare_conditions}
\alias{print.pcst_comparison}
\alias{plot.pcst_comparison}
\alias{as.data.frame.pcst_comparison}
\title{What Conditions Share, and What Differs}
\description{
Gives each gene a verdict: shared, opposite, specific or undecided. A gene is specific only if the
difference itself is significant, allowing for unequal power and for a shared control. It also finds
and tests the modules of what is shared and of what differs.
}
\usage{
compare_conditions(network, tables, ..., seed = NULL)

\method{plot}{pcst_comparison}(x, ..., main = NULL)
}
\arguments{
  \item{network}{As in \code{\link{find_subnetwork}}.}
  \item{tables}{A named list of whole tables of results, a vector of files, or one table with several
    contrasts or clusters.}
  \item{...}{Options of reading, \code{gene_sets}, and \code{max_p}, which is the false discovery
    rate. For \code{plot}, \code{width} and \code{seed}.}
  \item{seed}{Governs all that is random. By default it is drawn from R's generator.}
  \item{x}{A comparison.}
  \item{main}{A title.}
}
\value{
A list of data frames. \code{genes} has each gene's \code{name}, \code{verdict}, \code{condition} and
measurements. \code{modules} has each module's verdict and p-value, and how it moves in each
condition. \code{by_pair} has the verdicts of each two conditions by themselves, and \code{pairs}
counts them. \code{\link{write_result}} writes the report and the figures.
}
\examples{
\dontrun{
tables <- list(treated = example_file("expression.tsv"), blocked = example_file("blocked.tsv"))
found <- compare_conditions(example_file("network.tsv"), tables)
table(found$genes$verdict)
plot(found)
}
}
