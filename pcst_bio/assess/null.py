"""The experiments that chance could have given: the same measurements, on other genes that are
alike. A locus moves as a whole, and its best gene is then chosen again. Regulators that share their
targets become hits together, as they would from a table of noise."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Flags, Floats, Longs
from ..kernels.compiled import kernel
from ..model.background import Regulons
from ..model.loci import leads_of, shares_within
from ..model.problem import Interactome
from ..model.sample import Sample
from ..runs.runner import Runner

_PERMUTED = 2  # Its random streams are its own.


@dataclass(frozen=True, eq=False)
class Null:
    """Run 0 is the real experiment."""

    blocks: Longs  # by node: a measurement stays within one. Those of block 0 do not move or count.
    prizes: Floats  # by node, with all the hits of each locus
    seed: int
    are_down: Flags  # by node, in a signed study
    loci: Longs | None = None  # by node, if the hits cluster along the genome
    along: Longs | None = None  # the nodes that can move, in the genome's order
    regulons: tuple[Regulons, ...] = ()

    @cached_property
    def hits(self) -> Longs:
        """Those that count. A locus's stand together, and the strongest are first."""
        hits = np.flatnonzero((self.prizes > 0) & (self.blocks > 0))
        hits = hits[np.argsort(-self.prizes[hits], kind="stable")]
        return hits if self.loci is None else hits[np.argsort(self.loci[hits], kind="stable")]

    @cached_property
    def strongest(self) -> Longs:
        """By hit: the strongest one of its locus."""
        if self.loci is None:
            return self.hits
        return self.hits[np.searchsorted(self.loci[self.hits], self.loci[self.hits])]

    @cached_property
    def _pool(self) -> tuple[Longs, Longs, Longs]:
        """The nodes by block, where each block ends, and each node's place in the genome."""
        places = np.zeros(len(self.blocks), np.int64)
        if self.along is not None:
            places[self.along] = np.arange(len(self.along))
        return np.argsort(self.blocks, kind="stable"), np.cumsum(np.bincount(self.blocks)), places

    @cached_property
    def _shares(self) -> Floats:
        return np.bincount(self.blocks, self.prizes > 0) / np.bincount(self.blocks).clip(1) + 1e-9

    def _homes(self, run: int, nodes: Longs) -> Longs:
        """Draw another gene of its block for each of the `nodes`, and none twice."""
        (pool, ends, _), homes = self._pool, nodes.copy()
        if not run:
            return homes
        rng, blocks = np.random.default_rng([self.seed, _PERMUTED, run]), self.blocks[nodes]
        _draw(pool.copy(), np.append(0, ends), ends, blocks, rng.random(len(nodes)), homes)
        free = self.blocks > 0
        for each in self.regulons:
            own, free[each.nodes] = free[each.nodes], False
            noise = np.abs(each.weights @ rng.permutation(each.values))[own]
            # The most active come first, but each block keeps its share of the hits on average.
            keys = (1 + (-noise).argsort().argsort()) / self._shares[self.blocks[each.nodes[own]]]
            are_theirs = np.isin(nodes, each.nodes[own])
            homes[are_theirs] = each.nodes[own][keys.argsort()[: are_theirs.sum()]]
        return homes

    def drawn(self, run: int, interactome: Interactome) -> tuple[Longs, Longs]:
        """Give the hits that count in this run, and the genes that they move to."""
        if self.loci is None or self.along is None or not len(self.hits):
            return self.hits, self._homes(run, self.hits)
        (anchors, of_hit), places = np.unique(self.strongest, return_inverse=True), self._pool[2]
        shifts = (places[self._homes(run, anchors)] - places[anchors])[of_hit]
        homes = self.along[(places[self.hits] + shifts) % len(self.along)]
        kept = np.sort(np.unique(homes, return_index=True)[1])  # Two loci may overlap.
        hits, homes, loci = self.hits[kept], homes[kept], self.loci[self.hits[kept]]
        is_lead = leads_of(shares_within(interactome.ties, homes, self.prizes[hits], loci), loci)
        return hits[is_lead], homes[is_lead]

    def origins(self, run: int, interactome: Interactome) -> Longs:
        """Say whose measurement each node gets, or -1 for none."""
        origins, moving = np.arange(len(self.blocks)), np.flatnonzero(self.blocks)
        moving = moving[np.argsort(-self.prizes[moving], kind="stable")]
        origins[moving] = -1
        if self.loci is None:
            origins[self._homes(run, moving)[::-1]] = moving[::-1]
        else:
            hits, homes = self.drawn(run, interactome)
            origins[homes] = hits
        return origins

    def tag(self, runner: Runner) -> str:
        """Tell these permutations from others in a checkpoint."""
        return runner.tag(self.blocks) + ("" if self.loci is None else runner.tag(self._pool[2]))


@kernel
def _draw(
    pool: Longs, firsts: Longs, ends: Longs, blocks: Longs, uniforms: Floats, homes: Longs
) -> None:
    """Take the first steps of Fisher and Yates's shuffle, in each block."""
    for at in range(len(blocks)):
        first = firsts[blocks[at]]
        pick = first + int(uniforms[at] * (ends[blocks[at]] - first))
        homes[at], pool[pick] = pool[pick], pool[first]
        firsts[blocks[at]] += 1


def null_of(sample: Sample, interactome: Interactome) -> Null:
    """Terminals, roots and genes that are not expressed stay as they are."""
    evidence, limits, loci = sample.evidence, sample.evidence.constraints, sample.loci
    fixed = np.isin(np.arange(len(evidence.prizes)), limits.terminals + (limits.roots or []))
    fixed |= evidence.absent is not None and evidence.absent
    blocks, seed = sample.background.blocks(interactome.degree, fixed), sample.config.search.seed
    regulons = tuple(each.regulons for each in sample.tested if each.regulons)
    are_down = blocks < 0 if evidence.directions is None else evidence.directions < 0
    null = Null(blocks, evidence.prizes, seed, are_down, regulons=regulons)
    if loci is None or not loci.are_clustered:
        return null
    along = loci.along[blocks[loci.along] > 0]
    return replace(null, prizes=sample.matched.prizes, loci=loci.by_node, along=along)
