"""Tables of ids: STRING's aliases, BioMart, UniProt, HGNC, NCBI's gene_info, and orthologues.

The file lists every text that any database has for a protein. One gene's symbol is often another's
synonym, and one gene's Entrez id another's OMIM number.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Longs
from ..base.names import plain
from .cells import MISSING
from .layout import Layout
from .source import Source
from .table import Column, read_table

KINDS = ("official names", "other databases' names", "former symbols", "synonyms")
UNUSED = len(KINDS)
_RANKS = (
    re.compile(
        r"(hgnc(_symbol)?|hugo|entrez_id|uniprot_(ac|id|ids)|ensembl_gene_id|orderedlocusnames"
        r"|^ensembl_(gene|transcript|translation|protein_id|mgi|rgd)|^sgd_(name|primary))$"
    ),
    re.compile(r"(uniprot_gn(_name)?|kegg_name|geneid|entrezgene|ensembl_uniprot)$|refseq"),
    re.compile(r"prev(ious)?_symbol"),
)
_ENTREZ_SOURCE = re.compile(r"entrez|geneid")
_FORMER, _SYNONYM = KINDS.index("former symbols"), KINDS.index("synonyms")
_NO_IDS = re.compile(
    r"type|descr|chromos|location|status|date|group|length|start|end(bp)?$|strand|tax|organism"
    r"|reviewed|confid|family|proteinnames|fullname|designat|pubmed|omim|relationship|support"
    r"|^go|approvedname|(alias|prev|previous)names?$|identical|percid|enzyme|version$(?<!idversion)"
)
_ENTREZ = re.compile(r"entrez|geneid$|ncbigene|^from$|^to$")
_PREFIX = re.compile(r"^(Ensembl:|HGNC:(?=HGNC:)|MGI:(?=MGI:))")
_SEVERAL = re.compile(r"\s*(?:[|;,]|///)\s*")
_SELECTED = [
    "Entry",
    "Entry Name",
    "GeneID",
    "RefSeq",
    *["other type"] * 14,
    "Ensembl",
    "Ensembl_TRS",
    "Ensembl_PRO",
    "PubMed",
]
_MAPPED = re.compile(r"UniProtKB-ID|Gene_\w+|GeneID|Ensembl\w*|RefSeq\w*|STRING|HGNC|MGI")


def alias_ranks(aliases: Column, sources: Column) -> Longs:
    """Give each row's place in `KINDS`, or `UNUSED`. In version 11, a cell has several sources."""
    of_names, of_numbers = (
        np.array([_best(cell, is_number) for cell in sources.values], np.int64)[sources.codes]
        for is_number in (False, True)
    )
    return np.where(aliases.where(str.isdecimal), of_numbers, of_names)


def _best(cell: str, is_number: bool) -> int:
    return min(_rank(source, is_number) for source in cell.lower().split() or [""])


def _rank(source: str, is_number: bool) -> int:
    # A bare number in a table is an Entrez id, and never another database's own.
    if "paralog" in source or (is_number and "_" in source and not _ENTREZ_SOURCE.search(source)):
        return UNUSED
    if "synonym" in source:  # It may end in the name of a database that has official names too.
        return len(_RANKS)
    return next((rank for rank, known in enumerate(_RANKS) if known.search(source)), len(_RANKS))


class IdColumn(NamedTuple):
    """Each name with its row. A cell may hold several names, or none."""

    label: str
    rank: int  # in `KINDS`
    rows: list[int]
    names: list[str]


def rank_of(label: str) -> int:
    if re.search("synonym|alias", plain(label)):
        return _SYNONYM
    return _FORMER if plain(label).startswith(("prev", "withdrawn")) else 0


def has_lists(layout: Layout) -> bool:
    """Tell whether a column has several names to a cell."""
    return any(rank_of(label) or label == "Gene Names" for label in layout.header)


