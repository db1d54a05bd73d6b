"""The main job. Each step returns a value, and none goes back to an earlier one."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from ..assess.checks import assess, share_of_solving
from ..base.messages import Notes
from ..kernels.clock import Deadline, worker_count
from ..model.choice import first_parameters
from ..model.fit import choose_model, solve_model
from ..model.problem import Model, problem_of
from ..model.pulldown import sample_or_map
from ..model.sample import PriorKnowledge, Sample, prior_knowledge
from ..options.config import Config
from ..results.stp import check_stp
from ..results.subnetwork import Subnetwork
from ..runs.checkpoint import open_checkpoint
from ..runs.runner import Runner, open_runner
from .annotate import annotate
from .resuming import study_fingerprints
from .supplying import supplied


def run_study(
    network: Any, table: Any, config: Config, notes: Notes, *, for_stp: bool = False
) -> Subnetwork:
    network, with_files = supplied(network, [(table, config)], notes)
    config = with_files(config)
    prior = prior_knowledge(network, config, notes)
    prior, sample = sample_or_map(prior, table, config, notes)
    prior = prior.named_like(sample)
    if for_stp:
        parameters = first_parameters(prior.interactome, sample.evidence, sample.config.model)
        check_stp(problem_of(prior.interactome, Model(sample.evidence, parameters)))
    deadline = Deadline.after(config.search.time_limit)
    solving = deadline.share(share_of_solving([sample]))
    with runner_for(prior, {"": sample}, config, notes) as runner:
        choice = choose_model(prior, sample, solving)
        fit = solve_model(prior, sample, choice, solving)
        confidence = assess(fit, runner, deadline)
    return annotate(fit, confidence)


@contextmanager
def runner_for(
    prior: PriorKnowledge, samples: Mapping[str, Sample], config: Config, notes: Notes
) -> Iterator[Runner]:
    execution, workers = config.execution, worker_count(config.search.threads)
    notes = notes.about("Resumed")
    with ExitStack() as stack:
        checkpoint = None
        if execution.checkpoint is not None:
            inputs = partial(study_fingerprints, prior, samples, config)
            checkpoint = stack.enter_context(
                open_checkpoint(execution.checkpoint, prior.interactome.network, inputs, notes)
            )
        yield stack.enter_context(open_runner(execution, workers, checkpoint, notes))
