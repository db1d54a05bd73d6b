"""The modules of what the conditions share, and of what differs.

A module holds only genes with evidence of their own, so no hub can join it. Its test counts the
genes that the tables alone point to, since those that the network helped to find cluster anyway.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..assess.null import null_of
from ..assess.significance import significance_of
from ..base.arrays import Flags, Floats, Longs
from ..base.messages import Notes, flag
from ..interpret.titles import descriptions, main_genes
from ..kernels.clock import Deadline
from ..match.experiment import Scored
from ..model.modules import consensus_modules, induced_links
from ..model.sample import PriorKnowledge, Sample, sample_of
from ..options.config import Config
from ..options.study import LEVEL, PERMUTATIONS
from ..prizes.evidence import z_sizes
from ..read.experiments import Experiment
from .conditions import Conditions
from .result import OPPOSITE, SHARED, SPECIFIC, UNDECIDED
from .verdicts import CLEAR, Verdicts

_LIKELY, _MOST_HITS = 0.25, 300  # a probability, by the tables alone; and genes
_FEWEST_DECIDED, _SMALLEST_UNSUPPORTED = 2, 3
_MOVED = 1.5  # a median z-score
_OF_SHARED = "shared genes"
_ALIKE, _DIFFER_ALIKE = 0.3, 0.5  # cosines: of two genes' z-scores, and of those less their means
_COLUMNS: dict[str, Any] = {
    **dict.fromkeys(("among", "verdict", "condition", "label"), "string"),
    **{"p_value": float, "effect_size": float, "size": int, "decided": int},
    **{"genes": "string", "label_genes": "Int64"},
}


class Question(NamedTuple):
    """The genes among which modules are sought, by gene."""

    among: str
    strengths: Floats
    is_hit: Flags  # by the tables alone
    is_decided: Flags
    said: pd.DataFrame  # the verdicts


def _questions(conditions: Conditions, verdicts: Verdicts, level: float) -> Iterator[Question]:
    if conditions.are_markers:
        columns = conditions.effect.T, conditions.markers(level).T, verdicts.members.T
        for name, effects, is_hit, is_decided in zip(conditions.names, *columns, strict=True):
            yield Question(f"markers of {name}", effects, is_hit, is_decided, verdicts.genes)
        return
    verdict = verdicts.genes["verdict"].to_numpy()
    is_hit, differs = verdicts.differing >= _LIKELY, np.isin(verdict, (OPPOSITE, SPECIFIC))
    yield Question("genes that differ", verdicts.difference, is_hit, differs, verdicts.genes)
    least = np.abs(conditions.z).min(axis=1)
    yield Question(
        _OF_SHARED, least, verdicts.sharing >= _LIKELY, verdict == SHARED, verdicts.genes
    )


def modules_of(
    prior: PriorKnowledge, conditions: Conditions, verdicts: Verdicts, config: Config, notes: Notes
) -> tuple[pd.DataFrame, list[Longs]]:
    """Give the table of modules, with those that have a verdict first, and each one's genes."""
    found = [
        each
        for question in _questions(conditions, verdicts, config.table.max_p or LEVEL)
        for each in _modules(prior, conditions, question, config, notes)
    ]
    found.sort(key=lambda each: each[0]["verdict"] == UNDECIDED)
    if conditions.are_markers:  # Clusters with the same markers find the same module.
        sets = [{*genes} for _, genes in found]
        found = [
            x
            for at, x in enumerate(found)
            if all(2 * len(sets[at] & y) <= len(sets[at]) for y in sets[:at])
        ]
    moves = {f"moves_{name}": "string" for name in conditions.names}
    types = _COLUMNS | moves | {f"median_{name}": float for name in conditions.names}
    table = pd.DataFrame([row for row, _ in found], columns=[*types]).astype(types)
    table.insert(0, "module", np.arange(1, len(table) + 1))
    return table, [genes for _, genes in found]


