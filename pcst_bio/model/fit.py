"""Solving a sample's model, and describing the forest."""

import dataclasses
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.messages import Notes, counted, flag, percent
from ..kernels.clock import Deadline
from ..options.config import Config
from ..options.study import ModelOptions, SearchOptions
from ..steiner.model.problem import Forest
from ..steiner.model.solved import Solved, along_signs, solved_as
from .choice import Choice, choose, describe_choice, solve_choice
from .problem import Evidence, Interactome, Model, Parameters, problem_of
from .sample import PriorKnowledge, Sample

_STAR_SHARE, _STAR_EDGES = 1 / 3, 8
_FEWEST_SINGLETONS = 4
_CHOOSING = 0.5  # of the time that is left for a forest


def shape(solved: Solved, prizes: Floats, degree: Floats) -> dict[str, float | None]:
    """`hub_bias` is the connectors' median degree, over that of the forest's hits."""
    nodes = solved.nodes
    is_hit = prizes[nodes] > 0
    hits, connectors = degree[nodes[is_hit]], degree[nodes[~is_hit]]
    total = prizes.clip(0).sum()
    has_both = len(hits) and len(connectors)
    return {
        "singletons": solved.singletons,
        "hits": len(hits),
        "prize_share": round(float(prizes[nodes].clip(0).sum() / total), 9) if total else None,
        "hub_bias": float(np.median(connectors) / max(np.median(hits), 1)) if has_both else None,
    }


def warn_of_shape(solved: Solved, model: Model, degree: Floats, notes: Notes) -> None:
    network, alone = solved.problem.network, solved.singletons
    nodes, edges = len(solved.nodes), solved.edges
    if not nodes:
        lower = "" if solved.problem.omega is None else f", or lower {flag.omega}"
        notes.warn(
            f"the result is empty. Raise {flag.lam}{lower}; or ask for {flag.size:100} instead"
        )
    elif alone >= _FEWEST_SINGLETONS and alone > nodes / 2 and not model.parameters.proximity:
        notes.warn(
            f"{alone:,} of the {nodes:,} nodes stand alone. Raise {flag.omega}, so that linking "
            "them is cheaper than a tree each; if they have no links, try a denser network"
        )
    links = np.bincount(np.append(network.tail[edges], network.head[edges]), minlength=1)
    centre = int(links.argmax())
    is_star = links[centre] >= max(_STAR_EDGES, _STAR_SHARE * len(edges))
    if is_star and solved.problem.depth != 1 and degree[centre] >= np.quantile(degree, 0.99):
        is_plain = model.parameters.hub_penalty == "none"
        advice = f"Add {flag.hub_penalty:degree}" if is_plain else f"Raise {flag.hub_strength}"
        advice = f"{advice}, or penalise" if solved.problem.costs.any() else "Penalise"
        notes.warn(
            f"the result is a star: {links[centre]:,} of its {len(edges):,} edges meet at the hub "
            f"{network.node_label(centre)}, which has {degree[centre]:,.0f} partners. {advice} "
            f"it with {flag.node_penalties}"
        )


@dataclass(frozen=True, eq=False)
class Fit:
    """A sample, with its model and that model's forest."""

    prior: PriorKnowledge
    sample: Sample
    model: Model
    solved: Solved

    def without_tables(self) -> "Fit":
        """Keep only what later questions need, since a batch may hold thousands."""
        sample = replace(self.sample, tables=(), config=Config(), given={}, notes=Notes())
        return replace(self, prior=replace(self.prior, given={}), sample=sample)


def choose_model(prior: PriorKnowledge, sample: Sample, deadline: Deadline) -> Choice:
    config, notes = sample.config, sample.notes.about("Chosen")
    notes.progress = config.execution.progress
    due = deadline.share(_CHOOSING)
    return choose(prior.interactome, sample.evidence, config.model, config.search, notes, due)


