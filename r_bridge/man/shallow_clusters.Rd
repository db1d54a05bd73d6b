\name{shallow_clusters}
\alias{shallow_clusters}
\title{Cluster into Shallow Trees}
\description{
Spans the data by trees of bounded depth, at the least distance plus a penalty for each tree.
}
\usage{
shallow_clusters(data, ..., depth, seed = NULL)
}
\arguments{
  \item{data}{A matrix or data frame with a point in each row, a \code{dist}, or an igraph.}
  \item{...}{\code{penalty} or \code{n_clusters}; \code{metric} ("euclidean", "sqeuclidean",
    "manhattan", "correlation", "cosine" or "precomputed"); \code{neighbors}; \code{progress}.}
  \item{depth}{The most links from a point to its exemplar. 1 is like affinity propagation, and
    \code{NULL} is single linkage.}
  \item{seed}{By default it is drawn from R's generator.}
}
\value{
A list with \code{labels}, \code{exemplars} and \code{parents} (all from 1), \code{objective},
\code{penalty} and the data frame \code{nodes}. It has \code{print}, \code{summary} and \code{plot}
methods.
}
\examples{
found <- shallow_clusters(iris[1:4], depth = 3, n_clusters = 3)
table(found$labels, iris$Species)
plot(found)
}
