"""The baits of a pull-down: those that its table names, or those that the user does."""

import re

import numpy as np

from ...base.arrays import Flags
from ...base.errors import InputError, SeveralGroups, some
from ...base.messages import flag
from ...base.names import plain
from ...options.reading import TableOptions
from ..table import Table
from .columns import matching
from .rows import group_labels, group_rows


def parts_of(label: str) -> list[str]:
    """List what may name the protein in a label such as NKX2-1_GFP, the longest pieces first."""
    pieces = re.split(r"[_\s/.*()]+", label)
    return [*filter(None, dict.fromkeys([*pieces, *(x for y in pieces for x in y.split("-"))]))]


def rows_and_baits(
    table: Table, groups: list[int], wanted: str | int | None, options: TableOptions
) -> tuple[Flags, list[str] | None]:
    """Choose the rows of a group, or of the baits. In a pull-down, also give each row's bait."""
    names = [*map(str, options.bait or ())]
    are_baits = len(groups) == 1 and plain(table.layout.header[groups[0]]).startswith("bait")
    labels = group_labels(table, groups) if groups and (names or are_baits) else None
    if labels is not None and names and wanted in (None, "all"):
        found = [
            matching(labels.values, name)
            or [x for x in labels.values if plain(name) in map(plain, parts_of(x))]
            for name in names
        ]
        if all(found):
            meant = {
                x: name if len(own) == 1 else x
                for name, own in zip(names, found, strict=True)
                for x in own
            }
            return labels.where(meant.__contains__), [meant.get(x, "") for x in labels.tolist()]
        if are_baits and len(labels.values) > 1:
            lost = names[[*map(bool, found)].index(False)]
            raise InputError(
                f"{table.source.path} has the baits {some(labels.values, 60)}, but no {lost!r}. To "
                f"call one so, choose it with {flag.group}"
            )
    if len(names) > 1:
        raise InputError(
            f"{table.source.path} has no rows of its own for each of the baits {some(names)}. "
            f"Name their column in {flag.group_column}, or give each bait's table as a layer with "
            "its bait"
        )
    try:
        chosen = group_rows(table, groups, wanted)
    except SeveralGroups as several:
        several.are_baits = are_baits
        raise
    if names:
        return chosen, [*np.full(len(table), names[0], object)]
    return chosen, labels.tolist() if labels is not None else None
