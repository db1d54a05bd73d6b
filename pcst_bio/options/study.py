"""The options of the model, of its checks, and of the search."""

import math
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..base.errors import InputError, missing_extra, non_negative
from ..base.messages import Notes, flag
from .choices import Effort, HubPenalty, Method
from .declare import (
    FILE,
    FILE_OR_MAPPING,
    FILE_OR_TABLE,
    GENES,
    NODES,
    OBJECT,
    ROOTS,
    SWITCH,
    TEXT,
    YES_OR_NO,
    Kind,
    StepOptions,
    choice,
    number,
    option,
    runs,
    whole,
)

Node = str | int | Path  # a name, a position, or a file of names
GRID = ("omega", "lam", "size", "hub_strength")  # which a sweep takes several values of
NAMES = "gene names, or a file with one name to a line"
_POSITIONS = "An integer is a position, so give a numeric id as text"
RUNS, PERMUTATIONS, FORESTS, FOLDS = 50, 999, 99, 10  # where no number is given
DEFAULT_STRENGTH = 1.0
WHOLE = "all"  # in place of a module's number, for the whole forest
FIRM = 0.7  # the share of the resampled runs that must hold a firm gene or interaction
LEVEL = 0.05  # the p-value at which a module or a gene set passes
MOST_CHECKED = 10  # samples that get resampled runs unless those are asked for
_STRENGTH = Kind(
    lambda name, x: (
        (DEFAULT_STRENGTH if x else None) if isinstance(x, bool) else number().parse(name, x)
    ),
    {"type": float, "nargs": "?", "const": DEFAULT_STRENGTH, "metavar": "STRENGTH"},
    {"type": ["number", "boolean"], "minimum": 0},
)
_MAX_SUM = "Max-Sum's own settings (these need no tuning)"


@dataclass(frozen=True)
class ModelOptions(StepOptions):
    """A parameter that is None is left to be chosen."""

    title = "the model (chosen from the data, unless you state it)"

    size: int | None = option(None, whole(1), "aim at this many nodes, within 20%")
    omega: float | None = option(
        None, number(), "the price of starting a tree: higher gives fewer, larger trees"
    )
    lam: float | None = option(
        None, number(), "multiplies every prize: higher gives a larger result"
    )
    proximity: bool | None = option(
        None,
        YES_OR_NO,
        "give a prize to the best candidates, and less to hits that are far from the others",
    )
    hub_penalty: HubPenalty | None = option(
        None,
        choice(HubPenalty),
        "avoid hubs by dearer edges (degree, edge), by lower prizes (node), or by a toll on "
        "those that are no hits (connector)",
    )
    hub_strength: float | None = option(
        None,
        number(-math.inf, as_given=True),
        "for degree, a factor in the units of costs; for edge, a power of ten, by default 3; for "
        "node and connector, the prize lost for each neighbour",
    )
    node_penalties: Path | Mapping[str, float] | None = option(
        None,
        FILE_OR_MAPPING,
        "a table of names, and an amount to take from the prize of each",
        python="It may also be a dict or a Series",
        stored=False,
    )
    expressed: tuple[str | Path, ...] | None = option(
        None,
        GENES,
        f"connectors come only from these: {NAMES}, or the word measured for the table's genes",
        stored=False,
    )
    favour_expressed: bool = option(
        False, SWITCH, "allow other connectors than the `expressed` ones too, at a price"
    )
    terminals: tuple[Node, ...] = option(
        (),
        NODES,
        f"genes that must be in the result: {NAMES}",
        python=_POSITIONS,
        flag={"default": []},
    )
    roots: tuple[Node, ...] | None = option(
        None,
        ROOTS,
        f"where trees may start, such as receptors: {NAMES}; by default at any hit. With `signed`, "
        "a root may have a known state, as in EGFR=down",
        python=_POSITIONS,
    )
    root: str | None = option(None, TEXT, "the gene that the tree starts at; by default any")
    depth: int | None = option(
        None,
        whole(0),
        "the most interactions from a tree's start to any gene; by default any, but with signs and "
        "roots as many as most hits need",
    )
    signed: bool = option(
        False,
        SWITCH,
        "give each gene a state, up or down, that agrees with the signs of its edges. A hit earns "
        "its prize only in its measured direction",
    )

    def check_together(self) -> None:
        if self.size is not None and self.lam is not None:
            raise InputError(f"{flag.size} chooses lam, so give only one of the two")
        if self.favour_expressed and self.expressed is None:
            raise InputError(
                f"{flag.favour_expressed:True} needs {flag.expressed}, with a file or 'measured'"
            )
        if self.hub_strength is None:
            return
        if self.hub_penalty == "none":
            raise InputError(
                f"{flag.hub_strength} needs {flag.hub_penalty:degree}, edge, node or connector"
            )
        if self.hub_penalty != "edge":
            non_negative("hub_strength", self.hub_strength)
        elif abs(self.hub_strength) > 100:
            raise InputError("the edge penalty's strength is a power of ten, such as 3")


