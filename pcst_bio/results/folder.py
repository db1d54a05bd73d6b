"""Result folders. Whenever a write stops, one holds the earlier result or the new one.

The new files go to a hidden folder inside it. They count once their summary is there too, and are
then moved up, the summary last. If a kill interrupts that, a reader looks in both places, and the
next writer finishes the move.
"""

import hashlib
import json
import math
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from .. import __version__
from ..base.errors import InputError
from ..base.files import append, checksum, locked, move, write_file, writing_to
from .formats import column_types, from_tsv, tsv

FORMAT_VERSION = 2  # In 1, no file lay in an inner folder.
MORE, FIGURES = "more/", "figures/"  # the inner folders
SUMMARY = "summary.json"
_LOCK, _NEXT, _EARLIER = ".pcst-bio.lock", ".pcst-bio-next", "earlier.json"


@contextmanager
def claimed(folder: Path, inputs: Iterable[Path], names: Iterable[str]) -> Iterator[None]:
    """Keep other runs out. It is refused if `names` would replace an input or a user's file."""
    with locked(folder / _LOCK, folder):
        _settle(folder)
        _refuse_losses(folder, [path for path in inputs if path.exists()], [*names, SUMMARY])
        try:
            yield
        finally:
            _settle(folder)


def _refuse_losses(folder: Path, inputs: list[Path], names: list[str]) -> None:
    listed = _listing(folder / SUMMARY)
    inner = [each for each in (MORE, FIGURES) if any(name.startswith(each) for name in names)]
    for name in [*inner, *names]:
        if not (path := folder / name).exists() or (name in inner and path.is_dir()):
            continue
        if name in inner:
            why = "is no folder,"
        elif any(path.samefile(other) for other in inputs):
            why = "is an input"
        elif not listed or name not in listed:
            why = "is not from pcst-bio, or has lost its summary,"
        elif name != SUMMARY and not _is_unchanged(path, listed[name]):
            why = "was changed after pcst-bio wrote it,"
        else:
            continue
        raise InputError(f"{path} {why} and would be lost; move it, or choose another folder")


def foreign_files(folder: Path, names: Iterable[str]) -> list[str]:
    """Those that exist, and are not as pcst-bio wrote them.

    The folder must be claimed, or the new files of another run could pass for a user's.
    """
    listed = _listing(folder / SUMMARY)
    return [
        name
        for name in names
        if (folder / name).exists()
        and not (name in listed and _is_unchanged(folder / name, listed[name]))
    ]


def refuse_to_replace(path: Path, content: bytes) -> None:
    """A result whose file was changed could no longer be copied or written again."""
    for folder in path.absolute().parents[:2]:
        listed = _listing(folder / SUMMARY).get(path.absolute().relative_to(folder).as_posix())
        if listed is not None and hashlib.sha256(content).hexdigest() != listed:
            raise InputError(f"{path} belongs to the result in that folder; choose another name")


def _within(name: str) -> str:
    """Keep a name that a summary lists from leading out of its folder."""
    return next((each for each in (MORE, FIGURES) if name.startswith(each)), "") + Path(name).name


def _listing(summary: Path) -> dict[str, str]:
    """The checksums of a result's files. A result of no tables lists only its summary."""
    try:
        record = json.loads(summary.read_bytes())
        files = {name: sha for name, sha in record["files"].items() if _within(name) == name}
        return files | {SUMMARY: ""} if record["package"] == "pcst-bio" else {}
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return {}


def _is_unchanged(path: Path, listed: str) -> bool:
    return path.is_file() and checksum(path) == listed


def _settle(folder: Path) -> None:
    """Move a whole new result up, or drop a partial one. Each step can be repeated."""
    staged = folder / _NEXT
    with writing_to(folder):
        if new := _listing(staged / SUMMARY):
            if (folder / SUMMARY).exists():  # It must not vouch for a mixture.
                move(folder / SUMMARY, staged / _EARLIER)
            earlier = _listing(staged / _EARLIER)
            for name in earlier.keys() - new.keys():
                if _is_unchanged(folder / name, earlier[name]):
                    (folder / name).unlink()
            for name in new:
                if (staged / name).exists():
                    (folder / name).parent.mkdir(exist_ok=True)
                    move(staged / name, folder / name)
        if staged.exists():
            shutil.rmtree(staged)


