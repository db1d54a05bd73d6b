"""Forests from permuted hits, which enrichment, specificity and joint runs are held against.

Each run moves the prizes, works out all that follows from them again, and solves.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..graph.network import PULLED_DOWN, as_known
from ..model.choice import Trials, default_scale, lam_for_size
from ..model.modules import consensus_modules, induced_links
from ..model.problem import Interactome, Model, problem_of
from ..model.sample import Sample
from ..options.study import FORESTS
from ..steiner.model.problem import Problem
from ..steiner.reductions.core import best_edges, edges_near_prizes, is_dense, on_core, restricted
from .null import Null
from .runs import FEW_EDGES, Chosen, Grouped, Terms, run_of

_SIZE_TOLERANCE = 0.1
_BEST_PARTNERS = np.array([[2, 4], [2, 12]])  # in a dense network; see `best_edges`


@dataclass(frozen=True, eq=False)
class Permuter:
    model: Model
    null: Null
    terms: Terms

    def permuted(self, run: int, interactome: Interactome) -> Model:
        """Run 0 has the real prizes."""
        return self.model.moved(self.null.prizes, self.null.origins(run, interactome))

    def problem(self, model: Model, interactome: Interactome) -> Problem:
        """Use the omega and lam that choosing starts from, which no permutation changes."""
        self.terms.check_time()
        # Thinning, and keeping strong hits anywhere, would hide the very clusters that are sought.
        model = replace(model.at(*default_scale(interactome, self.model)), is_shown=False)
        problem, limits = problem_of(interactome, model), model.evidence.constraints
        is_free = not (limits.terminals or limits.roots or limits.single_tree)
        if is_free and model.parameters.proximity and len(problem.costs) > FEW_EDGES:
            # Proximity gives a prize to nearly every gene that is worth having.
            near = restricted(problem, edges_near_prizes(problem))
            if is_dense(problem):
                return restricted(near, np.flatnonzero(best_edges(near, _BEST_PARTNERS)))
            return near
        return on_core(problem)


def permuted_run(permuter: Permuter, run: int, interactome: Interactome) -> Chosen:
    """Solve a permutation at the result's own parameters, for specificity."""
    return run_of(permuter.permuted(run, interactome), permuter.terms, interactome)


def forest_runs(sample: Sample, shuffles: int | None) -> range:
    """Number the permutations that are solved for gene sets, which costs far more than a score.

    There are none if they cannot keep loci whole, and then no set passes.
    """
    count = min(shuffles, max(FORESTS, shuffles // 10)) if shuffles else FORESTS
    return range(1, 1 + count * (not sample.needs_places))


def permuted_forest(
    permuter: Permuter, size: int, run: int, interactome: Interactome
) -> dict[str, Any]:
    """Give the `nodes` of a forest of about that size, their `modules`, and the `hits`."""
    model, terms = permuter.permuted(run, interactome), permuter.terms
    if PULLED_DOWN in interactome.network.edge_attributes:  # A pull-down's map has every prey.
        hits = np.flatnonzero(model.prizes > 0)
        links = induced_links(as_known(interactome.network), hits)
        modules = consensus_modules([*map(str, hits)], links, hurried=True)
        return {"nodes": hits.tolist(), "modules": modules.tolist(), "hits": hits.tolist()}
    prizes, problem = model.prizes, permuter.problem(model, interactome)
    solved = terms.solve(problem, "fast")
    trials = Trials(problem, solved.options, terms.deadline, made={problem.lam: solved})
    solved = trials(lam_for_size(trials, problem.lam, size, _SIZE_TOLERANCE, 1.5))
    terms.check_time()
    links, nodes = induced_links(problem.network, solved.nodes), solved.in_whole[0]
    modules = consensus_modules([*map(str, solved.nodes)], links, hurried=True)
    hits = nodes[prizes[nodes] > 0]
    return {"nodes": nodes.tolist(), "modules": modules.tolist(), "hits": hits.tolist()}


def grouped(forest: Mapping[str, Any]) -> Grouped:
    return Grouped(*(np.array(forest[part], np.int64) for part in Grouped._fields))
