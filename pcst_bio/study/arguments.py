"""What callers pass: paths, options and DataFrames."""

import csv
import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from ..errors import InputError
from ..io.cells import escaped
from ..network import as_name

Options = TypeVar("Options")
PathLike = str | os.PathLike[str]


def options_in(kind: type[Options], given: Mapping[str, Any]) -> Options:
    """The dataclass `kind`, from those of the `given` arguments that belong to it."""
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    return kind(**{name: given[name] for name in names if name in given})


def is_path(given: Any) -> bool:
    return isinstance(given, str | os.PathLike)


def as_path(path: Any) -> Path:
    if not is_path(path):
        raise InputError(f"a file's path is needed, not {type(path).__name__}")
    return Path(path).expanduser()


def as_paths(paths: Any) -> list[Path]:
    if paths is None:
        return []
    return [as_path(path) for path in (paths if isinstance(paths, list | tuple) else [paths])]


def frame_as_text(frame: pd.DataFrame, *, index: bool, header: bool = True) -> bytes:
    """As a file would hold it. An id that a NaN in its column made 7157.0 is 7157 again."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return escaped(value)
        return as_name(value) if isinstance(value, float) and abs(value) < 1e15 else value

    texts = frame.astype(object).map(cell, na_action="ignore").rename(index=cell)
    return texts.to_csv(
        sep="\t", index=index, header=header, lineterminator="\n", quoting=csv.QUOTE_ALL
    ).encode()
