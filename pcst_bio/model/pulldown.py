"""A pull-down's map: a forest that holds every prey, on a network with the baits' own edges.

Only that forest uses those. Proximity, complexes and the test of the modules go by what was
known before, or every prey would be near to every other.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Longs
from ..base.errors import SeveralGroups
from ..base.messages import Notes, flag
from ..graph.network import node_ids
from ..options.config import Config
from ..options.study import ModelOptions
from .baits import with_own_edges
from .complexes import complexes_of
from .problem import Constraints
from .sample import PriorKnowledge, PullDown, Sample, prior_on, sample_of

KNOWN, NEW, UNKNOWN = "known", "new", "not judged"
_KEPT = ("terminals", "roots")  # of the model's options


def sample_or_map(
    prior: PriorKnowledge, table: Any, config: Config, notes: Notes
) -> tuple[PriorKnowledge, Sample]:
    """Read a sample. If it is a pull-down, its network gains the baits' edges."""
    try:
        sample = sample_of(prior, table, config, notes)
    except SeveralGroups as several:
        if not several.are_baits or config.single_tree or config.free_edges:
            raise
        sample = sample_of(prior, table, config.changed_to({"group": "all"}), notes)
    return with_any_map(prior, sample)


def with_any_map(prior: PriorKnowledge, sample: Sample) -> tuple[PriorKnowledge, Sample]:
    """Make a pull-down's sample its map, and leave any other as it is."""
    config, notes = sample.config, sample.notes
    is_forest = not (config.single_tree or config.free_edges)
    have_baits = [each.scored.experiment.baits is not None for each in sample.tables]
    if is_forest and any(have_baits) and not all(have_baits):
        notes.warn(
            "only some layers have a bait, so this is an ordinary forest, with no bait's edges"
        )
    if not (is_forest and have_baits and all(have_baits)):
        return prior, sample
    idle = config.model.changed().keys() - {*_KEPT}
    config.model.warn_of_idle(notes, "a pull-down's map holds every prey", *idle)
    fixed: dict[str, Any] = {"omega": 0.0, "lam": 1.0, "hub_penalty": "none", "proximity": False}
    model = ModelOptions(terminals=config.model.terminals, **fixed)
    if config.confidence.robustness or config.confidence.specificity or config.confidence.held_out:
        notes.about("Bait").info("the map follows from the table, so it is not resampled")
    checks = replace(config.confidence, robustness=0, specificity=0, held_out=0)
    config = replace(config, model=model, confidence=checks)
    pairs, extended = with_own_edges(prior, sample)
    if {*node_ids(prior.interactome.network)[prior.constraints.roots or []]} - {*pairs["bait"]}:
        notes.warn(f"{flag.roots} has no effect: a pull-down's map starts at its baits")
    prior = replace(prior_on(extended, {}, config, Notes()), given=prior.given, inputs=prior.inputs)
    places = np.append(np.argsort(node_ids(prior.interactome.network)), -1)
    pairs = pairs.assign(**{k: places[pairs[k]] for k in ("bait", "gene", "prey")})
    mapped = sample_of(prior, sample.given["table"], config, Notes())
    matched = replace(mapped.matched, unmatched=sample.matched.unmatched)
    mapped = replace(mapped, matched=matched, notes=notes, loci=None, needs_places=False)
    return prior, _as_map(prior, mapped, pairs, len(sample.matched.names))


def _as_map(prior: PriorKnowledge, sample: Sample, pairs: pd.DataFrame, known_size: int) -> Sample:
    """State the problem whose answer has every prey, and each complex's missing members."""
    interactome, size = prior.interactome, prior.interactome.network.size
    baits, links = np.unique(pairs["bait"]), interactome.ties.adjacency
    preys, genes = np.setdiff1d(pairs["prey"], baits), pairs["gene"].to_numpy()
    is_known = links[genes.clip(0), pairs["prey"].to_numpy()] > 0
    is_lacking = (genes < 0) | (interactome.degree[pairs["prey"]] == 0)
    pairs = pairs.assign(partner=np.select([is_lacking, is_known], [UNKNOWN, KNOWN], NEW))
    barred: Longs = np.union1d(baits, genes[genes >= 0])
    if sample.measured:  # What clearly prefers the control is no candidate.
        against = sample.measured.genes.query("kind == 'other direction' and node >= 0")
        barred = np.union1d(barred, against["node"])
    held = (pd.crosstab(pairs["prey"], pairs["bait"]).loc[preys] > 0).to_numpy()
    modules, fits = complexes_of(preys, held, barred, links, prior.matcher.names, prior.gene_sets)
    modules[baits] = modules.max() + 1
    prizes = sample.matched.prizes * np.isin(np.arange(size), pairs["prey"])
    # A missing member pays for its cheapest link to a prey of its complex.
    network, support = interactome.network, np.full(size, np.inf)
    for one, two in ((network.tail, network.head), (network.head, network.tail)):
        joins = (fits[one] > 0) & (prizes[two] > 0) & (modules[one] == modules[two])
        np.minimum.at(support, one[joins], 1.001 * interactome.costs[joins] + 1e-6)
    support[np.isinf(support)] = 0
    terminals = [*dict.fromkeys([*prior.constraints.terminals, *baits.tolist()])]
    evidence = replace(
        sample.evidence,
        prizes=prizes,
        constraints=Constraints(terminals, baits.tolist(), None, False),
        fixed_support=support,
        tolls=support.sum() * (modules == 0),  # No other protein may offer a way in.
    )
    found = PullDown(baits, pairs, modules, fits, known_size)
    return replace(sample, evidence=evidence, pull_down=found)
