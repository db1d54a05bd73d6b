"""The checks of a forest: robustness, specificity, held-out recovery and the consensus."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Longs
from ..base.caller import caller
from ..base.notes import counted
from ..graph.ordering import callers_nodes, edge_rows, node_rows, own_edges, own_nodes
from ..kernels.clock import Deadline, OutOfTime
from ..model.choice import is_automatic
from ..model.fit import Fit, warn_of_shape
from ..model.sample import Sample
from ..options.study import RUNS
from ..runs.checkpoint import fingerprint
from ..runs.runner import Runner, optional_step
from . import robustness as ensembles
from .permutation import against_chance, shuffled_run, shuffles_of, shuffling_of
from .robustness import Chosen, Terms
from .runs import Confidence, Runs

_MAJORITY = 0.5


def noisy_runs_of(sample: Sample) -> int:
    asked = sample.config.confidence.robustness
    return RUNS * is_automatic(sample.evidence) if asked is None else asked


def _checks_of(sample: Sample) -> list[Callable[[Fit, Runs], Confidence]]:
    asked = sample.config.confidence
    counts = {
        against_chance: shuffles_of(sample) or asked.gene_sets is not None,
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
    failures, found = list[str](), Confidence()
    checks = _checks_of(fit.sample) if len(fit.solved.nodes) else []
    for done, check in enumerate(checks):
        terms = replace(terms, deadline=deadline.share(1 / (len(checks) - done)))
        with optional_step("scoring confidence", failures, notes):
            told = notes.about("Checks")
            found |= check(fit, Runs(runner, name, told, failures, terms, _basis(fit)))
    return found | Confidence(failures=failures)


def _basis(fit: Fit) -> str:
    """The same inputs can give other rewards, or under a time limit other parameters."""
    shared, config = fit.model.evidence.shared, fit.sample.config
    if shared is None and config.search.time_limit is None:
        return ""
    return " " + fingerprint([vars(fit.model.parameters), shared])[:12]


def _warn_of_idle_options(sample: Sample) -> None:
    doubts = sample.config.search.idle(has_more_runs=bool(_checks_of(sample)))
    if not noisy_runs_of(sample):
        reason = "no noisy runs are made; --robustness asks for them"
        doubts += sample.config.confidence.without_effect(reason, "cost_noise")
    config, prizes = sample.config, sample.evidence.prizes
    if not (prizes > 0).any():
        asked = ["proximity"] if config.model.proximity else []
        doubts += config.model.without_effect("there are no hits to be near to", *asked)
    is_compared = config.confidence.gene_sets is not None or config.joint is not None
    is_compared |= config.confidence.specificity > 0
    # Python and R can test for gene sets later, against the same background.
    if caller.get() == "shell" and not (is_compared or shuffles_of(sample)):
        reason = "there are no --gene-sets and no --shuffles"
        doubts += config.confidence.without_effect(reason, "background")
    for doubt in doubts:
        sample.notes.warn(doubt)


def _shares(fit: Fit, runs: Mapping[int, Chosen]) -> tuple[Floats, Floats]:
    """Of the runs that hold each node, and each edge."""

    def share(kind: str, size: int) -> Floats:
        items = np.array([item for chosen in runs.values() for item in chosen[kind]], np.int64)
        shares, (held, counts) = np.zeros(size), np.unique(items, return_counts=True)
        shares[own[kind](network, held)] = (counts / len(runs)).round(6)
        return shares

    network, own = fit.solved.problem.network, {"nodes": own_nodes, "edges": own_edges}
    return share("nodes", network.size), share("edges", len(network.tail))


def _robustness(fit: Fit, run: Runs) -> Confidence:
    solved, count = fit.solved, noisy_runs_of(fit.sample)
    jobs = [partial(ensembles.noisy_run, run.terms, n) for n in range(count)]
    try:
        near = ensembles.vicinity_of(solved, fit.sample.config.confidence.cost_noise, run.terms)
    except OutOfTime:
        near = None  # A checkpoint may still have runs.
    if not (runs := run("robustness", jobs, near)):
        return Confidence()
    if near and near.is_of_dense:
        run.notes.info(
            f"the noisy runs use the {len(near.edges):,} edges that come nearest to being chosen"
        )
    found = _with_consensus(fit, *_shares(fit, runs))
    nodes, edges = (
        int((each["robustness"] >= _MAJORITY).sum()) for each in (found.nodes, found.edges)
    )
    run.notes.info(
        f"{nodes:,} of {len(solved.nodes):,} nodes and {edges:,} of {len(solved.edges):,} edges "
        f"are firm: they are in at least half of {counted(len(runs), 'run')} with noisy costs"
    )
    if states := solved.verified.states:
        found |= Confidence({"state_agreement": _agreement(fit, states.state, runs.values())})
    figures = {"firm_nodes": nodes, "firm_edges": edges}
    return found | Confidence(figures=figures, runs_made={"robustness": len(runs)})


def _agreement(fit: Fit, states: Longs, runs: Iterable[Chosen]) -> Floats:
    """Of the runs that hold each node, the share with its state. One that left it open is half."""
    network, (held, sums) = fit.solved.problem.network, np.zeros((2, len(fit.model.prizes)))
    for chosen in runs:
        nodes = own_nodes(network, chosen["nodes"])
        held[nodes] += 1
        sums[nodes] += chosen["states"]
    held, sums = held[fit.solved.nodes], sums[fit.solved.nodes]
    return ((1 + states * sums / np.where(held, held, np.nan)) / 2).round(6)


def _with_consensus(fit: Fit, nodes: Floats, edges: Floats) -> Confidence:
    """The consensus has the nodes of at least half the runs, and any edge used between them."""
    solved, network = fit.solved, fit.solved.problem.network
    kept_nodes = nodes >= _MAJORITY
    kept_edges = (edges > 0) & kept_nodes[network.tail] & kept_nodes[network.head]
    node_ids, edge_ids = np.flatnonzero(kept_nodes), np.flatnonzero(kept_edges)
    node_columns = {
        "name": network.names_of(node_ids),
        "robustness": nodes[node_ids],
        "in_forest": np.isin(node_ids, solved.nodes),
    }
    edge_columns = {
        "source": network.names_of(network.tail[edge_ids]),
        "target": network.names_of(network.head[edge_ids]),
        "robustness": edges[edge_ids],
        "in_forest": np.isin(edge_ids, solved.edges),
        "cost": solved.problem.costs[edge_ids],
    }
    if network.directed.any():
        edge_columns["directed"] = network.directed[edge_ids]
    return Confidence(
        nodes={"robustness": nodes[solved.nodes], "consensus": kept_nodes[solved.nodes]},
        edges={"robustness": edges[solved.edges], "consensus": kept_edges[solved.edges]},
        consensus=[
            node_rows(network, node_ids, node_columns),
            edge_rows(network, edge_ids, edge_columns),
        ],
    )


def _specificity(fit: Fit, run: Runs) -> Confidence:
    solved, count = fit.solved, fit.sample.config.confidence.specificity
    shuffling, variant = shuffling_of(fit, run)
    jobs = [partial(shuffled_run, shuffling, n + 1) for n in range(count)]
    if not (runs := run("specificity", jobs, fit.prior.interactome, variant)):
        return Confidence()
    nodes, edges = _shares(fit, runs)
    nodes, edges = (1 - nodes[solved.nodes]).round(6), (1 - edges[solved.edges]).round(6)
    run.notes.info(
        f"{(nodes <= _MAJORITY).sum():,} of {len(nodes):,} nodes are also in at least half of "
        f"{counted(len(runs), 'run')} with shuffled prizes"
    )
    return Confidence(
        {"specificity": nodes}, {"specificity": edges}, runs_made={"specificity": len(runs)}
    )


def _recovery(fit: Fit, run: Runs) -> Confidence:
    seed, network = fit.solved.options.seed, fit.solved.problem.network
    hits = ensembles.hits_to_hide(fit.model)
    folds = ensembles.in_folds(hits, fit.sample.config.confidence.held_out, seed)
    jobs = [partial(ensembles.held_out_run, fit.model, run.terms, fold) for fold in folds]
    if not (runs := run("held-out folds", jobs, fit.prior.interactome)):
        return Confidence()
    parts = [
        pd.Series(np.isin(callers_nodes(network, folds[at]), each["nodes"]), folds[at])
        for at, each in runs.items()
    ]
    recovered = pd.concat(parts).astype("boolean")
    run.notes.info(
        f"{recovered.sum():,} of {len(recovered):,} hits came back when their prize was hidden, "
        f"in {counted(len(runs), 'fold')}"
    )
    return Confidence(
        nodes={"recovered": recovered.reindex(fit.solved.nodes).array},
        figures={"held_out_recovery": float(recovered.mean())},
    )
