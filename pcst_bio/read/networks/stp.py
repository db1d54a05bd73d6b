"""SteinLib's STP format, with the prize-collecting lines of the 11th DIMACS challenge."""

import json
import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from ...base.errors import InputError, some
from ...graph.network import Network, roles_of
from ...options.reading import NetworkOptions
from ..cells import is_number
from ..source import Source
from ..unpacking import check_rows
from .assemble import describe

_NAME = re.compile(r'# Name (\d+) ("(?:[ !#-\[\]-~]|\\["\\bfnrt]|\\u[0-9a-f]{4})*")')
_ARGUMENTS = {"nodes": 1, "edges": 1, "arcs": 1, "e": 3, "a": 3, "terminals": 1, "tp": 2, "t": 1}
_ARGUMENTS |= {"tf": 1, "root": 1, "rootp": 1}
# The last four do not change the problem.
_SECTIONS = ("graph", "terminals", "comment", "comments", "coordinates", "tree decomposition")


@dataclass
class _Contents:
    counts: dict[str, int] = field(default_factory=dict)
    edges: list[tuple[int, int, float, bool]] = field(default_factory=list)
    prizes: dict[int, float] = field(default_factory=dict)
    terminals: list[int] = field(default_factory=list)
    root: int | None = None

    def node(self, word: str) -> int:
        size = self.counts.get("nodes", 0)
        if not word.isdecimal() or not 1 <= int(word) <= size:
            raise ValueError(f"{word!r} is not one of the {size:,} nodes, which count from 1")
        return int(word) - 1

    def add(self, key: str, words: list[str]) -> None:
        if len(words) != _ARGUMENTS.get(key):
            raise ValueError("this is not a line of a prize-collecting STP file")
        if key in ("e", "a"):
            if (cost := _finite(words[2])) < 0:
                raise ValueError(f"the cost of {words[0]} - {words[1]} is negative")
            self.edges.append((self.node(words[0]), self.node(words[1]), cost, key == "a"))
        elif key == "tp":
            if (node := self.node(words[0])) in self.prizes:
                raise ValueError(f"node {words[0]} has a prize already")
            self.prizes[node] = _finite(words[1])
        elif key in ("t", "tf"):
            self.terminals.append(self.node(words[0]))
        elif key in ("root", "rootp"):
            # Rooted instances list further required nodes as further roots.
            if self.root is None:
                self.root = self.node(words[0])
            else:
                self.terminals.append(self.node(words[0]))
        elif words[0].isdecimal():
            self.counts[key] = int(words[0])
        else:
            raise ValueError(f"{words[0]!r} is not a count")


def _finite(word: str) -> float:
    if not is_number(word) or not math.isfinite(float(word)):
        raise ValueError(f"{word!r} is not a finite number")
    return float(word)


def read_stp(source: Source, options: NetworkOptions) -> Network:
    """Read a problem, merging no edge. Nodes are "1", "2", ..., unless our comments name them."""
    contents, section, path = _Contents(), "", source.path
    if replace(options, network_format=None, encoding=None) != NetworkOptions():
        raise InputError(f"{path} states a whole problem, so no option for networks applies")
    names: dict[str, str] = {}
    sections = set()
    for number, line in source.lines():
        if named := _NAME.fullmatch(line):
            names[named[1]] = json.loads(named[2])
        key, *words = line.partition("#")[0].lower().split() or [""]
        if key in ("section", "end"):
            sections.add(section := " ".join(words))
        elif key and section in ("graph", "terminals"):
            try:
                contents.add(key, words)
            except ValueError as error:
                raise source.error(number, str(error)) from None
    counts, found = contents.counts, len(contents.edges)
    if section or "nodes" not in counts:
        raise InputError(
            f"{path} is incomplete: it ends before its {section or 'graph'} section does"
        )
    if found != (stated := counts.get("edges", 0) + counts.get("arcs", 0)):
        raise InputError(f"{path} announces {stated:,} edges, but lists {found:,}")
    check_rows(path, counts["nodes"], "nodes")
    listed = len(contents.prizes) + len(contents.terminals) + (contents.root is not None)
    if listed < (stated := counts.get("terminals", 0)):
        raise InputError(f"{path} announces {stated:,} terminals, but lists {listed:,}")
    if unread := sorted(sections - {"", *_SECTIONS}):
        raise InputError(
            f"{path} states more of its problem under {some(unread)}, which we cannot solve for. "
            "To solve the rest, delete that section"
        )
    tail, head, costs, directed = np.array(contents.edges, np.float64).reshape(-1, 4).T
    prizes = np.zeros(counts["nodes"])
    prizes[list(contents.prizes)] = list(contents.prizes.values())
    network = Network(
        len(prizes),
        tail.astype(np.int32),
        head.astype(np.int32),
        directed > 0,
        [names.get(str(node), str(node)) for node in range(1, len(prizes) + 1)],
        {"prize": prizes} | roles_of(len(prizes), contents.terminals, contents.root),
        {"cost": costs},
    )
    source.notes.info(describe(network, source, "STP"))
    return network
