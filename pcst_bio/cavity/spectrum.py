"""The spectral density of the adjacency matrix.

With z = x + i eta, the message from j to i is H = sum(1 / (z - H_k)) over j's other neighbours, and
a node's density is -Im(1 / (z - H)) / pi.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Complexes, Floats, Ints
from ..base.errors import InputError, non_negative, whole_number
from ..graph.adjacency import Adjacency
from ..graph.topology import Topology
from ..kernels.compiled import kernel
from .driver import Driver, fetch_ahead, grid_of, new_driver, schedule, undirected
from .loopy_spectrum import loopy_densities
from .neighborhoods import neighborhoods_of


def spectral_density(
    graph: Any,
    x: Any,
    *,
    eta: float,
    loops: int = 2,
    damping: float = 0.0,
    eps: float = 1e-6,
    max_iter: int = 10_000,
    progress: bool = False,
) -> Floats:
    """Find the density of eigenvalues at each `x`, each broadened to a Lorentzian of width `eta`.

    `loops` is the longest cycle that is accounted for. Above 2, it uses up to four cores.

    Returns
    -------
    numpy.ndarray
        The density of the adjacency matrix's eigenvalues, in the shape of `x`. Its integral over
        all x is 1.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> pair = [(0, 1)]  # Its eigenvalues are -1 and 1.
    >>> pb.cavity.spectral_density(pair, [-1, 0, 1], eta=0.1).round(2).tolist()
    [1.6, 0.03, 1.6]
    """
    grid, topology = grid_of(x, "x"), undirected(graph)
    driver = new_driver(damping, eps, max_iter, progress)
    sums = driver.run(lambda: [row.sum() for row in _densities(topology, grid, eta, loops, driver)])
    return np.reshape(sums, grid.shape) / max(topology.size, 1)


def local_spectral_density(
    graph: Any,
    x: Any,
    *,
    eta: float,
    loops: int = 2,
    damping: float = 0.0,
    eps: float = 1e-6,
    max_iter: int = 10_000,
    progress: bool = False,
) -> Floats:
    """Find each node's share of `spectral_density`, which is the mean over the last axis.

    Returns
    -------
    numpy.ndarray
        The density by `x` and by node, or only by node if `x` is one number. Each node's integral
        over all x is 1.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> path = [(0, 1), (1, 2)]  # The eigenvector of 0 lies on the two ends.
    >>> pb.cavity.local_spectral_density(path, 0, eta=0.1).round(2).tolist()
    [1.6, 0.02, 1.6]
    """
    grid, topology = grid_of(x, "x"), undirected(graph)
    driver = new_driver(damping, eps, max_iter, progress)
    rows = driver.run(lambda: list(_densities(topology, grid, eta, loops, driver)))
    return np.reshape(rows, (*grid.shape, topology.size))


def _densities(
    topology: Topology, x: Floats, eta: float, loops: int, driver: Driver
) -> Iterator[Floats]:
    if not non_negative("eta", eta):
        raise InputError("eta must be above 0")
    points, order = (np.atleast_1d(x) + 1j * eta).astype(np.complex128), schedule(topology)
    if whole_number("loops", loops, 2) > 2:
        near = neighborhoods_of(topology.graph, loops, driver)
        yield from loopy_densities(near, order, points, driver)
        return
    totals = np.zeros(topology.size, complex)
    before = np.empty(np.diff(topology.graph.first).max(initial=0), complex)
    state = _Resolvents(np.zeros(len(topology.graph.neighbor), complex), before, totals)
    for z in points:
        sweep = partial(_sweep, topology.graph, order, state, z, driver.damping)
        driver.settle(sweep, f"x = {z.real:g}")
        yield -(1 / (z - totals)).imag / np.pi


class _Resolvents(NamedTuple):
    messages: Complexes  # by slot: 1 / (z - H)
    before: Complexes  # scratch, by neighbour: the sum over the earlier ones
    totals: Complexes  # by node: its H


@kernel
def _sweep(graph: Adjacency, order: Ints, state: _Resolvents, z: complex, damping: float) -> float:
    """Sums from both ends need no subtraction, in which a message of 1 / eta would swallow eta."""
    messages, before, totals = state
    residual = 0.0
    for node in order:
        begin, end, total = graph.first[node], graph.first[node + 1], 0j
        for slot in range(begin, end):
            before[slot - begin] = total
            total += messages[slot]
            fetch_ahead(graph, messages, slot)
        totals[node], total = total, 0j
        for slot in range(end - 1, begin - 1, -1):
            gap = z - before[slot - begin] - total
            total += messages[slot]
            new = gap.conjugate() * (1 / (gap.real**2 + gap.imag**2))
            change = new - messages[graph.twin[slot]]
            messages[graph.twin[slot]] += (1 - damping) * change
            residual = max(residual, change.real**2 + change.imag**2)
    return residual**0.5
