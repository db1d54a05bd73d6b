"""SIF: a node, a relation and its targets. CARNIVAL and CausalPath write kinds of it."""

import re

from ...base.caller import flag
from ...base.errors import some
from ...base.names import plain
from ...base.notes import counted
from ...options.reading import NetworkOptions
from .. import headers as titles
from ..layout import Layout, is_comment, is_number, split
from ..source import Source
from ..table import Column
from .columns import titled_ends
from .relations import by_kinds, is_relation, kinds_in
from .rows import Rows

_CAUSAL = re.compile(r"(de)?(phosphor|acet|meth)ylates|\w+regulates-expression|\w+-gtpase")
_EVIDENCE = re.compile(r".*[ ;/].*|\w+_[0-9a-f]{8,}|\d{6,}|")
_SITES = re.compile(r"([A-Z]\d+[ ;]?)+")
Line = tuple[int, list[str]]


def is_sif(source: Source, layout: Layout) -> bool:
    """By its name, or by a relation between two names."""
    if titled_ends(layout):
        return ".sif" in source.suffixes and layout.width <= 3 and titled_ends(layout) == (0, 2)
    rows = [row for row in layout.sample if len(row) > 2]
    is_named = ".sif" in source.suffixes
    if _is_table(layout, rows, fewest=10 if is_named else 3):
        return False
    if is_named:
        return True
    if not rows or layout.is_numeric(2) != layout.is_numeric(0):
        return False
    relations = {row[1] for row in rows}
    if layout.is_numeric(1) and layout.is_numeric(0):
        return False
    known = sum(is_relation(row[1]) for row in rows) > len(rows) / 2
    sources, targets = {row[0] for row in rows}, {row[2] for row in rows}
    return known or (len(relations) <= 3 and len(targets) >= 10 and bool(sources & targets))


def _is_table(layout: Layout, rows: list[list[str]], fewest: int) -> bool:
    """With the relation last, or with columns of scores or papers where SIF has further targets."""
    if len({*map(len, rows)}) != 1 or _is_causalpaths(rows):
        return False
    if not layout.is_numeric(0) and layout.width == 3:
        second, third = (sum(is_relation(row[at]) for row in rows) for at in (1, 2))
        return second < len(rows) / 2 < third
    further = {cell for row in rows for cell in row[3:]} - {""}
    are_full = all(row[3] for row in rows if len(row) > 3)
    are_new = not further & {name for row in rows for name in row[0:3:2]}
    are_numbers = not layout.is_numeric(0) and any(map(layout.is_numeric, range(3, layout.width)))
    are_lists = any(re.search(r"\d;\d|://", cell) for cell in further)
    return (
        bool(further) and are_new and (are_numbers or are_lists or are_full * len(rows) >= fewest)
    )


def read_sif(source: Source, layout: Layout, options: NetworkOptions) -> Rows:
    lines = _lines(source, layout, options)
    is_causal = _is_causalpaths([cells for _, cells in lines if any(cells[1:])])
    nodes: list[str] = []
    edges: list[tuple[str, str, str, str]] = []
    for number, fields in lines:
        cells = [cell for cell in (fields[:3] if is_causal else fields) if cell]
        if len(cells) == 2:
            raise source.error(number, "SIF needs a node, a relation and a target, not two words")
        if decimal := next((cell for cell in cells[2:] if "." in cell and is_number(cell)), None):
            raise source.error(
                number, f"SIF has no scores, but here is {decimal}; try {flag.network_format:table}"
            )
        nodes += cells[:1] + cells[2:]
        evidence = "".join(fields[3:4]) * is_causal
        edges += [(cells[0], cells[1], target, evidence) for target in cells[2:]]
    tails, relations, heads, papers = (Column.of([edge[at] for edge in edges]) for at in range(4))
    rows = Rows(
        "CausalPath's " * is_causal + f"SIF, with the relations {some(relations.values)}",
        (tails, heads),
        kinds=kinds_in(relations),
        references=papers if is_causal else None,
        nodes=[] if options.physical else nodes,
    )
    return by_kinds(rows, options, ordered=True)


def _lines(source: Source, layout: Layout, options: NetworkOptions) -> list[Line]:
    """Without comments, and without the header that some tools add."""
    separator = layout.separator
    if source.value is None and options.network_separator is None and separator not in ",;":
        separator = "\t" if any(b"\t" in chunk for _, chunk in source.chunks()) else " "
    lines: list[Line] = []
    marked: list[Line] = []
    for number, line in source.lines():
        cells = split(line, separator)
        is_header = number == layout.header_line and (titled_ends(layout) or options.network_header)
        if any(cells) and not is_header:
            (marked if is_comment(line) else lines).append((number, cells))
    lines = sorted(lines + _edges_among(marked, lines, separator, source))
    words = [cells[1] for _, cells in lines if len(cells) > 2]
    is_title = len(words) > 1 and plain(words[0]) in titles.KINDS + titles.SIGNS
    if is_title and words.count(words[0]) == 1 and options.network_header is None:
        first = next(at for at, (_, cells) in enumerate(lines) if len(cells) > 2)
        source.notes.info(f"line {lines.pop(first)[0]} is taken as titles")
    return lines


def _edges_among(marked: list[Line], others: list[Line], mark: str, source: Source) -> list[Line]:
    """A line that begins with # is a comment, unless that begins a name, as it does in #7."""
    # Between spaces, a comment could hold a word such as "binds".
    marked = [
        (number, cells)
        for number, cells in marked
        if len(cells) > 2 and cells[0] != "#"
        if cells[1] == "pp" or (mark == "\t" and is_relation(cells[1]))
    ]
    if not marked:
        return []
    targets = {cell for _, cells in others + marked for cell in cells[2:]}
    edges = []
    for number, cells in marked:
        is_plain = cells[1] == "pp" and not cells[0].startswith("# ")
        if cells[0] in targets or is_plain or not re.match(r"#+( |[^\W\d])", cells[0]):
            edges.append((number, cells))
    if skipped := sorted({number for number, _ in marked} - {number for number, _ in edges}):
        source.notes.warn(
            f"{source.path}: {counted(len(skipped), 'line')} with an edge after #, from line "
            f"{skipped[0]} on, counted as comments. If # begins a name, put the name in quotes"
        )
    return edges


def _is_causalpaths(rows: list[list[str]]) -> bool:
    """Its fourth and fifth fields are evidence and sites, where SIF has further targets."""
    longer = [row for row in rows if any(row[3:])]
    return (
        any(_CAUSAL.fullmatch(row[1]) for row in longer)
        and all(len(row) <= 5 for row in longer)
        and any(_EVIDENCE.fullmatch(row[3]) or _SITES.fullmatch("".join(row[4:])) for row in longer)
        and not {row[3] for row in longer} & {name for row in rows for name in row[0:3:2]}
    )
