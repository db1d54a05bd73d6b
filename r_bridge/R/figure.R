# Python lays the figure out, and R's graphics draw its marks.

plot.pcst_forest <- function(x, ..., module = NULL, core = NULL, around = NULL, steps = NULL,
                             colour = NULL, layout = NULL, labels = NULL, width = NULL,
                             height = NULL, seed = NULL, main = NULL, kind = NULL,
                             everything = NULL, tree = NULL) {
  others <- c(list(...), if (!is.null(layout) && !is.character(layout)) list(layout = layout))
  choices <- Filter(Negate(is.null), list(
    module = module, core = core, around = around, steps = steps, colour = colour,
    layout = if (is.character(layout)) layout, labels = labels, width = width, height = height,
    seed = seed, kind = kind, everything = everything, tree = tree
  ))
  if ("color" %in% names(others)) stop("the choice is spelt colour", call. = FALSE)
  if (length(others) && length(choices)) {
    stop(names(choices)[1], " does not go with the options of plot.igraph", call. = FALSE)
  }
  if (length(choices) || (!length(others) && python_can_draw(x))) {
    draw_marks(do.call(call_python, c(list("marks", result = live(x)), choices)), main)
  } else {
    points <- if (is.null(layout) && python_can_draw(x)) forest_layout(x)
    do.call(plot_with_igraph, c(list(x, if (!anyNA(points)) points), others, main = main))
  }
  invisible(x)
}

python_can_draw <- function(x) {
  if (is.null(attr(x, "state")$folder)) return(FALSE) # Version 0.1.0 kept none.
  tryCatch(is.character(example_file("network.tsv")), error = function(error) {
    message("This is igraph's plainer drawing: ", conditionMessage(error))
    FALSE
  })
}

forest_layout <- function(result, ...) call_python("forest_layout", result = live(result), ...)

export_figure <- function(result, path, ...) {
  invisible(unlist(call_python("export_figure", result = live(result), path = path, ...)))
}

# It fills the device. On one of the figure's own size, a point is a point.
draw_marks <- function(marks, main) {
  before <- graphics::par(mar = c(0, 0, if (is.null(main)) 0 else 2, 0))
  on.exit(graphics::par(before))
  graphics::plot.new()
  graphics::plot.window(c(0, marks$size[1]), c(marks$size[2], 0), asp = 1, xaxs = "i", yaxs = "i")
  scale <- min(72 * graphics::par("pin") / marks$size)
  line_width <- function(points) scale * points * 96 / 72
  polygons <- function(each) {
    if (!nrow(each$looks)) return()
    graphics::polygon(
      each$points$x, each$points$y, col = each$looks$fill, border = each$looks$stroke,
      lwd = line_width(each$looks$weight), xpd = NA
    )
  }
  polygons(marks$shading)
  lines <- marks$lines
  if (nrow(lines)) {
    graphics::segments(
      lines$x0, lines$y0, lines$x1, lines$y1, col = lines$stroke, lwd = line_width(lines$weight),
      lty = ifelse(lines$dashed, "32", "solid"), lend = "butt"
    )
  }
  polygons(marks$shapes)
  for (texts in split(marks$texts, marks$texts$centred)) {
    graphics::text(
      texts$x, texts$y, texts$text, adj = c(texts$centred[1] / 2, 0), col = texts$fill,
      cex = scale * texts$size / (graphics::par("ps") * graphics::par("cex")),
      font = 1 + texts$bold, family = "sans", xpd = NA
    )
  }
  graphics::title(main = main)
}

# For igraph's own options, and for a forest that Python cannot draw.
plot_with_igraph <- function(x, points, ...) {
  graph <- as.igraph.pcst_forest(x)
  n <- igraph::vcount(graph)
  if (n == 0) {
    graphics::plot.new()
    graphics::text(0.5, 0.5, "The result is empty.")
    return(invisible(x))
  }
  nodes <- igraph::vertex_attr(graph)
  title <- intersect(c("measurement", "log2_fold_change", "prize"), names(nodes))[1]
  values <- replace(nodes[[title]], title == "prize" & nodes$prize <= 0, NA)
  signed <- any(values < 0, na.rm = TRUE)
  high <- signif(max(abs(values[is.finite(values)]), 1e-9), 2)
  ramp <- grDevices::colorRampPalette(c("#1f5fa8", "#92bfe0", "#f7f7f7", "#fdbe73", "#c2570a"))(101)
  colours <- ramp[51 + round(50 * pmax(-1, pmin(1, values / high)))]
  robustness <- igraph::edge_attr(graph, "robustness")
  bare <- igraph::make_graph(c(t(igraph::as_edgelist(graph, FALSE))), n = n, directed = FALSE)
  springs <- function(tree) {
    igraph::layout_with_kk(tree, igraph::layout_as_tree(tree, circular = TRUE))
  }
  style <- list(
    layout = if (is.null(points)) igraph::layout_components(bare, springs) else as.matrix(points),
    vertex.color = replace(colours, is.na(colours), "#c9ccd1"), vertex.frame.color = "#3c4148",
    vertex.shape = ifelse(nodes$prize > 0, "circle", "square"), vertex.size = min(8, 25 / sqrt(n)),
    vertex.label = if (n <= 150) nodes$name else NA, vertex.label.color = "black",
    vertex.label.family = "sans", vertex.label.cex = min(0.9, 3.8 / sqrt(n)),
    vertex.label.dist = min(1.6, 6.5 / sqrt(n)), vertex.label.degree = pi / 2,
    edge.width = 0.5 + 2.5 * if (length(robustness)) robustness else 0.4, edge.color = "#8a9099",
    edge.arrow.size = 0.3, asp = 0
  )
  margins <- graphics::par(mar = c(2.5, 1, 2, 1))
  on.exit(graphics::par(margins))
  do.call(igraph::plot.igraph, c(list(graph), utils::modifyList(style, list(...))))
  title <- c(measurement = "measured", log2_fold_change = "log2 FC", prize = "strength")[[title]]
  graphics::legend(
    "bottom", c("hit", "connector", paste(title, c(high, -high[signed]))), pch = c(21, 22, 21, 21),
    pt.bg = c("white", "white", ramp[c(101, 1)]), horiz = TRUE, bty = "n", cex = 0.8, pt.cex = 1.4,
    inset = -0.08, xpd = NA
  )
  invisible(x)
}
