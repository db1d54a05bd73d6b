"""One run of Max-Sum: its weights, its sweeps under rising reinforcement, and their trees."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, Singles, positions
from ...base.errors import InputError
from ...base.system import memory_limit
from ...kernels.clock import Clock
from ...kernels.iterate import Step, Stopping, iterate
from ..heuristics.shortest_path import grow
from ..heuristics.spanning_tree import respan, span
from ..model.instance import FREE, Instance
from ..model.tree import OUT, TOP, Tree, cheaper, seedling
from .equations import NEVER, Messages, Weights, message_bytes, new_messages, padded, sweep

_MOST_REINFORCEMENT = 1.0  # Past this, beliefs grow exponentially and overflow.
_LARGEST_WEIGHT = 1e20
_FULL_DECODING_EVERY = 6
_REMEMBERED = 8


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
