"""SIR epidemics: their course, their final size and their threshold."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Ints
from ..base.errors import InputError, non_negative, one_of, whole_number
from ..base.messages import warn_caller
from ..base.system import memory_limit
from ..cavity.driver import new_driver
from ..cavity.nonbacktracking import leading
from ..cavity.unused import warn_unused
from ..graph.adjacency import Adjacency
from ..graph.network import Network
from ..graph.topology import edge_values, node_values, plain_node_table, probabilities, topology_of
from ..graph.values import along_edges, edge_index, node_list
from ..kernels.clock import Clock, interruptibly, worker_count
from ..options.choices import SIR_METHODS
from ..read.networks import as_network
from .contagion import (
    RUNS_A_TALLY,
    Disease,
    Tally,
    advance,
    new_tally,
    simulate,
    simulate_to_the_end,
    susceptibility,
)

_WORK_A_CALL = 5_000_000
_TOLERANCE, _MOST_SWEEPS = 1e-12, 100_000
_ONLY_SIMULATED = "only the method 'simulation' makes runs"


@dataclass(frozen=True, eq=False, repr=False)
class Outbreak:
    probability: Floats
    """By node: the probability that it is infected at some time."""
    runs: int | None
    """The number of simulated runs, or None for messages."""
    size_error: float | None
    """The standard error of `size`, or None for messages."""
    _network: Network

    @property
    def size(self) -> float:
        """The expected share of nodes that are infected at some time."""
        return float(self.probability.sum() / max(len(self.probability), 1))

    def standard_error(self, probability: Floats) -> Floats:
        """Give the standard error of any of this simulation's probabilities."""
        if self.runs is None:
            raise InputError("only method='simulation' has standard errors")
        return np.sqrt((probability * (1 - probability)).clip(0) / (self.runs - 1))

    @property
    def nodes(self) -> pd.DataFrame:
        """Each node's `name` (or position), `probability` and, if simulated, `standard_error`."""
        errors = {"standard_error": self.standard_error(self.probability)} if self.runs else {}
        return plain_node_table(self._network, None, probability=self.probability, **errors)

    def __repr__(self) -> str:
        return f"{type(self).__name__}(nodes={len(self.probability)}, size={self.size:.4g})"


@dataclass(frozen=True, eq=False, repr=False)
class Epidemic(Outbreak):
    """An `Outbreak` up to the last step.

    `susceptible`, `infected` and `recovered` are probabilities by step, from 0, and by node.
    """

    # Probabilities, or counts of runs. The three tables of a large network take much fresh memory,
    # so each waits until it is asked for.
    _susceptible: Floats | Ints
    _recovered: Floats | Ints

    @cached_property
    def susceptible(self) -> Floats:
        return self._susceptible / self.runs if self.runs else np.asarray(self._susceptible, float)

    @cached_property
    def infected(self) -> Floats:
        whole = self.runs or 1
        return (whole - self._susceptible - self._recovered).clip(0) / whole

    @cached_property
    def recovered(self) -> Floats:
        return self._recovered / self.runs if self.runs else np.asarray(self._recovered, float)

    @property
    def curve(self) -> pd.DataFrame:
        """Each `step`, and the expected shares `susceptible`, `infected` and `recovered`."""
        whole = len(self.probability) * (self.runs or 1)
        spared, over = self._susceptible.sum(axis=1), self._recovered.sum(axis=1)
        sums = {"susceptible": spared, "infected": whole - spared - over, "recovered": over}
        shares = {state: total.clip(0) / max(whole, 1) for state, total in sums.items()}
        return pd.DataFrame({"step": np.arange(len(over)), **shares})


def sir(
    graph: Any,
    sources: Any,
    *,
    transmission: Any,
    recovery: Any,
    steps: int,
    method: str = "messages",
    immune: Any = (),
    runs: int = 1000,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
) -> Epidemic:
    """Follow the course of an epidemic. `sources` are infected at step 0.

    In each step, an infected node infects each susceptible neighbour with the probability
    `transmission`, and then recovers with the probability `recovery`.

    Parameters
    ----------
    transmission, recovery
        A number, an array by edge and by node, or an attribute's name. A dict or Series by name
        gives a value for each node, which for `transmission` is the infecting one. But for
        `transmission`, a Series with an index of integers is a column of the edge table, so give
        numeric ids in a dict. Of repeated edges, the highest `transmission` counts.
    method
        "messages" is exact on trees, and overestimates the spread where there are short cycles.
        "simulation" makes `runs` runs, on `threads` threads.
    immune
        Nodes that cannot be infected. They count as susceptible throughout.

    Returns
    -------
    Epidemic
        Each state's probability by step and node, and the tables `nodes` and `curve`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> path = [(0, 1), (1, 2), (2, 3)]
    >>> course = pb.spread.sir(path, [0], transmission=0.5, recovery=1, steps=2)
    >>> course.probability.tolist()
    [1.0, 0.5, 0.25, 0.0]
    >>> course.curve["infected"].tolist()
    [0.25, 0.125, 0.0625]
    """
    is_simulation = one_of("method", method, SIR_METHODS) == "simulation"
    steps, workers = whole_number("steps", steps, 0), worker_count(threads)
    network, disease = _disease(graph, sources, transmission, recovery, immune)
    if (needed := (32 + 2 * workers) * (steps + 1) * max(network.size, 8)) > 0.8 * memory_limit():
        raise InputError(f"{steps:,} steps would need {needed / 1e9:,.0f} GB; see outbreak()")
    clock = Clock(progress=progress)
    if not is_simulation:
        warn_unused(sir, _ONLY_SIMULATED, runs=runs)
        susceptible, recovered = interruptibly(lambda: _course(disease, steps, clock), clock)
        return Epidemic(1 - susceptible[-1], None, None, network, susceptible, recovered)
    ever, over, error = _simulated(disease, steps, runs, seed, workers, clock)
    return Epidemic(ever[-1] / runs, runs, error, network, np.subtract(runs, ever, out=ever), over)


