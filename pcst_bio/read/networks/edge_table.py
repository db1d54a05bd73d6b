"""Any table of edges, among them HuRI's and Omics Integrator's."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ...base.arrays import Flags, Ints
from ...base.caller import flag
from ...base.errors import InputError
from ...base.names import plain
from ...graph.costs import WEIGHTS
from ...graph.network import Network
from ...graph.objects import network_of
from ...options.reading import NetworkOptions
from .. import headers as titles
from ..layout import Layout, blank, split
from ..source import Source, as_text
from ..table import Column, Table, read_table
from .assemble import number_nodes
from .columns import ARROWS, Columns, Pair, find_ends, guess_columns, titled_ends
from .relations import (
    DIRECTED,
    are_signs,
    by_kinds,
    is_physical,
    is_relation,
    kinds_in,
    one_way,
    relation_of,
    sign_of,
    signs_in,
    turned,
    with_effects,
)
from .rows import Ends, Rows, Weights, column_weights, graded, stated_weight

_EDGE_NAME = re.compile(r".+? \([^()]*\) .+")


def directions(table: Table, column: int) -> Flags:
    cells = table.columns[column].map(str.lower)
    table.refuse(~cells.where(DIRECTED.__contains__), column, "U, D, True or False is needed")
    return cells.where(DIRECTED.get)


def effects(table: Table, columns: Pair) -> Ints:
    """An interaction that both stimulates and inhibits has no known sign."""
    return directions(table, columns[0]).astype(np.int32) - directions(table, columns[1])


def labels(table: Table, pair: Pair) -> Ends:
    one, two = (table.columns[at].map(lambda cell: "" if cell == "-" else cell) for at in pair)
    return one, two


def read_edge_table(source: Source, layout: Layout, options: NetworkOptions) -> Rows:
    ends = find_ends(source, layout, options)
    columns = _with_other_numbers(source, layout, guess_columns(source, layout, ends, options))
    untitled = "" if layout.header_line else " without a header"
    title = f"an edge table{untitled}, from {layout.label(ends[0])} to {layout.label(ends[1])}"
    table = read_table(source, layout, columns.all())
    return table_rows(title, table, columns, options, directed=is_acting(layout, ends))


def is_acting(layout: Layout, ends: Pair) -> bool:
    """Tell whether the first partner's column is of those that act, such as kinases."""
    return plain(layout.titles[ends[0]]).startswith(titles.ACTORS)


def _with_other_numbers(source: Source, layout: Layout, columns: Columns) -> Columns:
    """A lone untitled column is the weight. Others are not passed over in silence."""
    used = columns.all()
    numeric = [at for at in range(layout.width) if at not in used and layout.is_numeric(at)]
    numeric = [at for at in numeric if not layout.numbers_rows(at)]
    if columns.weight is None and len(numeric) == 1 and layout.header_line is None:
        return replace(columns, weight=numeric[0])
    if columns.weight is None and numeric:
        source.notes.warn(
            f"{source.path}: the numbers in {', '.join(map(layout.label, numeric[:5]))} are "
            f"not used; {flag.cost_column} or {flag.score_column} would use them"
        )
    return columns


def table_rows(
    title: str, table: Table, columns: Columns, options: NetworkOptions, *, directed: bool = False
) -> Rows:
    """If `directed`, the first partner acts on the second unless a column says otherwise."""
    at, arrows = columns.direction, None
    if at is not None and table.columns[at].used() <= {*ARROWS}:
        table, backwards = _one_way_each(table, at)
        arrows = table.columns[at]
    columns, weights = _weights(table, columns, options, is_regulon=directed)
    kinds = None
    for at in columns.kinds:
        cells = kinds_in(table.columns[at])
        kinds = cells if kinds is None else kinds.beside(cells)
    named = {label: labels(table, pair) for label, pair in columns.labels.items()}
    ends, signs = _partners(table, columns.ends, named), _signs(table, columns)
    first = plain(table.layout.titles[columns.ends[0]])
    is_between = any(
        columns.ends[0] < (at or 0) < columns.ends[1] for at in (*columns.kinds, columns.sign)
    )
    is_mutual = table.layout.find(*titles.CORRELATIONS) is not None
    ordered = directed or is_between or (first.startswith(titles.SOURCES) and not is_mutual)
    acting = np.ones(len(table), np.bool_) if directed else None
    if not directed and signs is not None and (ordered or table.layout.header_line is None):
        acting = (signs != 0) | (True if kinds is None else ~kinds.where(is_physical))
    if kinds is not None and signs is None:
        others = (table.columns[at] for at in columns.outcomes if at not in columns.kinds)
        kinds, signs = with_effects(kinds, others)
    rows = Rows(
        title,
        ends,
        weights,
        acting,
        signs=signs,
        kinds=kinds,
        references=None if columns.references is None else table.columns[columns.references],
        databases=None if columns.databases is None else table.columns[columns.databases],
        labels=named,
        table=table,
    )
    if arrows is not None:
        return _by_arrows(rows, arrows, backwards)
    if columns.direction is not None:
        rows = replace(rows, directed=directions(table, columns.direction))
    return by_kinds(rows, options, ordered=ordered)


