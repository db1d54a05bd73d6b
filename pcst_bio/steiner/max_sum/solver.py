"""`method="maxsum"`: Max-Sum on the whole network, with its settings chosen from the data."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...kernels.clock import Clock
from ...kernels.iterate import Stopping
from ...kernels.simd import LANES
from ...options.study import SearchOptions
from ..heuristics.shortest_path import first_tree
from ..heuristics.spanning_tree import respan
from ..model.instance import FREE, Instance
from ..model.solved import Outcome
from ..model.tree import Tree, centre, cheaper, parents_first, typical_cost
from .acyclic import exact_fields, peel
from .equations import message_bytes, padded
from .reinforcement import Plan, fields_of, run

_STABLE_SWEEPS = 20
_SWEEPS_WITHOUT_REINFORCEMENT = 1000
_SLOWER = {"fast": 0.25, "default": 1.0, "thorough": 4.0}  # how much longer reinforcement takes
_SETTLING = 0.3  # about the reinforcement at which a run settles
_CHEAP_SWEEP = 1_000_000  # slots times levels, up to which more levels are worth their time
_EXACT_BYTES = 1 << 30  # the most that is spent unasked on giving a deep tree all its levels
_ROOT_SEARCH_SHARE = 10  # A free tree spends one part in this many on finding its root.


def solve_maxsum(instance: Instance, options: SearchOptions, clock: Clock) -> Outcome:
    rng = np.random.default_rng(options.seed)
    best = respan(instance, first_tree(instance))
    history: list[tuple[float, float]] = []
    expected = usual_sweeps(instance, options, LANES) * (1 if options.max_iter else _SETTLING)

    def observe(residual: float, tree: Tree) -> None:
        nonlocal best
        best = cheaper(best, tree)
        # One sweep says next to nothing, so the first may do no better than growing to the prizes.
        history.append((residual, tree.cost if history else best.cost))
        status = f"sweep {len(history):,}, best objective {best.cost:.6g}"
        clock.report(status, share=len(history) / expected)

    if (peeling := peel(instance)) and _fits(instance, levels := peeling.longest_path + 1):
        options = replace(options, reinforcement=options.reinforcement or 0.0)
        plan = make_plan(instance, best, options, min(levels, _depth_or(instance, levels)))
        fields, root = exact_fields(instance, peeling, plan)
        order = peeling.schedule[peeling.schedule != root]
        result = run(instance.rooted_at(root), plan, rng, clock, order=order, observe=observe)
    else:
        rooted, plan = find_root(instance, best, options, rng, clock, observe)
        result = run(rooted, plan, rng, clock, observe=observe)
        fields = fields_of(result.messages, plan)
        fields[rooted.root] = fields.max(initial=0.0)  # It is held in, so it has none of its own.
    fields[instance.required] = np.inf
    return Outcome(best, result.converged, None, history, fields)


def _depth_or(instance: Instance, otherwise: int) -> int:
    return otherwise if instance.depth is None else instance.depth


def _fits(instance: Instance, levels: int) -> bool:
    return instance.depth is not None or message_bytes(instance.slots, levels) <= _EXACT_BYTES


def own_levels(instance: Instance, tree: Tree) -> int:
    """Enough levels for most of a tree like this one, while sweeps stay cheap."""
    if instance.rerootable and tree.chosen.any():
        _, depth = centre(instance, tree, instance.starts | instance.required)
    else:
        depth = int(parents_first(instance.graph, tree.up)[1].max())
    cheap = _CHEAP_SWEEP // max(instance.slots, 1) // LANES * LANES
    return max(LANES, min(padded(2 * depth // 3), cheap, 8 * LANES))


def affordable(options: SearchOptions, sweeps: float) -> SearchOptions:
    """Settings that end a run in about so many sweeps. The caller's own come first."""
    rate = options.reinforcement
    if rate is None:
        rate = float(np.clip(_SETTLING / max(sweeps, 1), 2e-4, 0.03))
    most = options.max_iter or int(min(max(2 * sweeps, 34), _sweeps_at(rate)))
    return replace(options, reinforcement=rate, max_iter=most)


def _sweeps_at(rate: float) -> int:
    """Enough for reinforcement to reach 1."""
    return int(1 / max(rate, 1e-12)) + 1 if rate else _SWEEPS_WITHOUT_REINFORCEMENT


def _usual_rate(instance: Instance, options: SearchOptions, levels: int) -> float:
    """Slower is better. It matters most where many nodes are mere connectors, and is affordable
    where sweeps are cheap."""
    if options.reinforcement is not None:
        return options.reinforcement
    slowest = 0.0004 + 0.002 * min(float(instance.valued.mean()), 0.6)
    return (
        min(max(instance.slots * padded(levels) * 1e-9, slowest), 0.003) / _SLOWER[options.effort]
    )


def usual_sweeps(instance: Instance, options: SearchOptions, levels: int) -> int:
    """The most that a run makes."""
    return options.max_iter or _sweeps_at(_usual_rate(instance, options, levels))


def make_plan(instance: Instance, tree: Tree, options: SearchOptions, levels: int) -> Plan:
    """Settings for an instance of which `tree` is a fair solution."""
    rate = _usual_rate(instance, options, levels)
    sweeps = usual_sweeps(instance, options, levels)
    unit = typical_cost(instance, tree)
    certain = min(2 * (tree.cost - instance.offset) + unit, 1e4 * unit)
    stopping = Stopping(options.eps, sweeps, _STABLE_SWEEPS)
    return Plan(levels, unit, certain, rate, options.noise, stopping)


def find_root(
    instance: Instance,
    tree: Tree,
    options: SearchOptions,
    rng: np.random.Generator,
    clock: Clock,
    observe: Callable[[float, Tree], None],
) -> tuple[Instance, Plan]:
    """The instance rooted in the middle of its best tree, and the plan for the sweeps left.

    The paper prices its virtual root so high that nothing is built. On a network with cycles,
    that favours dense regions whose prizes are counted many times. Here a tree costs half the
    worth of the best known one, so that the serious rivals grow side by side and are compared.
    """
    plan = make_plan(instance, tree, options, _depth_or(instance, own_levels(instance, tree)))
    sweeps = plan.stopping.max_iter
    if instance.root == FREE and sweeps >= _ROOT_SEARCH_SHARE:
        worth = instance.empty_cost - tree.cost
        price = plan.certain if instance.required.any() else min(worth, plan.certain)
        search = replace(
            plan,
            levels=_depth_or(instance, plan.levels - 1),
            start_price=price / 2,
            reinforcement=plan.reinforcement * _ROOT_SEARCH_SHARE,
            stopping=replace(plan.stopping, max_iter=sweeps // _ROOT_SEARCH_SHARE),
        )
        result = run(instance, search, rng, clock, observe=observe)
        tree = cheaper(tree, result.tree)
        plan = replace(plan, stopping=replace(plan.stopping, max_iter=sweeps - result.sweeps))
    return rooted_in(instance, tree), plan


def rooted_in(instance: Instance, tree: Tree) -> Instance:
    """The instance, with the root that leaves this tree the fewest levels."""
    if not tree.chosen.any():
        return instance.rooted_at(int(instance.prize.argmax()))
    if not instance.rerootable:
        return instance.rooted_at(tree.top)
    return instance.rooted_at(centre(instance, tree, instance.starts | instance.required)[0])
