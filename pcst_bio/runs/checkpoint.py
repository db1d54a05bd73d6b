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
from ..base.arrays import Longs
from ..base.errors import InputError
from ..base.files import append, locked, write_file, writing_to
from ..base.messages import Notes
from ..graph.network import Network, edge_ids, node_ids

CHECKPOINT_VERSION = 1
_UNREADABLE = (ValueError, KeyError, IndexError, TypeError, OverflowError, RecursionError)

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


def _inverse(ids: Longs) -> Longs:
    places = np.full(ids.max(initial=0) + 2, -1)
    places[ids] = np.arange(len(ids))
    return places


def _renumbered(result: Any, nodes: Longs, edges: Longs) -> Any:
    """Give a run's result with other numbers. Both arrays end in the -1 that stands for none."""
    if isinstance(result, list):
        return [nodes[each].tolist() for each in result]
    numbers = {"nodes": nodes, "parents": nodes, "hits": nodes, "edges": edges}
    result = {k: numbers[k][v].tolist() if k in numbers else v for k, v in dict(result).items()}
    if result.get("fields"):
        result["fields"] = np.array(result["fields"])[np.argsort(nodes[:-1])].tolist()
    return result


class Checkpoint:
    """A header, and then `{"run": key, "result": ...}` for each run.

    The file has nodes and edges by the caller's positions, and they are renumbered only here.
    """

    def __init__(self, path: Path, network: Network, fingerprints: Fingerprints, notes: Notes):
        ids = node_ids(network), edge_ids(network, np.arange(len(network.tail)))
        self.to_file, self.from_file = [np.append(x, -1) for x in ids], [*map(_inverse, ids)]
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
                self.done[entry["run"]] = _renumbered(entry["result"], *self.from_file)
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
        result = _renumbered(result, *self.to_file)
        entry = json.dumps({"run": key, "result": result}, separators=(",", ":"))
        self._append(entry.encode() + b"\n")

    def _append(self, line: bytes) -> None:
        with writing_to(self.path):
            append(self.path, line)


@contextmanager
def open_checkpoint(
    path: Path, network: Network, fingerprints: Fingerprints, notes: Notes
) -> Iterator[Checkpoint]:
    if path.exists() and not path.is_file():
        raise InputError(f"the checkpoint {path} must be a file")
    with locked(path.with_name(f".{path.name}.lock"), path):
        yield Checkpoint(path, network, fingerprints, notes)
