"""The checks of a forest: its modules and their test, robustness, specificity and recovery."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Longs
from ..base.messages import caller, counted, flag
from ..graph.network import edge_table, node_table
from ..kernels.clock import Deadline, OutOfTime
from ..model.fit import Fit, warn_of_shape
from ..model.modules import consensus_modules, induced_links
from ..model.sample import Sample
from ..options.study import FIRM, LEVEL, PERMUTATIONS, RUNS
from ..runs.checkpoint import fingerprint
from ..runs.runner import Runner, optional_step
from ..steiner.model.solved import Solved
from .null import null_of
from .permutation import Permuter, forest_runs, grouped, permuted_forest, permuted_run
from .runs import (
    Chosen,
    Confidence,
    Runs,
    Terms,
    Vicinity,
    held_out_run,
    hidden_in,
    hits_to_hide,
    in_folds,
    resampled_run,
    vicinity_of,
)
from .significance import significance_of

_MAJORITY = 0.5  # of the resampled runs
_FEWEST_HITS = 10  # to warn of; so few could hardly ever stand out


def resampled_runs_of(sample: Sample) -> int:
    asked = sample.config.confidence.robustness
    return RUNS * sample.evidence.is_automatic if asked is None else asked


def permutation_count(sample: Sample) -> int:
    asked, evidence = sample.config.confidence.shuffles, sample.evidence
    default = PERMUTATIONS * (evidence.is_automatic and bool((evidence.prizes > 0).any()))
    return default if asked is None else asked


def _checks_of(sample: Sample) -> list[Callable[[Fit, Runs], None]]:
    asked = sample.config.confidence
    counts = {
        _significance: permutation_count(sample),
        _forests_by_chance: asked.gene_sets is not None,
        _robustness: resampled_runs_of(sample),
        _specificity: asked.specificity,
        _recovery: asked.held_out,
    }
    return [check for check, count in counts.items() if count]


def share_of_solving(samples: Iterable[Sample]) -> float:
    """Of a time limit, what choosing and solving may take. The rest is for the checks."""
    return 0.6 if any(map(_checks_of, samples)) else 0.9


def assess(
    fit: Fit, runner: Runner, deadline: Deadline, name: str = "", *, is_late: bool = False
) -> Confidence:
    """Warn of a shape that means little, find the modules, and check them as was asked."""
    model, notes, nodes = fit.model, fit.sample.notes, fit.solved.nodes
    terms, found = Terms(fit.solved.options, deadline), Confidence()
    _warn_of_idle_options(fit.sample)
    if (pull_down := fit.sample.pull_down) is None:
        warn_of_shape(fit.solved, model, fit.prior.interactome.degree, notes)
    if is_late:
        notes.warn("the time limit left the modules to a single run, so they are less stable")
    with optional_step("finding modules", found.failures, notes):
        if pull_down is not None:  # What is in no complex comes last.
            own = np.where(pull_down.modules[nodes], pull_down.modules[nodes], len(model.prizes))
            found.nodes["module"] = np.unique(own, return_inverse=True)[1] + 1
        else:
            names = [fit.prior.matcher.names[node] for node in nodes]
            links = induced_links(fit.solved.problem.network, nodes)
            found.nodes["module"] = consensus_modules(names, links, hurried=is_late)
    checks = _checks_of(fit.sample) if len(nodes) else []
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
    config.search.warn_of_unused(notes, has_more_runs=bool({*_checks_of(sample)} - {_significance}))
    if not resampled_runs_of(sample):
        checks.warn_of_idle(
            notes, f"the data are not resampled; {flag.robustness} asks for them", "cost_noise"
        )
    if config.model.proximity and not (sample.evidence.prizes > 0).any():
        config.model.warn_of_idle(notes, "there are no hits to be near to", "proximity")
    is_compared = checks.gene_sets is not None or config.joint is not None or checks.specificity
    # Python and R can test for gene sets later, against the same background.
    if caller.get() == "shell" and not (is_compared or permutation_count(sample)):
        checks.warn_of_idle(
            notes, f"there are no {flag.gene_sets} and no {flag.shuffles}", "background"
        )


def _significance(fit: Fit, run: Runs) -> None:
    """Test the modules, and number those that pass first, from the strongest."""
    sample, interactome, found = fit.sample, fit.prior.interactome, run.found
    modules, most = np.zeros(len(fit.model.prizes), np.int64), permutation_count(sample)
    modules[fit.solved.nodes], null = found.nodes["module"], null_of(sample, interactome)
    p, effects, made, is_cut_short = significance_of(
        null, interactome, modules, most, run.terms.deadline
    )
    if is_cut_short:
        run.notes.warn("the time limit cut short the test of the modules, so fewer may pass")
    if not made:
        return
    if sample.needs_places:
        p, effects = np.ones(len(p)), np.zeros(len(p))
    order = np.argsort(-effects[1:] * (p[1:] <= LEVEL), kind="stable")
    numbers = order.argsort()[found.nodes["module"] - 1]
    found.modules = pd.DataFrame({"p_value": p[1:][order], "effect_size": effects[1:][order]})
    found.nodes |= {"module": numbers + 1, "supported": p[1:][order][numbers] <= LEVEL}
    found.metrics |= {"p_value": float(p[0]), "effect_size": float(effects[0])}
    found.metrics["permutations"] = made
    found.runs_made["shuffles"] = most = made if is_cut_short else most
    if sample.needs_places:
        found.metrics["needs_places"] = True
        run.notes.warn(
            "neighbours on the genome seem to share their signal, as in a GWAS, so a locus could "
            f"pass for a module. Give the genes' places as {flag.positions} to have them tested"
        )
    elif (
        p[0] > max(LEVEL, 1 / (most + 1))
        and len(null.hits) >= _FEWEST_HITS
        and not sample.pull_down
    ):
        run.notes.warn(
            f"the hits are hardly closer in this network than random genes (p = {p[0]:.2g}). The "
            f"forest may be chance; stricter hits ({flag.max_p}, {flag.top}) or another network "
            "may help"
        )


def _permuter(fit: Fit, run: Runs) -> tuple[Permuter, str]:
    """Give the sample's permutations, and what tells them from others in a checkpoint."""
    null = null_of(fit.sample, fit.prior.interactome)
    return Permuter(fit.model, null, run.terms), f" {null.tag(run.runner)}"


