"""`plot_forest` and `forest_layout`."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...compare.result import Comparison
from ...options.figure import FigureOptions
from ...options.keywords import FigureKeywords, LayoutKeywords, with_options
from ...steiner.solution import Solution
from .drawings import Drawings, drawings_of
from .formats import draw_scene, stacked_figure
from .marks import POINTS_A_MM

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@with_options()
def plot_forest(
    solution: Solution | Comparison, *, ax: "Axes | None" = None, **options: Unpack[FigureKeywords]
) -> "Figure":
    """Draw the figure of `forest.pdf`, or another, in matplotlib. A stored result draws alike.

    Of a comparison, it draws the first page of `comparison.pdf`.

    Parameters
    ----------
    ax
        Axes to draw on. The figure is laid out for their size, so its text stays readable.
    {options}

    Returns
    -------
    matplotlib.figure.Figure
        The forest with its legend, on one axes whose unit is the point.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> forest = pb.find_subnetwork(network, table, omega=2)
    >>> pb.report.plot_forest(forest, module=1, width=85).savefig("module.png")
    """
    asked = FigureOptions.parse(options)
    if ax is None:
        return stacked_figure([drawings_of(solution, asked).main], shown=True)
    if asked.width or asked.height:
        raise InputError("the axes have a size of their own, so give ax, or width and height")
    figure: Any = ax.figure
    size = 25.4 * np.array(ax.get_window_extent().size) / figure.dpi
    # Axes too small for any figure get a larger one, shrunk to fit.
    wide, high = (size * max(1, 70 / size.min())).clip(70, 2000).tolist()
    height = high if asked.kind == "network" and isinstance(solution, Solution) else None
    scene = drawings_of(solution, replace(asked, width=wide, height=height)).main
    draw_scene(scene, ax, min(size[0] / wide, size[1] * POINTS_A_MM / scene.height, 1))
    return figure.figure


@with_options()
def forest_layout(result: Solution, **options: Unpack[LayoutKeywords]) -> pd.DataFrame:
    """Give each node's place in the figure of everything, for igraph, NetworkX or ggraph.

    Parameters
    ----------
    {options}

    Returns
    -------
    pandas.DataFrame
        The `x` and `y` of each row of the result's `nodes`, in mm from the figure's lower left
        corner. Of over 3,000 nodes, those that are not drawn have none.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> tree = pb.steiner_tree([(0, 1), (1, 2)], [5, 0, 5], root=0)
    >>> pb.forest_layout(tree, layout="layered")["y"].is_monotonic_decreasing
    True
    """
    scene = Drawings(result, FigureOptions.parse({**options, "everything": True})).network
    x, y = scene.placement.points.T
    places = pd.DataFrame({"x": x, "y": scene.height - y}, scene.view.nodes.index) / POINTS_A_MM
    return places.reindex(result.nodes.index)
