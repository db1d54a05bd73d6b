"""The report of one forest, and the template that makes any page one HTML file.

Users' text reaches it only as JSON, and its script shows that only as text.
"""

import base64
import hashlib
import json
import math
from collections.abc import Mapping
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
import pandas as pd

from ..interpret.shortlists import shortlists
from .figure.formats import FONTS, element_of
from .figure.marks import POINTS_A_MM, Stroke, edge_marks
from .figure.scene import Drawings, Scene
from .figure.view import SIGNIFICANT, View, is_calibrated
from .text import (
    genes_to_test,
    methods_paragraph,
    module_rows,
    reasons,
    verdict,
    with_expected_hits,
)

_MOST_LINKS, _MOST_SWEEPS = 50_000, 600
_SETS_A_MODULE = 25
_OF_A_FOLDER = ("package", "format_version", "package_version", "ids", "column_types", "files")
_NOT_SHOWN = ["hit", "nearest_hit", "adjusted_p"]
_HEAD = 30  # rows of the candidates, and of the hits that were left out


def filled(name: str, data: Mapping[str, Any], *scripts: str) -> bytes:
    """Fill the page `name` of the assets with `data`, and with those `scripts` that are its own."""

    def asset(name: str) -> str:
        return files(__package__).joinpath("assets", name).read_text(encoding="utf-8")

    script = "".join(asset(f"{each}.js") for each in ("common", "figure", *scripts))
    text = json.dumps(data, separators=(",", ":"), allow_nan=False, default=cell)
    return (
        Template(asset("page.html"))
        .substitute(
            body=Template(asset(f"{name}.html")).substitute(figure=asset("figure.html")),
            script=script,
            style=asset("page.css"),
            data=text.replace("<", "\\u003c"),
            allowed=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        )
        .encode()
    )


