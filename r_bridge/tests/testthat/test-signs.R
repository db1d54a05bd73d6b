cascade_edges <- data.frame(
  source = c("R", "A", "R"), target = c("A", "B", "C"), sign = c(1, -1, 1)
)
genes <- paste0("G", 1:200)
regulons <- data.frame(source = rep(c("B", "C"), each = 10), target = genes[1:20], weight = 1)
changes <- data.frame(gene = genes, logFC = sin(1:200) + rep(c(3, 0), c(20, 180)))

test_that("regulators are scored as lm scores them, and states follow the signs", {
  forest <- find_subnetwork(
    cascade_edges, changes, regulons = regulons, signed = TRUE, roots = c(R = "down"), omega = 0
  )
  line <- summary(stats::lm(changes$logFC ~ I(genes %in% genes[1:10])))$coefficients
  expect_equal(subset(forest$regulators, name == "B")$score, line[2, "t value"])
  expect_equal(forest$nodes$state[match(c("R", "A", "B"), forest$nodes$name)], c(-1, -1, 1))
  expect_identical(forest$unexplained$name, "C")
})

test_that("the id 1 is not taken for a state", {
  roots <- which(c(R = TRUE, A = TRUE))
  expect_error(
    find_subnetwork(cascade_edges, c(B = 4), signed = TRUE, roots = roots), "unname",
    class = "pcst_input_error"
  )
})

test_that("only some roots may have a state", {
  forest <- find_subnetwork(cascade_edges, c(B = 4, C = 3), signed = TRUE, roots = c(R = "up", "A"), omega = 0)
  expect_identical(unlist(forest$settings$roots), c("R=up", "A"))
})

test_that("layers are a named list, each with options of its own", {
  layers <- list(rna = list(table = changes, regulons = regulons, weight = 2), mutated = c("A", "C"))
  nodes <- find_subnetwork(cascade_edges, layers = layers, omega = 1, lam = 9)$nodes
  expect_identical(nodes$layers[match(c("B", "C"), nodes$name)], c("rna", "rna; mutated"))
  one <- find_subnetwork(cascade_edges, layers = list(a = I("A"), b = I("B")), omega = 1, lam = 9)$nodes
  expect_setequal(one$layers, c("a", "b"))
})

test_that("a joint batch has a core", {
  planted <- readLines(example_file("pathway.txt"))
  patients <- lapply(c(a = 0, b = 1, c = 2, d = 3), function(n) planted[seq_along(planted) %% 4 != n][1:14])
  batch <- find_subnetworks(network, patients, joint = TRUE, robustness = 0, shuffles = 0, seed = 1)
  expect_gt(mean(batch$core$name %in% planted), 0.8)
  expect_lte(batch$p_value, 0.01)
  expect_named(batch$particular, c("run", "name", "role", "prize"))
})

test_that("conditions are compared, saved and drawn", {
  tables <- list(treated = read.delim(example_file("expression.tsv")), blocked = example_file("blocked.tsv"))
  found <- compare_conditions(network, tables, shuffles = 19, seed = 1)
  planted <- readLines(example_file("pathway.txt"))
  specific <- subset(as.data.frame(found), verdict == "specific")
  expect_gt(nrow(specific), 5)
  expect_true(all(specific$condition == "treated") && mean(specific$name %in% planted) > 0.9)
  expect_output(print(found), "Specific to treated")
  again <- unserialize(serialize(found, NULL))
  expect_true("comparison.pdf" %in% write_result(again, folder <- tempfile()))
  expect_equal(read_result(folder)$genes, found$genes)
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  expect_identical(plot(found), found)
})

test_that("a pull-down has its preys", {
  planted <- readLines(example_file("pathway.txt"))
  map <- find_subnetwork(network, planted[2:6], bait = planted[1], shuffles = 0)
  expect_setequal(map$preys$name, planted[2:6])
  expect_identical(map$nodes$name[map$nodes$role == "bait"], planted[1])
})
