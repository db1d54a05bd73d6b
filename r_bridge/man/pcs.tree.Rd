\name{pcs.tree}
\alias{pcs.tree}
\alias{pcs.forest}
\title{Drop-in Replacements for pcSteiner}
\description{
\code{pcs.tree} takes the arguments of pcSteiner's function, and \code{pcs.forest} lets several
trees start at any of the \code{root} nodes.
}
\usage{
pcs.tree(graph, terminals, lambda, root, depth, eps, max_iter,
         terminal_infty = 10000)
pcs.forest(graph, terminals, lambda, root, depth, eps, max_iter,
           terminal_infty = 10000, omega = 0)
}
\arguments{
  \item{graph}{An igraph with \code{E(graph)$costs} and \code{V(graph)$prizes}.}
  \item{terminals}{Ids or names of nodes that must be in the result.}
  \item{lambda}{The weight of prizes.}
  \item{root}{The id or name of the root. For a forest, those where trees may start, or
    \code{NULL} for any terminal or prized node.}
  \item{depth}{The most levels, where the root is level 1.}
  \item{eps, max_iter}{The tolerance of Max-Sum, and the most sweeps in each of its runs.}
  \item{terminal_infty}{Not used: terminals are always included.}
  \item{omega}{The price of a tree.}
}
\value{
A list of \code{edges} (their ids), \code{cost} (the objective) and \code{iter} (the sweeps of
Max-Sum, which is 0 if the optimum was proven without it).
}
\examples{
g <- igraph::make_graph("Bull")
igraph::E(g)$costs <- c(3, 3, 3, 3, 3)
igraph::V(g)$prizes <- c(10, 2, 2, 2, 2)
pcs.tree(g, terminals = c(4, 5), lambda = 1, root = 3, depth = 5, eps = 1e-4, max_iter = 10)
}
