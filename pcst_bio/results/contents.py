"""What is in each file of a result."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from ..base.errors import InputError
from ..report.figure.cx2 import cx2
from ..report.figure.vectors import pdf, svg
from ..report.figure.view import whole_view
from ..report.figures import Drawings
from ..report.page import Story, page
from ..steiner.solution import Solution, solved_of
from . import formats as export
from .batch import Batch, is_sweep
from .stored import StoredBatch, StoredResult, folder_of
from .stp import stp_file
from .subnetwork import Subnetwork, record_of

GRAPHS = ("forest.graphml", "forest.sif")
DRAWN = ("forest.svg", "forest.pdf", "forest.cx2", "modules.gmt")
SOLVED = ("report.html", "problem.stp")  # These need the problem, and the others only the tables.
TABLES: tuple[str, ...] = ("edges", "candidates", "left_out", "unmatched", "enrichment")
TABLES += ("unexplained", "regulators", "consensus_nodes", "consensus_edges")


def summary_of(solution: Solution) -> dict[str, Any]:
    network = solved_of(solution).problem.network
    outcome = ("objective", "lower_bound", "gap", "converged", "iterations")
    sizes = {
        "nodes": len(solution.node_ids),
        "edges": len(solution.edge_ids),
        "trees": len(solution.roots),
        "network_nodes": network.size,
        "network_edges": len(network.tail),
    }
    summary = {
        "command": "tree" if solved_of(solution).problem.omega is None else "forest",
        **{name: getattr(solution, name) for name in outcome},
        "directed": bool(network.directed.any()),
        "sizes": sizes,
        "settings": solution.settings,
    }
    if not isinstance(solution, Subnetwork):
        return summary
    record = record_of(solution)
    matched = record.prized_names - len(record.unmatched)
    sizes |= {"prized_names": record.prized_names, "matched_names": matched}
    return summary | {
        "figures": {name: value for name, value in record.figures.items() if name not in sizes},
        "inputs": record.inputs,
        "notes": record.notes,
        "failures": list(record.failures),
    }


def in_tree_order(solution: Solution | StoredResult) -> pd.DataFrame:
    return solution.nodes.sort_values(["tree", "depth", "name"], kind="stable")


def tables_of(result: Solution | StoredResult) -> dict[str, pd.DataFrame]:
    """By their files' stems."""
    tables = {"nodes": in_tree_order(result)}
    tables |= {stem: table for stem in TABLES if (table := getattr(result, stem, None)) is not None}
    if result.iterations and hasattr(result, "history"):
        tables["history"] = result.history
    return tables


def batch_tables(batch: Batch | StoredBatch) -> dict[str, pd.DataFrame]:
    tables = {"runs": batch.table, "nodes_by_run": batch.nodes}
    if batch.core is not None:
        tables |= {"core": batch.core, "particular": batch.particular}
    return tables


def batch_summary(
    batch: Batch | StoredBatch, runs: Mapping[str, str], summaries: Mapping[str, bytes]
) -> dict[str, Any]:
    """`runs` are the folders of those that were written, and `summaries` their own summaries."""
    if isinstance(batch, StoredBatch):
        command = folder_of(batch).summary["command"]
    else:
        command = "sweep" if is_sweep(batch) else "batch"
    summary = {
        "command": command,
        "runs": runs,
        "run_checksums": {name: hashlib.sha256(summaries[name]).hexdigest() for name in runs},
        "failed_runs": batch.failures,
        "failures": [],
    }
    return summary if batch.core is None else summary | {"p_value": batch.p_value}


def file_makers(
    tables: Mapping[str, pd.DataFrame], drawings: Drawings, directed: bool
) -> dict[str, Callable[[], dict[str, bytes]]]:
    """All that a folder has from its tables alone. Each makes one file, or a figure's several."""

    def one(name: str, make: Callable[..., bytes], *given: Any) -> None:
        makers[name] = lambda: {name: make(*given, name)}

    makers: dict[str, Callable[[], dict[str, bytes]]] = {}
    if (edges := tables.get("consensus_edges")) is not None:
        one("consensus.graphml", graph_file, tables["consensus_nodes"], edges, "directed" in edges)
    makers |= {f"forest{end}": partial(_figure_files, drawings, end) for end in (".svg", ".pdf")}
    one("forest.cx2", drawn_file, drawings)
    if "module" in tables["nodes"]:
        one("modules.gmt", drawn_file, drawings)
    for name in GRAPHS:
        one(name, graph_file, tables["nodes"], tables["edges"], directed)
    return makers


def graph_file(nodes: pd.DataFrame, edges: pd.DataFrame, directed: bool, name: str) -> bytes:
    if name.endswith(".sif"):
        return export.sif(nodes, edges)
    return export.graphml(nodes, edges, directed=directed)


def solved_file(solution: Solution, drawings: Drawings, name: str) -> bytes:
    problem = solved_of(solution).problem
    if name in GRAPHS:
        directed = bool(problem.network.directed.any())
        return graph_file(in_tree_order(solution), solution.edges, directed, name)
    if name == "problem.stp":
        return stp_file(problem)
    story = Story(solution.history, drawings, summary_of(solution))
    if isinstance(solution, Subnetwork):
        story = replace(
            story,
            links=solution.node_ids[record_of(solution).links],
            enrichment=solution.enrichment,
            candidates=solution.candidates,
            left_out=solution.left_out,
            unexplained=solution.unexplained,
            regulators=solution.regulators,
            symbols=record_of(solution).symbols,
        )
    return page(story)


def drawn_file(drawings: Drawings, name: str) -> bytes:
    if name == "forest.cx2":
        return cx2(drawings.main, "Subnetwork from pcst-bio")
    view = whole_view(drawings.forest)
    if "module" not in view.nodes:
        raise InputError("this result has no modules; find_subnetwork gives them")
    genes = view.nodes.groupby("module")["name"].agg(list)
    return export.gmt((f"module_{n}", each.title, genes[n]) for n, each in view.modules.items())


def _figure_files(drawings: Drawings, suffix: str) -> dict[str, bytes]:
    files = drawings.files("forest", suffix)
    if drawings.has_roots:
        files[f"layered{suffix}"] = (svg if suffix == ".svg" else pdf)([drawings.layered.main])
    return files
