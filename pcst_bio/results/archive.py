"""A result folder as bytes, for R to keep. Its figures and report are drawn when it is opened."""

import io
import shutil
import tempfile
import weakref
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError
from ..report.figures import Drawings
from ..report.page import Story, page
from ..steiner.solution import Solution
from .batch import Batch
from .comparing import batch_page
from .contents import batch_summary, batch_tables, file_makers, in_tree_order, summary_of, tables_of
from .folder import SUMMARY, checksum, folder_files, open_folder, write_folder
from .stored import StoredBatch, StoredResult, folder_of, read_result
from .subnetwork import Subnetwork, record_of

Result = Solution | StoredResult | Batch | StoredBatch

_OF_THE_FOLDER = ("package", "format_version", "column_types", "files")
_TO_DRAW = "to_draw"  # in the summary: what a drawing needs beyond the tables


def _restated(stored: StoredResult | StoredBatch) -> dict[str, Any]:
    return {k: v for k, v in folder_of(stored).summary.items() if k not in _OF_THE_FOLDER}


def _forest_files(result: Solution | StoredResult) -> dict[str, bytes]:
    if isinstance(result, StoredResult):
        return folder_files(tables_of(result), {}, _restated(result))
    summary: dict[str, Any] = {"figures": {}, "notes": [], "inputs": {}} | summary_of(result)
    rows = in_tree_order(result).index.get_indexer(pd.Index(result.node_ids))
    summary[_TO_DRAW] = {"rows": rows.tolist()}
    if isinstance(result, Subnetwork):
        record = record_of(result)
        summary[_TO_DRAW] |= {"links": rows[record.links].tolist(), "symbols": record.symbols}
    return folder_files(tables_of(result), {}, summary)


def _batch_files(batch: Batch | StoredBatch) -> dict[str, bytes]:
    tables, files = batch_tables(batch), dict[str, bytes]()
    places = dict(zip(tables["runs"]["run"], tables["runs"]["folder"], strict=True))
    for name, result in batch.results.items():
        files |= {f"{places[name]}/{file}": data for file, data in _forest_files(result).items()}
    runs = {name: places[name] for name in batch.results}
    summary = batch_summary(batch, runs, {n: files[f"{at}/{SUMMARY}"] for n, at in runs.items()})
    return files | folder_files(tables, {}, summary)


def archive_of(result: Result) -> bytes:
    """A zip file of a folder that `read_result` opens."""
    if isinstance(result, Batch | StoredBatch):
        files = _batch_files(result)
    else:
        files = _forest_files(result)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in files.items():  # With no date, so that a result repeats exactly.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)
    return packed.getvalue()


def _story(stored: StoredResult, drawings: Drawings, summary: dict[str, Any]) -> Story:
    more, candidates = summary.pop(_TO_DRAW, {}), stored.candidates
    if candidates is not None:  # The forest's genes get the numbers of their rows.
        rows = pd.Index(stored.nodes["name"]).get_indexer(pd.Index(candidates["name"]))
        candidates = candidates.set_axis(pd.Index(np.where(rows < 0, -1 - candidates.index, rows)))
    links = np.array(more.get("links", []), np.int64).reshape(-1, 2)
    tables = stored.enrichment, candidates, stored.left_out, stored.unexplained, stored.regulators
    history = getattr(stored, "history", pd.DataFrame({"objective": []}))
    return Story(history, drawings, summary, links, *tables, more.get("symbols", {}))


def _complete_forest(path: Path) -> None:
    if isinstance(stored := read_result(path), StoredResult):
        tables, summary, drawings = tables_of(stored), _restated(stored), Drawings(stored)
        makers = file_makers(tables, drawings, summary["directed"]).values()
        files = {name: content for make in makers for name, content in make().items()}
        files["report.html"] = page(_story(stored, drawings, summary))
        write_folder(path, tables, files, summary)


def _complete_batch(path: Path) -> None:
    if isinstance(stored := read_result(path), StoredBatch):
        summary = _restated(stored)
        files = {"report.html": batch_page(stored, summary["runs"])}
        for name, at in summary["runs"].items():
            _complete_forest(path / Path(at).name)
            summary["run_checksums"][name] = checksum(path / Path(at).name / SUMMARY)
        write_folder(path, batch_tables(stored), files, summary)


def from_archive(data: bytes, run: str | None = None) -> Any:
    """The stored result, or one `run` of a batch. Its folder lasts as long as it does."""
    path = whole = Path(tempfile.mkdtemp(prefix="pcst-bio-"))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            archive.extractall(whole)
        runs = open_folder(whole).summary.get("runs")
        path = whole if run is None or runs is None else whole / Path(runs[run]).name
        rows = open_folder(path).summary.get(_TO_DRAW, {}).get("rows")
        (_complete_batch if run is None and runs is not None else _complete_forest)(path)
        result = read_result(path)
        if isinstance(result, StoredResult) and rows:  # As R's igraph has its vertices.
            result = replace(result, nodes=result.nodes.iloc[rows])
    except BaseException as error:
        shutil.rmtree(whole, ignore_errors=True)
        if isinstance(error, zipfile.BadZipFile):
            raise InputError(f"this saved result is damaged: {error}") from None
        raise
    weakref.finalize(result, shutil.rmtree, whole, ignore_errors=True)
    return result
