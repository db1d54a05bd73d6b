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
  course <- sir(path, 1, transmission = 0.5, recovery = 1, steps = 3, immune = 4)
  expect_equal(course$probability, c(1, 0.5, 0.25, 0))
  expect_equal(course$infected[2, ], c(0, 0.5, 0, 0))
  expect_error(outbreak(path, 1, transmission = 2, recovery = 1), "from 0 to 1")
})

test_that("the cavity methods give their closed forms", {
  full <- igraph::make_full_graph(4)
  expect_equal(percolation_threshold(full), 1 / 2)
  expect_equal(nonbacktracking_eigenvalues(full), 2 + 0i)
  expect_equal(percolation(full, c(0.25, 0.75))$size, c(0, 26 / 27), tolerance = 1e-5)
  expect_equal(ising(igraph::make_tree(5, mode = "undirected"), 1)$log_z, log(2 * (2 * cosh(1))^4))
  expect_equal(dim(local_spectral_density(full, 0, eta = 1)), c(1, 4))
  expect_error(percolation(igraph::make_tree(5), 0.5), "undirected")
})

test_that("the two functions of igraph's that we mask still work", {
  club <- igraph::make_graph("Zachary")
  found <- igraph::cluster_fast_greedy(club)
  expect_identical(communities(found), igraph::communities(found))
  expect_identical(communities(x = found), igraph::communities(found))
  expect_s3_class(sir(club, beta = 5, gamma = 1, no.sim = 2), "sir")
  expect_length(sir(club, 5, 1, 3), 3)
})
