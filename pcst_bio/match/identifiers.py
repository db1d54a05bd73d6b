"""Finding a name among a network's nodes, also inside a protein group, a FASTA header or a site."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..base.errors import InputError, some
from ..base.messages import Notes, counted
from ..base.names import ACCESSION, SYMBOLS, kind_of
from ..graph.network import Network, as_name, plain_list
from ..options.reading import MatchOptions
from ..read.names import NameFile, read_name_file
from ..read.source import Source

_LONGEST = 300  # of a group's member; the patterns backtrack
_RESIDUE = r"p?-?(?:[STYK]|Ser|Thr|Tyr|Lys)[_-]?\d{1,5}(?![\d])"
_SITE = re.compile(rf"(.+?)[\s_:;.|(\[-]{{1,3}}(?:\dx\w+ \[)?{_RESIDUE}", re.I)
_SITE_END = re.compile(rf"[\s_:.|(\[-]{{1,3}}{_RESIDUE}", re.I)
_POSITION = re.compile(rf"((?:{ACCESSION})(?:-\d+)?)[_:]\d")
_BARE_SITE = re.compile(_RESIDUE, re.I)
_MEMBERS = re.compile(r";|///|,(?! )")
_ISOFORM = re.compile(rf"({ACCESSION})[-.]\d+")
_JOINED = re.compile(r"(ENS[A-Z]*\d+(?:\.\d+)?)[_: -]+(\S+)|(\S+?)[_: -]+(ENS[A-Z]*\d+\S*)")
_IN_BRACKETS = re.compile(r"(\S+) ?\((\S+)\)")
_MODIFIER = re.compile(r"[A-Za-z]{1,2}\([A-Za-z]\S{0,4}\)")  # In flies, Su(H) is not H.
_DATABASES = ("sp", "tr", "ref", "gb", "emb", "gi", "lcl", "?")
ABSENT, AMBIGUOUS = -1, -2
_FORMER = 2  # the rank of former symbols; official names have 0
IdRows = tuple[str, int, list[int], list[str]]  # its name and rank, and the rows of its names
_PREFIX = re.compile(r"^\d+\.(?=.*[A-Za-z])")
_ID_VERSION = re.compile(r"^(ENS[A-Z]*\d+|[NX][MPR]_\d+)\.\d+$")


_NAME_ATTRIBUTES = ("symbol", "systematic_name", "uniprot", "entrez", "refseq", "string_id", "id")


def protein_of(site: str) -> str | None:
    """Of `TP53_S15`, `P04637:pS15`, `TP53(Ser15)`, `TP53;S15;PEPTIDE` and their like."""
    found = _SITE.match(site[:_LONGEST]) or _POSITION.match(site)
    return found and found[1]


def residues_in(text: str) -> list[str]:
    """Each as its letter and its position, so that Ser15, pS15 and S_15 are all S15."""
    found = re.findall(r"(?<![A-Za-z])p?-?(Ser|Thr|Tyr|Lys|[STYK])[_-]?(\d{1,5})", text, re.I)
    return [{"tyr": "Y", "lys": "K"}.get(x.lower(), x[0].upper()) + at for x, at in found]


def are_sites(names: Sequence[str]) -> bool:
    """A whole column is judged, since genes have such names too: H2-K1, Rps6-ps1."""
    filled = [name for name in names if name][:500]
    return sum(protein_of(name) is not None for name in filled) > len(filled) / 2


def plain_ids(name: str, *, is_site: bool) -> Iterator[str]:
    """In the order in which to try them."""
    for member in _MEMBERS.split(name):
        member = member.strip()[:_LONGEST]
        if is_site and _BARE_SITE.fullmatch(member):
            return  # A peptide may follow.
        stems = _stems(member) if is_site else [member]
        for part in (*stems, *_parts(stems[-1])):
            yield part
            if isoform := _ISOFORM.fullmatch(part):
                yield isoform[1]


def _stems(site: str) -> list[str]:
    """Longest first, since a gene's name may end like a site: H2-K1_S15 is on H2-K1."""
    if (protein := protein_of(site)) is None:
        return [site]
    ends = [found.start() for found in _SITE_END.finditer(site, len(protein) + 1)]
    return [site, *(site[:end] for end in reversed(ends)), protein]


