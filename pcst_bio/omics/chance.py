"""Would genes of like degree, picked at random, give as good a forest?

Each run moves the prizes, works out all that follows from them again, and solves. Omega and lam
stand at the values that choosing starts from. Those depend on the costs and on the median prize,
which no shuffle changes, so the runs can share them. The real prizes go through the very same
steps, which makes the p-value exact.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Longs
from ..graph.network import Network
from ..graph.ordering import callers_nodes, own_nodes
from ..steiner.model.problem import Problem
from ..steiner.reductions.core import best_edges, edges_near_prizes, is_dense, on_core
from ..steiner.reductions.vicinity import restricted
from .choice import usual_scale
from .enrichment import Grouped
from .ensembles import FEW_EDGES, Chosen, Terms, run_of, shuffled_places
from .model import Interactome, Model, problem_of
from .modules import consensus_modules, induced_links
from .scale import Trials, lam_for_size

_SIZE_TOLERANCE = 0.1
_BEST_PARTNERS = np.array([[2, 4], [2, 12]])  # in a dense network; see `best_edges`


@dataclass(frozen=True, eq=False)
class Shuffling:
    model: Model
    strata: Longs  # by node, as in `Background`
    terms: Terms

    def shuffled(self, run: int, interactome: Interactome) -> Model:
        """Run 0 has the real prizes. They move only among genes that the problem treats alike."""
        evidence, origin = self.model.evidence, np.arange(len(self.model.prizes))
        strata = self.strata * (True if evidence.absent is None else ~evidence.absent)
        strata[evidence.constraints.terminals + (evidence.constraints.roots or [])] = 0
        for at, stratum in enumerate(np.unique(strata[strata > 0]) if run else ()):
            among, seed = np.flatnonzero(strata == stratum), self.terms.search.seed
            origin[among] = among[shuffled_places(interactome.degree[among], seed, run, at)]
        return self.model.moved(origin)

    def problem(self, model: Model, interactome: Interactome) -> Problem:
        self.terms.check_time()
        model = model.at(*usual_scale(interactome, self.model))
        problem, limits = problem_of(interactome, model), model.evidence.constraints
        is_free = not (limits.terminals or limits.roots or limits.single_tree)
        if is_free and model.parameters.proximity and len(problem.costs) > FEW_EDGES:
            # Proximity gives a prize to nearly every gene that is worth having.
            near = restricted(problem, edges_near_prizes(problem))
            if is_dense(problem):
                return restricted(near, np.flatnonzero(best_edges(near, _BEST_PARTNERS)))
            return near
        return on_core(problem)


def shuffled_run(shuffling: Shuffling, run: int, interactome: Interactome) -> Chosen:
    """Solve a shuffle at the result's own parameters, for specificity."""
    return run_of(shuffling.shuffled(run, interactome), shuffling.terms, interactome)


def p_value(real: float, shuffled: list[float]) -> float:
    """The real run counts as one of the shuffles (Phipson and Smyth 2010)."""
    as_good = sum(gain >= real - 1e-9 * max(abs(real), 1.0) for gain in shuffled)
    return (1 + as_good) / (1 + len(shuffled))


def shuffled_forest(
    shuffling: Shuffling, size: int | None, run: int, interactome: Interactome
) -> dict[str, Any]:
    """Its `gain`: the prizes that it collects, less all that it pays. With a `size`, also the
    `nodes` of a forest of about that size, by the caller's positions, their `modules`,
    and the `hits` among them."""
    model, terms = shuffling.shuffled(run, interactome), shuffling.terms
    prizes, problem = model.prizes, shuffling.problem(model, interactome)
    solved = terms.solve(problem, "fast")
    gain = {"gain": float(problem.lam * problem.prizes.clip(0).sum() - solved.objective)}
    if size is None:
        return gain
    trials = Trials(problem, solved.options, terms.deadline, made={problem.lam: solved})
    nodes = trials(lam_for_size(trials, problem.lam, size, _SIZE_TOLERANCE, 1.5)).nodes
    terms.check_time()
    links = induced_links(problem.network, nodes)
    modules = consensus_modules([*map(str, nodes)], links, hurried=True)
    nodes = callers_nodes(problem.network, nodes)
    hits = nodes[prizes[own_nodes(interactome.network, nodes)] > 0]
    return gain | {"nodes": nodes.tolist(), "modules": modules.tolist(), "hits": hits.tolist()}


def grouped(network: Network, forests: Iterable[Any]) -> list[Grouped]:
    return [
        Grouped(
            own_nodes(network, each["nodes"]),
            np.array(each["modules"], np.int64),
            own_nodes(network, each["hits"]),
        )
        for each in forests
    ]
