"""What the checks of a forest give, and how they make their runs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..base.notes import Notes, counted
from ..runs.runner import LATE, Failure, Job, Runner
from .enrichment import Grouped
from .robustness import Terms


@dataclass(frozen=True, eq=False)
class Confidence:
    nodes: dict[str, Any] = field(default_factory=dict)  # columns, in the order of the forest
    edges: dict[str, Any] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)
    consensus: list[pd.DataFrame] = field(default_factory=list)  # its nodes and its edges
    failures: list[str] = field(default_factory=list)
    runs_made: dict[str, int] = field(default_factory=dict)  # by the option that asked for them
    shuffled: list[Grouped] = field(default_factory=list)  # forests, to calibrate enrichment

    def __or__(self, other: "Confidence") -> "Confidence":
        return Confidence(
            self.nodes | other.nodes,
            self.edges | other.edges,
            self.figures | other.figures,
            self.consensus + other.consensus,
            self.failures + other.failures,
            self.runs_made | other.runs_made,
            self.shuffled + other.shuffled,
        )


@dataclass(frozen=True)
class Runs:
    """Makes one forest's runs, and keeps why any failed."""

    runner: Runner
    name: str  # tells this forest's runs from others in the same batch
    notes: Notes
    failures: list[str]
    terms: Terms
    basis: str = ""  # names the model, where the checkpoint's inputs do not settle it

    def __call__(
        self, kind: str, jobs: Sequence[Job], shared: Any, variant: str = ""
    ) -> dict[int, Any]:
        """A `variant` names what the runs depend on, beyond the checkpoint's inputs."""
        keyed = {f"{self.name}/{kind}{variant}{self.basis}/{n}": job for n, job in enumerate(jobs)}
        results = self.runner.run(
            f"{self.name} {kind}".strip(), keyed, shared, self.terms.deadline
        ).values()
        if late := sum(result == LATE for result in results):
            made = f"{len(jobs) - late:,} of {counted(len(jobs), 'run')}"
            self.notes.warn(f"the time limit cut short the runs for {kind}, after {made}")
        if failed := [each for each in results if isinstance(each, Failure) and each != LATE]:
            self.failures.append(
                f"{len(failed):,} of {len(jobs):,} runs for {kind} failed: {failed[0].cause}"
            )
            self.notes.warn(self.failures[-1])
        return {at: result for at, result in enumerate(results) if not isinstance(result, Failure)}
