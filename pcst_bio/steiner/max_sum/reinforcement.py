"""One run of Max-Sum: its plan, its sweeps under rising reinforcement, and their trees."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, Singles, positions
from ...base.errors import InputError
from ...base.system import memory_limit
from ...kernels.clock import Clock
from ...kernels.iterate import Step, Stopping, iterate
from ...kernels.simd import LANES
from ...options.study import SearchOptions
from ..heuristics.construction import grow, respan, span
from ..model.instance import (
    FREE,
    OUT,
    TOP,
    Instance,
    Tree,
    centre,
    cheaper,
    parents_first,
    seedling,
    typical_cost,
)
from .equations import NEVER, Messages, Weights, message_bytes, new_messages, padded, sweep

_MOST_REINFORCEMENT = 1.0  # Past this, beliefs grow exponentially and overflow.
_LARGEST_WEIGHT = 1e20
_FULL_DECODING_EVERY = 6
_REMEMBERED = 8
_STABLE_SWEEPS = 20
_SWEEPS_WITHOUT_REINFORCEMENT = 1000
_SLOWER = {"fast": 0.25, "default": 1.0, "thorough": 4.0}  # how much longer reinforcement takes
SETTLING = 0.3  # about the reinforcement at which a run settles
_CHEAP_SWEEP = 1_000_000  # slots times levels, up to which more levels are worth their time


@dataclass(frozen=True)
class Plan:
    """The settings of one run. Money is in the instance's own scale."""

    levels: int  # the deepest that a node may lie below its root
    unit: float  # a typical cost, which noise and residuals are relative to
    certain: float  # a prize that puts a node in; larger ones would only drown float32 sums
    reinforcement: float  # its rise with each sweep
    noise: float
    stopping: Stopping
    start_price: float = 0.0  # what a free instance pays for each tree


class Run(NamedTuple):
    tree: Tree
    messages: Messages
    converged: bool
    sweeps: int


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
        rate = float(np.clip(SETTLING / max(sweeps, 1), 2e-4, 0.03))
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
    rate = min(max(instance.slots * padded(levels) * 1e-9, slowest), 0.003)
    return rate / _SLOWER[options.effort]


def default_sweeps(instance: Instance, options: SearchOptions, levels: int) -> int:
    """The most that a run makes."""
    return options.max_iter or _sweeps_at(_usual_rate(instance, options, levels))


def make_plan(instance: Instance, tree: Tree, options: SearchOptions, levels: int) -> Plan:
    """Settings for an instance of which `tree` is a fair solution."""
    rate = _usual_rate(instance, options, levels)
    sweeps = default_sweeps(instance, options, levels)
    unit = typical_cost(instance, tree)
    certain = min(2 * (tree.cost - instance.offset) + unit, 1e4 * unit)
    stopping = Stopping(options.eps, sweeps, _STABLE_SWEEPS)
    return Plan(levels, unit, certain, rate, options.noise, stopping)


def rooted_in(instance: Instance, tree: Tree) -> Instance:
    """The instance, with the root that leaves this tree the fewest levels."""
    if not tree.chosen.any():
        return instance.rooted_at(int(instance.prize.argmax()))
    if not instance.rerootable:
        return instance.rooted_at(tree.top)
    return instance.rooted_at(centre(instance, tree, instance.starts | instance.required)[0])


def lanes_needed(instance: Instance, levels: int) -> int:
    """A fixed root needs no level: linking to it is how its neighbours start."""
    return levels + (instance.root == FREE)


def weigh(instance: Instance, plan: Plan, rng: np.random.Generator, spare: int = 0) -> Weights:
    graph = instance.graph

    def as_singles(values: Floats, noise: Floats | float) -> Singles:
        scaled = np.clip(values / plan.unit + plan.noise * noise, -_LARGEST_WEIGHT, _LARGEST_WEIGHT)
        return np.where(values < np.inf, scaled, -NEVER).astype(np.float32)

    cost_in = as_singles(graph.cost_in, rng.random(len(instance.links.tail))[graph.link])
    if instance.root == FREE:
        prices = np.where(instance.starts, plan.start_price, np.inf)
        start_cost = as_singles(prices, rng.random(instance.size))
    else:
        slots = slice(graph.first[instance.root], graph.first[instance.root + 1])
        start_cost = np.full(instance.size, -NEVER)
        start_cost[graph.neighbor[slots]] = cost_in[graph.twin[slots]]
        cost_in[graph.twin[slots]] = -NEVER
    prize = np.where(instance.required, plan.certain, np.minimum(instance.prize, plan.certain))
    lanes = lanes_needed(instance, plan.levels)
    level_gain = np.where(np.arange(padded(lanes + spare)) < lanes, np.float32(0), NEVER)
    return Weights(cost_in, as_singles(prize, 0.0), start_cost, level_gain)


