"""Searches for seeds that try each step by a cascade, and take it back."""

import numpy as np

from ..base.arrays import Flags, Longs
from ..graph.topology import Lists
from ..kernels.compiled import inlined, kernel
from ..kernels.random_stream import Stream, new_stream, uniform
from .threshold import SeedSearch, State, activate, new_state, undo

_WORK_A_CALL = 20_000_000
_CANDIDATES = 24


def without_redundant(search: SeedSearch, seeds: Longs, work: float) -> tuple[Longs, int]:
    """Drop seeds that the others activate, as far as `work` allows. Also returns the work done.

    Each half of the seeds is decided with the other half in place, so one cascade serves many.
    """
    lists = search.topology.outward
    state, kept = new_state(lists, search.counts), np.ones(len(seeds), np.bool_)
    stack, top = np.zeros((66, 4), np.int64), int(len(seeds) > 0)
    stack[0, 1], spent = len(seeds), 0
    while top and spent < work and not search.clock.expired():
        top, more = _decide(lists, state, seeds, kept, stack, top)
        spent += more
    return seeds[kept], spent


@kernel
def _decide(
    lists: Lists, state: State, seeds: Longs, kept: Flags, stack: Longs, top: int
) -> tuple[int, int]:
    """A row of the stack is a range of seeds, the halves done, and the cascade's size before."""
    work = 0
    while top and work < _WORK_A_CALL:
        row = stack[top - 1]
        low, high, halves, middle = row[0], row[1], row[2], (row[0] + row[1]) // 2
        if halves:
            work += undo(lists, state, row[3])
        elif state.size[0] == len(state.need) or (high - low == 1 and state.need[seeds[low]] <= 0):
            kept[low:high] = False
            halves = 2
        if halves == 2 or high - low == 1:
            top -= 1
            continue
        row[2], row[3] = halves + 1, state.size[0]
        for at in range(middle if halves else low, high if halves else middle):
            if kept[at]:
                activate(lists, state, seeds[at])
        stack[top, 0], stack[top, 1] = low if halves else middle, middle if halves else high
        stack[top, 2] = 0
        top += 1
    return top, work


def greedy_seeds(search: SeedSearch, order: Longs) -> Longs:
    """Choose each seed to activate the most. Ties go to the first in `order`."""
    lists, size, clock = search.topology.outward, search.topology.size, search.clock
    state, seeds = new_state(lists, search.counts), list[int]()
    while len(seeds) < search.most and state.size[0] < size and not clock.expired():
        seeds.append(_add_best(lists, state, order, np.zeros(size, np.bool_)))
        clock.report(f"{len(seeds):,} seeds activate {state.size[0]:,} nodes")
    return np.array(seeds, np.int64)


@kernel
def _add_best(lists: Lists, state: State, order: Longs, beaten: Flags) -> int:
    before, best, most = state.size[0], -1, 0
    for node in order:
        if state.need[node] > 0 and not beaten[node]:
            activate(lists, state, node)
            if state.size[0] > most:
                best, most = node, state.size[0]
            for reached in state.order[before : state.size[0]]:
                beaten[reached] = True
            undo(lists, state, before)
    activate(lists, state, best)
    return best


def swapped(search: SeedSearch, seeds: Longs, work: float) -> Longs:
    """Find as many seeds, that activate at least as much."""
    lists, counts, clock = search.topology.outward, search.counts, search.clock
    state = new_state(lists, counts)
    stream = new_stream(search.rng)
    best = seeds.copy()
    current = seeds.copy()
    for _ in range(int(np.ceil(work / _WORK_A_CALL)) if len(seeds) else 0):
        most = _swap(lists, state, current, best, float(min(work, _WORK_A_CALL)), stream)
        clock.report(f"{len(best):,} seeds activate {most:,} nodes")
        if most == len(counts) or clock.expired():
            break
    return best


@inlined
def _reach(lists: Lists, state: State, seeds: Longs) -> int:
    for seed in seeds:
        activate(lists, state, seed)
    return state.size[0]


@kernel
def _swap(
    lists: Lists, state: State, seeds: Longs, best: Longs, work: float, stream: Stream
) -> int:
    """Replace a random seed by the best of some candidates, now and then even at a loss."""
    nodes, start = len(state.need), state.size[0]
    most = _reach(lists, state, best)
    undo(lists, state, start)
    while work > 0 and most < nodes:
        at = int(uniform(stream) * len(seeds))
        seeds[at], seeds[-1] = seeds[-1], seeds[at]
        without, highest = _reach(lists, state, seeds[:-1]), 0.0
        candidate = seeds[-1]
        for _ in range(_CANDIDATES + len(seeds)):
            activate(lists, state, candidate)
            if state.size[0] > most:
                most = state.size[0]
                for index in range(len(seeds) - 1):
                    best[index] = seeds[index]
                best[-1] = candidate
            score = state.size[0] - 0.5 * np.log(1 - uniform(stream))
            if score > highest:
                highest, seeds[-1] = score, candidate
            work -= 8 + undo(lists, state, without)
            # Two steps from an active node, a seed can complete that node's work.
            candidate = int(uniform(stream) * nodes)
            if without and uniform(stream) < 0.7:
                candidate = state.order[int(uniform(stream) * without)]
            for _ in range(int(uniform(stream) * 3)):
                degree = lists.first[candidate + 1] - lists.first[candidate]
                if degree:
                    slot = lists.first[candidate] + int(uniform(stream) * degree)
                    candidate = lists.neighbor[slot]
        work -= undo(lists, state, start)
    return most
