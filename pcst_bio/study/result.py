"""What `find_subnetwork` returns, and the files that results become."""

import html
import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from .. import __version__
from ..arrays import Floats, Longs
from ..errors import InputError, InputWarning
from ..io.export import graphml, sif, stp
from ..io.folder import check_folder, write_file, write_folder
from ..notes import Notes
from ..omics.enrichment import enrichment_table
from ..omics.identifiers import Matcher
from ..report.page import Story, page
from ..steiner.solution import Solution
from .arguments import PathLike, as_path
from .gene_sets import node_sets
from .runner import failure_of

if TYPE_CHECKING:
    import igraph


@dataclass(frozen=True, eq=False)
class Record:
    """What went into a result and came of it, beyond the problem and its solution."""

    prizes: Floats  # by node, as measured
    node_columns: pd.DataFrame
    edge_columns: pd.DataFrame
    links: Longs  # all interactions among the chosen nodes, by their places in `node_ids`
    consensus: list[pd.DataFrame]  # its nodes and its edges, if there is one
    enrichment: pd.DataFrame | None
    unmatched: pd.DataFrame
    prized_names: int
    figures: dict[str, Any]
    matcher: Matcher
    notes: list[str]
    failures: list[str]
    settings: dict[str, Any]
    inputs: dict[str, dict[str, str]]


@dataclass(frozen=True, eq=False, repr=False)
class Subnetwork(Solution):
    """A `Solution` whose tables also have confidence, modules and the experiment's own columns."""

    _record: Record

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """The chosen nodes: name, prize (as measured), role, tree, parent, depth, ..."""
        nodes = super().nodes.copy()
        nodes["prize"] = self._record.prizes[self.node_ids]
        roles = np.where(nodes["prize"] > 0, "hit", "connector")
        nodes["role"] = nodes["role"].where(nodes["role"] == "terminal", roles)
        return nodes.join(self._record.node_columns)

    @cached_property
    def edges(self) -> pd.DataFrame:
        """The chosen edges: source (the parent), target, cost (with any penalty), ..."""
        return super().edges.join(self._record.edge_columns)

    @property
    def enrichment(self) -> pd.DataFrame | None:
        """The `gene_sets` that overlap the whole forest or a module. None if none were given."""
        table = self._record.enrichment
        return None if table is None else table.copy()

    def enrich(self, gene_sets: Any) -> pd.DataFrame:
        """Like `enrichment`, for another GMT file or other lists of genes by name."""
        notes, names = Notes(), self._problem.network.names or []
        sets = node_sets(gene_sets, self._record.matcher, self.settings["encoding"], notes)
        notes.raise_warnings()
        return enrichment_table(self.node_ids, self.nodes["module"].to_numpy(), sets, names)

    def consensus(self) -> "igraph.Graph":
        """The nodes of at least half the noisy runs, and every edge that a run used among them."""
        import igraph

        if not self._record.consensus:
            raise InputError("a consensus needs a forest, and runs for it: give robustness=100")
        nodes, edges = self._record.consensus
        network = self._problem.network
        ends = np.column_stack([network.tail[edges.index], network.head[edges.index]])
        return igraph.Graph(
            len(nodes), np.searchsorted(nodes.index, ends).tolist(), "directed" in edges,
            vertex_attrs=nodes.to_dict("list"), edge_attrs=edges.iloc[:, 2:].to_dict("list"),
        )  # fmt: skip

    @property
    def unmatched(self) -> pd.DataFrame:
        """The hits that are not in the network: name, prize, reason."""
        return self._record.unmatched.copy()

    @property
    def notes(self) -> list[str]:
        """What was read, assumed and chosen."""
        return list(self._record.notes)

    @property
    def settings(self) -> dict[str, Any]:
        """Every option, with the values that were chosen."""
        return self._record.settings | super().settings

    def write(self, folder: PathLike, *, stp: bool = False) -> list[str]:
        """Write the result folder, and return its files. `stp` adds the problem as problem.stp."""
        files, failures = self._write(as_path(folder), stp=stp)
        for failure in failures:
            warnings.warn(failure, InputWarning, stacklevel=2)
        return files

    def _write(self, folder: Path, *, stp: bool = False) -> tuple[list[str], list[str]]:
        """The files, and why any other could not be made."""
        record, summary, failures = self._record, self._summary(), []
        tables = {"nodes": _in_tree_order(self), "edges": self.edges, "unmatched": self.unmatched}
        if record.enrichment is not None:
            tables["enrichment"] = record.enrichment
        tables |= zip(("consensus_nodes", "consensus_edges"), record.consensus, strict=False)
        tables, files = {f"{name}.tsv": table for name, table in tables.items()}, {}
        if record.consensus:
            nodes, edges = record.consensus
            files["consensus.graphml"] = graphml(nodes, edges, directed="directed" in edges)
        for name in ("forest.graphml", "forest.sif", *["problem.stp"] * stp, "report.html"):
            try:
                files[name] = _exported(self, Path(name).suffix)
            except Exception as error:
                failures.append(f"{name} was not written: {failure_of(error).cause}")
        summary["failures"] += failures
        inputs = [Path(given["path"]) for given in record.inputs.values()]
        check_folder(folder, inputs, [*tables, *files])
        return write_folder(folder, tables, files, summary), failures

    def _repr_html_(self) -> str:
        notes = "".join(f"<li>{html.escape(note)}</li>" for note in self.notes)
        return f"{super()._repr_html_()}<ul>{notes}</ul>"

    def _summary(self) -> dict[str, Any]:
        record, summary = self._record, _summary_of(self)
        matched = record.prized_names - len(record.unmatched)
        summary["sizes"] |= {"prized_names": record.prized_names, "matched_names": matched}
        figures = {k: v for k, v in record.figures.items() if k not in summary["sizes"]}
        return summary | {
            "figures": figures, "inputs": record.inputs, "notes": record.notes,
            "failures": list(record.failures),
        }  # fmt: skip


