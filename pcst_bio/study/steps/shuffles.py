"""The forest beside those of shuffled prizes: its p-value, and what enrichment is held against."""

from functools import partial

from ...base.notes import counted
from ...graph.ordering import by_callers_nodes
from ...omics.chance import Shuffling, grouped, p_value, shuffled_forest
from ...omics.choice import is_automatic
from ...options.confidence import SHUFFLES
from ..runs.checkpoint import fingerprint
from .confidence import Confidence, Runs
from .model import Sample
from .solve import Fit

LEVEL = 0.05
_FEWEST_HITS = 10  # to warn of; so few could hardly ever stand out


def shuffles_of(sample: Sample) -> int:
    asked = sample.config.confidence
    if asked.shuffles is not None:
        return asked.shuffles
    return SHUFFLES * (is_automatic(sample.evidence) and bool((sample.matched.prizes > 0).any()))


def shuffling_of(fit: Fit, run: Runs) -> tuple[Shuffling, str]:
    """Give the sample's shuffles, and what tells them from others in a checkpoint."""
    strata = fit.sample.background.strata
    variant = fingerprint([by_callers_nodes(fit.prior.interactome.network, strata)])[:12]
    return Shuffling(fit.model, strata, run.terms), f" {variant}"


def against_chance(fit: Fit, run: Runs) -> Confidence:
    sample, interactome, notes = fit.sample, fit.prior.interactome, run.notes.about("Chance")
    shuffling, variant = shuffling_of(fit, run)
    size = len(fit.solved.nodes) if fit.prior.gene_sets else None
    count = shuffles_of(sample) or SHUFFLES  # Gene sets need them, even if no p-value is wanted.
    jobs = [partial(shuffled_forest, shuffling, size, number) for number in range(count + 1)]
    runs = run("the check against chance", jobs, interactome, f"{variant} {size}")
    if (real := runs.pop(0, None)) is None or not runs:
        return Confidence()
    shuffled = grouped(interactome.network, runs.values()) if size else []
    if not shuffles_of(sample):
        return Confidence(shuffled=shuffled)
    gains = [each["gain"] for each in runs.values()]
    p = p_value(real["gain"], gains)
    as_good = f"{round(p * (len(gains) + 1)) - 1:,} of {counted(len(gains), 'shuffle')}"
    notes.info(
        f"the p-value is {p:.2g}: {as_good} of the prizes, among genes with as many partners, "
        "gave as good a forest"
    )
    if 1 / (len(gains) + 1) > LEVEL:
        notes.info(f"with so few shuffles, no p-value can reach {LEVEL:g}; that takes 19")
    is_doubtful, hits = p > max(LEVEL, 1 / (len(gains) + 1)), int((fit.model.prizes > 0).sum())
    if is_doubtful and hits < _FEWEST_HITS:
        notes.info(f"the forest could be chance; with {counted(hits, 'hit')}, it is hard to tell")
    elif is_doubtful:
        notes.warn(
            f"the hits are hardly closer in this network than random genes with as many partners "
            f"(p = {p:.2g}). The forest may be chance; stricter hits (--max-p, --top) or another "
            "network may help"
        )
    return Confidence(figures={"p_value": p}, runs_made={"shuffles": len(gains)}, shuffled=shuffled)
