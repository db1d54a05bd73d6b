"""A forest's figure for Python, and the files that it becomes."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
import pandas as pd

from ..base.errors import InputError, some
from ..options.figure import FORMATS, FigureOptions
from ..options.keywords import FigureKeywords, LayoutKeywords, with_options
from ..steiner.solution import Solution
from .figure.axes import draw_scene
from .figure.marks import POINTS_A_MM
from .figure.scene import Scene, panels_of, scene_of
from .figure.vectors import pdf, svg
from .figure.view import View, chosen, whole_view
from .plots import new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DOTS_AN_INCH, _MOST_PIXELS = 600, 100e6


@dataclass(frozen=True, eq=False)
class Drawings:
    """Each is laid out once, and only if it is asked for."""

    forest: Solution
    options: FigureOptions = field(default_factory=FigureOptions)

    @cached_property
    def whole(self) -> View:
        return whole_view(self.forest, self.options.colour)

    @cached_property
    def view(self) -> View:
        return chosen(self.whole, self.options)

    @cached_property
    def main(self) -> Scene:
        return scene_of(self.view, self.options)

    @cached_property
    def panels(self) -> dict[str, Scene]:
        return panels_of(self.main, self.options)

    @property
    def has_roots(self) -> bool:
        """Whether the user gave any. Without them, a node's depth means little."""
        return bool(self.whole.roots)

    @cached_property
    def layered(self) -> "Drawings":
        return Drawings(self.forest, replace(self.options, layout="layered"))

    def files(self, stem: str, suffix: str) -> dict[str, bytes]:
        """A PDF has any panels as further pages. In other formats they are a second file."""
        if (kind := suffix.lower().removeprefix(".")) not in FORMATS:
            raise InputError(f"a figure's format is one of {some(FORMATS, 9)}, not {kind!r}")
        if kind == "pdf":
            return {stem + suffix: pdf([self.main, *self.panels.values()])}
        parts = {stem: [self.main], f"{stem}_panels": [*self.panels.values()]}
        return {
            name + suffix: svg(scenes) if kind == "svg" else _painted(scenes, kind)
            for name, scenes in parts.items()
            if scenes
        }


def _page_for(scenes: Sequence[Scene], *, shown: bool) -> "Figure":
    """One below the other."""
    bottom = total = sum(scene.height for scene in scenes)
    figure = new_figure(scenes[0].width / 72, total / 72, shown=shown)
    figure.set_layout_engine("none")
    for scene in scenes:
        bottom -= scene.height
        draw_scene(scene, figure.add_axes((0, bottom / total, 1, scene.height / total)))
    return figure


def _painted(scenes: Sequence[Scene], kind: str) -> bytes:
    figure, picture = _page_for(scenes, shown=False), io.BytesIO()
    inches = figure.get_size_inches()
    dots = min(_DOTS_AN_INCH, np.sqrt(_MOST_PIXELS / inches.prod()), 60_000 / inches.max())
    packing: Any = {"pil_kwargs": {"compression": "tiff_lzw"}} if kind.startswith("tif") else {}
    figure.savefig(picture, format=kind, dpi=int(dots), facecolor="white", **packing)
    return picture.getvalue()


@with_options()
def plot_forest(
    solution: Solution, *, ax: "Axes | None" = None, **options: Unpack[FigureKeywords]
) -> "Figure":
    """The figure of `forest.pdf`, or a part of it, in matplotlib. A stored result draws the same.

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
        return _page_for([Drawings(solution, asked).main], shown=True)
    if asked.width or asked.height:
        raise InputError("the axes have a size of their own, so give ax, or width and height")
    figure: Any = ax.figure
    size = 25.4 * np.array(ax.get_window_extent().size) / figure.dpi
    # Axes too small for any figure get a larger one, shrunk to fit.
    wide, high = (size * max(1, 70 / size.min())).clip(70, 2000).tolist()
    scene = Drawings(solution, replace(asked, width=wide, height=high)).main
    draw_scene(scene, ax, min(1, size[0] / wide))
    return figure.figure


@with_options()
def forest_layout(result: Solution, **options: Unpack[LayoutKeywords]) -> pd.DataFrame:
    """Where the figure has each node, for drawing with igraph, NetworkX or ggraph.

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
    scene = Drawings(result, FigureOptions.parse(options)).main
    x, y = scene.placement.points.T
    places = pd.DataFrame({"x": x, "y": scene.height - y}, scene.view.nodes.index) / POINTS_A_MM
    return places.reindex(result.nodes.index)
