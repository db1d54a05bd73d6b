run <- function(table, network = NULL, ..., species = NULL, output = NULL, seed = NULL) {
  call_python(
    "run", table = numbers(table), network = network, ..., species = species, output = output,
    seed = seed_or_random(seed)
  )
}

find_subnetwork <- function(network, table = NULL, ..., size = NULL, robustness = NULL,
                            gene_sets = NULL, seed = NULL) {
  call_python(
    "find_subnetwork", network = network, table = numbers(table), ..., size = size,
    robustness = robustness, gene_sets = gene_sets, seed = seed_or_random(seed)
  )
}

find_subnetworks <- function(network, tables, ..., seed = NULL) {
  if (is.character(tables)) tables <- as.list(tables)
  call_python("find_subnetworks", network = network, tables = tables, ..., seed = seed_or_random(seed))
}

compare_conditions <- function(network, tables, ..., seed = NULL) {
  if (is.character(tables)) tables <- as.list(tables)
  call_python("compare_conditions", network = network, tables = tables, ..., seed = seed_or_random(seed))
}

sweep_parameters <- function(network, table, ..., seed = NULL) {
  call_python("sweep_parameters", network = network, table = table, ..., seed = seed_or_random(seed))
}

max_weight_subgraph <- function(network, table = NULL, ..., fdr = NULL, seed = NULL) {
  call_python(
    "max_weight_subgraph", network = network, table = numbers(table), ..., fdr = fdr,
    seed = seed_or_random(seed)
  )
}

steiner_tree <- function(graph, prizes = NULL, costs = NULL, ..., seed = NULL) {
  solve_stated("steiner_tree", graph, prizes, costs, seed, ...)
}

steiner_forest <- function(graph, prizes = NULL, costs = NULL, ..., omega, seed = NULL) {
  solve_stated("steiner_forest", graph, prizes, costs, seed, omega = omega, ...)
}

solve_stated <- function(.name, .graph, .prizes, .costs, .seed, ...) {
  if (!igraph::is_igraph(.graph) && !is.data.frame(.graph)) {
    stop("graph must be an igraph, or a data frame of edges", call. = FALSE)
  }
  call_python(
    .name, graph = .graph, prizes = numbers(.prizes), costs = numbers(.costs), ...,
    seed = seed_or_random(.seed)
  )
}

read_network <- function(path, ...) {
  graph <- call_python("read_network", path = path, ...)
  for (name in intersect(c("root", "terminals"), igraph::graph_attr_names(graph))) {
    ids <- unlist(igraph::graph_attr(graph, name)) + 1L # An STP file's nodes, counted from 1.
    if (length(ids)) graph <- igraph::set_graph_attr(graph, name, ids)
  }
  graph
}

pack_network <- function(path, output = NULL, ...) {
  invisible(call_python("pack_network", path = path, output = output, ...))
}

read_prizes <- function(path, ...) call_python("read_prizes", path = path, ...)

# Prizes remember the other genes of their table, which are the background of the tests.
`[.pcst_prizes` <- function(x, ...) structure(NextMethod(), measured = attr(x, "measured"), class = class(x))

print.pcst_prizes <- function(x, ...) {
  print(c(x), ...)
  invisible(x)
}

inspect_file <- function(path, kind = NULL, ...) call_python("inspect_file", path = path, kind = kind, ...)

read_result <- function(folder) call_python("read_result", folder = folder)

example_file <- function(name) call_python("example_file", name = name)

download <- function(database = NULL, ...) call_python("download", database = database, ...)

spras_pathway <- function(network, nodes, output = NULL, ...) {
  call_python("spras_pathway", network = network, nodes = nodes, output = output, ...)
}

check_options <- function(...) invisible(call_python("check_options", ...))

precompile <- function() call_python("precompile")

enrich <- function(result, gene_sets, background = NULL) {
  call_python("enrich", self = live(result), gene_sets = gene_sets, background = background)
}

consensus <- function(result) call_python("consensus", self = live(result))

explain <- function(result, gene, ...) call_python("explain", result = live(result), gene = gene, ...)

alternative_forests <- function(result, ...) {
  call_python("alternative_forests", result = live(result), ...)
}

write_result <- function(result, folder, ...) {
  invisible(call_python("write_result", result = live(result), folder = folder, ...))
}

export_result <- function(result, path, ...) {
  call_python("export_result", result = live(result), path = path, ...)
  invisible(path)
}

live <- function(result) {
  if (is.null(attr(result, "state")$version)) {
    stop("this needs a result as it came from find_subnetwork() or read_result()", call. = FALSE)
  }
  result
}
