"""The linear threshold model: a node becomes active once enough of its neighbours are."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Ints, Longs, positions
from ..base.errors import InputError
from ..graph.adjacency import Adjacency
from ..graph.topology import (
    Lists,
    Topology,
    node_values,
    plain_node_table,
    probabilities,
    topology_of,
)
from ..graph.values import node_list
from ..kernels.clock import Clock
from ..kernels.compiled import inlined, kernel
from ..kernels.disjoint_sets import leader_of
from ..read.networks import as_network

_SEEDED = 1 << 30  # is taken from the need of a seed


@dataclass(frozen=True, eq=False)
class SeedSearch:
    """What every method of finding seeds is given."""

    topology: Topology
    counts: Ints
    budget: int | None  # None asks for as many as activate every node
    rng: np.random.Generator
    clock: Clock

    @property
    def most(self) -> int:
        return self.topology.size if self.budget is None else self.budget

    @cached_property
    def matrix(self) -> Any:
        return self.topology.to_sparse()

    def times(self, seeds: Longs) -> Ints:
        return activation_times(self.topology.outward, self.counts, seeds)


class State(NamedTuple):
    """A cascade that can grow, and shrink back."""

    need: Ints  # by node: how many more active neighbours it takes. An active node has 0 or less.
    order: Ints  # the active nodes, by their time
    size: Longs  # one element: how many there are


def new_state(lists: Lists, counts: Ints) -> State:
    """Start a cascade, with all that happens without a seed."""
    state = State(counts + (counts == 0), np.empty(len(counts), np.int32), np.zeros(1, np.int64))
    add_seeds(lists, state, np.flatnonzero(counts == 0))
    return state


@inlined
def activate(lists: Lists, state: State, seed: int) -> None:
    need, order = state.need, state.order
    if need[seed] <= 0:
        return
    done = state.size[0]
    order[done], size = seed, done + 1
    need[seed] -= _SEEDED
    while done < size:
        node = order[done]
        done += 1
        for slot in range(lists.first[node], lists.first[node + 1]):
            other = lists.neighbor[slot]
            need[other] -= 1
            if need[other] == 0:
                order[size] = other
                size += 1
    state.size[0] = size


@inlined
def undo(lists: Lists, state: State, size: int) -> int:
    """Go back to when `size` nodes were active. Returns the work that this took."""
    work = 1
    for at in range(size, state.size[0]):
        node = state.order[at]
        if state.need[node] < -_SEEDED // 2:
            state.need[node] += _SEEDED
        for slot in range(lists.first[node], lists.first[node + 1]):
            state.need[lists.neighbor[slot]] += 1
        work += 4 + lists.first[node + 1] - lists.first[node]
    state.size[0] = size
    return work


def add_seeds(lists: Lists, state: State, seeds: Longs) -> Longs:
    """Activate the seeds. Returns the number of active nodes before them, and after each."""
    sizes = np.full(len(seeds) + 1, state.size[0])
    _add_seeds(lists, state, seeds, sizes)
    return sizes


@kernel
def _add_seeds(lists: Lists, state: State, seeds: Longs, sizes: Longs) -> None:
    for at in range(len(seeds)):
        activate(lists, state, seeds[at])
        sizes[at + 1] = state.size[0]


def activation_times(lists: Lists, counts: Ints, seeds: Longs) -> Ints:
    need, (times, order) = counts.copy(), np.full((2, len(counts)), -1, np.int32)
    need[seeds] = 0
    first = positions(need == 0)
    order[: len(first)], times[first] = first, 0
    _step_by_step(lists, need, times, order, len(first))
    return times


@kernel
def _step_by_step(lists: Lists, need: Ints, times: Ints, order: Ints, size: int) -> None:
    done, time = 0, 0
    while done < size:
        latest, time = size, time + 1
        for at in range(done, latest):
            node = order[at]
            for slot in range(lists.first[node], lists.first[node + 1]):
                other = lists.neighbor[slot]
                need[other] -= 1
                if need[other] == 0:
                    order[size], times[other] = other, time
                    size += 1
        done = latest


@kernel
def _join(graph: Adjacency, order: Ints, leader: Ints, members: Ints, largest: Ints) -> None:
    """Set `largest[n]` to the size of the largest component of the first n nodes of `order`."""
    for at in range(len(order)):
        node = order[at]
        members[node] = 1
        for slot in range(graph.first[node], graph.first[node + 1]):
            one, two = leader_of(leader, node), leader_of(leader, graph.neighbor[slot])
            if members[two] and one != two:
                one, two = (one, two) if members[one] > members[two] else (two, one)
                leader[two] = one
                members[one] += members[two]
        largest[at + 1] = max(largest[at], members[leader_of(leader, node)])
    for node in order:
        leader[node] = leader_of(leader, node)


@dataclass(frozen=True, eq=False, repr=False)
class Cascade:
    """Seeds, and what they activate."""

    node_ids: Longs
    """The seeds' positions, each once, in their order."""
    times: Ints
    """By node: the step at which it becomes active, or -1 for never."""
    _topology: Topology
    _counts: Ints

    @property
    def active(self) -> Flags:
        """By node: whether it ever becomes active."""
        return self.times >= 0

    @cached_property
    def _growth(self) -> tuple[Longs, Ints, Flags]:
        size, lists = self._topology.size, self._topology.outward
        state = new_state(lists, self._counts)
        sizes = add_seeds(lists, state, self.node_ids)
        leader = np.arange(size, dtype=np.int32)
        members, largest = np.zeros((2, size + 1), np.int32)
        _join(self._topology.graph, state.order[: sizes[-1]], leader, members, largest)
        return sizes, largest[sizes], (leader == members.argmax()) & self.active

    @property
    def giant(self) -> Flags:
        """By node: whether it is in the largest connected set of active nodes."""
        return self._growth[2].copy()

    @property
    def curve(self) -> pd.DataFrame:
        """A row for no seed, and one more for each seed that is added.

        `seeds` is their number, and `q` their share of all nodes. `active` is the share of nodes
        that are active in the end, and `Q` the share in the largest connected set of those.
        """
        sizes, largest, _ = self._growth
        seeds, size = np.arange(len(sizes)), max(self._topology.size, 1)
        columns = {"seeds": seeds, "q": seeds / size, "active": sizes / size, "Q": largest / size}
        return pd.DataFrame(columns)

    @property
    def seeds(self) -> pd.DataFrame:
        """Each seed's `name` (or position), and how many nodes are `active` once it is added."""
        return plain_node_table(self._topology.network, self.node_ids, active=self._growth[0][1:])

    @property
    def nodes(self) -> pd.DataFrame:
        """Each node's `name` (or position), `seed`, `threshold`, `active`, `time` and `giant`.

        `threshold` is how many active neighbours it needs. `time` is the step at which it becomes
        active, and is missing if it never does.
        """
        return plain_node_table(
            self._topology.network,
            seed=np.isin(np.arange(len(self.times)), self.node_ids),
            threshold=self._counts,
            active=self.active,
            time=pd.arrays.IntegerArray(self.times, ~self.active),
            giant=self.giant,
        )

    def __repr__(self) -> str:
        return (
            f"Cascade(seeds={len(self.node_ids)}, active={self.active.sum()} of {len(self.times)}, "
            f"steps={self.times.max(initial=0)})"
        )


