"""The options that state the problem, or leave it to be chosen from the data."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError, non_negative
from .choices import HubPenalty
from .declare import StepOptions, option
from .kinds import (
    FILE_OR_MAPPING,
    GENES,
    NODES,
    ROOTS,
    SWITCH,
    TEXT,
    YES_OR_NO,
    choice,
    number,
    whole,
)

Node = str | int | Path  # a name, a position, or a file of names

GRID = ("omega", "lam", "size", "hub_strength")  # which a sweep takes several values of
NAMES = "gene names, or a file with one name to a line"
_POSITIONS = "An integer is a position, so give a numeric id as text"


@dataclass(frozen=True)
class ModelOptions(StepOptions):
    """A parameter that is None is left to be chosen."""

    title = "the model (chosen from the data, unless you state it)"

    size: int | None = option(None, whole(1), "aim at this many nodes, within 20%")
    omega: float | None = option(
        None, number(), "the price of starting a tree: higher gives fewer, larger trees"
    )
    lam: float | None = option(
        None, number(), "multiplies every prize: higher gives a larger result"
    )
    proximity: bool | None = option(
        None,
        YES_OR_NO,
        "give a prize to the best candidates, and less to hits that are far from the others",
    )
    hub_penalty: HubPenalty | None = option(
        None,
        choice(HubPenalty),
        "avoid hubs by dearer edges (degree, edge), by lower prizes (node), or by a toll on "
        "those that are no hits (connector)",
    )
    hub_strength: float | None = option(
        None,
        number(-math.inf, as_given=True),
        "for degree, a factor in the units of costs; for edge, a power of ten, by default 3; for "
        "node and connector, the prize lost for each neighbour",
    )
    node_penalties: Path | Mapping[str, float] | None = option(
        None,
        FILE_OR_MAPPING,
        "a table of names, and an amount to take from the prize of each",
        python="It may also be a dict or a Series",
        stored=False,
    )
    expressed: tuple[str | Path, ...] | None = option(
        None,
        GENES,
        f"connectors come only from these: {NAMES}, or the word measured for the table's genes",
        stored=False,
    )
    favour_expressed: bool = option(
        False, SWITCH, "allow other connectors than the `expressed` ones too, at a price"
    )
    terminals: tuple[Node, ...] = option(
        (),
        NODES,
        f"genes that must be in the result: {NAMES}",
        python=_POSITIONS,
        flag={"default": []},
    )
    roots: tuple[Node, ...] | None = option(
        None,
        ROOTS,
        f"where trees may start, such as receptors: {NAMES}; by default at any hit. With `signed`, "
        "a root may have a known state, as in EGFR=down",
        python=_POSITIONS,
    )
    root: str | None = option(None, TEXT, "the gene that the tree starts at; by default any")
    depth: int | None = option(
        None, whole(0), "the most interactions from a tree's start to any gene; by default any"
    )
    signed: bool = option(
        False,
        SWITCH,
        "give each gene a state, up or down, that agrees with the signs of its edges. A hit earns "
        "its prize only in its measured direction",
    )

    def check_together(self) -> None:
        if self.size is not None and self.lam is not None:
            raise InputError("--size chooses lam, so give only one of the two")
        if self.favour_expressed and self.expressed is None:
            raise InputError("--favour-expressed needs --expressed, with a file or 'measured'")
        if self.hub_strength is None:
            return
        if self.hub_penalty == "none":
            raise InputError("--hub-strength needs --hub-penalty degree, edge, node or connector")
        if self.hub_penalty != "edge":
            non_negative("hub_strength", self.hub_strength)
        elif abs(self.hub_strength) > 100:
            raise InputError("the edge penalty's strength is a power of ten, such as 3")
