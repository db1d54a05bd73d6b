"""One sweep of the reinforced Max-Sum equations (Biazzo, Braunstein and Zecchina 2012).

A node j is out, or in at a level d with a parent, or starts a tree at level 0. Messages are
gains, shifted so that the sender's best state without a link to j (the paper's D) is 0.
The slot at j for its neighbour k holds three vectors over j's level:

    offer[d]    k is in at level d - 1, and is not j's child      (A, from k to j)
    support[d]  the best that k can do if j is in at level d      (E, from k to j)
    belief[d]   j is in at level d with parent k                  (F, at j)

With reinforcement g, and all sums and maxima over j's neighbours other than i:

    parent_gain_k[d] = offer_k[d] - support_k[d] - cost(k -> j) + g * belief_k[d]
    inside[d]        = sum(support[d]) + max(parent_gain[d], start gain if d = 0)
    child[d]         = sum(support[d]) - cost(i -> j) + g * belief_i[d]
    best             = max(max_d inside[d], -prize + g * out_belief)
    offer to i[d]    = inside[d - 1] - best
    support to i[d]  = max(child[d + 1] - best, 0)
"""

from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import Ints, Singles
from ...graph.adjacency import Adjacency
from ...kernels.compiled import inlined, kernel, wide
from ...kernels.simd import (
    LANES,
    aligned_zeros,
    largest,
    load,
    maximum,
    minimum,
    prefetch,
    shift_down,
    shift_up,
    splat,
    store,
    where_equal,
)
from ..model.instance import OUT, TOP

NEVER = np.float32(-1e30)  # An impossible state. It is finite, so differences stay defined.
_LOOKAHEAD = 8  # slots between asking for a neighbour's memory and writing to it


class Weights(NamedTuple):
    """The problem in float32. What is forbidden costs -NEVER."""

    cost_in: Singles  # by slot
    prize: Singles
    start_cost: Singles
    level_gain: Singles  # by level, padded to whole vectors: 0, or NEVER past the last level


class Messages(NamedTuple):
    incoming: Singles  # [slot][block of levels][offer, support][lane]
    belief: Singles  # [slot][level]
    out_belief: Singles
    start_belief: Singles
    field: Singles  # by node: the gain of in over out
    decision: Ints  # by node: its parent's slot, TOP or OUT
    scratch: Singles  # [block][sum of support, best parent gain, second best][lane]


