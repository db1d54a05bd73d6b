cavity <- function(.name, graph, ...) call_python(paste0("cavity.", .name), graph = graph, ...)

percolation <- function(graph, p, ..., seed = NULL) {
  cavity("percolation", graph, p = p, ..., seed = seed_or_random(seed))
}

giant_component <- function(graph) cavity("giant_component", graph)

percolation_threshold <- function(graph) cavity("percolation_threshold", graph)

nonbacktracking_eigenvalues <- function(graph, ...) {
  parts <- cavity("nonbacktracking_eigenvalues", graph, ...)
  complex(real = parts$real, imaginary = parts$imaginary)
}

nonbacktracking_centrality <- function(graph) cavity("nonbacktracking_centrality", graph)

ising <- function(graph, beta, ..., seed = NULL) {
  cavity("ising", graph, beta = beta, ..., seed = seed_or_random(seed))
}

ising_threshold <- function(graph) cavity("ising_threshold", graph)

spectral_density <- function(graph, x, ...) cavity("spectral_density", graph, x = numbers(x), ...)

local_spectral_density <- function(graph, x, ...) {
  cavity("local_spectral_density", graph, x = numbers(x), ...)
}

communities <- function(graph, groups, ..., seed = NULL) {
  if (missing(graph)) return(igraph::communities(...)) # It masks igraph's.
  if (inherits(graph, "communities")) return(igraph::communities(graph))
  cavity("communities", graph, groups = groups, ..., seed = seed_or_random(seed))
}

detectability_threshold <- function(mean_degree, groups) {
  call_python("cavity.detectability_threshold", mean_degree = mean_degree, groups = groups)
}
