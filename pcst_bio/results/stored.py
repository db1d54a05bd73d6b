"""`read_result`: what a result folder holds."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..assess.sharing import particular_table
from ..base.errors import InputError, NotStored
from ..base.paths import PathLike, as_path
from ..graph.foreign import as_networkx
from ..graph.network import plain_columns
from ..steiner.solution import history_table, strongest_as_html
from .batch import runs_as_html
from .folder import StoredFolder, open_folder, reading_summary
from .subnetwork import NO_CONSENSUS, notes_as_html

if TYPE_CHECKING:
    import igraph
    import networkx

_NEED_THE_NETWORK = ("node_ids", "edge_ids", "roots", "fields", "enrich")


@dataclass(frozen=True, eq=False, repr=False)
class StoredResult:
    """A forest, with the attributes of a `Subnetwork` that need no network."""

    nodes: pd.DataFrame
    edges: pd.DataFrame
    unmatched: pd.DataFrame
    enrichment: pd.DataFrame | None
    consensus_nodes: pd.DataFrame | None
    consensus_edges: pd.DataFrame | None
    objective: float
    lower_bound: float | None
    gap: float | None
    converged: bool
    iterations: int
    settings: dict[str, Any]
    notes: list[str]
    summary: dict[str, Any]
    """All of summary.json."""
    candidates: pd.DataFrame | None = None
    """None, as is `left_out`, in a folder of version 0.1.0."""
    left_out: pd.DataFrame | None = None
    unexplained: pd.DataFrame | None = None
    regulators: pd.DataFrame | None = None
    _sweeps: pd.DataFrame | None = None
    _folder: StoredFolder | None = None

    @property
    def p_value(self) -> float | None:
        """How often shuffled prizes gave as good a forest. None if no shuffles were run."""
        figures: dict[str, float] = self.summary["figures"]
        return figures.get("p_value")

    @property
    def history(self) -> pd.DataFrame:
        """Each sweep's `residual` and `objective`, as in `Solution`."""
        if self._sweeps is None and self.iterations:
            raise NotStored
        return history_table([] if self._sweeps is None else self._sweeps.to_numpy(float))

    def to_igraph(self) -> "igraph.Graph":
        """The forest.

        Returns
        -------
        igraph.Graph
            Its attributes are the columns of `nodes` and `edges`.

        Examples
        --------
        >>> import pcst_bio as pb
        >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
        >>> files = pb.write_result(pb.find_subnetwork(network, table, omega=2), "out")
        >>> pb.read_result("out").to_igraph().is_acyclic()
        True
        """
        return _graph(self.nodes, self.edges, self.summary["directed"])

    def to_networkx(self) -> "networkx.Graph":
        """The forest, with its nodes by name. It needs the extra `networkx`.

        Returns
        -------
        networkx.Graph
            Its attributes are the columns of `nodes` and `edges`.

        Examples
        --------
        >>> import pcst_bio as pb
        >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
        >>> files = pb.write_result(pb.find_subnetwork(network, table, omega=2), "out")
        >>> pb.read_result("out").to_networkx().is_directed()
        False
        """
        return as_networkx(self.to_igraph())

    def consensus(self) -> "igraph.Graph":
        """The nodes of at least half the noisy runs, and every edge that a run used among them.

        Returns
        -------
        igraph.Graph
            Its attributes are the columns of `consensus_nodes` and `consensus_edges`.

        Examples
        --------
        >>> import pcst_bio as pb
        >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
        >>> files = pb.write_result(pb.find_subnetwork(network, table, robustness=5), "out")
        >>> min(pb.read_result("out").consensus().vs["robustness"]) >= 0.5
        True
        """
        if self.consensus_nodes is None or self.consensus_edges is None:
            raise InputError(NO_CONSENSUS)
        edges = self.consensus_edges
        return _graph(self.consensus_nodes, edges, "directed" in edges)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in _NEED_THE_NETWORK:
                raise NotStored(
                    f"{name} needs the network, which a stored result does not hold. Its `nodes` "
                    "and `edges` go by name; for more, run find_subnetwork again"
                )
            if name == "history":
                raise NotStored("a folder of version 0.1.0 does not hold the sweeps of Max-Sum")
            raise AttributeError(f"'StoredResult' object has no attribute {name!r}")

    def _repr_html_(self) -> str:
        return strongest_as_html(repr(self), self.nodes) + notes_as_html(self.notes)

    def __repr__(self) -> str:
        return f"StoredResult(nodes={len(self.nodes)}, objective={self.objective:.6g})"


