"""The Ising model, with H = -sum(J s_i s_j) - sum(h s_i).

A slot holds the field u that its neighbour exerts. With K = beta J, and that neighbour's field c
without this node, u = (ln cosh(c + K) - ln cosh(c - K)) / 2. Fields add, so hubs cannot underflow.
"""

from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Ints
from ..base.errors import InputError, whole_number
from ..graph.adjacency import Adjacency
from ..graph.network import Network
from ..graph.topology import Topology, edge_values, node_values, plain_node_table
from ..graph.values import along_edges
from ..kernels.compiled import kernel
from .driver import Driver, fetch_ahead, grid_of, new_driver, schedule, undirected
from .ising_branches import Spins, passed_field
from .loopy_ising import loopy_ising
from .neighborhoods import neighborhoods_of
from .unused import warn_unused


@dataclass(frozen=True, eq=False, repr=False)
class Ising:
    """For a list of beta, each result has one more axis, in front."""

    beta: Any
    magnetization: Floats
    """By node: its mean spin."""
    log_z: Any
    """Bethe's ln Z with any correction for loops, of the one state that the messages settled in."""
    energy: Any
    """The mean of H."""
    converged: bool
    """Whether the messages settled at every beta."""
    _network: Network

    @property
    def probability(self) -> Floats:
        """By node: the probability that its spin is +1."""
        return (1 + self.magnetization) / 2

    @property
    def curve(self) -> pd.DataFrame:
        """Each `beta` in the order given, with the mean `magnetization`, `log_z` and `energy`."""
        mean = self.magnetization.sum(axis=-1) / max(self._network.size, 1)
        beta, log_z, energy = np.atleast_1d(self.beta, self.log_z, self.energy)
        return pd.DataFrame({"beta": beta, "magnetization": mean, "log_z": log_z, "energy": energy})

    @property
    def nodes(self) -> pd.DataFrame:
        """Each node's `name` (or position), and a column by beta, such as `magnetization_0.5`."""
        rows = zip(np.atleast_1d(self.beta), np.atleast_2d(self.magnetization), strict=True)
        return plain_node_table(
            self._network, None, **{f"magnetization_{b:.10g}": row for b, row in rows}
        )

    def __repr__(self) -> str:
        return f"Ising(beta={np.round(self.beta, 4)}, log_z={np.round(self.log_z, 4)})"


