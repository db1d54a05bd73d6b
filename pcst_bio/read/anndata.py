"""The marker genes that scanpy's `rank_genes_groups` leaves in an AnnData, or in its .h5ad file."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError, some
from .container import MOST_EXPANSION
from .parts import too_large

_KEY = "rank_genes_groups"
_COLUMNS = ("names", "scores", "logfoldchanges", "pvals", "pvals_adj")
_MOST_CELLS, _FREE_BYTES = 50_000_000, 1 << 22
_SLICED_BYTES = 1 << 25  # The many slices of a larger file would take minutes.


def is_anndata(table: Any) -> bool:
    return type(table).__module__.startswith(("anndata", "mudata")) and hasattr(table, "uns")


def is_h5ad(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(4) == b"\x89HDF"
    return False


def load_markers(path: Path) -> pd.DataFrame:
    """The matrix of cells, which may be huge, is not read."""
    try:
        import h5py
    except ImportError:
        raise InputError(f"{path} needs h5py: pip install 'pcst-bio[h5ad]'") from None
    try:
        with h5py.File(path) as file:
            return markers_of(file.get("uns", {}), str(path), path.stat().st_size)
    except InputError:
        raise
    except (OSError, KeyError, TypeError, RuntimeError, ValueError, AttributeError) as error:
        raise InputError(f"{path} is damaged or incomplete ({error})") from None


def markers_of(
    unstructured: Mapping[str, Any], where: str, file_bytes: int | None = None
) -> pd.DataFrame:
    """As `scanpy.get.rank_genes_groups_df` gives them, with a row for each group and gene."""
    keys = [key for key, value in unstructured.items() if _are_markers(value)]
    if _KEY not in keys and len(keys) != 1:
        has = f"has the tests {some(keys)}, but no" if keys else "has no"
        raise InputError(
            f"{where} {has} {_KEY!r}. Run scanpy.tl.rank_genes_groups, or give the table from "
            "scanpy.get.rank_genes_groups_df"
        )
    test = unstructured[_KEY if _KEY in keys else keys[0]]
    titles = [title for title in _COLUMNS if title in test]
    if any(test[title].size * len(test[title].dtype) > _MOST_CELLS for title in titles):
        raise InputError(f"{where} has more marker rows than the limit of {_MOST_CELLS:,}")
    if file_bytes is not None:  # HDF5 stores nothing for rows that were never written.
        most = max(_FREE_BYTES, MOST_EXPANSION * file_bytes)
        if sum(test[title].size * test[title].dtype.itemsize for title in titles) > most:
            raise too_large(Path(where), most)
        arrays = {title: _stored(test[title], where, file_bytes, most) for title in titles}
    else:
        arrays = {title: np.asarray(test[title]) for title in titles}
    if len({(array.shape, array.dtype.names) for array in arrays.values()}) > 1:
        raise InputError(f"in {where}, the columns of {_KEY!r} do not fit each other")
    frames = [
        pd.DataFrame({"group": group} | {title: array[group] for title, array in arrays.items()})
        for group in arrays["names"].dtype.names or ()
    ]
    table = pd.concat(frames, ignore_index=True)
    table["names"] = [name.decode() if isinstance(name, bytes) else name for name in table["names"]]
    return table[table["names"].notna() & (table["names"] != "")].reset_index(drop=True)


def _stored(column: Any, where: str, file_bytes: int, most: int) -> Any:
    """Many cells can point to one text that fills the file, so a small one is read in slices."""
    texts = [name for name in column.dtype.names or () if column.dtype[name].hasobject]
    if not texts or not column.size or file_bytes > _SLICED_BYTES:
        return np.asarray(column)
    rows, size, slices = max(most // (file_bytes * len(texts)), 1), 0, []
    for start in range(0, len(column), rows):
        slices.append(part := column[start : start + rows])
        if (size := size + sum(len(cell) for name in texts for cell in part[name])) > most:
            raise too_large(Path(where), most)
    return np.concatenate(slices)


def _are_markers(value: Any) -> bool:
    names = value.get("names") if isinstance(value, Mapping) else None
    return bool(getattr(getattr(names, "dtype", None), "names", None)) and "scores" in value
