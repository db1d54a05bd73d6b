"""What a result keeps of its options, and the line that repeats its run."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ..assess.checks import permutation_count, resampled_runs_of
from ..assess.runs import Confidence
from ..base.messages import flag
from ..graph.network import as_name
from ..model.choice import chosen_names
from ..model.fit import Fit
from ..options.config import repeat_line
from ..options.layers import Layer
from ..options.study import ModelOptions, Node
from ..read.genes import is_packed_names

_STATES = {1: "=up", -1: "=down", 0: ""}


def settings_of(fit: Fit, confidence: Confidence) -> dict[str, Any]:
    """Every option, with the values that were chosen and the nodes that were listed."""
    config, names = fit.sample.config, fit.sample.matched.names
    limits = fit.model.evidence.constraints
    settings = config.settings() | vars(fit.model.parameters) | _runs(fit, confidence)
    matcher = fit.prior.matcher

    def found_again(node: int) -> str:
        return names[node] if matcher.find(names[node]).node == node else matcher.names[node]

    stated = [found_again(at) + _STATES[limits.states.get(at, 0)] for at in limits.roots or ()]
    roots = None if limits.roots is None else stated
    settings |= {"root": roots[0] if roots else None} if limits.single_tree else {"roots": roots}
    if (shared := fit.model.evidence.shared) is not None:
        settings["shared"] = {names[node]: float(shared[node]) for node in shared.nonzero()[0]}
    if fit.sample.pull_down:  # Its baits were not asked for, and the network may lack them.
        settings["roots"], limits = None, fit.prior.constraints
    return settings | {
        "depth": limits.depth,
        "terminals": [*map(found_again, limits.terminals)],
        **_own_objects(config.model),
        "layers": {each.layer.name: _layer_settings(each.layer) for each in fit.sample.layers}
        or None,
        **({"networks": [*parts]} if (parts := fit.solved.problem.network.parts) else {}),
        "background": fit.sample.background.kind,
        "chosen": chosen_names(fit.model, config.model) + ["depth"] * limits.is_depth_chosen,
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
        "robustness": resampled_runs_of(fit.sample),
        "shuffles": permutation_count(fit.sample),
        "specificity": fit.sample.config.confidence.specificity,
    }
    made = {name: confidence.runs_made.get(name, 0) for name in asked}
    return made if len(fit.solved.nodes) else asked


def line_to_repeat(fit: Fit, confidence: Confidence) -> str:
    """It states all that was chosen, so it gives the same forest even if the choice changes."""
    config, sample, settled = fit.sample.config, fit.sample, fit.model.parameters
    if config.joint is not None:
        return (
            "it depends on the other samples, so repeat the batch with "
            f"{flag.joint:{config.joint:g}}"
        )

    are_pulled = sample.tables and all(x.scored.experiment.baits for x in sample.tables)
    if are_pulled and not (sample.pull_down or config.single_tree or config.free_edges):
        return "repeat the batch or the sweep, since this table alone gives a pull-down's map"

    def named(nodes: tuple[Node, ...]) -> tuple[Node, ...]:
        """The command takes no positions."""
        return tuple(map(typed, nodes))

    def typed(node: Node) -> Node:
        if not isinstance(node, str | Path):
            return names[node] if (names := fit.prior.as_read.names) else str(node)
        is_both = isinstance(node, Path) and fit.prior.matcher.find(str(node))[0] >= 0
        return f"./{node}" if is_both else node

    terminals = named(config.model.terminals)
    roots = config.model.roots and named(config.model.roots)
    model = replace(config.model, **vars(settled), size=None, terminals=terminals, roots=roots)
    model = ModelOptions(terminals=terminals) if sample.pull_down else model
    runs: dict[str, Any] = _runs(fit, confidence)
    checks = replace(config.confidence, **runs)
    has_table = len(sample.tables) > len(config.layering.layers or ())
    roles = ["network", "table"] if has_table else ["network"]
    paths = {role: sample.inputs.get(role, {}).get("path") for role in roles}
    if len(fit.prior.as_read.parts) > 1 + len(config.layering.also or ()):  # They were a dict.
        paths["network"] = None
    stated = replace(config, model=model, confidence=checks)
    if not config.supplied and any(map(is_packed_names, files := fit.prior.matcher.files)):
        stated = stated.changed_to({"names": files})
    return repeat_line(stated, paths)
