shallow_clusters <- function(data, ..., depth, seed = NULL) {
  depth <- if (!is.null(depth) && !identical(depth, Inf)) depth
  if (inherits(data, "dist")) {
    return(shallow_clusters(as.matrix(data), ..., metric = "precomputed", depth = depth, seed = seed))
  }
  call_python("shallow_clusters", data = data, ..., depth = depth, seed = seed_or_random(seed))
}

cascade <- function(graph, seeds, ...) call_python("spread.cascade", graph = graph, seeds = seeds, ...)

find_seeds <- function(graph, ..., seed = NULL) {
  call_python("spread.find_seeds", graph = graph, ..., seed = seed_or_random(seed))
}

sir <- function(graph, sources, ..., seed = NULL) {
  is_ours <- any(c("transmission", "recovery", "steps") %in% ...names())
  if (!is_ours && (missing(sources) || is.numeric(sources) && length(sources) == 1)) { # igraph's
    return(if (missing(sources)) igraph::sir(graph, ...) else igraph::sir(graph, sources, ...))
  }
  call_python("spread.sir", graph = graph, sources = sources, ..., seed = seed_or_random(seed))
}

outbreak <- function(graph, sources, ..., seed = NULL) {
  call_python("spread.outbreak", graph = graph, sources = sources, ..., seed = seed_or_random(seed))
}

epidemic_threshold <- function(graph, ...) call_python("spread.epidemic_threshold", graph = graph, ...)

influential_nodes <- function(graph, budget, ...) {
  call_python("spread.influential_nodes", graph = graph, budget = budget, ...)
}

print.pcst_analysis <- function(x, ...) {
  writeLines(c(attr(x, "state")$title, strwrap(paste0("$", names(x), collapse = " "))))
  invisible(x)
}

summary.pcst_analysis <- function(object, ...) summary(object$nodes[-1], ...)

as.data.frame.pcst_analysis <- function(x, ...) x$nodes

# Its curve; or else the sizes of its groups, or how its nodes' values are distributed.
plot.pcst_analysis <- function(x, ...) {
  draw <- function(how, ..., given) do.call(how, utils::modifyList(list(...), given))
  colours <- c("#0072b2", "#d55e00", "#009e73")
  curve <- x[["curve"]]
  if (!is.null(curve)) {
    curve <- curve[!names(curve) %in% c("seeds", "log_z", "energy")]
    draw(
      graphics::matplot, x = curve[[1]], y = as.matrix(curve[-1]), type = "l", lwd = 2,
      col = colours, xlab = names(curve)[1], ylab = "mean over the nodes", given = list(...)
    )
    graphics::legend(
      "bottom", names(curve)[-1], col = colours, lty = 1:3, lwd = 2, bty = "n", horiz = TRUE,
      inset = 1, xpd = NA
    )
  } else if (!is.null(x[["labels"]])) {
    draw(
      graphics::barplot, height = table(x[["labels"]]), col = colours[1], xlab = "group",
      ylab = "members", given = list(...)
    )
  } else {
    draw(
      graphics::hist, x = x$nodes[[2]], col = colours[1], xlab = names(x$nodes)[2], main = "",
      given = list(...)
    )
  }
  invisible(x)
}
