"""CI-TM (Pei, Teng, Shaman, Morone and Makse 2017): seeds by their collective influence.

A node is subcritical if it needs one more active neighbour. With residual degrees k, the score of
i is k_i + sum(k_j - 1), over the subcritical j that i reaches within `reach` steps through such
nodes. A score rises only near a node that has just become subcritical, and is updated then. A fall
is noticed when the node comes to the top of the heap.

So it counts the links that the cascade from i would run along. The 1 is the way back, and is taken
off only if j has a link that runs both ways. The modified score does not count the link by which a
vulnerable node, one of threshold 1, is reached.

With no limit on an undirected graph, subcritical clusters only merge or vanish whole, so disjoint
sets hold their sums.
"""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Flags, Floats, Ints, Longs
from ..graph.topology import Lists
from ..kernels.compiled import helper, kernel, wide
from ..kernels.disjoint_sets import leader_of
from ..kernels.heap import Heap, new_heap, pop, push
from .influence import has_way_back
from .threshold import SeedSearch, State, activate, add_seeds, new_state

_PICKS_A_CALL = 2000
_CLUSTERS = -1  # a `reach` that has no limit, and uses the disjoint sets


class Scores(NamedTuple):
    degree: Ints  # of links to inactive nodes
    has_way_back: Flags
    modified: bool
    is_vulnerable: Flags  # only if modified
    allowed: Flags
    ties: Floats
    known: Flags  # whether the node was seen to be subcritical
    leader: Ints
    total: Longs  # by leader: its cluster's sum
    seen: Longs  # by node: the latest search that met it. The last element counts the searches.
    queue: Ints
    fresh: Ints
    near: Ints


def collective_seeds(
    search: SeedSearch,
    most: int,
    *,
    given: Longs | None = None,
    reach: int | None = None,
    modified: bool = False,
    allowed: Flags | None = None,
) -> Longs:
    """Choose up to `most` seeds among the `allowed` nodes, to add to those `given`."""
    topology, counts, clock = search.topology, search.counts, search.clock
    size, outward, inward = topology.size, topology.outward, topology.inward
    state = new_state(outward, counts)
    if given is not None:
        add_seeds(outward, state, given)
    before = np.append(0, np.cumsum((state.need > 0)[outward.neighbor], dtype=np.int32))
    scores = Scores(
        np.diff(before[outward.first]).astype(np.int32),
        has_way_back(topology),
        modified,
        (counts == 1) & modified,
        np.ones(size, np.bool_) if allowed is None else allowed,
        search.rng.random(size) / 2,
        np.zeros(size, np.bool_),
        np.arange(size, dtype=np.int32),
        np.zeros(size, np.int64),
        np.zeros(size + 1, np.int64),
        *np.empty((3, size), np.int32),
    )
    del before
    steps = (size if topology.is_directed else _CLUSTERS) if reach is None else min(reach, size)
    heap, seeds, count = new_heap(size), np.empty(min(most, size), np.int64), 0
    _start(outward, state, scores, heap, steps)
    while count < len(seeds) and heap.size[0] and not clock.expired():
        count += _pick(outward, inward, state, scores, heap, steps, seeds[count:][:_PICKS_A_CALL])
        clock.report(f"{count:,} seeds activate {state.size[0]:,} of {size:,} nodes")
    return seeds[:count]


@helper
def _search(lists: Lists, need: Ints, scores: Scores, queue: Ints, size: int, steps: int) -> int:
    """Extend the queue by the subcritical nodes within `steps`. Returns its new size."""
    scores.seen[-1] += 1
    mark, done = scores.seen[-1], 0
    for at in range(size):
        scores.seen[queue[at]] = mark
    while done < size and steps > 0:
        latest, steps = size, steps - 1
        for at in range(done, latest):
            for slot in range(lists.first[queue[at]], lists.first[queue[at] + 1]):
                other = lists.neighbor[slot]
                if need[other] == 1 and scores.seen[other] != mark:
                    scores.seen[other], queue[size] = mark, other
                    size += 1
        done = latest
    return size


