"""The moves of local search (Uchoa and Werneck 2012), on a tree whose changes can be undone.

Key-path exchange and key-node elimination both take a piece out of the tree. Each subtree that this
orphans is hung back by a shortest path from a bounded search, or dropped if it is not worth one.
Node insertion adds a node, and lets each of its links replace a dearer stretch of the tree.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints, Longs
from ...graph.adjacency import Adjacency
from ...kernels.compiled import helper, inlined, wide
from ...kernels.heap import Heap, clear, new_heap, pop, push
from ..model.instance import OUT, TOP, Instance, Tree

# Positions in `EditableTree.counters`.
LOGGED, STAMP, WORK, RANDOM = range(4)
_MOST_ORPHANS = 24
_LONGEST_CLIMB = 200  # Longer cycles are passed over, which keeps a pass linear on huge trees.


class EditableTree(NamedTuple):
    """Single changes keep track of its cost."""

    graph: Adjacency
    prize: Floats
    required: Flags
    up: Ints
    parent: Ints  # -1 at a top
    children: Ints
    log: Ints  # since the last `settle`: a node, its earlier slot, a node, ...
    change: Floats  # one element: what those changes cost
    counters: Longs


class Reach(NamedTuple):
    """How far the moves look."""

    slots: int  # that the search for one path starts from
    contacts: int  # The fewest links to the tree, for which a node without a prize is inserted.
    cost: float = np.inf  # of the dearest link that an insertion tries


def editable(instance: Instance, tree: Tree, seed: int) -> EditableTree:
    hangs = tree.up >= 0
    parent = np.full(instance.size, -1, np.int32)
    parent[hangs] = instance.graph.neighbor[tree.up[hangs]]
    children = np.bincount(parent[hangs], minlength=instance.size).astype(np.int32)
    return EditableTree(
        instance.graph,
        instance.prize,
        instance.required,
        tree.up.copy(),
        parent,
        children,
        np.empty(16 * instance.size + 64, np.int32),
        np.zeros(1),
        np.array([0, 0, 0, seed]),
    )


@inlined
def uniform(tree: EditableTree) -> float:
    """In (0, 1), from the high bits of Knuth's linear congruential generator."""
    tree.counters[RANDOM] = tree.counters[RANDOM] * 6364136223846793005 + 1442695040888963407
    return ((tree.counters[RANDOM] >> 32) + 2147483648.5) / 4294967296.0


@inlined
def new_stamp(tree: EditableTree) -> int:
    tree.counters[STAMP] += 1
    return tree.counters[STAMP]


@inlined
def has_room(tree: EditableTree) -> bool:
    """Whether the log can take one more step of a move, which changes no node thrice."""
    return tree.counters[LOGGED] + 4 * len(tree.up) < len(tree.log)


@inlined
def _set(tree: EditableTree, node: int, slot: int) -> None:
    if tree.parent[node] >= 0:
        tree.children[tree.parent[node]] -= 1
    tree.up[node], tree.parent[node] = slot, -1
    if slot >= 0:
        tree.parent[node] = tree.graph.neighbor[slot]
        tree.children[tree.parent[node]] += 1


@inlined
def _share(tree: EditableTree, node: int, slot: int) -> float:
    if slot == OUT:
        return tree.prize[node]
    return 0.0 if slot == TOP else tree.graph.cost_in[slot]


@helper
def _hang(tree: EditableTree, node: int, slot: int) -> None:
    logged, old = tree.counters[LOGGED], wide(tree.up[node])
    tree.log[logged], tree.log[logged + 1] = node, old
    tree.counters[LOGGED] += 2
    tree.change[0] += _share(tree, node, slot) - _share(tree, node, old)
    _set(tree, node, slot)


@inlined
def hang(tree: EditableTree, node: int, slot: int) -> None:
    """Give `node` a new parent's slot, or make it a TOP, or take it OUT."""
    _hang(tree, wide(node), wide(slot))


@helper
def turn_over(tree: EditableTree, node: int, slot: int) -> None:
    """Hang a detached subtree from `slot`, by its node `node`, reversing the path to its top."""
    while True:
        old, above = tree.up[node], tree.parent[node]
        hang(tree, node, slot)
        if old == TOP:
            return
        node, slot = above, tree.graph.twin[old]


@helper
def settle(tree: EditableTree, allowance: float) -> float:
    """Keep the changes if they cost less than `allowance`, or else undo them. Returns the cost."""
    change = tree.change[0]
    if not change < allowance:
        change = 0.0
        for index in range(tree.counters[LOGGED] - 2, -1, -2):
            _set(tree, wide(tree.log[index]), wide(tree.log[index + 1]))
    tree.counters[WORK] += 2 * tree.counters[LOGGED]
    tree.counters[LOGGED], tree.change[0] = 0, 0.0
    return change


