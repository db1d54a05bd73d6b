"""Runs on disturbed data, and what the checks make of them.

They take two shortcuts, which `tests/assess/test_robustness.py` holds to plain independent solves:
fast effort where its own bound vouches for it, and one subgraph for all the resampled runs. On a
dense network, each run sees only its core.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..base.messages import Notes, counted
from ..graph.network import flags_at
from ..graph.values import typical_cost
from ..kernels.clock import Deadline, OutOfTime
from ..kernels.random_stream import normals_at
from ..model.problem import Interactome, Model, problem_of
from ..options.choices import Effort
from ..options.study import WHOLE, SearchOptions
from ..runs.runner import LATE, Failure, Job, Runner
from ..steiner.model.problem import Problem
from ..steiner.model.solved import Solved
from ..steiner.reductions.core import (
    core_edges,
    edges_near_prizes,
    is_dense,
    on_core,
    promising_edges,
    restricted,
)
from ..steiner.solve import solve

Chosen = dict[str, list[int]]  # "nodes", "edges", and any "states": 0 where either would do
_MARGIN = 4.5  # standard deviations of a typical edge's cost
_MARGIN_IF_DENSE = 2.0  # There so many edges are alike that few of them are missed.
_PILOTS = 4  # draws of noise that the subgraph allows for, beside the costs as they are
FEW_EDGES = 20_000
_CLOSE_ENOUGH = 0.005  # a run's gap, as a share of what its forest costs
_CLOSE_IF_DENSE = 0.03  # There the first bound is loose, and says little of the forest.
_CLOSE_IF_SIGNED = 0.03  # Closing in further takes many solves.
_NOISY, _FOLDS, _RESAMPLED = 1, 3, 4  # Each has its own random streams.
_PARTS = 5  # A resampled run lacks one in so many hits.
_SMALLEST_MODULE = 3


@dataclass(frozen=True)
class Terms:
    """What the runs of one kind are given."""

    search: SearchOptions = field(default_factory=SearchOptions)
    deadline: Deadline = field(default_factory=Deadline)

    def solve(self, problem: Problem, effort: Effort, enough: float = 0.0) -> Solved:
        self.check_time()
        options = SearchOptions(effort=effort, seed=self.search.seed, threads=1)
        solved = solve(problem, options, deadline=self.deadline, enough=enough)
        if not solved.outcome.converged:
            raise OutOfTime
        return solved

    def check_time(self) -> None:
        if self.deadline.has_passed:
            raise OutOfTime


class Grouped(NamedTuple):
    """A forest's nodes, each one's module, and which of them are hits."""

    nodes: Longs
    modules: Longs
    hits: Longs

    def groups(self, background: Flags) -> dict[str, Longs]:
        large = np.flatnonzero(np.bincount(self.modules) >= _SMALLEST_MODULE)
        parts = {WHOLE: self.nodes} | {str(m): self.nodes[self.modules == m] for m in large}
        return {name: nodes[background[nodes]] for name, nodes in parts.items()}


def _solved(problem: Problem, terms: Terms, *, is_of_dense: bool = False) -> Solved:
    """Fast effort can be far off, above all under a depth bound. Then the search goes on."""
    share = _CLOSE_IF_DENSE if is_of_dense or is_dense(problem) else _CLOSE_ENOUGH
    share = _CLOSE_IF_SIGNED if problem.signs else share
    fast = terms.solve(problem := on_core(problem), "fast")
    close = share * (problem.costs[fast.edges].sum() + (problem.omega or 0.0) * len(fast.roots))
    if fast.objective - (fast.lower_bound or 0.0) <= close or terms.search.effort == "fast":
        return fast
    return terms.solve(problem, "default", close / fast.objective)


def _chosen(solved: Solved) -> Chosen:
    nodes, edges = solved.in_whole
    chosen = {"nodes": nodes.tolist(), "edges": edges.tolist()}
    if states := solved.verified.states:
        chosen["states"] = (states.state * ~states.is_open).tolist()
    return chosen


def noise_factors(edges: Longs, noise: float, seed: int, run: int) -> Floats:
    """Log-normal, of mean 1. An edge's factor does not depend on which others are asked for."""
    normals = normals_at(edges, np.random.default_rng([seed, _NOISY, run]))
    return np.exp(noise * normals - noise**2 / 2)


class Vicinity(NamedTuple):
    """What the resampled runs share."""

    interactome: Interactome
    edges: Flags  # those that noise can bring into play
    noise: float


def _around(solved: Solved) -> Flags:
    """The edges of the forest's nodes and of the next best, and all between prized nodes."""
    network, prizes = solved.problem.network, solved.problem.prizes
    prized, near = prizes > 0, flags_at(network, solved.nodes)
    best = np.argsort(-prizes, kind="stable")[: 2 * len(solved.nodes)]
    near[best] |= prized[best]
    return near[network.tail] | near[network.head] | (prized[network.tail] & prized[network.head])


