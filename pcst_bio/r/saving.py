"""What R keeps of a result: its folder's tables in a zip archive, and where its inputs were."""

import io
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .. import __version__
from ..base.errors import InputError
from ..compare.result import Comparison
from ..read import wire
from ..results.batch import Batch
from ..results.folder import SUMMARY, folder_files
from ..results.stored import opened
from ..results.writing import file_makers, run_folders, stored_batch, stored_form
from ..steiner.solution import Solution


def state_of(result: Solution | Batch | Comparison) -> dict[str, Any]:
    """Give bytes, and no handle, so that they outlive a fork or a restart of R."""
    if isinstance(result, Comparison):
        return _state(folder_files(result.tables, {}, result.summary), None)
    runs = result.results if isinstance(result, Batch) else {"": result}
    places = run_folders(result) if isinstance(result, Batch) else {"": ""}
    files, summaries = dict[str, bytes](), {}
    for name, run in runs.items():
        own, (tables, summary) = dict[str, bytes](), stored_form(run)
        if "unmatched" not in tables:  # It has no inputs from which to state its problem again.
            with suppress(InputError):
                own = file_makers(run)["problem.stp"]()
        own = folder_files(tables, own, summary)
        files |= {f"{places[name]}/{file}".lstrip("/"): data for file, data in own.items()}
        summaries[name] = own[SUMMARY]
    if isinstance(result, Batch):
        tables, summary = stored_batch(result, summaries)
        files |= folder_files(tables, {}, summary)
    return _state(files, _inputs([*runs.values()]))


def _state(files: dict[str, bytes], inputs: bytes | None) -> dict[str, Any]:
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, data in files.items():  # With no date, so that a result repeats exactly.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)
    return {"folder": packed.getvalue(), "version": __version__, "inputs": inputs}


def _inputs(runs: list[Any]) -> bytes | None:
    """Encode each run's inputs by their places in one list, since the runs share their network."""
    given = [getattr(run, "_given", {}) for run in runs]
    values = {id(value): value for own in given for value in own.values()}
    places = {key: str(at) for at, key in enumerate(values)}
    roles = {
        str(at): {role: places[id(x)] for role, x in own.items()} for at, own in enumerate(given)
    }
    try:
        return wire.encode(
            {"roles": roles, "values": {places[key]: x for key, x in values.items()}}
        )
    except InputError:  # R has no counterpart of one.
        return None


def result_of(state: dict[str, Any], convert: Callable[[Any], Any]) -> Any:
    """Open a state, of this version or an earlier one. `convert` makes arguments of R's values."""
    if "folder" not in state:  # Version 0.1.0 kept a pickle, which could run any code.
        raise InputError(
            f"this result was saved by version {state.get('version')}. Its tables and its plot "
            "still work; for more, run it again"
        )
    try:
        result = opened(zipfile.Path(io.BytesIO(state["folder"])))
    except (zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"this saved result is damaged: {error}") from None
    runs = result.results if isinstance(result, Batch) else {"": result}
    if kept := state.get("inputs") and wire.decode(state["inputs"]):
        values = convert(kept["values"] or {})
        for run, roles in zip(runs.values(), (kept["roles"] or {}).values(), strict=True):
            run._given.update({role: values[at] for role, at in (roles or {}).items()})
    return runs[state["run"]] if "run" in state else result
