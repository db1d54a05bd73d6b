"""Result folders, written so that a half-written one never looks whole."""

import hashlib
import json
import math
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError
from .export import column_types, from_tsv, tsv

FORMAT_VERSION = 1
SUMMARY = "summary.json"

# How to know a file of ours even if the run that wrote it was killed before its summary.
_SIGNATURES = {
    "nodes.tsv": b"name\tprize\trole\ttree\t",
    "edges.tsv": None,  # Its header is that of any edge table.
    "forest.graphml": b'<graph id="pcst-bio"',
    "forest.sif": None,
    "unmatched.tsv": b"name\tprize\treason\n",
    "problem.stp": b'Creator "pcst-bio"',
    "report.html": b'<meta name="generator" content="pcst-bio',
    "enrichment.tsv": b"module\tgene_set\t",
    "consensus_nodes.tsv": b"name\trobustness\tin_forest",
    "consensus_edges.tsv": b"source\ttarget\trobustness\tin_forest",
    "consensus.graphml": b'<graph id="pcst-bio"',
    "runs.tsv": b"run\tfolder\tnodes\t",
    "nodes_by_run.tsv": b"name\truns\t",
    "sweep.png": b"Software\0pcst-bio",
    "plot.png": b"Software\0pcst-bio",
    "clusters.tsv": b"name\tcluster\texemplar\tparent\t",
    "activation.tsv": b"name\tseed\tthreshold\tactive\t",
    "seeds.tsv": b"name\tactive\n",
    "curve.tsv": None,
    "infection.tsv": b"name\tprobability",
    "influential.tsv": None,
    "by_node.tsv": None,
    "eigenvalues.tsv": None,
    "groups.tsv": None,
    SUMMARY: b'"package": "pcst-bio"',
}


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def check_folder(folder: Path, inputs: Iterable[Path], names: Iterable[str]) -> None:
    """Refuse a folder where a result would replace an input, or anybody else's file."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"cannot write to {folder}: {nearest} is a file, not a folder")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"cannot write to {folder}: {nearest} is read-only")
    inputs = [path for path in inputs if path.exists()]
    present = [folder / name for name in (*names, SUMMARY) if (folder / name).exists()]
    signed = [path for path in present if _is_signed(path)]
    for path in present:
        if any(path.samefile(other) for other in inputs):
            raise InputError(f"the result would replace its own input {path}; choose another -o")
        if not path.is_file() or not (path in signed if _SIGNATURES[path.name] else signed):
            raise InputError(f"{path} is not from pcst-bio and would be lost; choose another -o")


def _is_signed(path: Path) -> bool:
    if not path.is_file() or not (signature := _SIGNATURES[path.name]):
        return False
    with path.open("rb") as file:
        return signature in file.read(1 << 16)


def write_folder(
    folder: Path, tables: Mapping[str, pd.DataFrame], others: Mapping[str, bytes],
    summary: Mapping[str, Any],
) -> list[str]:  # fmt: skip
    """Write every file under a temporary name, and only then rename them, the summary last."""
    files = {**{name: tsv(table) for name, table in tables.items()}, **others}
    checksums = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    record = {"package": "pcst-bio", "format_version": FORMAT_VERSION, **summary}
    record["column_types"] = {name: column_types(table) for name, table in tables.items()}
    text = json.dumps(_plain(record) | {"files": checksums}, indent=2, allow_nan=False)
    stale = [path for path in _files_of_earlier_result(folder) if path.name not in files]
    _write_together(folder, {**files, SUMMARY: f"{text}\n".encode()})
    for path in stale:
        path.unlink(missing_ok=True)
    return [*files, SUMMARY]


def read_folder(folder: Path) -> tuple[dict[str, Any], dict[str, pd.DataFrame]]:
    """The summary, and the tables by their files' stems."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
        if summary["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{folder} has format {summary['format_version']}, from pcst-bio "
                f"{summary.get('package_version')}. This one reads up to {FORMAT_VERSION}; upgrade"
            )
        tables = {}
        for name, types in summary["column_types"].items():
            content = (folder / Path(name).name).read_bytes()
            if hashlib.sha256(content).hexdigest() != summary["files"][name]:
                raise InputError(f"{folder / name} was changed or damaged after it was written")
            tables[Path(name).stem] = from_tsv(content, types)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{folder} is no finished result: {error}") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{folder / SUMMARY} is damaged, or not from pcst-bio") from None
    return summary, tables


def _files_of_earlier_result(folder: Path) -> list[Path]:
    """Those that nobody has changed since."""
    try:
        listed = dict(json.loads((folder / SUMMARY).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return []
    paths = [folder / name for name in _SIGNATURES if name in listed]
    return [path for path in paths if path.is_file() and checksum(path) == listed[path.name]]


def _plain(value: Any) -> Any:
    """As JSON holds it: options may be paths or numpy's scalars, and infinity becomes text."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    return str(value) if isinstance(value, Path) or value in (math.inf, -math.inf) else value


def write_file(path: Path, data: bytes) -> None:
    _write_together(path.parent, {path.name: data})


def _write_together(folder: Path, contents: Mapping[str, bytes]) -> None:
    staged = {name: folder / f".{name}.{secrets.token_hex(4)}.tmp" for name in contents}
    folder.mkdir(parents=True, exist_ok=True)
    try:
        for name, temporary in staged.items():
            with temporary.open("xb") as file:
                file.write(contents[name])
                file.flush()
                os.fsync(file.fileno())
        if SUMMARY in contents:  # An earlier one must not vouch for a mixture.
            (folder / SUMMARY).unlink(missing_ok=True)
        for name, temporary in staged.items():
            temporary.replace(folder / name)
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)
