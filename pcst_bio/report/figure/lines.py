"""Which lines stand for a view's interactions, so that a dense module is no hairball."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...base.arrays import Flags, Longs
from ...graph.network import PULLED_DOWN
from ...options.study import FIRM
from .marks import Stroke
from .view import View, reliability_of, robustness_of

_FEWEST_ON_A_PLATE = 3  # of a dense group that is only drawn in part
_LINES_A_UNIT = 3


class Lines(NamedTuple):
    """A unit is a complex, or a gene outside any."""

    unit: Longs  # by node
    ends: Longs  # by line: its two units
    strokes: list[Stroke]
    edges: list[list[int]]  # by line: the view's edges that it stands for
    left_out: int  # the weak interactions that have no line


def strokes_of(view: View) -> list[Stroke]:
    """Give each edge's stroke. Among all interactions, the forest's stand out only where firm."""
    edges, none = view.edges, pd.Series(0, view.edges.index)
    signs = pd.to_numeric(edges.get("sign", none), errors="coerce").fillna(0).to_numpy()
    directed = edges.get("directed", none).astype("boolean").fillna(False).to_numpy(bool)
    heads = np.select([signs > 0, signs < 0, directed], ["activates", "inhibits", "acts on"], "")
    is_firm, grades = robustness_of(edges) >= FIRM, np.ones(len(edges), np.int64)
    if view.is_tree:
        styles = np.where(is_firm, "firm", "fragile")
    else:
        is_firm &= view.in_forest & ("robustness" in edges)
        styles = np.where(is_firm, "firm", "plain")
        if view.grades:
            grades = np.searchsorted([*view.grades.values()], reliability_of(edges) + 1e-9) - 1
    baits, is_known = view.from_bait if view.is_pull_down else (0 * grades - 1, grades < 0)
    styles = np.select([is_known, baits >= 0], ["known", "new"], styles)
    columns = heads, (signs != 0) & ~directed, styles, np.where(baits < 0, grades, 1), baits.clip(0)
    return [Stroke(*row) for row in zip(*(each.tolist() for each in columns), strict=True)]


def lines_of(view: View, group: Longs) -> Lines:
    """Join the interactions within each group. Between groups, only a forest's routes are drawn."""
    strokes, is_inner = strokes_of(view), group[view.ends[:, 0]] == group[view.ends[:, 1]]
    unit = np.arange(len(group))
    if view.dense is not None and not view.is_tree:
        is_packed = np.bincount(view.dense)[view.dense] >= _FEWEST_ON_A_PLATE
        unit = np.unique(np.where(is_packed, -1 - view.dense, unit), return_inverse=True)[1]
    is_drawn = is_inner | (view.in_forest & (view.is_tree or bool(view.roots)))
    is_drawn |= view.edges[PULLED_DOWN].to_numpy(bool) if view.is_pull_down else False
    is_drawn &= unit[view.ends[:, 0]] != unit[view.ends[:, 1]]
    is_firm = np.array([each.style in ("firm", "known") for each in strokes], bool)
    merged, ends = dict[tuple[object, ...], list[int]](), unit[view.ends].tolist()
    for edge in np.lexsort((-reliability_of(view.edges), ~is_firm)).tolist():
        if is_drawn[edge]:
            head, is_mutual = strokes[edge][:2]
            pair = ends[edge] if head and not is_mutual else sorted(ends[edge])
            merged.setdefault((*pair, head, is_mutual), []).append(edge)
    every = [*merged.values()]
    first = np.array([edges[0] for edges in every], np.int64)
    is_needed = is_firm[first] | ~is_inner[first] | view.is_tree
    kept = _readable(unit, group, view.ends[first], is_needed)
    lost = sum(len(edges) for edges, stays in zip(every, kept, strict=True) if not stays)
    every = [every[at] for at in np.flatnonzero(kept)[::-1]]  # The strongest are drawn last.
    first = first[kept][::-1]
    return Lines(unit, unit[view.ends[first]], [strokes[at] for at in first], every, lost)


def _readable(unit: Longs, group: Longs, ends: Longs, is_needed: Flags) -> Flags:
    """Of lines from the strongest, keep those that hold a group together, and a few a unit."""
    piece, kept = np.arange(unit.max(initial=0) + 1), is_needed.copy()
    for at, (one, two) in enumerate([] if kept.all() else unit[ends].tolist()):
        if piece[one] != piece[two]:
            piece[piece == piece[one]], kept[at] = piece[two], True
    for number in np.unique(group[ends[~kept, 0]]):
        own = group[ends[:, 0]] == number
        room = _LINES_A_UNIT * len(np.unique(unit[group == number])) - (own & kept).sum()
        kept[np.flatnonzero(own & ~kept)[: max(room, 0)]] = True
    return kept
