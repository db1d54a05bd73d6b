"""A figure's marks as the tables that R's graphics draw."""

from typing import Any

import numpy as np
import pandas as pd

from ..compare.result import Comparison
from ..options.figure import FigureOptions
from ..report.figure.drawings import drawings_of
from ..report.figure.marks import Polygon, Text
from ..steiner.solution import Solution


def marks_for_r(result: Solution | Comparison, **choices: Any) -> dict[str, Any]:
    scene = drawings_of(result, FigureOptions(**choices)).main
    shading, lines, shapes, texts = scene.by_kind()
    columns = ["x0", "y0", "x1", "y1", "stroke", "weight", "dashed"]
    return {
        "size": np.array([scene.width, scene.height]),
        "shading": _polygons(shading),
        "lines": pd.DataFrame([(*x.start, *x.end, *x[2:]) for x in lines], columns=columns),
        "shapes": _polygons(shapes),
        "texts": pd.DataFrame(texts, columns=list(Text._fields)),
    }


def _polygons(polygons: list[Polygon]) -> dict[str, pd.DataFrame]:
    """A missing point ends each."""
    points = [point for each in polygons for point in (*each.points, (np.nan, np.nan))]
    looks = [(each.fill, each.stroke or "transparent", each.weight) for each in polygons]
    return {
        "points": pd.DataFrame(points, columns=["x", "y"], dtype=float),
        "looks": pd.DataFrame(looks, columns=["fill", "stroke", "weight"]),
    }
