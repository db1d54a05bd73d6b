"""Which column of an edge table holds what, by their titles and their cells."""

import re
from dataclasses import dataclass, field

from ...base.caller import flag
from ...base.errors import some
from ...base.names import plain
from ...graph.costs import WEIGHT_TITLES
from ...options.reading import NetworkOptions
from .. import headers as titles
from ..layout import Layout, blank
from ..source import Source
from .relations import DIRECTED, is_relation, sign_of
from .rows import stated_weight

Pair = tuple[int, int]
ARROWS = ("-", "->", "-|", "<-", "|-", "<->", "<-|", "|->", "|-|")
_FLAGS = ("true", "false", "yes", "no", "")
_OF_EXPERIMENTS = (*titles.LOG_FOLDS, *titles.ADJUSTED, *titles.PRIZES, "rank")
_OTHER_NAMES = {
    "symbol": "symbol genesymbol genename",
    "uniprot": "uniprot uniprotid",
    "entrez": "entrez entrezid geneid",
}


@dataclass(frozen=True)
class Columns:
    ends: Pair
    labels: dict[str, Pair] = field(default_factory=dict)
    weight: int | None = None
    direction: int | None = None
    sign: int | None = None
    effects: Pair | None = None  # whether it stimulates, and whether it inhibits
    kinds: tuple[int, ...] = ()
    outcomes: tuple[int, ...] = ()  # words such as "inhibition", beside a mechanism in `kinds`
    references: int | None = None
    databases: int | None = None

    def all(self) -> list[int]:
        single = (self.weight, self.direction, self.sign, self.references, self.databases)
        paired = (self.ends, self.effects or (), self.kinds, self.outcomes, *self.labels.values())
        return [at for group in (single, *paired) for at in group if at is not None]


def pair(layout: Layout, *stems: str) -> Pair | None:
    """The columns with one of these titles, where {} stands for a and b, 1 and 2, and the like."""
    for stem in stems:
        for sides in ("ab", "12", ("source", "target"), ("tail", "head"), ("bait", "prey")):
            one, two = (layout.find(stem.format(side)) for side in sides)
            if one is not None and two is not None:
                return one, two
    return None


def titled_ends(layout: Layout) -> Pair | None:
    for one, two in titles.ENDS:
        first, second = layout.find(one), layout.find(two)
        if first is not None and second is not None and not _are_among(layout, first, *_FLAGS):
            return first, second
    return titles.twins(layout.titles)


def stated_ends(source: Source, layout: Layout, options: NetworkOptions) -> Pair | None:
    if not options.network_columns:
        return None
    first, second = (layout.column(given, source) for given in options.network_columns)
    return first, second


def find_ends(source: Source, layout: Layout, options: NetworkOptions) -> Pair:
    if found := stated_ends(source, layout, options) or titled_ends(layout):
        return found
    line = layout.header_line or layout.first_line
    if layout.find("stringproteinid") is not None:
        raise source.error(
            line, f"these are STRING's names, for {flag.names}; the network is in 'links'"
        )
    filled = [at for at in range(layout.width) if not layout.is_empty(at)]
    filled = [at for at in filled if not layout.numbers_rows(at)]
    if _holds_ticks(layout, filled):
        raise source.error(
            line,
            "this looks like an adjacency matrix, but that needs the same genes' names in its "
            "first row and its first column",
        )
    if len(filled) > 2 and _holds_relations(layout, filled[1]):
        del filled[1]
        is_open = options.network_format is None and not layout.header_line
        if is_open and len(filled) > 2 and _holds_names(layout, filled[2]):
            raise source.error(
                line,
                f"{layout.label(filled[2])} may name further partners ({flag.network_format:sif}), "
                f"or hold evidence ({flag.network_format:table})",
            )
    named = [at for at in filled if not layout.is_numeric(at) or layout.is_whole(at)][:2]
    is_experiment = layout.find(*_OF_EXPERIMENTS, *titles.UNADJUSTED) is not None
    if len(named) < 2 or is_experiment or len({layout.is_numeric(at) for at in named}) > 1:
        if sum(map(layout.is_numeric, filled)) >= 4 and not is_experiment:
            raise source.error(
                line,
                "this is a matrix of numbers, but no adjacency matrix, whose rows and columns "
                "have the same names. The network comes first, and then the experiment",
            )
        found_instead = some(layout.titles if layout.header_line else layout.sample[0], 6)
        raise source.error(
            line,
            f"a network needs two columns of node names, but here are {found_instead}. Are the "
            f"arguments swapped? The network comes first; {flag.network_columns} names its columns",
        )
    if any("taxid:" in cell for cell in layout.sample[0]):
        raise source.error(line, "this looks like MITAB, but its columns are not in MITAB's order")
    one, two = ({*layout.cells(at)} for at in named)
    others = [at for at in filled if at not in named and _holds_names(layout, at)]
    if layout.width > 4 and others and not one & two:  # Two ids of one gene would share no name.
        raise source.error(
            line,
            f"this is no format that we know, and the partners may be in {layout.label(named[0])}, "
            f"{layout.label(named[1])} or {layout.label(others[0])}; {flag.network_columns} names "
            "two",
        )
    return named[0], named[1]