def allocate(instance: Instance, lanes: int) -> Messages:
    needed = message_bytes(instance.slots, lanes)
    try:
        if needed < 0.8 * memory_limit():
            return new_messages(instance.size, instance.slots, lanes)
    except MemoryError:
        pass
    raise InputError(
        f"Max-Sum's messages for {instance.slots // 2:,} edges at {lanes:,} levels need "
        f"{needed / 1e9:,.1f} GB, which is more memory than there is; give a smaller depth or "
        "none, or use fewer edges"
    )


def run(
    instance: Instance,
    plan: Plan,
    rng: np.random.Generator,
    clock: Clock,
    *,
    order: Ints | None = None,
    observe: Callable[[float, Tree], None],
    sparing: bool = False,
) -> Run:
    """Sweep until `plan.stopping` says so. `observe` gets each sweep's residual and tree.

    If `sparing`, only some sweeps are decoded, and the others repeat the latest tree.
    """
    messages = allocate(instance, lanes_needed(instance, plan.levels))
    weights = weigh(instance, plan, rng)
    nodes = positions(np.arange(instance.size) != instance.root)
    best = latest = Tree(np.full(instance.size, OUT, np.int32), np.inf)
    stale, sweeps, spanned = True, 0, dict[bytes, Tree]()

    def step(count: int) -> Step:
        nonlocal best, latest, stale, sweeps
        sweeps += 1
        rate = min(count * plan.reinforcement, _MOST_REINFORCEMENT)
        # A fresh order each time breaks the oscillations that a fixed one sustains.
        updated = nodes[rng.permutation(len(nodes))] if order is None else order
        residual, changes = sweep(instance.graph, weights, messages, updated, rate)
        stale = stale or changes > 0
        ending = residual <= plan.stopping.eps or sweeps == plan.stopping.max_iter
        if stale and (ending or sweeps % _FULL_DECODING_EVERY == 0):
            latest, stale = decode(instance, messages), False
        elif stale and (count == 0 or not sparing):
            latest = _decode_quickly(instance, messages, spanned)
        best = cheaper(best, latest)
        observe(residual, latest)
        return Step(residual, changes > 0)

    converged = iterate(step, plan.stopping, clock)
    return Run(best, messages, converged, sweeps)


def sweep_work(instance: Instance, levels: int) -> float:
    """Of one sparing sweep, with its share of decoding."""
    return 2.5e4 + 70 * instance.size + (2 + 0.8 * padded(levels)) * instance.slots


def fields_of(messages: Messages, plan: Plan) -> Floats:
    """Each node's gain of in over out, in the instance's scale."""
    possible = messages.field > NEVER / 1000
    return np.where(possible, messages.field * np.float64(plan.unit), -np.inf)


def _decode_quickly(instance: Instance, messages: Messages, spanned: dict[bytes, Tree]) -> Tree:
    """Span the chosen nodes, without a search for those that are cut off.

    `spanned` keeps the latest few trees by their nodes, since sweeps often return to them.
    """
    if instance.rerootable and instance.root != FREE:
        chosen = (messages.decision != OUT) | instance.required
        if (key := chosen.tobytes()) not in spanned:
            if len(spanned) == _REMEMBERED:
                del spanned[next(iter(spanned))]
            spanned[key] = span(instance, chosen, instance.root)
        if spanned[key].cost < np.inf:
            return spanned[key]
    return decode(instance, messages)


def decode(instance: Instance, messages: Messages) -> Tree:
    """A valid tree, however little the decisions agree."""
    graph, up = instance.graph, messages.decision.copy()
    wanted = up != OUT
    if instance.root != FREE:
        slots = np.arange(graph.first[instance.root], graph.first[instance.root + 1])
        slots = slots[(up[graph.neighbor[slots]] == TOP) & (graph.cost_out[slots] < np.inf)]
        up[up == TOP] = OUT
        up[graph.neighbor[slots]] = graph.twin[slots]
        up[instance.root] = TOP
        return respan(instance, grow(instance, up, wanted))
    top = int(np.where(instance.starts, messages.start_belief, -np.inf).argmax())
    single = grow(instance, seedling(instance, top), wanted)
    return respan(instance, cheaper(single, grow(instance, up, np.zeros_like(wanted))))
