"""The page of a batch or a sweep: genes by runs, and one layout for all the runs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Longs
from ..compare.result import UNDECIDED, in_words
from ..options.figure import PAGE_WIDTH, FigureOptions
from ..steiner.solution import Solution
from .figure.boxes import branches
from .figure.colours import NO_VALUE, STATE, Colouring, colouring_of, ink_on
from .figure.formats import element_of
from .figure.legend import edge_entries, legend, node_entries
from .figure.lines import strokes_of
from .figure.marks import Look, Stroke, edge_marks, node_marks, rim
from .figure.scene import Scene, scene_of
from .figure.view import View, modules_of, whole_view
from .page import cell, filled, scene_data, table_data

_MOST_DRAWN, _MOST_GROUPS = 600, 12
_EDGES_A_NODE = 1.5  # So many of the commonest edges decide the layout.
_NAMED_A_PAGE = 260
_BOXES = "A box groups genes that the runs linked. It is no module of one run, and was not tested."


def runs_page(
    runs: Mapping[str, Solution],
    table: pd.DataFrame,
    about: Mapping[str, Any],
    verdicts: pd.DataFrame | None,
) -> bytes:
    """Write the page. `table` has a row for each run, and `about` goes to the script as it is."""
    views = _named_alike([*map(_view_of, runs.values())])
    data = {**about, "table": table_data(table), "runs": list(runs), "genes": [], "scene": None}
    if any(len(view.nodes) for view in views):
        columns = [f"measurement_{run}" for run in runs]
        data |= _compared(views, None if verdicts is None else verdicts.set_index("name")[columns])
    if verdicts is not None:
        decided = verdicts[verdicts["verdict"] != UNDECIDED]
        words = map(in_words, decided[["verdict", "condition"]].to_dict("records"))
        labels = decided.get("symbol", decided["name"])
        data["verdicts"] = [*zip(decided["name"], labels, words, strict=True)]
    return filled("runs", data, "runs")


def _view_of(run: Solution) -> View:
    """Take a run's forest. Its nodes have no room for triangles, so colour shows any states."""
    view = whole_view(run).as_tree()
    return replace(view, colouring=colouring_of(view.nodes, STATE)) if STATE in view.nodes else view


def _named_alike(views: list[View]) -> list[View]:
    """Give each gene one name, since one sample may call it by its symbol and another by an id."""
    ids = [view.nodes["id" if "id" in view.nodes else "name"] for view in views]
    name_of = dict[Any, Any]()
    for own, view in zip(ids, views, strict=True):
        name_of |= zip(own, view.nodes["name"], strict=True)
    return [
        replace(view, nodes=view.nodes.assign(name=own.map(name_of)))
        for own, view in zip(ids, views, strict=True)
    ]


