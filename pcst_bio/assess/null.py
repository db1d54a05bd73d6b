"""The experiments that chance could have given: the same measurements, on other genes that are
alike. A locus moves as a whole, and its best gene is then chosen again."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Longs
from ..kernels.compiled import kernel
from ..model.loci import leads_of, shares_within
from ..model.problem import Interactome
from ..model.sample import Sample
from ..model.ties import Ties
from ..runs.runner import Runner

_PERMUTED = 2  # Its random streams are its own.


@dataclass(frozen=True, eq=False)
class Null:
    """Run 0 is the real experiment."""

    blocks: Longs  # by node: a measurement stays within one. Those of block 0 do not move or count.
    prizes: Floats  # by node, with all the hits of each locus
    seed: int
    loci: Longs | None = None  # by node, if the hits cluster along the genome
    along: Longs | None = None  # the nodes that can move, in the genome's order

    @cached_property
    def hits(self) -> Longs:
        """Those that count. A locus's stand together, and its strongest is first."""
        hits = np.flatnonzero((self.prizes > 0) & (self.blocks > 0))
        return (
            hits if self.loci is None else hits[np.lexsort((-self.prizes[hits], self.loci[hits]))]
        )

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

    def _homes(self, run: int, nodes: Longs) -> Longs:
        """Draw another gene of its block for each of the `nodes`, and none twice."""
        (pool, ends, _), homes = self._pool, nodes.copy()
        if run:
            uniforms = np.random.default_rng([self.seed, _PERMUTED, run]).random(len(nodes))
            _draw(pool.copy(), np.append(0, ends), ends, self.blocks[nodes], uniforms, homes)
        return homes

    def drawn(self, run: int, ties: Ties) -> tuple[Longs, Longs]:
        """Give the hits that count in this run, and the genes that they move to."""
        if self.loci is None or self.along is None or not len(self.hits):
            return self.hits, self._homes(run, self.hits)
        (anchors, of_hit), places = np.unique(self.strongest, return_inverse=True), self._pool[2]
        shifts = (places[self._homes(run, anchors)] - places[anchors])[of_hit]
        homes = self.along[(places[self.hits] + shifts) % len(self.along)]
        kept = np.sort(np.unique(homes, return_index=True)[1])  # Two loci may overlap.
        hits, homes, loci = self.hits[kept], homes[kept], self.loci[self.hits[kept]]
        is_lead = leads_of(shares_within(ties, homes, self.prizes[hits], loci), loci)
        return hits[is_lead], homes[is_lead]

    def origins(self, run: int, interactome: Interactome) -> Longs:
        """Say whose measurement each node gets, or -1 for none."""
        origins, moving = np.arange(len(self.blocks)), np.flatnonzero(self.blocks)
        if self.loci is None:
            origins[self._homes(run, moving)] = moving
        else:
            origins[moving], (hits, homes) = -1, self.drawn(run, interactome.ties)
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
    if loci is None or not loci.are_clustered:
        return Null(blocks, evidence.prizes, seed)
    along = loci.along[blocks[loci.along] > 0]
    return Null(blocks, sample.matched.prizes, seed, loci.by_node, along)
