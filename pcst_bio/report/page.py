"""The report of one forest, and the template that makes any page one HTML file.

Users' text reaches it only as JSON, and its script shows that only as text.
"""

import base64
import hashlib
import json
import math
from collections.abc import Collection, Mapping
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
import pandas as pd

from ..base.symbols import in_symbols, with_symbols, without_siblings
from ..interpret.shortlists import shortlists, with_expected_hits
from ..options.study import LEVEL
from .figure.colours import LISTED, STATE
from .figure.drawings import Drawings
from .figure.formats import FONTS, element_of
from .figure.marks import POINTS_A_MM, Page
from .figure.scene import Scene
from .figure.summaries import PLOTS
from .figure.view import View, reliability_of
from .methods import hit_rule, methods_paragraph
from .text import genes_to_test, is_calibrated, module_rows, reasons, verdict

_MOST_LINKS, _MOST_SWEEPS = 50_000, 600
_SETS_A_MODULE = 25
_OF_A_FOLDER = ("package", "format_version", "package_version", "ids", "column_types", "files")
_NOT_SHOWN = ["hit", "nearest_hit", "adjusted_p"]
_NOT_LOOKED_UP = ["nearest_hit", "route", "networks"]
_HEAD = 30  # rows of the genes to test, and loci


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


def _cells(column: "pd.Series[Any]") -> list[Any]:
    """Convert a column at once where it can be, since every gene has a row."""
    if (column.dtype.kind == "f" and not np.isinf(column).any()) or column.dtype == "string":
        return column.astype(object).where(column.notna(), None).tolist()
    return column.tolist() if column.dtype in (int, bool) else [*map(cell, column)]


def table_data(table: pd.DataFrame) -> dict[str, Any]:
    rows = zip(*(_cells(column) for _, column in table.items()), strict=True)
    return {"columns": [*map(str, table)], "rows": [*rows]}


def shortened(table: pd.DataFrame) -> pd.DataFrame:
    """Keep four digits of each number, which is more than the page shows."""
    numbers = table.select_dtypes(float).items()
    return table.assign(**{str(k): [float(f"{x:.4g}") for x in v.tolist()] for k, v in numbers})


def page_data(title: str, page: Page, numbers: Any = None) -> dict[str, Any]:
    """Give a figure as JSON's values. `numbers` has those of its nodes among the report's."""
    return {
        "title": title,
        "size": [round(page.width, 2), round(page.height, 2)],
        "legend_top": round(float(page.legend_top), 2),
        "points_a_mm": POINTS_A_MM,
        "fonts": FONTS,
        "parts": [
            (kind, numbers[at] if kind == "node" else at, [*map(element_of, marks)])
            for kind, at, marks in page.parts
        ],
    }


def scene_data(title: str, scene: Scene, whole: View) -> dict[str, Any]:
    """Give a scene, with its nodes and edges numbered as those of the `whole`."""
    view, placement = scene.view, scene.placement
    nodes = whole.nodes.index.get_indexer(view.nodes.index).tolist()
    edges = whole.edges.index.get_indexer(view.edges.index)
    places = np.column_stack([placement.points, placement.sizes.round(2), placement.group])
    return page_data(title, scene, nodes) | {
        "places": dict(zip(nodes, places.tolist(), strict=True)),
        "modules": [each.module and each.module.number for each in placement.groups],
        "lines": [[at for at in edges[each].tolist() if at >= 0] for each in placement.lines.edges],
        "links": [*placement.links],
        "alone": [] if view.alone is None else view.alone["name"].tolist(),
    }


