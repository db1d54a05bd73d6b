test_that("the example of pcSteiner's vignette works", {
  g <- bull()
  tree <- pcs.tree(graph = g, terminals = c(4, 5), lambda = 1, root = 3, depth = 5, eps = 1e-4,
                   max_iter = 10, terminal_infty = 1)
  expect_named(tree, c("edges", "cost", "iter"))
  expect_equal(c(tree$cost, length(tree$edges)), c(12, 4))
  igraph::E(g)$color <- "gray"
  igraph::E(g)$color[tree$edges] <- "red"
  expect_true(igraph::is_connected(igraph::delete_edges(g, which(igraph::E(g)$color == "gray"))))
})

test_that("the root is level 1, and names serve as ids", {
  g <- igraph::set_vertex_attr(bull(), "name", value = letters[1:5])
  expect_equal(pcs.tree(g, NULL, 1, "c", 1, 1e-4, 10)$cost, 16)
  expect_identical(pcs.tree(g, "e", 1, "c", 2, 1e-4, 10)$edges, c(2L, 5L))
  expect_identical(pcs.tree(g, igraph::V(g)["e"], 1, 3, 2, 1e-4, 10)$edges, c(2L, 5L))
  expect_error(pcs.tree(g, "d", 1, "c", 2, 1e-4, 10), "'d' cannot be reached")
  expect_error(pcs.tree(g, 6, 1, 3, 5, 1e-4, 10), "terminal 6 is not .* numbered from 1")
  expect_error(pcs.tree(g, 0, 1, 3, 5, 1e-4, 10), "terminal 0 is not")
  expect_error(pcs.tree(g, 1.5, 1, 3, 5, 1e-4, 10), "1.5")
})

test_that("a forest starts at any of its roots", {
  forest <- pcs.forest(bull(), c(4, 5), 1, c(1, 4, 5), 5, 1e-4, 10)
  expect_equal(forest[1:2], list(edges = integer(), cost = 4))
  expect_equal(pcs.forest(bull(), c(4, 5), 1, NULL, 5, 1e-4, 10, omega = 50)$cost, 62)
})
