"""A batch or a sweep, as its page needs it."""

from collections.abc import Mapping
from typing import Any

from ..report.runs_page import runs_page
from .batch import Batch, is_sweep
from .stored import StoredBatch, folder_of

_SHOWN = ("run", "nodes", "hits", "trees", "p_value", "prize_share", "hub_bias", "omega", "lam")


def batch_page(batch: Batch | StoredBatch, folders: Mapping[str, str] | None = None) -> bytes:
    """It links to the reports of those runs that have `folders` beside it."""
    table = batch.table.filter([*_SHOWN, "gap", "warnings", "error"]).dropna(axis=1, how="all")
    swept = (
        is_sweep(batch)
        if isinstance(batch, Batch)
        else folder_of(batch).summary["command"] == "sweep"
    )
    about: dict[str, Any] = {
        "is_sweep": swept,
        "folders": [(folders or {}).get(run) for run in batch.results],
    }
    if batch.core is not None:
        about |= {"core": [*batch.core["name"]], "p_value": batch.p_value}
        if "forests" in batch.nodes:
            about["shown_by"] = batch.nodes[["name", "runs"]].to_numpy().tolist()
    return runs_page(batch.results, table, about)