def _compared(views: list[View], measured: pd.DataFrame | None) -> dict[str, Any]:
    """Lay the runs out together. A gene that a forest lacks may have been `measured` there."""
    rows = pd.concat([_rows(view, run) for run, view in enumerate(views)], ignore_index=True)
    # Different quantities share no scale, so one is shown only if every run has it.
    (column, title), *others = {(x.colouring.column, x.quantity) for x in views if len(x.nodes)}
    colouring = colouring_of(rows, "prize" if others else column, title)
    genes = rows.groupby("name", sort=True).agg(
        label=("label", "first"), runs=("run", "size"), prize=("prize", "max")
    )
    genes = genes.sort_values(["runs", "prize"], ascending=False, kind="stable")
    rows = rows.assign(
        gene=genes.index.get_indexer(pd.Index(rows["name"])), fill=colouring.colours(rows)
    )
    drawn = genes.head(_MOST_DRAWN)
    ends = [drawn.index.get_indexer(pd.Index(v.nodes["name"].astype(str)))[v.ends] for v in views]
    union = _union(drawn, np.concatenate(ends), colouring)
    width = PAGE_WIDTH * max(1.0, np.sqrt(len(drawn) / _NAMED_A_PAGE))
    scene = scene_of(union, FigureOptions(labels=True, width=width))
    place = scene.placement
    # The legend is that of all runs together, and each run brings its own nodes and edges.
    looks = {*map(Look, rows["role"], rows["fill"])}
    together = replace(union, edges=pd.concat([view.edges for view in views]))
    entries = [*node_entries(together, looks, ""), *edge_entries(together, {*strokes_of(together)})]
    key, bottom = legend(entries, [_BOXES], scene.width, place.height)
    parts = [
        p._replace(marks=key) if p.kind == "legend" else p for p in scene.parts if p.kind != "edge"
    ]
    shapes = {
        f"{gene} {role}": element_of(
            node_marks(Look(role, NO_VALUE), place.points[gene], place.sizes[gene])[0]
        )
        for gene, role in {*zip(rows["gene"], rows["role"], strict=True)}
        if gene < len(drawn)
    }
    lines, used = _lines(views, ends, scene)
    cells = rows[["gene", "run", "role", "fill", colouring.column]]
    cells = cells.assign(ink=cells["fill"].map(ink_on), is_hit=rows["prize"] > 0)
    values = pd.DataFrame()
    if measured is not None and colouring.column == "measurement" and "log10" not in str(title):
        values = measured[~measured.index.duplicated()].reindex(genes.index)
    return {
        "measured": [
            [*zip(map(cell, own), colouring.colours(own.to_frame("measurement")), strict=True)]
            for _, own in values.items()
        ],
        "genes": table_data(genes.reset_index()[["name", "label", "runs"]])["rows"],
        "cells": table_data(cells)["rows"],
        "measure": colouring.title,
        "scene": scene_data("", replace(scene, parts=parts, height=bottom), union),
        "shapes": dict(sorted(shapes.items())),
        "lines": lines,
        "used": used,
    }


def _rows(view: View, run: int) -> pd.DataFrame:
    rows = view.nodes[[*{"prize", view.colouring.column}]].assign(role=view.shapes)
    return rows.assign(name=view.nodes["name"].astype(str), label=view.labels, run=run)


def _union(genes: pd.DataFrame, ends: Longs, colouring: Colouring) -> View:
    """Gather all runs' genes, grouped by the interactions that the runs used among them."""
    links, counts = np.unique(np.sort(ends[(ends >= 0).all(axis=1)]), axis=0, return_counts=True)
    numbers = 1 + branches(len(genes), links, min(1 + len(genes) // 15, _MOST_GROUPS))
    # Every label gets the room of a connector, which is the widest shape.
    nodes = genes.reset_index().assign(role="connector", module=numbers)
    nodes[colouring.column] = np.nan
    nodes["prize"] = (genes["prize"] * genes["runs"]).to_numpy()
    commonest = links[(-counts).argsort(kind="stable")[: int(_EDGES_A_NODE * len(genes))]]
    edges = pd.DataFrame({"in_forest": np.ones(len(commonest), np.bool_)})
    view = View(nodes, edges, commonest, [*genes["label"]], {}, colouring)
    # A number would be taken for that of a run's own module.
    groups = {n: each._replace(is_numbered=False) for n, each in modules_of(view).items()}
    return replace(view, modules=groups)


def _lines(views: list[View], ends: list[Longs], scene: Scene) -> tuple[list[Any], list[list[int]]]:
    """List each distinct edge with its ends and marks, and each run's edges by their numbers."""
    place, numbers, used = scene.placement, dict[tuple[int, int, Stroke], int](), []
    for view, pairs in zip(views, ends, strict=True):
        keys = (
            (one, two, stroke)
            for (one, two), stroke in zip(pairs.tolist(), strokes_of(view), strict=True)
            if min(one, two) >= 0
        )
        used.append([numbers.setdefault(key, len(numbers)) for key in keys])
    points, sizes, lines = place.points.tolist(), place.sizes.tolist(), []
    for one, two, stroke in numbers:
        start = rim("connector", points[one], sizes[one], points[two])
        end = rim("connector", points[two], sizes[two], points[one])
        lines.append([one, two, [*map(element_of, edge_marks(start, end, stroke))]])
    return lines, used
