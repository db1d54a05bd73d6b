"""What every reader of networks gives: rows of interactions, with costs or confidences."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats, Ints
from ...base.errors import InputError
from ...base.messages import flag
from ...base.names import plain
from ...graph.values import CONFIDENCES, COSTS, LENGTHS, ROUNDING
from ...options.reading import NetworkOptions
from ..cells import blank
from ..layout import Layout
from ..source import Source
from ..table import Column, Table
from .relations import active, is_bare_sign, is_chemical, is_physical, relation_of

_COSTS = COSTS + LENGTHS
_GRADES = (  # DoRothEA's and RegNetwork's, evenly spaced
    {"A": 0.9, "B": 0.7, "C": 0.5, "D": 0.3, "E": 0.1},
    {"High": 0.9, "Medium": 0.5, "Low": 0.1},
)


class EdgeWeights(NamedTuple):
    """Row i has `values[codes[i]]`: NaN if it has none."""

    codes: Ints
    values: Floats
    is_cost: bool
    label: str
    full_score: float | None = None  # what stands for certainty, if the format says


Ends = tuple[Column, Column]


@dataclass(frozen=True, eq=False)
class Rows:
    """A file's interactions, before any filter or merging."""

    format: str
    ends: Ends  # what identifies each node
    weights: EdgeWeights | None = None
    directed: Flags | None = None
    physical: Flags | None = None
    signs: Ints | None = None  # +1, -1, or 0 for unknown
    kinds: Column | None = None  # the types of interaction
    references: Column | None = None
    databases: Column | None = None  # those that a row was taken from
    species: Ends | None = None
    labels: dict[str, Ends] = field(default_factory=dict)  # other names; "name" replaces the id
    unusable: dict[str, Flags] = field(default_factory=dict)  # by reason
    unwanted: dict[str, Flags] = field(default_factory=dict)  # likewise; --no-physical keeps them
    nodes: list[str] = field(default_factory=list)  # also those without an interaction
    node_values: dict[str, list[object]] = field(default_factory=dict)  # along `nodes`
    table: Table | None = None  # for the line of an error


def stated_weight(source: Source, layout: Layout, options: NetworkOptions) -> int | None:
    given = options.weight_column
    return None if given is None else layout.column(given, source)


def weights_of(
    codes: Ints, values: Floats, name: str, label: str, source: Source, options: NetworkOptions
) -> EdgeWeights:
    """Tell costs from confidences: by the user's word, or by the column's name.

    Unnamed numbers from 0 to 1 are confidences, as Omics Integrator 1's format defines them.
    """
    stated = options.weight_column is not None
    is_cost = options.cost_column is not None if stated else plain(name) in _COSTS
    highest = float(np.nanmax(values, initial=0.0))
    if not stated and plain(name) not in _COSTS + CONFIDENCES:
        flags = f"{flag.cost_column} (low is reliable) or {flag.score_column} (high is reliable)"
        is_open = bool(name) and options.score_max is None and np.nanmin(values, initial=1) < 1
        if is_open or highest > ROUNDING * (options.score_max or 1):
            if options.conversion == "unit" and options.min_score is None:
                return EdgeWeights(
                    codes, values, True, label
                )  # Whichever they are, they go unused.
            raise InputError(
                f"{source.path}: {label} may hold costs or confidences; name it in {flags}, or "
                f"pass it over with {flag.conversion:unit}"
            )
        source.notes.info(f"{label} holds confidences; {flag.cost_column} would take them as costs")
    full = 1000.0 if plain(name) == "combinedscore" and highest > 1 else None
    return EdgeWeights(codes, values, is_cost, label, full)


def column_weights(table: Table, column: int | None, options: NetworkOptions) -> EdgeWeights | None:
    if column is None:
        return None
    layout = table.layout
    numbers = table.columns[column].codes, table.distinct_numbers(column)
    return weights_of(*numbers, layout.header[column], layout.label(column), table.source, options)


def graded(cells: Column, label: str, options: NetworkOptions) -> EdgeWeights | None:
    """Give the confidences of grades such as High and Low, if the cells are such."""
    for grades in _GRADES if options.cost_column is None and any(map(blank, cells.values)) else ():
        if all(cell.capitalize() in grades or not blank(cell) for cell in cells.values):
            best, *_, worst = grades
            values = np.array([grades.get(cell.capitalize(), np.nan) for cell in cells.values])
            label = f"{label}, with {best} as 0.9 down to {worst} as 0.1"
            return EdgeWeights(cells.codes, values, False, label)
    return None


def turned(rows: Rows, flags: Flags) -> Rows:
    """Exchange the partners of the flagged rows."""

    def swap(ends: Ends) -> Ends:
        return ends[0].replaced(flags, ends[1]), ends[1].replaced(flags, ends[0])

    if not flags.any():
        return rows
    labels = {name: swap(ends) for name, ends in rows.labels.items()}
    species = rows.species and swap(rows.species)
    return replace(rows, ends=swap(rows.ends), labels=labels, species=species)


def by_kinds(rows: Rows, options: NetworkOptions, *, ordered: bool) -> Rows:
    """Fill in what the types of interaction say, where the file does not say it otherwise.

    "Phosphorylation" gives a direction only if the partners are `ordered`, as source and target.
    """
    if (kinds := rows.kinds) is None:
        return rows
    acts, signs, passive = np.array([*map(relation_of, kinds.values), (0, 0, 0)], np.int32).T
    directed = rows.directed
    if directed is None:
        telling = (signs != 0) & ~np.array([*map(is_bare_sign, kinds.values), False])
        directed = (acts & (ordered | telling | passive)).astype(np.bool_)[kinds.codes]
    if rows.signs is None and signs.any():
        rows = replace(rows, signs=signs[kinds.codes])
    if rows.physical is None and options.physical:
        rows = replace(rows, physical=kinds.where(is_physical))
    backwards = directed & passive.astype(np.bool_)[kinds.codes]
    return replace(
        turned(rows, backwards),
        directed=directed,
        kinds=kinds.replaced(backwards, kinds.map(active)) if backwards.any() else kinds,
        unwanted={"with a chemical": kinds.where(is_chemical)} | rows.unwanted,
    )
