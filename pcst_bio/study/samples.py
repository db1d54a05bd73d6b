"""The samples or conditions of a study: their names, their own options, and their groups."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from numbers import Number
from typing import Any, TypeVar

import pandas as pd

from ..base.errors import InputError, SeveralGroups
from ..base.files import is_path, stem_of, storable
from ..options.config import Config
from ..options.declare import declared
from ..options.layers import LayerOptions
from ..options.reading import TableOptions
from ..read.source import as_pandas, is_anndata

Read = TypeVar("Read")


def named_samples(tables: Any, config: Config) -> dict[str, tuple[Any, Config]]:
    """Give each sample's table and options, by its name."""
    return {
        name: (x.get("table"), _own_config(name, x, config)) if _has_own(x) else (x, config)
        for name, x in _named(tables).items()
    }


def by_group(
    samples: Mapping[str, tuple[Any, Config]],
    read: Callable[[str, Any, Config], Read],
    most: int | None = None,
) -> dict[str, Read]:
    """Read each sample, or else each of its table's groups, of which it may have so many."""
    found: dict[str, Read] = {}
    for stem, (table, config) in samples.items():
        try:
            own = [(stem, read(stem, table, config))]
        except SeveralGroups as several:
            if most and len(several.groups) > most:
                count = len(several.groups)
                raise InputError(
                    f"{stem!r} has {count:,} groups, and the limit is {most}"
                ) from None
            names = {x: f"{stem} {x}" if len(samples) > 1 else x for x in several.groups}
            own = [(k, read(k, table, _of_group(config, x))) for x, k in names.items()]
        for name, each in own:
            if name in found:
                raise InputError(f"two samples would be called {name!r}; rename one")
            found[name] = each
    return found


def _of_group(config: Config, group: str) -> Config:
    return replace(config, table=replace(config.table, group=group))


def _has_own(sample: Any) -> bool:
    """A dict of prizes may also have a gene called table."""
    keys = [
        key for key in ("table", "layers", "layer") if isinstance(sample, Mapping) and key in sample
    ]
    return any(not isinstance(sample[key], Number) for key in keys)


def _own_config(name: str, sample: Mapping[str, Any], config: Config) -> Config:
    """A sample may have its own options of reading, and its own layers beside any shared ones."""
    reading = {key: value for key, value in sample.items() if key not in ("table", "layers")}
    try:
        for key in sorted(reading.keys() - declared(TableOptions).keys()):
            raise InputError(f"{key!r} is no option of reading a table")
        own = LayerOptions(sample.get("layers")).layers or ()
        layering = replace(config.layering, layers=(*own, *(config.layering.layers or ())) or None)
        table = replace(config.table, **reading)
    except InputError as error:
        raise InputError(f"the sample {name!r}: {error}") from None
    return replace(config, table=table, layering=layering)


def _named(tables: Any) -> dict[str, Any]:
    """A file is called by its stem, or by its whole path if stems repeat."""
    if tables is None:  # The layers are the samples' only tables.
        return {"1": None}
    if isinstance(tables, Mapping):
        items = [(str(name), table) for name, table in tables.items()]
    else:
        tables = as_pandas(tables)
        is_one = (
            is_path(tables) or isinstance(tables, pd.DataFrame | pd.Series) or is_anndata(tables)
        )
        listed = list(tables) if isinstance(tables, Iterable) and not is_one else [tables]
        items = [(stem_of(t) if is_path(t) else str(n), t) for n, t in enumerate(listed, 1)]
        if len(dict(items)) < len(items):
            items = [(str(table) if is_path(table) else name, table) for name, table in items]
    if not (items := [(storable(name), table) for name, table in items]):
        raise InputError("there are no samples")
    if len(dict(items)) < len(items):
        raise InputError("a sample is listed twice")
    return dict(items)
