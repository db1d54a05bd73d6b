"""KEGG's pathways, in which a box may stand for several genes, and a group for several boxes."""

import itertools
from xml.etree.ElementTree import Element

from ...base.errors import InputError
from ...base.messages import counted, flag
from ...options.reading import NetworkOptions
from ..source import Source
from ..table import Column
from ..unpacking import check_rows
from .documents import read_xml
from .relations import relation_of
from .rows import Rows, by_kinds

_GENES = ("gene", "ortholog", "enzyme")


def read_kgml(source: Source, options: NetworkOptions) -> Rows:
    root = read_xml(source, "KGML")
    entries = {entry.get("id"): entry for entry in root.findall("entry")}
    members = _members(entries, source)
    links = []
    for relation in root.findall("relation"):
        ends = relation.get("entry1"), relation.get("entry2")
        if lost := [end for end in ends if end not in entries]:
            raise InputError(f"{source.path} has a relation at {lost[0]!r}, which is no entry")
        kind = "; ".join(subtype.get("name", "") for subtype in relation.findall("subtype"))
        links.append((members[ends[0]], members[ends[1]], kind))
    check_rows(source.path, sum(len(one) * len(two) for one, two, _ in links), "interactions")
    edges = [(*pair, kind) for one, two, kind in links for pair in itertools.product(one, two)]
    tails, heads, kinds = (Column.of([edge[at] for edge in edges]) for at in range(3))
    if not edges:
        raise InputError(f"{source.path} (KGML) has no relations between genes")
    genes = [entry for entry in entries.values() if entry.get("type") in _GENES]
    nodes = list(dict.fromkeys(name for entry in genes for name in _kgml_names(entry)))
    symbols = {name: _symbol(entry) for entry in genes for name in _kgml_names(entry)[:1]}
    if unnamed := sum(not symbols.get(name) for name in nodes):
        source.notes.info(
            f"it gives no symbol for {counted(unnamed, 'gene')}; {flag.names} with NCBI's "
            "gene_info does"
        )
    known = set(nodes)
    first, second = (side.map(lambda name: symbols.get(name, "")) for side in (tails, heads))
    rows = Rows(
        "KGML",
        (tails, heads),
        signs=kinds.integers(
            lambda kind: relation_of(kind.replace("expression", "activation")).sign
        ),
        kinds=kinds,
        labels={"symbol": (first, second)},
        unusable={"that a mutation has broken": kinds.where(lambda kind: "missing" in kind)},
        unwanted={
            "with a chemical": ~(tails.where(known.__contains__) & heads.where(known.__contains__))
        },
    )
    return by_kinds(rows, options, ordered=True)


def _kgml_names(entry: Element) -> list[str]:
    """List an entry's ids, without the organism: hsa:841 is 841. A link to a map has none."""
    is_molecule = entry.get("type") in (*_GENES, "compound")
    names = entry.get("name", "").split() if is_molecule else []
    return [bare for name in names if (bare := name.rpartition(":")[2])]


def _members(entries: dict[str | None, Element], source: Source) -> dict[str | None, list[str]]:
    """Give each entry's own names and those of its components."""
    names = {key: _kgml_names(entry) for key, entry in entries.items()}
    parts = {
        key: [names.get(at, []) for at in (key, *(x.get("id") for x in entry.findall("component")))]
        for key, entry in entries.items()
    }
    check_rows(source.path, sum(len(part) for each in parts.values() for part in each), "members")
    return {key: list(dict.fromkeys(itertools.chain(*each))) for key, each in parts.items()}


def _symbol(entry: Element) -> str:
    """Take the symbol from the box's label, which lists the names of its first gene."""
    label = next((shape.get("name", "") for shape in entry.findall("graphics")), "")
    return label.partition(",")[0].removesuffix("...").strip()
