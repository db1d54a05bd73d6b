"""The genes that a forest is compared with: those that could have been hits."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..base.arrays import Flags
from ..base.errors import InputError
from ..base.notes import Notes, counted
from ..omics.enrichment import Background
from .node_lists import NodeFinder

# A table with a larger share of hits was cut to them. A short one, such as markers, is sooner.
_MOST_HITS, _MOST_HITS_IF_SHORT, _SHORT = 0.9, 0.5, 1000


def background_of(
    asked: Sequence[Any] | None, layers: Sequence[tuple[Flags, Flags]], finder: NodeFinder
) -> Background:
    """Find the background, from the genes that each layer measured and those that are its hits.

    Genes that the same layers measured form a stratum. So a shuffle keeps every hit among the
    genes of its own layer, and a hit of two layers stays one gene.
    """
    word = asked[0] if asked is not None and len(asked) == 1 else None
    if word == "measured" and not any(measured.any() for measured, _ in layers):
        raise InputError("there are no measured genes for the background, without a table")
    strata, is_whole = np.zeros(finder.network.size, np.int64), False
    for at, (measured, hits) in enumerate(layers):
        if word == "network" or (word != "measured" and _is_cut_to_hits(measured, hits)):
            measured, is_whole = np.ones_like(measured), True
        strata += measured.astype(np.int64) << at
    if asked is None or word in ("measured", "network"):
        return Background("network" if is_whole else "measured", strata)
    nodes = finder.flags(asked, "the background")
    if lacking := int((np.any([hits for _, hits in layers], axis=0) & ~nodes).sum()):
        finder.notes.warn(f"the background lacks {counted(lacking, 'hit')}, which no test counts")
    return Background("given", nodes * (strata + 1 if len(layers) > 1 else 1))


def _is_cut_to_hits(measured: Flags, hits: Flags) -> bool:
    most = _MOST_HITS_IF_SHORT if measured.sum() < _SHORT else _MOST_HITS
    return not 0 < hits.sum() <= most * measured.sum()


def describe_background(background: Background, forest_nodes: Any, notes: Notes) -> None:
    outside = int((~background.nodes[forest_nodes]).sum())
    uncounted = f", so {outside:,} of the forest's genes do not count" * bool(outside)
    notes.info(f"the background is {background}{uncounted}; --background gives another")