def counts_of(topology: Topology, threshold: Any, counts: Any) -> Ints:
    """Find how many active neighbours each node needs."""
    degree = np.diff(topology.inward.first)
    if counts is None:
        shares = probabilities(node_values(topology.network, threshold, "threshold"), "threshold")
        # 0.28 * 25 is above 7, and 0.1 * 10 is above 1 if the share was once a float32.
        slack = np.where(shares.astype(np.float32) == shares, 1e-7, 1e-12)
        return np.ceil(shares * degree * (1 - slack)).astype(np.int32)
    if not (isinstance(threshold, float) and threshold == 0.5):
        raise InputError("give threshold or counts, not both")
    values = node_values(topology.network, counts, "counts")
    if (bad := ~((values >= 0) & (values == values.round()))).any():
        raise InputError(f"counts must be whole numbers, 0 or more, not {values[bad][0]}")
    return np.minimum(values, _SEEDED // 4).astype(np.int32)


def cascade(graph: Any, seeds: Any, *, threshold: Any = 0.5, counts: Any = None) -> Cascade:
    """Activate `seeds`, and then in each step every node that has enough active neighbours.

    A node with k neighbours needs `ceil(threshold * k)` of them, or else `counts`. Each is one
    number, an array, an attribute's name, or a value for each name. A node that needs none, such as
    an isolated one, is active from the start. A directed edge counts only at its head.

    Returns
    -------
    Cascade
        The seeds, each node's time of activation, and the tables `nodes`, `seeds` and `curve`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> path = [(0, 1), (1, 2), (2, 3)]
    >>> pb.spread.cascade(path, [0]).times.tolist()
    [0, 1, 2, 3]
    >>> pb.spread.cascade(path, [1], threshold=1).active.tolist()
    [True, True, False, False]
    """
    topology = topology_of(as_network(graph))
    needed = counts_of(topology, threshold, counts)
    nodes = node_list(topology.network, seeds, "seed")
    return Cascade(nodes, activation_times(topology.outward, needed, nodes), topology, needed)
