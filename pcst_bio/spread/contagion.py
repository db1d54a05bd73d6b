"""The kernels of SIR: dynamic message passing, and simulation.

The messages are those of Lokhov, Mézard, Ohta and Zdeborová (2014). The slot at k for its
neighbour i holds, in the network where i stays susceptible, the probability that k has not infected
i (theta), that k is infected and has not (phi), and that k is susceptible.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Flags, Floats, Ints, Longs
from ..cavity.driver import fetch_ahead
from ..graph.adjacency import Adjacency
from ..kernels.compiled import inlined, kernel, wide
from ..kernels.random_stream import Stream, uniform
from ..kernels.simd import prefetch

FOREVER = 1 << 30
RUNS_A_TALLY = 255  # Bytes take the least fresh memory, which is slow to come by.
_AHEAD = 12


class Disease(NamedTuple):
    graph: Adjacency
    outward: Floats  # by slot: the probability in one step that the owner infects the neighbour
    recovery: Floats
    is_source: Flags
    varies: int = 1  # 0 if all slots and nodes have the same rates, so that only the first are read


@kernel
def susceptibility(disease: Disease, spared: Floats, cavity: Floats, marginal: Floats) -> None:
    """Find from theta each node's probability to be susceptible, also without each neighbour."""
    graph = disease.graph
    for node in range(len(marginal)):
        product = 0.0 if disease.is_source[node] else 1.0
        for slot in range(graph.first[node], graph.first[node + 1]):
            cavity[slot] = product
            fetch_ahead(graph, spared, slot)
            product *= spared[graph.twin[slot]]
        marginal[node], product = product, 1.0
        for slot in range(graph.first[node + 1] - 1, graph.first[node] - 1, -1):
            cavity[slot] *= product
            product *= spared[graph.twin[slot]]


@kernel
def advance(
    disease: Disease, before: Floats, cavity: Floats, threat: Floats, spared: Floats
) -> None:
    """Find from the fall in susceptibility this step's phi, and the next step's theta."""
    for node in range(len(disease.recovery)):
        for slot in range(disease.graph.first[node], disease.graph.first[node + 1]):
            lasting = (1 - disease.outward[slot]) * (1 - disease.recovery[node])
            threat[slot] = threat[slot] * lasting + (before[slot] - cavity[slot])
            spared[slot] = max(spared[slot] - disease.outward[slot] * threat[slot], 0.0)


class Tally(NamedTuple):
    infections: NDArray[np.uint8]  # [step][node]: in how many runs it happened then
    recoveries: NDArray[np.uint8]
    marks: Longs  # a bit for each node that is reached, so that a million fit the cache
    reached: Ints
    spreading: Ints
    ends: Ints  # beside `spreading`: the step at which each is recovered


def new_tally(nodes: int, steps: int) -> Tally:
    infections, recoveries = np.zeros((2, steps + 1, nodes), np.uint8)
    marks = np.zeros(nodes // 64 + 1, np.int64)
    return Tally(infections, recoveries, marks, *np.empty((3, nodes), np.int32))


@inlined
def _is_reached(tally: Tally, node: int) -> bool:
    return bool((tally.marks[node >> 6] >> (node & 63)) & 1)


@inlined
def _reach(tally: Tally, node: int, size: int) -> int:
    tally.reached[size] = node
    tally.marks[node >> 6] |= 1 << (node & 63)
    return size + 1


@inlined
def _duration(recovery: float, stream: Stream) -> float:
    if recovery >= 1 or recovery <= 0:
        return 1.0 if recovery else np.inf
    return 1 + np.floor(math.log(1 - uniform(stream)) / math.log1p(-recovery))


@inlined
def _fetch_edges(disease: Disease, nodes: Ints, at: int, size: int) -> None:
    """Prefetch the edges of later nodes, since an epidemic visits them in no order."""
    prefetch(disease.graph.first, wide(nodes[min(at + 2 * _AHEAD, size - 1)]))
    slot = wide(disease.graph.first[nodes[min(at + _AHEAD, size - 1)]])
    prefetch(disease.graph.neighbor, slot)
    prefetch(disease.graph.neighbor, slot + 7)
    prefetch(disease.outward, slot * disease.varies)
    prefetch(disease.outward, (slot + 7) * disease.varies)


@kernel
def simulate(
    disease: Disease, sources: Longs, tally: Tally, seeds: NDArray[np.uint64], sizes: Longs
) -> None:
    """Make one run for each of the `seeds`, which it uses up."""
    graph, steps = disease.graph, len(tally.infections) - 1
    reached, spreading, varies = tally.reached, tally.spreading, disease.varies
    for run in range(len(seeds)):
        stream, size, done, count = seeds[run : run + 1], wide(0), wide(0), wide(0)
        for source in sources:
            size = _reach(tally, source, size)
        for step in range(steps + 1):
            for at in range(done, size):
                node = reached[at]
                prefetch(disease.recovery, reached[min(at + _AHEAD, size - 1)] * varies)
                end = int(min(step + _duration(disease.recovery[node * varies], stream), FOREVER))
                tally.ends[count], spreading[count] = end, node
                count += 1
            for at in range(count - (size - done), count):  # Apart, so that its misses overlap.
                tally.infections[step, spreading[at]] += 1
                tally.recoveries[min(tally.ends[at], steps), spreading[at]] += (
                    tally.ends[at] <= steps
                )
            done, kept = size, 0
            if step == steps or not count:
                break
            for at in range(count):
                node, is_open = spreading[at], False
                _fetch_edges(disease, spreading, at, count)
                for slot in range(graph.first[node], graph.first[node + 1]):
                    other = wide(graph.neighbor[slot])
                    if _is_reached(tally, other):
                        continue
                    if uniform(stream) < disease.outward[slot * varies]:
                        size = _reach(tally, other, size)
                    else:
                        is_open = True
                if is_open and tally.ends[at] > step + 1:
                    spreading[kept], tally.ends[kept] = node, tally.ends[at]
                    kept += 1
            count = kept
        sizes[run] = size
        for node in reached[:size]:
            tally.marks[node >> 6] = 0


@kernel
def simulate_to_the_end(
    disease: Disease, sources: Longs, tally: Tally, seeds: NDArray[np.uint64], sizes: Longs
) -> None:
    """Like `simulate`, but a node makes all its attempts at once, and all count at step 0."""
    graph, reached = disease.graph, tally.reached
    for run in range(len(seeds)):
        stream, size, done = seeds[run : run + 1], wide(0), wide(0)
        for source in sources:
            size = _reach(tally, source, size)
        while done < size:
            node = reached[done]
            _fetch_edges(disease, reached, done, size)
            done += 1
            duration, single, whole = _duration(disease.recovery[node], stream), 0.0, 0.0
            for slot in range(graph.first[node], graph.first[node + 1]):
                other = wide(graph.neighbor[slot])
                if not _is_reached(tally, other) and disease.outward[slot] > 0:
                    if disease.outward[slot] != single:
                        single = disease.outward[slot]
                        whole = (
                            single if duration == 1 else -math.expm1(duration * math.log1p(-single))
                        )
                    if uniform(stream) < whole:
                        size = _reach(tally, other, size)
        sizes[run] = size
        for node in reached[:size]:
            tally.marks[node >> 6] = 0
            tally.infections[0, node] += 1
