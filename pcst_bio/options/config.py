"""All the options of a study, parsed once, and the line that gives them again."""

import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ..base.files import as_typed, is_path
from ..base.messages import caller, command_line, flag_of
from .declare import Option, StepOptions, declared
from .layers import Layer, LayerOptions
from .reading import DatabaseOptions, MatchOptions, NetworkOptions, TableOptions
from .study import ConfidenceOptions, ExecutionOptions, JointOptions, ModelOptions, SearchOptions

_MOST_TYPED = 200  # names in one list


@dataclass(frozen=True)
class Supplied:
    """What databases brought to a study, whose other options then name plain files."""

    names: tuple[Path, ...] = ()  # of the species
    network: Any = None  # as it was given
    asked: Mapping[str, Any] = field(default_factory=dict)  # the options that files stand for
    sources: tuple[dict[str, Any], ...] = ()  # each download, with its version and checksum


@dataclass(frozen=True)
class Config:
    model: ModelOptions = field(default_factory=ModelOptions)
    confidence: ConfidenceOptions = field(default_factory=ConfidenceOptions)
    table: TableOptions = field(default_factory=TableOptions)
    layering: LayerOptions = field(default_factory=LayerOptions)
    network: NetworkOptions = field(default_factory=NetworkOptions)
    matching: MatchOptions = field(default_factory=MatchOptions)
    databases: DatabaseOptions = field(default_factory=DatabaseOptions)
    search: SearchOptions = field(default_factory=SearchOptions)
    execution: ExecutionOptions = field(default_factory=ExecutionOptions)
    joint: float | None = None  # which only a batch has
    single_tree: bool = False  # which the command `tree` asks for
    free_edges: bool = False  # for the maximum-weight connected subgraph
    supplied: Supplied | None = None  # Until then, a species' names are looked for in the cache.

    @classmethod
    def parse(cls, arguments: Mapping[str, Any], *, single_tree: bool = False) -> "Config":
        """Refuses a bad value before any file is read."""
        steps: dict[str, Any] = {name: step.parse(arguments) for name, step in STEPS.items()}
        return cls(**steps, joint=JointOptions.parse(arguments).joint, single_tree=single_tree)

    @classmethod
    def for_max_weight(cls, arguments: Mapping[str, Any], *, has_table: bool) -> "Config":
        """A gene that the table lacks has no weight, so by default it is left out."""
        default = {"expressed": "measured" if has_table else None, "shuffles": 0}
        given = {name: value for name, value in arguments.items() if value is not None}
        config = cls.parse(default | given | OF_MAX_WEIGHT, single_tree=True)
        return replace(config, free_edges=True)

    def steps(self) -> Iterator[StepOptions]:
        return (getattr(self, name) for name in STEPS)

    def changed_to(self, values: Mapping[str, Any]) -> "Config":
        """Give some options other values, in whichever steps have them."""
        steps: dict[str, Any] = {
            name: step.parse(vars(getattr(self, name)) | values) for name, step in STEPS.items()
        }
        return replace(self, **steps)

    def settings(self) -> dict[str, Any]:
        """What a result keeps. Files are kept apart, with their checksums."""
        settings: dict[str, Any] = {}
        for step in self.steps():  # Steps share the encoding, which any may have been given.
            settings |= {k: v for k, v in step.settings().items() if settings.get(k) is None}
        asked = self.supplied.asked if self.supplied else {}
        settings |= {name: value for name, value in asked.items() if name in settings}
        del settings["roots" if self.single_tree else "root"]
        settings |= {} if self.joint is None else {"joint": self.joint}
        return settings | {"free_edges": self.free_edges}


# Free edges leave nothing to choose, and no costs to disturb.
OF_MAX_WEIGHT = {"lam": 1.0, "proximity": False, "hub_penalty": "none", "robustness": 0}
NOT_FOR_MAX_WEIGHT = {
    *declared(ModelOptions).keys() - {"terminals", "expressed", "node_penalties"},
    *declared(ConfidenceOptions).keys() - {"gene_sets", "background", "positions", "shuffles"},
    *("layers", "also", "regulons", "min_targets"),
    *("conversion", "cost_column", "executor", "scheduler", "checkpoint"),
}

NOT_FOR_COMPARING = {
    *declared(ModelOptions),
    *declared(ConfidenceOptions).keys() - {"gene_sets", "background", "positions", "shuffles"},
    *declared(SearchOptions).keys() - {"seed"},
    *declared(ExecutionOptions).keys() - {"progress"},
    *("layers", "node_types", "regulons", "min_targets", "min_fold", "prize_from", "fdr"),
    *("prize_column", "free_edges", "bait"),
}