def write_folder(
    folder: Path,
    tables: Mapping[str, pd.DataFrame],
    others: Mapping[str, bytes],
    summary: Mapping[str, Any],
    inputs: Iterable[Path] = (),
) -> list[str]:
    """Write `tables` by their files' stems, and list all the files."""
    files = folder_files(tables, others, summary)
    with claimed(folder, inputs, files):
        with writing_to(folder):
            (folder / _NEXT).mkdir()
            for name in [*files][:-1]:
                (folder / _NEXT / name).parent.mkdir(exist_ok=True)
                append(folder / _NEXT / name, files[name])
        write_file(folder / _NEXT / SUMMARY, files[SUMMARY])
    return [*files]


def folder_files(
    tables: Mapping[str, pd.DataFrame], others: Mapping[str, bytes], summary: Mapping[str, Any]
) -> dict[str, bytes]:
    tables = {f"{stem}.tsv": table for stem, table in tables.items()}
    files = {**{name: tsv(table) for name, table in tables.items()}, **others}
    record = {
        "package": "pcst-bio",
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        **{name: value for name, value in summary.items() if name not in ("column_types", "files")},
        "column_types": {name: column_types(table) for name, table in tables.items()},
        "files": {name: hashlib.sha256(data).hexdigest() for name, data in files.items()},
    }
    text = json.dumps(_plain(record), indent=2, allow_nan=False)
    return files | {SUMMARY: f"{text}\n".encode()}


def _plain(value: Any) -> Any:
    """As JSON holds it: options may be paths or numpy's scalars, and infinity becomes text."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    return str(value) if isinstance(value, Path) or value in (math.inf, -math.inf) else value


@contextmanager
def reading_summary(folder: Path) -> Iterator[None]:
    """Turns whatever a wrong or missing entry raises into our error."""
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{folder} is no finished result: {error}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
        raise InputError(f"{folder / SUMMARY} is damaged, or not from pcst-bio") from None


@dataclass(frozen=True)
class StoredFolder:
    """A finished result. Each file is checked against the summary as it was when opened."""

    path: Path
    summary_text: bytes

    @property
    def summary(self) -> dict[str, Any]:
        return dict(json.loads(self.summary_text))

    def find(self, name: str) -> str | None:
        """Give the file of this name, in the folder or an inner one, if it is still there."""
        own = (each for each in (name, MORE + name) if each in self.summary["files"])
        return next((each for each in own if (self.path / each).exists()), None)

    def content(self, name: str) -> bytes:
        with reading_summary(self.path):
            return _checked(self.path, name, str(self.summary["files"][name]))

    def tables(self) -> dict[str, pd.DataFrame]:
        """By their files' stems."""
        with reading_summary(self.path):
            types = self.summary["column_types"]
            return {Path(name).stem: from_tsv(self.content(name), types[name]) for name in types}


def open_folder(folder: Path, summary_checksum: str | None = None) -> StoredFolder:
    with reading_summary(folder):
        path = folder.absolute() if isinstance(folder, Path) else folder  # or one in an archive
        stored = StoredFolder(path, _checked(folder, SUMMARY, summary_checksum))
        if (summary := stored.summary)["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} has format {summary['format_version']}, from pcst-bio "
                f"{summary.get('package_version')}. This one reads up to {FORMAT_VERSION}; upgrade"
            )
        return stored


def _checked(folder: Path, name: str, expected: str | None) -> bytes:
    path, staged = folder / _within(name), folder / _NEXT / _within(name)
    is_moving = (folder / _NEXT / SUMMARY).exists()
    data = (staged if is_moving and staged.exists() else path).read_bytes()
    if expected is not None and hashlib.sha256(data).hexdigest() != expected:
        raise InputError(f"{path} was changed or damaged after the result was written")
    return data
