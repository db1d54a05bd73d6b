"""A search: an opening, then ever longer turns of bounding, breeding and branching."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Flags, Floats
from ...kernels.clock import SECOND, Budget
from ..bounds.dual_ascent import Dual, ascend, excess
from ..bounds.flow_bound import FlowBound
from ..heuristics.construction import guided_tree, star_tree
from ..heuristics.goemans_williamson import gw_tree
from ..heuristics.local_search import QUICKLY, improve
from ..model.instance import FREE, Instance, Tree, cheaper, typical_cost
from ..reductions.local_tests import with_implied_terminals
from ..reductions.region import Region, on_links
from .branch_and_bound import Frontier, Tightened, tighten
from .context import Context, Effort, Incumbent, Task
from .recombination import WIDE_GAP, Population
from .relaxation import Relaxation

_CLOSE_GAP = 0.001
_VAGUE_GAP = 0.04  # Past this, the bound says too little of which connectors to take.
_GROWTH, _GROWTH_IF_WIDE = 2, 8
_FIRST_RELAXING = 0.06, 0.25  # its share before any breeding: if the gap is wide, and if not
_RELAXING_WORK = 100  # for each slot: the flow relaxation is not begun with less
_WITHIN_REACH = 0.012  # the widest gap at which a limited effort still tries to branch
_OPENING_SHARE = 0.3  # the most that is spent before any breeding
_BOUND_WORK = 300  # for each slot: one more bound is not begun with less
_FEW_SLOTS = 3000  # Bounds cost so little here that they are worth trying at any gap.
_MANY_SLOTS, _SLOTS_A_NODE = 2_000_000, 40
_RELAXED_ARCS, _SEARCHED_ARCS = 400_000, 100_000
_RELAXING, _MOST_ROUNDS = 0.35, 40


def open_search(instance: Instance, context: Context, care: float = 1) -> tuple[Instance, float]:
    """Find a bound and a few quick trees: all that fast effort does, and the start of every other.

    Returns the instance with its implied terminals, and the bound. The work grows with `care`.
    """
    incumbent, rng, clock = context.incumbent, context.rng, context.budget.clock
    if incumbent.cutoff <= 0 or clock.expired():
        return instance, 0.0
    budget = Budget(clock, care * (2e5 + 70 * instance.slots + 500 * instance.size))
    implied = with_implied_terminals(instance, incumbent.cutoff, budget)
    dual = ascend(implied, incumbent.cutoff, rng, budget, growth=2.0)
    if dual.bound < incumbent.cutoff:
        incumbent.tree = cheaper(incumbent.tree, guided_tree(implied, dual, budget))
    if dual.bound >= incumbent.cutoff:
        return implied, dual.bound
    work = 4.5e5 + 40 * instance.slots + 1700 * np.count_nonzero(instance.valued)
    if instance.rerootable and dual.bound < (1 - _VAGUE_GAP) * incumbent.tree.cost:
        stars = star_tree(implied, incumbent.tree)
        if stars.cost < (1 - _VAGUE_GAP / 2) * incumbent.tree.cost:
            work /= 4  # Single moves seldom improve on such a tree.
        incumbent.tree = cheaper(incumbent.tree, stars)
    budget = Budget(clock, care * work)
    better = improve(instance, incumbent.tree, rng, budget, looking=QUICKLY)
    incumbent.tree = cheaper(incumbent.tree, better)
    is_open = dual.bound < (1 - _CLOSE_GAP) * incumbent.tree.cost
    if implied.root == FREE and is_open and not budget.exhausted():
        incumbent.tree = cheaper(incumbent.tree, gw_tree(instance))  # It may lie elsewhere.
    return implied, dual.bound


class _Shares(NamedTuple):
    """Of a turn."""

    relaxing: float
    diving: float
    recombining: float  # of what those two leave


_UNDIRECTED, _DIRECTED = _Shares(0.1, 0.15, 0.12), _Shares(0.2, 0.45, 0.5)


def first_turn(instance: Instance) -> float:
    """The least work in which breeding gets anywhere."""
    return 3e7 + 1000 * instance.slots


@dataclass
class _Search:
    root: Tightened
    frontier: Frontier
    population: Population
    relaxation: Relaxation

    @property
    def bound(self) -> float:
        return max(self.root.bound, self.frontier.bound)


def search(region: Region, bound: float, context: Context, effort: Effort) -> float:
    """Improve the incumbent within a region. Returns a bound on the region's better trees."""
    budget, incumbent = context.budget, context.incumbent
    if bound > (1 - effort.enough) * incumbent.tree.cost:
        return bound
    if budget.exhausted() or budget.left < _BOUND_WORK * region.instance.slots:
        return bound
    root = tighten(region, bound, context.within(_OPENING_SHARE * budget.left))
    if not root.region:
        return root.bound
    state = _Search(root, Frontier(root), Population(context), Relaxation(root))
    is_hopeful = _is_hopeful(root.region, 1 - root.bound / incumbent.tree.cost, effort)
    work = min(_FIRST_RELAXING[is_hopeful] * budget.left, 20 * first_turn(root.region.instance))
    if state.relaxation.applies and work > _RELAXING_WORK * root.region.instance.slots:
        state.population.keep(state.relaxation.advance(context.within(work)))
        _take_the_bound(state, context)
    turn = first_turn((state.root.region or root.region).instance)
    longest = effort.width * max(1.5 * SECOND, first_turn(region.instance))
    while state.root.region and state.bound < incumbent.cutoff and not budget.exhausted():
        budget.clock.report(_status(incumbent, state.bound), share=budget.share_spent)
        if (gap := 1 - state.root.bound / incumbent.tree.cost) < effort.enough:
            break
        if not _is_hopeful(state.root.region, gap, effort):
            turn = min(turn * _GROWTH_IF_WIDE / _GROWTH, longest)
        if budget.left < 4 * turn:
            turn = budget.left
        _take_turn(state, state.root.region, gap, turn, context, effort)
        turn = min(turn * _GROWTH, longest)
    return state.bound


