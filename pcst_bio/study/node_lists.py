"""The nodes that a user lists: by name, by position or in files."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats
from ..base.errors import InputError, non_negative, some
from ..base.notes import Notes
from ..base.paths import as_path, is_path
from ..graph.network import Network, as_name, node_position
from ..graph.ordering import callers_network, own_nodes
from ..graph.selection import flags_at, refuse_ids_as_positions
from ..io import titles
from ..io.layout import find_layout
from ..io.names import read_names, read_node_numbers
from ..io.text import Source
from ..omics.identifiers import ABSENT, AMBIGUOUS, Matcher

_CATALOGUE = 20  # names; in a shorter list, each was meant
_STATES = {"up": 1, "1": 1, "+1": 1, "down": -1, "-1": -1}


@dataclass(frozen=True, eq=False)
class NodeFinder:
    network: Network
    matcher: Matcher
    encoding: str | None
    notes: Notes

    def source(self, path: Any) -> Source:
        return Source(as_path(path), self.notes, self.encoding)

    def is_name(self, text: str) -> bool:
        return self.matcher.find(text)[0] != ABSENT

    def is_file(self, item: Any) -> bool:
        """A gene's name comes before a file's."""
        if not isinstance(item, str):
            return is_path(item)
        return self.matcher.find(item)[0] < 0 and os.path.isfile(item)  # noqa: PTH113  (long lists)

    def names(self, item: Any) -> list[str]:
        """An item is a name, a file of names, or names joined by commas."""
        if self.is_file(item):
            return read_names(self.source(item))
        if self.matcher.find(item)[0] >= 0:
            return [item]
        return [name.strip() for name in item.split(",") if name.strip()]

    def nodes(self, items: Iterable[Any], role: str) -> list[int]:
        """Each once. Only a catalogue of roots, such as all receptors, may have absent genes."""
        positions, names, callers = [], [], callers_network(self.network)
        for item in items:
            if is_path(item):
                names += self.names(item)
            else:
                positions.append(node_position(callers, item, role))
        refuse_ids_as_positions(callers, positions, role, self.is_name)
        found = {name: self.matcher.find(name)[0] for name in names}
        nodes = own_nodes(self.network, positions).tolist()
        nodes += [node for node in found.values() if node >= 0]
        if lost := [name for name, node in found.items() if node < 0]:
            if role != "allowed root" or len(found) < _CATALOGUE or not nodes:
                is_shared = found[lost[0]] == AMBIGUOUS
                state = "names several nodes" if is_shared else "is not in the network"
                raise InputError(f"the {role} {lost[0]!r} {state}")
            self.notes.warn(f"left out the roots {some(lost)}, which match no single node")
        return list(dict.fromkeys(nodes))

    def with_states(self, items: Iterable[Any]) -> tuple[list[Any], dict[int, int]]:
        """The items without their states, as in EGFR=down, and those states by node."""
        bare, states = list[Any](), dict[int, int]()
        for item in items:
            for name in self.names(item) if is_path(item) else [item]:
                stem, sign, word = str(name).rpartition("=")
                if not sign or self.is_name(str(name)):
                    bare.append(name)
                    continue
                if (state := _STATES.get(word.strip().lower())) is None:
                    raise InputError(f"a root's state is up or down, which {name!r} does not have")
                bare.append(stem := stem.strip())
                (node,) = self.nodes([stem], "root")
                if states.setdefault(node, state) != state:
                    raise InputError(f"the root {stem!r} cannot be both up and down")
        return bare, states

    def flags(self, items: Sequence[Any], title: str) -> Flags:
        """Of a long list, in which many names may be missing. An integer is a name here."""
        names = {name for x in items for name in self.names(x if is_path(x) else as_name(x))}
        found = [node for name in names if (node := self.matcher.find(name)[0]) >= 0]
        if not found:
            raise InputError(
                f"no gene of {title} is in the network: it has {some(sorted(names))}, and the "
                f"network has {some(self.matcher.names)}"
            )
        if len(found) < min(len(names), self.network.size) / 2:
            self.notes.warn(
                f"only {len(found):,} of the {len(names):,} names for {title} are in the network"
            )
        return flags_at(self.network, found)

    def refuse_amounts(self, items: Sequence[Any], title: str) -> None:
        """Refuse a table of amounts in place of a list: its genes at 0 would count too."""
        for path in filter(self.is_file, items):
            layout = find_layout(self.source(path))
            values = [at for at in range(1, layout.width) if layout.is_numeric(at)]
            ids = layout.titled(titles.IDS + titles.SYMBOLS, values)
            if values != sorted(ids) and (layout.header_line or not layout.is_numeric(0)):
                raise InputError(
                    f"{path} has numbers beside its genes, and it is unclear which genes they "
                    f"rule out; list only {title}"
                )

    def penalties(self, given: Path | Mapping[str, float]) -> Floats:
        own = read_node_numbers(self.source(given)) if isinstance(given, Path) else dict(given)
        penalties = self.by_node({as_name(k): non_negative("a penalty", v) for k, v in own.items()})
        if not (count := int((penalties >= 0).sum())):
            raise InputError(f"no penalised name is in the network: they are {some(list(own))}")
        self.notes.info(f"{count:,} of {len(own):,} penalised names are in the network")
        return np.nan_to_num(penalties)

    def by_node(self, numbers: Mapping[str, float]) -> Floats:
        """NaN for a node that is not named. One that is named twice has the larger number."""
        values = np.full(self.network.size, np.nan)
        for name, number in numbers.items():
            if (node := self.matcher.find(name)[0]) >= 0:
                values[node] = np.fmax(values[node], number)
        return values
