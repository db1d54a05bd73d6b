"""The options as keywords: their types for editors, and their defaults and help for functions."""

import inspect
from collections.abc import Callable, Collection, Sequence
from functools import wraps
from textwrap import fill, indent
from typing import Any, TypedDict, TypeVar, get_args

from ..base.files import PathLike
from .choices import (
    Conversion,
    Direction,
    Effort,
    FoldScale,
    HubPenalty,
    Method,
    NetworkFormat,
    PrizeSource,
    Separator,
    TableFormat,
)
from .config import OPTIONS
from .declare import Option, declared
from .figure import Arrangement, FigureOptions, Kind
from .reading import ColumnName
from .study import JointOptions

Function = TypeVar("Function", bound=Callable[..., Any])

_MARK = "{options}"
_DECLARED = OPTIONS | declared(JointOptions)


class NetworkKeywords(TypedDict, total=False):
    min_score: float | None
    species: int | str | None
    physical: bool | None
    directed: bool | None
    conversion: Conversion
    network_format: NetworkFormat | None
    network_columns: tuple[ColumnName, ColumnName] | None
    cost_column: ColumnName | None
    score_column: ColumnName | None
    score_max: float | None
    network_separator: Separator | None
    network_header: bool | None
    encoding: str | None


class TableKeywords(TypedDict, total=False):
    group: str | int | None
    bait: Any
    max_p: float | None
    min_fold: float | None
    direction: Direction
    top: int | None
    prize_from: PrizeSource | None
    fdr: float | None
    regulons: Any
    min_targets: int
    table_format: TableFormat | None
    id_column: ColumnName | None
    prize_column: ColumnName | None
    fold_column: ColumnName | None
    fold_scale: FoldScale | None
    p_column: ColumnName | None
    rank_column: ColumnName | None
    group_column: ColumnName | None
    table_separator: Separator | None
    table_header: bool | None
    encoding: str | None


class SearchKeywords(TypedDict, total=False):
    method: Method
    effort: Effort
    time_limit: float | None
    seed: int
    threads: int | None
    eps: float
    max_iter: int | None
    reinforcement: float | None
    noise: float
    progress: bool


class ReadingKeywords(NetworkKeywords, TableKeywords):
    pass


class StudyKeywords(ReadingKeywords, SearchKeywords, total=False):
    proximity: bool | None
    hub_penalty: HubPenalty | None
    node_penalties: Any
    expressed: Any
    favour_expressed: bool
    terminals: Any
    roots: Any
    depth: int | None
    signed: bool
    layers: Any
    node_types: Any
    also: Any
    robustness: int | None
    shuffles: int | None
    specificity: int
    held_out: int
    cost_noise: float
    gene_sets: Any
    background: Any
    positions: Any
    names: PathLike | Sequence[PathLike] | None
    ignore_case: bool
    min_matched: float
    fetch: bool
    string_version: str | float | None
    commercial: bool
    mirror: str | None
    executor: Any
    scheduler: Any
    checkpoint: PathLike | None


class LayoutKeywords(TypedDict, total=False):
    tree: bool
    layout: Arrangement
    labels: bool | None
    width: float | None
    height: float | None
    seed: int


class FigureKeywords(LayoutKeywords, total=False):
    kind: Kind
    everything: bool
    module: int | None
    core: bool
    around: str | Sequence[str]
    steps: int | None
    colour: str | None


def described(each: Option) -> str:
    """In whole sentences."""
    choices = ", ".join(f'"{value}"' for value in each.kind.flag.get("choices", ()))
    parts = [each.help[0].upper() + each.help[1:], choices and f"One of {choices}", each.python]
    return " ".join(part if part.endswith("?") else f"{part}." for part in parts if part)


def with_options(*, without: Collection[str] = ()) -> Callable[[Function], Function]:
    """Spell out a function's `**options` in its signature, and at `{options}` in its docstring."""

    def spelt_out(function: Any) -> Any:
        signature, text = inspect.signature(function), inspect.getdoc(function) or ""
        *own, rest = signature.parameters.values()
        (keywords,) = get_args(rest.annotation)
        known = declared(FigureOptions) if "layout" in keywords.__annotations__ else _DECLARED
        own += [
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=known[name].default, annotation=kind
            )
            for name, kind in keywords.__annotations__.items()
            if name not in without
        ]
        names = {each.name for each in own}

        @wraps(function)
        def checked(*arguments: Any, **options: Any) -> Any:
            for name in options.keys() - names:
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {name!r}"
                )
            return function(*arguments, **options)

        told = {name for line in text.splitlines() if line[:1] != " " for name in line.split(", ")}
        entries = [
            each.name + "\n" + indent(fill(described(known[each.name]), 92), "    ")
            for each in own
            if each.kind is each.KEYWORD_ONLY and each.name not in told
        ]
        checked.__doc__ = text.replace(_MARK, "\n".join(entries))
        vars(checked)["__signature__"] = signature.replace(parameters=own)
        return checked

    return spelt_out
