"""Merging rows: a number for each node, the best row of each edge, and all its rows' evidence."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...base.arrays import Flags, Floats, Ints, Longs
from ...base.messages import counted
from ...kernels.compiled import kernel
from ..cells import blank
from ..table import Column
from .relations import cited, sign_of, terms
from .rows import Rows


def number_nodes(listed: list[str], one: Column, two: Column) -> tuple[list[str], Ints, Ints]:
    """Give the names, those `listed` and then others as they appear, and each row's nodes."""
    appearances = []
    for side, column in enumerate((one, two)):
        first = np.full(len(column.values), -1, np.int32)
        _first_rows(column.codes, first)
        found = zip(first.tolist(), column.values, strict=True)
        appearances += [(row, side, name) for row, name in found if row >= 0]
    names = list(dict.fromkeys(listed + [name for _, _, name in sorted(appearances)]))
    number = {name: node for node, name in enumerate(names)}
    tail, head = (side.integers(lambda name: number.get(name, -1)) for side in (one, two))
    return names, tail, head


@kernel
def _first_rows(codes: Ints, first: Ints) -> None:
    for row in range(len(codes)):
        if first[codes[row]] < 0:
            first[codes[row]] = row


class _Repeats(NamedTuple):
    """By row, but for `badness`, which is by code."""

    tail: Ints
    head: Ints
    directed: Flags
    codes: Ints
    badness: Floats


def best_rows(
    size: int, tail: Ints, head: Ints, directed: Flags, codes: Ints, badness: Floats
) -> Flags:
    """Mark each edge's row of least `badness[codes[row]]`, the first among equals. No loops."""
    best, badness = np.zeros(len(tail), np.bool_), badness.copy()  # Arrow's would be read-only.

    def mark(parity: int) -> None:
        ends = np.zeros(size + 1, np.int32)
        _count(tail, head, parity, ends)
        entries, seen = np.empty(3 * int(ends[-1]), np.int32), np.full(3 * size, -1, np.int32)
        _mark(_Repeats(tail, head, directed, codes, badness), parity, ends, entries, seen, best)

    with ThreadPoolExecutor(2, "pcst-bio") as pool:  # Each takes the edges of every other node.
        list(pool.map(mark, (0, 1)))
    return best


@kernel
def _count(tail: Ints, head: Ints, parity: int, starts: Ints) -> None:
    for row in range(len(tail)):
        low = min(tail[row], head[row])
        starts[low + 1] += low & 1 == parity
    for node in range(1, len(starts)):
        starts[node] += starts[node - 1]


@kernel
def _mark(edges: _Repeats, parity: int, ends: Ints, entries: Ints, seen: Ints, best: Flags) -> None:
    """Sort the rows by their lower node, and then compare those of each node among themselves."""
    tail, head, directed, codes, badness = edges
    for row in range(len(tail)):
        low, high = min(tail[row], head[row]), max(tail[row], head[row])
        if low & 1 == parity:
            at = 3 * ends[low]
            ends[low] += 1
            entries[at] = 3 * high + directed[row] * (1 + (tail[row] == low))
            entries[at + 1], entries[at + 2] = codes[row], row
    begin = 0
    for low in range(len(ends) - 1):
        for at in range(begin, ends[low]):
            key = entries[3 * at]
            is_new = seen[key] < begin
            rival = at if is_new else seen[key]
            is_better = badness[entries[3 * at + 1]] < badness[entries[3 * rival + 1]]
            seen[key] = at if is_better else rival
        for at in range(begin, ends[low]):
            if (seen[entries[3 * at]] == at) & (entries[3 * at] // 3 != low):
                best[entries[3 * at + 2]] = True
        begin = ends[low]


def evidence(
    rows: Rows, kept: slice | Longs, ends: tuple[Ints, Ints, Flags], best: Flags, details: list[str]
) -> dict[str, Any]:
    """Gather the signs, types and sources of the edges, which are the `best` of the `kept` rows."""
    has_any = rows.signs is not None or rows.kinds or rows.references or rows.databases
    if not has_any or not best.any():
        return {}
    edge, count, found = _edge_of_rows(*ends, best), int(best.sum()), dict[str, Any]()
    if rows.signs is not None:
        signs = rows.signs[kept]
        up, down = (np.bincount(edge[signs == s], minlength=count + 1)[:-1] > 0 for s in (1, -1))
        found["sign"] = up.astype(np.int32) - down
        activating, inhibiting = (int((found["sign"] == sign).sum()) for sign in (1, -1))
        details.append(f"{activating:,} activating and {counted(inhibiting, 'inhibiting edge')}")
        if torn := int((up & down).sum()):
            details.append(f"the rows of {counted(torn, 'edge')} disagree on the sign, so it is 0")
    for name, column, split in (
        ("type", rows.kinds, _types),
        ("references", rows.references, lambda cell: cited(cell).split(";")),
        ("databases", rows.databases, lambda cell: terms(blank(cell))),
    ):
        if column is not None:
            joined = _joined(Column(column.codes[kept], column.values), split, edge, count)
            found |= {name: joined} if joined.any() else {}
    return found


def _types(cell: str) -> list[str]:
    """List a cell's types of interaction. A bare 1 or -1 is the sign, and says no more."""
    return [
        term for term in terms(blank(cell)) if sign_of(term) is None or any(map(str.isalpha, term))
    ]


def _edge_of_rows(tail: Ints, head: Ints, directed: Flags, best: Flags) -> Longs:
    """Give each row's edge. A self-interaction gets the number after the last edge's."""
    first = np.where(directed, tail, np.minimum(tail, head)).astype(np.int64)
    keys = (first << 32) + (np.where(directed, head, np.maximum(tail, head)).astype(np.int64) << 1)
    distinct, key_of_row = np.unique(keys + directed, return_inverse=True)
    edge_of_key = np.full(len(distinct), best.sum())
    edge_of_key[key_of_row[best]] = np.arange(best.sum())
    return edge_of_key[key_of_row]


def _joined(column: Column, split: Callable[[str], list[str]], edge: Longs, count: int) -> Any:
    """Join each edge's distinct items, sorted so that the order of the rows does not show."""
    parts = [[part for part in split(value) if part] for value in column.values]
    items = sorted({part for listed in parts for part in listed})
    number = {item: at for at, item in enumerate(items)}
    by_value = pa.array(
        [[number[part] for part in listed] for listed in parts], pa.list_(pa.int32())
    )
    by_row = by_value.take(column.codes)
    owners = edge[pc.list_parent_indices(by_row).to_numpy()]
    pairs = np.sort((owners << 32) + by_row.flatten().to_numpy())
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    starts = np.searchsorted(pairs >> 32, np.arange(count + 1))
    lists = pa.LargeListArray.from_arrays(
        starts, pa.array(items, pa.large_string()).take(pairs & 0xFFFFFFFF)
    )
    texts = pc.binary_join(lists, pa.scalar("; ", pa.large_string())).dictionary_encode()
    return np.array(texts.dictionary.to_pylist(), object)[texts.indices.to_numpy()]


def count_doubled(tail: Ints, head: Ints, directed: Flags) -> int:
    """Count the pairs that have both a directed edge and one without a direction."""
    if directed.all() or not directed.any():
        return 0
    pairs = (np.minimum(tail, head).astype(np.int64) << 32) + np.maximum(tail, head)
    return int(np.isin(pairs[~directed], pairs[directed]).sum())