@dataclass(frozen=True, eq=False, repr=False)
class StoredBatch:
    """A sweep or a batch, with the attributes of a `Batch`."""

    results: dict[str, StoredResult]
    failures: dict[str, str]
    table: pd.DataFrame
    nodes: pd.DataFrame
    _folder: StoredFolder | None = None
    core: pd.DataFrame | None = None
    p_value: float | None = None

    @property
    def particular(self) -> pd.DataFrame:
        """The genes that only one forest has: its `run`, and their `name`, `role` and `prize`."""
        return particular_table(self.results, self.nodes)

    def _repr_html_(self) -> str:
        return runs_as_html(self.table)

    def __repr__(self) -> str:
        return f"StoredBatch(results={len(self.results)}, failures={len(self.failures)})"


@dataclass(frozen=True, eq=False, repr=False)
class StoredAnalysis:
    """What any other command wrote."""

    tables: dict[str, pd.DataFrame]
    """By their files' names, without `.tsv`."""
    summary: dict[str, Any]

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """A table by its name, so that a stored `curve` is plotted as a fresh one is."""
            if name in (tables := vars(self).get("tables", {})):
                return tables[name]
            raise NotStored(f"this stored result has no {name!r}, but the tables {list(tables)}")

    def __repr__(self) -> str:
        return f"StoredAnalysis({self.summary['command']!r}, tables={list(self.tables)})"


def read_result(folder: PathLike) -> StoredResult | StoredBatch | StoredAnalysis:
    """Open the folder that any command wrote. An unfinished or changed one is refused.

    Returns
    -------
    StoredResult, StoredBatch or StoredAnalysis
        For a forest, the tables and figures that `find_subnetwork` describes. For a sweep or a
        batch, those of `find_subnetworks`. For any other command, its `tables` by their files'
        names, and its `summary`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> forest = pb.find_subnetwork(network, table, omega=2)
    >>> files = pb.write_result(forest, "out")
    >>> pb.read_result("out").objective == forest.objective
    True
    """
    path = as_path(folder)
    stored = open_folder(path)
    with reading_summary(path):
        if (summary := stored.summary)["command"] in ("forest", "tree"):
            return _forest(stored)
        tables = stored.tables()
        if summary["command"] not in ("sweep", "batch"):
            return StoredAnalysis(tables, summary)
        runs = {
            name: _forest(open_folder(path / Path(at).name, summary["run_checksums"][name]))
            for name, at in summary["runs"].items()
        }
        failures = summary["failed_runs"]
        return StoredBatch(
            runs,
            failures,
            tables["runs"],
            tables["nodes_by_run"],
            stored,
            tables.get("core"),
            summary.get("p_value"),
        )


def _forest(folder: StoredFolder) -> StoredResult:
    summary, tables = folder.summary, folder.tables()
    titles = ("nodes", "edges", "unmatched", "enrichment", "consensus_nodes", "consensus_edges")
    figures = ("objective", "lower_bound", "gap", "converged", "iterations", "settings", "notes")
    parts: dict[str, Any] = {
        t: tables.get(t) for t in (*titles, "candidates", "left_out", "unexplained", "regulators")
    }
    parts |= {name: summary[name] for name in figures}
    return StoredResult(**parts, summary=summary, _sweeps=tables.get("history"), _folder=folder)


def folder_of(result: StoredResult | StoredBatch) -> StoredFolder:
    """For the package's own use. An attribute would be a promise to users."""
    if (folder := result._folder) is None:  # noqa: SLF001
        raise InputError("this result was not read from a folder")
    return folder


def stored_file(result: StoredResult, name: str) -> bytes:
    if name not in result.summary["files"]:
        raise NotStored(
            f"{name} was not stored, and cannot be made without the network; run the study again"
        )
    return folder_of(result).content(name)


def _graph(nodes: pd.DataFrame, edges: pd.DataFrame, directed: bool) -> "igraph.Graph":
    import igraph

    place = {name: at for at, name in enumerate(nodes["name"])}
    return igraph.Graph(
        len(nodes),
        [(place[one], place[two]) for one, two in edges.iloc[:, :2].to_numpy()],
        directed,
        vertex_attrs=plain_columns(nodes),
        edge_attrs=plain_columns(edges.iloc[:, 2:]),
    )