def outbreak(
    graph: Any,
    sources: Any,
    *,
    transmission: Any,
    recovery: Any,
    method: str = "messages",
    immune: Any = (),
    runs: int = 1000,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
) -> Outbreak:
    """Find the final outbreak of `sir`, however long it takes.

    Returns
    -------
    Outbreak
        Each node's probability of being infected at some time, their mean, and the table `nodes`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> path = [(0, 1), (1, 2), (2, 3)]
    >>> pb.spread.outbreak(path, [0], transmission=0.5, recovery=1).probability.tolist()
    [1.0, 0.5, 0.25, 0.125]
    >>> pb.spread.outbreak(path, [0], transmission=0.5, recovery=1, immune=[2]).size
    0.375
    """
    is_simulation = one_of("method", method, SIR_METHODS) == "simulation"
    network, disease = _disease(graph, sources, transmission, recovery, immune)
    clock = Clock(progress=progress)
    if is_simulation:
        ever, _, error = _simulated(disease, None, runs, seed, worker_count(threads), clock)
        return Outbreak(ever[0] / runs, runs, error, network)
    warn_unused(outbreak, _ONLY_SIMULATED, runs=runs)
    lasting = disease.outward + (1 - disease.outward) * _by_slot(disease, disease.recovery)
    passing = np.minimum(disease.outward / np.maximum(lasting, 1e-300), 1.0)
    spared, cavity, marginal = np.ones(len(passing)), np.ones(len(passing)), np.ones(network.size)

    def sweep() -> float:
        susceptibility(disease, spared, cavity, marginal)
        before, spared[:] = spared.copy(), 1 - passing * (1 - cavity)
        return float((before - spared).max(initial=0))

    driver = new_driver(0.0, _TOLERANCE, _MOST_SWEEPS, progress)
    driver.run(lambda: driver.settle(sweep, "the final outbreak"))
    return Outbreak(1 - marginal, None, None, network)


def epidemic_threshold(graph: Any, *, recovery: float = 1.0) -> float:
    """Find the `transmission` above which messages predict a large outbreak.

    There, the probability that an edge ever transmits is 1 over the leading eigenvalue of the
    non-backtracking matrix (Karrer and Newman 2010). Short cycles raise the true threshold.

    Returns
    -------
    float
        The probability of transmission in one step, or `inf` if the network has no cycle.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> clique = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> round(pb.spread.epidemic_threshold(clique, recovery=0.25), 3)
    0.2
    """
    if (rate := non_negative("recovery", recovery)) > 1:
        raise InputError(f"recovery must be from 0 to 1, not {rate}")
    eigenvalue = leading(graph).value
    if eigenvalue <= 1:
        return float(rate > 0) if eigenvalue else math.inf
    return float(rate / (eigenvalue - 1 + rate))


def _disease(
    graph: Any, sources: Any, transmission: Any, recovery: Any, immune: Any
) -> tuple[Network, Disease]:
    network = as_network(graph)
    by_node = _is_by_node(graph, network, transmission)
    transmission = transmission if by_node else along_edges(graph, transmission, "transmission")
    read = node_values if by_node else edge_values
    rates = probabilities(read(network, transmission, "transmission"), "transmission")
    graph = topology_of(network, np.full(len(network.tail), -1.0) if by_node else -rates).graph
    disease = Disease(
        graph,
        np.maximum(-graph.cost_out, 0.0),
        probabilities(node_values(network, recovery, "recovery"), "recovery"),
        np.zeros(network.size, np.bool_),
    )
    if by_node:
        disease.outward[:] *= _by_slot(disease, rates)
    disease.is_source[node_list(network, sources, "source")] = True
    protected = node_list(network, immune, "immune node")
    for node in protected[disease.is_source[protected]]:
        raise InputError(f"the source {network.node_label(node)} cannot be immune")
    disease.outward[np.isin(graph.neighbor, protected)] = 0.0
    if not by_node and _repeats_differ(network, rates, graph):
        warn_caller(
            "repeated edges differ in transmission; they count once, with the highest value"
        )
    varies = any(len(each) and np.ptp(each) for each in (disease.outward, disease.recovery))
    return network, disease._replace(varies=int(varies))


