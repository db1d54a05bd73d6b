"""The search for a forest of bounded depth, at a penalty or for a number of clusters."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import InputError
from ..base.system import memory_limit
from ..graph.adjacency import Adjacency
from ..kernels.clock import Clock
from ..kernels.compiled import kernel
from ..steiner.max_sum.equations import message_bytes
from .distances import Edges
from .levels import Goal, Hierarchy, Neighbors, improved, maxsum_levels, thinned
from .linkage import centred
from .prices import opening_shares

_MOST_LEVELS = 31  # of Max-Sum; the local search has them all
_SWEEP_WORK, _SWEEPS = 4e6, (30, 200)
_PASS_WORK, _MOST_PASSES, _FEW_POINTS = 2e7, 300, 300
_HEATS = (0.3, 0.1, 0.03)  # in penalties, at the start of each annealing
_PRICE_STEPS, _PRICE_ROOM, _LEAST_SHARE = 350, 2, 0.02
_COOLING = 20
_QUICK_TRIES, _FULL_TRIES = 40, 3


class ShallowForest(NamedTuple):
    parents: Ints
    costs: Floats  # by point: 0 for a root
    penalty: float

    @property
    def trees(self) -> int:
        return int((self.parents < 0).sum())


@dataclass(frozen=True, eq=False)
class Search:
    graph: Adjacency  # the links of Max-Sum
    matrix: Floats | None  # all distances, if the local search can afford them
    spanning: Edges  # the minimum spanning forest of all links that count
    depth: int
    rng: np.random.Generator
    clock: Clock

    @property
    def size(self) -> int:
        return len(self.graph.first) - 1

    def links(self, penalty: float, near: Hierarchy | None) -> Neighbors:
        """List the links: of a matrix, the pairs within the second choice of either, in `near`."""
        if self.matrix is None or (near is None and self.size > _FEW_POINTS):
            return Neighbors(self.graph.first, self.graph.neighbor, self.graph.cost_out)
        reach = (
            np.full(self.size, penalty) if near is None or self.size <= _FEW_POINTS else near.second
        )
        first = np.zeros(self.size + 1, np.int32)
        _list_pairs(self.matrix, reach, Neighbors(first, np.empty(0, np.int32), np.empty(0)))
        links = Neighbors(first, np.empty(first[-1], np.int32), np.empty(first[-1]))
        _list_pairs(self.matrix, reach, links)
        return links

    def at_penalty(self, penalty: float, *, quick: bool = False) -> ShallowForest:
        kept = int(np.searchsorted(self.spanning.cost, penalty, "right"))
        parents, costs, depths = centred(self.size, self.spanning, kept)
        if depths.max() <= self.depth:  # Then no forest at all is better.
            return ShallowForest(parents, costs, penalty)
        links, goal = self.links(penalty, None), Goal(self.depth, penalty, self.rng, self.clock)
        spanned = depths * np.int64(self.depth + 1) // (depths.max() + 1)
        best = improved(links, goal, spanned.astype(np.int32))
        if not quick:
            levels, slots = min(self.depth, _MOST_LEVELS), len(self.graph.neighbor)
            if message_bytes(slots, levels + 1) > 0.6 * memory_limit():
                raise InputError("there is not enough memory for these links; use fewer neighbors")
            sweeps = int(np.clip(_SWEEP_WORK / slots, *_SWEEPS))
            proposed = maxsum_levels(self.graph, goal._replace(depth=levels), sweeps)
            best = min(best, improved(links, goal, proposed), key=_objective)
        if not quick and self.depth == 1 and penalty:
            # Prices stay near the costs, so links to far clusters would only take time.
            highest = np.minimum(best.second, best.cost + _PRICE_ROOM * best.cost.mean())
            capped = best._replace(second=highest)
            shares = opening_shares(self.links(penalty, capped), capped, _PRICE_STEPS, self.clock)
            links = self.links(penalty, best)
            likely = np.argsort(shares)[(shares < _LEAST_SHARE).sum() :]
            best = min(best, improved(links, goal, thinned(links, likely, penalty)), key=_objective)
        is_done = quick or (self.depth == 1 and self.size > _FEW_POINTS)
        for heat in (0.0,) if is_done else _HEATS * (1 + _FEW_POINTS // (self.size + 50)):
            links = self.links(penalty, best)
            passes = min(int(_PASS_WORK / (len(links.cost) + 20 * self.size)), _MOST_PASSES)
            # In a deeper tree, a point's choice is worth less of a penalty.
            hottest = heat * min(penalty, _objective(best) / self.size * 30 / self.depth**2)
            heats = hottest * np.geomspace(1, 1 / _COOLING, max(passes, 3) if heat else 0)
            best = min(best, improved(links, goal, best.level, heats), key=_objective)
        return ShallowForest(best.parent, np.where(best.parent < 0, 0.0, best.cost), penalty)

    def with_trees(self, wanted: int) -> ShallowForest:
        """Bisect the penalty: first with quick searches, and then with full ones."""
        paid = self.spanning.cost[self.spanning.cost > 0]
        least, most = (paid.min() / 2, 2 * self.size * paid.sum()) if len(paid) else (1.0, 1.0)
        penalty, found = math.sqrt(least) * math.sqrt(most), []
        for tries in (_QUICK_TRIES, _FULL_TRIES):
            low, high = (least, most) if tries == _QUICK_TRIES else (penalty / 1.5, penalty * 1.5)
            for _ in range(tries):
                penalty = math.sqrt(low) * math.sqrt(high)
                found.append(self.at_penalty(penalty, quick=tries == _QUICK_TRIES))
                if found[-1].trees == wanted or high < 1.002 * low:
                    break
                low, high = (penalty, high) if found[-1].trees > wanted else (low, penalty)
        return min(found, key=lambda forest: (abs(forest.trees - wanted), forest.costs.sum()))


@kernel
def _list_pairs(matrix: Floats, reach: Floats, links: Neighbors) -> None:
    """List the pairs within reach. With no room in `links`, it only counts."""
    for point in range(len(reach)):
        slot, row, own = np.int64(links.first[point]), matrix[point], reach[point]
        if len(links.cost):
            for other in range(len(reach)):
                if row[other] <= max(own, reach[other]) and other != point:
                    links.neighbor[slot], links.cost[slot] = other, row[other]
                    slot += 1
        else:
            for other in range(len(reach)):
                slot += (row[other] <= max(own, reach[other])) & (other != point)
        links.first[point + 1] = slot


def _objective(levels: Hierarchy) -> float:
    return float(levels.cost.sum())