@dataclass(frozen=True)
class ConfidenceOptions(StepOptions):
    title = "confidence and meaning"

    robustness: int | None = option(
        None,
        runs(RUNS),
        "how often each node and edge appears in so many runs on resampled data; by default "
        f"{RUNS}, but none in a sweep or for a single tree on ready prizes",
    )
    shuffles: int | None = option(
        None,
        runs(PERMUTATIONS),
        "a p-value for each module, from at most so many permutations of the hits; by default "
        f"{PERMUTATIONS}, but none for a single tree on ready prizes",
    )
    specificity: int = option(
        0,
        runs(100),
        "how rarely it appears in so many runs with permuted prizes, such as 100: is it a hub?",
    )
    held_out: int = option(
        0,
        runs(FOLDS),
        f"whether a hit comes back when its prize is hidden, in so many folds, such as {FOLDS}",
        flag={"metavar": "FOLDS"},
    )
    cost_noise: float = option(
        0.2,
        number(most=2, above=True, as_given=True),
        "the noise, as a share of each cost and prize",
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
    positions: Any = option(
        None,
        FILE_OR_TABLE,
        "a table of gene, chromosome, start and end, so that neighbouring hits of a GWAS count as "
        "one locus; by default the table's own columns",
        python="It may also be a DataFrame",
        stored=False,
    )

    def check_together(self) -> None:
        if self.held_out == 1:
            raise InputError("held_out is a number of folds, so 2 or more")


@dataclass(frozen=True)
class JointOptions(StepOptions):
    title = "several conditions"

    joint: float | None = option(
        None,
        _STRENGTH,
        "solve the samples together, and reward the genes that they share beyond chance. At the "
        f"default strength of {DEFAULT_STRENGTH:g}, such a gene earns as much as a typical hit",
        python="True gives that strength",
    )


@dataclass(frozen=True)
class SearchOptions(StepOptions):
    title = "the search (these need no tuning)"

    method: Method = option(
        "auto",
        choice(Method),
        "auto finds a near-optimal result with a lower bound; exact goes on until it is proven "
        "optimal; maxsum and gw (Goemans-Williamson) are single heuristics, with no proof",
        flag={"default": "auto"},
    )
    effort: Effort = option(
        "default",
        choice(Effort),
        "how hard to search: a counted amount of work, so results repeat",
        flag={"default": "default"},
    )
    time_limit: float | None = option(
        None,
        number(),
        "stop after so many seconds of work, reading aside, with the best result so far",
        flag={"metavar": "SECONDS"},
    )
    seed: int = option(0, whole(0), "the same seed gives the same result", flag={"default": 0})
    threads: int | None = option(
        None, whole(1), "how many processor cores to use; by default all. The result is the same"
    )
    eps: float = option(
        1e-6,
        number(),
        "Max-Sum stops when no message changes by more than this share of a typical cost",
        section=_MAX_SUM,
    )
    max_iter: int | None = option(None, whole(1), "the most sweeps of Max-Sum", section=_MAX_SUM)
    reinforcement: float | None = option(
        None, number(), "how much Max-Sum's reinforcement rises with each sweep", section=_MAX_SUM
    )
    noise: float = option(
        1e-3,
        number(),
        "Max-Sum breaks ties by up to this share of a typical cost",
        section=_MAX_SUM,
    )

    def warn_of_unused(self, notes: Notes, *, has_more_runs: bool = False) -> None:
        """Warn of what the method does not use. Resampled and permuted runs use the effort."""
        unused = ["eps", "max_iter", "reinforcement", "noise"] if self.method == "gw" else []
        if self.method in ("gw", "exact") and not has_more_runs:
            unused.append("effort")
        self.warn_of_idle(notes, f"the method {self.method} does not use it", *unused)


@dataclass(frozen=True)
class ExecutionOptions(StepOptions):
    """None of these changes a result."""

    title = "running"

    executor: Executor | None = option(
        None,
        OBJECT,
        "make the many runs on this concurrent.futures executor",
        flag=None,
        stored=False,
    )
    scheduler: object = option(
        None,
        OBJECT,
        "make the many runs on the Dask cluster at this address",
        python="It may also be a client",
        stored=False,
    )
    checkpoint: Path | None = option(
        None, FILE, "keep finished runs in this file, to go on after a kill", stored=False
    )
    progress: bool = option(False, YES_OR_NO, "show how the work is going", stored=False)

    def check_together(self) -> None:
        if self.executor is not None and self.scheduler is not None:
            raise InputError("give an executor or a scheduler, not both")
        if self.scheduler is not None and not find_spec("distributed"):
            raise missing_extra("a scheduler", "dask")
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise InputError(f"executor must be a concurrent.futures.Executor: {self.executor!r}")