def _parts(name: str) -> list[str]:
    if "|" in name:
        parts = re.sub(r"^gi\|\d+", "", name.lstrip(">")).split()[:1] or [""]
        return [p for p in parts[0].split("|") if p and p not in _DATABASES] + re.findall(
            r" GN=(\S+)", name
        )
    if _MODIFIER.fullmatch(name):
        return []
    found = _JOINED.fullmatch(name) or _IN_BRACKETS.fullmatch(name)
    return [part for part in found.groups() if part] if found else []


def bare(name: str) -> str:
    """Without STRING's species prefix, or the version of an Ensembl or RefSeq id."""
    return _ID_VERSION.sub(r"\1", _PREFIX.sub("", name)) if "." in name else name


class Vocabulary(NamedTuple):
    """One kind of name for the nodes."""

    origin: str
    nodes: dict[str, int]  # AMBIGUOUS for a name of several proteins, ABSENT for one of no node
    shown: list[str] | None  # by node, if these names are fit to show; empty where it has none
    loose: bool = False  # whether names are looked up bare


def _count(found: dict[str, int]) -> int:
    return len({node for node in found.values() if node >= 0})


@dataclass
class Matcher:
    """Looks a name up in one vocabulary after another, the most literal first."""

    names: list[str]
    ignore_case: bool = False
    vocabularies: list[Vocabulary] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.add("name", enumerate(self.names))

    def _key(self, name: str, loose: bool) -> str:
        name = bare(name) if loose else name
        return name.casefold() if loose and self.ignore_case else name

    def add(
        self,
        origin: str,
        pairs: Iterable[tuple[int, str]],
        *,
        shown: bool = True,
        foreign: Iterable[str] = (),
        is_official: bool = True,
    ) -> None:
        """`foreign` names belong to proteins outside the network, so no later vocabulary has a say.

        Proteins that share an official name are one gene's. Any other shared name is ambiguous.
        """
        pairs, foreign = [(node, name) for node, name in pairs if name and node >= 0], set(foreign)
        for loose in (False, True):
            nodes: dict[str, int] = {}
            labels = [""] * len(self.names)
            for node, name in pairs:
                key = self._key(name, loose)
                nodes[key] = node if nodes.get(key, node) == node else AMBIGUOUS
                labels[node] = labels[node] or (bare(name) if loose else name)
            for key in {self._key(name, loose) for name in foreign}:
                if nodes.setdefault(key, ABSENT) != ABSENT and not is_official:
                    nodes[key] = AMBIGUOUS
            self.vocabularies.append(Vocabulary(origin, nodes, labels if shown else None, loose))

    def add_table(
        self, origin: str, left: list[str], right: list[str], is_strings: bool, rank: int | None
    ) -> int:
        """Learn whichever column the network lacks. Returns how many nodes that names.

        STRING's tables have its ids on the `left`, and only its aliases have a `rank`.
        """
        of_left, shown = self._nodes_of(left), rank is None
        reached = _count(of_left)
        # Once STRING's ids are known, an alias must not say which node has which id.
        if shown or not is_strings or not reached:
            of_right = self._nodes_of(right)
            if _count(of_right) > reached:
                self.add(
                    origin, zip(map(of_right.__getitem__, right), left, strict=True), shown=shown
                )
                if not is_strings:
                    return _count(of_right)
                of_left, shown = self._nodes_of(left), False
        pairs = list(zip(map(of_left.__getitem__, left), right, strict=True))
        foreign = [name for node, name in pairs if node == ABSENT] if is_strings else []
        self.add(origin, pairs, shown=shown, foreign=foreign, is_official=not rank)
        return _count(of_left)

    def add_columns(self, origin: str, columns: Sequence[IdRows]) -> int:
        """Learn a table's other columns from the one that names most nodes. Returns how many."""
        found = [self._nodes_of(names) for _, _, _, names in columns]
        official = [at for at, column in enumerate(columns) if not column[1]] or [0]
        anchor = max(official, key=lambda at: _count(found[at]))
        nodes: dict[int, set[int]] = {}
        for row, name in zip(*columns[anchor][2:], strict=True):
            if found[anchor][name] >= 0:
                nodes.setdefault(row, set()).add(found[anchor][name])
        named = set[int]().union(*nodes.values())
        for at in (at for at, column in enumerate(columns) if column[1] == _FORMER):
            uses = Counter(columns[at][3])  # The network may be older than a change of symbol.
            for row, name in zip(*columns[at][2:], strict=True):
                if (node := found[at][name]) >= 0 and node not in named and uses[name] == 1:
                    named |= nodes.setdefault(row, {node})
        for label, rank, rows, names in sorted(columns, key=lambda column: column[1]):
            cells = list(zip(rows, names, strict=True))
            self.add(
                f"{origin} ({label})",
                ((node, name) for row, name in cells for node in nodes.get(row, ())),
                shown=not rank,
                foreign=(name for row, name in cells if row not in nodes),
                is_official=not rank,
            )
        return len(named)

    def count_ambiguous(self, first: int) -> int:
        """The official names that lead to several nodes, from this vocabulary on."""
        strict = [v for v in self.vocabularies[first:] if v.shown and not v.loose]
        names = {name for v in strict for name, node in v.nodes.items() if node == AMBIGUOUS}
        return sum(self.find(name)[0] == AMBIGUOUS for name in names)

    def symbols(self) -> list[str] | None:
        """By node, from the first vocabulary that has them."""
        shown = (v.shown for v in self.vocabularies if v.shown and not v.loose)
        return next((names for names in shown if kind_of(names) == SYMBOLS), None)

    def _nodes_of(self, names: list[str]) -> dict[str, int]:
        return {name: self.find(name)[0] for name in set(names)}

    def knows_any(self, names: Iterable[str]) -> bool:
        return any(self.find(name)[0] >= 0 for name in names)

    def find(self, name: str) -> tuple[int, int]:
        """The node, or ABSENT or AMBIGUOUS; and the index of the vocabulary that says so."""
        keys = name, self._key(name, True)
        for index, vocabulary in enumerate(self.vocabularies):
            if (node := vocabulary.nodes.get(keys[vocabulary.loose])) is not None:
                return node, index
        return ABSENT, -1

    def names_like(self, used: Iterable[int]) -> list[str]:
        """The nodes' names in the vocabulary that was used most, where they are unique."""
        counts = Counter(used)
        chosen = self.vocabularies[counts.most_common(1)[0][0] if counts else 0]
        wanted = [
            new or old for new, old in zip(chosen.shown or self.names, self.names, strict=True)
        ]
        taken = Counter(wanted) + Counter(
            o for n, o in zip(wanted, self.names, strict=True) if n != o
        )
        return [
            new if taken[new] == 1 else old for new, old in zip(wanted, self.names, strict=True)
        ]


