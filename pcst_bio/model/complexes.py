"""A pull-down's preys in known complexes, and the members of those that did not come down."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from ..base.arrays import Flags, Floats, Longs
from ..match.node_lists import NodeSet
from ..options.study import LEVEL
from .modules import consensus_modules

_LINKED, _ALIKE = 0.5, 0.2  # a share of a complex's preys; and of their partners and the member's
_CAUGHT, _LARGEST = 1 / 3, 200  # the share of a gene set that must be preys; and its size
_MOST_MISSING = 6


def complexes_of(
    preys: Longs,
    held: Flags,
    barred: Longs,
    links: Any,
    names: Sequence[str],
    sets: Sequence[NodeSet],
) -> tuple[Longs, Floats]:
    """Number each node's complex, or 0. Also gives how well each missing member fits its own.

    Preys are grouped by their known `links`, and by the `sets` of which many came down, if one
    bait `held` both. That is by prey and bait.
    """
    size, caught = links.shape[0], _caught(preys, sets, links.shape[0])
    pairs = [*zip(*links[preys][:, preys].nonzero(), strict=True)]
    for members in caught:
        pairs += combinations(np.flatnonzero(np.isin(preys, members)), 2)
    numbers, fits = np.zeros(size, np.int64), np.zeros(size)
    ends = np.array(pairs, np.int64).reshape(-1, 2)
    ends = ends[(held[ends[:, 0]] & held[ends[:, 1]]).any(axis=1)]
    numbers[preys] = groups = consensus_modules([names[node] for node in preys], ends)
    for number in np.flatnonzero(np.bincount(groups) > 1):
        own = _fits(members := preys[groups == number], links)
        for listed in (
            x for x in caught if np.isin(x, members).sum() > np.isin(x, preys).sum() / 2
        ):
            own[listed] = np.maximum(own[listed], np.isin(listed, preys).mean())
        own[preys] = own[barred] = 0
        best = np.argsort(-own, kind="stable")[:_MOST_MISSING]
        best = best[own[best] > fits[best]]
        numbers[best], fits[best] = number, own[best]
    return numbers, fits


def _caught(preys: Longs, sets: Sequence[NodeSet], size: int) -> list[Longs]:
    """Find the gene sets of which far too much came down for chance."""
    from scipy.special import bdtrc

    is_prey = np.isin(np.arange(size), preys)
    counts = ((each.nodes, int(is_prey[each.nodes].sum())) for each in sets)
    return [
        nodes
        for nodes, count in counts
        if count >= max(2, _CAUGHT * len(nodes))
        and len(nodes) <= _LARGEST
        and bdtrc(count - 1, len(nodes), is_prey.mean()) * len(sets) <= LEVEL
    ]


def _fits(members: Longs, links: Any) -> Floats:
    """Rate the proteins that bind most of the `members`, by how many partners they share with them.

    The members of a complex have much the same partners, and a hub has far more than any.
    """
    degree, fits = np.diff(links.indptr), np.zeros(links.shape[0])
    near = np.flatnonzero(links[members].sum(axis=0) >= max(2, _LINKED * len(members)))
    shared = (links[near] @ links[members].T + 2 * links[near][:, members]).toarray()
    alike = (shared / (degree[near, None] + degree[members] + 2 - shared)).mean(axis=1)
    fits[near] = alike * (alike >= _ALIKE)
    return fits.round(6)
