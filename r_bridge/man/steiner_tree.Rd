\name{steiner_tree}
\alias{steiner_tree}
\alias{steiner_forest}
\title{Solve a Prize-Collecting Steiner Problem as Stated}
\description{
Minimises the cost of the chosen edges, plus \code{lam} times the prizes left out, plus
\code{omega} for each tree of a forest. Nothing is chosen or adjusted.
}
\usage{
steiner_tree(graph, prizes = NULL, costs = NULL, ..., seed = NULL)
steiner_forest(graph, prizes = NULL, costs = NULL, ..., omega, seed = NULL)
}
\arguments{
  \item{graph}{An igraph, or a data frame whose first two columns are names. Directed edges run
    away from the root.}
  \item{prizes, costs}{A vector by position, an attribute's name, or (prizes) a named vector. By
    default the attributes \code{prize} and \code{cost}, or else 0 and 1.}
  \item{...}{\code{terminals}, and \code{root} or \code{roots}, as ids from 1 or as names;
    \code{lam}; \code{depth}, in edges from the root; \code{method} ("auto", "exact", "maxsum" or
    "gw"); \code{effort}; \code{time_limit}; \code{threads}; \code{progress}.}
  \item{omega}{The price of a tree.}
  \item{seed}{Governs all that is random. By default it is drawn from R's generator, so
    \code{set.seed} makes a run repeat.}
}
\value{
A \link[=pcst_forest]{forest}.
}
\examples{
ring <- igraph::make_ring(6)
steiner_tree(ring, prizes = c(5, 0, 5, 0, 0, 0))$edges
steiner_forest(ring, prizes = c(5, 0, 0, 5, 0, 0), omega = 2)
}
