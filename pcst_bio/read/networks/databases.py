"""The tables of STRING, BioGRID, OmniPath and HIPPIE."""

import re

import numpy as np

from ...base.errors import InputError
from ...base.names import plain
from ...options.reading import NetworkOptions
from ..layout import Layout, blank
from ..source import Source
from ..table import Column, Table, read_table
from .columns import Pair, guess_columns, pair, stated_ends, titled_ends
from .edge_table import directions, effects, labels
from .rows import Ends, Rows, Weights, column_weights, stated_weight

_STRING_ID = re.compile(r"(\d+)\.\S+")


def _read_columns(source: Source, layout: Layout, *wanted: Pair | int | None) -> Table:
    groups = [item if isinstance(item, tuple) else [item] for item in wanted if item is not None]
    return read_table(source, layout, [at for group in groups for at in group])


def _cells_at(table: Table, at: int | None) -> Column | None:
    return None if at is None else table.columns[at]


def _all_labels(table: Table, pairs: dict[str, Pair | None]) -> dict[str, Ends]:
    return {title: labels(table, both) for title, both in pairs.items() if both}


def _needed(found: Pair | None, source: Source, format_: str) -> Pair:
    if found is None:
        raise InputError(f"{source.path} lacks the header that {format_} gives its two partners")
    return found


def is_string(layout: Layout) -> bool:
    titled = layout.find("combinedscore", "stringida") is not None
    return titled and titled_ends(layout) is not None


def _taxon(name: str) -> str:
    return found[1] if (found := _STRING_ID.fullmatch(name)) else ""


def read_string(source: Source, layout: Layout, options: NetworkOptions) -> Rows:
    """Downloads score to 1000, and the web site and its API to 1."""
    ends = _needed(titled_ends(layout), source, "STRING")
    ids = pair(layout, "node{}stringid", "node{}externalid", "stringid{}")
    score = stated_weight(source, layout, options)
    score = layout.find("combinedscore", "score") if score is None else score
    table = _read_columns(source, layout, ends, ids, score)
    weights = None
    if options.cost_column is not None:
        weights = column_weights(table, score, options)
    elif score is not None:
        codes, values = table.columns[score].codes, table.distinct_numbers(score)
        if np.isnan(values).any():
            table.refuse(np.isnan(values)[codes], score, "a score is needed")
        full = 1000.0 if np.nanmax(values) > 1 else 1.0
        weights = Weights(codes, values, False, layout.label(score), full)
    one, two = (table.columns[at].map(_taxon) for at in ids or ends)
    is_physical = options.physical and "physical" in source.path.name.lower()
    return Rows(
        "STRING",
        (table.names(ends[0]), table.names(ends[1])),
        weights,
        physical=np.ones(len(table), np.bool_) if is_physical else None,
        species=(one, two) if any(one.values) else None,
        labels=_all_labels(table, {"string_id": ids}),
        table=table,
    )


def read_biogrid(source: Source, layout: Layout, options: NetworkOptions) -> Rows:
    """Its `Score` is each publication's own measure, so it is no confidence."""
    symbols = _needed(pair(layout, "officialsymbolinteractor{}"), source, "BioGRID")
    symbols = stated_ends(source, layout, options) or symbols
    ids = pair(layout, "biogrididinteractor{}") or symbols
    species = pair(layout, "organismidinteractor{}", "organisminteractor{}")
    names = {
        "name": symbols,
        "systematic_name": pair(layout, "systematicnameinteractor{}"),
        "entrez": pair(layout, "entrezgeneinteractor{}"),
        "uniprot": pair(layout, "swissprotaccessionsinteractor{}"),
    }
    kind, weight = layout.find("experimentalsystemtype"), stated_weight(source, layout, options)
    system, paper = layout.find("experimentalsystem"), layout.find("pubmedid", "publicationsource")
    table = _read_columns(
        source, layout, ids, species, kind, weight, system, paper, *names.values()
    )
    physical = None
    if kind is not None:
        kinds = table.columns[kind].map(plain)
        physical = kinds.where("physical".__eq__)
        table.refuse(~physical & kinds.where("genetic".__ne__), kind, "must be physical or genetic")
    return Rows(
        "BioGRID",
        (table.names(ids[0]), table.names(ids[1])),
        column_weights(table, weight, options),
        physical=physical,
        species=species and labels(table, species),
        kinds=_cells_at(table, system),
        references=_cells_at(table, paper),
        labels=_all_labels(table, names),
        table=table,
    )


def read_omnipath(source: Source, layout: Layout, options: NetworkOptions) -> Rows:
    """A complex stays one node. A reference names its database first, as in SIGNOR:123."""
    ids = _needed(pair(layout, "{}"), source, "OmniPath")
    symbols, species = pair(layout, "{}genesymbol"), pair(layout, "ncbitaxid{}")
    found, weight = (
        guess_columns(source, layout, ids, options),
        stated_weight(source, layout, options),
    )
    direction, kind = layout.find("isdirected"), layout.find("type")
    wanted = direction, weight, kind, found.effects, found.references, found.databases
    table = _read_columns(source, layout, ids, symbols, species, *wanted)
    papers = _cells_at(table, found.references)
    # Several accessions share a symbol, and an experiment's gene is all of them.
    one, two = (
        labels(table, symbols or ids)[side].otherwise(table.names(ids[side])) for side in (0, 1)
    )
    return Rows(
        "OmniPath",
        (one, two),
        column_weights(table, weight, options),
        None if direction is None else directions(table, direction),
        signs=found.effects and effects(table, found.effects),
        kinds=_cells_at(table, kind),
        references=papers and papers.map(lambda cell: re.sub(r"[^;:]+:(?=\d)", "", cell)),
        databases=_cells_at(table, found.databases),
        species=species and labels(table, species),
        labels=_all_labels(table, {"uniprot": symbols and ids}),
        table=table,
    )


def is_hippie(layout: Layout) -> bool:
    if layout.width < 5 or not layout.is_numeric(4):
        return False
    named = [any("_HUMAN" in cell for cell in layout.cells(at)) for at in range(4)]
    return named == [True, False, True, False]


def read_hippie(source: Source, layout: Layout, options: NetworkOptions) -> Rows:
    """Entry name and Entrez id of each partner, and a confidence. Either id may be missing."""
    if layout.width < 5:
        raise source.error(layout.first_line, "HIPPIE's format has at least 5 columns")
    stated = stated_weight(source, layout, options)
    table = _read_columns(
        source, layout, (0, 2), (1, 3), 4, stated, 5 if layout.width > 5 else None
    )
    papers = table.columns.get(5)

    def partner(at: int) -> Column:
        entry = table.columns[at].map(blank)
        return entry.map(lambda cell: cell.partition(",")[0]).otherwise(table.columns[at + 1])

    ends = partner(0), partner(2)
    return Rows(
        "HIPPIE",
        ends,
        column_weights(table, stated, options)
        or Weights(table.columns[4].codes, table.distinct_numbers(4), False, "column 5"),
        references=papers and papers.map(lambda c: ",".join(re.findall(r"pmids:([\d,]+)", c))),
        labels=_all_labels(table, {"entrez": (1, 3)}),
        unusable={"that lack a partner": ~(ends[0].where(bool) & ends[1].where(bool))},
        table=table,
    )
