"""`write_result`: the files that a result becomes, and what is in each."""

import hashlib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from ..base.errors import InputError, some
from ..base.files import PathLike, as_path
from ..base.messages import Notes
from ..compare.result import TABLES as OF_COMPARISONS
from ..compare.result import Comparison
from ..report.comparison_page import comparison_page
from ..report.figure.conditions import ComparisonDrawings
from ..report.figure.cx2 import cx2
from ..report.figure.drawings import Drawings
from ..report.figure.formats import figure_files, pdf, svg
from ..report.figure.summaries import PLOTS
from ..report.figure.view import View
from ..report.page import page
from ..report.plots import sweep_picture
from ..runs.runner import failure_of
from ..steiner.solution import Solution
from . import formats
from .batch import FINDINGS, Batch
from .folder import FIGURES, MORE, SUMMARY, claimed, foreign_files, open_folder, write_folder
from .stp import stp_file
from .subnetwork import Subnetwork, fit_of

TABLES = (
    *("nodes", "edges", "modules", "candidates", "left_out", "unmatched", "enrichment", "loci"),
    *("unexplained", "regulators", "consensus_nodes", "consensus_edges", "interactions", "history"),
    *("preys", "complexes"),
)
GRAPHS = ("forest.graphml", "forest.sif", "interactions.graphml", "consensus.graphml")
DRAWN = ("forest.svg", "forest.pdf", "forest.cx2", "modules.gmt")
_FURTHER_FIGURES = ("forest_panels.svg", *(f"{kind}.svg" for kind in PLOTS))
_RARELY_NEEDED = (
    *GRAPHS,
    *DRAWN[2:],
    "problem.stp",
    "consensus_nodes",
    "consensus_edges",
    "history",
)


def filed(name: str) -> str:
    """Give a file's or a table's place. The inner folders keep the main ones easy to find."""
    return FIGURES * (name in _FURTHER_FIGURES) + MORE * (name in _RARELY_NEEDED) + name


FOREST_FILES = (*(f"{filed(stem)}.tsv" for stem in TABLES), *map(filed, GRAPHS), "report.html")
FIGURE_FILES = (*map(filed, (*DRAWN, *_FURTHER_FIGURES)), "layered.svg", "layered.pdf")
BATCH_FILES = ("runs.tsv", "nodes_by_run.tsv", "sweep.png")
COMPARISON_FILES = (*(f"{stem}.tsv" for stem in OF_COMPARISONS), "report.html")
_COMPARED = (*FINDINGS, "hits", "trees", "prize_share", "hub_bias", "omega", "lam")


def write_result(
    result: Subnetwork | Batch | Comparison, folder: PathLike, *, stp: bool = False
) -> list[str]:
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
    path, notes = as_path(folder), Notes()
    if isinstance(result, Comparison):
        files, failures = write_comparison(result, path, notes)
    elif isinstance(result, Subnetwork | Batch):
        write: Any = write_batch if isinstance(result, Batch) else write_forest
        files, failures = write(result, path, notes, stp=stp)
    else:
        raise InputError(
            "write_result takes what find_subnetwork, find_subnetworks, sweep_parameters or "
            f"compare_conditions returned, not {type(result).__name__}; export_result takes any "
            "tree or forest"
        )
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
    beside = [*(f"{stem}.tsv" for stem in tables), *DRAWN[:2]]
    for name, make in file_makers(result, beside).items():
        with _making(name, failures):
            made = make() if stp or name != "problem.stp" else {}
            files |= {filed(name): content for name, content in made.items()}
    tables = {filed(stem): table for stem, table in tables.items()}
    summary["failures"] = [*summary.get("failures", ()), *failures]
    with claimed(folder, inputs := _inputs(result), ()):
        _spare(folder, files, FIGURE_FILES, notes)
        return write_folder(folder, tables, files, summary, inputs), failures


def write_comparison(result: Comparison, folder: Path, notes: Notes) -> tuple[list[str], list[str]]:
    drawings, files, failures = ComparisonDrawings(result), dict[str, bytes](), list[str]()
    with _making("comparison.pdf", failures):
        files |= figure_files(drawings, "comparison", ".pdf")
        files["comparison.svg"] = svg([drawings.main])
        if drawings.panels:
            files["heat_map.svg"] = svg([*drawings.panels.values()])
    figures = [*files]
    with _making("report.html", failures):
        files["report.html"] = comparison_page(drawings, ["genes.tsv", "modules.tsv", *figures])
    summary = result.summary | {"failures": result.summary["failures"] + failures}
    with claimed(folder, inputs := _inputs(result), ()):
        _spare(folder, files, figures, notes)
        return write_folder(folder, result.tables, files, summary, inputs), failures


def _spare(folder: Path, files: dict[str, bytes], names: Sequence[str], notes: Notes) -> None:
    """Take out those that would replace a user's own, such as a figure that was touched up."""
    for name in foreign_files(folder, [name for name in names if name in files]):
        del files[name]
        notes.warn(f"{folder / name} is your own or was edited, so no new one was written")


def _inputs(result: Subnetwork | Comparison) -> list[Path]:
    return [Path(given["path"]) for given in result.summary.get("inputs", {}).values()]


