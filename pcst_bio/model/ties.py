"""How closely some hits are tied to each other: the statistic of the permutation test.

The tie from a hit j to a gene i is (a_ij + 3 sum_k a_ik a_kj / sqrt(d_k)) / d_j^(1/4), so it counts
their link and the partners that they share. A hit's surprise is Poisson's log likelihood ratio for
the sum of its ties, and a cluster is one hit with the hits among its partners.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, Longs
from ..graph.network import Network
from ..kernels.compiled import inlined, kernel
from .walks import WalkGraph, surprise

_SHARED, _OF_DEGREE = 3.0, 0.25
_PROBES, _FLOOR = 64, 0.02
_PLAIN = 0.3  # a surprise that counts for nothing
_REDUNDANT = 1.5  # In a clique, each hit's surprise repeats the others'.


class Links(NamedTuple):
    first: Ints
    neighbor: Ints
    end: Floats  # by node: its factor as the hit j
    middle: Floats  # and as the shared partner k


@dataclass(frozen=True, eq=False)
class Ties:
    links: Links
    adjacency: Any
    unit: Floats  # by node: the typical tie to it, in which the ties are counted
    worth: Floats  # by node: the share of its surprise that counts

    @cached_property
    def everywhere(self) -> Floats:
        """Each gene's ties, if all genes were hits."""
        return self.expected(np.ones(len(self.unit)))

    def expected(self, chances: Floats) -> Floats:
        """Give each gene's ties, if every other is a hit with these `chances`."""
        return _tied(self.adjacency, self.links, chances[:, None])[:, 0].clip(0) / self.unit

    def surprises(self, hits: Longs, weights: Floats, loci: Longs, expected: Floats) -> Floats:
        """Rate each hit by its ties to those of other `loci`. A locus's hits stand together."""
        found = np.zeros(len(hits))
        _sum_ties(self.links, hits, weights, loci, np.zeros(len(self.unit)), found)
        return surprise(found / self.unit[hits] + _FLOOR, expected[hits] + _FLOOR)

    def clusters(
        self, hits: Longs, weights: Floats, expected: Floats, modules: Longs | None = None
    ) -> Floats:
        """Score the cluster around each hit, without partners that are in other `modules`.

        Leaving out any hits can only lower a score.
        """
        modules = np.zeros(len(self.unit), np.int64) if modules is None else modules
        own = self.surprises(hits, weights, hits, expected)
        terms, scores = np.zeros(len(self.unit)), np.zeros(len(hits))
        terms[hits] = (own - _PLAIN).clip(0) * weights * self.worth[hits]
        _sum_partners(self.links, hits, terms, modules, scores)
        return scores


def _tied(adjacency: Any, links: Links, values: Floats) -> Floats:
    sent = values * links.end[:, None]
    near = adjacency @ sent
    back = (adjacency @ links.middle)[:, None] * sent
    return near + adjacency @ (links.middle[:, None] * near) - back


def ties_of(graphs: Sequence[WalkGraph]) -> Ties:
    """Take the links of all networks alike, since weights that the hits chose would be biased."""
    from scipy.sparse import csr_array

    size = len(graphs[0].degree)
    # scipy would sort the walks' own arrays in place.
    parts = [csr_array(each.plain[::-1], (size, size), copy=True) for each in graphs]
    return _ties(sum(parts[1:], parts[0]), np.max([each.clustering for each in graphs], axis=0))


def signed_ties(graph: WalkGraph, network: Network, signs: Longs) -> Ties:
    """Give each gene a second node for going down, so that only directions that agree are tied."""
    from scipy.sparse import block_array, csr_array

    ends, shape = np.array([network.tail, network.head]), (network.size, network.size)
    same, other = (csr_array((1.0 * (way * signs >= 0), ends), shape) for way in (1, -1))
    both = block_array([[same, other], [other, same]])
    return _ties((both + both.T).tocsr(), np.tile(graph.clustering, 2))


def _ties(linked: Any, clustering: Floats) -> Ties:
    adjacency, size = linked.sign(), len(clustering)
    adjacency.eliminate_zeros()
    first, neighbor = (x.astype(np.int32) for x in (adjacency.indptr, adjacency.indices))
    degree = np.diff(first).clip(1)
    links = Links(first, neighbor, degree**-_OF_DEGREE, _SHARED / np.sqrt(degree))
    # Random signs give the sum of the squared ties (Hutchinson 1989), of which there are too many.
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (size, _PROBES))
    parts = (np.square(_tied(adjacency, links, few)).sum(axis=1) for few in np.hsplit(signs, 4))
    squares = sum(parts) / _PROBES
    unit = squares / _tied(adjacency, links, np.ones((size, 1)))[:, 0].clip(1e-9)
    return Ties(links, adjacency, unit.clip(1e-3), np.exp(-_REDUNDANT * clustering))


@inlined
def _send(links: Links, hit: int, weight: float, field: Floats) -> None:
    sent = weight * links.end[hit]
    field[hit] += sent
    for slot in range(links.first[hit], links.first[hit + 1]):
        field[links.neighbor[slot]] += sent * links.middle[links.neighbor[slot]]


@kernel
def _sum_ties(
    links: Links, hits: Longs, weights: Floats, loci: Longs, field: Floats, found: Floats
) -> None:
    for at in range(len(hits)):
        _send(links, hits[at], weights[at], field)
    start = 0
    for stop in range(1, len(hits) + 1):
        if stop < len(hits) and loci[stop] == loci[start]:
            continue
        # Most hits are alone in their locus, and what such a one sent itself is easily taken off.
        is_alone = stop == start + 1
        for at in range(start, start if is_alone else stop):
            _send(links, hits[at], -weights[at], field)
        for at in range(start, stop):
            total, own = 0.0, is_alone * weights[at] * links.end[hits[at]]
            for slot in range(links.first[hits[at]], links.first[hits[at] + 1]):
                total += field[links.neighbor[slot]] - own * links.middle[links.neighbor[slot]]
            found[at] = total
        for at in range(start, start if is_alone else stop):
            _send(links, hits[at], weights[at], field)
        start = stop


@kernel
def _sum_partners(links: Links, hits: Longs, terms: Floats, modules: Longs, scores: Floats) -> None:
    for at in range(len(hits)):
        if terms[hits[at]] > 0:
            scores[at] = terms[hits[at]]
            for slot in range(links.first[hits[at]], links.first[hits[at] + 1]):
                other = links.neighbor[slot]
                if modules[other] == 0 or modules[other] == modules[hits[at]]:
                    scores[at] += terms[other]