def ising(
    graph: Any,
    beta: Any,
    *,
    field: Any = 0.0,
    coupling: Any = 1.0,
    loops: int = 2,
    samples: int = 32,
    seed: int = 0,
    damping: float = 0.0,
    eps: float = 1e-10,
    max_iter: int = 10_000,
    progress: bool = False,
) -> Ising:
    """Solve the Ising model at the inverse temperature `beta`: a number, or a list.

    `field` is by node and `coupling` by edge: a number, an array or an attribute's name. Couplings
    that are given for each of some repeated edges add up. With no field, an ordered magnet points
    up. With negative couplings, the messages start at random. Where fields pull both ways, or meet
    negative couplings, there can be several states. Then three starts are tried, and each component
    keeps the state of the highest ln Z.

    `loops` is the longest cycle that is accounted for. Then a neighbourhood's parts of up to 10
    spins are summed exactly, and larger ones by `samples` Monte Carlo sweeps in each of 16 rounds.

    Returns
    -------
    Ising
        Each node's mean spin, the network's ln Z and energy, and the tables `nodes` and `curve`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> path = [(0, 1), (1, 2), (2, 3)]
    >>> pb.cavity.ising(path, 1, field=[1, 0, 0, 0]).magnetization.round(2).tolist()
    [0.76, 0.58, 0.44, 0.34]
    """
    grid, topology = grid_of(beta, "beta"), undirected(graph)
    betas, fields = np.atleast_1d(grid), node_values(topology.network, field, "field")
    coupling = along_edges(graph, coupling, "coupling")
    (couplings, constant), adjacency = _couplings(topology, coupling), topology.graph
    if (betas < 0).any() or not np.isfinite(fields.sum() + couplings.sum() + constant):
        raise InputError("beta must be 0 or more, and fields and couplings must be finite")
    driver, seed = new_driver(damping, eps, max_iter, progress), whole_number("seed", seed, 0)
    loops, samples = whole_number("loops", loops, 2), whole_number("samples", samples, 1)
    if loops == 2:
        warn_unused(ising, "nothing is sampled unless loops is above 2", samples=samples)
    spins, (log_z, energy) = np.empty((len(betas), topology.size)), np.empty((2, len(betas)))

    def first_start(sizes: Floats) -> Floats:
        start = sizes * (1.0 if fields.sum() >= 0 else -1.0)
        if (couplings < 0).any():
            start *= np.random.default_rng(seed).uniform(-1, 1, len(start))
        return start

    order, owner = schedule(topology), adjacency.neighbor[adjacency.twin]
    has_rivals = fields.any() and ((couplings < 0).any() or fields.min() < 0 < fields.max())
    plain = _Plain(adjacency, order, owner, _components(topology) if has_rivals else None)
    slot_start = first_start(np.abs(couplings))

    def solve() -> None:
        for at, beta in enumerate(betas):
            own, bonds, where = beta * fields, beta * couplings, f"beta = {beta:g}"
            messages = _best_state(plain, own, bonds, beta * slot_start, driver, where)
            total, products, shares = _measured(plain, own, bonds, messages)
            spins[at], log_z[at] = np.tanh(total), shares.sum()
            energy[at] = -(couplings * products).sum() / 2 - fields @ spins[at]

    def solve_with_loops() -> None:
        near, bonds = neighborhoods_of(adjacency, loops, driver), np.empty(len(couplings) // 2)
        bonds[adjacency.link] = couplings
        node_start = first_start(np.bincount(owner, np.abs(couplings), topology.size).astype(float))
        for at, beta in enumerate(betas):
            model, where = Spins(beta * fields, beta * bonds), f"beta = {beta:g}"
            start, trial = beta * node_start, replace(driver, unsettled=[])
            if has_rivals:  # Plain messages choose the state, at a fraction of the cost.
                best = _best_state(
                    plain, model.own, beta * couplings, beta * slot_start, trial, where
                )
                if not trial.unsettled:
                    start = model.own + np.bincount(owner, best, topology.size)
            spins[at], products, correction = loopy_ising(
                near, order, model, start, samples, seed, driver, where
            )
            energy[at] = -bonds @ products - fields @ spins[at]
            entropy = _bethe_entropy(adjacency, spins[at], products[adjacency.link])
            log_z[at] = entropy + correction - beta * energy[at]

    driver.run(solve if loops == 2 else solve_with_loops)
    total_log_z = (log_z + betas * constant).reshape(grid.shape)[()]
    total_energy = (energy - constant).reshape(grid.shape)[()]
    spins = spins.reshape(*grid.shape, topology.size)
    return Ising(grid[()], spins, total_log_z, total_energy, not driver.unsettled, topology.network)


class _Plain(NamedTuple):
    graph: Adjacency
    order: Ints
    owner: Ints  # by slot
    component: Ints | None  # by node, if there can be rival states


def _components(topology: Topology) -> Ints:
    from scipy.sparse.csgraph import connected_components

    return connected_components(topology.to_sparse(), directed=False)[1]


def _best_state(
    plain: _Plain, own: Floats, bonds: Floats, start: Floats, driver: Driver, where: str
) -> Floats:
    """Settle the messages. The rivals start from the mirror image, and from the fields alone."""

    def settle(messages: Floats, by: Driver) -> bool:
        sweep = partial(_sweep, plain.graph, plain.order, own, bonds, messages, driver.damping)
        return by.settle(sweep, where)

    best, component = start.copy(), plain.component
    if not settle(best, driver) or component is None:
        return best
    for rival in (-start, np.zeros(len(start))):
        if settle(rival, replace(driver, unsettled=[])):
            gain = _measured(plain, own, bonds, rival)[2] - _measured(plain, own, bonds, best)[2]
            is_better = np.bincount(component, gain) > 1e-6  # In a tie, the first state stays.
            best = np.where(is_better[component[plain.owner]], rival, best)
    return best


def _measured(
    plain: _Plain, own: Floats, bonds: Floats, messages: Floats
) -> tuple[Floats, Floats, Floats]:
    """Give each node's whole field, each slot's mean product of spins, and each node's ln Z."""
    total = own + np.bincount(plain.owner, messages, len(own))
    here = total[plain.owner] - messages
    there = here[plain.graph.twin]
    alike, unlike = bonds + _log_cosh(here + there), -bonds + _log_cosh(here - there)
    sent = (_log_cosh(there + bonds) + _log_cosh(there - bonds)) / 2
    of_edges = np.bincount(plain.owner, sent - np.logaddexp(alike, unlike) / 2, len(own))
    return total, np.tanh((alike - unlike) / 2), _log_cosh(total) + of_edges


def _bethe_entropy(graph: Adjacency, spins: Floats, products: Floats) -> float:
    """Give the entropy from each mean spin, and by slot the mean product of its edge's spins."""
    from scipy.special import entr

    one, two, signs = spins[graph.neighbor], spins[graph.neighbor[graph.twin]], (-1, 1)
    joint = ((1 + a * one + b * two + a * b * products) / 4 for a in signs for b in signs)
    of_pairs = sum(entr(each.clip(0)).sum() for each in joint) / 2
    return float(
        of_pairs + (1 - np.diff(graph.first)) @ sum(entr((1 + a * spins) / 2) for a in signs)
    )


def _log_cosh(values: Floats) -> Floats:
    """ln(2 cosh)."""
    return np.logaddexp(values, -values)


def _couplings(topology: Topology, given: Any) -> tuple[Floats, float]:
    """Give the couplings by slot, and their sum over self-loops."""
    network, graph = topology.network, topology.graph
    values, size = edge_values(network, given, "coupling"), np.int64(network.size)
    if isinstance(given, Real):
        return np.full(len(graph.neighbor), float(given)), 0.0
    is_loop = network.tail == network.head

    def pair_numbers(one: Ints, two: Ints) -> Any:
        return np.unique(np.minimum(one, two) * size + np.maximum(one, two), return_inverse=True)[1]

    sums = np.bincount(
        pair_numbers(network.tail[~is_loop], network.head[~is_loop]), values[~is_loop]
    )
    by_slot = sums[pair_numbers(graph.neighbor, graph.neighbor[graph.twin])]
    return by_slot.astype(float), float(values[is_loop].sum())


@kernel
def _sweep(
    graph: Adjacency, order: Ints, own: Floats, bonds: Floats, messages: Floats, damping: float
) -> float:
    residual = 0.0
    for node in order:
        total = own[node]
        for slot in range(graph.first[node], graph.first[node + 1]):
            total += messages[slot]
            fetch_ahead(graph, messages, slot)
        for slot in range(graph.first[node], graph.first[node + 1]):
            new = passed_field(total - messages[slot], bonds[slot])
            change = new - messages[graph.twin[slot]]
            messages[graph.twin[slot]] += (1 - damping) * change
            residual = max(residual, abs(change))
    return residual
