"""Many forests on one network: for many settings, or for many experiments."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from ..assess.checks import assess, share_of_solving
from ..assess.runs import Confidence
from ..assess.sharing import core_table, rewarded, shared_by, too_few, with_fewer_checks
from ..base.errors import InputError, SeveralGroups
from ..base.messages import Notes, counted
from ..base.symbols import with_symbols
from ..compare.conditions import are_of_cells, conditions_of
from ..compare.verdicts import gene_table, verdicts_of
from ..graph.network import node_ids
from ..kernels.clock import Deadline, worker_count
from ..model.choice import describe_choice, rounded
from ..model.fit import choose_model, forest_job, restored
from ..model.pulldown import with_any_map
from ..model.sample import PriorKnowledge, Sample, prior_knowledge, sample_of
from ..options.config import Config
from ..options.study import GRID, LEVEL, ModelOptions
from ..results.batch import Batch, nodes_by_run, runs_table
from ..results.subnetwork import Subnetwork
from ..runs.checkpoint import fingerprint
from ..runs.runner import Failure, Job, failure_of, optional_step
from .annotate import annotate
from .pipeline import runner_for
from .samples import by_group, named_samples
from .supplying import supplied

Grid = Mapping[str, list[Any]]

_OMEGA_FACTORS, _LAM_FACTORS = (0.5, 1, 2), (0.5, 0.7, 1, 1.4, 2)
_MOST_RUNS = 10_000
_MOST_COMPARED = 6  # samples, since each pair takes time


def parse_sweep(arguments: Mapping[str, Any]) -> tuple[Config, Grid]:
    """The options that all runs share, and the values of the others."""
    grid = {
        name: _values(name, arguments[name]) for name in GRID if arguments.get(name) is not None
    }
    if math.prod(map(len, grid.values())) > _MOST_RUNS:
        raise InputError(f"the grid has more runs than the limit of {_MOST_RUNS:,}")
    shared = {**arguments, **dict.fromkeys(GRID)}
    shared["robustness"] = arguments.get("robustness") or 0
    return Config.parse(shared), grid


def _values(name: str, given: Any) -> list[Any]:
    is_list = isinstance(given, Iterable) and not isinstance(given, str)
    values = list(itertools.islice(given, _MOST_RUNS + 1)) if is_list else [given]
    if not values:
        raise InputError(f"the list of values for {name} is empty")
    if any(value is None for value in values):
        raise InputError(f"the list of values for {name} must hold only numbers, and not None")
    return values


def run_sweep(network: Any, table: Any, config: Config, grid: Grid, notes: Notes) -> Batch:
    points = _points(grid, config.model)
    network, with_files = supplied(network, [(table, config)], notes)
    config = with_files(config)
    prior = prior_knowledge(network, config, notes)
    sample = sample_of(prior, table, config, notes)
    deadline = Deadline.after(config.search.time_limit)
    points = points if grid else _around_the_choice(prior, sample, deadline.share(0.3))
    samples = {
        name: replace(sample, config=replace(sample.config, model=point), notes=notes.branch())
        for name, point in points.items()
    }
    return _run_batch(prior, samples, config, notes, deadline, "sweep")


def _around_the_choice(
    prior: PriorKnowledge, sample: Sample, deadline: Deadline
) -> dict[str, ModelOptions]:
    model, asked = choose_model(prior, sample, deadline).model, sample.config.model
    describe_choice(model, asked, sample.notes.about("Chosen"))
    grid = {
        name: [rounded(getattr(model.parameters, name) * factor) for factor in factors]
        for name, factors in (("omega", _OMEGA_FACTORS), ("lam", _LAM_FACTORS))
    }
    return _points(grid, replace(asked, **vars(model.parameters)))


def _points(grid: Grid, base: ModelOptions) -> dict[str, ModelOptions]:
    points = {}
    for values in itertools.product(*grid.values()):
        point = replace(base, **dict(zip(grid, values, strict=True)))
        points[" ".join(f"{name}={getattr(point, name):.12g}" for name in grid)] = point
    return points


def run_samples(network: Any, tables: Any, config: Config, notes: Notes) -> Batch:
    asked = named_samples(tables, config)
    network, with_files = supplied(network, [*asked.values()], notes)
    config = with_files(config)
    prior = prior_knowledge(network, config, notes)
    samples = by_group(
        {name: (table, with_files(own)) for name, (table, own) in asked.items()},
        lambda _, table, own: _attempt(prior, table, own, notes),
    )
    (first, only), *others = samples.items()
    if isinstance(only, Sample) and not others:  # Several share a network, so none can add edges.
        prior, samples[first] = with_any_map(prior, only)
    deadline = Deadline.after(config.search.time_limit)
    if config.joint is not None:
        config = with_fewer_checks(config, len(samples), notes)
        for name, each in samples.items():
            if isinstance(each, Sample):
                samples[name] = replace(
                    each, config=replace(each.config, confidence=config.confidence)
                )
    return _run_batch(prior, samples, config, notes, deadline, "batch")


def _attempt(prior: PriorKnowledge, table: Any, config: Config, notes: Notes) -> Sample | Failure:
    try:
        return sample_of(prior, table, config, notes.branch())
    except SeveralGroups:
        raise
    except Exception as error:
        return failure_of(error)


def _run_batch(
    prior: PriorKnowledge,
    samples: Mapping[str, Sample | Failure],
    config: Config,
    notes: Notes,
    deadline: Deadline,
    command: str,
) -> Batch:
    ready = {name: sample for name, sample in samples.items() if isinstance(sample, Sample)}
    if config.joint is not None and len(ready) < 2:
        causes = [f"{k}: {each.cause}" for k, each in samples.items() if isinstance(each, Failure)]
        raise too_few(causes)
    solving = deadline.share(share_of_solving(ready.values()))
    outcomes, sharing = dict[str, Subnetwork | str](), None
    with runner_for(prior, ready, config, notes) as runner:
        if config.joint is not None:
            sharing, used = shared_by(prior, ready, runner, solving.share(0.4), notes)
            for name, affinity in zip(used, sharing.affinity, strict=True):
                ready[name] = rewarded(ready[name], sharing, affinity, config.joint)
        stored = runner.run("forests", _forest_jobs(ready, config, solving), prior.interactome)
        for place, (name, sample) in enumerate(samples.items()):
            outcome = stored.get(_key(name, ready.get(name, sample)), sample)
            if not isinstance(outcome, Failure):
                due = deadline.share(1 / (len(samples) - place))
                assessed = partial(assess, runner=runner, deadline=due, name=name)
                outcome = _finished(prior, ready[name], outcome, assessed, deadline)
            if isinstance(outcome, Failure):
                outcomes[name] = outcome.cause
                notes.warn(f"the run {name!r} failed: {outcome.cause}")
            else:
                outcomes[name] = outcome
                _tell(name, ready[name].notes, notes)
    results = {name: each for name, each in outcomes.items() if not isinstance(each, str)}
    failures = {name: each for name, each in outcomes.items() if isinstance(each, str)}
    verdicts = None
    if command == "batch" and not deadline.has_passed:
        with optional_step("judging the genes", [], notes):
            verdicts = _verdicts(prior, {name: ready[name] for name in results}, notes)
    batch = partial(
        Batch, results, failures, runs_table(outcomes), _command=command, verdicts=verdicts
    )
    if sharing is None:
        return batch(nodes_by_run(results))
    network = prior.named_like(next(iter(ready.values()))).interactome.network
    core = core_table(sharing, network, [each.node_ids for each in results.values()])
    core = with_symbols(core, next(iter(ready.values())).symbols)
    said = f"a core of {counted(len(core), 'gene')} is in half of the forests or more (core.tsv)"
    notes.about("Joint").info(said if len(core) else "the samples have no common core")
    nodes = nodes_by_run(results, pd.Series(sharing.counts, node_ids(network)))
    return batch(nodes, core=core, p_value=sharing.p_value)


def _verdicts(
    prior: PriorKnowledge, samples: Mapping[str, Sample], notes: Notes
) -> pd.DataFrame | None:
    """Judge the genes, if the samples are a few whole tables or the clusters of one."""
    tables = {name: x.tables[0] for name, x in samples.items() if x.tables and not x.layers}
    is_few = len(tables) <= _MOST_COMPARED
    if not 2 <= len(tables) == len(samples) or not (is_few or are_of_cells(tables)):
        return None
    try:
        conditions = conditions_of(tables, Notes())
    except InputError:  # They are lists of hits.
        return None
    if not (is_few or conditions.are_markers):
        return None
    genes = gene_table(conditions, verdicts_of(conditions, prior.interactome, LEVEL))
    notes.about("Genes").info("verdicts.tsv says which are shared, opposite or specific")
    return genes


def _forest_jobs(ready: Mapping[str, Sample], config: Config, deadline: Deadline) -> dict[str, Job]:
    search = replace(config.search, threads=1) if len(ready) > 1 else config.search
    workers = worker_count(config.search.threads)
    jobs, turns = dict[str, Job](), math.ceil(len(ready) / workers)
    for place, (name, each) in enumerate(ready.items()):
        # Time that one saves goes to the next.
        due = deadline.share((place // workers + 1) / turns)
        jobs[_key(name, each)] = partial(forest_job, each.evidence, each.config.model, search, due)
    return jobs


def _key(name: str, sample: Sample | Failure) -> str:
    """In a checkpoint. The rewards depend on how many samples the first round had time for."""
    shared = sample.evidence.shared if isinstance(sample, Sample) else None
    return f"{name}/forest" + ("" if shared is None else f" {fingerprint([shared])[:12]}")


def _finished(
    prior: PriorKnowledge,
    sample: Sample,
    stored: Any,
    assessed: Callable[..., Confidence],
    deadline: Deadline,
) -> Subnetwork | Failure:
    try:
        fit = restored(prior, sample, stored)
        return annotate(fit, assessed(fit, is_late=deadline.has_passed))
    except Exception as error:
        return failure_of(error)


def _tell(name: str, own: Notes, notes: Notes) -> None:
    for topic, text in own.lines:
        if topic == "Found":
            notes.about(topic).info(f"{name}: {text}")
        elif topic == "Warning" and (topic, text) not in notes.lines:
            notes.warn(f"{name}: {text}")