@inlined
def is_passage(tree: EditableTree, node: int) -> bool:
    """Whether `node` only passes a path on, and could leave with it."""
    return tree.children[node] == 1 and tree.parent[node] >= 0 and not tree.required[node]


class Scratch(NamedTuple):
    marks: Longs  # A node's entries below count only while it carries the current stamp.
    distance: Floats
    onward: Ints  # the slot by which its successor, towards the orphan, would hang from it
    members: Ints
    orphans: Ints
    heap: Heap


def new_scratch(size: int) -> Scratch:
    onward, members = np.empty((2, size), np.int32)
    orphans = np.empty(_MOST_ORPHANS, np.int32)
    return Scratch(
        np.zeros(size, np.int64), np.empty(size), onward, members, orphans, new_heap(size)
    )


@helper
def remove(
    tree: EditableTree, scratch: Scratch, node: int, whole: bool, allowance: float, reach: int
) -> None:
    """Cut the path above `node`; if `whole`, also `node` and the paths below it. Then mend.

    A search scans about `reach` slots. It gives up once the move would cost `allowance`.
    """
    graph, orphans = tree.graph, scratch.orphans
    if whole and tree.children[node] > len(orphans):
        return
    banned_link, above = graph.link[tree.up[node]], tree.parent[node]
    hang(tree, node, OUT if whole else TOP)
    while tree.children[above] == 0 and tree.parent[above] >= 0 and not tree.required[above]:
        if tree.prize[above] >= graph.cost_in[tree.up[above]]:
            break
        step, above = above, tree.parent[above]
        hang(tree, step, OUT)
    count = 0 if whole else 1
    orphans[0] = node
    for slot in range(graph.first[node], graph.first[node + 1] if whole else 0):
        below = wide(graph.neighbor[slot])
        if tree.parent[below] != node:
            continue
        while is_passage(tree, below) and tree.prize[below] <= 0:
            hang(tree, below, OUT)
            down = graph.first[below]
            while tree.parent[graph.neighbor[down]] != below:
                down += 1
            below = graph.neighbor[down]
        hang(tree, below, TOP)
        orphans[count] = below
        count += 1
    for index in range(count):
        budget, orphan = allowance - tree.change[0], wide(orphans[index])
        banned = node if whole else -1, wide(banned_link)
        if not has_room(tree) or not _mend(tree, scratch, orphan, budget, banned, reach):
            tree.change[0] = np.inf
            return


@helper
def _gather(tree: EditableTree, scratch: Scratch, top: int, reach: int) -> tuple[int, float]:
    """List the top of a subtree as the search's sources, each at the cost of turning it over.

    Returns their number, and the subtree's net prize: infinite if it must stay, NaN if cut short.
    """
    graph, stamp = tree.graph, new_stamp(tree)
    scratch.members[0], scratch.marks[top], scratch.distance[top] = top, stamp, 0.0
    size, done, scanned, worth = 1, 0, 0, 0.0
    while done < size and scanned < reach:
        node = scratch.members[done]
        done += 1
        worth += np.inf if tree.required[node] else tree.prize[node]
        slot, missing = graph.first[node], tree.children[node] + 0
        scanned += graph.first[node + 1] - slot
        while missing:
            child = graph.neighbor[slot]
            if tree.parent[child] == node:
                turning = graph.cost_in[slot] - graph.cost_out[slot]
                scratch.distance[child] = scratch.distance[node] + turning
                scratch.members[size], scratch.marks[child] = child, stamp
                size += 1
                missing -= 1
                worth -= graph.cost_out[slot]
            slot += 1
    tree.counters[WORK] += scanned
    return size, worth if done == size else np.nan


@helper
def _mend(
    tree: EditableTree,
    scratch: Scratch,
    top: int,
    budget: float,
    banned: tuple[int, int],
    reach: int,
) -> bool:
    """Hang an orphan back, by a path that avoids the `banned` node and link."""
    banned_node, banned_link = banned
    graph, heap, marks, distance = tree.graph, scratch.heap, scratch.marks, scratch.distance
    size, worth = _gather(tree, scratch, top, reach)
    complete, stamp = worth == worth, marks[top]
    bound = min(budget, worth) if complete else budget
    best, ties, scanned, done = -1, 0, 0, 0
    while done < size or (heap.size[0] and heap.keys[0] < bound and scanned < 4 * reach):
        node = scratch.members[done] if done < size else pop(heap)
        done += 1
        here = distance[node]
        for slot in range(graph.first[node], graph.first[node + 1]):
            reached = here + graph.cost_in[slot]
            scanned += 1
            if reached > bound:
                if here + graph.cost_out[slot] > bound:
                    break  # Slots are sorted by the cheaper direction.
                continue
            other = graph.neighbor[slot]
            if tree.up[other] == OUT:
                reached = max(reached - tree.prize[other], here)
                is_nearer = marks[other] != stamp or reached < distance[other]
                if is_nearer and reached < bound and other != banned_node:
                    marks[other], distance[other], scratch.onward[other] = stamp, reached, slot
                    push(heap, other, reached)
            elif marks[other] != stamp and graph.link[slot] != banned_link and reached < np.inf:
                step = other
                while not complete and tree.parent[step] >= 0 and marks[step] != stamp:
                    step = tree.parent[step]
                    scanned += 1
                if marks[step] == stamp:
                    marks[other] = stamp  # It is in the orphan, below the part that was listed.
                    continue
                ties = ties + 1 if reached == bound else 1
                if ties == 1 or uniform(tree) * ties < 1:
                    best, bound = slot, reached
    clear(heap)
    tree.counters[WORK] += 2 * scanned + 8 * done
    if best >= 0:
        node, slot = wide(graph.neighbor[graph.twin[best]]), best
        while tree.up[node] == OUT:
            hang(tree, node, slot)
            slot = scratch.onward[node]
            node = graph.neighbor[graph.twin[slot]]
        turn_over(tree, node, slot)
    elif worth < budget:
        for index in range(size):
            hang(tree, scratch.members[index], OUT)
    return best >= 0 or worth < budget


