"""The problem of a result that was stored, from its settings and its inputs."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.files import as_path, checksum, file_of, is_packed, is_path
from ..base.messages import Notes, flag
from ..match.matcher import Matcher
from ..options.config import OPTIONS, Config, Supplied
from ..options.declare import declared
from ..options.layers import MAIN
from ..options.reading import NetworkOptions
from .fit import Fit, restored
from .problem import Interactome
from .pulldown import sample_or_map
from .sample import Sample, network_role, prior_knowledge, sample_of
from .support import logistic, typical_prize

_NOT_RESTATED = ("size", "background", "time_limit", "threads")


def rebuilt(
    summary: Mapping[str, Any],
    nodes: pd.DataFrame,
    candidates: pd.DataFrame | None,
    given: Mapping[str, Any],
) -> Fit:
    """Read the inputs again, and check the forest against them. `given` ones come first."""
    settings, inputs = summary["settings"], _inputs(summary, given)
    if "network" not in inputs:
        raise InputError("this result's network was no file, so give it as network")
    has_table = MAIN in (settings.get("layers") or [MAIN]) and summary["sizes"]["prized_names"]
    if has_table and "table" not in inputs:
        raise InputError("this result's table was no file, so give it as table")
    config, is_current = _config_of(summary, inputs), "compared_with" in summary
    try:
        prior = prior_knowledge(_networks(settings, inputs), config, Notes())
        if "pull_down" in summary:
            prior, sample = sample_or_map(prior, inputs.get("table"), config, Notes())
        else:
            sample = sample_of(prior, inputs.get("table"), config, Notes(), is_current=is_current)
    except InputError as error:
        raise InputError(f"these inputs need a new run of the study: {error}") from None
    sample = _named_as_stored(sample, nodes, prior.matcher)
    if "depth" in settings.get("chosen", ()):
        limits = replace(sample.evidence.constraints, is_depth_chosen=True)
        sample = replace(sample, evidence=replace(sample.evidence, constraints=limits))
    if rewards := settings.get("shared"):
        shared = np.array([rewards.get(name, 0.0) for name in sample.matched.names])
        sample = replace(sample, evidence=replace(sample.evidence, shared=shared))
    if settings.get("proximity") and candidates is not None and "kind" not in candidates:
        number = {name: node for node, name in enumerate(sample.matched.names)}
        places = [number.get(name, prior.matcher.find(name).node) for name in candidates["name"]]
        scores = (
            candidates["score"]
            .groupby(np.array(places))
            .max()
            .reindex(range(len(number)))
            .to_numpy()
        )
        support = _earlier_support(sample.evidence.standing(scores), sample.evidence.prizes)
        sample = replace(sample, evidence=replace(sample.evidence, fixed_support=support))
    stored = {**summary, "parameters": settings, "history": [], "fields": None, "notes": []}
    with suppress(KeyError, ValueError, RuntimeError):  # A name, an edge or a rule does not hold.
        fit = restored(prior, sample, stored | _forest(nodes, prior.interactome, sample))
        if math.isclose(fit.solved.objective, summary["objective"], rel_tol=1e-4):
            return fit
    raise InputError("these inputs do not give the stored forest's problem; run the study again")


def _named_as_stored(sample: Sample, nodes: pd.DataFrame, matcher: Matcher) -> Sample:
    """Give the forest's genes the names that it has, since an earlier version chose others."""
    names = [*sample.matched.names]
    for name in {*nodes["name"]} - {*names}:
        if (node := matcher.find(name).node) >= 0:
            names[node] = name
    return replace(sample, matched=replace(sample.matched, names=names))


def _networks(settings: Mapping[str, Any], inputs: Mapping[str, Any]) -> Any:
    if isinstance(inputs["network"], Mapping) or not (names := settings.get("networks")):
        return inputs["network"]
    if any(network_role(at) not in inputs for at in range(len(names))):
        raise InputError("one of this result's networks was no file, so give them all as network")
    return {name: inputs[network_role(at)] for at, name in enumerate(names)}