def _partners(table: Table, ends: Pair, named: dict[str, Ends]) -> Ends:
    """A partner that lacks its symbol goes by another of its ids."""

    def partner(side: int) -> Column:
        names = table.columns[ends[side]]
        if "" in names.values or "-" in names.values:
            names = labels(table, ends)[side]
            for others in named.values():
                names = names.otherwise(others[side])
            table.refuse(~names.where(bool), ends[side], "a name is needed")
        return names

    return partner(0), partner(1)


def _weights(
    table: Table, columns: Columns, options: NetworkOptions, *, is_regulon: bool
) -> tuple[Columns, Weights | None]:
    """A column that passed for weights may turn out to hold grades, or signs."""
    if (at := columns.weight) is None or not any(map(blank, table.columns[at].values)):
        return columns, column_weights(table, at if options.weight_column else None, options)
    layout = table.layout
    if grades := graded(table.columns[at], layout.label(at), options):
        return columns, grades
    is_vague = options.weight_column is None and plain(layout.titles[at]) in ("", *WEIGHTS)
    if is_vague and columns.sign is None:
        values = table.distinct_numbers(at)
        if layout.titles[at] and (values == 1).all():  # Such a weight says nothing.
            return columns, None
        if are_signs(values) or (is_regulon and (values < 0).any()):
            table.source.notes.info(f"{layout.label(at)} gives each edge's sign, and not its cost")
            return replace(columns, sign=at), None
    return columns, column_weights(table, at, options)


def _signs(table: Table, columns: Columns) -> Ints | None:
    if columns.effects:
        return effects(table, columns.effects)
    if columns.sign is None:
        return None
    cells = signs_in(table.columns[columns.sign])
    should = "a sign such as 1, -1, + or inhibition is needed"
    table.refuse(cells.where(lambda cell: sign_of(cell) is None), columns.sign, should)
    return cells.integers(lambda cell: sign_of(cell) or 0)


def _one_way_each(table: Table, column: int) -> tuple[Table, Flags]:
    """A row with a head at both ends becomes two. With which rows run backwards."""
    arrows = table.columns[column]
    backward = arrows.where(lambda arrow: arrow[:1] != "-")
    forward = arrows.where(lambda arrow: arrow[-1:] != "-") | ~backward
    rows = np.append(np.flatnonzero(forward), np.flatnonzero(backward))
    order = np.argsort(rows, kind="stable")
    return table.subset(rows[order]), order >= forward.sum()


def _by_arrows(rows: Rows, arrows: Column, backwards: Flags) -> Rows:
    """As in Reactome FI, where a bar inhibits, and an arrow may activate or only catalyse."""
    heads = arrows.map(lambda arrow: arrow[-1:]).replaced(backwards, arrows.map(lambda a: a[:1]))
    directed, signs = heads.where("-".__ne__), -heads.where("|".__eq__).astype(np.int32)
    kinds = rows.kinds
    if kinds is None:
        signs[directed & (signs == 0)] = signs.any()
    else:
        kinds = (
            kinds.map(lambda kind: one_way(kind, passive=False))
            .replaced(backwards, kinds.map(lambda kind: one_way(kind, passive=True)))
            .replaced(~directed, kinds)
        )
        signs[directed & (signs == 0) & kinds.where(lambda k: relation_of(k).sign > 0)] = 1
    return turned(replace(rows, directed=directed, signs=signs, kinds=kinds), backwards)