def solve_model(prior: PriorKnowledge, sample: Sample, choice: Choice, deadline: Deadline) -> Fit:
    config, notes = sample.config, sample.notes.about("Chosen")
    model, solved = solve_choice(choice, config.search, notes, deadline, config.execution.progress)
    describe_choice(model, config.model, notes)
    fit = _accepted(prior, sample, model, solved)
    if config.free_edges:
        sample.notes.about("Found").info(f"its weight is {model.prizes[solved.nodes].sum():.6g}")
    return fit


def forest_job(
    evidence: Evidence,
    asked: ModelOptions,
    search: SearchOptions,
    deadline: Deadline,
    interactome: Interactome,
) -> dict[str, Any]:
    """Choose and solve, and return the form that checkpoints store."""
    notes = Notes(topic="Chosen")
    choice = choose(interactome, evidence, asked, search, notes, deadline.share(_CHOOSING))
    model, solved = solve_choice(choice, search, notes, deadline)
    describe_choice(model, asked, notes)
    outcome, size = solved.outcome, interactome.network.size
    return {
        "parameters": asdict(model.parameters),
        **{name: values.tolist() for name, values in solved.forest._asdict().items()},
        "lower_bound": solved.lower_bound,
        "converged": bool(outcome.converged),
        "history": np.array(outcome.history, float).tolist(),
        "fields": None if outcome.fields is None else outcome.fields[:size].tolist(),
        "notes": notes.lines,
    }


def restored(prior: PriorKnowledge, sample: Sample, stored: Any) -> Fit:
    """Take what `forest_job` gave, and verify its forest again."""
    known = {each.name for each in dataclasses.fields(Parameters)}
    parameters = Parameters(**{k: v for k, v in stored["parameters"].items() if k in known})
    model = Model(sample.evidence, parameters)
    problem = problem_of(prior.interactome, model)
    problem = replace(problem, network=replace(problem.network, names=sample.matched.names))
    rising = np.argsort(stored["nodes"])
    forest = Forest(*(np.array(stored[part], np.int64)[rising] for part in Forest._fields))
    outcome = {name: stored[name] for name in ("converged", "lower_bound", "history")}
    outcome["fields"] = stored["fields"] and np.array(stored["fields"])
    for topic, text in stored["notes"]:
        sample.notes.about(topic).info(text)
    return _accepted(
        prior, sample, model, solved_as(problem, sample.config.search, forest, **outcome)
    )


def _accepted(prior: PriorKnowledge, sample: Sample, model: Model, solved: Solved) -> Fit:
    _refuse_barred(solved, model)
    _describe(solved, model, sample.notes)
    return Fit(prior, sample, model, along_signs(solved))


def _refuse_barred(solved: Solved, model: Model) -> None:
    if len(used := solved.nodes[model.evidence.barred[solved.nodes]]):
        raise InputError(
            f"the terminals cannot be joined without genes that are not expressed, such as "
            f"{solved.problem.network.node_label(used[0])}; list more in {flag.expressed}"
        )


def _describe(solved: Solved, model: Model, notes: Notes) -> None:
    nodes, prizes = solved.nodes, model.prizes
    notes.about("Found").info(
        f"the result has {counted(len(nodes), 'node')} in {counted(len(solved.roots), 'tree')}, "
        f"with {counted(int((prizes[nodes] > 0).sum()), 'hit')}. "
        f"Its objective is {solved.objective:.6g}"
        if len(nodes)
        else "nothing is worth its cost"
    )
    if model.parameters.proximity and (alone := solved.singletons) >= _FEWEST_SINGLETONS:
        notes.about("Found").info(f"{alone:,} hits stand alone, with no good link to another")
    if (gap := solved.gap) is not None:
        cut_short = "" if solved.outcome.converged else "; the time limit ended the search"
        if cut_short:
            notes.warn(f"the time limit cut short the search, at a gap of {percent(gap)}")
        notes.about("Proof").info(
            "it is optimal: no other result has a lower objective (gap 0%)"
            if gap < 1e-8
            else f"no result has an objective below {solved.lower_bound:.6g} "
            f"(gap {percent(gap)}{cut_short})"
        )
    elif not solved.outcome.converged:
        limit = "" if solved.options.time_limit is None else ", perhaps for the time limit"
        notes.about("Proof").info(f"there is none; Max-Sum stopped before it settled{limit}")
