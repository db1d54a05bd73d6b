"""What is in each file of a result."""

import hashlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from ..report.figure.cx2 import cx2
from ..report.figure.vectors import pdf, svg
from ..report.figure.view import View
from ..report.figures import Drawings
from ..report.page import page
from ..steiner.solution import Solution
from . import formats
from .batch import Batch
from .stp import stp_file
from .subnetwork import fit_of

TABLES: tuple[str, ...] = ("nodes", "edges", "candidates", "left_out", "unmatched", "enrichment")
TABLES += (
    "unexplained",
    "regulators",
    "consensus_nodes",
    "consensus_edges",
    "interactions",
    "history",
)
GRAPHS = ("forest.graphml", "forest.sif", "consensus.graphml")
DRAWN = ("forest.svg", "forest.pdf", "forest.cx2", "modules.gmt")
_COMPARED = ("run", "nodes", "hits", "trees", "p_value", "prize_share", "hub_bias", "omega", "lam")


def stored_form(result: Solution) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """Give a result's tables by their files' stems, and its summary."""
    tables = {stem: result._table(stem) for stem in TABLES if stem in result._tables}
    tables["nodes"] = nodes = result.nodes.sort_values(["tree", "depth", "name"], kind="stable")
    ids = result._ids and result._ids | {"rows": nodes.index.to_numpy()}
    texts = {kind: " ".join(map(str, each.ravel().tolist())) for kind, each in ids.items()}
    return tables, result.summary | {"ids": texts}


def file_makers(result: Solution) -> dict[str, Callable[[], dict[str, bytes]]]:
    """List what makes each other file of a folder. A figure may have several."""
    drawings, (tables, summary) = Drawings(result), stored_form(result)
    nodes, edges, used = tables["nodes"], tables["edges"], tables.get("consensus_edges")
    makers: dict[str, Callable[[], bytes]] = {}
    if used is not None:
        consensus = tables["consensus_nodes"], used, "directed" in used
        makers["consensus.graphml"] = partial(formats.graphml, *consensus)
    makers["forest.cx2"] = lambda: cx2(drawings.main, "Subnetwork from pcst-bio")
    if "module" in nodes:
        makers["modules.gmt"] = lambda: _modules(drawings.whole)
    makers["forest.graphml"] = partial(formats.graphml, nodes, edges, summary["directed"])
    makers["forest.sif"] = partial(formats.sif, nodes, edges)
    makers["report.html"] = lambda: page(drawings, tables)
    makers["problem.stp"] = lambda: stp_file((result._solved or fit_of(result).solved).problem)

    def file(name: str) -> dict[str, bytes]:
        folder = getattr(result, "_folder", None)  # These two may know more than its tables.
        is_kept = folder and name in ("report.html", "problem.stp") and folder.has(name)
        return {name: folder.content(name) if folder and is_kept else makers[name]()}

    figures = {f"forest{end}": partial(_figure_files, drawings, end) for end in (".svg", ".pdf")}
    return {**figures, **{name: partial(file, name) for name in makers}}


def _modules(view: View) -> bytes:
    genes = view.nodes.groupby("module")["name"].agg(list)
    return formats.gmt((f"module_{n}", each.title, genes[n]) for n, each in view.modules.items())


def _figure_files(drawings: Drawings, suffix: str) -> dict[str, bytes]:
    files = drawings.files("forest", suffix)
    if drawings.has_roots:
        files[f"layered{suffix}"] = (svg if suffix == ".svg" else pdf)([drawings.layered.main])
    return files


def run_folders(batch: Batch) -> dict[str, str]:
    folders = dict(zip(batch.table["run"], batch.table["folder"], strict=True))
    return {name: folders[name] for name in batch.results}


def stored_batch(
    batch: Batch, summaries: Mapping[str, bytes]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Give a batch's tables and its summary, from the `summaries` of the runs that were written."""
    tables = {"runs": batch.table, "nodes_by_run": batch.nodes}
    summary: dict[str, Any] = {
        "command": batch._command,
        "runs": {name: at for name, at in run_folders(batch).items() if name in summaries},
        "run_checksums": {name: hashlib.sha256(x).hexdigest() for name, x in summaries.items()},
        "failed_runs": batch.failures,
        "failures": [],
    }
    if batch.core is not None:
        tables |= {"core": batch.core, "particular": batch.particular}
        summary["p_value"] = batch.p_value
    return tables, summary


def batch_page(batch: Batch, folders: Mapping[str, str]) -> bytes:
    """Compare the runs, and link to the reports of those that have `folders` beside it."""
    from ..report.runs_page import runs_page

    table = batch.table.filter([*_COMPARED, "gap", "warnings", "error"]).dropna(axis=1, how="all")
    about = {"is_sweep": batch._command == "sweep", "folders": [*map(folders.get, batch.results)]}
    if batch.core is not None:
        about |= {"core": [*batch.core["name"]], "p_value": batch.p_value}
        if "forests" in batch.nodes:
            about["shown_by"] = batch.nodes[["name", "runs"]].to_numpy().tolist()
    return runs_page(batch.results, table, about)
