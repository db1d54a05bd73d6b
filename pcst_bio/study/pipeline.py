"""The main job. Each step returns a value, and none goes back to an earlier one."""

from typing import Any

from ..assess.checks import assess, share_of_solving
from ..base.notes import Notes
from ..kernels.clock import Deadline
from ..model.choice import first_parameters
from ..model.fit import choose_model, solve_model
from ..model.problem import Model, problem_of
from ..model.sample import prior_knowledge, sample_of
from ..options.config import Config
from ..results.stp import check_stp
from ..results.subnetwork import Subnetwork
from .annotate import annotate
from .resuming import runner_for


def run_study(
    network: Any, table: Any, config: Config, notes: Notes, *, for_stp: bool = False
) -> Subnetwork:
    prior = prior_knowledge(network, config, notes)
    sample = sample_of(prior, table, config, notes)
    prior = prior.named_like(sample)
    if for_stp:
        parameters = first_parameters(prior.interactome, sample.evidence, config.model)
        check_stp(problem_of(prior.interactome, Model(sample.evidence, parameters)))
    deadline = Deadline.after(config.search.time_limit)
    solving = deadline.share(share_of_solving([sample]))
    with runner_for(prior, {"": sample}, config, notes) as runner:
        choice = choose_model(prior, sample, solving)
        fit = solve_model(prior, sample, choice, solving)
        confidence = assess(fit, runner, deadline)
    return annotate(fit, confidence)