def read_id_columns(source: Source, layout: Layout) -> list[IdColumn]:
    if layout.header_line is None and layout.width == len(_SELECTED) and "_" in layout.sample[0][1]:
        layout = replace(layout, header=_SELECTED)  # UniProt's idmapping_selected
    if layout.width == 3 and "UniProtKB-ID" in layout.cells(1):
        return _uniprot_rows(source, layout)
    usable = [at for at in range(layout.width) if _may_hold_ids(layout, at)]
    key, species = layout.find("dbclasskey", "homologeneid"), layout.find("commonorganismname")
    if key is not None and species is not None:
        return _homology_classes(source, layout, key, species, usable)
    if len(usable) < 2:
        raise source.error(layout.header_line or 1, "a table of names needs two columns of ids")
    table = read_table(source, layout, usable)
    return _filled_columns(
        (layout.header[at] or layout.label(at), list(enumerate(table.columns[at].tolist())))
        for at in usable
    )


def _may_hold_ids(layout: Layout, column: int) -> bool:
    label = plain(layout.header[column])
    cells = [cell for cell in layout.cells(column) if cell.lower() not in MISSING]
    if _NO_IDS.search(label) or (layout.width > 2 and layout.numbers_rows(column)):
        return False
    if layout.is_numeric(column):  # A bare number in an experiment is an Entrez id.
        return layout.is_whole(column) and (bool(_ENTREZ.search(label)) or layout.width <= 3)
    wordy = sum(" " in _SEVERAL.sub("", cell) for cell in cells)
    return label.startswith("genenames") or rank_of(label) > 0 or wordy <= len(cells) / 2


def _filled_columns(named: Iterable[tuple[str, list[tuple[int, str]]]]) -> list[IdColumn]:
    return [column for label, cells in named for column in _columns(label, cells) if column.names]


def _columns(label: str, cells: list[tuple[int, str]]) -> list[IdColumn]:
    """Split cells into names. UniProt's "Gene Names" has the official one, and then synonyms."""
    has_spaces = plain(label).startswith("genenames")
    first = IdColumn(label, rank_of(label), [], [])
    later = IdColumn(f"{label} (synonyms)", _SYNONYM, [], [])
    for row, cell in cells:
        for part in _SEVERAL.split(cell) if cell.lower() not in MISSING else ():
            for place, name in enumerate(part.split() if has_spaces else [part.partition(" [")[0]]):
                if name:
                    (later if place else first).rows.append(row)
                    (later if place else first).names.append(_PREFIX.sub("", name))
    return [first, later]


def _uniprot_rows(source: Source, layout: Layout) -> list[IdColumn]:
    """Read idmapping.dat, whose rows have an accession, a kind of id, and that id."""
    table = read_table(source, replace(layout, first_line=1))
    accessions, kinds, ids = (table.columns[at].tolist() for at in range(3))
    rows = {
        name: row for row, name in enumerate(dict.fromkeys(a.split("-")[0] for a in accessions))
    }
    cells: dict[str, list[tuple[int, str]]] = {"accession": [(r, name) for name, r in rows.items()]}
    for accession, kind, name in zip(accessions, kinds, ids, strict=True):
        if _MAPPED.fullmatch(kind):
            cells.setdefault(kind, []).append((rows[accession.split("-")[0]], name))
    return _filled_columns(cells.items())


def _homology_classes(
    source: Source, layout: Layout, key: int, species: int, usable: list[int]
) -> list[IdColumn]:
    """Read MGI's reports, which have a row for each gene, and a key that orthologues share."""
    usable = [at for at in usable if at not in (key, species)]
    table = read_table(source, layout, [key, species, *usable])
    classes, names = table.columns[key].codes.tolist(), table.columns[species].tolist()
    cells: dict[str, list[tuple[int, str]]] = {}
    for at in usable:
        for row, name, cell in zip(classes, names, table.columns[at].tolist(), strict=True):
            cells.setdefault(f"{layout.header[at]} of {name}", []).append((row, cell))
    return _filled_columns(cells.items())
