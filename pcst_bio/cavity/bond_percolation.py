"""Percolation on edges, and the giant component."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.errors import whole_number
from ..graph.network import Network
from ..graph.topology import plain_node_table, probabilities
from .driver import grid_of, new_driver, schedule, undirected
from .loopy_percolation import LEAST_SAMPLES, Products, Sampling, loopy_percolation, plain_sweep
from .neighborhoods import neighborhoods_of
from .unused import warn_unused


@dataclass(frozen=True, eq=False, repr=False)
class Percolation:
    """For a list of p, `probability` and `size` have one more axis, in front."""

    p: Any
    probability: Floats
    """By node: the probability that it is in the giant cluster."""
    converged: bool
    """Whether the messages settled at every p."""
    _network: Network

    @property
    def size(self) -> Any:
        """The giant cluster's share of the nodes."""
        return self.probability.sum(axis=-1) / max(self._network.size, 1)

    @property
    def curve(self) -> pd.DataFrame:
        """Each `p` in the order given, and the giant cluster's `size` there."""
        return pd.DataFrame({"p": np.atleast_1d(self.p), "size": np.atleast_1d(self.size)})

    @property
    def nodes(self) -> pd.DataFrame:
        """Each node's `name` (or position), and for each p a column such as `probability_0.5`."""
        rows = zip(np.atleast_1d(self.p), np.atleast_2d(self.probability), strict=True)
        return plain_node_table(
            self._network, None, **{f"probability_{p:.10g}": row for p, row in rows}
        )

    def __repr__(self) -> str:
        return f"Percolation(p={np.round(self.p, 4)}, size={np.round(self.size, 4)})"


def percolation(
    graph: Any,
    p: Any,
    *,
    loops: int = 2,
    samples: int = 32,
    seed: int = 0,
    damping: float = 0.0,
    eps: float = 1e-7,
    max_iter: int = 10_000,
    progress: bool = False,
) -> Percolation:
    """Find the giant cluster, when each edge is kept with probability `p`: a number, or a list.

    The probability that j is not in it without i is the product, over j's other neighbours k, of
    1 - p + p * (the same for k without j). `loops` is the longest cycle that is accounted for.
    Then a neighbourhood's parts of up to 10 edges are summed exactly, and larger ones by `samples`
    configurations for each message, rounded up to a multiple of 32.

    Returns
    -------
    Percolation
        Each node's probability of being in the giant cluster, and the tables `nodes` and `curve`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> clique = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> pb.cavity.percolation(clique, [0.25, 0.75]).size.round(3).tolist()
    [0.0, 0.963]
    """
    grid, loops = grid_of(p, "p"), whole_number("loops", loops, 2)
    values, samples = probabilities(np.atleast_1d(grid), "p"), whole_number("samples", samples, 1)
    seed, topology = whole_number("seed", seed, 0), undirected(graph)
    driver = new_driver(damping, eps, max_iter, progress)
    outside = np.ones((len(values), topology.size))
    if loops == 2:
        warn_unused(percolation, "nothing is sampled unless loops is above 2", samples=samples)
    elif samples < LEAST_SAMPLES:
        warn_unused(percolation, f"at least {LEAST_SAMPLES} are always drawn", samples=samples)

    def solve() -> None:
        order, falling = schedule(topology), np.argsort(-values)
        if loops > 2:
            near = neighborhoods_of(topology.graph, loops, driver)
            for at in falling:
                sampling = Sampling(values[at], samples, seed)
                outside[at] = loopy_percolation(near, order, sampling, driver)
            return
        messages = np.zeros(len(topology.graph.neighbor))
        before = np.empty(np.diff(topology.graph.first).max(initial=0))
        for at in falling:  # Each starts from the last, which lies below its own fixed point.
            state = Products(messages, before, outside[at], 1.0), values[at], driver.damping
            sweep = partial(plain_sweep, topology.graph, order, *state)
            driver.settle(sweep, f"p = {values[at]:g}")

    driver.run(solve)
    inside = (1 - outside).clip(0).reshape(*grid.shape, topology.size)
    return Percolation(grid[()], inside, not driver.unsettled, topology.network)


def giant_component(graph: Any) -> Percolation:
    """Solve percolation at p = 1. To messages, every component with a cycle is giant.

    Returns
    -------
    Percolation
        `probability` is 1 for a node whose component has a cycle, and else 0. `size` is the share
        of such nodes.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> triangle_and_pair = [(0, 1), (1, 2), (2, 0), (3, 4)]
    >>> pb.cavity.giant_component(triangle_and_pair).probability.tolist()
    [1.0, 1.0, 1.0, 0.0, 0.0]
    """
    return percolation(graph, 1.0)
