# Synthetic counts, in which the first 20 genes change eightfold.
set.seed(1)
treated <- rep(0:1, each = 4)
change <- c(rep(c(3, -3), 10), rep(0, 280))
counts <- matrix(stats::rnbinom(2400, mu = 300 * 2^outer(change, treated), size = 30), 300)
dimnames(counts) <- list(sprintf("SYN%04d", 1:300), paste0("sample", 1:8))
design <- stats::model.matrix(~treated)

expect_prizes <- function(object, table, fold, adjusted) {
  hits <- which(table[[adjusted]] <= 0.05)
  expected <- sort(stats::setNames(abs(table[[fold]][hits]), rownames(table)[hits]), TRUE)
  expect_gte(length(expected), 20)
  expect_equal(c(read_prizes(object, prize_from = "fold")), expected)
  saveRDS(object, file <- tempfile(fileext = ".rds"))
  expect_equal(c(read_prizes(file, prize_from = "fold")), expected)
}

test_that("the results of DESeq2 are read", {
  skip_if_not_installed("DESeq2")
  data <- DESeq2::DESeqDataSetFromMatrix(counts, data.frame(group = factor(treated)), ~group)
  found <- DESeq2::results(DESeq2::DESeq(data, fitType = "mean", quiet = TRUE))
  expect_prizes(found, as.data.frame(found), "log2FoldChange", "padj")
})

test_that("the results of edgeR are read", {
  skip_if_not_installed("edgeR")
  data <- edgeR::estimateDisp(edgeR::DGEList(counts, group = treated), design)
  for (test in list(edgeR::exactTest(data), edgeR::glmQLFTest(edgeR::glmQLFit(data, design)))) {
    found <- edgeR::topTags(test, n = Inf)
    expect_prizes(found, found$table, "logFC", "FDR")
    expect_prizes(test, found$table, "logFC", "FDR")
  }
})

test_that("the results of limma are read", {
  skip_if_not_installed("limma")
  fit <- limma::eBayes(limma::lmFit(limma::voom(counts, design), design))
  found <- limma::topTable(fit, coef = 2, number = Inf)
  expect_prizes(found, found, "logFC", "adj.P.Val")
  expect_error(read_prizes(fit), "topTable")
  saveRDS(fit, file <- tempfile(fileext = ".rds"))
  expect_error(read_prizes(file), "holds a MArrayLM.*topTable", class = "pcst_input_error")
})
