"""The marker genes that scanpy's `rank_genes_groups` leaves in an AnnData, or in its .h5ad file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.errors import InputError, missing_extra, some
from .unpacking import check_bytes

_KEY = "rank_genes_groups"
_COLUMNS = ("names", "scores", "logfoldchanges", "pvals", "pvals_adj")


def load_markers(path: Path) -> pd.DataFrame:
    """Read the markers of an .h5ad file, but not its matrix of cells, which may be huge."""
    try:
        import h5py
    except ImportError:
        raise missing_extra(str(path), "h5ad") from None
    try:
        with h5py.File(path) as file:
            return markers_of(file.get("uns", {}), path)
    except InputError:
        raise
    except (OSError, KeyError, TypeError, RuntimeError, ValueError, AttributeError) as error:
        raise InputError(f"{path} is damaged or incomplete ({error})") from None


def markers_of(unstructured: Mapping[str, Any], where: str | Path) -> pd.DataFrame:
    """Give a row for each group and gene, as `scanpy.get.rank_genes_groups_df` does."""
    keys = [key for key, value in unstructured.items() if _are_markers(value)]
    if _KEY not in keys and len(keys) != 1:
        has = f"has the tests {some(keys)}, but no" if keys else "has no"
        raise InputError(
            f"{where} {has} {_KEY!r}. Run scanpy.tl.rank_genes_groups, or give the table from "
            "scanpy.get.rank_genes_groups_df"
        )
    test = unstructured[_KEY if _KEY in keys else keys[0]]
    names = [header for header in _COLUMNS if header in test]
    if isinstance(where, Path):  # HDF5 stores nothing for rows that were never written.
        check_bytes(where, sum(test[header].size * test[header].dtype.itemsize for header in names))
    arrays = {header: np.asarray(test[header]) for header in names}
    if len({(array.shape, array.dtype.names) for array in arrays.values()}) > 1:
        raise InputError(f"in {where}, the columns of {_KEY!r} do not fit each other")
    frames = [
        pd.DataFrame({"group": group} | {header: array[group] for header, array in arrays.items()})
        for group in arrays["names"].dtype.names or ()
    ]
    table = pd.concat(frames, ignore_index=True)
    table["names"] = [name.decode() if isinstance(name, bytes) else name for name in table["names"]]
    return table[table["names"].notna() & (table["names"] != "")].reset_index(drop=True)


def _are_markers(value: Any) -> bool:
    names = value.get("names") if isinstance(value, Mapping) else None
    return bool(getattr(getattr(names, "dtype", None), "names", None)) and "scores" in value