def cell(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if pd.isna(value) is True:
        return None
    is_plain = isinstance(value, bool | int | float) and not math.isinf(value)
    return value if is_plain else str(value)


def table_data(table: pd.DataFrame) -> dict[str, Any]:
    rows = [[cell(value) for value in row] for row in table.itertuples(index=False)]
    return {"columns": list(map(str, table)), "rows": rows}


def scene_data(title: str, scene: Scene, whole: View) -> dict[str, Any]:
    """Give a scene as JSON's values, with its nodes and edges numbered as those of the `whole`."""
    view, placement = scene.view, scene.placement
    numbers = {
        "node": whole.nodes.index.get_indexer(view.nodes.index).tolist(),
        "edge": whole.edges.index.get_indexer(view.edges.index).tolist(),
    }
    places = np.column_stack([placement.points, placement.sizes.round(2), placement.group])
    return {
        "title": title,
        "size": [round(scene.width, 2), round(scene.height, 2)],
        "legend_top": round(float(placement.height), 2),
        "points_a_mm": POINTS_A_MM,
        "fonts": FONTS,
        "parts": [
            (kind, numbers[kind][at] if kind in numbers else at, [*map(element_of, marks)])
            for kind, at, marks in scene.parts
        ],
        "places": dict(zip(numbers["node"], places.tolist(), strict=True)),
        "groups": [
            {"module": each.module and each.module.number, "frame": [*map(float, each.frame)]}
            for each in placement.groups
        ],
    }


def page(drawings: Drawings, tables: Mapping[str, pd.DataFrame]) -> bytes:
    view, whole = drawings.view, drawings.whole  # Undrawn genes may hang from one that is drawn.
    summary = {k: v for k, v in drawings.forest.summary.items() if k not in _OF_A_FOLDER}
    candidates, enrichment, regulators = map(tables.get, ("candidates", "enrichment", "regulators"))
    symbols, to_test, inside = dict[str, str](), None, None
    lists = dict[str, pd.DataFrame]()
    if candidates is not None:
        if "symbol" in candidates:
            symbols = dict(zip(candidates["name"], candidates["symbol"], strict=True))
        candidates = with_expected_hits(candidates, view)
        lists = shortlists(candidates, whole.nodes, _HEAD // 2)
        listed = pd.concat(lists.values()).drop(columns=_NOT_SHOWN, errors="ignore")
        to_test = _in_symbols(listed, symbols)
        inside = _in_symbols(candidates[candidates["in_forest"]], symbols)
    heads = {k: tables[k].head(_HEAD) for k in ("left_out", "unexplained") if k in tables}
    if regulators is not None:
        heads["regulators"] = regulators[regulators["hit"]].drop(columns="hit")
    if (loci := tables.get("loci")) is not None:
        strongest = loci.groupby("locus")["prize"].max().nlargest(_HEAD).index
        heads["loci"] = loci.set_index("locus", drop=False).loc[strongest].query("rank <= 3")
        heads["loci"] = heads["loci"].rename(columns={"prize": "own_evidence"})
    sets = None if enrichment is None else _enriched(enrichment)
    why = pd.Series(reasons(whole, inside), whole.nodes.index)
    data = {
        "summary": summary,
        "verdict": verdict(summary, tables),
        "modules": module_rows(view, tables),
        "to_test": genes_to_test(lists),
        "methods": methods_paragraph(drawings.forest.summary, has_enrichment=sets is not None),
        "nodes": table_data(view.nodes),
        "labels": view.labels,
        "reasons": why.loc[view.nodes.index].tolist(),
        "edges": table_data(view.edges),
        "ends": view.ends.tolist(),
        **_strokes(drawings.main.strokes),
        "links": _other_links(view, tables.get("interactions")),
        "scenes": _scenes(drawings),
        "enrichment": None if sets is None else table_data(_in_symbols(sets, symbols)),
        "set_members": None if sets is None else sets["genes"].tolist(),
        "candidates": None if to_test is None else table_data(to_test),
        **{name: table_data(table) for name, table in heads.items()},
        "history": _history(drawings.forest.history),
    }
    return filled("report", data, "explorer", "report")


def _in_symbols(table: pd.DataFrame, symbols: Mapping[str, str]) -> pd.DataFrame:
    """Put symbols in place of the names in its lists of genes."""
    table = table.copy()
    for column, mark in (("hits", ", "), ("genes", ", "), ("route", " > ")):
        if column in table:
            lists = (cell.split(mark) if isinstance(cell, str) else [] for cell in table[column])
            table[column] = [mark.join(symbols.get(x, x) for x in each) or None for each in lists]
    return table


def _scenes(drawings: Drawings) -> list[dict[str, Any]]:
    titled = [("Modules" if drawings.view.modules else "The whole forest", drawings.main)]
    titled += [("Layers from the roots", drawings.layered.main)] if drawings.has_roots else []
    titled += drawings.panels.items()
    return [scene_data(title, scene, drawings.view) for title, scene in titled]


def _strokes(strokes: list[Stroke]) -> dict[str, Any]:
    """Draw each kind of edge as between modules, with its tip at 0, and give each edge's kind."""
    kinds, looks = [stroke._replace(is_faint=True) for stroke in strokes], []
    for kind in (distinct := sorted(set(kinds))):
        marks = edge_marks((-20, 0), (0, 0), kind._replace(is_mutual=False))
        looks.append(kind._asdict() | {"marks": [*map(element_of, marks)]})
    return {"strokes": looks, "stroke_of": [*map(distinct.index, kinds)]}


def _other_links(view: View, interactions: pd.DataFrame | None) -> list[list[int]] | None:
    """List the interactions among the nodes that the forest does not use, unless they are many."""
    if interactions is None:
        return []
    names = pd.Index(interactions.to_numpy().ravel())
    links = np.sort(pd.Index(view.nodes["name"]).get_indexer_for(names).reshape(-1, 2))
    used = set(map(tuple, np.sort(view.ends).tolist()))
    others = [pair for pair in links[(links >= 0).all(axis=1)].tolist() if (*pair,) not in used]
    return others if len(others) <= _MOST_LINKS else None


def _history(history: pd.DataFrame) -> list[list[Any]]:
    objectives = history["objective"].to_numpy()
    sweeps = np.unique(
        np.linspace(0, len(objectives) - 1, min(len(objectives), _MOST_SWEEPS), dtype=int)
    )
    best = np.minimum.accumulate(objectives)
    return [[at + 1, cell(objectives[at]), cell(best[at])] for at in sweeps.tolist()]


def _enriched(table: pd.DataFrame) -> pd.DataFrame:
    """Take each module's enriched sets. Those that pass the permutation test come first."""
    tests = ["calibrated_p", "fdr"] if is_calibrated(table) else ["fdr"]
    shown = ["module", "gene_set", *tests, "overlap", "set_size", "fold_enrichment", "genes"]
    passing = table[(table[tests] <= SIGNIFICANT).any(axis=1)]
    if len(tests) > 1:
        passing = passing.sort_values(["calibrated_p", "p_value"], kind="stable")
    return passing.groupby("module", sort=False).head(_SETS_A_MODULE)[shown]
