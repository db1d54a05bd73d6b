"""`read_result`: what a result folder holds."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..base.errors import NotStored
from ..base.files import PathLike, as_path
from ..base.symbols import with_symbols
from ..compare.result import Comparison
from .batch import Batch
from .folder import StoredFolder, open_folder, reading_summary
from .subnetwork import Subnetwork

StoredResult, StoredBatch = Subnetwork, Batch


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


def read_result(folder: PathLike) -> Subnetwork | Batch | Comparison | StoredAnalysis:
    """Open the folder that any command wrote. An unfinished or changed one is refused.

    Returns
    -------
    Subnetwork, Batch, Comparison or StoredAnalysis
        What `find_subnetwork`, `find_subnetworks` or `compare_conditions` gives. For any other
        command, its `tables` and its `summary`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> forest = pb.find_subnetwork(network, table, omega=2)
    >>> files = pb.write_result(forest, "out")
    >>> pb.read_result("out").objective == forest.objective
    True
    """
    return opened(as_path(folder))


def opened(path: Any) -> Any:
    """Open a folder, on the disk or in a zip archive."""
    folder = open_folder(path)
    with reading_summary(path):
        if (command := (summary := folder.summary)["command"]) in ("forest", "tree"):
            return _forest(folder)
        tables = folder.tables()
        if command == "compare":
            return Comparison(**tables, summary=summary)
        if command not in ("sweep", "batch"):
            return StoredAnalysis(tables, summary)
        runs = {
            name: _forest(open_folder(path / Path(at).name, summary["run_checksums"][name]))
            for name, at in summary["runs"].items()
        }
        whole = tables["runs"], tables["nodes_by_run"], command, tables.get("core")
        later = summary.get("p_value"), tables.get("verdicts"), tables.get("particular")
        return Batch(runs, summary["failed_runs"], *whole, *later)


def _forest(folder: StoredFolder) -> Subnetwork:
    summary, tables = folder.summary, folder.tables()
    ids = {k: np.array(text.split(), np.int64) for k, text in summary.get("ids", {}).items()}
    if ids:
        tables["nodes"].index = pd.Index(ids.pop("rows"), name="node")
        tables["nodes"] = tables["nodes"].sort_index()
        tables["edges"].index = pd.Index(ids["edges"], name="edge")
    if kept := summary.pop("to_draw", None):
        _migrate_saved_in_r(tables, kept)
    return Subnetwork._of(summary, dict(tables), ids, _folder=folder)


def _migrate_saved_in_r(tables: dict[str, pd.DataFrame], kept: Mapping[str, Any]) -> None:
    """Version 0.2.0 kept the order of R's vertices, the links and the symbols in the summary."""
    ends = tables["nodes"]["name"].to_numpy()[np.array(kept.get("links", []), np.int64)]
    used = {*map(frozenset, tables["edges"][["source", "target"]].to_numpy())}
    pairs = [pair for pair in ends.reshape(-1, 2) if frozenset(pair) not in used]
    others = pd.DataFrame(pairs, columns=["source", "target"]).assign(in_forest=False)
    own = tables["edges"].filter(["source", "target", "robustness"]).assign(in_forest=True)
    tables["interactions"] = pd.concat([own, others], ignore_index=True)
    tables["nodes"] = tables["nodes"].iloc[kept["rows"]]
    if "candidates" in tables and "symbol" not in tables["candidates"]:
        tables["candidates"] = with_symbols(tables["candidates"], kept["symbols"], lists=False)