def _is_hopeful(region: Region, gap: float, effort: Effort) -> bool:
    is_plain = region.instance.symmetric and region.instance.slots > _FEW_SLOTS
    return bool(gap <= WIDE_GAP) or effort.proves or not is_plain


def _take_the_bound(state: _Search, context: Context) -> None:
    _go_on_from(state, state.relaxation.tightened(state.root.bound, context))
    state.population.ratings = state.relaxation.ratings


def _go_on_from(state: _Search, root: Tightened) -> None:
    state.root = root
    if state.frontier.bound <= root.bound:
        state.frontier = Frontier(root)


def _take_turn(
    state: _Search, region: Region, gap: float, turn: float, context: Context, effort: Effort
) -> None:
    incumbent, budget, before = context.incumbent, context.budget, context.incumbent.tree.cost
    if state.relaxation.is_outgrown_by(region):
        state.relaxation = Relaxation(state.root)
    is_hopeful = _is_hopeful(region, gap, effort)
    can_bound = budget.left > 2 * _BOUND_WORK * region.instance.slots
    relaxes = can_bound and (is_hopeful or effort.is_patient)
    relaxes = relaxes and state.relaxation.is_promising(incumbent.cutoff)
    is_near = gap <= _WITHIN_REACH or region.instance.slots <= _FEW_SLOTS
    shares = _UNDIRECTED if region.instance.symmetric else _DIRECTED
    branching = turn * effort.branching * (can_bound and (effort.proves or is_near))
    relaxing = shares.relaxing * turn * relaxes
    diving = shares.diving * (turn - branching) * state.relaxation.can_dive
    making = (turn - branching) * (1 - (relaxing + diving) / turn)

    def relax(context: Context) -> list[Tree]:
        trees = state.relaxation.advance(context.within(relaxing)) if relaxes else []
        return trees + state.relaxation.dive(context)

    def branch(context: Context) -> list[Tree]:
        state.frontier.explore(context)
        return []

    beside = [Task(relax, relaxing + diving)]
    if not effort.proves:  # Branching is much Python, so it shares the cores best with breeding.
        beside.append(Task(branch, branching))
    breeding = making * (1 - shares.recombining)
    state.population.breed(region, gap, context, breeding, effort.width, beside)
    if state.relaxation.bound < incumbent.cutoff:
        state.population.recombine(region, context, making - breeding, effort.width)
    if relaxes:
        _take_the_bound(state, context)
    elif incumbent.tree.cost < before and can_bound and is_hopeful and not budget.exhausted():
        _go_on_from(state, tighten(region, state.root.bound, context))
    if effort.proves:
        state.frontier.explore_widely(context.within(branching), effort.width)


