"""What the steps of a search share: its effort, its best tree so far, and its budget.

Steps run side by side on copies of it, with the same result on any number of threads.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

import numpy as np

from ...base.arrays import Floats
from ...kernels.clock import SECOND, Budget, worker_count
from ...options.study import SearchOptions
from ..model.instance import Instance, Tree, cheaper
from ..reductions.region import Region

# Past an interactome's size, reductions leave little of each further link to work on.
_LARGE = 400_000
_SHARE_PAST_LARGE = 0.12
_SLOTS_A_PRIZE, _MANY_PRIZES = 25, 3000  # Each prize makes the search as hard as so many slots.
_WITH_DEPTH = 4  # The layers make such a problem larger.
_CACHED_NODES = 100_000  # With more, each unit of work waits longer for memory.
# Far above the rounding error of a bound, as a share of the objective. A tree that is better by
# less is not looked for, and the reported bound allows for both.
_ROUNDING = 1e-9
_CANCELLING = 1e-14  # as a share of the prizes, which bounds add and take away again
_PIECE = 1 << 18  # values that are looked at together, which spares memory

Result = TypeVar("Result")


@dataclass(frozen=True)
class Effort:
    """How much work is spent, and on what."""

    seconds: float  # of counted work, on any instance
    seconds_a_slot: float
    branching: float  # its share of the work
    width: int  # how many tasks run side by side
    enough: float = 0.0  # the gap at which it stops

    @property
    def proves(self) -> bool:
        return self.branching > 1 / 2

    @property
    def is_patient(self) -> bool:
        return self.seconds > 1

    def work(self, instance: Instance) -> float:
        slots = min(instance.slots, _LARGE) + _SHARE_PAST_LARGE * max(instance.slots - _LARGE, 0)
        slots += _SLOTS_A_PRIZE * min(int(np.count_nonzero(instance.valued)), _MANY_PRIZES)
        slowness = max(1.0, instance.size / _CACHED_NODES) ** 0.5
        seconds = (self.seconds + self.seconds_a_slot * slots) / slowness
        return SECOND * seconds * (1 if instance.depth is None else _WITH_DEPTH)


EFFORTS = {
    "fast": Effort(0.0, 0.0, 0.0, 1),
    "fast with depth": Effort(0.05, 1e-6, 0.0, 2, enough=0.02),  # Its first trees can be far off.
    "default": Effort(0.28, 2.5e-6, 0.25, 2),
    "thorough": Effort(15.0, 15e-6, 0.25, 4),
    "tiny": Effort(30.0, 0.0, 0.75, 4),
    "exact": Effort(math.inf, 0.0, 0.75, 4),
}


def cost_step(instance: Instance) -> float:
    """An amount that every tree's cost is a multiple of, or 0 if there is no plain one."""
    parts = instance.links.forward, instance.links.backward, np.abs(instance.prize)
    pieces = [
        each[at : at + _PIECE]
        for each in parts[instance.symmetric :]
        for at in range(0, len(each), _PIECE)
    ]
    if pieces and (step := _common_multiple(pieces, 1.0)):
        return float(step)
    least = min((each.min(initial=np.inf, where=each > 0) for each in pieces), default=np.inf)
    for unit in (float(least), 1e-6) if least < np.inf else ():
        if step := _common_multiple(pieces, unit):
            return unit * step
    return 0.0


def _common_multiple(pieces: list[Floats], unit: float) -> int:
    """The most units that all finite values are multiples of; 0 unless they are of one."""
    step = 0
    for piece in [pieces[0][:64]] * (len(pieces[0]) > 2000) + pieces:  # A glance may settle it.
        if (values := piece[piece < np.inf]).max(initial=0.0) > 1e12 * unit:
            return 0
        counts = np.rint(exact := values / unit)
        if not (np.abs(exact - counts) <= 1e-15 * exact).all():
            return 0
        if step != 1:
            step = math.gcd(step, int(np.gcd.reduce(counts.astype(np.int64))))
    return step


@dataclass
class Incumbent:
    """The best tree so far, and what a bound must reach to prove it."""

    tree: Tree  # of the first instance
    step: float
    prizes: float  # their sum

    @property
    def margin(self) -> float:
        return max(_ROUNDING * self.tree.cost, _CANCELLING * self.prizes)

    @property
    def is_drowned(self) -> bool:
        """Whether the prizes are so large beside this tree that they blur its bounds."""
        return self.margin > _ROUNDING * self.tree.cost

    @property
    def _is_stepped(self) -> bool:
        return self.step > 4 * self.margin

    @property
    def cutoff(self) -> float:
        """A tree is better only if it costs less than this."""
        return self.tree.cost - (self.step - self.margin if self._is_stepped else self.margin)

    def offer(self, region: Region, tree: Tree) -> None:
        if tree.cost < self.cutoff + self.margin / 2:
            self.tree = cheaper(self.tree, region.lift(tree))

    def proven(self, bound: float) -> float:
        """The bound to report, given one on all better trees."""
        if bound >= self.cutoff and self._is_stepped:
            return self.tree.cost
        bound = max(min(bound, self.cutoff) - self.margin, 0.0)
        return math.ceil(bound / self.step) * self.step if self._is_stepped else bound


@dataclass(frozen=True)
class Context:
    """Everything that a step of the search reads and changes, apart from its region."""

    options: SearchOptions
    incumbent: Incumbent
    budget: Budget
    rng: np.random.Generator
    history: list[tuple[float, float]] = field(default_factory=list)

    def within(self, work: float) -> "Context":
        """The same, for a step that may spend no more than `work`."""
        return replace(self, budget=self.budget.part(work))


@dataclass(frozen=True)
class Task(Generic[Result]):
    run: Callable[[Context], Result]
    work: float


def run_tasks(
    context: Context, tasks: Sequence[Task[Result]], *, threaded: bool = True
) -> list[Result]:
    """Give each task its own copy of the context, and merge the copies in order."""
    clock = context.budget.clock
    forks = [
        Context(context.options, replace(context.incumbent), Budget(clock, task.work), rng)
        for task, rng in zip(tasks, context.rng.spawn(len(tasks)), strict=True)
    ]
    workers = min(worker_count(context.options.threads), len(tasks)) if threaded else 1
    if workers > 1:
        with ThreadPoolExecutor(workers, "pcst-bio") as pool:
            longest_first = sorted(range(len(tasks)), key=lambda at: -tasks[at].work)
            futures = {at: pool.submit(tasks[at].run, forks[at]) for at in longest_first}
            results = [futures[at].result() for at in range(len(tasks))]
    else:
        results = [task.run(fork) for task, fork in zip(tasks, forks, strict=True)]
    for fork in forks:
        context.incumbent.tree = cheaper(context.incumbent.tree, fork.incumbent.tree)
        context.budget.spend(fork.budget.spent)
        context.history.extend(fork.history)
    return results
