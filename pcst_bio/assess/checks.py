"""The checks of a forest: robustness, specificity, held-out recovery and the consensus."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Longs
from ..base.messages import caller, counted, flag
from ..graph.network import edge_table, node_table
from ..kernels.clock import Deadline, OutOfTime
from ..model.choice import is_automatic
from ..model.fit import Fit, warn_of_shape
from ..model.sample import Sample
from ..options.study import RUNS
from ..runs.checkpoint import fingerprint
from ..runs.runner import Runner, optional_step
from ..steiner.model.solved import Solved
from .permutation import permutation_count, permutation_test, permuted_run, permuter_of
from .runs import (
    Chosen,
    Confidence,
    Runs,
    Terms,
    held_out_run,
    hits_to_hide,
    in_folds,
    noisy_run,
    vicinity_of,
)

_MAJORITY = 0.5


def noisy_runs_of(sample: Sample) -> int:
    asked = sample.config.confidence.robustness
    return RUNS * is_automatic(sample.evidence) if asked is None else asked


def _checks_of(sample: Sample) -> list[Callable[[Fit, Runs], None]]:
    asked = sample.config.confidence
    counts = {
        permutation_test: permutation_count(sample) or asked.gene_sets is not None,
        _robustness: noisy_runs_of(sample),
        _specificity: asked.specificity,
        _recovery: asked.held_out,
    }
    return [check for check, count in counts.items() if count]


def share_of_solving(samples: Iterable[Sample]) -> float:
    """Of a time limit, what choosing and solving may take. The rest is for the checks."""
    return 0.6 if any(map(_checks_of, samples)) else 0.9


def assess(fit: Fit, runner: Runner, deadline: Deadline, name: str = "") -> Confidence:
    """Warn of a shape that means little, and make the runs that were asked for."""
    model, notes = fit.model, fit.sample.notes
    terms = Terms(fit.solved.options, deadline)
    _warn_of_idle_options(fit.sample)
    warn_of_shape(fit.solved, model, fit.prior.interactome.degree, notes)
    found = Confidence()
    checks = _checks_of(fit.sample) if len(fit.solved.nodes) else []
    for done, check in enumerate(checks):
        terms = replace(terms, deadline=deadline.share(1 / (len(checks) - done)))
        with optional_step("scoring confidence", found.failures, notes):
            check(fit, Runs(runner, name, notes.about("Checks"), found, terms, _basis(fit)))
    return found


def _basis(fit: Fit) -> str:
    """The same inputs can give other rewards, or under a time limit other parameters."""
    shared, config = fit.model.evidence.shared, fit.sample.config
    if shared is None and config.search.time_limit is None:
        return ""
    return " " + fingerprint([vars(fit.model.parameters), shared])[:12]


def _warn_of_idle_options(sample: Sample) -> None:
    config, notes, checks = sample.config, sample.notes, sample.config.confidence
    config.search.warn_of_unused(notes, has_more_runs=bool(_checks_of(sample)))
    if not noisy_runs_of(sample):
        checks.warn_of_idle(
            notes, f"no noisy runs are made; {flag.robustness} asks for them", "cost_noise"
        )
    if config.model.proximity and not (sample.evidence.prizes > 0).any():
        config.model.warn_of_idle(notes, "there are no hits to be near to", "proximity")
    is_compared = checks.gene_sets is not None or config.joint is not None or checks.specificity
    # Python and R can test for gene sets later, against the same background.
    if caller.get() == "shell" and not (is_compared or permutation_count(sample)):
        checks.warn_of_idle(
            notes, f"there are no {flag.gene_sets} and no {flag.shuffles}", "background"
        )


def _shares(fit: Fit, runs: Mapping[int, Chosen]) -> tuple[Floats, Floats]:
    """Give the share of the runs that hold each node, and each edge."""

    def share(kind: str, size: int) -> Floats:
        items = np.array([item for chosen in runs.values() for item in chosen[kind]], np.int64)
        return (np.bincount(items, minlength=size) / len(runs)).round(6)

    return share("nodes", len(fit.model.prizes)), share("edges", len(fit.solved.problem.costs))


def _robustness(fit: Fit, run: Runs) -> None:
    solved, count = fit.solved, noisy_runs_of(fit.sample)
    jobs = [partial(noisy_run, run.terms, n) for n in range(count)]
    try:
        near = vicinity_of(solved, fit.sample.config.confidence.cost_noise, run.terms)
    except OutOfTime:
        near = None  # A checkpoint may still have runs.
    if not (runs := run("robustness", jobs, near)):
        return
    if near and near.is_of_dense:
        run.notes.info(
            f"the noisy runs use the {len(near.edges):,} edges that come nearest to being chosen"
        )
    _add_consensus(solved, found := run.found, *_shares(fit, runs))
    nodes, edges = (int((x["robustness"] >= _MAJORITY).sum()) for x in (found.nodes, found.edges))
    run.notes.info(
        f"{nodes:,} of {len(solved.nodes):,} nodes and {edges:,} of {len(solved.edges):,} edges "
        f"are firm: they are in at least half of {counted(len(runs), 'run')} with noisy costs"
    )
    if states := solved.verified.states:
        found.nodes["state_agreement"] = _agreement(fit, states.state, runs.values())
    found.metrics |= {"firm_nodes": nodes, "firm_edges": edges}
    found.runs_made["robustness"] = len(runs)


def _agreement(fit: Fit, states: Longs, runs: Iterable[Chosen]) -> Floats:
    """Of the runs that hold each node, the share with its state. One that left it open is half."""
    held, sums = np.zeros((2, len(fit.model.prizes)))
    for chosen in runs:
        held[chosen["nodes"]] += 1
        sums[chosen["nodes"]] += chosen["states"]
    held, sums = held[fit.solved.nodes], sums[fit.solved.nodes]
    return ((1 + states * sums / np.where(held, held, np.nan)) / 2).round(6)


def _add_consensus(solved: Solved, found: Confidence, nodes: Floats, edges: Floats) -> None:
    """The consensus has the nodes of at least half the runs, and any edge used between them."""
    network, is_firm = solved.problem.network, nodes >= _MAJORITY
    is_used = (edges > 0) & is_firm[network.tail] & is_firm[network.head]
    found.nodes |= {"robustness": nodes[solved.nodes], "consensus": is_firm[solved.nodes]}
    found.edges |= {"robustness": edges[solved.edges], "consensus": is_used[solved.edges]}
    firm, used = np.flatnonzero(is_firm), np.flatnonzero(is_used)
    columns = {"robustness": nodes[firm], "in_forest": np.isin(firm, solved.nodes)}
    found.tables["consensus_nodes"] = node_table(network, firm, **columns).sort_index()
    columns = {"robustness": edges[used], "in_forest": np.isin(used, solved.edges)}
    columns["cost"] = solved.problem.costs[used]
    if network.directed.any():
        columns["directed"] = network.directed[used]
    found.tables["consensus_edges"] = edge_table(network, used, **columns).sort_index()


def _specificity(fit: Fit, run: Runs) -> None:
    solved, count = fit.solved, fit.sample.config.confidence.specificity
    permuter, variant = permuter_of(fit, run)
    jobs = [partial(permuted_run, permuter, n + 1) for n in range(count)]
    if not (runs := run("specificity", jobs, fit.prior.interactome, variant)):
        return
    nodes, edges = _shares(fit, runs)
    nodes, edges = (1 - nodes[solved.nodes]).round(6), (1 - edges[solved.edges]).round(6)
    run.notes.info(
        f"{(nodes <= _MAJORITY).sum():,} of {len(nodes):,} nodes are also in at least half of "
        f"{counted(len(runs), 'run')} with permuted prizes"
    )
    run.found.nodes["specificity"], run.found.edges["specificity"] = nodes, edges
    run.found.runs_made["specificity"] = len(runs)


def _recovery(fit: Fit, run: Runs) -> None:
    seed, hits = fit.solved.options.seed, hits_to_hide(fit.model)
    folds = in_folds(hits, fit.sample.config.confidence.held_out, seed)
    jobs = [partial(held_out_run, fit.model, run.terms, fold) for fold in folds]
    if not (runs := run("held-out folds", jobs, fit.prior.interactome)):
        return
    parts = [pd.Series(np.isin(folds[at], each["nodes"]), folds[at]) for at, each in runs.items()]
    recovered = pd.concat(parts).astype("boolean")
    run.notes.info(
        f"{recovered.sum():,} of {len(recovered):,} hits came back when their prize was hidden, "
        f"in {counted(len(runs), 'fold')}"
    )
    run.found.nodes["recovered"] = recovered.reindex(fit.solved.nodes).array
    run.found.metrics["held_out_recovery"] = float(recovered.mean())
