"""What `sweep_parameters` and `find_subnetworks` return."""

import re
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ..assess.sharing import particular_table
from ..base.arrays import Longs
from .subnetwork import Subnetwork, record_of

_COUNTS = ("nodes", "edges", "trees", "singletons", "hits")
_PARAMETERS = ("omega", "lam", "size", "proximity", "hub_penalty", "hub_strength")
_MOST_LISTED = 20
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)$", re.I)  # by Windows


@dataclass(frozen=True, eq=False, repr=False)
class Batch:
    """The runs of `sweep_parameters` or `find_subnetworks`."""

    results: dict[str, Subnetwork]
    """The forests, by the name of their run."""
    failures: dict[str, str]
    """Why each other run has none."""
    _names: list[str]
    _is_sweep: bool
    core: pd.DataFrame | None = None
    """With `joint`: the genes that the samples share beyond chance and half the forests have."""
    p_value: float | None = None
    """With `joint`: how often unrelated samples would share as much."""
    _shown_by: Longs | None = None  # with `joint`, by the caller's nodes: how many samples alone

    @property
    def particular(self) -> pd.DataFrame:
        """The genes that only one forest has: its `run`, and their `name`, `role` and `prize`."""
        return particular_table(self.results, self.nodes)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each run: its figures, all its settings, its warnings and any error."""
        rows = [
            {"run": name, "folder": folder if name in self.results else None} | self._row(name)
            for name, folder in self._folders().items()
        ]
        table = pd.DataFrame(rows)
        whole = [column for column in (*_COUNTS, "size") if column in table]
        return table.astype(dict.fromkeys(whole, "Int64"))

    def _row(self, name: str) -> dict[str, Any]:
        row = dict.fromkeys(
            [*_COUNTS, "prize_share", "hub_bias", "objective", "gap", "p_value", *_PARAMETERS]
        )
        row |= {"error": self.failures.get(name), "warnings": None}
        if name not in self.results:
            return row
        result = self.results[name]
        doubts = [note.partition(": ")[2] for note in result.notes if note.startswith("Warning")]
        row |= record_of(result).figures | {"objective": result.objective, "gap": result.gap}
        row["warnings"] = " | ".join(doubts) or None
        for title, value in result.settings.items():
            if (
                title in ("expressed", "node_penalties", "shared")
                and len(value or ()) > _MOST_LISTED
            ):
                value = f"{len(value):,} genes"
            is_list = isinstance(value, list | tuple | dict)
            row[title] = ", ".join(map(str, value)) if is_list else value
        return row

    @property
    def nodes(self) -> pd.DataFrame:
        """Each node of any forest: how many `runs` show it, and which forests hold it."""
        name_of: dict[int, str] = {}
        for result in self.results.values():
            name_of |= zip(result.node_ids.tolist(), result.nodes["name"], strict=True)
        ids = pd.Index(sorted(name_of), name="node", dtype=np.int64)
        present = pd.DataFrame({k: ids.isin(v.node_ids) for k, v in self.results.items()}, ids)
        first = pd.DataFrame({"name": ids.map(name_of), "runs": present.sum(axis=1)}, ids)
        if self._shown_by is not None:  # A reward can bring in a gene without any evidence.
            first = first.assign(runs=self._shown_by[ids], forests=first["runs"])
        for title in first:
            free = next(x for n in count(1) if (x := f"{title}{'_run' * n}") not in present)
            present = present.rename(columns={title: free})
        table = pd.concat([first, present.astype(int)], axis=1)
        return table.sort_values("runs", ascending=False, kind="stable")

    def _folders(self) -> dict[str, str]:
        """Names that are safe on any file system, and distinct in any letter case."""
        taken, folders = set[str](), {}
        for name in self._names:
            stem = re.sub(r"[^\w+-]+", "_", name).strip("_-")[:60] or "run"
            stem = folder = f"run_{stem}" if _RESERVED.match(stem) else stem
            count = 1
            while folder.casefold() in taken:
                folder = f"{stem}_{(count := count + 1)}"
            taken.add(folder.casefold())
            folders[name] = folder
        return folders

    def __repr__(self) -> str:
        return f"Batch(results={len(self.results)}, failures={len(self.failures)})"

    def _repr_html_(self) -> str:
        return runs_as_html(self.table)


def runs_as_html(runs: pd.DataFrame) -> str:
    table = runs.loc[:, :"error"].drop(columns="folder")
    return str(table.to_html(index=False, na_rep="", float_format="{:.3g}".format))


def is_sweep(batch: Batch) -> bool:
    return batch._is_sweep  # noqa: SLF001
