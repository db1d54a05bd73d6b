"""Sums over the spins of one neighbourhood.

Without its centre, a neighbourhood's edges fall into branches whose fields on the centre add. A
small branch is summed exactly, and the large ones are sampled together.
"""

import math
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Longs
from ..kernels.compiled import helper, inlined
from ..kernels.random_stream import Stream, new_stream, uniform
from .neighborhoods import Neighborhoods, edge_scratch, edges_outside, largest

_EXACT_SPINS = 10
_BURN_IN = 4


class Spins(NamedTuple):
    """Both are multiplied by beta."""

    own: Floats  # by node: its field
    bonds: Floats  # by link


class Branches(NamedTuple):
    """Scratch for the neighbourhood at hand."""

    marks: Longs
    edges: Longs
    latest: Longs  # by member, with the centre last: the latest of its ends
    earlier: Longs  # by end of an edge: the one before it at the same member
    far: Longs  # by end: the member at the other end
    bond: Floats  # by end
    field: Floats  # by member
    spin: Floats  # by member; 0 outside the branches at hand
    seen: Longs
    branch: Longs
    large: Longs
    weights: Floats  # by state of a branch
    products: Floats  # by end at the centre: the mean product of its edge's spins
    stream: Stream


def new_branches(near: Neighborhoods, rng: np.random.Generator) -> Branches:
    (marks, edges), members = edge_scratch(near), largest(near) + 1
    ends = 2 * len(edges)
    return Branches(
        marks=marks,
        edges=edges,
        latest=np.empty(members, np.int64),
        earlier=np.empty(ends, np.int64),
        far=np.empty(ends, np.int64),
        bond=np.empty(ends),
        field=np.empty(members),
        spin=np.zeros(members),
        seen=np.empty(members, np.int64),
        branch=np.empty(members, np.int64),
        large=np.empty(members, np.int64),
        weights=np.empty(2 << _EXACT_SPINS),
        products=np.zeros(ends),
        stream=new_stream(rng),
    )


@helper
def load(
    near: Neighborhoods, model: Spins, messages: Floats, work: Branches, node: int, other: int
) -> int:
    """List the edges of `node` that `other` lacks, by member. Returns the centre's place."""
    centre = near.first[node + 1] - near.first[node]
    for member in range(centre + 1):
        work.latest[member], work.seen[member] = -1, member == centre
        work.field[member] = messages[near.first[node] + member] if member < centre else 0.0
    for at in range(edges_outside(near, node, other, work.marks, work.edges)):
        for side in range(2):
            end, here = 2 * at + side, near.ends[work.edges[at], side]
            work.far[end] = near.ends[work.edges[at], 1 - side]
            work.bond[end] = model.bonds[near.link[work.edges[at]]]
            work.earlier[end], work.latest[here] = work.latest[here], end
    return centre


@helper
def _gather(work: Branches, first: int) -> int:
    """List the branch of this member in `branch`. Returns its size."""
    work.branch[0], work.seen[first], done, size = first, 1, 0, 1
    while done < size:
        end, done = work.latest[work.branch[done]], done + 1
        while end >= 0:
            if not work.seen[work.far[end]]:
                work.branch[size], work.seen[work.far[end]] = work.far[end], 1
                size += 1
            end = work.earlier[end]
    return size


@inlined
def _felt(work: Branches, member: int) -> float:
    total, end = work.field[member], work.latest[member]
    while end >= 0:
        total += work.bond[end] * work.spin[work.far[end]]
        end = work.earlier[end]
    return total


@inlined
def passed_field(field: float, bond: float) -> float:
    """Give the field that a spin in `field` exerts along one edge."""
    up, down = abs(field + bond), abs(field - bond)
    return (up - down + math.log((1 + math.exp(-2 * up)) / (1 + math.exp(-2 * down)))) / 2


@helper
def _enumerate(work: Branches, size: int, centre: int) -> float:
    """Find the branch's field on the centre. `weights` gets each state's logarithm, plus a shift.

    Bit k of a state is set if member k is up, and the highest bit is the centre's.
    """
    work.branch[size], half, state = centre, 1 << size, 0
    for member in work.branch[: size + 1]:
        work.spin[member] = -1.0
    work.weights[0] = 0.0
    for step in range(1, 2 * half):  # A Gray code flips one spin at a time.
        bit = 0
        while not (step >> bit) & 1:
            bit += 1
        member = work.branch[bit]
        work.spin[member] = -work.spin[member]
        gain = 2 * work.spin[member] * _felt(work, member)
        work.weights[state ^ (1 << bit)] = work.weights[state] + gain
        state ^= 1 << bit
    for member in work.branch[: size + 1]:
        work.spin[member] = 0.0
    return (_log_sum(work.weights[half : 2 * half]) - _log_sum(work.weights[:half])) / 2


@helper
def _log_sum(values: Floats) -> float:
    top, total = -np.inf, 0.0
    for value in values:
        top = max(top, value)
    for value in values:
        total += math.exp(value - top)
    return top + math.log(total)


