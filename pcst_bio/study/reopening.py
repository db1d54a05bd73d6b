"""A result's problem and forest: from the result itself, or from its folder and its input files."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.notes import Notes
from ..base.paths import is_path
from ..graph.ordering import callers_edges, callers_nodes
from ..match.identifiers import Matcher
from ..model.fit import restored
from ..model.problem import Interactome, Model
from ..model.sample import PriorKnowledge, Sample, prior_knowledge, sample_of
from ..options.config import OPTIONS, Config
from ..options.layers import MAIN
from ..read.container import file_of
from ..read.inputs import read_interactions
from ..results.folder import checksum
from ..results.stored import StoredResult
from ..results.subnetwork import Subnetwork, record_of
from ..steiner.model.solved import Solved
from ..steiner.solution import solved_of
from .annotate import all_symbols

_NOT_RESTATED = ("size", "background", "time_limit", "threads")


@dataclass(frozen=True, eq=False)
class Reopened:
    interactome: Interactome
    model: Model
    matcher: Matcher
    solved: Solved
    symbols: dict[str, str]  # by name, where they differ


def reopened(result: Any, network: Any = None, table: Any = None) -> Reopened:
    """`network` and `table` stand in for a stored result's files."""
    if isinstance(result, Subnetwork):
        if network is not None or table is not None:
            raise InputError("network and table are only for a result that was read from a folder")
        record = record_of(result)
        return Reopened(
            record.interactome, record.model, record.matcher, solved_of(result), record.symbols
        )
    if not isinstance(result, StoredResult):
        raise InputError(
            f"this needs one forest of find_subnetwork or read_result, not {type(result).__name__}"
            "; a batch has a folder for each of its runs"
        )
    inputs, config, notes = result.summary["inputs"], _config_of(result, network), Notes()
    if network is None and "network" not in inputs:
        raise InputError("this result's network was no file, so give it as network")
    network = _file(inputs, "network") if network is None else network
    has_table = (
        MAIN in (result.settings.get("layers") or [MAIN])
        and result.summary["sizes"]["prized_names"]
    )
    if table is None and has_table:
        if "table" not in inputs:
            raise InputError("this result's table was no file, so give it as table")
        table = _file(inputs, "table")
    try:
        prior = prior_knowledge(read_interactions(network, config.network, notes), config, notes)
        sample = sample_of(prior, table, config, notes)
    except InputError as error:
        raise InputError(f"these inputs need a new run of the study: {error.args[0]}") from None
    if rewards := result.settings.get("shared"):
        shared = np.array([rewards.get(name, 0.0) for name in sample.matched.names])
        sample = replace(sample, evidence=replace(sample.evidence, shared=shared))
    try:
        fit = restored(prior, sample, _as_stored(result, prior, sample))
        is_same = math.isclose(fit.solved.objective, result.objective, rel_tol=1e-4)
    except (KeyError, ValueError, RuntimeError):  # A name, an edge or a rule does not hold.
        is_same = False
    if not is_same:
        raise InputError(
            "these inputs do not give the stored forest's problem; run the study again"
        )
    return Reopened(prior.interactome, fit.model, prior.matcher, fit.solved, all_symbols(fit))


def _file(inputs: dict[str, Any], role: str, network: Any = None) -> Path:
    """It may have moved with the `network`."""
    path = Path(inputs[role]["path"])
    if is_path(network) and not path.exists() and Path(network).with_name(path.name).exists():
        path = Path(network).with_name(path.name)
    advice = f"give it with --{role}" if role in ("network", "table") else "put it back"
    try:
        state = "" if checksum(file_of(path)[0]) == inputs[role]["sha256"] else "has changed"
    except (OSError, InputError):
        state = "is not found from this folder"
    if state:
        raise InputError(f"the result was made from {path}, which {state}; {advice}")
    return path


def _config_of(result: StoredResult, network: Any) -> Config:
    settings, inputs = result.settings, result.summary["inputs"]
    stated = {k: v for k, v in settings.items() if k in OPTIONS and k not in _NOT_RESTATED}
    stated["names"] = [_file(inputs, r, network) for r in inputs if r.startswith("names_")] or None
    for role in [role for role in inputs if role.startswith("expressed_")]:
        _file(inputs, role)  # The settings name it.
    if "node_penalties" in inputs:
        stated["node_penalties"] = _file(inputs, "node_penalties")
    if "regulons" in inputs:
        stated["regulons"] = _file(inputs, "regulons")
    stated["layers"] = _layers_of(settings.get("layers") or {}, inputs) or None
    config = Config.parse(stated, single_tree=result.summary["command"] == "tree")
    return replace(config, free_edges=settings.get("free_edges", False))


def _layers_of(stored: dict[str, Any], inputs: dict[str, Any]) -> dict[str, Any]:
    layers = {}
    for at, name in enumerate([name for name in stored if name != MAIN], 1):
        if f"layer_{at}" not in inputs:
            raise InputError(
                f"the layer {name!r} was no file, so explain the result before storing it"
            )
        roles = {"table": f"layer_{at}", "regulons": f"regulons_{at}"}
        layers[name] = stored[name] | {k: _file(inputs, r) for k, r in roles.items() if r in inputs}
    return layers


def _as_stored(result: StoredResult, prior: PriorKnowledge, sample: Sample) -> dict[str, Any]:
    """The forest as a checkpoint would hold it."""
    network, costs = prior.interactome.network, prior.interactome.costs
    number = {name: node for node, name in enumerate(sample.matched.names)}
    nodes = [number[name] for name in result.nodes["name"]]
    parents = [number[name] if isinstance(name, str) else -1 for name in result.nodes["parent"]]
    among = np.flatnonzero(np.isin(network.tail, nodes) & np.isin(network.head, nodes))
    edge_of = {(-1, node): -1 for node in nodes}
    signs = prior.interactome.signs
    states = {} if signs is None else dict(zip(nodes, result.nodes["state"], strict=True))
    for edge in among[np.argsort(-costs[among])].tolist():  # The cheapest stays.
        ends = int(network.tail[edge]), int(network.head[edge])
        if signs is not None and signs[edge] * states[ends[0]] * states[ends[1]] < 0:
            continue
        edge_of |= dict.fromkeys([ends] if network.directed[edge] else [ends, ends[::-1]], edge)
    return {
        "parameters": result.settings,
        "nodes": callers_nodes(network, nodes),
        "parents": callers_nodes(network, parents),
        "edges": callers_edges(network, [edge_of[e] for e in zip(parents, nodes, strict=True)]),
        "lower_bound": result.lower_bound,
        "converged": result.converged,
        "history": [],
        "fields": None,
        "notes": [],
    }
