"""Running parts of a search side by side, with the same result on any number of threads."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

import numpy as np

from ...kernels.clock import worker_count
from ...options.study import SearchOptions
from ..budget import Budget
from ..model.tree import cheaper
from .incumbent import Incumbent

Result = TypeVar("Result")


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
