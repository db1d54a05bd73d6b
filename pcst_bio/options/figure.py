"""The options that say what a figure shows. They are no part of a study."""

from dataclasses import dataclass
from typing import Literal

from ..base.errors import InputError
from .declare import COLUMN, NODES, SWITCH, YES_OR_NO, StepOptions, choice, number, option, whole

Arrangement = Literal["modules", "layered"]
Kind = Literal["network", "map", "enrichment", "evidence"]
PAGE_WIDTH, PAGE_HEIGHT = 180, 225  # in mm: two columns of most journals, with room for a caption
STEPS_AROUND = 2
FORMATS = ("pdf", "svg", "png", "tiff", "tif", "eps")  # All but the first two need matplotlib.


@dataclass(frozen=True)
class FigureOptions(StepOptions):
    title = "the figure"

    kind: Kind = option(
        "network",
        choice(Kind),
        "the genes and their interactions, a map of the modules, their enrichment, or each gene's "
        "own evidence against the network's",
    )
    everything: bool = option(
        False,
        SWITCH,
        "draw every gene of the result, and not only the best of the modules that pass",
    )
    tree: bool = option(False, SWITCH, "draw every gene, with only the forest's own interactions")
    module: int | None = option(None, whole(1), "draw only the module of this number")
    core: bool = option(False, SWITCH, "draw only the firm genes")
    around: tuple[str, ...] = option(
        (), NODES, "draw only the surroundings of these genes", flag={"metavar": "GENE"}
    )
    steps: int | None = option(
        None,
        whole(0),
        f"how far the surroundings reach; by default {STEPS_AROUND} of the forest's edges",
    )
    colour: str | None = option(
        None, COLUMN, "the column of the nodes that colour shows; by default the measurement"
    )
    layout: Arrangement = option(
        "modules", choice(Arrangement), "a box for each module, or layers from the roots down"
    )
    labels: bool | None = option(
        None, YES_OR_NO, "name all genes, even on a longer page, or none; by default all that fit"
    )
    width: float | None = option(
        None, number(40, 2000), f"in mm; by default {PAGE_WIDTH}", flag={"metavar": "MM"}
    )
    height: float | None = option(
        None,
        number(40, 2000),
        f"in mm; by default what it needs, up to {PAGE_HEIGHT}",
        flag={"metavar": "MM"},
    )
    seed: int = option(0, whole(0), "another number gives another layout")

    def check_together(self) -> None:
        if self.steps is not None and not self.around:
            raise InputError("steps says how far the surroundings reach, so it needs around")
        if self.kind != "network" and (idle := self.changed().keys() - {"kind", "width", "seed"}):
            raise InputError(f"{min(idle)} is for a figure of the network, and not the {self.kind}")
