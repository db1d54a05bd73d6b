"""`write_result`: the folders that results become."""

import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from ..base.errors import InputError, InputWarning, some
from ..base.paths import PathLike, as_path
from ..report.figures import Drawings
from ..report.plots import sweep_picture
from ..runs.runner import failure_of
from .batch import Batch, is_sweep
from .comparing import batch_page
from .contents import (
    DRAWN,
    GRAPHS,
    SOLVED,
    TABLES,
    batch_summary,
    batch_tables,
    file_makers,
    solved_file,
    summary_of,
    tables_of,
)
from .folder import SUMMARY, claimed, foreign_files, open_folder, write_folder
from .stored import StoredBatch, StoredResult, folder_of, stored_file
from .subnetwork import Subnetwork, record_of

_STEMS = ("nodes", *TABLES, "history")
FOREST_FILES = (*(f"{stem}.tsv" for stem in _STEMS), "consensus.graphml", *GRAPHS, "report.html")
FIGURE_FILES = (*DRAWN, "forest_panels.svg", "layered.svg", "layered.pdf")
BATCH_FILES = ("runs.tsv", "nodes_by_run.tsv", "sweep.png")


class Written(NamedTuple):
    files: list[str]
    failures: list[str]  # why any other could not be made
    spared: list[str]  # a warning for each file of the user's that kept one of ours out


def write_result(
    result: Subnetwork | Batch | StoredResult | StoredBatch, folder: PathLike, *, stp: bool = False
) -> list[str]:
    """Write the folder that the command would, and return the names of its files.

    A batch has a folder for each run inside. `stp` adds each problem as `problem.stp`.
    A stored result is copied from its folder.

    Returns
    -------
    list of str
        The files in `folder`, with `summary.json` last. The manual describes each.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> pb.write_result(pb.find_subnetwork(network, table, omega=2), "out")[:2]
    ['nodes.tsv', 'edges.tsv']
    """
    if isinstance(result, StoredResult | StoredBatch):
        return _copy(result, as_path(folder), stp=stp)
    if not isinstance(result, Subnetwork | Batch):
        raise InputError(
            "write_result takes what find_subnetwork, find_subnetworks or sweep_parameters "
            f"returned, not {type(result).__name__}; export_result takes any tree or forest"
        )
    if isinstance(result, Batch):
        written = write_batch(result, as_path(folder), stp=stp)
    else:
        written = write_forest(result, as_path(folder), stp=stp)
    for failure in written.failures + written.spared:
        warnings.warn(failure, InputWarning, stacklevel=2)
    return written.files


def _copy(result: StoredResult | StoredBatch, folder: Path, *, stp: bool) -> list[str]:
    runs = list(result.results.values()) if isinstance(result, StoredBatch) else []
    for each in (runs if isinstance(result, StoredBatch) else [result]) * stp:
        stored_file(each, "problem.stp")
    source = folder_of(result)
    with claimed(folder, (), source.summary["files"]):
        for run in map(folder_of, runs):
            run.copy_to(folder / run.path.name)
        return source.copy_to(folder)


def write_forest(result: Subnetwork, folder: Path, *, stp: bool = False) -> Written:
    summary, tables, failures = summary_of(result), tables_of(result), []
    drawings, files = Drawings(result), dict[str, bytes]()
    makers = file_makers(tables, drawings, summary["directed"])
    for name in (*makers, *(SOLVED if stp else SOLVED[:-1])):
        try:
            files |= (
                makers[name]() if name in makers else {name: solved_file(result, drawings, name)}
            )
        except Exception as error:
            failures.append(f"{name} was not written: {failure_of(error).cause}")
    summary["failures"] += failures
    inputs = _inputs(result)
    with claimed(folder, inputs, ()):
        spared = _spare(folder, files, FIGURE_FILES)
        return Written(write_folder(folder, tables, files, summary, inputs), failures, spared)


def _spare(folder: Path, files: dict[str, bytes], names: Sequence[str]) -> list[str]:
    """Takes out those that would replace a user's own, such as a figure that was touched up.

    Programs for version 0.1.0 may use these names, so they do not stop the rest.
    """
    kept = foreign_files(folder, [name for name in names if name in files])
    for name in kept:
        del files[name]
    return [
        f"{folder / name} is your own or was edited, so no new one was written" for name in kept
    ]


def _inputs(result: Subnetwork) -> list[Path]:
    return [Path(given["path"]) for given in record_of(result).inputs.values()]


def _run_folders(folder: Path) -> set[str]:
    """Those of the batch that is there already."""
    try:
        return {at for at in open_folder(folder).summary["runs"].values() if (folder / at).is_dir()}
    except (InputError, KeyError, TypeError, AttributeError):
        return set()


def write_batch(batch: Batch, folder: Path, *, stp: bool = False) -> Written:
    """A fault of the disk ends it. The earlier summary then disowns any run that was replaced."""
    table, failures, spared, unwritten, files = batch.table, [], [], {}, {}
    folders = dict(zip(table["run"], table["folder"], strict=True))
    inputs = list({path for result in batch.results.values() for path in _inputs(result)})
    with claimed(folder, inputs, BATCH_FILES):
        for name, result in batch.results.items():
            try:
                written = write_forest(result, folder / folders[name], stp=stp)
                failures += [f"{name}: {why}" for why in written.failures]
                spared += written.spared
            except InputError as error:
                unwritten[name] = str(error)
                failures.append(f"{name} was not written: {error}")
        if is_sweep(batch) and batch.results and find_spec("matplotlib"):
            try:
                files["sweep.png"] = sweep_picture(table)
            except Exception as error:
                failures.append(f"sweep.png was not written: {failure_of(error).cause}")
        runs = {name: folders[name] for name in batch.results if name not in unwritten}
        try:
            files["report.html"] = batch_page(batch, runs)
        except Exception as error:
            failures.append(f"report.html was not written: {failure_of(error).cause}")
        spared += _spare(folder, files, ["report.html"])
        if stale := sorted(_run_folders(folder) - {*runs.values()}):
            spared.append(
                f"{folder} also holds {some(stale)} from an earlier batch, which this one lacks"
            )
        summaries = {name: (folder / at / SUMMARY).read_bytes() for name, at in runs.items()}
        summary = batch_summary(batch, runs, summaries)
        summary |= {"failed_runs": batch.failures | unwritten, "failures": failures}
        tables = batch_tables(batch)
        return Written(write_folder(folder, tables, files, summary), failures, spared)
