"""The edge tables of other tools and databases, each declared by its titles."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from ...base.errors import InputError
from ...options.reading import NetworkOptions
from ..layout import Layout
from ..source import Source
from ..table import Table, read_table
from .columns import Pair, guess_columns, pair, stated_ends
from .edge_table import directions, table_rows
from .relations import NOT_GENES, is_no_gene, relation_of, turned
from .rows import Rows

_TAXA = {"human": "9606", "mouse": "10090", "rat": "10116"}


@dataclass(frozen=True)
class Declared:
    """Titles are in plain form, and {} stands for a and b, or 1 and 2.

    What is left out here is found as in any edge table.
    """

    title: str
    signature: str  # the titles that it must have
    ends: str  # one title with {}, or two titles
    labels: Mapping[str, str] = field(default_factory=dict)
    score: str = ""  # the first of these that it has
    full_score: float | None = None
    sign: str = ""
    kinds: str = ""
    references: str = ""
    directed: bool = False
    cells: Mapping[str, str] = field(default_factory=dict)  # patterns, if titles are not enough
    reads: str = ""  # other columns, for `adjust`
    adjust: Callable[[Rows, Table, NetworkOptions], Rows] | None = None

    def wrote(self, _: Source, layout: Layout) -> bool:
        return bool(_two(layout, self.ends)) and all(
            (at := layout.find(title)) is not None
            and all(re.match(self.cells.get(title, ""), cell) for cell in layout.cells(at))
            for title in self.signature.split()
        )

    def read(self, source: Source, layout: Layout, options: NetworkOptions) -> Rows:
        found = partial(_found, layout)
        if not (ends := stated_ends(source, layout, options) or _two(layout, self.ends)):
            raise InputError(f"{source.path} lacks the header that {self.title} gives its partners")
        if options.weight_column is None and (score := found(self.score)):
            is_filled = not layout.is_empty(score[0])
            options = replace(options, score_column=layout.titles[score[0]] if is_filled else None)
        columns = guess_columns(source, layout, ends, options)
        named = {label: _two(layout, titles) for label, titles in self.labels.items()}
        labels = {label: both for label, both in named.items() if both}
        columns = replace(
            columns,
            labels=columns.labels | (labels if ends[0] < ends[1] else {}),
            sign=next((at for at in found(self.sign) if at != columns.weight), columns.sign),
            kinds=found(self.kinds) or columns.kinds,
            references=next(iter(found(self.references)), columns.references),
        )
        table = read_table(source, layout, [*columns.all(), *found(self.reads)])
        rows = table_rows(self.title, table, columns, options, directed=self.directed)
        if rows.weights and self.full_score and (rows.weights.values > 1).any():
            rows = replace(rows, weights=rows.weights._replace(full_score=self.full_score))
        return self.adjust(rows, table, options) if self.adjust else rows


def _found(layout: Layout, titles: str) -> tuple[int, ...]:
    return tuple(at for title in titles.split() if (at := layout.find(title)) is not None)


def _two(layout: Layout, titles: str) -> Pair | None:
    """Of more than two titles, the first and the last that it has."""
    if "{}" in titles:
        return pair(layout, titles)
    found = _found(layout, titles)
    return (found[0], found[-1]) if len(found) > 1 else None


def _signor(rows: Rows, table: Table, options: NetworkOptions) -> Rows:
    """A phenotype such as Apoptosis would join any two genes that bear on it."""
    if (effect := table.layout.find("effect")) is not None:  # A mechanism may seem to differ.
        rows = replace(rows, signs=table.columns[effect].integers(lambda x: relation_of(x).sign))
    if types := pair(table.layout, "type{}"):
        one, two = (table.columns[at].where(is_no_gene) for at in types)
        rows = replace(rows, unwanted={NOT_GENES: one | two})
    if options.physical and (direct := table.layout.find("direct")) is not None:
        rows = replace(rows, physical=table.columns[direct].where(re.compile("(?i)yes|t").match))
    return rows


def _string_actions(rows: Rows, table: Table, _: NetworkOptions) -> Rows:
    """Each action is listed from both of its ends."""
    directed, acting = (
        directions(table, table.layout.column(title, table.source))
        for title in ("isdirectional", "aisacting")
    )
    return turned(replace(rows, directed=directed), directed & ~acting)


def _phosphositeplus(rows: Rows, table: Table, _: NetworkOptions) -> Rows:
    organisms = _found(table.layout, "kinorganism suborganism")
    species = [table.columns[at].map(lambda name: _TAXA.get(name, name)) for at in organisms]
    return replace(rows, species=(species[0], species[1])) if len(species) == 2 else rows


DECLARED = {
    "signor": Declared(
        "SIGNOR",
        "entitya entityb effect",
        "entity{}",
        labels={"uniprot": "id{}"},
        score="score",
        kinds="effect mechanism",
        directed=True,
        reads="typea typeb direct",
        adjust=_signor,
    ),
    "pathway-commons": Declared(
        "Pathway Commons' extended SIF",
        "participanta interactiontype participantb",
        "participant{}",
        references="interactionpubmedid",
    ),
    "reactome-fi": Declared(
        "Reactome FI", "gene1 gene2 annotation direction", "gene{}", kinds="annotation"
    ),
    "dorothea": Declared(
        "DoRothEA",
        "target confidence",
        "tf source target",  # decoupler calls the factor the source
        sign="mor weight",
        directed=True,
        cells={"confidence": "[A-E]$"},
    ),
    "trrust": Declared("TRRUST", "tf target regulation pmid", "tf target", directed=True),
    "phosphositeplus": Declared(
        "PhosphoSitePlus",
        "kinaccid subaccid kinorganism suborganism",
        "gene subgene",
        directed=True,
        labels={"uniprot": "kinaccid subaccid"},
        reads="kinorganism suborganism",
        adjust=_phosphositeplus,
    ),
    "carnival": Declared(  # The weight is the percentage of solutions that have the edge.
        "CARNIVAL", "node1 sign node2 weight", "node{}", score="weight", full_score=100
    ),
    "saint": Declared("SAINT", "bait preygene saintscore", "bait preygene", score="saintscore"),
    "bioplex": Declared(
        "BioPlex", "genea geneb symbola symbolb", "gene{}", score="pint pinteraction"
    ),
    "iid": Declared(
        "IID", "uniprot1 uniprot2 symbol1 symbol2 evidencetype", "symbol{}", kinds="evidencetype"
    ),
    "hprd": Declared(
        "HPRD", "symbol1 hprd1 symbol2 hprd2", "symbol{}", labels={"refseq": "refseq{}"}
    ),
    "pathlinker": Declared(
        "PathLinker", "tail head", "tail head", score="weight edgeweight", directed=True
    ),
    "string-actions": Declared(
        "STRING's actions",
        "itemida itemidb isdirectional aisacting",
        "itemid{}",
        score="score",
        full_score=1000,
        kinds="mode action",
        reads="isdirectional aisacting",
        adjust=_string_actions,
    ),
}
