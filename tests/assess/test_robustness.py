"""Every shortcut of the many runs, against plain independent solves of the whole network."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcst_bio as pb
from pcst_bio.assess import runs as ensembles
from pcst_bio.model.problem import problem_of
from pcst_bio.options.study import SearchOptions
from pcst_bio.steiner.solve import solve

from ..example import as_stated

pytestmark = pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
RUNS, SIZE = 8, 500
NAMES = np.array([f"g{n}" for n in range(SIZE)])
VARIANTS = {
    "plain": {},
    "depth": {"depth": 2, "proximity": False},  # With it, every connector is certain.
    "roots": {"roots": NAMES[:3].tolist()},
    "terminals": {"terminals": NAMES[-3:].tolist()},
    "negative prizes": {"node_penalties": dict.fromkeys(NAMES[:40], 0.7)},
    "directions": {"roots": NAMES[:8].tolist()},
    "all at once": {
        "depth": 3,
        "roots": NAMES[:30].tolist(),
        "terminals": ["g31"],
        "node_penalties": dict.fromkeys(NAMES[:40], 0.3),
    },
}


def study(variant):
    """Synthetic, with hubs at the low numbers."""
    rng = np.random.default_rng(0)
    ends = np.column_stack([(SIZE * rng.random(2500) ** 2.5).astype(int), np.arange(2500) % SIZE])
    edges = pd.DataFrame(NAMES[ends], columns=["a", "b"]).assign(cost=rng.uniform(0.5, 1, 2500))
    edges["directed"] = rng.random(2500) < 0.6 * (variant in ("directions", "all at once"))
    prizes = pd.Series(rng.uniform(1, 3, 70), rng.permutation(NAMES[40:])[:70], name="prize")
    return edges, prizes, {"omega": 4.0, **VARIANTS[variant]}


def independent(fit, runs):
    for run in range(runs):
        problem = problem_of(fit.prior.interactome, ensembles.resampled(fit.model, 0.2, 0, run))
        costs = problem.costs * ensembles.noise_factors(np.arange(len(problem.costs)), 0.2, 0, run)
        yield solve(replace(problem, costs=costs), SearchOptions(method="exact"))


def robustness_error(result, runs):
    """Of the connectors: the reported robustness, less that of independent solves."""
    solved, connectors = result._solved, result.nodes.query("role == 'connector'")
    nodes = np.argsort(solved.problem.network.node_ids)[connectors.index]
    shares = np.mean([np.isin(nodes, x.nodes) for x in independent(result._fit, runs)], axis=0)
    assert len(nodes) > 3 and shares.mean() < 0.97
    return connectors["robustness"].to_numpy() - shares


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
def test_robustness_is_that_of_independent_solves(variant, monkeypatch):
    monkeypatch.setattr(ensembles, "FEW_EDGES", 0)
    edges, prizes, options = study(variant)
    result = pb.find_subnetwork(edges, prizes, robustness=RUNS, shuffles=0, **options)
    assert ensembles.vicinity_of(result._solved, 0.2, ensembles.Terms()).mean() < 0.9
    assert np.abs(robustness_error(result, RUNS)).mean() < 0.05


def test_robustness_under_a_depth_bound_on_the_human_study(data):
    files = data / "human/irefindex14_costs.tsv.gz", data / "human/proteomics_prizes.tsv"
    result = as_stated(*files, omega=5, depth=3, robustness=3)
    assert np.abs(robustness_error(result, 3)).mean() < 0.02


@pytest.mark.slow
@pytest.mark.parametrize("variant", VARIANTS)
def test_shuffled_and_held_out_runs_are_as_good_as_independent_ones(variant, monkeypatch):
    made, real = [], ensembles._solved
    monkeypatch.setattr(ensembles, "_solved", lambda *a: made.append(real(*a)) or made[-1])
    edges, prizes, options = study(variant)
    pb.find_subnetwork(
        edges, prizes, robustness=0, shuffles=0, specificity=2, held_out=2, **options
    )
    assert len(made) == 4
    for run in made:
        assert run.objective <= 1.005 * solve(run.problem, SearchOptions()).objective


def test_the_noise_is_log_normal_and_an_edges_own():
    factors = ensembles.noise_factors(np.arange(20_000), 0.3, 0, 0)
    assert stats.kstest(np.log(factors), stats.norm(-0.045, 0.3).cdf).pvalue > 0.01
    assert abs(np.corrcoef(factors[1:], factors[:-1])[0, 1]) < 0.03
    assert ensembles.noise_factors(np.array([7, 5]), 0.3, 0, 0).tolist() == factors[[7, 5]].tolist()
    assert ensembles.noise_factors(np.array([7]), 0.3, 0, 1) != factors[7]