def _summary_of(solution: Solution) -> dict[str, Any]:
    network = solution._problem.network
    outcome = ("objective", "lower_bound", "gap", "converged", "iterations")
    return {
        "package_version": __version__,
        "command": "tree" if solution._problem.omega is None else "forest",
        **{name: getattr(solution, name) for name in outcome},
        "directed": bool(network.directed.any()),
        "sizes": {
            "nodes": len(solution.node_ids),
            "edges": len(solution.edge_ids),
            "trees": len(solution.roots),
            "network_nodes": network.size,
            "network_edges": len(network.tail),
        },
        "settings": solution.settings,
    }


def _story(solution: Solution) -> Story:
    if not isinstance(solution, Subnetwork):
        return Story(solution, _summary_of(solution))
    return Story(solution, solution._summary(), solution._record.links, solution.enrichment)


def _in_tree_order(solution: Solution) -> pd.DataFrame:
    return solution.nodes.sort_values(["tree", "depth"], kind="stable")


def _exported(solution: Solution, suffix: str) -> bytes:
    problem = solution._problem
    if suffix == ".graphml":
        directed = bool(problem.network.directed.any())
        return graphml(_in_tree_order(solution), solution.edges, directed=directed)
    if suffix == ".sif":
        return sif(_in_tree_order(solution), solution.edges)
    if suffix == ".html":
        return page(_story(solution))
    if suffix != ".stp":
        raise InputError(f"the name must end in .graphml, .sif, .html or .stp, not {suffix!r}")
    if problem.depth is not None:
        raise InputError("the STP format cannot state a depth")
    return stp(
        problem.network, problem.costs, problem.lam * problem.prizes,
        np.flatnonzero(problem.terminals), problem.root, problem.omega,
        np.flatnonzero(problem.starts),
    )  # fmt: skip


def export(solution: Solution, path: PathLike) -> None:
    """Write a forest as `.graphml` or `.sif`, its report as `.html`, or its problem as `.stp`."""
    write_file(as_path(path), _exported(solution, as_path(path).suffix.lower()))
