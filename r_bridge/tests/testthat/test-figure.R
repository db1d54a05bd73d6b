forest <- find_subnetwork(network, results, robustness = 5, shuffles = 0, seed = 1)

# What a plot writes on a page of the figure's own width.
written <- function(...) {
  path <- tempfile(fileext = ".pdf")
  grDevices::pdf(path, 180 / 25.4, 225 / 25.4, compress = FALSE, useKerning = FALSE)
  tryCatch(plot(...), finally = grDevices::dev.off())
  lines <- grep("\\) Tj$", readLines(path, warn = FALSE), value = TRUE, useBytes = TRUE)
  fields <- do.call(rbind, lapply(strsplit(lines, " "), `[`, c(4, 8, 9)))
  data.frame(
    text = sub(".*? Tm \\((.*)\\) Tj$", "\\1", lines), size = as.numeric(fields[, 1]),
    x = as.numeric(fields[, 2]) * 25.4 / 72, y = as.numeric(fields[, 3]) * 25.4 / 72
  )
}

test_that("plot draws Python's layout, with text that can be read", {
  texts <- written(forest)
  genes <- texts[match(forest$nodes$name, texts$text), ]
  places <- forest_layout(forest)
  expect_lt(diff(range(genes$x - places$x)), 0.1)
  expect_lt(diff(range(genes$y - places$y)), 0.1)
  expect_gte(min(texts$size), 6)
  folder <- tempfile()
  write_result(forest, folder)
  path <- export_figure(forest, tempfile(fileext = ".svg"))
  expect_identical(readLines(path), readLines(file.path(folder, "forest.svg")))
})

test_that("the plots and the graph of all interactions are there", {
  expect_true("hit in the result" %in% written(forest, kind = "evidence")$text)
  expect_true(any(grepl("^1[.] ", written(forest, kind = "map")$text)))
  expect_true("fragile" %in% written(forest, tree = TRUE)$text)
  graph <- igraph::as.igraph(forest, interactions = TRUE)
  among <- igraph::induced_subgraph(read_network(example_file("network.tsv")), forest$nodes$name)
  expect_equal(igraph::ecount(graph), igraph::ecount(among))
  expect_equal(sum(igraph::E(graph)$in_forest), nrow(forest$edges))
  expect_equal(nrow(forest$interactions), igraph::ecount(graph))
  export_result(forest, path <- tempfile(fileext = ".graphml"), interactions = TRUE)
  expect_equal(igraph::ecount(igraph::read_graph(path, "graphml")), igraph::ecount(graph))
})

test_that("plot takes the command's choices", {
  named <- function(...) intersect(forest$nodes$name, written(forest, ...)$text)
  expect_setequal(named(module = 2), forest$nodes$name[forest$nodes$module == 2])
  gene <- forest$nodes$name[3]
  expect_setequal(named(around = gene, steps = 1), names(igraph::ego(forest, 1, gene)[[1]]))
  expect_true("roots" %in% written(forest, layout = "layered", core = TRUE)$text)
  expect_true("role:" %in% written(forest, colour = "role", width = 120)$text)
  expect_error(written(forest, module = 99), "no module 99", class = "pcst_input_error")
  expect_error(written(forest, module = 1, vertex.size = 3), "does not go with")
  expect_true("There is no gene to show." %in% written(steiner_forest(bull(), rep(0, 5), omega = 1))$text)
})

test_that("igraph's options, and forests of earlier versions, still draw", {
  expect_true("x" %in% written(forest, vertex.label = "x", main = "A title")$text)
  expect_true(forest$nodes$name[1] %in% written(forest, layout = igraph::layout_in_circle)$text)
  attr(forest, "state") <- list(pickle = raw(9), version = "0.1.0")
  expect_true(all(forest$nodes$name %in% written(forest)$text))
})

test_that("a forest goes into ggraph with its coordinates", {
  skip_if_not_installed("ggraph")
  places <- forest_layout(forest)
  drawing <- ggraph::ggraph(forest, layout = places) + ggraph::geom_edge_link() +
    ggraph::geom_node_text(ggplot2::aes(label = name))
  points <- ggplot2::layer_data(drawing, 2)
  expect_equal(points[c("x", "y")], places, ignore_attr = TRUE)
  expect_identical(points$label, forest$nodes$name)
})
