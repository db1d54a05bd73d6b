"""`write_result`: the folders that results become."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..base.errors import InputError, some
from ..base.notes import Notes
from ..base.paths import PathLike, as_path
from ..report.plots import sweep_picture
from ..runs.runner import failure_of
from .batch import Batch
from .contents import (
    DRAWN,
    GRAPHS,
    TABLES,
    batch_page,
    file_makers,
    run_folders,
    stored_batch,
    stored_form,
)
from .folder import SUMMARY, claimed, foreign_files, open_folder, write_folder
from .subnetwork import Subnetwork

FOREST_FILES = (*(f"{stem}.tsv" for stem in TABLES), *GRAPHS, "report.html")
FIGURE_FILES = (*DRAWN, "forest_panels.svg", "layered.svg", "layered.pdf")
BATCH_FILES = ("runs.tsv", "nodes_by_run.tsv", "sweep.png")


def write_result(result: Subnetwork | Batch, folder: PathLike, *, stp: bool = False) -> list[str]:
    """Write the folder that the command would, and return the names of its files.

    A batch has a folder for each run inside. `stp` adds each problem as `problem.stp`.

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
    if not isinstance(result, Subnetwork | Batch):
        raise InputError(
            "write_result takes what find_subnetwork, find_subnetworks or sweep_parameters "
            f"returned, not {type(result).__name__}; export_result takes any tree or forest"
        )
    write: Any = write_batch if isinstance(result, Batch) else write_forest
    files, failures = write(result, as_path(folder), notes := Notes(), stp=stp)
    for failure in failures:
        notes.warn(failure)
    notes.raise_warnings()
    return files


@contextmanager
def _making(name: str, failures: list[str]) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        failures.append(f"{name} was not written: {failure_of(error).cause}")


def write_forest(
    result: Subnetwork, folder: Path, notes: Notes, *, stp: bool = False
) -> tuple[list[str], list[str]]:
    """List the files that were written, and why any other could not be made."""
    (tables, summary), files, failures = stored_form(result), dict[str, bytes](), list[str]()
    for name, make in file_makers(result).items():
        with _making(name, failures):
            files |= make() if stp or name != "problem.stp" else {}
    summary["failures"] = [*summary.get("failures", ()), *failures]
    with claimed(folder, inputs := _inputs(result), ()):
        _spare(folder, files, FIGURE_FILES, notes)
        return write_folder(folder, tables, files, summary, inputs), failures


def _spare(folder: Path, files: dict[str, bytes], names: Sequence[str], notes: Notes) -> None:
    """Take out those that would replace a user's own, such as a figure that was touched up."""
    for name in foreign_files(folder, [name for name in names if name in files]):
        del files[name]
        notes.warn(f"{folder / name} is your own or was edited, so no new one was written")


def _inputs(result: Subnetwork) -> list[Path]:
    return [Path(given["path"]) for given in result.summary.get("inputs", {}).values()]


def write_batch(
    batch: Batch, folder: Path, notes: Notes, *, stp: bool = False
) -> tuple[list[str], list[str]]:
    """Write each run, and then the whole. After a fault, the earlier summary disowns new runs."""
    failures, unwritten, summaries, files = list[str](), {}, {}, {}
    inputs = {path for result in batch.results.values() for path in _inputs(result)}
    with claimed(folder, inputs, BATCH_FILES):
        for name, at in run_folders(batch).items():
            try:
                causes = write_forest(batch.results[name], folder / Path(at).name, notes, stp=stp)[
                    1
                ]
                failures += [f"{name}: {cause}" for cause in causes]
                summaries[name] = (folder / Path(at).name / SUMMARY).read_bytes()
            except InputError as error:
                unwritten[name] = str(error)
                failures.append(f"{name} was not written: {error}")
        tables, summary = stored_batch(batch, summaries)
        if summary["command"] == "sweep" and batch.results and find_spec("matplotlib"):
            with _making("sweep.png", failures):
                files["sweep.png"] = sweep_picture(batch.table)
        with _making("report.html", failures):
            files["report.html"] = batch_page(batch, summary["runs"])
        _spare(folder, files, ["report.html"], notes)
        with suppress(InputError, KeyError, TypeError, AttributeError):
            earlier = {*open_folder(folder).summary["runs"].values()} - {*summary["runs"].values()}
            if stale := sorted(at for at in earlier if (folder / at).is_dir()):
                notes.warn(
                    f"{folder} also holds {some(stale)} from an earlier batch, which this one lacks"
                )
        summary |= {"failed_runs": batch.failures | unwritten, "failures": failures}
        return write_folder(folder, tables, files, summary), failures