def _is_by_node(graph: Any, network: Network, transmission: Any) -> bool:
    if isinstance(transmission, str):
        of_nodes = transmission in network.node_attributes
        of_edges = transmission in network.edge_attributes
        if of_nodes and of_edges:
            raise InputError(
                f"both the edges and the nodes have the attribute {transmission!r}; give "
                "transmission as an array by edge, or as a dict by node"
            )
        return of_nodes and not of_edges
    if not (isinstance(transmission, pd.Series) and transmission.index.dtype.kind == "i"):
        return isinstance(transmission, dict | pd.Series)
    # This is a column of the edge table, though Entrez ids are integers too.
    index, edges = transmission.index, len(network.tail)
    advice = "If the index holds node ids, give transmission.to_dict()"
    if len(index) != edges:
        raise InputError(
            f"there are {len(index):,} values of transmission for {edges:,} edges: a Series with "
            f"an index of integers is read by edge. {advice}"
        )
    if index.equals(edge_index(graph, edges)):
        return False
    ids = pd.Index(network.names or range(network.size)).astype(str)
    if not index.equals(pd.RangeIndex(edges)) and ids.isin(index.astype(str)).all():
        raise InputError(
            "the index of transmission has every node's id, but it is as long as the edges. "
            f"{advice}, and otherwise an array"
        )
    return False


def _repeats_differ(network: Network, rates: Floats, highest: Adjacency) -> bool:
    """Whether repeated edges differ in their rates. `highest` has the negated rates as costs."""
    if 2 * len(rates) == len(highest.neighbor) or not np.ptp(rates):
        return False
    # The two have their slots in different orders, and closed directions are infinite.
    low, high = topology_of(network, rates).graph.cost_out, -highest.cost_out
    return not np.array_equal(np.sort(low[low < np.inf]), np.sort(high[high > -np.inf]))


def _by_slot(disease: Disease, values: Any) -> Any:
    return np.repeat(values, np.diff(disease.graph.first))


def _course(disease: Disease, steps: int, clock: Clock) -> tuple[Floats, Floats]:
    """Give by step and node the probability to be susceptible, and to have recovered."""
    susceptible, recovered = np.zeros((2, steps + 1, len(disease.recovery)))
    susceptible[0], infected = ~disease.is_source, disease.is_source.astype(float)
    threat = _by_slot(disease, infected)
    spared, cavity, before = 1 - disease.outward * threat, 1 - threat, np.empty(len(threat))
    for step in range(1, steps + 1):
        cavity, before = before, cavity
        susceptibility(disease, spared, cavity, susceptible[step])
        advance(disease, before, cavity, threat, spared)
        recovered[step] = recovered[step - 1] + disease.recovery * infected
        infected = (1 - susceptible[step] - recovered[step]).clip(0)
        clock.report(f"step {step:,} of {steps:,}")
        clock.expired()
    return susceptible, recovered


def _simulated(
    disease: Disease, steps: int | None, runs: int, seed: int, workers: int, clock: Clock
) -> tuple[Ints, Ints, float]:
    """Count by step and node the runs with an infection, and a recovery; and give the size's error.

    With no `steps`, each run goes to its end. Each has its own stream and the tallies are whole
    numbers, so threads change nothing.
    """
    kernel, steps = (simulate_to_the_end, 0) if steps is None else (simulate, steps)
    runs, size = whole_number("runs", runs, 2), len(disease.recovery)
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    seeds = rng.integers(2**64, size=runs, dtype="u8")
    sizes, sources = np.zeros(runs, np.int64), np.flatnonzero(disease.is_source)
    affordable = _WORK_A_CALL // (len(disease.outward) + size + 1)
    each = max(min(affordable, runs // workers, RUNS_A_TALLY), 1)
    starts = iter(range(0, runs, each))

    totals, lock = np.zeros((2, steps + 1, size), np.min_scalar_type(runs)), Lock()

    def hand_in(tally: Tally) -> None:
        with lock:
            totals[0] += tally.infections
            totals[1] += tally.recoveries

    def work(_: int) -> None:
        tally, held = new_tally(size, steps), 0
        for start in starts:
            part = slice(start, start + each)
            own = seeds[part].copy()  # Threads must not write to one cache line.
            if held + len(own) > RUNS_A_TALLY:
                hand_in(tally)
                tally.infections[:] = tally.recoveries[:] = held = 0
            kernel(disease, sources, tally, own, sizes[part])
            held += len(own)
            clock.report(f"{start:,} of {runs:,} runs done")
            clock.expired()
        hand_in(tally)

    def all_work() -> None:
        with ThreadPoolExecutor(workers, "pcst-bio") as pool:
            list(pool.map(work, range(min(workers, runs))))

    interruptibly(all_work, clock)
    for step in range(1, steps + 1):  # np.cumsum would walk down columns, out of the cache.
        totals[:, step] += totals[:, step - 1]
    return totals[0], totals[1], float(sizes.std(ddof=1) / math.sqrt(runs) / max(size, 1))