def _holds_names(layout: Layout, column: int) -> bool:
    cells = [cell for cell in layout.cells(column) if cell]
    are_words = all(re.fullmatch(r"[^\s;/]+", cell) for cell in cells)
    return are_words and 2 * len({*cells}) > len(cells) and not layout.is_numeric(column)


def _holds_ticks(layout: Layout, filled: list[int]) -> bool:
    """Whether all columns but one only say yes or no, and are enough for a matrix."""
    ticks = sum(_are_among(layout, at, "0", "1", "true", "false") for at in filled)
    is_large = min(len(filled), len(layout.sample)) >= 3 or (
        ticks >= 3 and bool(layout.header_line)
    )
    return is_large and ticks >= len(filled) - 1


def guess_columns(source: Source, layout: Layout, ends: Pair, options: NetworkOptions) -> Columns:
    free = [at for at in range(layout.width) if at not in ends and not layout.numbers_rows(at)]
    weight = stated_weight(source, layout, options)
    free = [at for at in free if at != weight]

    def titled(wanted: tuple[str, ...]) -> list[int]:
        return [at for title in wanted if (at := layout.find(title)) is not None and at in free]

    signs = [at for at in titled(titles.SIGNS) if _holds_signs(layout, at)]
    kinds = [at for at in titled(titles.KINDS) if at not in signs and _holds_words(layout, at)]
    kinds = kinds or [at for at in free if at not in signs and _holds_relations(layout, at)]
    directions = [at for at in titled(titles.DIRECTIONS) if _holds_directions(layout, at)]
    directions += [
        at for at in titled(titles.KINDS) if _are_among(layout, at, "directed", "undirected")
    ]
    kinds = [at for at in kinds if at not in directions]
    taken = (*signs, *directions, *kinds[:1])
    outcomes = [at for at in titled(titles.SIGNS) if at in titled(titles.KINDS) and at not in taken]
    stimulates, inhibits = (titled((f"is{how}",)) for how in ("stimulation", "inhibition"))
    return Columns(
        ends,
        _other_names(layout, ends),
        next(iter(titled(WEIGHT_TITLES)), None) if weight is None else weight,
        next(iter(directions), None),
        next(iter(signs), None),
        (stimulates[0], inhibits[0]) if stimulates and inhibits else None,
        tuple(kinds[:1]),
        tuple(outcomes),
        next(iter(titled(titles.REFERENCES)), None),
        next((at for at in titled(titles.DATABASES) if _holds_words(layout, at)), None),
    )


def _other_names(layout: Layout, ends: Pair) -> dict[str, Pair]:
    found = {}
    for label, stems in _OTHER_NAMES.items():
        columns = pair(layout, *(x for stem in stems.split() for x in (stem + "{}", "{}" + stem)))
        if columns and not {*columns} & {*ends}:
            # The user may have named the partners the other way round.
            found[label] = (
                columns if (ends[0] < ends[1]) == (columns[0] < columns[1]) else columns[::-1]
            )
    return found


def _are_among(layout: Layout, column: int, *words: str) -> bool:
    return {cell.lower() for cell in layout.cells(column)} <= {*words}


def _holds_directions(layout: Layout, column: int) -> bool:
    """Under the title "direction", 0 and 1 could mean anything."""
    if plain(layout.titles[column]) not in ("direction", "dir"):
        return True
    marks = [mark for mark in DIRECTED if mark.startswith(("u", "d"))]
    return _are_among(layout, column, *marks) or _are_among(layout, column, *ARROWS)


def _holds_signs(layout: Layout, column: int) -> bool:
    """Marks and numbers. Words are kept as the type, and give their signs from there."""
    cells = [cell for cell in layout.cells(column) if blank(cell)]
    if plain(layout.titles[column]) in titles.KINDS:
        return (
            bool(cells)
            and all(len(cell) < 5 and sign_of(cell) is not None for cell in cells)
            and _is_unit(cells)
        )
    return plain(layout.titles[column]) != "direction" or all(sign_of(cell) for cell in cells)


def _is_unit(cells: list[str]) -> bool:
    return all(
        cell.lstrip("+-") in ("", "0", "1", "0.0", "1.0") or not any(map(str.isdigit, cell))
        for cell in cells
    )


def _holds_words(layout: Layout, column: int) -> bool:
    return not layout.is_numeric(column) and not layout.is_empty(column)


def _holds_relations(layout: Layout, column: int) -> bool:
    """A pathway's name, such as "Regulation of growth", must not pass for one."""
    cells = layout.cells(column)
    is_likely = layout.header_line is None or column == 1
    short = sum(is_relation(cell) and len(cell.split()) < 3 for cell in cells)
    return is_likely and _holds_words(layout, column) and 2 * short > len(cells)