def _status(incumbent: Incumbent, bound: float) -> str:
    cost = incumbent.tree.cost
    return f"objective {cost:.6g}, at most {1 - incumbent.proven(bound) / cost:.2%} from the best"


def search_whole(instance: Instance, bound: float, context: Context, effort: Effort) -> float:
    """Improve the incumbent, and return a bound on better trees.

    Of millions of links, it works on the few that the bound rates as likely. A tree with any other
    costs at least the bound plus that link's excess, so the bound holds for the whole network.
    """
    incumbent, budget = context.incumbent, context.budget
    if instance.slots <= max(_MANY_SLOTS, _SLOTS_A_NODE * instance.size):
        return search(Region(instance), bound, context, effort)
    if budget.exhausted() or bound > (1 - effort.enough) * incumbent.tree.cost:
        return bound
    dual = ascend(instance, incumbent.cutoff, context.rng, budget.part(budget.left / 4), 2.0)
    arcs, beyond = _likely_arcs(instance, dual, context)
    if beyond < incumbent.cutoff and instance.root != FREE and not budget.exhausted():
        near = _least(dual.reduced, _RELAXED_ARCS, np.inf, context)[0]
        bound = max(bound, dual.bound)
        del dual  # It is as large as the network.
        dual = _relaxed(instance, near, context)
        arcs, beyond = _likely_arcs(instance, dual, context)
    bound = max(bound, dual.bound)
    del dual
    if bound < incumbent.cutoff:
        within = search(on_links(instance, arcs), bound, context, effort)
        bound = max(bound, min(within, beyond))
    if effort.proves and bound < incumbent.cutoff:
        return search(Region(instance), bound, context, effort)
    return bound


def _likely_arcs(instance: Instance, dual: Dual, context: Context) -> tuple[Flags, float]:
    """With a bound on the better trees that use any other."""
    if (gap := context.incumbent.cutoff - dual.bound) <= 0:
        return np.zeros(instance.slots, np.bool_), np.inf
    above = excess(instance, dual, gap, context.budget)
    arcs, floor = _least(above, _SEARCHED_ARCS, gap, context)
    return arcs, dual.bound + floor if floor < gap else np.inf


def _least(values: Floats, count: int, limit: float, context: Context) -> tuple[Flags, float]:
    """About `count` arcs below `limit`, with the incumbent's; and a floor for the others."""
    stride = 1 + len(values) // 200_000
    sample = np.sort(values[::stride])
    floor = min(float(sample[min(count // stride, len(sample) - 1)]), limit)
    arcs, up = values < floor, context.incumbent.tree.up
    if floor < limit and (room := count - np.count_nonzero(arcs)) > 0:
        tied = np.flatnonzero(values == floor)
        arcs[tied[:: 1 + len(tied) // room]] = True
    arcs[up[up >= 0]] = True
    return arcs, floor


def _relaxed(instance: Instance, arcs: Flags, context: Context) -> Dual:
    """Potentials from a part of the links, priced on all of them."""
    incumbent, rng, budget = context.incumbent, context.rng, context.budget
    relaxing, part = budget.part(_RELAXING * budget.left), on_links(instance, arcs).instance
    flows = FlowBound(part, typical_cost(instance, incumbent.tree), np.inf, rng, relaxing)
    while flows.rounds < _MOST_ROUNDS and flows.bound < incumbent.cutoff:
        if relaxing.exhausted() or flows.is_too_large:
            break
        budget.clock.report(f"bounding, at {flows.bound:.6g}", share=budget.share_spent)
        flows.advance(relaxing)
    return flows.dual(incumbent.cutoff, rng, budget.extra(), instance)
