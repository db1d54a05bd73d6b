"""What a result keeps of how it was made."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ...base.paths import is_path
from ...graph.network import as_name
from ...graph.ordering import own_nodes
from ...omics.choice import chosen_names
from ...options.layers import Layer
from ...options.model import ModelOptions, Node
from ...options.repeat import repeat_line
from .assess import noisy_runs_of
from .confidence import Confidence
from .shuffles import shuffles_of
from .solve import Fit

_STATES = {1: "=up", -1: "=down", 0: ""}


def settings_of(fit: Fit, confidence: Confidence) -> dict[str, Any]:
    """Every option, with the values that were chosen and the nodes that were listed."""
    config, names, limits = fit.sample.config, fit.sample.matched.names, fit.prior.constraints
    settings = config.settings() | vars(fit.model.parameters) | _runs(fit, confidence)
    roots = (
        None
        if limits.roots is None
        else [names[node] + _STATES[limits.states.get(node, 0)] for node in limits.roots]
    )
    settings |= {"root": roots[0] if roots else None} if limits.single_tree else {"roots": roots}
    if (shared := fit.model.evidence.shared) is not None:
        settings["shared"] = {names[node]: float(shared[node]) for node in shared.nonzero()[0]}
    return settings | {
        "terminals": [names[node] for node in limits.terminals],
        **_own_objects(config.model),
        "layers": {each.layer.name: _layer_settings(each.layer) for each in fit.sample.layers}
        or None,
        "background": fit.sample.background.kind,
        "chosen": chosen_names(fit.model, config.model),
    }


def _layer_settings(layer: Layer) -> dict[str, Any]:
    """Its files are among the inputs."""
    return {"weight": layer.weight} | {k: v for k, v in layer.given.items() if k != "regulons"}


def _own_objects(asked: ModelOptions) -> dict[str, Any]:
    """What was given in no file, and a stored result needs to be rebuilt."""
    listed, penalties = asked.expressed, asked.node_penalties
    found: dict[str, Any] = {"expressed": None if listed is None else [*map(as_name, listed)]}
    if penalties is not None and not isinstance(penalties, Path):
        found["node_penalties"] = {as_name(name): float(x) for name, x in penalties.items()}
    return found


def _runs(fit: Fit, confidence: Confidence) -> dict[str, int]:
    """A score is a share of the runs that were made, which a time limit can leave fewer."""
    asked = {
        "robustness": noisy_runs_of(fit.sample),
        "shuffles": shuffles_of(fit.sample),
        "specificity": fit.sample.config.confidence.specificity,
    }
    return (
        {name: confidence.runs_made.get(name, 0) for name in asked}
        if len(fit.solved.nodes)
        else asked
    )


def line_to_repeat(fit: Fit, confidence: Confidence) -> str:
    """It states all that was chosen, so it gives the same forest even if the choice changes."""
    config, sample, settled = fit.sample.config, fit.sample, fit.model.parameters
    if config.joint is not None:
        return f"it depends on the other samples, so repeat the batch with --joint {config.joint:g}"

    def named(nodes: tuple[Node, ...]) -> tuple[Node, ...]:
        """The command takes no positions."""
        network, names = fit.solved.problem.network, fit.prior.matcher.names
        return tuple(
            n if is_path(n) else names[own_nodes(network, [int(str(n))])[0]]
            for n in map(unlike_a_gene, nodes)
        )

    def unlike_a_gene(node: Node) -> Node:
        is_both = isinstance(node, Path) and fit.prior.matcher.find(str(node))[0] >= 0
        return f"./{node}" if is_both else node

    model = replace(
        config.model,
        omega=settled.omega,
        lam=settled.lam,
        proximity=settled.proximity,
        hub_penalty=settled.hub_penalty,
        hub_strength=settled.hub_strength,
        size=None,
        terminals=named(config.model.terminals),
        roots=config.model.roots and named(config.model.roots),
    )
    runs: dict[str, Any] = _runs(fit, confidence)
    checks = replace(config.confidence, **runs)
    has_table = len(sample.tables) > len(config.layering.layers or ())
    roles = ["network", "table"] if has_table else ["network"]
    paths = {role: sample.inputs.get(role, {}).get("path") for role in roles}
    stated = replace(config, model=model, confidence=checks)
    return repeat_line(stated, paths)