def name_files(network: Network, options: MatchOptions) -> dict[str, Path]:
    """List the files of names, by their roles among a result's inputs."""
    paths = network.name_files if options.names is None else options.names
    return {f"names_{number}": path for number, path in enumerate(paths, 1)}


def matcher_for(
    network: Network, tables: Iterable[Path], options: MatchOptions, notes: Notes
) -> Matcher:
    """Learn the nodes' names, their other names in the network's file, and the `tables`."""
    numbers = range(network.size) if network.node_ids is None else network.node_ids
    matcher = Matcher(network.names or [*map(str, numbers)], options.ignore_case)
    for attribute in _NAME_ATTRIBUTES:
        labels = plain_list(network.node_attributes.get(attribute, []))
        pairs = [(n, part) for n, x in enumerate(labels) if x for part in as_name(x).split("|")]
        if pairs:  # Of several proteins of one gene, the best connected stands for it.
            degree = np.bincount(np.append(network.tail, network.head), minlength=network.size)
            best = {name: node for node, name in sorted(pairs, key=lambda pair: degree[pair[0]])}
            matcher.add(attribute, [(node, name) for node, name in pairs if best[name] == node])
    files = {path: read_name_file(Source(path, notes, options.encoding)) for path in tables}
    unread = sorted(files, key=lambda p: any(t.alias_rank is not None for t in files[p].pairs))
    while unread:  # A table may reach the network only through another.
        reaching = (p for p in unread if any(map(matcher.knows_any, files[p].names)))
        unread.remove(path := next(reaching, unread[0]))
        _learn(matcher, path.name, files[path], notes)
    return matcher


def _learn(matcher: Matcher, origin: str, file: NameFile, notes: Notes) -> None:
    first = len(matcher.vocabularies)
    counts = [matcher.add_table(*table) for table in file.pairs]
    counts += [matcher.add_columns(origin, file.columns)] if file.columns else []
    if not (named := max(counts, default=0)):
        one, two = [*file.names, list[str](), list[str]()][:2]
        raise InputError(
            f"{origin} names no node of the network: it pairs {some(one, 2)} with "
            f"{some(two, 2)}, and the nodes are {some(matcher.names)}"
        )
    notes.info(f"{origin} gives other names for {counted(named, 'node')}")
    if several := matcher.count_ambiguous(first):
        notes.info(f"it leads {counted(several, 'name')} to several nodes, and those match none")
