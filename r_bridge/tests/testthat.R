library(testthat)
library(pcstbio)

test_check("pcstbio")
