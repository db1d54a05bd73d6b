test_that("no depth bound is hclust's single linkage", {
  distances <- stats::dist(USArrests)
  found <- shallow_clusters(distances, depth = NULL, penalty = 25)
  expected <- unname(stats::cutree(stats::hclust(distances, "single"), h = 25))
  expect_identical(match(found$labels, unique(found$labels)), expected)
  expect_identical(found$nodes$name[found$parents], found$nodes$parent)
  expect_identical(found$labels[found$exemplars], seq_along(found$exemplars))
})

test_that("spreading counts nodes from 1", {
  path <- igraph::make_ring(4, circular = FALSE)
  expect_identical(cascade(path, 4)$times, 3:0)
  expect_identical(cascade(path, 1, threshold = 1)$times, c(0L, NA, NA, NA))
  expect_identical(find_seeds(igraph::make_star(5, "undirected", 3), threshold = 1)$node_ids, 3L)
  course <- sir_epidemic(path, 1, transmission = 0.5, recovery = 1, steps = 3, immune = 4)
  expect_equal(course$probability, c(1, 0.5, 0.25, 0))
  expect_equal(course$infected[2, ], c(0, 0.5, 0, 0))
  expect_error(outbreak(path, 1, transmission = 2, recovery = 1), "from 0 to 1")
})