def padded(levels: int) -> int:
    return -(-max(levels, 1) // LANES) * LANES


def message_bytes(slots: int, levels: int) -> int:
    return 3 * 4 * slots * padded(levels)


def new_messages(nodes: int, slots: int, levels: int) -> Messages:
    """Messages that rule nothing out yet, since reinforcement would never take that back."""
    width = padded(levels)
    incoming = aligned_zeros(2 * slots * width)
    incoming[:: 2 * width] = NEVER  # No parent stands above level 0.
    out_belief, start_belief, field = np.zeros((3, nodes), np.float32)
    return Messages(
        incoming,
        aligned_zeros(slots * width),
        out_belief,
        start_belief,
        field,
        np.full(nodes, OUT, np.int32),
        aligned_zeros(3 * width),
    )


@kernel
def sweep(
    graph: Adjacency, weights: Weights, messages: Messages, order: Ints, reinforcement: float
) -> tuple[float, int]:
    """Update the nodes in `order`. Returns the residual, and how many decisions changed."""
    blocks = len(weights.level_gain) // LANES
    rate = np.float32(reinforcement)
    residual, changes = splat(0.0), 0
    for index in range(len(order)):
        node = order[index]
        _ask_for(graph, messages, order[min(index + 1, len(order) - 1)], blocks * LANES)
        before = messages.decision[node]
        if blocks == 1:  # The usual case gets a copy of its own, with no loops over blocks.
            change = _update(graph, weights, messages, node, rate, wide(1))
        else:
            change = _update(graph, weights, messages, node, rate, blocks)
        residual = maximum(residual, change)
        changes += before != messages.decision[node]
    return largest(residual), changes


@inlined
def _ask_for(graph: Adjacency, messages: Messages, node: int, width: int) -> None:
    """Start fetching the memory that a node's first slots read and write."""
    begin = graph.first[node]
    for slot in range(begin, min(begin + _LOOKAHEAD, graph.first[node + 1])):
        prefetch(messages.belief, slot * width)
        for row in (slot, wide(graph.twin[slot])):
            prefetch(messages.incoming, 2 * row * width)
            prefetch(messages.incoming, 2 * row * width + LANES)


@inlined
def _update(
    graph: Adjacency, weights: Weights, messages: Messages, node: int, rate: Any, blocks: Any
) -> Any:
    incoming, belief, scratch = messages.incoming, messages.belief, messages.scratch
    begin, end, width = graph.first[node], graph.first[node + 1], blocks * LANES
    never, zero, rates = splat(NEVER), splat(0.0), splat(rate)
    start_gain = rate * messages.start_belief[node] - weights.start_cost[node]
    out_gain = rate * messages.out_belief[node] - weights.prize[node]

    in_gains = never
    for block in range(blocks):
        total = zero
        best = shift_up(splat(start_gain), never) if block == 0 else never
        second = never
        for slot in range(begin, end):
            at = slot * width + block * LANES
            support = load(incoming, 2 * at + LANES)
            link_gain = rates * load(belief, at) - splat(weights.cost_in[slot])
            parent_gain = load(incoming, 2 * at) - support + link_gain
            total = total + support
            second = maximum(second, minimum(best, parent_gain))
            best = maximum(best, parent_gain)
        total = total + load(weights.level_gain, block * LANES)
        store(scratch, 3 * block * LANES, total)
        store(scratch, (3 * block + 1) * LANES, best)
        store(scratch, (3 * block + 2) * LANES, second)
        in_gains = maximum(in_gains, total + best)
    in_gain = largest(in_gains)
    top_gain = max(in_gain, out_gain)
    messages.field[node] = in_gain - out_gain
    messages.out_belief[node] = out_gain - top_gain
    messages.start_belief[node] = max(scratch[0] + start_gain - top_gain, NEVER)
    decision = OUT if out_gain >= in_gain else TOP

    change = zero
    for slot in range(begin, end):
        ahead = 2 * width * graph.twin[min(slot + _LOOKAHEAD, end - 1)]
        cost = splat(weights.cost_in[slot])
        best_inside, best_belief = splat(out_gain), never
        for block in range(blocks):
            prefetch(incoming, ahead + 2 * block * LANES)
            prefetch(incoming, ahead + (2 * block + 1) * LANES)
            inside, _, full = _cavity(messages, slot * width, block, cost, rates)
            best_inside = maximum(best_inside, inside)
            best_belief = maximum(best_belief, full)
        if decision == TOP and largest(best_belief) == in_gain:
            decision = slot
        shift = splat(largest(best_inside))
        below = never
        inside, child, full = _cavity(messages, slot * width, wide(0), cost, rates)
        for block in range(blocks):
            store(belief, slot * width + block * LANES, maximum(full - splat(top_gain), never))
            offer = maximum(shift_up(below, inside) - shift, never)
            below, child_below = inside, child
            if block + 1 < blocks:
                inside, child, full = _cavity(messages, slot * width, block + 1, cost, rates)
            else:
                child = never
            support = maximum(shift_down(child_below, child) - shift, zero)
            to = 2 * (graph.twin[slot] * width + block * LANES)
            offer_step = offer - load(incoming, to)
            support_step = support - load(incoming, to + LANES)
            change = maximum(change, maximum(offer_step, support_step))
            change = maximum(change, zero - minimum(offer_step, support_step))
            store(incoming, to, offer)
            store(incoming, to + LANES, support)
    messages.decision[node] = decision
    return change


@inlined
def _cavity(messages: Messages, row: Any, block: Any, cost: Any, rates: Any) -> Any:
    """One block of `inside` and `child` without this slot, and of its unshifted belief."""
    at = row + block * LANES
    total = load(messages.scratch, 3 * block * LANES)
    best = load(messages.scratch, (3 * block + 1) * LANES)
    second = load(messages.scratch, (3 * block + 2) * LANES)
    support = load(messages.incoming, 2 * at + LANES)
    link_gain = rates * load(messages.belief, at) - cost
    parent_gain = load(messages.incoming, 2 * at) - support + link_gain
    others = total - support
    inside = others + where_equal(parent_gain, best, second, best)
    return inside, others + link_gain, total + parent_gain
