\name{cascade}
\alias{cascade}
\alias{find_seeds}
\title{Threshold Cascades}
\description{
A node becomes active once enough of its neighbours are. \code{cascade} follows given seeds.
\code{find_seeds} finds few that activate every node, or a budget of them that activate the most.
}
\usage{
cascade(graph, seeds, ...)
find_seeds(graph, ..., seed = NULL)
}
\arguments{
  \item{graph}{An igraph, or a data frame of edges.}
  \item{seeds}{Ids or names.}
  \item{...}{\code{threshold} (a share of the neighbours, 0.5) or \code{counts}, for all nodes or
    for each. For \code{find_seeds}: \code{budget}, \code{effort}, \code{method} ("auto", "citm",
    "citmm", "maxsum" or a baseline such as "degree"), \code{reach} and \code{horizon}.}
  \item{seed}{By default it is drawn from R's generator.}
}
\value{
A list with \code{node_ids} (the seeds), \code{active}, \code{times} and \code{giant}, and the data
frames \code{nodes}, \code{seeds} and \code{curve}.
}
\examples{
club <- igraph::make_graph("Zachary")
cascade(club, 1)
plot(find_seeds(club))
}
