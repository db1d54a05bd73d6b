\name{sir}
\alias{sir}
\alias{outbreak}
\alias{epidemic_threshold}
\alias{influential_nodes}
\title{SIR Epidemics}
\description{
In each step, an infected node infects each susceptible neighbour with the probability
\code{transmission}, and then recovers with the probability \code{recovery}. \code{sir}
follows that for some \code{steps}, and \code{outbreak} to its end. \code{influential_nodes} chooses
spreaders, or nodes to immunise. A call with none of those three arguments is passed on to igraph's
own \code{sir}, which this one masks.
}
\usage{
sir(graph, sources, ..., seed = NULL)
outbreak(graph, sources, ..., seed = NULL)
epidemic_threshold(graph, ...)
influential_nodes(graph, budget, ...)
}
\arguments{
  \item{graph}{An igraph, or a data frame of edges.}
  \item{sources}{The ids or names of the first infected.}
  \item{budget}{How many nodes to choose.}
  \item{...}{\code{transmission} (one value, one for each edge, or named by node), \code{recovery},
    \code{steps}, \code{immune}, \code{method} ("messages" or "simulation") and \code{runs}. For
    \code{influential_nodes}: \code{radius}, or \code{method = "degree"}.}
  \item{seed}{By default it is drawn from R's generator.}
}
\value{
A list with each node's \code{probability} of infection and their mean \code{size}; over steps, also
\code{curve} and the matrices \code{susceptible}, \code{infected} and \code{recovered}, whose first
row is step 0. The threshold is a transmission, and the chosen nodes are \code{node_ids}.
}
\examples{
club <- igraph::make_graph("Zachary")
plot(sir(club, 17, transmission = 0.3, recovery = 0.5, steps = 15))
epidemic_threshold(club, recovery = 0.5)
immune <- influential_nodes(club, 3)$node_ids
outbreak(club, 17, transmission = 0.3, recovery = 0.5, immune = immune)
}