@helper
def insert(tree: EditableTree, node: int, marks: Longs, leeway: float, reach: Reach) -> None:
    """A single exchange may lose up to `leeway`, since it can clear the way for the next."""
    graph = tree.graph
    begin, end = graph.first[node], graph.first[node + 1]
    entry, least, contacts, prospects = -1, np.inf, 0, tree.prize[node] > 0
    for slot in range(begin, end):
        if min(graph.cost_in[slot], graph.cost_out[slot]) > reach.cost + max(tree.prize[node], 0.0):
            end = slot
            break
        other = graph.neighbor[slot]
        if tree.up[other] == OUT:
            prospects |= tree.prize[other] >= graph.cost_out[slot]
        else:
            contacts += 1
            if graph.cost_in[slot] < least:
                entry, least = slot, graph.cost_in[slot]
    tree.counters[WORK] += end - begin
    if entry < 0 or (contacts < reach.contacts and not prospects):
        return
    hang(tree, node, entry)
    stamp = 0
    for slot in range(begin, end if contacts > 1 else begin):
        other = wide(graph.neighbor[slot])
        if tree.up[other] == OUT or slot == entry or not has_room(tree):
            continue
        if not stamp:
            stamp, step = new_stamp(tree), node
            for _ in range(_LONGEST_CLIMB):
                marks[step] = stamp
                step = tree.parent[step]
                if step < 0:
                    break
        meeting, climbed = other, 0
        while meeting >= 0 and marks[meeting] != stamp and climbed < _LONGEST_CLIMB:
            meeting = tree.parent[meeting]
            climbed += 1
        tree.counters[WORK] += 4 * climbed + 8
        if meeting < 0 or marks[meeting] != stamp:
            continue
        gain, low, high = _dearest_stretch(tree, other, meeting)
        gain, start, hook = gain - graph.cost_out[slot], other, wide(graph.twin[slot])
        own_gain, own_low, own_high = _dearest_stretch(tree, node, meeting)
        if own_gain - graph.cost_in[slot] > gain and own_low != node:
            gain, low, high = own_gain - graph.cost_in[slot], own_low, own_high
            start, hook = node, wide(slot)
        if gain > -leeway:
            step = tree.parent[low]
            hang(tree, low, TOP)
            while step != high:
                above = tree.parent[step]
                hang(tree, step, OUT)
                step = above
            turn_over(tree, start, hook)
            stamp = 0
    for slot in range(begin, end):  # It may bring prized neighbours within reach.
        other = wide(graph.neighbor[slot])
        if tree.up[other] == OUT and tree.prize[other] >= graph.cost_out[slot]:
            hang(tree, other, graph.twin[slot])
    if tree.children[node] == 0 and tree.prize[node] < graph.cost_in[tree.up[node]]:
        tree.change[0] = np.inf  # A dead end is no move.


@helper
def _dearest_stretch(tree: EditableTree, start: int, meeting: int) -> tuple[float, int, int]:
    """The most saved by cutting a stretch of the path up from `start`, and that stretch's ends.

    The part of the path below the stretch has to be reversed, which may cost something.
    """
    graph = tree.graph
    best, best_low, best_high = -np.inf, start, start
    saved, low, reversal, node = -np.inf, start, 0.0, start
    while node != meeting:
        slot = tree.up[node]
        if is_passage(tree, node) and saved - tree.prize[node] >= -reversal and node != start:
            saved -= tree.prize[node]
        else:
            saved, low = -reversal, node
        saved += graph.cost_in[slot]
        reversal += graph.cost_out[slot] - graph.cost_in[slot]
        node = tree.parent[node]
        if saved > best:
            best, best_low, best_high = saved, low, node
    return best, best_low, best_high