def _earlier_support(scores: Floats, prizes: Floats) -> Floats:
    """Work out what version 0.2.0 added to the prizes, from the scores that it stored."""
    if not (hits := prizes > 0).any():
        return np.zeros(len(prizes))
    belief, others = hits * (0.1 + 0.9 * logistic(1.5 * scores - 2)), ~hits & (scores > 0)
    own, likely = scores[others], (scores[others] > np.log(0.1 / hits.mean())).sum()
    half = min(max(likely, np.clip(hits.sum(), 10, 20)), 100, 0.05 * len(prizes))
    belief[others] = logistic(4 * (own - np.quantile(scores[hits], 0.9) + 0.8))
    belief[others] /= 1 + (np.searchsorted(np.sort(-own), -own, "right") / half) ** 4
    return belief * (belief > 0.05) * (prizes.clip(0) + typical_prize(prizes)) - prizes.clip(0)


def _inputs(summary: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """Find each file that the problem needs, unchanged. Names may have moved with the network."""
    found, network = dict(given), given.get("network")
    for role, file in summary["inputs"].items():
        is_replaced = role.startswith("network_") and isinstance(network, Mapping)
        if role in given or is_replaced or role.startswith(("gene_sets", "node_types")):
            continue
        path = Path(file["path"])
        if is_path(network) and not path.exists() and role.startswith("names_"):
            path = as_path(network).with_name(path.name)
        try:
            state = "" if checksum(file_of(path)[0]) == file["sha256"] else "has changed"
        except OSError:
            state = "is not found from this folder"
        if state and not role.startswith("background"):
            can_move = role in ("network", "table")
            advice = f"give it with {getattr(flag, role)}" if can_move else "put it back"
            raise InputError(f"the result was made from {path}, which {state}; {advice}")
        found |= {} if state else {role: path}
    return found


def _config_of(summary: Mapping[str, Any], inputs: Mapping[str, Any]) -> Config:
    settings = summary["settings"]
    stated = {k: v for k, v in settings.items() if k in OPTIONS and k not in _NOT_RESTATED}
    stated |= {k: inputs[k] for k in ("node_penalties", "regulons", "positions") if k in inputs}

    if is_path(network := inputs["network"]) and is_packed(as_path(network)):
        stated = {k: v for k, v in stated.items() if k not in declared(NetworkOptions)}
        stated["encoding"] = settings.get("encoding")

    def files(kind: str) -> list[Any]:
        return [path for role, path in inputs.items() if role.startswith(f"{kind}_")]

    stated["names"] = files("names") or None
    kind = settings.get("background")  # `enrich` checks that it is the same again.
    if kind == "given" or (kind == "network" and settings.get("layers")):
        kind = files("background")
    stated["background"] = inputs.get("background") or kind or None
    layers = {name: own for name, own in (settings.get("layers") or {}).items() if name != MAIN}
    for at, name in enumerate(layers, 1):
        if f"layer_{at}" not in inputs:
            raise InputError(
                f"the layer {name!r} was no file, so explain the result before storing it"
            )
        own = {"table": inputs[f"layer_{at}"], "regulons": inputs.get(f"regulons_{at}")}
        layers[name] = layers[name] | own
    config = Config.parse(
        stated | {"layers": layers or None}, single_tree=summary["command"] == "tree"
    )
    return replace(config, free_edges=settings.get("free_edges", False), supplied=Supplied())


def _forest(table: pd.DataFrame, interactome: Interactome, sample: Sample) -> dict[str, Any]:
    """Find the nodes by their names, and the cheapest edge to each from its parent."""
    network, signs = interactome.network, interactome.signs
    number = {name: node for node, name in enumerate(sample.matched.names)}
    nodes = [number[name] for name in table["name"]]
    parents = [number[name] if isinstance(name, str) else -1 for name in table["parent"]]
    among = np.flatnonzero(np.isin(network.tail, nodes) & np.isin(network.head, nodes))
    edge_of = {(-1, node): -1 for node in nodes}
    states = {} if signs is None else dict(zip(nodes, table["state"], strict=True))
    for edge in among[np.argsort(-interactome.costs[among])].tolist():
        ends = int(network.tail[edge]), int(network.head[edge])
        if signs is None or signs[edge] * states[ends[0]] * states[ends[1]] >= 0:
            edge_of |= dict.fromkeys([ends] if network.directed[edge] else [ends, ends[::-1]], edge)
    edges = [edge_of[ends] for ends in zip(parents, nodes, strict=True)]
    return {"nodes": nodes, "parents": parents, "edges": edges}
