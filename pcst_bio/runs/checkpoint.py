"""The finished runs of a batch, one to a line, so that a killed batch can go on."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from .. import __version__
from ..base.errors import InputError
from ..base.files import append, locked, write_file, writing_to
from ..base.notes import Notes

CHECKPOINT_VERSION = 1
_UNREADABLE = (ValueError, KeyError, TypeError, OverflowError, RecursionError)

Fingerprints = Callable[[str], list[str]]  # by version: those of its checkpoints that apply


def fingerprint(parts: Iterable[Any]) -> str:
    """Of arrays, and of whatever JSON can hold."""
    digest = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            digest.update(f"{len(part)}:".encode() + part.astype("<f8").tobytes())
        else:
            digest.update(json.dumps(part, sort_keys=True, default=lambda x: x.item()).encode())
    return digest.hexdigest()


class Checkpoint:
    """A header, and then `{"run": key, "result": ...}` for each run."""

    def __init__(self, path: Path, fingerprints: Fingerprints, notes: Notes) -> None:
        self.path, self.done, inputs = path, dict[str, Any](), fingerprints(__version__)[0]
        header = {"package": "pcst-bio", "checkpoint_version": CHECKPOINT_VERSION, "inputs": inputs}
        header["package_version"] = __version__
        content = path.read_bytes() if path.exists() else b""
        first = json.dumps(header).encode() + b"\n"
        if first.startswith(content):  # There is none, or its first write was cut short.
            self._append(first[len(content) :])
            return
        lines = content.split(b"\n")
        version, theirs = self._origin_of(lines[0])
        is_same = version is not None and theirs in fingerprints(version)
        if not is_same and any(lines[1:]) and version != __version__:
            kept = self._keep(content)
            notes.info(
                f"{path} is of another version, whose runs do not apply here. They are made "
                f"again, and the old file is kept as {kept.name}"
            )
        elif not is_same and any(lines[1:]):
            raise InputError(
                f"the checkpoint {self.path} is of a batch with other inputs or settings. Repeat "
                "that command to finish it, or delete the checkpoint to start afresh"
            )
        if not is_same:
            write_file(path, first)
            return
        for line in lines[1:]:
            try:
                entry = json.loads(line)
                self.done[entry["run"]] = entry["result"]
            except _UNREADABLE:
                continue  # It was cut short, so that run is done again.
        if lines[-1]:
            self._append(b"\n")

    def _keep(self, content: bytes) -> Path:
        copies = (self.path.with_name(f"{self.path.name}.old{n or ''}") for n in count())
        write_file(kept := next(each for each in copies if not each.exists()), content)
        return kept

    def _origin_of(self, line: bytes) -> tuple[str | None, Any]:
        """Read the version that began it, if it says, and the fingerprint of its inputs."""
        try:
            header = json.loads(line)
            version = header["package"] == "pcst-bio" and int(header["checkpoint_version"])
        except _UNREADABLE:
            version = False
        if not version:
            raise InputError(f"{self.path} is no checkpoint of pcst-bio; choose another file")
        if version > CHECKPOINT_VERSION:
            raise InputError(f"the checkpoint {self.path} is from a newer pcst-bio; upgrade")
        return header.get("package_version"), header.get("inputs")

    def add(self, key: str, result: Any) -> None:
        entry = json.dumps({"run": key, "result": result}, separators=(",", ":"))
        self._append(entry.encode() + b"\n")

    def _append(self, line: bytes) -> None:
        with writing_to(self.path):
            append(self.path, line)


@contextmanager
def open_checkpoint(path: Path, fingerprints: Fingerprints, notes: Notes) -> Iterator[Checkpoint]:
    if path.exists() and not path.is_file():
        raise InputError(f"the checkpoint {path} must be a file")
    with locked(path.with_name(f".{path.name}.lock"), path):
        yield Checkpoint(path, fingerprints, notes)