def cytoscape_names(layout: Layout) -> int | None:
    """The column in which Cytoscape's table of edges names each, as in "A (pp) B"."""
    found = (layout.find(title) for title in ("name", "sharedname"))
    return next(
        (at for at in found if at is not None and all(map(_EDGE_NAME.fullmatch, layout.cells(at)))),
        None,
    )


def _name_parts(name: str) -> tuple[str, str, str]:
    """A node's own name may have brackets, as in "Cyclin (D) 1 (pp) CDK4"."""
    brackets = sorted(re.finditer(r" \(([^()]*)\)(?= )", name), key=lambda b: not is_relation(b[1]))
    return next(((name[: b.start()], b[1], name[b.end() + 1 :]) for b in brackets), ("", "", ""))


def read_cytoscape_table(source: Source, layout: Layout, options: NetworkOptions) -> Rows:
    if (at := cytoscape_names(layout)) is None:
        raise source.error(layout.first_line, "no column 'name' has cells such as 'A (pp) B'")
    columns = guess_columns(source, layout, (at, at), options)
    table = read_table(source, layout, columns.all())
    names = table.columns[at]
    table.refuse(~names.where(_EDGE_NAME.fullmatch), at, "a name such as 'A (pp) B' is needed")
    thirds = [*map(_name_parts, names.values)]
    parts = {layout.width + n: Column(names.codes, [x[n] for x in thirds]) for n in range(3)}
    tail, kind, head = parts
    layout = replace(layout, titles=[*layout.titles, "source", "interaction", "target"])
    table = replace(table, layout=layout, columns=table.columns | parts)
    columns = replace(columns, ends=(tail, head), labels={}, kinds=columns.kinds or (kind,))
    return table_rows("Cytoscape's table of edges", table, columns, options)


def _marks_directions(layout: Layout) -> bool:
    marks = {cell.upper() for cell in layout.cells(3)}
    return bool(marks) and marks <= {"U", "D"}


def is_oi1(layout: Layout) -> bool:
    """SPRAS gives it a header."""
    is_titled = plain(layout.titles[-1]) == "directionality" and layout.find("weight") == 2
    is_oi1s = layout.header_line is None or is_titled or titled_ends(layout) is None
    return is_oi1s and _marks_directions(layout) and layout.is_numeric(2)


def read_oi1(source: Source, layout: Layout, options: NetworkOptions) -> Rows:
    """Two names, a confidence, and perhaps U or D."""
    if layout.width < 3:
        raise source.error(layout.first_line, "Omics Integrator 1's format has 3 or 4 columns")
    if options.weight_column is None:
        options = replace(options, score_column=3)
    table = read_table(source, layout)
    return Rows(
        "Omics Integrator 1",
        (table.names(0), table.names(1)),
        column_weights(table, stated_weight(source, layout, options), options),
        directions(table, 3) if _marks_directions(layout) else None,
        table=table,
    )


def frame_as_network(frame: pd.DataFrame) -> Network:
    """Read its ends and directions as a file's are read, but keep an edge for each row."""
    if frame.shape[1] < 2:
        raise InputError("an edge table needs two columns of node names")
    names = [*map(as_text, frame.columns)]
    if frame.empty:
        return replace(network_of([], 0), names=[], edge_attributes={k: [] for k in names[2:]})
    source = Source(Path("the edge table"), value=frame.set_axis(names, axis=1))
    layout = Layout("\t", names, 1, 2, [split(line, "\t") for line in source.head[1:]])
    first = int(len(names) > 2 and layout.numbers_rows(0) and names[0].startswith("Unnamed"))
    ends = titled_ends(layout) or (first, first + 1)
    columns = replace(guess_columns(source, layout, ends, NetworkOptions()), weight=None)
    table = read_table(source, layout, columns.all())
    rows = table_rows("", table, columns, NetworkOptions(), directed=is_acting(layout, ends))
    if len(rows.ends[0].codes) != len(frame):
        raise InputError("each row must be one edge; read_network takes any table of edges")
    nodes, tail, head = number_nodes([], *rows.ends[:: 1 if ends[0] < ends[1] else -1])
    tail, head = (tail, head) if ends[0] < ends[1] else (head, tail)
    directed = np.zeros(len(frame), np.bool_) if rows.directed is None else rows.directed
    others = {name: frame.iloc[:, at] for at, name in enumerate(names) if at not in ends}
    return Network(len(nodes), tail, head, directed, nodes, {}, others)
