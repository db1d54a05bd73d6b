\name{percolation}
\alias{percolation}
\alias{giant_component}
\alias{percolation_threshold}
\alias{nonbacktracking_eigenvalues}
\alias{nonbacktracking_centrality}
\alias{ising}
\alias{ising_threshold}
\alias{spectral_density}
\alias{local_spectral_density}
\alias{communities}
\alias{detectability_threshold}
\title{The Cavity Methods}
\description{
How robust is an undirected network, which nodes hold it together, and what are its modules?
A clustering of igraph's is passed on to its own \code{communities}, which this one masks.
}
\usage{
percolation(graph, p, ..., seed = NULL)
giant_component(graph)
percolation_threshold(graph)
nonbacktracking_eigenvalues(graph, ...)
nonbacktracking_centrality(graph)
ising(graph, beta, ..., seed = NULL)
ising_threshold(graph)
spectral_density(graph, x, ...)
local_spectral_density(graph, x, ...)
communities(graph, groups, ..., seed = NULL)
detectability_threshold(mean_degree, groups)
}
\arguments{
  \item{graph}{An igraph, or a data frame of edges.}
  \item{p}{The probability that an edge is kept: one value, or several.}
  \item{beta}{The inverse temperature: one value, or several.}
  \item{x}{Where to find the density of the adjacency matrix's eigenvalues.}
  \item{groups}{How many.}
  \item{mean_degree}{Of a planted partition.}
  \item{...}{\code{damping}, \code{eps}, \code{max_iter} and \code{progress}. For percolation,
    spins and spectra, \code{loops}: the longest cycle to account for. For spectra, \code{eta}: the
    broadening. For \code{ising}, \code{field} and \code{coupling}. For communities,
    \code{degree_corrected} and \code{method} ("messages" or "spectral"). For eigenvalues,
    \code{count}.}
  \item{seed}{By default it is drawn from R's generator.}
}
\value{
Percolation gives \code{probability} by node, \code{size} and \code{curve}. \code{ising} gives
\code{magnetization} by node, \code{log_z}, \code{energy} and \code{curve}. Communities give
\code{labels}, \code{probability}, \code{affinity}, \code{free_energy} and \code{signal}, which is
above 1 if such groups can be detected. The others give numbers.
}
\examples{
club <- igraph::make_graph("Zachary")
plot(percolation(club, seq(0, 1, 0.1), loops = 3))
nonbacktracking_eigenvalues(club, count = 2)
plot(ising(club, ising_threshold(club) * c(0.5, 1.5, 2)))
spectral_density(club, -2:2, eta = 0.3)
communities(club, 2)$labels
}
