"""The permutation test: would genes of like degree, picked at random, give as good a forest?

Each run moves the prizes, works out all that follows from them again, and solves. Omega and lam
stand at the values that choosing starts from. Those depend on the costs and on the median prize,
which no permutation changes, so the runs can share them. The real prizes go through the very same
steps, which makes the p-value exact.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..base.arrays import Longs
from ..base.messages import counted, flag
from ..model.choice import Trials, default_scale, is_automatic, lam_for_size
from ..model.fit import Fit
from ..model.problem import Interactome, Model, problem_of
from ..model.sample import Sample
from ..options.study import PERMUTATIONS
from ..steiner.model.problem import Problem
from ..steiner.reductions.core import best_edges, edges_near_prizes, is_dense, on_core, restricted
from .modules import consensus_modules, induced_links
from .runs import FEW_EDGES, Chosen, Grouped, Runs, Terms, permuted_places, run_of

_SIZE_TOLERANCE = 0.1
_BEST_PARTNERS = np.array([[2, 4], [2, 12]])  # in a dense network; see `best_edges`
LEVEL = 0.05
_FEWEST_HITS = 10  # to warn of; so few could hardly ever stand out


@dataclass(frozen=True, eq=False)
class Permuter:
    model: Model
    strata: Longs  # by node, as in `Background`
    terms: Terms

    def permuted(self, run: int, interactome: Interactome) -> Model:
        """Run 0 has the real prizes. They move only among genes that the problem treats alike."""
        evidence, origin = self.model.evidence, np.arange(len(self.model.prizes))
        strata = self.strata * (True if evidence.absent is None else ~evidence.absent)
        strata[evidence.constraints.terminals + (evidence.constraints.roots or [])] = 0
        for at, stratum in enumerate(np.unique(strata[strata > 0]) if run else ()):
            among, seed = np.flatnonzero(strata == stratum), self.terms.search.seed
            origin[among] = among[permuted_places(interactome.degree[among], seed, run, at)]
        return self.model.moved(origin)

    def problem(self, model: Model, interactome: Interactome) -> Problem:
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


def p_value(real: float, permuted: list[float]) -> float:
    """The real run counts as one of the permutations (Phipson and Smyth 2010)."""
    as_good = sum(gain >= real - 1e-9 * max(abs(real), 1.0) for gain in permuted)
    return (1 + as_good) / (1 + len(permuted))


def permuted_forest(
    permuter: Permuter, size: int | None, run: int, interactome: Interactome
) -> dict[str, Any]:
    """Its `gain`: the prizes that it collects, less all that it pays. With a `size`, also the
    `nodes` of a forest of about that size, their `modules`, and the `hits` among them."""
    model, terms = permuter.permuted(run, interactome), permuter.terms
    prizes, problem = model.prizes, permuter.problem(model, interactome)
    solved = terms.solve(problem, "fast")
    gain = {"gain": float(problem.lam * problem.prizes.clip(0).sum() - solved.objective)}
    if size is None:
        return gain
    trials = Trials(problem, solved.options, terms.deadline, made={problem.lam: solved})
    solved = trials(lam_for_size(trials, problem.lam, size, _SIZE_TOLERANCE, 1.5))
    terms.check_time()
    links, nodes = induced_links(problem.network, solved.nodes), solved.in_whole[0]
    modules = consensus_modules([*map(str, solved.nodes)], links, hurried=True)
    hits = nodes[prizes[nodes] > 0]
    return gain | {"nodes": nodes.tolist(), "modules": modules.tolist(), "hits": hits.tolist()}


def grouped(forest: Mapping[str, Any]) -> Grouped:
    return Grouped(*(np.array(forest[part], np.int64) for part in Grouped._fields))


def permutation_count(sample: Sample) -> int:
    asked = sample.config.confidence
    if asked.shuffles is not None:
        return asked.shuffles
    return PERMUTATIONS * (
        is_automatic(sample.evidence) and bool((sample.matched.prizes > 0).any())
    )


def permuter_of(fit: Fit, run: Runs) -> tuple[Permuter, str]:
    """Give the sample's permutations, and what tells them from others in a checkpoint."""
    strata = fit.sample.background.strata
    return Permuter(fit.model, strata, run.terms), f" {run.runner.tag(strata)}"


def permutation_test(fit: Fit, run: Runs) -> None:
    sample, interactome, notes = fit.sample, fit.prior.interactome, run.notes.about("Chance")
    permuter, variant = permuter_of(fit, run)
    size = len(fit.solved.nodes) if fit.prior.gene_sets else None
    count = (
        permutation_count(sample) or PERMUTATIONS
    )  # Gene sets need them, even if no p-value is wanted.
    jobs = [partial(permuted_forest, permuter, size, number) for number in range(count + 1)]
    runs = run("the permutation test", jobs, interactome, f"{variant} {size}")
    if (real := runs.pop(0, None)) is None or not runs:
        return
    run.found.permuted = [*map(grouped, runs.values())] if size else []
    if not permutation_count(sample):
        return
    gains = [each["gain"] for each in runs.values()]
    p = p_value(real["gain"], gains)
    as_good = f"{round(p * (len(gains) + 1)) - 1:,} of {counted(len(gains), 'permutation')}"
    notes.info(
        f"the p-value is {p:.2g}: {as_good} of the prizes, among genes with as many partners, "
        "gave as good a forest"
    )
    if 1 / (len(gains) + 1) > LEVEL:
        notes.info(f"with so few permutations, no p-value can reach {LEVEL:g}; that takes 19")
    is_weak, hits = p > max(LEVEL, 1 / (len(gains) + 1)), int((fit.model.prizes > 0).sum())
    if is_weak and hits < _FEWEST_HITS:
        notes.info(f"the forest could be chance; with {counted(hits, 'hit')}, it is hard to tell")
    elif is_weak:
        notes.warn(
            "the hits are hardly closer in this network than random genes with as many partners (p "
            f"= {p:.2g}). The forest may be chance; stricter hits ({flag.max_p}, {flag.top}) or "
            "another network may help"
        )
    run.found.metrics["p_value"], run.found.runs_made["shuffles"] = p, len(gains)