def vicinity_of(solved: Solved, noise: float, terms: Terms) -> Flags:
    """Noise favours a hub that offers many second routes, which only a noisy bound can show."""
    whole = solved.problem
    if len(whole.costs) <= FEW_EDGES and whole.depth is None:
        return np.ones(len(whole.costs), np.bool_)
    problem, edges = whole, np.arange(len(whole.costs))
    if is_dense(whole):
        edges = core_edges(whole, also=_around(solved))
        problem = restricted(whole, edges)
    used = np.searchsorted(edges, solved.edges)
    paid = problem.costs[used]
    margin = _MARGIN_IF_DENSE if is_dense(whole) else _MARGIN
    margin *= noise * max(typical_cost(whole.costs), paid.mean() if len(paid) else 0.0)
    terms.check_time()
    kept = promising_edges(problem, solved.objective, margin)
    kept[used] = True
    for run in range(_PILOTS):
        terms.check_time()
        costs = problem.costs * noise_factors(edges, noise, solved.options.seed, run)
        upper = solved.objective + (costs[used] - paid).sum()
        kept |= promising_edges(replace(problem, costs=costs), upper, margin)
    return np.bincount(edges[kept], minlength=len(whole.costs)) > 0


def hidden_in(model: Model, seed: int, run: int) -> Longs:
    """List the hits that a resampled run lacks. In five runs, each is hidden once."""
    hits = np.random.default_rng([seed, _RESAMPLED, run // _PARTS]).permutation(hits_to_hide(model))
    return hits[run % _PARTS :: _PARTS]


def resampled(model: Model, noise: float, seed: int, run: int) -> Model:
    """Give the experiment as a repeat might: without some hits, and with noise on all prizes."""
    model = model.without(hidden_in(model, seed, run))
    factors = noise_factors(-1 - np.arange(len(model.prizes)), noise, seed, run)
    return replace(model, evidence=replace(model.evidence, prizes=model.prizes * factors))


def resampled_run(model: Model, terms: Terms, run: int, near: Vicinity) -> Chosen:
    """Work out the problem again from resampled data, and solve it with noisy costs."""
    terms.check_time()
    seed, is_near = terms.search.seed, near.edges.copy()
    whole = problem_of(near.interactome, resampled(model, near.noise, seed, run))
    if not is_dense(whole):  # Other genes may now have a prize.
        is_near[edges_near_prizes(whole)] = True
    problem = restricted(whole, edges := np.flatnonzero(is_near))
    problem = replace(problem, costs=problem.costs * noise_factors(edges, near.noise, seed, run))
    return _chosen(_solved(problem, terms, is_of_dense=is_dense(whole)))


def run_of(model: Model, terms: Terms, interactome: Interactome) -> Chosen:
    terms.check_time()
    return _chosen(_solved(problem_of(interactome, model), terms))


def hits_to_hide(model: Model) -> Longs:
    """Terminals would come back whatever their prize."""
    limits = model.evidence.constraints
    forced = limits.terminals + (limits.roots or []) * limits.single_tree
    return np.setdiff1d(np.flatnonzero(model.prizes > 0), forced)


def in_folds(hits: Longs, folds: int, seed: int) -> list[Longs]:
    hits = np.random.default_rng([seed, _FOLDS]).permutation(hits)
    return [hits[fold::folds] for fold in range(min(folds, len(hits)))]


def held_out_run(model: Model, terms: Terms, hidden: Longs, interactome: Interactome) -> Chosen:
    return run_of(model.without(hidden), terms, interactome)


@dataclass(eq=False)
class Confidence:
    """What the checks found. Each adds its own part."""

    nodes: dict[str, Any] = field(default_factory=dict)  # columns, in the order of the forest
    edges: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)
    runs_made: dict[str, int] = field(default_factory=dict)  # by the option that asked for them
    modules: pd.DataFrame | None = None  # by module, if they were tested: p_value, effect_size
    permuted: list[Grouped] = field(default_factory=list)  # forests, to calibrate enrichment


@dataclass(frozen=True)
class Runs:
    """Makes one forest's runs, and keeps why any failed."""

    runner: Runner
    name: str  # tells this forest's runs from others in the same batch
    notes: Notes
    found: Confidence
    terms: Terms
    basis: str = ""  # names the model, where the checkpoint's inputs do not settle it

    def __call__(
        self, kind: str, jobs: Sequence[Job], shared: Any, variant: str = ""
    ) -> dict[int, Any]:
        """A `variant` names what the runs depend on, beyond the checkpoint's inputs."""
        key, label = f"{self.name}/{kind}", f"{self.name} {kind}".strip()
        keyed = {f"{key}{variant}{self.basis}/{n}": job for n, job in enumerate(jobs)}
        results = self.runner.run(label, keyed, shared, self.terms.deadline).values()
        if late := sum(result == LATE for result in results):
            made = f"{len(jobs) - late:,} of {counted(len(jobs), 'run')}"
            self.notes.warn(f"the time limit cut short the runs for {kind}, after {made}")
        if failed := [each for each in results if isinstance(each, Failure) and each != LATE]:
            self.found.failures.append(
                f"{len(failed):,} of {len(jobs):,} runs for {kind} failed: {failed[0].cause}"
            )
            self.notes.warn(self.found.failures[-1])
        return {at: result for at, result in enumerate(results) if not isinstance(result, Failure)}
