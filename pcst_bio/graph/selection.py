"""The nodes that a caller lists. A string is a name, and an integer is a position."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Longs
from ..base.errors import InputError
from .network import STP_ROLE, Network, first_number, node_position


def node_list(network: Network, nodes: Any, role: str) -> Longs:
    """Positions in the order given, each once. One name or position stands for a list of one."""
    if isinstance(nodes, dict) or getattr(nodes, "dtype", None) == np.bool_:
        raise InputError(f"list each {role} by name or position; np.flatnonzero does so for a mask")
    if isinstance(nodes, np.ndarray) and nodes.dtype.kind in "iu" and nodes.ndim == 1:
        for node in nodes[(nodes < 0) | (nodes >= network.size)]:
            node_position(network, node, role)
        found = integers = nodes
    else:
        if isinstance(nodes, str) or not isinstance(nodes, Iterable):
            nodes = [] if nodes is None else [nodes]
        items = list(nodes)
        found = np.array([node_position(network, node, role) for node in items], np.int64)
        integers = found[[isinstance(node, Integral) for node in items]]
    refuse_ids_as_positions(network, integers.tolist(), role)
    return pd.unique(found.astype(np.int64)) if len(found) > 1 else found.astype(np.int64)


def node_flags(network: Network, nodes: Any, role: str) -> Flags:
    """Which nodes are listed. A dict lists its keys."""
    listed = list(nodes) if isinstance(nodes, Mapping) else nodes
    return flags_at(network, node_list(network, listed, role))


def flags_at(network: Network, positions: Longs | list[int]) -> Flags:
    flags = np.zeros(network.size, np.bool_)
    flags[positions] = True
    return flags


def required_by_file(network: Network) -> tuple[list[int], int | None]:
    """The terminals and the root of a graph that was read from an STP file."""
    roles = list(network.node_attributes.get(STP_ROLE, ()))
    terminals = [node for node, role in enumerate(roles) if role == "terminal"]
    return terminals, roles.index("root") if "root" in roles else None


def refuse_ids_as_positions(
    network: Network, positions: list[int], role: str, named: Callable[[str], bool] | None = None
) -> None:
    """Refuse an integer that may have been meant as an id such as Entrez's.

    `named` says whether a text names a node, for a caller that knows more names than the network.
    """
    if not positions or not (names := network.names):
        return
    terminals, root = required_by_file(network)
    if sorted(positions) in (terminals, [root]):  # They are the graph's own attributes.
        return
    typed = {str(at + first_number.get()): names[at] for at in positions}
    if not (others := {text: name for text, name in typed.items() if text != name}):
        return
    is_name = named or network.position.__contains__
    doubtful = [text for text in others if is_name(text)]
    if not doubtful and sum(map(str.isdecimal, names)) <= len(names) / 2:
        return
    text = (doubtful or list(others))[0]
    raise InputError(
        f"the {role} {text} may be an id, or the position of the node {others[text]!r}; give it "
        f"as text: {text!r} or {others[text]!r}"
    )
