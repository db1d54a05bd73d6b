"""The genes that could have been hits, and which of them were about as likely to be."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ..base.arrays import Flags, Floats, Longs
from ..base.errors import InputError
from ..base.messages import counted, listed
from ..match.node_lists import NodeFinder
from ..prizes.layers import Placed

# A table with a larger share of hits was cut to them. A short one, such as markers, is sooner.
_MOST_HITS, _MOST_HITS_IF_SHORT, _SHORT = 0.9, 0.5, 1000
_SMALLEST_BLOCK = 10, 25  # genes, in a small network and in a large one
_LIKE_DEGREE, _LIKE_HUBS, _HUB = 1.3, 1.5, 100  # two factors, and a degree
_REPEATED = 0.1  # of the genes
_IN_WORDS = {"expression": "mean expression", "intensity": "intensity", "length": "length"}


class Regulons(NamedTuple):
    """What regulators were scored from."""

    nodes: Longs
    weights: Any  # sparse, by regulator and measured gene; each row has a length of 1
    values: Floats  # by measured gene, around 0


class Tested(NamedTuple):
    """One table, by node."""

    measured: Flags
    hits: Flags
    covariates: Mapping[str, Floats] = {}  # what bears on a gene's chance to be a hit
    regulons: Regulons | None = None


def tested_in(table: Placed) -> Tested:
    matched, given = table.matched, table.scored.experiment.covariates
    covariates = {name: table.by_node(values) for name, values in given.items()}
    rows = np.bincount(matched.nodes[matched.nodes >= 0], minlength=len(matched.rows))
    if (rows > 1).sum() > _REPEATED * (rows > 0).sum():  # Any of its probes or sites may be a hit.
        covariates["rows"] = rows.astype(float)
    return Tested(matched.measured, matched.prizes > 0, covariates, _regulons(table))


def _regulons(table: Placed) -> Regulons | None:
    if (pairs := table.scored.regulons) is None:
        return None
    from scipy.sparse import csr_array

    values = pairs.groupby("target")["value"].first()
    node_of = dict(zip(table.scored.experiment.names, table.matched.nodes, strict=True))
    pairs = pairs.assign(node=pairs["regulator"].map(node_of)).query("node >= 0")
    nodes, rows = np.unique(pairs["node"].to_numpy(np.int64), return_inverse=True)
    weights = pairs["weight"] / np.sqrt(np.bincount(rows, pairs["weight"] ** 2))[rows]
    entries = weights.to_numpy(), (rows, values.index.get_indexer(pd.Index(pairs["target"])))
    matrix = csr_array(entries, (len(nodes), len(values)))
    return Regulons(nodes, matrix, (values - values.mean()).to_numpy())


class Background(NamedTuple):
    kind: Literal["measured", "network", "given"]
    strata: Longs  # by node: the layers that measured it, as a number. 0 is outside the background.
    covariates: tuple[tuple[str, Floats], ...] = ()

    @property
    def nodes(self) -> Flags:
        return self.strata > 0

    @property
    def size(self) -> int:
        return int(self.nodes.sum())

    def __str__(self) -> str:
        if self.kind == "network":
            return f"all {self.size:,} genes of the network"
        return f"the {self.size:,} {self.kind} genes that are in the network"

    @property
    def likeness(self) -> str:
        """Say what the genes of a block have in common."""
        words = (_IN_WORDS.get(name, f"number of {name}") for name, _ in self.covariates)
        return listed(["number of partners", *dict.fromkeys(words)])

    def blocks(self, degree: Floats, fixed: Flags) -> Longs:
        """Number the blocks of genes that are alike in degree and in the covariates, from 1.

        A stratum is halved again and again, each time by the trait in which it varies most. The
        traits are normal scores, so the blocks are narrow among the hubs and the most expressed.
        """
        from scipy.special import ndtri

        # A complex's members have nearly one degree, and would fill a narrower block by themselves.
        bands = np.log1p(degree) // np.log(_LIKE_DEGREE)
        traits = pd.DataFrame(dict(enumerate([bands, *(each for _, each in self.covariates)])))
        scores = ndtri(traits.rank(na_option="top").to_numpy().T / (len(degree) + 1))
        least = np.clip(len(degree) // 200, *_SMALLEST_BLOCK)
        # The greatest hubs are too unlike to change places, however small their blocks then are.
        hubs = np.log(np.maximum(degree / _HUB, 1)) // np.log(_LIKE_HUBS)
        strata = (self.strata + hubs * (self.strata.max() + 1)) * (self.nodes & ~fixed)
        waiting = [np.flatnonzero(strata == each) for each in np.unique(strata[strata > 0])]
        blocks, count = np.zeros(len(degree), np.int64), 0
        while waiting:
            nodes = waiting.pop()
            own = scores[:, nodes] if len(nodes) >= 2 * least else scores[:0]
            for values in own[np.argsort(-own.std(axis=1), kind="stable")]:
                middle = np.sort(values)[len(nodes) // 2]
                sides = values < middle, values <= middle
                low = min(sides, key=lambda side: abs(side.mean() - 0.5))
                if least <= low.sum() <= len(nodes) - least:
                    waiting += [nodes[low], nodes[~low]]
                    break
            else:
                blocks[nodes] = count = count + 1
        return blocks


def background_of(
    asked: Sequence[Any] | None, layers: Sequence[Tested], finder: NodeFinder
) -> Background:
    """Find the background, from the genes that each layer measured and those that are its hits.

    Genes that the same layers measured form a stratum. So a permutation keeps every hit among the
    genes of its own layer, and a hit of two layers stays one gene.
    """
    word = asked[0] if asked is not None and len(asked) == 1 else None
    if word == "measured" and not any(each.measured.any() for each in layers):
        raise InputError("there are no measured genes for the background, without a table")
    strata, is_whole = np.zeros(finder.network.size, np.int64), False
    covariates = tuple[tuple[str, Floats], ...]()
    for at, (measured, hits, own, _) in enumerate(layers):
        if word == "network" or (word != "measured" and _is_cut_to_hits(measured, hits)):
            measured, is_whole, own = np.ones_like(measured), True, {}
        strata += measured.astype(np.int64) << at
        covariates += tuple(own.items())
    if asked is None or word in ("measured", "network"):
        return Background("network" if is_whole else "measured", strata, covariates)
    nodes = finder.flags(asked, "the background")
    if lacking := int((np.any([each.hits for each in layers], axis=0) & ~nodes).sum()):
        finder.notes.warn(f"the background lacks {counted(lacking, 'hit')}, which no test counts")
    return Background("given", nodes * (strata + 1 if len(layers) > 1 else 1), covariates)


def _is_cut_to_hits(measured: Flags, hits: Flags) -> bool:
    most = _MOST_HITS_IF_SHORT if measured.sum() < _SHORT else _MOST_HITS
    return not 0 < hits.sum() <= most * measured.sum()
