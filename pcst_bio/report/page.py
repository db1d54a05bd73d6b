"""The report of one forest, and the template that makes any page one HTML file.

Users' text reaches it only as JSON, and its script shows that only as text.
"""

import base64
import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Longs
from .figure.marks import POINTS_A_MM, Stroke, edge_marks
from .figure.scene import Scene
from .figure.vectors import FONTS, element_of
from .figure.view import BEYOND_CHANCE, View
from .figures import Drawings
from .findings import genes_to_test, module_rows, reasons, verdict, with_chance
from .methods import methods_paragraph

_MOST_LINKS, _MOST_SWEEPS = 50_000, 600
_SETS_A_MODULE = 25
_HEAD = 30  # rows of the candidates, and of the hits that were left out


def filled(name: str, data: Mapping[str, Any], *scripts: str) -> bytes:
    """The page `name` of the assets, with those `scripts` that are its own."""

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
    """Its nodes and edges are numbered as those of the `whole`."""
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


@dataclass(frozen=True, eq=False)
class Story:
    history: pd.DataFrame
    drawings: Drawings
    summary: Mapping[str, Any]
    links: Longs = field(default_factory=lambda: np.empty((0, 2), np.int64))  # by id
    enrichment: pd.DataFrame | None = None
    candidates: pd.DataFrame | None = None
    left_out: pd.DataFrame | None = None
    unexplained: pd.DataFrame | None = None
    regulators: pd.DataFrame | None = None
    symbols: Mapping[str, str] = field(default_factory=dict)  # by name, where they differ


def page(story: Story) -> bytes:
    view, enrichment, candidates = story.drawings.view, story.enrichment, story.candidates
    if candidates is not None:
        candidates = with_chance(candidates, view)
    to_test = None if candidates is None else _in_symbols(_to_test(candidates), story)
    inside = None if candidates is None else _in_symbols(candidates.loc[view.nodes.index], story)
    tables = {"left_out": story.left_out, "unexplained": story.unexplained}
    heads = {k: _in_symbols(v.head(_HEAD), story) for k, v in tables.items() if v is not None}
    if story.regulators is not None:
        heads["regulators"] = story.regulators[story.regulators["hit"]].drop(columns="hit")
    sets = None if enrichment is None else _enriched(enrichment)
    whole = story.drawings.whole  # Genes that are not drawn may hang from one that is.
    why = pd.Series(reasons(whole, inside), whole.nodes.index)
    data = {
        "summary": story.summary,
        "verdict": verdict(story.summary, enrichment, story.regulators, story.unexplained),
        "modules": module_rows(view, enrichment),
        "to_test": genes_to_test(view, to_test),
        "methods": methods_paragraph(story.summary, has_enrichment=enrichment is not None),
        "nodes": table_data(view.nodes),
        "labels": view.labels,
        "reasons": why.loc[view.nodes.index].tolist(),
        "edges": table_data(view.edges),
        "ends": view.ends.tolist(),
        **_strokes(story.drawings.main.strokes),
        "links": _other_links(story),
        "scenes": _scenes(story.drawings),
        "enrichment": None if sets is None else table_data(_lists_in_symbols(sets, story)),
        "set_members": None if sets is None else sets["genes"].tolist(),
        "candidates": None if to_test is None else table_data(to_test),
        **{title: table_data(table) for title, table in heads.items()},
        "history": _history(story.history),
    }
    return filled("report", data, "explorer", "report")


def _in_symbols(table: pd.DataFrame, story: Story) -> pd.DataFrame:
    """With a column of symbols, which also stand for the names in its lists of genes."""
    if not (symbols := story.symbols):
        return table
    table = table.assign(symbol=table["name"].map(lambda name: symbols.get(name, name)))
    columns = ["name", "symbol", *table.columns.drop(["name", "symbol"])]
    return _lists_in_symbols(table[columns], story)


def _lists_in_symbols(table: pd.DataFrame, story: Story) -> pd.DataFrame:
    table, symbols = table.copy(), story.symbols
    for title, mark in (("hits", ", "), ("genes", ", "), ("route", " > ")):
        if title in table:
            lists = (cell.split(mark) if isinstance(cell, str) else [] for cell in table[title])
            table[title] = [mark.join(symbols.get(x, x) for x in each) or None for each in lists]
    return table


def _scenes(drawings: Drawings) -> list[dict[str, Any]]:
    titled = [("Modules" if drawings.view.modules else "The whole forest", drawings.main)]
    titled += [("Layers from the roots", drawings.layered.main)] if drawings.has_roots else []
    titled += drawings.panels.items()
    return [scene_data(title, scene, drawings.view) for title, scene in titled]


def _strokes(strokes: list[Stroke]) -> dict[str, Any]:
    """Each kind of edge as it looks between modules, with its tip at 0, and each edge's kind."""
    kinds, looks = [stroke._replace(is_faint=True) for stroke in strokes], []
    for kind in (distinct := sorted(set(kinds))):
        line, heads = edge_marks((-20, 0), (0, 0), kind._replace(is_mutual=False))
        looks.append(kind._asdict() | {"marks": [*map(element_of, [line, *heads])]})
    return {"strokes": looks, "stroke_of": [*map(distinct.index, kinds)]}


def _other_links(story: Story) -> list[list[int]] | None:
    """The interactions among the nodes that the forest does not use. None if they are too many."""
    view = story.drawings.view
    links = np.sort(view.nodes.index.get_indexer(pd.Index(story.links.ravel())).reshape(-1, 2))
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


def _to_test(candidates: pd.DataFrame) -> pd.DataFrame:
    """The best of the forest's own, and as many from outside it."""
    best = candidates[~candidates["hit"] & (candidates["score"] > 0)]
    return best.groupby("in_forest").head(_HEAD // 2).drop(columns=["hit", "nearest_hit"])


def _enriched(table: pd.DataFrame) -> pd.DataFrame:
    """Those that stand out from the shuffles come first."""
    tests = ["fdr"] if table["calibrated_p"].isna().all() else ["calibrated_p", "fdr"]
    shown = ["module", "gene_set", *tests, "overlap", "set_size", "fold_enrichment", "genes"]
    passing = table[(table[tests] <= BEYOND_CHANCE).any(axis=1)]
    if len(tests) > 1:
        passing = passing.sort_values(["calibrated_p", "p_value"], kind="stable")
    return passing.groupby("module", sort=False).head(_SETS_A_MODULE)[shown]
