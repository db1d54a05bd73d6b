test_that("a forest is an igraph, with ids into the network", {
  graph <- read_network(network)
  forest <- find_subnetwork(graph, results, size = 30, robustness = 10, shuffles = 3)
  expect_equal(igraph::vcount(forest), 30, tolerance = 0.2)
  expect_identical(igraph::V(graph)$name[forest$node_ids], forest$nodes$name)
  expect_setequal(igraph::ends(graph, forest$edge_ids), igraph::as_edgelist(forest))
  expect_identical(class(igraph::as.igraph(forest)), "igraph")
  expect_true(all(igraph::V(consensus(forest))$robustness >= 0.5))
  expect_equal(enrich(forest, list(one = forest$nodes$name[1], no = "SYN0001"))$gene_set[1], "one")
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_silent(plot(forest, main = "A title"))
})

test_that("results outlive their session, as .rds and as folders", {
  saved <- tempfile()
  tables <- list(a = results, b = results[1:700, ])
  saveRDS(find_subnetworks(network, tables, omega = 2, robustness = 3, shuffles = 3), saved)
  forest <- readRDS(saved)$results$b
  folder <- tempfile()
  expect_true("report.html" %in% write_result(forest, folder))
  expect_equal(read_result(folder)$edges, forest$edges, ignore_attr = TRUE)
  expect_identical(write_result(read_result(folder), tempfile()), write_result(forest, tempfile()))
  sets <- list(one = forest$nodes$name)
  expect_error(enrich(read_result(folder), sets), "was no file")
  expect_error(consensus(igraph::as.igraph(forest)), "as it came from")
  attr(forest, "state")$version <- "0.0.1"
  expect_setequal(write_result(forest, tempfile()), write_result(read_result(folder), tempfile()))
  expect_identical(enrich(forest, sets)$gene_set[1], "one")
})

test_that("set.seed repeats a run", {
  seed_of <- function() steiner_tree(bull(), "prizes", "costs")$settings$seed
  set.seed(1)
  first <- c(seed_of(), seed_of())
  set.seed(1)
  expect_identical(c(seed_of(), seed_of()), first)
  expect_false(first[1] == first[2])
})

test_that("it works in forked children", {
  skip_on_os("windows")
  run <- function(omega) {
    find_subnetwork(network, results, omega = omega, robustness = 5, shuffles = 5, seed = 1)
  }
  expected <- lapply(1:4, run)
  forked <- parallel::mclapply(1:4, run, mc.cores = 2)
  expect_identical(lapply(forked, as.data.frame), lapply(expected, as.data.frame))
  expect_true(file.exists(export_result(forked[[2]], tempfile(fileext = ".html"))))
})

test_that("a number that may be a gene's id is refused", {
  graph <- igraph::make_graph(c("3", "2", "2", "1", "1", "4"), directed = FALSE)
  doubt <- "3 may be an id, or the position of the node '1'"
  expect_error(steiner_tree(graph, terminals = 3), doubt)
  expect_error(find_subnetwork(graph, terminals = 3, omega = 1), doubt)
  expect_error(cascade(graph, 3, threshold = 0.5), doubt)
  expect_identical(expect_silent(steiner_tree(graph, terminals = "3"))$nodes$name, "3")
  expect_silent(steiner_tree(igraph::make_ring(4), terminals = 3))
})

test_that("an STP file's root and terminals count from 1, and are required", {
  path <- tempfile(fileext = ".stp")
  edges <- c("SECTION Graph", "Nodes 3", "Edges 2", "E 1 2 5", "E 2 3 7", "END")
  writeLines(c(edges, "SECTION Terminals", "Root 3", "T 2", "END"), path)
  graph <- read_network(path)
  expect_equal(c(graph$root, graph$terminals), c(3, 2))
  expect_equal(steiner_tree(graph)$objective, 7)
})

test_that("several networks are a named list, and genes that they lack keep a row", {
  edges <- read.delim(network)
  results[1, 1] <- "AWAY"
  networks <- list(whole = read_network(network), part = edges[1:900, ])
  forest <- find_subnetwork(networks, results, robustness = 0, shuffles = 0)
  expect_true(all(forest$edges$networks %in% c("whole", "whole; part")))
  expect_identical(subset(forest$candidates, is.na(score))$name, "AWAY")
  expect_true(explain(forest, forest$nodes$name[1])$in_forest)
})

test_that("a forest ranks candidates, has a p-value and explains itself", {
  graph <- read_network(network)
  forest <- find_subnetwork(graph, results, robustness = 0, seed = 1)
  expect_false(is.unsorted(rev(forest$candidates$probability), na.rm = TRUE))
  others <- subset(forest$candidates, !hit)
  best <- others[which.max(others$score), ]
  expect_identical(igraph::V(graph)$name[as.integer(rownames(best))], best$name)
  expect_lte(forest$p_value, 0.01)
  expect_equal(forest$modules$p_value[forest$nodes$module] <= 0.05, forest$nodes$supported)
  expect_output(print(forest), "^Finding: .*Modules: 1\\. ")
  expect_false(any(forest$left_out$name %in% forest$nodes$name))
  why <- explain(forest, best$name)
  expect_true(why$in_forest && why$change > 0 && !best$name %in% why$nodes$name)
  expect_output(print(why), "is in the forest")
  expect_equal(alternative_forests(forest, count = 1)$table$forest, 0:1)
  heaviest <- max_weight_subgraph(graph, setNames(results$pvalue, results[[1]]), fdr = 0.01)
  expect_true(igraph::is_connected(heaviest) && sum(heaviest$nodes$prize) > 0)
})
