"""All the options of a study. A public function or a command parses them once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from .declare import Option, StepOptions, declared
from .layers import LayerOptions
from .reading import MatchOptions, NetworkOptions, TableOptions
from .study import ConfidenceOptions, ExecutionOptions, JointOptions, ModelOptions, SearchOptions


@dataclass(frozen=True)
class Config:
    model: ModelOptions = field(default_factory=ModelOptions)
    confidence: ConfidenceOptions = field(default_factory=ConfidenceOptions)
    table: TableOptions = field(default_factory=TableOptions)
    layering: LayerOptions = field(default_factory=LayerOptions)
    network: NetworkOptions = field(default_factory=NetworkOptions)
    matching: MatchOptions = field(default_factory=MatchOptions)
    search: SearchOptions = field(default_factory=SearchOptions)
    execution: ExecutionOptions = field(default_factory=ExecutionOptions)
    joint: float | None = None  # which only a batch has
    single_tree: bool = False  # which the command `tree` asks for
    free_edges: bool = False  # for the maximum-weight connected subgraph

    @classmethod
    def parse(cls, arguments: Mapping[str, Any], *, single_tree: bool = False) -> "Config":
        """Refuses a bad value before any file is read."""
        steps: dict[str, Any] = {name: step.parse(arguments) for name, step in STEPS.items()}
        return cls(**steps, joint=JointOptions.parse(arguments).joint, single_tree=single_tree)

    @classmethod
    def for_max_weight(cls, arguments: Mapping[str, Any], *, has_table: bool) -> "Config":
        """A gene that the table lacks has no weight, so by default it is left out."""
        usual = {"expressed": "measured" if has_table else None, "shuffles": 0}
        given = {name: value for name, value in arguments.items() if value is not None}
        config = cls.parse(usual | given | OF_MAX_WEIGHT, single_tree=True)
        return replace(config, free_edges=True)

    def steps(self) -> Iterator[StepOptions]:
        return (getattr(self, name) for name in STEPS)

    def settings(self) -> dict[str, Any]:
        """What a result keeps. Files are kept apart, with their checksums."""
        settings: dict[str, Any] = {}
        for step in self.steps():  # Steps share the encoding, which any may have been given.
            settings |= {k: v for k, v in step.settings().items() if settings.get(k) is None}
        del settings["roots" if self.single_tree else "root"]
        settings |= {} if self.joint is None else {"joint": self.joint}
        return settings | {"free_edges": self.free_edges}


# Free edges leave nothing to choose, and no costs to disturb.
OF_MAX_WEIGHT = {"lam": 1.0, "proximity": False, "hub_penalty": "none", "robustness": 0}
NOT_FOR_MAX_WEIGHT = {
    *declared(ModelOptions).keys() - {"terminals", "expressed", "node_penalties"},
    *declared(ConfidenceOptions).keys() - {"gene_sets", "background", "shuffles"},
    *("layers", "regulons", "min_targets"),
    *("conversion", "cost_column", "executor", "scheduler", "checkpoint"),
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
