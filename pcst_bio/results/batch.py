"""What `sweep_parameters` and `find_subnetworks` return."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ..base.messages import printable
from ..base.symbols import with_symbols
from ..interpret.findings import passing
from .subnetwork import Subnetwork

_COUNTS = ("nodes", "edges", "trees", "singletons", "hits")
_METRICS = ("prize_share", "hub_bias", "objective", "gap", "p_value", "effect_size")
_VERDICT = ("run", "supported", "p_value", "effect_size", "matched", "nodes")
FINDINGS: tuple[str, ...] = (*_VERDICT, "modules", "to_test")
_OF_SWEEPS = ("trees", "singletons", "prize_share", "hub_bias")
_PARAMETERS = ("omega", "lam", "size", "proximity", "hub_penalty", "hub_strength")
_MOST_LISTED, _WIDEST = 20, 50
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)$", re.I)  # by Windows


@dataclass(frozen=True, eq=False, repr=False)
class Batch:
    """The runs of `sweep_parameters` or `find_subnetworks`."""

    results: dict[str, Subnetwork]
    """The forests, by the name of their run."""
    failures: dict[str, str]
    """Why each other run has none."""
    table: pd.DataFrame
    """A row for each run: its metrics, all its settings, its warnings and any error."""
    nodes: pd.DataFrame
    """Each node of any forest: how many `runs` show it, and which forests hold it."""
    _command: str
    core: pd.DataFrame | None = None
    """With `joint`: the genes that the samples share beyond chance and half the forests have."""
    p_value: float | None = None
    """With `joint`: how often unrelated samples would share as much."""
    verdicts: pd.DataFrame | None = None
    """Each gene's verdict, as in `compare_conditions`, if up to six whole tables allow one."""
    _particular: pd.DataFrame | None = None  # as version 0.2.0 stored it

    @property
    def particular(self) -> pd.DataFrame:
        """Each forest's genes that are specific to its `run`: their `name`, `role` and `prize`."""
        if self._particular is not None:
            return self._particular
        shown, parts = ["run", "name", "role", "prize"], []
        verdicts = (
            pd.DataFrame(columns=["name", "condition"]) if self.verdicts is None else self.verdicts
        )
        for run, result in self.results.items():
            specific = verdicts["name"][verdicts["condition"] == run]
            own = result.nodes[result.nodes["name"].isin(specific)].assign(run=run)
            parts.append(own.sort_values(["prize", "name"], ascending=[False, True]))
        table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=shown)
        return table.filter([*shown[:2], "symbol", *shown[2:]]).astype({"run": "string"})

    def __repr__(self) -> str:
        """Give each run's finding: how many modules are supported, and which, and what to test."""
        more = _OF_SWEEPS if self._command == "sweep" else ()
        table = self.table.filter([*_VERDICT, *more, "modules", "to_test", "error"])
        table = table.dropna(axis=1, how="all").map(_cell)
        return table.to_string(index=False)

    def _repr_html_(self) -> str:
        table = self.table.loc[:, :"error"].drop(columns="folder")
        return str(table.to_html(index=False, na_rep="", float_format="{:.3g}".format))


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return printable(value if len(value) <= _WIDEST else f"{value[: _WIDEST - 3]}...")
    return "-" if pd.isna(value) else f"{value:.3g}" if value < 1000 else f"{value:.0f}"


def runs_table(outcomes: Mapping[str, Subnetwork | str]) -> pd.DataFrame:
    """Give a row for each run's result, or for the cause of its failure."""
    blank = dict.fromkeys(
        [
            *_COUNTS,
            *_METRICS,
            *_PARAMETERS,
            "supported",
            "matched",
            "modules",
            "to_test",
            "error",
            "warnings",
        ]
    )
    rows = []
    for (name, each), folder in zip(outcomes.items(), _folders(outcomes), strict=True):
        own = {"error": each} if isinstance(each, str) else {"folder": folder} | _row(each)
        rows.append({"run": name, "folder": None} | blank | own)
    return pd.DataFrame(rows).astype(dict.fromkeys([*_COUNTS, "size", "supported"], "Int64"))


def _row(result: Subnetwork) -> dict[str, Any]:
    row = {name: result.summary["sizes"][name] for name in ("nodes", "edges", "trees")}
    row |= result.summary["figures"] | {"objective": result.objective, "gap": result.gap}
    if (sizes := result.summary["sizes"])["prized_names"]:
        row["matched"] = round(sizes["matched_names"] / sizes["prized_names"], 3)
    if result.p_value is not None:
        labels = passing(result.modules)["label"]
        row |= {"supported": len(labels), "modules": "; ".join(labels) or None}
    row["to_test"] = ", ".join(result.summary["to_test"]) or None
    warnings = [note.partition(": ")[2] for note in result.notes if note.startswith("Warning")]
    row["warnings"] = " | ".join(warnings) or None
    for name, value in result.settings.items():
        if name in ("expressed", "node_penalties", "shared") and len(value or ()) > _MOST_LISTED:
            value = f"{len(value):,} genes"
        row[name] = ", ".join(map(str, value)) if isinstance(value, list | tuple | dict) else value
    return row


def _folders(names: Iterable[str]) -> Iterator[str]:
    """Yield names that are safe on any file system, and distinct in any letter case."""
    taken = set[str]()
    for name in names:
        stem = re.sub(r"[^\w+-]+", "_", name).strip("_-")[:60] or "run"
        stem = f"run_{stem}" if _RESERVED.match(stem) else stem
        folders = (f"{stem}_{n}" if n > 1 else stem for n in count(1))
        yield (folder := next(each for each in folders if each.casefold() not in taken))
        taken.add(folder.casefold())


def nodes_by_run(results: Mapping[str, Subnetwork], shown_by: Any = None) -> pd.DataFrame:
    """List the nodes of all forests. `shown_by` counts the samples that show each on their own."""
    names = {node: name for each in results.values() for node, name in each.nodes["name"].items()}
    ids = pd.Index(sorted(names), name="node", dtype=np.int64)  # type: ignore[type-var]
    present = pd.DataFrame({run: ids.isin(each.node_ids) for run, each in results.items()}, ids)
    first = pd.DataFrame({"name": ids.map(names), "runs": present.sum(axis=1)}, ids)
    symbols = {
        name: symbol
        for each in results.values()
        if "symbol" in each.nodes
        for name, symbol in zip(each.nodes["name"], each.nodes["symbol"], strict=True)
    }
    first = with_symbols(first, symbols)
    if shown_by is not None:  # A reward can bring in a gene without any evidence.
        first = first.assign(runs=shown_by.loc[ids], forests=first["runs"])
    for column in first:
        free = next(x for n in count(1) if (x := f"{column}{'_run' * n}") not in present)
        present = present.rename(columns={column: free})
    table = pd.concat([first, present.astype(int)], axis=1)
    return table.sort_values("runs", ascending=False, kind="stable")
