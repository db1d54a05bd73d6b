"""The best k disjoint subtrees of a spanning forest.

One subtree is strong pruning (Johnson, Minkoff and Phillips 2000). For more, each tree is given a
price. At any price, one pass finds the best subtrees, and bisection finds the price that gives k.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..kernels.compiled import helper, inlined, wide
from ..kernels.heap import Heap, clear, pop, push
from ..steiner.model.instance import OUT, TOP

_BISECTIONS = 10


class Spanning(NamedTuple):
    """A forest on the nodes in `order`. The other arrays are by node."""

    order: Ints  # each node after its parent
    parent: Ints  # or TOP
    edge: Ints  # to its parent
    cost: Floats  # of that edge


class Buffers(NamedTuple):
    worth: Floats  # of the best subtree that a node is the top of
    apart: Floats  # of the best subtrees below a node that is left out
    above: Ints  # a node's parent, or TOP where the forest is cut
    piece: Ints
    trial: Ints
    heap: Heap


@helper
def _cut_at(forest: Spanning, prizes: Floats, price: float, scratch: Buffers) -> int:
    """Part the best subtrees at this price from each other and from the rest. Returns how many."""
    worth, apart, inside, count = scratch.worth, scratch.apart, scratch.piece, 0
    for node in forest.order:
        worth[node], apart[node] = prizes[node], 0.0
    for index in range(len(forest.order) - 1, -1, -1):
        node = forest.order[index]
        if forest.parent[node] != TOP:
            alone = max(apart[node], worth[node] - price)
            apart[forest.parent[node]] += alone
            worth[forest.parent[node]] += max(alone, worth[node] - forest.cost[node])
    for node in forest.order:
        parent, alone = forest.parent[node], max(apart[node], worth[node] - price)
        is_below = parent != TOP and inside[parent] > 0
        hangs = is_below and worth[node] - forest.cost[node] >= alone
        starts = not hangs and alone > apart[node]
        inside[node] = hangs or starts
        count += starts
        scratch.above[node] = TOP if starts or (is_below and not hangs) else parent
    return count


@helper
def _prune_pieces(
    forest: Spanning, prizes: Floats, count: int, root: int, scratch: Buffers
) -> float:
    """Put the best subtree of each of the `count` best pieces into `trial`. Returns their worth."""
    worth, above, best = scratch.worth, scratch.above, scratch.piece
    heap, via = scratch.heap, scratch.trial
    for node in forest.order:
        worth[node], best[node], via[node] = prizes[node], node, OUT
    for index in range(len(forest.order) - 1, -1, -1):
        node = forest.order[index]
        if worth[node] > worth[best[node]]:
            best[node] = node
        if above[node] == TOP:
            push(heap, wide(best[node]), -worth[best[node]])
            continue
        worth[above[node]] += max(worth[node] - forest.cost[node], 0.0)
        if worth[best[node]] > worth[best[above[node]]]:
            best[above[node]] = best[node]
    total = 0.0
    for _ in range(min(count, heap.size[0])):
        top = wide(pop(heap)) if root < 0 else root
        via[top] = TOP
        total += worth[top]
    clear(heap)
    for node in forest.order:
        if above[node] != TOP and via[above[node]] != OUT and worth[node] > forest.cost[node]:
            via[node] = forest.edge[node]
    return total


@inlined
def _keep_better(worth: float, best: float, order: Ints, trial: Ints, via: Ints) -> float:
    if worth > best:
        via[:] = OUT
        for node in order:
            via[node] = trial[node]
    return max(worth, best)


@helper
def select(
    forest: Spanning,
    prizes: Floats,
    count: int,
    root: int,
    scratch: Buffers,
    via: Ints,
    best: float,
) -> float:
    """Replace `via`, each node's edge to its parent, by subtrees that are worth more than `best`.

    Returns the worth of what `via` then holds. A root must be a top of the forest.
    """
    for node in forest.order:
        scratch.above[node] = forest.parent[node]
    worth = _prune_pieces(forest, prizes, count, root, scratch)
    best = _keep_better(worth, best, forest.order, scratch.trial, via)
    low, high = 0.0, max(best, 0.0)
    for step in range(_BISECTIONS if count > 1 else 0):
        price = high / 8 if low == 0 and step < 6 else np.sqrt(low * high)
        trees = _cut_at(forest, prizes, price, scratch)
        worth = _prune_pieces(forest, prizes, count, root, scratch)
        best = _keep_better(worth, best, forest.order, scratch.trial, via)
        if trees == count or price == 0:
            break
        low, high = (price, high) if trees > count else (low, price)
    return best
