"""What the cavity methods share. A node's slot for a neighbour holds the message from it."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Floats, Ints, positions
from ..base.errors import ConvergenceWarning, InputError, non_negative, whole_number
from ..base.messages import Notes, flag
from ..graph.topology import Lists, Topology, topology_of
from ..kernels.clock import Clock, interruptibly
from ..kernels.compiled import inlined, kernel, wide
from ..kernels.iterate import Step, Stopping, iterate
from ..kernels.simd import prefetch
from ..read.networks import as_network

Result = TypeVar("Result")

_LOOKAHEAD = 24


@dataclass(frozen=True)
class Driver:
    damping: float
    stopping: Stopping
    clock: Clock
    unsettled: list[str] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)  # Its warnings wait for the caller's thread.

    def settle(self, sweep: Callable[[], float], where: str) -> bool:
        """Repeat `sweep`, which returns the largest change of a message."""

        def step(count: int) -> Step:
            residual = sweep()
            self.clock.report(f"{where}: sweep {count + 1:,}, change {residual:.2g}")
            return Step(residual, True)

        if not (converged := iterate(step, self.stopping, self.clock)):
            self.unsettled.append(where)
        self.clock.expired()
        return converged

    def run(self, work: Callable[[], Result]) -> Result:
        result = interruptibly(work, self.clock)
        self.notes.raise_warnings()
        if self.unsettled:
            more = f" and {len(self.unsettled) - 1} more" if len(self.unsettled) > 1 else ""
            warnings.warn(
                f"the messages did not settle in {self.stopping.max_iter:,} sweeps, at "
                f"{self.unsettled[0]}{more}; raise max_iter, or damping if they oscillate",
                ConvergenceWarning,
                stacklevel=3,
            )
        return result


def new_driver(damping: float, eps: float, max_iter: int, progress: bool) -> Driver:
    if non_negative("damping", damping) >= 1:
        raise InputError(f"damping must be below 1, not {damping}")
    stopping = Stopping(non_negative("eps", eps), whole_number("max_iter", max_iter, 1), 1)
    return Driver(float(damping), stopping, Clock(progress=progress))


def undirected(graph: Any) -> Topology:
    topology = topology_of(as_network(graph))
    if topology.network.directed.any():
        raise InputError(
            f"the cavity methods need an undirected network; {flag.directed:False} reads it so"
        )
    return topology


def grid_of(given: Any, name: str) -> Floats:
    """Check one number or several, and keep their shape."""
    try:
        values = np.asarray(given, np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or a list of numbers, not {given!r}") from None
    if not np.isfinite(values).all() or values.ndim > 1:
        raise InputError(f"{name} must be a finite number, or a list of them")
    return values


def peeled(lists: Lists) -> tuple[Ints, Ints]:
    """Take off leaves again and again. Returns those nodes in order, and the rest: the 2-core."""
    degree = np.diff(lists.first)
    order, leaves = np.empty(len(degree), np.int32), positions(degree < 2)
    order[: len(leaves)] = leaves
    return order[: _peel(lists, degree, order, len(leaves))], positions(degree >= 2)


@kernel
def _peel(lists: Lists, degree: Ints, order: Ints, size: int) -> int:
    done = 0
    while done < size:
        node, done = order[done], done + 1
        for other in lists.neighbor[lists.first[node] : lists.first[node + 1]]:
            degree[other] -= 1
            if degree[other] == 1:
                order[size] = other
                size += 1
    return size


@inlined
def fetch_ahead(graph: Any, messages: Any, slot: int) -> None:
    """Prefetch the message that a later slot will need, since a twin is anywhere in memory."""
    prefetch(messages, wide(graph.twin[min(slot + _LOOKAHEAD, len(graph.twin) - 1)]))


def schedule(topology: Topology) -> Ints:
    """Order the nodes in from the leaves and out again, so that one sweep solves any tree."""
    trees, core = peeled(topology.outward)
    return np.concatenate([trees, core, trees[::-1]])
