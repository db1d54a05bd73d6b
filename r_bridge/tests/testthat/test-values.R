test_that("factors, NA, integers and UTF-8 names survive", {
  names <- c("\u03b2-cat", "NA", iconv("caf\u00e9", "UTF-8", "latin1"))
  g <- igraph::make_graph(c(1, 2, 2, 3), directed = FALSE)
  igraph::vertex_attr(g) <- list(
    name = names, count = c(1L, NA, 3L), level = c(1, 2, NA), seen = c(NA, TRUE, FALSE),
    note = c("", NA, "NA")
  )
  tree <- steiner_tree(g, terminals = factor(names[c(3, 1)]))
  expect_identical(igraph::vertex_attr(tree)[1:5], igraph::vertex_attr(g))
  edges <- data.frame(a = factor(names[1:2]), b = factor(names[2:3]), cost = 1:2)
  expect_equal(steiner_tree(edges, terminals = c(1L, 3L))$objective, 3)
})

test_that("one element stays a vector, and none stays a table", {
  one <- steiner_tree(igraph::make_graph(1:2, directed = FALSE), c("2" = 5), costs = 7, root = 2)
  expect_identical(list(one$node_ids, one$edge_ids, one$nodes$prize), list(2L, integer(), 5))
  expect_equal(steiner_tree(igraph::make_empty_graph(1), prizes = 4)$node_ids, 1L)
  expect_equal(find_subnetwork(network, I("SYN0100"), omega = 0.5, lam = 1, proximity = FALSE)$nodes$name, "SYN0100")
  expect_warning(none <- find_subnetwork(network, results, omega = 1e4), class = "pcst_warning")
  expect_identical(list(none$nodes$name, none$edges$cost), list(character(), numeric()))
  expect_output(print(summary(none)), "0 nodes")
  expect_equal(igraph::vcount(none), 0)
})

test_that("errors are R conditions, and count from 1", {
  expect_error(steiner_tree(bull(), "prizes", c(1, NA, 1, 1, 1)), "edge 2 \\('1' - '3'\\) costs nan",
               class = "pcst_input_error")
  expect_error(steiner_tree(bull(), "prizes", "costs", lam = NA), "lam must be")
  expect_error(find_subnetwork(network, results, sise = 3), "sise", class = "pcst_error")
  expect_error(find_subnetwork(network, results, 3), "need names")
  expect_equal(steiner_tree(bull(), "prizes")$objective, steiner_tree(bull(), "prizes", "costs")$objective)
  expect_warning(steiner_tree(bull(), costs = "costs"), "every prize is 0")
  expect_error(steiner_tree(data.frame(a = 2, b = 1), terminals = 1), "as text")
  expect_error(steiner_tree(bull(), "prizes", "costs", terminals = c(TRUE, FALSE)), "which")
})

test_that("the vertices of another graph keep their names", {
  other <- igraph::make_graph(c("SYN0500", "SYN0600"))
  forest <- find_subnetwork(network, terminals = igraph::V(other), omega = 1)
  expect_equal(forest$settings$terminals, c("SYN0500", "SYN0600"))
})

test_that("measurements that pose as prizes are refused", {
  expect_error(read_prizes(stats::setNames(results$log2FoldChange, results$gene)), "fold_column=2")
  expect_error(read_prizes(stats::setNames(results$padj, results$gene)), "p_column=2")
})

test_that("prizes that are passed on keep their table's genes and changes", {
  some <- results[seq_len(nrow(results)) %% 3 > 0, ]
  study <- function(table) find_subnetwork(network, table, robustness = 0, shuffles = 0, seed = 1)
  direct <- study(some)
  prizes <- read_prizes(some)
  saveRDS(prizes, saved <- tempfile())
  for (given in list(prizes, rev(prizes), saved)) {
    passed <- study(given)
    expect_equal(passed$nodes$log2_fold_change, direct$nodes$log2_fold_change)
    expect_identical(passed$settings$background, "measured")
  }
  expect_identical(capture.output(print(head(prizes))), capture.output(print(head(c(prizes)))))
  expect_equal(nrow(data.frame(prizes)), length(prizes))
})

test_that("a file can be inspected", {
  found <- inspect_file(example_file("expression.tsv"), max_p = 0.01)
  expected <- read_prizes(example_file("expression.tsv"), max_p = 0.01)
  expect_equal(found$count, length(expected))
  expect_equal(found$first$name, names(expected)[1:10])
})

test_that("a matrix of edges counts its nodes from 1", {
  ends <- cbind(c(1, 2, 4), c(2, 3, 5))
  reached <- function(graph, source) outbreak(graph, source, transmission = 1, recovery = 1)$nodes
  expected <- reached(igraph::graph_from_edgelist(ends, directed = FALSE), 4)
  expect_equal(expected$probability, c(0, 0, 0, 1, 1))
  expect_equal(reached(ends, 4), expected)
  expect_equal(reached(list(1:2, 2:3, 4:5), 4), expected)
  expect_equal(reached(matrix(as.character(ends), 3), "4"), expected)
  expect_equal(find_subnetwork(ends, c("1" = 5, "3" = 5), omega = 5, lam = 9, proximity = FALSE)$node_ids, 1:3)
  expect_error(reached(ends - 1, 4), "add 1 to the matrix", class = "pcst_input_error")
  expect_error(reached(list(0:1, 1:2), 1), "add 1 to the matrix", class = "pcst_input_error")
  expect_length(shallow_clusters(ends, metric = "graph", depth = 2, penalty = 5)$labels, 5)
  expect_error(reached(ends - 2, 4), "count from 1", class = "pcst_input_error")
})

test_that("a forest is taken as the igraph that it is", {
  tree <- steiner_tree(bull(), "prizes", "costs", terminals = c(4, 5))
  expect_equal(steiner_tree(tree, "prize", "cost", terminals = c("4", "5"))$nodes$name, tree$nodes$name)
  expect_equal(nrow(cascade(tree, 1)$nodes), nrow(tree$nodes))
})
