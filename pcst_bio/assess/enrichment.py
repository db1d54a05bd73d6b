"""Gene sets that are over-represented among some nodes."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..base.errors import InputError
from ..prizes.rules import adjusted

WHOLE = "all"
_SMALLEST_MODULE = 3
_COLUMNS = {
    "module": "string",
    "gene_set": "string",
    "calibrated_p": float,
    "empirical_p": float,
    "description": "string",
    "overlap": int,
    "module_size": int,
    "set_size": int,
    "background": int,
    "fold_enrichment": float,
    "p_value": float,
    "fdr": float,
    "genes": "string",
}


class NodeSet(NamedTuple):
    name: str
    description: str
    nodes: Longs  # each once


class Background(NamedTuple):
    """The genes that could have been hits."""

    kind: Literal["measured", "network", "given"]
    strata: Longs  # by node: a shuffle moves prizes only within one. 0 is outside the background.

    @property
    def nodes(self) -> Flags:
        return self.strata > 0

    def __str__(self) -> str:
        count = f"{self.nodes.sum():,}"
        if self.kind == "network":
            return f"all {count} genes of the network"
        return f"the {count} {self.kind} genes that are in the network"


class Grouped(NamedTuple):
    """A forest's nodes, each one's module, and which of them are hits."""

    nodes: Longs
    modules: Longs
    hits: Longs

    def groups(self, background: Flags) -> dict[str, Longs]:
        large = np.flatnonzero(np.bincount(self.modules) >= _SMALLEST_MODULE)
        parts = {WHOLE: self.nodes} | {str(m): self.nodes[self.modules == m] for m in large}
        return {title: nodes[background[nodes]] for title, nodes in parts.items()}


class _Tester:
    """The hypergeometric test of every set, for many groups of nodes."""

    def __init__(self, sets: Sequence[NodeSet], background: Flags) -> None:
        from scipy.sparse import csr_array

        self.total, self.sizes = int(background.sum()), np.array([len(s.nodes) for s in sets])
        members = np.concatenate([each.nodes for each in sets])
        owners = np.repeat(np.arange(len(sets)), self.sizes)
        shape = len(background), len(sets)
        self.sets_of = csr_array((np.ones(len(members), np.int64), (members, owners)), shape)

    def overlaps(self, group: Longs) -> Longs:
        return np.bincount(self.sets_of[group].indices, minlength=len(self.sizes))

    def p_values(self, group: Longs) -> Floats:
        from scipy.stats import hypergeom

        overlaps, p_values = self.overlaps(group), np.ones(len(self.sizes))
        some = overlaps > 0
        p_values[some] = hypergeom.sf(overlaps[some] - 1, self.total, self.sizes[some], len(group))
        return p_values

    def surprises(self, group: Longs) -> Floats:
        """The log likelihood ratio of each overlap. It is close to -ln p, and far quicker."""
        from scipy.special import rel_entr

        expected = self.sizes * len(group) / self.total
        overlaps = np.maximum(self.overlaps(group), expected)
        return rel_entr(overlaps, expected) + rel_entr(len(group) - overlaps, len(group) - expected)


def _calibrated(real: Floats, shuffled: Floats) -> tuple[Floats, Floats]:
    """By module and set, from each shuffle's greatest surprise for each set, in any module.

    The first is the share of shuffles that did as well for that set (Levi, Elkon and Shamir 2021).
    The second is the share in which any set did (Westfall and Young 1993). The real forest counts
    as one of the shuffles.
    """
    for_the_set = (shuffled[:, None] >= real).sum(axis=0)
    for_any = (shuffled.max(axis=1)[:, None, None] >= real).sum(axis=0)
    return (1 + for_the_set) / (1 + len(shuffled)), (1 + for_any) / (1 + len(shuffled))


def enrichment_table(
    forest: Grouped,
    sets: Sequence[NodeSet],
    background: Flags,
    names: Sequence[str],
    shuffled: Sequence[Grouped],
) -> pd.DataFrame:
    """For the whole and for each module: the sets that overlap it. Only the `background` counts.

    Each module's sets are in the order of their calibrated p-values, which are 1 without shuffles.
    The FDR is Benjamini and Hochberg's, within one module, over every set that has such a gene.
    """
    sets = [each._replace(nodes=each.nodes[background[each.nodes]]) for each in sets]
    if not (sets := [each for each in sets if len(each.nodes)]):
        raise InputError("no gene of the gene sets is in the background; see --background")
    tester, groups = _Tester(sets, background), forest.groups(background)

    def surprises(each: Grouped) -> Floats:
        """Of the hits alone. Connectors are chosen as neighbours, and share sets in any forest."""
        parts = each.groups(background).values()
        return np.array([tester.surprises(part[np.isin(part, each.hits)]) for part in parts])

    greatest = np.array([surprises(each).max(axis=0) for each in shuffled]).reshape(-1, len(sets))
    empirical, calibrated = _calibrated(surprises(forest), greatest)
    rows = []
    for place, (module, group) in enumerate(groups.items()):
        overlaps, p_values = tester.overlaps(group), tester.p_values(group)
        fdr, inside = adjusted(p_values), np.isin(np.arange(len(names)), group)
        order = np.lexsort((p_values, calibrated[place]))
        for at in order[overlaps[order] > 0]:
            name, description, in_set = sets[at]
            genes = ", ".join(sorted(names[node] for node in in_set[inside[in_set]]))
            fold = overlaps[at] * tester.total / (len(group) * len(in_set))
            counts = overlaps[at], len(group), len(in_set), tester.total
            lead = module, name, calibrated[place, at], empirical[place, at]
            rows.append((*lead, description, *counts, fold, p_values[at], fdr[at], genes))
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)  # type: ignore[arg-type]
