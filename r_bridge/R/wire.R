# Values as bytes, for both transports and to write .rds files. pcst_bio/read/wire.py has the format.

wire_types <- c("NULL", "logical", "integer", "double", "character", "raw", "list")

pack <- function(value) {
  out <- rawConnection(raw(), "wb")
  on.exit(close(out))
  put_integers <- function(x) writeBin(as.integer(x), out, endian = "little")
  put <- function(x) {
    x <- plain(x)
    type <- match(typeof(x), wire_types)
    if (is.na(type)) stop("a value of type '", typeof(x), "' cannot go to Python", call. = FALSE)
    kept <- attributes(x)
    kept <- kept[names(kept) %in% c("names", "class", "levels", "dim", "row.names", "measured")]
    if (!is.null(x)) attributes(x) <- NULL
    put_integers(c(type - 1, length(x)))
    if (is.list(x)) {
      lapply(x, put)
    } else if (is.character(x)) {
      text <- writeBin(as_utf8(x), raw(), useBytes = TRUE)
      put_integers(c(is.na(x), length(text)))
      writeBin(text, out)
    } else if (!is.null(x)) {
      writeBin(x, out, endian = "little")
    }
    put_integers(length(kept))
    for (name in names(kept)) lapply(list(name, as.vector(kept[[name]])), put)
  }
  put(value)
  rawConnectionValue(out)
}

# Text without a mark is UTF-8 if it can be, as under the C locale of a cluster.
as_utf8 <- function(x) {
  convert <- Encoding(x) == "latin1" | !validUTF8(x)
  x[convert] <- enc2utf8(x[convert])
  x
}

# As vectors, lists and data frames. Bioconductor's tables are read without loading their packages.
plain <- function(x) {
  if (isS4(x)) {
    slots <- attributes(x)
    if (is.null(slots$listData) || is.null(slots$nrows)) {
      if (is.data.frame(slots$table)) return(plain(slots$table))
      if ("table" %in% slots$names) return(plain(.subset2(x, match("table", slots$names))))
      stop("a ", slots$class, " is no table: give results(), topTags() or topTable()", call. = FALSE)
    }
    rows <- if (is.character(slots$rownames)) slots$rownames else seq_len(slots$nrows)
    x <- structure(slots$listData, class = "data.frame", row.names = rows)
  }
  if (inherits(x, "igraph")) return(graph_parts(x))
  if (inherits(x, "igraph.vs")) return(if (is.null(names(x))) as.integer(x) else names(x))
  if (is.matrix(x) && is.character(rownames(x))) x <- as.data.frame(x, stringsAsFactors = FALSE)
  if (inherits(x, c("Date", "POSIXt", "integer64"))) return(as.character(x))
  if (is.table(x) && length(dim(x)) == 1) return(c(x))
  if (is.data.frame(x)) {
    flat <- function(column) {
      if (NCOL(column) > 1) return(unname(lapply(asplit(as.matrix(column), 1), as.vector)))
      if (is.data.frame(column)) column <- column[[1]]
      dim(column) <- NULL
      unname(column)
    }
    x <- structure(lapply(x, flat), class = "data.frame", row.names = attr(x, "row.names"))
  }
  x
}

graph_parts <- function(graph) {
  graph <- igraph::upgrade_graph(graph)
  frame <- function(columns, n) structure(columns, class = "data.frame", row.names = seq_len(n))
  sendable <- function(x) typeof(x) %in% wire_types
  structure(class = "pcst_graph", list(
    ends = igraph::as_edgelist(graph, names = FALSE),
    directed = igraph::is_directed(graph),
    nodes = frame(igraph::vertex_attr(graph), igraph::vcount(graph)),
    edges = frame(igraph::edge_attr(graph), igraph::ecount(graph)),
    attributes = Filter(sendable, igraph::graph_attr(graph))
  ))
}

graph_of <- function(parts) {
  graph <- igraph::make_empty_graph(nrow(parts$nodes), parts$directed)
  graph <- igraph::add_edges(graph, t(parts$ends))
  if (length(parts$nodes)) igraph::vertex_attr(graph) <- as.list(parts$nodes)
  if (length(parts$edges)) igraph::edge_attr(graph) <- as.list(parts$edges)
  if (length(parts$attributes)) igraph::graph_attr(graph) <- parts$attributes
  graph
}

unpack <- function(bytes) {
  input <- rawConnection(bytes)
  on.exit(close(input))
  take <- function(type, n) readBin(input, type, n, endian = "little")
  take_text <- function(n) {
    missing <- take("logical", n)
    text <- readBin(take("raw", take("integer", 1)), "character", n)
    Encoding(text) <- "UTF-8"
    replace(text, missing, NA)
  }
  get <- function() {
    type <- wire_types[take("integer", 1) + 1]
    n <- take("integer", 1)
    x <- switch(type,
      "NULL" = NULL,
      list = lapply(seq_len(n), function(i) get()),
      character = take_text(n),
      take(type, n)
    )
    kept <- list()
    for (i in seq_len(take("integer", 1))) {
      name <- get()
      kept[[name]] <- get()
    }
    if (length(kept)) attributes(x) <- kept
    if (inherits(x, "pcst_graph")) graph_of(x) else x
  }
  get()
}
