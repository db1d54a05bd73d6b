"""The options that say how far to believe a forest, and what it means."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError
from .declare import StepOptions, option
from .kinds import FILE_OR_MAPPING, GENES, number, runs
from .model import NAMES

RUNS, SHUFFLES, FOLDS = 100, 99, 10  # where no number is given


@dataclass(frozen=True)
class ConfidenceOptions(StepOptions):
    title = "confidence and meaning"

    robustness: int | None = option(
        None,
        runs(RUNS),
        "how often each node and edge appears in so many runs with noisy costs; by default "
        f"{RUNS}, but none in a sweep or for a single tree on ready prizes",
    )
    shuffles: int | None = option(
        None,
        runs(SHUFFLES),
        "a p-value for the whole result, from so many runs with shuffled prizes; by default "
        f"{SHUFFLES}, but none in a sweep or for a single tree on ready prizes",
    )
    specificity: int = option(
        0,
        runs(RUNS),
        f"how rarely it appears in so many runs with shuffled prizes, such as {RUNS}: "
        "is it just a hub?",
    )
    held_out: int = option(
        0,
        runs(FOLDS),
        f"whether a hit comes back when its prize is hidden, in so many folds, such as {FOLDS}",
        flag={"metavar": "FOLDS"},
    )
    cost_noise: float = option(
        0.2, number(most=2, above=True, as_given=True), "the noise, as a share of each cost"
    )
    gene_sets: Path | Mapping[str, Iterable[str]] | None = option(
        None,
        FILE_OR_MAPPING,
        "a GMT file of gene sets, for which the result and its modules are tested",
        python="It may also be lists of genes by name",
        flag={"metavar": "GMT"},
        stored=False,
    )
    background: tuple[str | Path, ...] | None = option(
        None,
        GENES,
        f"the genes that could have been hits: {NAMES}, or the word measured or network; by "
        "default the table's genes, or the network's if the table lists little but hits",
        stored=False,
    )

    def check_together(self) -> None:
        if self.held_out == 1:
            raise InputError("held_out is a number of folds, so 2 or more")
