"""The messages of percolation, with loops (Cantwell and Newman 2019) and without.

The message from j to i is the mean, over which edges are kept in j's neighbourhood less i's, of the
product of j's messages from the members that it reaches. Without j, those edges fall into
independent branches. For each, 32 configurations at a time are bits of one word, and a member's
word says in which of them j reaches it. The words are found once, and stored as a program:

    target, branches, then for each: row of weights, words, members, their slots, their words
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints, Longs, positions
from ..base.errors import InputError
from ..base.system import memory_limit
from ..graph.adjacency import Adjacency
from ..kernels.compiled import helper, kernel, wide
from ..kernels.disjoint_sets import leader_of
from ..kernels.random_stream import Stream, new_stream, uniform
from .driver import Driver, fetch_ahead
from .neighborhoods import Neighborhoods, edge_scratch, edges_outside, largest

Words = NDArray[np.uint32]

_LANES, _EXACT_EDGES = 32, 10
LEAST_SAMPLES = _LANES  # They are drawn by the word.
_FINAL_SAMPLES = 16  # times as many for a node's own probability, which is needed only once
_CHUNK = 1 << 22


class _Scratch(NamedTuple):
    marks: Longs
    edges: Longs
    leader: Ints  # by member
    top: Longs  # by a branch's leader: its latest edge, by its place in `edges`
    below: Longs  # the edge before that
    branch: Longs  # the edges of one branch
    members: Longs
    is_listed: Ints
    reach: Longs  # by member
    kept: Longs  # [word][edge of the neighbourhood]: its sampled configurations
    counting: Longs  # [word][edge of a branch]: all configurations
    stream: Stream


class Sampling(NamedTuple):
    p: float  # the probability that an edge is kept
    samples: int  # configurations for each message
    seed: int


class _Equations(NamedTuple):
    weights: Floats  # [edges of a branch][configuration]: its probability
    lanes: Floats  # scratch, by bit of a word
    messages: Floats
    fugacity: float


class Products(NamedTuple):
    """The state of the plain equations."""

    messages: Floats  # by slot
    before: Floats  # scratch, by neighbour: the product over the earlier ones
    outside: Floats  # by node: the probability that it is not in the giant cluster
    fugacity: float


def loopy_percolation(
    near: Neighborhoods, order: Ints, sampling: Sampling, driver: Driver, fugacity: float = 1.0
) -> Floats:
    """Give by node the mean of fugacity^(its cluster's size) over finite clusters."""
    p, rng = sampling.p, np.random.default_rng(sampling.seed)
    messages, outside = np.zeros(len(near.member)), np.ones(len(near.first) - 1)
    kept = np.bitwise_count(np.arange(1 << _EXACT_EDGES))
    weights, lanes = np.zeros((_EXACT_EDGES + 1, len(kept))), np.empty(_LANES)
    for edges in range(1, _EXACT_EDGES + 1):
        some = kept[: 1 << edges]
        weights[edges, : len(some)] = p**some * (1 - p) ** (edges - some)
    run = partial(_run, _Equations(weights, lanes, messages, fugacity))
    programs = _programs(near, order[~near.is_hub[order]], sampling, rng, driver, final=False)
    hubs, before = positions(near.is_hub), np.empty(np.diff(near.first).max(initial=0))

    def sweep() -> float:
        changes = [run(each, messages, driver.damping) for each in programs]
        state = Products(messages, before, outside, float(fugacity))
        return max([plain_sweep(near, hubs, state, float(p), driver.damping), *changes])

    driver.settle(sweep, f"p = {p:g}")
    for program in _programs(near, positions(~near.is_hub), sampling, rng, driver, final=True):
        run(program, outside, 0.0)
    return outside


def _programs(
    near: Neighborhoods,
    nodes: Ints,
    sampling: Sampling,
    rng: Generator,
    driver: Driver,
    final: bool,
) -> list[Words]:
    """Write the programs of the nodes' messages, or if `final` of their own probabilities."""
    p, words = sampling.p, -(-sampling.samples // _LANES) * (_FINAL_SAMPLES if final else 1)
    marks, edges = edge_scratch(near)
    members = largest(near) + 1
    bits = np.arange(1 << _EXACT_EDGES).reshape(-1, 1, _LANES) >> np.arange(_EXACT_EDGES)[:, None]
    top, listed, reach = np.empty((3, members), np.int64)
    scratch = _Scratch(
        marks,
        edges,
        np.empty(members, np.int32),
        top,
        edges.copy(),
        edges.copy(),
        listed,
        np.zeros(members, np.int32),
        reach,
        np.empty((words, len(edges)), np.int64),
        ((bits & 1) << np.arange(_LANES)).sum(axis=2),
        new_stream(rng),
    )
    one_node = (members + 1) * (max(words, _LANES) + 6) * (1 if final else members)
    programs, buffer = list[Words](), np.empty(_CHUNK + one_node, np.uint32)
    while len(nodes) and not driver.clock.expired():
        done, size = _write(near, scratch, nodes, p, final, buffer)
        programs.append(buffer[:size].copy())
        nodes = nodes[done:]
        driver.clock.report(f"p = {p:g}: {len(nodes):,} neighbourhoods are left to sample")
        if 4 * _CHUNK * len(programs) > 0.5 * memory_limit():
            raise InputError("there is not enough memory; try fewer samples, or a smaller loops")
    return programs


@helper
def _random_word(p: float, stream: Stream) -> int:
    """Set as near to a share p of the bits as can be, which makes the samples less noisy."""
    word, wanted = wide(0), int(p * _LANES + uniform(stream))
    for lane in range(_LANES):
        if uniform(stream) * (_LANES - lane) < wanted:
            word, wanted = word | (1 << lane), wanted - 1
    return word


@kernel
def _write(
    near: Neighborhoods, s: _Scratch, nodes: Ints, p: float, final: bool, out: Words
) -> tuple[int, int]:
    size = wide(0)
    for done in range(len(nodes)):
        node, begin = wide(nodes[done]), near.first[nodes[done]]
        centre = near.first[node + 1] - begin
        for word in range(len(s.kept)):
            for edge in range(near.first_edge[node + 1] - near.first_edge[node]):
                s.kept[word, edge] = _random_word(p, s.stream)
        for slot in range(begin, begin + (1 if final else centre)):
            other = wide(-1 if final else near.member[slot])
            count = edges_outside(near, node, other, s.marks, s.edges)
            for member in range(centre):
                s.leader[member], s.top[member] = member, -1
            for edge in s.edges[:count]:
                if max(near.ends[edge, 0], near.ends[edge, 1]) < centre:
                    one = leader_of(s.leader, near.ends[edge, 0])
                    s.leader[one] = leader_of(s.leader, near.ends[edge, 1])
            for at in range(count):
                member = min(near.ends[s.edges[at], 0], near.ends[s.edges[at], 1])
                leader = leader_of(s.leader, member)
                s.below[at], s.top[leader] = s.top[leader], at
            header, out[size], out[size + 1] = size, node if final else near.twin[slot], 0
            size += 2
            for leader in range(centre):
                if s.top[leader] >= 0:
                    end = _write_branch(near, s, node, s.top[leader], out, size)
                    out[header + 1] += end > size
                    size = end
        if size > _CHUNK:
            return done + 1, size
    return len(nodes), size


@helper
def _write_branch(
    near: Neighborhoods, s: _Scratch, node: int, at: int, out: Words, size: int
) -> int:
    centre, edges, members = near.first[node + 1] - near.first[node], 0, 0
    is_attached = False
    while at >= 0:
        s.branch[edges], at = s.edges[at], s.below[at]
        for end in near.ends[s.branch[edges]]:
            is_attached |= end == centre
            if end != centre and not s.is_listed[end]:
                s.is_listed[end], s.members[members] = 1, end
                members += 1
        edges += 1
    for member in s.members[:members]:
        s.is_listed[member] = 0
    if not is_attached:
        return size
    is_exact = edges <= _EXACT_EDGES
    words = max((1 << edges) // _LANES, 1) if is_exact else len(s.kept)
    out[size], out[size + 1], out[size + 2] = edges if is_exact else 0, words, members
    for index in range(members):
        out[size + 3 + index] = near.first[node] + s.members[index]
    size += 3 + members
    for word in range(words):
        for member in s.members[:members]:
            s.reach[member] = 0
        s.reach[centre], grown = (1 << _LANES) - 1, 1
        while grown:
            grown = 0
            for index in range(edges - 1, -1, -1):
                edge = s.branch[index]
                place = edge - near.first_edge[node]
                kept = s.counting[word, index] if is_exact else s.kept[word, place]
                one, two = near.ends[edge, 0], near.ends[edge, 1]
                passed = (s.reach[one] ^ s.reach[two]) & kept
                s.reach[one] |= passed
                s.reach[two] |= passed
                grown |= passed
        for index in range(members):
            out[size + index] = s.reach[s.members[index]]
        size += members
    return size


@kernel
def plain_sweep(
    graph: Adjacency | Neighborhoods, order: Ints, state: Products, p: float, damping: float
) -> float:
    """Update by the equations without loops, which hubs always have.

    Products from both ends need no division, so a hub's may vanish without harm.
    """
    messages, before, outside, fugacity = state
    residual = 0.0
    for node in order:
        begin, end, product = graph.first[node], graph.first[node + 1], fugacity
        for slot in range(begin, end):
            before[slot - begin] = product
            fetch_ahead(graph, messages, slot)
            product = product * (1 - p * (1 - messages[slot])) if product > 1e-100 else 0.0
        outside[node], product = product, 1.0
        for slot in range(end - 1, begin - 1, -1):
            change = before[slot - begin] * product - messages[graph.twin[slot]]
            messages[graph.twin[slot]] += (1 - damping) * change
            residual = max(residual, abs(change))
            product = product * (1 - p * (1 - messages[slot])) if product > 1e-100 else 0.0
    return residual


@kernel
def _run(equations: _Equations, program: Words, targets: Floats, damping: float) -> float:
    weights, lanes, messages, fugacity = equations
    at, residual = 0, 0.0
    while at < len(program):
        target, branches, value = program[at], program[at + 1], fugacity
        at += 2
        for _ in range(branches):
            row, words, members = wide(program[at]), wide(program[at + 1]), wide(program[at + 2])
            slots, lost = program[at + 3 : at + 3 + members], 0.0
            at += 3 + members
            if row == 1:
                lost, at = weights[1, 1] * (1 - messages[slots[0]]), at + 1
            for word in range(0 if row == 1 else words):
                for lane in range(_LANES):
                    lanes[lane] = 1.0
                for index in range(members):
                    bits, message = wide(program[at + index]), messages[slots[index]]
                    for lane in range(_LANES):
                        lanes[lane] *= message if (bits >> lane) & 1 else 1.0
                at += members
                for lane in range(_LANES):
                    weight = weights[row, word * _LANES + lane] if row else 1 / (words * _LANES)
                    lost += weight * (1 - lanes[lane])
            value *= max(1 - lost, 0.0)
        residual = max(residual, abs(value - targets[target]))
        targets[target] = value + damping * (targets[target] - value)
    return residual
