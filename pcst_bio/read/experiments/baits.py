"""The baits of a pull-down: those that its table names, or those that the user does."""

import re

from ...base.arrays import Flags
from ...base.errors import InputError, SeveralGroups, some
from ...base.messages import flag
from ...base.names import plain
from ...options.reading import TableOptions
from ..table import Table
from .columns import matching
from .rows import group_labels, group_rows

_OF_CONSTRUCTS = re.compile(
    r"(?i:baits?|ip|wt|mut(ant)?|[nc]-?term?|(3x)?flag|ha|myc|v5|tap|strep|halo|[ey]?[gyr]fp|bira|"
    r"bioid2?|(mini)?turbo(id)?|apex2?|(rep)?\d+)|[A-Z]\d+[A-Z*]|"
)


def proteins_in(label: str) -> list[str]:
    """List the names that a label such as NKX2-1_GFP may stand for, without tags and mutations.

    One with any other word, such as HIV_TAT, may be of another organism, and has none but itself.
    """
    found = [label]
    for marks in (r"[_\s/.*()]+", r"[_\s/.*()-]+"):
        pieces = re.split(marks, label)
        rest = [x for x in pieces if not _OF_CONSTRUCTS.fullmatch(x)]
        rest = rest or [x for x in pieces if x.upper() in ("MYC", "APEX2")]
        found += rest * (len(rest) == 1)
    return found


def rows_and_baits(
    table: Table, groups: list[int], wanted: str | int | None, options: TableOptions
) -> tuple[Flags, list[str] | None]:
    """Choose the rows of a group, or of the baits. In a pull-down, also give each row's bait."""
    names = options.bait or ()
    are_baits = len(groups) == 1 and plain(table.layout.header[groups[0]]).startswith("bait")
    labels = group_labels(table, groups) if groups and (names or are_baits) else None
    if labels is not None and names and wanted in (None, "all"):
        found = [
            matching(labels.values, name)
            or [
                x
                for x in labels.values
                if plain(name) in map(plain, [*proteins_in(x), *re.split(r"[_\s]", x)])
            ]
            for name in names
        ]
        if all(found):
            meant = {
                x: name if len(own) == 1 else x
                for name, own in zip(names, found, strict=True)
                for x in own
            }
            return labels.where(meant.__contains__), [meant.get(x, "") for x in labels.tolist()]
        if are_baits:
            lost = names[[*map(bool, found)].index(False)]
            raise InputError(
                f"{table.source.path} has the baits {some(labels.values, 60)}, but no {lost!r}. To "
                f"give one of them that name, also choose it with {flag.group}"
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
        return chosen, [names[0]] * len(table)
    return chosen, labels.tolist() if labels is not None else None