def write_batch(
    batch: Batch, folder: Path, notes: Notes, *, stp: bool = False
) -> tuple[list[str], list[str]]:
    """Write each run, and then the whole. After a fault, the earlier summary disowns new runs."""
    failures, unwritten, summaries, files = list[str](), {}, {}, {}
    inputs = {path for result in batch.results.values() for path in _inputs(result)}
    with claimed(folder, inputs, BATCH_FILES):
        for name, at in run_folders(batch).items():
            place = folder / Path(at).name
            try:
                _, causes = write_forest(batch.results[name], place, notes, stp=stp)
                failures += [f"{name}: {cause}" for cause in causes]
                summaries[name] = (place / SUMMARY).read_bytes()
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


def stored_form(result: Solution) -> tuple[dict[str, pd.DataFrame], dict[str, Any]]:
    """Give a result's tables by their files' stems, and its summary."""
    tables = {stem: result._table(stem) for stem in TABLES if stem in result._tables}
    tables["nodes"] = nodes = result.nodes.sort_values(["tree", "depth", "name"], kind="stable")
    ids = result._ids and result._ids | {"rows": nodes.index.to_numpy()}
    texts = {kind: " ".join(map(str, each.ravel().tolist())) for kind, each in ids.items()}
    return tables, result.summary | {"ids": texts}


def file_makers(
    result: Solution, beside: Collection[str] = ()
) -> dict[str, Callable[[], dict[str, bytes]]]:
    """List what makes each other file of a folder. A figure may have several.

    The report links to the files that will lie `beside` it.
    """
    drawings, (tables, summary) = Drawings(result), stored_form(result)
    nodes, edges, used = tables["nodes"], tables["edges"], tables.get("consensus_edges")
    makers: dict[str, Callable[[], bytes]] = {}
    if used is not None:
        consensus = tables["consensus_nodes"], used, "directed" in used
        makers["consensus.graphml"] = partial(formats.graphml, *consensus)
    makers["forest.cx2"] = lambda: cx2(drawings.everything, "Subnetwork from pcst-bio")
    if "module" in nodes:
        makers["modules.gmt"] = lambda: _modules(drawings.whole)
    makers["forest.graphml"] = partial(formats.graphml, nodes, edges, summary["directed"])
    makers["forest.sif"] = partial(formats.sif, nodes, edges)
    if (links := tables.get("interactions")) is not None and nodes["name"].is_unique:
        makers["interactions.graphml"] = partial(formats.graphml, nodes, links, summary["directed"])
    makers["report.html"] = lambda: page(drawings, tables, beside)
    makers["problem.stp"] = lambda: stp_file((result._solved or fit_of(result).solved).problem)

    def file(name: str) -> dict[str, bytes]:
        folder = getattr(result, "_folder", None)  # These two may know more than its tables.
        is_kept = name == "problem.stp" or (name == "report.html" and links is None)
        kept = folder and is_kept and folder.find(name)
        return {name: folder.content(kept) if folder and kept else makers[name]()}

    figures = {f"forest{end}": partial(_figure_files, drawings, end) for end in (".svg", ".pdf")}
    figures["plots"] = partial(_plot_files, drawings)
    return {**figures, **{name: partial(file, name) for name in makers}}


def _plot_files(drawings: Drawings) -> dict[str, bytes]:
    return {f"{kind}.svg": svg([plot]) for kind, plot in drawings.plots.items()}


def _modules(view: View) -> bytes:
    genes = view.nodes.groupby("module")["name"].agg(list)
    return formats.gmt((f"module_{n}", each.title, genes[n]) for n, each in view.modules.items())


def _figure_files(drawings: Drawings, suffix: str) -> dict[str, bytes]:
    files = figure_files(drawings, "forest", suffix)
    if drawings.layered:
        files[f"layered{suffix}"] = (svg if suffix == ".svg" else pdf)([drawings.layered])
    return files


def run_folders(batch: Batch) -> dict[str, str]:
    folders = dict(zip(batch.table["run"], batch.table["folder"], strict=True))
    return {name: folders[name] for name in batch.results}


def stored_batch(
    batch: Batch, summaries: Mapping[str, bytes]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Give a batch's tables and its summary, from the `summaries` of the runs that were written."""
    tables = {"runs": batch.table, "nodes_by_run": batch.nodes}
    summary: dict[str, Any] = {
        "command": batch._command,
        "runs": {name: at for name, at in run_folders(batch).items() if name in summaries},
        "run_checksums": {name: hashlib.sha256(x).hexdigest() for name, x in summaries.items()},
        "failed_runs": batch.failures,
        "failures": [],
    }
    if batch.core is not None:
        tables["core"], summary["p_value"] = batch.core, batch.p_value
    if batch.verdicts is not None:
        tables["verdicts"] = batch.verdicts
    if batch.core is not None or batch.verdicts is not None:
        tables["particular"] = batch.particular
    return tables, summary


def batch_page(batch: Batch, folders: Mapping[str, str]) -> bytes:
    """Compare the runs, and link to the reports of those that have `folders` beside it."""
    from ..report.runs_page import runs_page

    table = batch.table.filter([*_COMPARED, "gap", "warnings", "error"]).dropna(axis=1, how="all")
    about = {"is_sweep": batch._command == "sweep", "folders": [*map(folders.get, batch.results)]}
    if batch.core is not None:
        about |= {"core": [*batch.core["name"]], "p_value": batch.p_value}
        if "forests" in batch.nodes:
            about["shown_by"] = batch.nodes[["name", "runs"]].to_numpy().tolist()
    return runs_page(batch.results, table, about, batch.verdicts)