@helper
def _key(lists: Lists, need: Ints, scores: Scores, node: int, reach: int) -> float:
    score = wide(scores.degree[node])
    if reach != _CLUSTERS:
        scores.queue[0] = node
        size = _search(lists, need, scores, scores.queue, wide(1), reach)
        for other in scores.queue[1:size]:
            score += max(scores.degree[other] - scores.has_way_back[other], 0)
        if scores.modified:  # The last links lead one step further.
            for at in range(1, _search(lists, need, scores, scores.queue, size, wide(1))):
                score -= scores.is_vulnerable[scores.queue[at]]
    elif need[node] == 1:
        score = scores.total[leader_of(scores.leader, node)] + 1 + scores.is_vulnerable[node]
    else:
        scores.seen[-1] += 1
        for slot in range(lists.first[node], lists.first[node + 1]):
            if need[lists.neighbor[slot]] == 1:
                cluster = leader_of(scores.leader, lists.neighbor[slot])
                if scores.seen[cluster] != scores.seen[-1]:
                    scores.seen[cluster] = scores.seen[-1]
                    score += scores.total[cluster]
    return -score - scores.ties[node]


@helper
def _join(lists: Lists, need: Ints, scores: Scores, node: int) -> None:
    own = scores.degree[node] - 1 - scores.is_vulnerable[node]
    scores.total[leader_of(scores.leader, node)] += own
    for slot in range(lists.first[node], lists.first[node + 1]):
        if need[lists.neighbor[slot]] == 1:
            one = leader_of(scores.leader, node)
            two = leader_of(scores.leader, lists.neighbor[slot])
            if one != two:
                scores.leader[one] = two
                scores.total[two] += scores.total[one]


@helper
def _raise(lists: Lists, need: Ints, scores: Scores, heap: Heap, node: int, reach: int) -> None:
    if need[node] > 0 and scores.allowed[node]:
        key = _key(lists, need, scores, node, reach)
        if heap.place[node] < 0 or key < heap.keys[heap.place[node]]:
            push(heap, node, key)


@kernel
def _start(lists: Lists, state: State, scores: Scores, heap: Heap, reach: int) -> None:
    for node in range(len(state.need)):
        scores.known[node] = state.need[node] == 1
        if scores.known[node] and reach == _CLUSTERS:
            _join(lists, state.need, scores, node)
    for node in range(len(state.need)):
        _raise(lists, state.need, scores, heap, node, reach)


@kernel
def _pick(
    outward: Lists,
    inward: Lists,
    state: State,
    scores: Scores,
    heap: Heap,
    reach: int,
    seeds: Longs,
) -> int:
    need, count = state.need, 0
    while count < len(seeds) and heap.size[0]:
        stored, node = heap.keys[0], wide(pop(heap))
        if need[node] <= 0:
            continue
        key = _key(outward, need, scores, node, reach)
        if key > stored:
            push(heap, node, key)
            continue
        seeds[count], before = node, state.size[0]
        count += 1
        activate(outward, state, node)
        fresh = wide(0)
        for active in state.order[before : state.size[0]]:
            for slot in range(inward.first[active], inward.first[active + 1]):
                scores.degree[inward.neighbor[slot]] -= 1
            for other in outward.neighbor[outward.first[active] : outward.first[active + 1]]:
                if need[other] == 1 and not scores.known[other]:
                    scores.known[other], scores.fresh[fresh] = True, other
                    fresh += 1
        if reach == 0:
            continue
        for at in range(fresh if reach == _CLUSTERS else 0):
            _join(outward, need, scores, wide(scores.fresh[at]))
        steps = len(need) if reach == _CLUSTERS else reach - 1
        fresh, near = _search(inward, need, scores, scores.fresh, fresh, steps), 0
        scores.seen[-1] += 1
        for changed in scores.fresh[:fresh]:
            for slot in range(inward.first[changed] - 1, inward.first[changed + 1]):
                other = changed if slot < inward.first[changed] else inward.neighbor[slot]
                if need[other] > 0 and scores.seen[other] != scores.seen[-1]:
                    scores.seen[other], scores.near[near] = scores.seen[-1], other
                    near += 1
        for at in range(near):
            _raise(outward, need, scores, heap, wide(scores.near[at]), reach)
    return count