FOR_SPRAS = (
    *("omega", "lam", "size", "depth", "proximity", "hub_penalty", "hub_strength"),
    *("conversion", "score_max", "directed", "method", "effort", "time_limit", "seed", "threads"),
)

STEPS: dict[str, type[StepOptions]] = {
    each.name: each.type
    for each in fields(Config)
    if isinstance(each.type, type) and issubclass(each.type, StepOptions)
}
OPTIONS: dict[str, Option] = {
    name: each for step in STEPS.values() for name, each in declared(step).items()
}


def repeat_line(config: Config, inputs: Mapping[str, str | None]) -> str:
    """`inputs` are the paths of the network and of any table, or None for an object."""
    steps = [step for step in config.steps() if step is not config.execution]
    options = {name: value for step in steps for name, value in step.changed().items()}
    options |= config.supplied.asked if config.supplied else {}
    options |= {"threads": None, "mirror": None}
    options = {name: x for name, x in options.items() if x is not OPTIONS[name].default}
    command, function = "tree" if config.single_tree else "forest", "find_subnetwork"
    if given := config.supplied:  # A database's name holds on any machine, unlike a cached file.
        network = str(given.network) if is_path(given.network) else None
        inputs = {**inputs, "network": network}
        if not config.single_tree and options.pop("fetch", False):
            command = function = "run"
            inputs = {role: path for role, path in inputs.items() if role != "network"}
            options = ({} if network == "string" else {"network": network}) | options
    if config.free_edges:
        command, function = "mwcs", "max_weight_subgraph"
        options = {name: value for name, value in options.items() if name not in OF_MAX_WEIGHT}
    paths = [path for path in inputs.values() if path is not None]
    in_r, in_shell = caller.get() == "R", caller.get() == "shell"
    if in_shell and len(paths) == len(inputs) and all(map(_can_be_typed, options.values())):
        flags = [word for name, value in options.items() for word in _flag(name, value)]
        return command_line(["pcst-bio", command, *map(as_typed, paths), *flags])
    arguments = [_literal(role, path, in_r) for role, path in inputs.items()]
    arguments += [f"{name}={_literal(name, value, in_r)}" for name, value in options.items()]
    return f"{function}({', '.join(arguments)})"


def _are_layers(value: Any) -> bool:
    return isinstance(value, tuple) and any(isinstance(each, Layer) for each in value)


def _can_be_typed(value: Any) -> bool:
    if _are_layers(value):
        return all(each.words() for each in value)
    return not _is_object(value) and value != ()


def _is_object(value: Any) -> bool:
    return (
        hasattr(value, "items")
        or hasattr(value, "columns")
        or _are_layers(value)
        or (isinstance(value, tuple) and len(value) > _MOST_TYPED)
    )


def _text(value: Any) -> str:
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _flag(name: str, value: Any) -> list[str]:
    flag, keywords = flag_of(name), OPTIONS[name].kind.flag if name in OPTIONS else {}
    if isinstance(value, bool) and "type" not in keywords and "metavar" not in keywords:
        return [flag if value else flag.replace("--", "--no-", 1)]
    if _are_layers(value):
        return [word for each in value for word in (flag, *each.words())]
    texts = [_text(each) for each in (value if isinstance(value, tuple) else [value])]
    if any(text.startswith("-") for text in texts) and keywords.get("nargs") != 2:
        return [f"{flag}={text}" for text in texts]  # Or it would be taken for a flag.
    return [flag, *texts] if "nargs" in keywords else [w for text in texts for w in (flag, text)]


def _keyed(texts: Mapping[str, str], in_r: bool) -> str:
    mark = "=" if in_r else ": "
    items = ", ".join(_literal("", key, in_r) + mark + text for key, text in texts.items())
    return f"list({items})" if in_r else f"{{{items}}}"


def _literal(name: str, value: Any, in_r: bool) -> str:
    """An object stands as the name of its argument."""
    if _are_layers(value) and _can_be_typed(value):
        layers = {each.name: {"table": each.table, **each.given} for each in value}
        texts = {k: {n: _literal(n, x, in_r) for n, x in v.items()} for k, v in layers.items()}
        return _keyed({key: _keyed(own, in_r) for key, own in texts.items()}, in_r)
    if value is None or _is_object(value):
        return name
    if isinstance(value, tuple):
        items = ", ".join(_literal(name, each, in_r) for each in value)
        return f"c({items})" if in_r else f"[{items}]"
    if isinstance(value, str | Path):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    return _text(value).upper() if in_r and isinstance(value, bool) else _text(value)
