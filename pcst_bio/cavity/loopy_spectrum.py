"""The spectrum's messages with loops (Cantwell and Newman 2019).

The message from j to i is H = v'(D - A)^-1 v, over the edges of j's neighbourhood that i's lacks.
That is found by sparse elimination, for eight z at once. D has a positive imaginary part, so no
pivoting is needed.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Complexes, Flags, Floats, Ints, Longs
from ..base.system import core_count, memory_limit
from ..kernels.compiled import helper, inlined, kernel, wide
from ..kernels.simd import DOUBLE_LANES, aligned_zeros, load, maximum, store
from ..kernels.simd import largest as largest_lane
from .driver import Driver
from .neighborhoods import Neighborhoods, edge_scratch, edges_outside, largest

Number = tuple[Any, Any]  # The real and the imaginary parts, with a lane for each z.

_WIDTH, _MOST_THREADS = 2 * DOUBLE_LANES, 4
_Z, _ONE, _STEP, _BROAD = range(4)
_SMALL_AND_MIDDLE, _REPEATS = (12, 30), 3  # in members


def loopy_densities(
    near: Neighborhoods, order: Ints, points: Complexes, driver: Driver
) -> Iterator[Floats]:
    """Give each point's density by node."""
    needed = 8 * _WIDTH * ((largest(near) + 1) ** 2 + len(near.member) + len(near.first))
    threads = max(int(min(core_count(), _MOST_THREADS, memory_limit() / 2 / needed)), 1)
    parts = np.array_split(points, -(-len(points) // DOUBLE_LANES)) if len(points) else []
    with ThreadPoolExecutor(threads, "pcst-bio") as pool:
        for rows_of_part in pool.map(lambda z: _with_loops(near, order, z, driver), parts):
            yield from rows_of_part


class _System(NamedTuple):
    """The first three are arrays of `Number`."""

    constants: Floats  # z, 1, the share of a change that damping lets through, and see below
    messages: Floats  # [slot]
    matrix: Floats  # [row * size + column], in the upper triangle
    is_filled: Flags
    columns: Longs
    pending: Floats  # by node: how much its messages have moved since it last spoke
    marks: Longs
    edges: Longs


def _with_loops(near: Neighborhoods, order: Ints, z: Complexes, driver: Driver) -> Floats:
    size, nodes = largest(near) + 1, len(near.first) - 1
    broad = min(10 * z[0].imag, 1) ** 2  # Beside a narrow peak, even tiny changes matter.
    given = np.resize(z, DOUBLE_LANES), 1, 1 - driver.damping, broad
    constants = np.array(np.broadcast_arrays(*given))
    work = _System(
        np.hstack([constants.real, constants.imag]).ravel(),
        aligned_zeros(len(near.member) * _WIDTH, np.float64),
        aligned_zeros(size**2 * _WIDTH, np.float64),
        np.empty(size**2, np.bool_),
        np.empty(size, np.int64),
        np.full(nodes, np.inf),
        *edge_scratch(near),
    )
    members = np.diff(near.first)[order] * ~near.is_hub[order]
    turns = [order[members < most] for most in _SMALL_AND_MIDDLE if members.max(initial=0) >= most]
    turns.append(order)

    def sweep(level: int = len(turns) - 1) -> float:
        """The few large neighbourhoods take most of the time, so the small ones go more often."""
        for _ in range(_REPEATS if level else 0):
            sweep(level - 1)
        _loopy_sweep(near, work, turns[level], driver.damping, driver.stopping.eps)
        return work.pending.max(initial=0)

    driver.settle(sweep, f"x = {z[0].real:g} to {z[-1].real:g}")
    totals = np.empty((nodes, 2, DOUBLE_LANES))
    _totals(near, work, totals.ravel())
    return -(1 / (z + totals[:, 0, : len(z)] + 1j * totals[:, 1, : len(z)])).imag.T / np.pi


@inlined
def _get(numbers: Floats, at: int) -> Number:
    return load(numbers, at * _WIDTH), load(numbers, at * _WIDTH + DOUBLE_LANES)


@inlined
def _put(numbers: Floats, at: int, value: Number) -> None:
    store(numbers, at * _WIDTH, value[0])
    store(numbers, at * _WIDTH + DOUBLE_LANES, value[1])


@inlined
def _plus(a: Number, b: Number) -> Number:
    return a[0] + b[0], a[1] + b[1]


@inlined
def _minus(a: Number, b: Number) -> Number:
    return a[0] - b[0], a[1] - b[1]


@inlined
def _times(a: Number, b: Number) -> Number:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


@inlined
def _norm(a: Number) -> Any:
    return a[0] * a[0] + a[1] * a[1]


@inlined
def _inverse(work: _System, a: Number) -> Number:
    one, zero = _get(work.constants, wide(_ONE))
    scale = one / _norm(a)
    return a[0] * scale, zero - a[1] * scale


@inlined
def _gap(work: _System, slot: int) -> Number:
    """z - H."""
    return _minus(_get(work.constants, wide(_Z)), _get(work.messages, slot))


@inlined
def _zero(work: _System) -> Number:
    zero = _get(work.constants, wide(_ONE))[1]
    return zero, zero


@inlined
def _entry(work: _System, at: int) -> Number:
    return _get(work.matrix, at) if work.is_filled[at] else _zero(work)


@helper
def _eliminate(near: Neighborhoods, work: _System, node: int, other: int) -> int:
    """Eliminate the node's members, which leaves -H at the node. Returns that entry's place."""
    begin = near.first[node]
    size = near.first[node + 1] - begin + 1
    for at in range(size * size):
        work.is_filled[at] = False
    minus_one = _minus(_zero(work), _get(work.constants, wide(_ONE)))
    for edge in work.edges[: edges_outside(near, node, other, work.marks, work.edges)]:
        one, two = near.ends[edge, 0], near.ends[edge, 1]
        at = min(one, two) * size + max(one, two)
        _put(work.matrix, at, minus_one)
        work.is_filled[at] = True
    for pivot in range(size - 1):
        count = 0
        for column in range(pivot + 1, size):
            work.columns[count] = column
            count += work.is_filled[pivot * size + column]
        if not count:
            continue
        diagonal = _plus(_entry(work, pivot * size + pivot), _gap(work, begin + pivot))
        inverse = _inverse(work, diagonal)
        for first in range(count):
            row = work.columns[first]
            factor = _times(inverse, _get(work.matrix, pivot * size + row))
            for second in range(first, count):
                column = work.columns[second]
                product = _times(factor, _get(work.matrix, pivot * size + column))
                at = row * size + column
                _put(work.matrix, at, _minus(_entry(work, at), product))
                work.is_filled[at] = True
    return size * size - 1


@inlined
def _sum_at_hub(near: Neighborhoods, work: _System, hub: int) -> Number:
    """Give -H of a hub, which has the plain equations."""
    total = _zero(work)
    for slot in range(near.first[hub], near.first[hub + 1]):
        total = _minus(total, _inverse(work, _gap(work, slot)))
    return total


@kernel
def _loopy_sweep(
    near: Neighborhoods, work: _System, order: Ints, damping: float, eps: float
) -> None:
    """Update the nodes whose messages have moved enough. They feel H only as 1 / (z - H)."""
    step, broad = _get(work.constants, wide(_STEP)), _get(work.constants, wide(_BROAD))[0]
    rest = _minus(_get(work.constants, wide(_ONE)), step)
    for node in order:
        if work.pending[node] <= eps:
            continue
        work.pending[node] = 0.0
        total = _sum_at_hub(near, work, wide(node)) if near.is_hub[node] else _zero(work)
        for slot in range(near.first[node], near.first[node + 1]):
            if near.is_hub[node]:
                negated = _plus(total, _inverse(work, _gap(work, slot)))
            else:
                negated = _entry(work, _eliminate(near, work, wide(node), wide(near.member[slot])))
            twin = near.twin[slot]
            old = _get(work.messages, twin)
            _put(work.messages, twin, _minus(_times(rest, old), _times(step, negated)))
            excess, gap = _plus(negated, old), maximum(_norm(_gap(work, twin)), broad)
            most = largest_lane(_norm(excess) / maximum(gap, broad * gap * gap)) ** 0.5
            work.pending[near.member[slot]] = max(work.pending[near.member[slot]], most)
            work.pending[node] = max(work.pending[node], damping * most)


@kernel
def _totals(near: Neighborhoods, work: _System, totals: Floats) -> None:
    """Fill in each node's -H."""
    for node in range(len(near.is_hub)):
        if near.is_hub[node]:
            _put(totals, node, _sum_at_hub(near, work, node))
        else:
            _put(totals, node, _entry(work, _eliminate(near, work, node, wide(-1))))
