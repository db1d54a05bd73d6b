"""A network that has been read, in a binary file that opens at once.

It is a zip archive without compression, whose checksums show any damage. Its first member is JSON
with the format's version, the nodes and the notes of the reading. Each column of the edges is a
member of little-endian numbers. A column of text holds positions in a list in the JSON.
"""

import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...base.errors import InputError
from ...base.files import PACKED_HEADER, write_file
from ...base.messages import Notes
from ...graph.network import Network, plain_list, required_by_file, roles_of
from .formats import string_names_beside

FORMAT_VERSION, SUFFIX = 1, ".pcstnet"
_TYPES = {"<i4": np.int32, "<f8": np.float64, "|b1": np.bool_}


def write_packed(path: Path, network: Network, source: dict[str, str], notes: Notes) -> None:
    """Pack a network. `source` has the `name` and the `sha256` of the file that was read."""
    terminals, root = required_by_file(network)
    columns, texts = {"tail": network.tail, "head": network.head, "directed": network.directed}, {}
    for name, values in network.edge_attributes.items():
        if values.dtype == object:
            values, distinct = pd.factorize(values)
            texts[name] = distinct.tolist()
        columns[name] = values.astype("<f8" if values.dtype.kind == "f" else "<i4", copy=False)
    header = {
        "format_version": FORMAT_VERSION,
        "source": source,
        "notes": notes.lines,
        "names": network.names,
        "node_attributes": {k: plain_list(v) for k, v in network.node_attributes.items()},
        "node_arrays": [k for k, v in network.node_attributes.items() if isinstance(v, np.ndarray)],
        "terminals": terminals,
        "root": root,
        "columns": {name: values.dtype.newbyteorder("<").str for name, values in columns.items()},
        "texts": texts,
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:  # With no dates, equal networks give equal files.
        archive.writestr(
            zipfile.ZipInfo(PACKED_HEADER), json.dumps(header, default=np.generic.item)
        )
        for name, values in columns.items():
            little = values.astype(values.dtype.newbyteorder("<"), copy=False)
            archive.writestr(zipfile.ZipInfo(name), little.tobytes())
    write_file(path, packed.getvalue())


def read_packed(path: Path, notes: Notes) -> Network:
    try:
        with zipfile.ZipFile(path) as archive:
            if any(each.compress_type != zipfile.ZIP_STORED for each in archive.infolist()):
                raise ValueError("it was compressed")
            header = json.loads(archive.read(PACKED_HEADER))
            if header["format_version"] != FORMAT_VERSION:
                raise InputError(
                    f"{path} has the format {header['format_version']} of packed networks, and "
                    f"this pcst-bio reads {FORMAT_VERSION}; upgrade it, or pack the network again"
                )
            columns: dict[str, Any] = {
                name: np.frombuffer(archive.read(name), kind).astype(_TYPES[kind])
                for name, kind in header["columns"].items()
            }
        contents, source = _contents(header, columns), header["source"]
        beside = string_names_beside(path.with_name(Path(source["name"]).name))
        lines = [(str(topic), str(text)) for topic, text in header["notes"]]
        notes.info(
            f"{path.name} was packed from {source['name']} (SHA-256 {source['sha256'][:12]}):"
        )
    except (InputError, MemoryError):
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except Exception as error:  # Any entry may be missing, or of any kind.
        raise InputError(f"{path} is damaged or incomplete ({error}); pack it again") from None
    for topic, text in lines:
        (notes.warn if topic == "Warning" else notes.info)(text)
    return replace(contents, name_files=beside)


def _array(values: list[Any]) -> Any:
    """Make an array, of objects for text: numpy would make every text as wide as the longest."""
    return np.array(values, object if any(isinstance(each, str) for each in values) else None)


def _contents(header: dict[str, Any], columns: dict[str, Any]) -> Network:
    """Make the network, and check every position in it, since kernels check no bounds."""
    names, root, terminals = [*map(str, header["names"])], header["root"], header["terminals"]
    nodes = {
        k: _array(v) if k in header["node_arrays"] else v
        for k, v in header["node_attributes"].items()
    }
    if len({len(each) for each in columns.values()}) != 1 or any(
        len(v) != len(names) for v in nodes.values()
    ):
        raise ValueError("its columns differ in length")
    tail, head, directed = (columns.pop(name) for name in ("tail", "head", "directed"))
    if (tail.dtype, head.dtype, directed.dtype, columns["cost"].dtype) != ("i4", "i4", "?", "f8"):
        raise ValueError("a column has the wrong type")
    for places in (tail, head, np.array([*terminals, *([] if root is None else [root])], np.int64)):
        if len(places) and not 0 <= places.min() <= places.max() < len(names):
            raise ValueError("a node is out of range")
    for name, texts in header["texts"].items():
        columns[name] = np.array(texts, object)[columns[name]]
    nodes |= roles_of(len(names), terminals, root)
    return Network(len(names), tail, head, directed, names, nodes, columns)
