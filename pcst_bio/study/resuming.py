"""What a checkpoint's runs depend on, in this version and in the earlier ones."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from ..graph.network import edge_facts, node_ids
from ..graph.values import edge_costs
from ..model.choice import has_proximity
from ..model.sample import PriorKnowledge, Sample
from ..options.config import Config
from ..options.study import ModelOptions
from ..runs.checkpoint import fingerprint

_COUNTED_AS_READ = ("node_penalties", "terminals", "roots", "root", "depth", "expressed")
_IMPLIED_MORE = {"omega", "lam", "hub_strength"}  # in version 0.2.0


def study_fingerprints(
    prior: PriorKnowledge, samples: Mapping[str, Sample], config: Config, version: str
) -> list[str]:
    """List the fingerprints under which that version would have made the runs of this study."""
    models = [sample.config.model for sample in samples.values()]
    spellings: list[Callable[[ModelOptions], dict[str, Any]]] = [ModelOptions.changed]
    if version == "0.2.0" and all(_is_wholly_stated(each, config.single_tree) for each in models):
        spellings.append(_as_stated_before)
    elif version == "0.2.0" and any(each.changed().keys() & _IMPLIED_MORE for each in models):
        spellings = []
    return [fingerprint(_what_results_depend_on(prior, samples, config, x)) for x in spellings]


def _is_wholly_stated(asked: ModelOptions, single_tree: bool) -> bool:
    is_scaled = asked.lam is not None and (asked.omega is not None or single_tree)
    return is_scaled and asked.proximity is not None and asked.hub_penalty is not None


def _as_stated_before(asked: ModelOptions) -> dict[str, Any]:
    """Without what an omega or a lam implied before version 0.3.0."""
    implied = {"proximity": False, "hub_penalty": "none", "lam": None if asked.omega is None else 1}
    return {k: v for k, v in asked.changed().items() if k not in implied or v != implied[k]}


def _what_results_depend_on(
    prior: PriorKnowledge,
    samples: Mapping[str, Sample],
    config: Config,
    spelt: Callable[[ModelOptions], dict[str, Any]],
) -> Iterator[Any]:
    """Stored checkpoints rely on this. An option counts only if it is not at its default, so a
    new option leaves them valid. The numbers of runs do not count: more can be added later."""
    given, ids, limits = prior.as_read, node_ids(prior.interactome.network), prior.constraints
    order = np.argsort(ids)
    yield from (given.tail, given.head, given.directed, edge_costs(given, None))
    yield from (given.edge_attributes[f"cost {name}"] for name in given.parts)
    yield None if prior.own_penalties is None else prior.own_penalties[order]
    for nodes in (limits.terminals, limits.roots):
        yield None if nodes is None else ids[nodes].tolist()
    yield limits.single_tree
    if config.joint is not None:
        yield "joint", config.joint
    if config.model.signed:
        yield edge_facts(given, np.arange(len(given.tail)))["sign"]
        yield [limits.states.get(root, 0) for root in limits.roots or ()]
    search = {name: value for name, value in config.search.changed().items() if name != "threads"}
    yield search, config.confidence.cost_noise, config.confidence.held_out
    for name, sample in samples.items():
        asked, depth = spelt(sample.config.model), sample.evidence.constraints.depth
        yield name, {k: v for k, v in asked.items() if k not in _COUNTED_AS_READ}, depth
        by_node = sample.evidence.prizes, sample.evidence.absent, sample.evidence.directions
        yield from (values[order] for values in by_node if values is not None)
        if has_proximity(sample.evidence, sample.config.model):
            odds = sample.evidence.odds
            yield "support since 0.3.0" if odds is None else odds.both[order].round(3)
