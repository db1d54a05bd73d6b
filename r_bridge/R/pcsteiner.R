# pcSteiner's interface. Its depth counts the root as level 1.

pcs.tree <- function(graph, terminals, lambda, root, depth, eps, max_iter, terminal_infty = 10000) {
  as_pcsteiner(
    steiner_tree, graph, depth, terminals = terminals, lam = lambda, root = root, eps = eps,
    max_iter = max_iter
  )
}

pcs.forest <- function(graph, terminals, lambda, root, depth, eps, max_iter,
                       terminal_infty = 10000, omega = 0) {
  as_pcsteiner(
    steiner_forest, graph, depth, terminals = terminals, lam = lambda, roots = root, eps = eps,
    max_iter = max_iter, omega = omega
  )
}

as_pcsteiner <- function(solver, graph, depth, ...) {
  if (!is.numeric(depth) || length(depth) != 1 || is.na(depth) || depth < 1) {
    stop("depth must be 1 or more: the root is at depth 1", call. = FALSE)
  }
  result <- solver(graph, "prizes", "costs", depth = if (is.finite(depth)) depth - 1, ...)
  list(edges = result$edge_ids, cost = result$objective, iter = result$iterations)
}