@helper
def small_branches(work: Branches, centre: int) -> tuple[float, int]:
    """Sum their fields on the centre. Also counts the members of the others, put into `large`."""
    total, left, end = 0.0, 0, work.latest[centre]
    while end >= 0:
        if not work.seen[work.far[end]]:
            size = _gather(work, work.far[end])
            if size == 1:
                total += passed_field(work.field[work.far[end]], work.bond[end])
            elif size <= _EXACT_SPINS:
                total += _enumerate(work, size, centre)
            else:
                for at in range(size):
                    work.large[left + at] = work.branch[at]
                left += size
        end = work.earlier[end]
    return total, left


@helper
def sample(work: Branches, size: int, centre: int, field: float, sweeps: int) -> float:
    """Estimate the centre's whole field, by Gibbs sampling of it and the `large` branches.

    A dense branch seldom turns over by itself. So each state is weighed against its mirror image,
    and may jump to it.
    """
    work.large[size], work.field[centre], up, down = centre, field, 0.0, 0.0
    members = work.large[: size + 1]
    for member in members:
        work.spin[member] = 1.0 if work.field[member] >= 0 else -1.0
    for sweep in range(-_BURN_IN, sweeps):
        lean = 0.0
        for member in members:
            is_up = uniform(work.stream) * (1 + math.exp(-2 * _felt(work, member))) < 1
            work.spin[member] = 1.0 if is_up else -1.0
            lean += work.field[member] * work.spin[member]
        stays, turns = 1 / (1 + math.exp(-2 * lean)), 1 / (1 + math.exp(2 * lean))
        if sweep >= 0:
            felt = _felt(work, centre)
            mirrored = 2 * field - felt
            up += stays / (1 + math.exp(-2 * felt)) + turns / (1 + math.exp(-2 * mirrored))
            down += stays / (1 + math.exp(2 * felt)) + turns / (1 + math.exp(2 * mirrored))
            end = work.latest[centre]
            while end >= 0:
                work.products[end] += work.spin[centre] * work.spin[work.far[end]] / sweeps
                end = work.earlier[end]
        if uniform(work.stream) < turns:
            for member in members:
                work.spin[member] = -work.spin[member]
    for member in members:
        work.spin[member] = 0.0
    work.field[centre] = 0.0
    return (math.log(max(up, 1e-300)) - math.log(max(down, 1e-300))) / 2


@inlined
def _entropy_of_pair(one: float, two: float, product: float) -> float:
    total = 0.0
    for a in (-1.0, 1.0):
        for b in (-1.0, 1.0):
            joint = (1 + a * one + b * two + a * b * product) / 4
            total -= joint * math.log(joint) if joint > 0 else 0.0
    return total


@inlined
def _entropy_of_spin(mean: float) -> float:
    return _entropy_of_pair(mean, 0.0, 0.0) - math.log(2.0)


@inlined
def _mean(joint: Floats, one: int, two: int) -> float:
    """Average the product of two bits' spins. A bit that no state has is a spin of -1."""
    total = 0.0
    for state in range(len(joint)):
        total += joint[state] * (1 - 2 * (((state >> one) ^ (state >> two)) & 1))
    return total


@helper
def _measure_branch(work: Branches, size: int, centre: int, total: float) -> float:
    """Fill in the products at the centre. Returns the branch's entropy beyond Bethe's."""
    half, entropy = 1 << size, 0.0
    rest, joint = total - _enumerate(work, size, centre), work.weights[: 2 * half]
    for state in range(half):
        joint[half + state] += 2 * rest
    whole = _log_sum(joint)
    for state in range(2 * half):
        entropy -= math.exp(joint[state] - whole) * (joint[state] - whole)
        joint[state] = math.exp(joint[state] - whole)
    for one in range(size + 1):
        mean, end = -_mean(joint, one, size + 1), work.latest[work.branch[one]]
        entropy -= _entropy_of_spin(mean)
        while end >= 0:
            for two in range(one):
                if work.branch[two] == work.far[end]:
                    other, product = -_mean(joint, two, size + 1), _mean(joint, one, two)
                    work.products[end] = product
                    entropy += _entropy_of_spin(mean) + _entropy_of_spin(other)
                    entropy -= _entropy_of_pair(mean, other, product)
            end = work.earlier[end]
    return entropy


@inlined
def branch_correction(work: Branches, member: int, centre: int, total: float) -> float:
    """Give the centre's share of the entropy beyond Bethe's, if this branch is new and small.

    A block of n nodes is a branch of each of them, so each counts for 1 / n.
    """
    size = 0 if work.seen[member] else _gather(work, member)
    if 0 < size <= _EXACT_SPINS:
        return _measure_branch(work, size, centre, total) / (size + 1)
    return 0.0


@inlined
def add_products(near: Neighborhoods, work: Branches, centre: int, products: Floats) -> None:
    """Add to each link half of what the centre found, since the other end adds its own."""
    end = work.latest[centre]
    while end >= 0:
        products[near.link[work.edges[end // 2]]] += work.products[end] / 2
        end = work.earlier[end]
