"""The first round of a joint batch: what the samples share when each is solved alone."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from ..base.errors import InputError
from ..base.notes import Notes, counted
from ..graph.ordering import by_callers_nodes, own_nodes
from ..kernels.clock import Deadline
from ..omics.chance import Shuffling
from ..omics.choice import first_parameters
from ..omics.ensembles import Terms
from ..omics.model import Model
from ..omics.proximity import typical_prize
from ..omics.sharing import Sharing, footprints, sharing_of, shuffles_for
from ..options.config import Config
from ..options.joint import MOST_CHECKED
from .runs.checkpoint import fingerprint
from .runs.failures import Failure
from .runs.runner import Runner
from .steps.model import PriorKnowledge, Sample

TOO_FEW = "--joint needs at least two samples that can be solved"


def with_fewer_checks(config: Config, samples: int, notes: Notes) -> Config:
    """Among many samples, how many have a gene says more than its noisy runs would."""
    asked = config.confidence
    if samples <= MOST_CHECKED or (asked.robustness is not None and asked.shuffles is not None):
        return config
    notes.about("Joint").info(
        f"with over {MOST_CHECKED} samples, each gets noisy runs and a p-value of its own only "
        "if --robustness and --shuffles ask for them"
    )
    checks = replace(asked, robustness=asked.robustness or 0, shuffles=asked.shuffles or 0)
    return replace(config, confidence=checks)


def shared_by(
    prior: PriorKnowledge,
    samples: Mapping[str, Sample],
    runner: Runner,
    deadline: Deadline,
    notes: Notes,
) -> tuple[Sharing, list[str]]:
    """Also the samples that it rests on."""
    interactome, count, jobs = prior.interactome, shuffles_for(len(samples)), {}
    network = interactome.network
    for at, name in enumerate(sorted(samples)):
        sample = samples[name]
        evidence, config, background = sample.evidence, sample.config, sample.background.strata
        model = Model(evidence, first_parameters(interactome, evidence, config.model))
        # Each has shuffles of its own, or the hits that two share would move together.
        runs = [0, *range(1 + at * count, 1 + (at + 1) * count)]
        key = f"{name}/alone {fingerprint([by_callers_nodes(network, background)])[:12]}"
        jobs[key] = partial(
            footprints, Shuffling(model, background, Terms(config.search, deadline)), runs
        )
    outcomes = dict(
        zip(
            sorted(samples),
            runner.run("each sample alone", jobs, interactome, deadline).values(),
            strict=True,
        )
    )
    done = {name: found for name, found in outcomes.items() if not isinstance(found, Failure)}
    causes = [f"{name}: {why.cause}" for name, why in outcomes.items() if name not in done]
    if len(done) < 2:
        raise InputError("; ".join([TOO_FEW, *causes[:1]]))
    if causes:
        notes.warn(
            f"what is shared rests on {len(done):,} of {len(samples):,} samples; {causes[0]}"
        )
    own = own_nodes(network, np.arange(network.size))
    seed = next(iter(samples.values())).config.search.seed
    sharing = sharing_of(
        [[own[nodes] for nodes in each] for each in done.values()], interactome.degree, seed
    )
    notes.about("Joint").info(_verdict(sharing, len(done)))
    return sharing, list(done)


def _verdict(sharing: Sharing, samples: int) -> str:
    genes, p = counted(int(sharing.is_shared.sum()), "gene"), f"(p = {sharing.p_value:.2g})"
    if not sharing.is_shared.any():
        return f"no gene clearly recurs among the {samples:,} samples {p}, so none is rewarded"
    return f"{genes} recur among the {samples:,} samples beyond chance {p}, and are rewarded"


def rewarded(sample: Sample, sharing: Sharing, affinity: float, strength: float) -> Sample:
    """A sample that is unlike the others is not drawn to their genes."""
    shared = (strength * affinity * typical_prize(sample.evidence.prizes) * sharing.worth).round(6)
    shared[sample.evidence.barred] = 0
    return replace(sample, evidence=replace(sample.evidence, shared=shared))