def page(drawings: Drawings, tables: Mapping[str, pd.DataFrame], beside: Collection[str]) -> bytes:
    """Write the report. It links to the main files among those `beside` it."""
    whole, forest = drawings.whole, drawings.forest  # Undrawn genes may hang from a drawn one.
    view = drawings.everything.view
    strongest = np.lexsort((-reliability_of(view.edges), ~view.in_forest)).argsort() < _MOST_LINKS
    view = view.only(np.ones(len(view.nodes), np.bool_), strongest)
    complexes = tables.get("complexes")
    tables = {stem: without_siblings(table) for stem, table in tables.items()}
    summary = {k: v for k, v in forest.summary.items() if k not in _OF_A_FOLDER}
    candidates, enrichment, regulators = map(tables.get, ("candidates", "enrichment", "regulators"))
    shown: dict[str, pd.DataFrame] = {
        k: tables[k] for k in ("left_out", "unmatched", "unexplained", "preys") if k in tables
    }
    symbols, lists = dict[str, str](), dict[str, pd.DataFrame]()
    if candidates is not None:
        if "symbol" in candidates:
            symbols = dict(zip(candidates["name"], candidates["symbol"], strict=True))
        candidates = with_expected_hits(candidates, whole.nodes)
        lists = shortlists(candidates, whole.nodes, _HEAD // 2)
        listed = pd.concat(lists.values()).drop(columns=_NOT_SHOWN, errors="ignore")
        shown["candidates"] = in_symbols(with_symbols(listed, symbols))
        shown["genes"] = shortened(candidates.drop(columns=_NOT_LOOKED_UP, errors="ignore"))
    if complexes is not None:
        shown["complexes"] = in_symbols(complexes).rename(columns={"hits": "preys"})
    if regulators is not None:
        shown["regulators"] = regulators[regulators["hit"]].drop(columns="hit")
    if (loci := tables.get("loci")) is not None:
        best = loci.groupby("locus")["prize"].max().nlargest(_HEAD).index
        loci = loci.set_index("locus", drop=False).loc[best].query("rank <= 3")
        shown["loci"] = loci.rename(columns={"prize": "own_evidence"})
    if (sets := None if enrichment is None else _enriched(enrichment)) is not None:
        shown["enrichment"] = in_symbols(with_symbols(sets, symbols))
    repeated = ["log2_fold_change"] * ("measurement" in view.nodes and not view.layers)
    shown["nodes"] = without_siblings(view.nodes).drop(
        columns=[STATE, LISTED, *repeated], errors="ignore"
    )
    ends = np.array(view.labels, object)[view.ends].T
    shown["edges"] = without_siblings(view.edges).assign(source=ends[0], target=ends[1])
    data = {
        "summary": summary,
        "files": sorted(beside),
        "verdict": verdict(summary, tables),
        "modules": module_rows(whole, tables),
        "to_test": genes_to_test(lists),
        "methods": methods_paragraph(forest.summary, has_enrichment=sets is not None),
        "hit_rule": hit_rule(forest.summary),
        "labels": view.labels,
        "reasons": pd.Series(reasons(whole), whole.nodes.index).loc[view.nodes.index].tolist(),
        "ends": view.ends.tolist(),
        "edge_count": len(whole.edges),
        "scenes": [scene_data(title, each, view) for title, each in _scenes(drawings).items()],
        "plots": [
            page_data(PLOTS[k].title, each) | {"kind": k} for k, each in drawings.plots.items()
        ],
        "set_members": None if sets is None else sets["genes"].tolist(),
        "history": _history(forest.history),
        **{name: table_data(table) for name, table in shown.items()},
    }
    return filled("report", data, "genes", "explorer", "cards", "report")


def _scenes(drawings: Drawings) -> dict[str, Scene]:
    main, everything = drawings.network, drawings.everything
    scenes = {} if main is everything else {"The main figure": main}
    scenes |= {"Every gene": everything, **drawings.panels}
    return scenes | ({"Layers from the roots": drawings.layered} if drawings.layered else {})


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
    passing = table[(table[tests] <= LEVEL).any(axis=1)]
    if len(tests) > 1:
        passing = passing.sort_values(["calibrated_p", "p_value"], kind="stable")
    return passing.groupby("module", sort=False).head(_SETS_A_MODULE)[shown]