def _forests_by_chance(fit: Fit, run: Runs) -> None:
    (permuter, variant), size = _permuter(fit, run), len(fit.solved.nodes)
    numbers = forest_runs(fit.sample, permutation_count(fit.sample)) if fit.prior.gene_sets else ()
    jobs = [partial(permuted_forest, permuter, size, number) for number in numbers]
    runs = run("enrichment", jobs, fit.prior.interactome, f"{variant} {size}")
    run.found.permuted = [*map(grouped, runs.values())]


def _shares(
    fit: Fit, runs: Mapping[int, Chosen], hidden: Mapping[int, Longs]
) -> tuple[Floats, Floats]:
    """Give the share of the runs that hold each node, and each edge. A run that hid a hit does not
    count for it or for its edges, unless all did."""
    network = fit.solved.problem.network

    def share(kind: str, *ends: Any) -> Floats:
        seen = np.unique([item for each in runs.values() for item in each[kind]]).astype(np.int64)
        held = np.array([np.isin(seen, each[kind]) for each in runs.values()])
        ours = np.array([each[seen] for each in ends])
        counts = ~np.array([np.isin(ours, hidden.get(at, ())).any(axis=0) for at in runs])
        counts |= ~counts.any(axis=0)
        shares = np.zeros(len(ends[0]))
        shares[seen] = (held & counts).sum(axis=0) / counts.sum(axis=0)
        return shares.round(6)

    return share("nodes", np.arange(network.size)), share("edges", network.tail, network.head)


def _robustness(fit: Fit, run: Runs) -> None:
    solved, found, noise = fit.solved, run.found, fit.sample.config.confidence.cost_noise
    count = resampled_runs_of(fit.sample)
    jobs = [partial(resampled_run, fit.model, run.terms, n) for n in range(count)]
    try:
        near = Vicinity(fit.prior.interactome, vicinity_of(solved, noise, run.terms), noise)
    except OutOfTime:
        near = None  # A checkpoint may still have runs.
    if not (runs := run("robustness", jobs, near, " on resampled data")):
        return
    hidden = {at: hidden_in(fit.model, run.terms.search.seed, at) for at in runs}
    _add_consensus(solved, found, *_shares(fit, runs, hidden))
    if states := solved.verified.states:
        found.nodes["state_agreement"] = _agreement(fit, states.state, runs, hidden)
    if "supported" in found.nodes:
        found.nodes["firm"] = found.nodes["supported"] & (found.nodes["robustness"] >= FIRM)
        found.metrics["firm_nodes"] = int(found.nodes["firm"].sum())
    found.metrics["firm_edges"] = int((found.edges["robustness"] >= FIRM).sum())
    found.runs_made["robustness"] = len(runs)


def _agreement(
    fit: Fit, states: Longs, runs: Mapping[int, Chosen], hidden: Mapping[int, Longs]
) -> Floats:
    """Of the runs that hold each node and did not hide it, the share with its state. One that left
    it open is half."""
    held, sums = np.zeros((2, len(fit.model.prizes)))
    for at, chosen in runs.items():
        counts = ~np.isin(chosen["nodes"], hidden[at])
        held[chosen["nodes"]] += counts
        sums[chosen["nodes"]] += counts * chosen["states"]
    held, sums = held[fit.solved.nodes], sums[fit.solved.nodes]
    return ((1 + states * sums / np.where(held, held, np.nan)) / 2).round(6)


def _add_consensus(solved: Solved, found: Confidence, nodes: Floats, edges: Floats) -> None:
    """The consensus has the nodes of at least half the runs, and any edge used between them."""
    network, is_common = solved.problem.network, nodes >= _MAJORITY
    is_used = (edges > 0) & is_common[network.tail] & is_common[network.head]
    found.nodes |= {"robustness": nodes[solved.nodes], "consensus": is_common[solved.nodes]}
    found.edges |= {"robustness": edges[solved.edges], "consensus": is_used[solved.edges]}
    common, used = np.flatnonzero(is_common), np.flatnonzero(is_used)
    columns = {"robustness": nodes[common], "in_forest": np.isin(common, solved.nodes)}
    found.tables["consensus_nodes"] = node_table(network, common, **columns).sort_index()
    columns = {"robustness": edges[used], "in_forest": np.isin(used, solved.edges)}
    columns["cost"] = solved.problem.costs[used]
    if network.directed.any():
        columns["directed"] = network.directed[used]
    found.tables["consensus_edges"] = edge_table(network, used, **columns).sort_index()


def _specificity(fit: Fit, run: Runs) -> None:
    solved, count = fit.solved, fit.sample.config.confidence.specificity
    permuter, variant = _permuter(fit, run)
    jobs = [partial(permuted_run, permuter, n + 1) for n in range(count)]
    if not (runs := run("specificity", jobs, fit.prior.interactome, variant)):
        return
    nodes, edges = _shares(fit, runs, {})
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
