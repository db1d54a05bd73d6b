"""Choosing the parameters that the user left open, and the lam that gives some size.

The constants were set on the tuning half of `benchmarks/validation.py`.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..base.errors import InputError
from ..base.messages import Notes, as_given, counted, flag
from ..kernels.clock import QUIET_SECONDS, Clock, Deadline, OutOfTime
from ..options.study import ModelOptions, SearchOptions
from ..steiner.model.problem import Problem
from ..steiner.model.solved import Solved, solved_as
from ..steiner.reductions.core import core_edges, is_dense, restricted
from ..steiner.solve import solve
from .problem import Evidence, Interactome, Model, Parameters, default_strength, problem_of
from .support import typical_prize

_TYPICAL_TRIALS, _MOST_TRIALS = 4, 16  # trials
_FINEST = 1.002  # Values of lam that are closer than this count as one.
_MOST_GROWTH = 1e4  # Past this, prizes outweigh any cost, and the forest grows no more.
_EDGES_A_TREE = (1.7, 2.4, 3.4)  # omega, in typical edges: the first that leaves few singletons
_FEW_SINGLETONS, _MOST_SINGLETONS = 0.25, 20  # a share of the nodes, and a count
_WORTH_AN_EDGE = 0.38  # the share of the median hit's prize that pays for a typical edge
_MOST_NODES, _CUT_TO = 300, 250
_LEAST_SHARE, _LEAST_HITS = 0.25, (5, 50)
_RAISES, _RAISE = 10, 1.5
_SIZE_TOLERANCE = 0.2


def rounded(value: float) -> float:
    """Few digits, so that it can be typed again."""
    return float(f"{value:.4g}")


@dataclass
class Trials:
    """Solutions of one problem by lam. Once time is up, only the first is still made."""

    problem: Problem
    options: SearchOptions
    deadline: Deadline
    progress: bool = False
    made: dict[float, Solved] = field(default_factory=dict)
    were_cut_short: bool = False
    shown: Clock = field(default_factory=Clock)  # It reports each trial.

    def __call__(self, lam: float) -> Solved:
        if lam not in self.made:
            if self.made and self.deadline.has_passed:
                self.were_cut_short = True
                raise OutOfTime
            problem = self.problem.scaled(lam)
            self.made[lam] = solve(problem, self.options, self.progress, deadline=self.deadline)
            if self.shown.elapsed > QUIET_SECONDS:
                status = f"lam {lam:g} gives {counted(len(self.made[lam].nodes), 'node')}"
                self.shown.report(
                    status, share=len(self.made) / max(_TYPICAL_TRIALS, len(self.made) + 1)
                )
        return self.made[lam]


def lam_for_size(
    trials: Trials, lam: float, wanted: float, tolerance: float, stride: float
) -> float:
    """Stride from `lam` until the wanted size is passed, and then narrow in on it.

    Sizes can jump past it, and time can run out. Then this returns the nearest that was seen.
    """
    start, sizes = lam, dict[float, int]()
    small = large = None
    for _ in range(_MOST_TRIALS):
        try:
            sizes[lam] = len(trials(lam).nodes)
        except OutOfTime:
            break
        if abs(sizes[lam] - wanted) <= tolerance * wanted:
            return lam
        small, large = (lam, large) if sizes[lam] < wanted else (small, lam)
        if small is None or large is None:
            lam, stride = rounded(lam * stride if large is None else lam / stride), stride**1.5
            if not 1 / _MOST_GROWTH**2 < lam / start < _MOST_GROWTH:
                break
            continue
        rise = math.log((sizes[large] + 1) / (sizes[small] + 1))
        share = min(max(math.log((wanted + 1) / (sizes[small] + 1)) / rise, 0.25), 0.75)
        lam = rounded(small * (large / small) ** share)
        if large / small < _FINEST or lam in sizes:
            break
    return min(sizes, key=lambda lam: abs(math.log((sizes[lam] + 0.1) / wanted)), default=start)


@dataclass(frozen=True, eq=False)
class Choice:
    model: Model
    problem: Problem
    size: int | None = None  # if one was asked for
    sketch: Solved | None = None  # the quick solution that it rests on, if any
    was_cut_short: bool = False


def choose(
    interactome: Interactome,
    evidence: Evidence,
    asked: ModelOptions,
    search: SearchOptions,
    notes: Notes,
    deadline: Deadline,
) -> Choice:
    """Settle every parameter, by quick solves where the data must say.

    A stated number changes only itself: the others are chosen as if it had not been given.
    """
    free = replace(asked, omega=None, lam=None, hub_strength=None)
    if evidence.is_automatic and free != asked and (left := _left_open(evidence, asked)):
        told = notes if "lam" in left else Notes()  # Its remarks are about lam.
        chosen = choose(interactome, evidence, free, search, told, deadline).model.parameters
        asked = replace(asked, **{name: getattr(chosen, name) for name in left})
    model = Model(evidence, first_parameters(interactome, evidence, asked))
    problem = problem_of(interactome, model)
    if asked.size is None and (asked.lam is not None or not evidence.is_automatic):
        return Choice(model, problem)
    quick = SearchOptions(effort="fast", seed=search.seed, threads=search.threads)
    edges = core_edges(problem) if is_dense(problem) else None
    core = problem if edges is None else restricted(problem, edges, every_node=True)
    cost = interactome.typical_cost(model.parameters.hub_penalty, model.parameters.hub_strength)
    sketch = _best_sketch(model, asked, Trials(core, quick, deadline), cost, notes)
    if is_late := deadline.has_passed:
        notes.warn("the time limit cut short the choice of parameters")
    problem = replace(problem, omega=sketch.problem.omega, lam=sketch.problem.lam)
    if edges is not None:
        forest = sketch.forest._replace(edges=np.append(edges, -1)[sketch.forest.edges])
        sketch = solved_as(problem, quick, forest, lower_bound=0.0)  # Its own is of the core.
    return Choice(model.at(problem.omega, problem.lam), problem, asked.size, sketch, is_late)


def solve_choice(
    choice: Choice, search: SearchOptions, notes: Notes, deadline: Deadline, progress: bool = False
) -> tuple[Model, Solved]:
    """The full search can end at another size than the quick one, and then lam is refined."""
    trials = Trials(choice.problem, search, deadline, progress)
    sketch = choice.sketch
    wanted = choice.size
    solved = trials(choice.problem.lam)
    is_late = deadline.has_passed and solved.lower_bound is not None
    if sketch and is_late and sketch.objective < solved.objective:
        solved = replace(sketch, options=search, outcome=replace(sketch.outcome, converged=False))
    elif sketch and wanted is not None and _misses(solved, wanted) and not _misses(sketch, wanted):
        solved = trials(lam_for_size(trials, choice.problem.lam, wanted, _SIZE_TOLERANCE, 1.05))
    was_cut_short = choice.was_cut_short or trials.were_cut_short
    if wanted is not None and _misses(solved, wanted) and was_cut_short:
        notes.warn(f"the time limit ended the search for {wanted:,} nodes at {len(solved.nodes):,}")
    elif wanted is not None and _misses(solved, wanted):
        notes.warn(
            f"no lam gives about {wanted:,} nodes; the nearest has {len(solved.nodes):,}. "
            "The hits and terminals set limits, and equal prizes make the size jump"
        )
    return choice.model.at(solved.problem.omega, solved.problem.lam), solved


def chosen_names(model: Model, asked: ModelOptions) -> list[str]:
    """The parameters that were left open, and that the data then settled."""
    is_scaled = model.evidence.is_automatic or asked.size is not None
    return [
        name
        for name, value in vars(model.parameters).items()
        if getattr(asked, name) is None
        and not (value is None or value is False or value == "none")
        and (name != "lam" or is_scaled)
        and (name != "hub_strength" or model.parameters.hub_penalty != "edge")
    ]


def describe_choice(model: Model, asked: ModelOptions, notes: Notes) -> None:
    if names := chosen_names(model, asked):
        values = {name: str(getattr(model.parameters, name)).removesuffix(".0") for name in names}
        is_free = model.evidence.is_automatic and asked.size is None and asked.lam is None
        notes.info(
            f"the data led to {as_given(**values)}"
            + f"; {flag.size:N} gives about N nodes" * is_free
        )


def _left_open(evidence: Evidence, asked: ModelOptions) -> list[str]:
    """Which of omega and lam are still to be chosen. A size decides lam."""
    is_open = {
        "omega": asked.omega is None and not evidence.constraints.single_tree,
        "lam": asked.lam is None and asked.size is None,
    }
    return [name for name in is_open if is_open[name]]


def first_parameters(
    interactome: Interactome, evidence: Evidence, asked: ModelOptions
) -> Parameters:
    """All that needs no solve. Where lam is open it stands at 1, and omega at its least."""
    automatic, strength = evidence.is_automatic, asked.hub_strength
    kind = asked.hub_penalty or ("degree" if automatic else "none")
    if kind == "none" and strength is not None:
        raise InputError(
            f"{flag.hub_strength} needs {flag.hub_penalty:degree}, edge, node or connector"
        )
    if kind != "none" and strength is None:
        degree = interactome.degree
        strength = default_strength(kind, degree, interactome.costs, evidence.prizes)
    omega, lam = asked.omega, 1.0 if asked.lam is None else asked.lam
    if omega is None and not evidence.constraints.single_tree:
        omega = rounded(_EDGES_A_TREE[0] * interactome.typical_cost(kind, strength))
    return Parameters(omega, lam, kind, strength, has_proximity(evidence, asked))


def has_proximity(evidence: Evidence, asked: ModelOptions) -> bool:
    """Tell whether it is on. With signs it is not: a gene that is only near hits has no state."""
    if asked.proximity is not None:
        return asked.proximity
    return evidence.is_automatic and evidence.directions is None


def default_scale(interactome: Interactome, model: Model) -> tuple[float | None, float]:
    """The omega and lam that choosing starts from."""
    given = model.parameters
    cost = interactome.typical_cost(given.hub_penalty, given.hub_strength)
    omega = None if given.omega is None else rounded(_EDGES_A_TREE[0] * cost)
    return omega, _default_lam(cost, model)


def _default_lam(cost: float, model: Model) -> float:
    return rounded(cost / (_WORTH_AN_EDGE * typical_prize(model.prizes)))


def _best_sketch(
    model: Model, asked: ModelOptions, quick: Trials, cost: float, notes: Notes
) -> Solved:
    """A quick solution at the omega and lam to use, given a typical `cost`."""
    problem, lam = quick.problem, _default_lam(cost, model)
    omegas = [problem.omega]
    if asked.omega is None and problem.omega is not None:
        omegas = [rounded(edges * cost) for edges in _EDGES_A_TREE]
    tried = []
    for omega in omegas:
        sketch = Trials(replace(problem, omega=omega), quick.options, quick.deadline)
        sketch.shown = Clock(progress=notes.progress)
        if asked.size is None:
            found, remark = _readable(model, sketch, lam)
        else:
            found, remark = sketch(lam_for_size(sketch, lam, asked.size, 0.07, 1.5)), ""
        few = min(_FEW_SINGLETONS * max(len(found.nodes), 1), _MOST_SINGLETONS)
        tried.append((found.singletons / few, found, remark))
        if tried[-1][0] <= 1 or quick.deadline.has_passed:
            break
    _, found, remark = min(tried, key=lambda trial: trial[0])
    if remark:
        notes.info(remark)
    return found


def _readable(model: Model, sketch: Trials, lam: float) -> tuple[Solved, str]:
    """Keep `lam`, unless its forest is too large to read or has hardly any hits."""
    best = first = sketch(lam)
    size, terminals = len(first.nodes), len(model.evidence.constraints.terminals)
    if size > _MOST_NODES and terminals < _CUT_TO:
        remark = (
            f"the default lam would give about {size:,} nodes, so it was lowered to a readable size"
        )
        best = sketch(lam_for_size(sketch, lam, _CUT_TO, 0.15, 1.5))
        return best, "" if best is first else remark

    def kept(solved: Solved) -> int:
        return int((model.prizes[solved.nodes] > 0).sum())

    hits, (fewest, most) = int((model.prizes > 0).sum()), _LEAST_HITS
    for _ in range(_RAISES):
        if kept(best) >= min(max(_LEAST_SHARE * hits, fewest), most, hits):
            break
        try:
            trial = sketch(lam := rounded(_RAISE * lam))
        except OutOfTime:
            break
        if len(trial.nodes) > _MOST_NODES and kept(best):
            break
        best = trial if kept(trial) > kept(best) else best
    remark = f"the data would bear only {counted(kept(first), 'hit')}; lam was raised to show more"
    return best, "" if best is first else remark


def _misses(solved: Solved, wanted: int) -> bool:
    return abs(len(solved.nodes) - wanted) > _SIZE_TOLERANCE * wanted
