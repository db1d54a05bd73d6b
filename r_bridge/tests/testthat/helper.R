network <- example_file("network.tsv")
results <- read.delim(example_file("expression.tsv"))

bull <- function() {
  graph <- igraph::set_edge_attr(igraph::make_graph("Bull"), "costs", value = 3)
  igraph::set_vertex_attr(graph, "prizes", value = c(10, 2, 2, 2, 2))
}