def _modules(
    prior: PriorKnowledge, conditions: Conditions, question: Question, config: Config, notes: Notes
) -> Iterator[tuple[dict[str, Any], Longs]]:
    network, genes = prior.interactome.network, conditions.genes
    strengths = np.nan_to_num(question.strengths)
    is_hit, is_decided = (
        x & (genes["node"].to_numpy() >= 0) for x in (question.is_hit, question.is_decided)
    )
    most = config.table.top or _MOST_HITS
    least = np.sort(strengths[is_hit])[-most] if is_hit.sum() > most else 0
    is_hit, is_decided = is_hit & (strengths >= least), is_decided & (strengths >= least)
    rows = genes[is_hit | is_decided].assign(strength=strengths[is_hit | is_decided])
    rows = rows.sort_values("strength", ascending=False, kind="stable").drop_duplicates("node")
    nodes, places = rows["node"].to_numpy(np.int64), rows.index.to_numpy()
    links = induced_links(network, nodes)
    links = links[_move_alike(*conditions.z[places[links.T]], differ=question.among != _OF_SHARED)]
    if not is_hit.any() or not len(links):
        return
    numbers = consensus_modules([prior.matcher.names[node] for node in nodes], links)
    sample = _sample(prior, conditions, np.where(is_hit, strengths, np.nan), config)
    by_node, asked = np.zeros(network.size, np.int64), config.confidence.shuffles
    by_node[nodes] = numbers
    null, most = null_of(sample, prior.interactome), PERMUTATIONS if asked is None else asked
    p, effects, made, _ = significance_of(
        null, prior.interactome, by_node, most, Deadline.after(None)
    )
    if sample.needs_places:
        notes.warn(
            "neighbours on the genome seem to share their signal, so no module is tested without "
            f"the genes' places; give them as {flag.positions}"
        )
    if sample.needs_places or not made:
        p, effects = np.nan * p, 0 * effects
    labels = [conditions.first.matched.symbols.get(name, name) for name in rows["name"]]
    main = main_genes(labels, numbers, rows["strength"].to_numpy(), links)
    sets = descriptions(nodes, numbers, prior.gene_sets, network.size)
    for number in sorted(main, key=lambda number: -effects[number]):
        own, passes = places[numbers == number], bool(p[number] <= LEVEL)
        if passes or len(own) >= _SMALLEST_UNSUPPORTED:
            label, held = sets.get(number) or (", ".join(main[number]), None)
            row = {"among": question.among, "label": label, "label_genes": held, "size": len(own)}
            row |= {"p_value": p[number], "effect_size": effects[number]}
            row["genes"] = ", ".join(genes["name"][own])
            yield row | _judged(conditions, question, own, passes=passes), own


def _move_alike(one: Floats, two: Floats, *, differ: bool) -> Flags:
    """Tell which pairs of genes move alike, and if they `differ`, also differ alike."""

    def cosines(one: Floats, two: Floats) -> Floats:
        return (one * two).sum(axis=1) / (
            np.hypot.reduce(one, axis=1) * np.hypot.reduce(two, axis=1) + 1e-9
        )

    both = np.where(np.abs([one, two]) >= CLEAR, [one, two], 0)
    apart = cosines(*(both - both.mean(axis=2, keepdims=True)))
    return (cosines(*both) >= _ALIKE) & ((apart >= _DIFFER_ALIKE) | (not differ))


def _sample(
    prior: PriorKnowledge, conditions: Conditions, prizes: Floats, config: Config
) -> Sample:
    """Make an experiment of some hits, whose background is the genes that could have been one."""
    first, rows = conditions.first.scored.experiment, conditions.first_rows
    measured = (~np.isnan(conditions.z)).sum(axis=1) >= (1 if conditions.are_markers else 2)
    covariates = {name: np.append(x, np.nan)[rows] for name, x in first.covariates.items()}
    ids, columns = {"name": [*conditions.genes["name"]]}, first.columns.reindex(rows)
    experiment = Experiment(
        "", ids, columns.reset_index(drop=True), measured, covariates=covariates
    )
    unsigned = None if conditions.is_signed else np.fmin.reduce(conditions.p, axis=1)
    if conditions.are_markers and z_sizes(first) is None:  # Any gene could have been listed.
        config = config.changed_to({"background": config.confidence.background or "network"})
    table = Scored(replace(experiment, raw_p=unsigned), prizes)
    return sample_of(prior, table, config.changed_to({"min_matched": 0}), Notes())


def _judged(
    conditions: Conditions, question: Question, genes: Longs, *, passes: bool
) -> dict[str, Any]:
    """Say how a module moves in each condition. Its verdict needs half of its genes to agree."""
    names, own = conditions.names, question.said.iloc[genes][question.is_decided[genes]]
    moves = {
        name: _movement(z, conditions) for name, z in zip(names, conditions.z[genes].T, strict=True)
    }
    medians = pd.DataFrame(conditions.value[genes], columns=names).median()
    verdict, condition, agree = SHARED, None, len(own)
    if question.among != _OF_SHARED:
        is_opposite, counts = own["verdict"] == OPPOSITE, own["condition"].value_counts()
        verdict, agree = OPPOSITE, agree * bool(is_opposite.any())
        if not ({"up", "down"} <= {*moves.values()} and agree) and len(counts):
            verdict, condition = SPECIFIC, counts.index[0]
            agree = counts.iloc[0] + is_opposite.sum()
            for name in {*names} - {*condition.split("; ")}:  # None of these has a clear response.
                moves[name] = _movement(conditions.z[genes, names.index(name)], conditions, CLEAR)
    if not passes or agree < max(_FEWEST_DECIDED, len(genes) / 2):
        verdict, condition = UNDECIDED, None
    row = {"verdict": verdict, "condition": condition, "decided": agree}
    row |= {f"moves_{name}": way for name, way in moves.items()}
    return row | {f"median_{name}": x for name, x in medians.items()}


def _movement(z: Floats, conditions: Conditions, least: float = _MOVED) -> str:
    if np.isnan(z).mean() > 0.5:
        return "not listed" if conditions.are_markers else "not measured"
    middle = np.nanmedian(z)
    if not conditions.is_signed:
        return "changed" if middle >= least else "little change"
    return "up" if middle >= least else "down" if middle <= -least else "little change"
