"""The time limit is that of the whole call. Here time passes only by solving, a second a solve."""

import pickle

import pytest

import pcst_bio as pb
from pcst_bio.kernels import clock
from pcst_bio.steiner import solve

from ..example import NETWORK, TABLE, sweep_as_stated

EVERYTHING = {"size": 20, "specificity": 30, "held_out": 10, "threads": 1}


@pytest.fixture
def solves(monkeypatch):
    made, verify = [], solve.verify
    monkeypatch.setattr(solve, "verify", lambda *given: made.append(1) or verify(*given))
    monkeypatch.setattr(clock, "working_time", lambda: float(len(made)))
    return made


def doubts(result):
    return "\n".join(note for note in result.notes if note.startswith("Warning"))


@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
@pytest.mark.parametrize("limit", [0, 4, 30])
def test_it_bounds_choosing_solving_and_every_check(limit, solves):
    result = pb.find_subnetwork(NETWORK, TABLE, time_limit=limit, **EVERYTHING)
    assert len(solves) <= limit + 2  # a first sketch and a first forest
    assert len(result.nodes)
    made = result.settings["robustness"]
    assert f"runs for robustness, after {made} of 50 runs" in doubts(result)
    assert ("robustness" in result.nodes) == (made > 0)
    assert limit < 30 or min(made, result.settings["specificity"]) > 0
    assert limit > 4 or "the choice of parameters" in doubts(result)
    assert limit > 0 or "the test of the modules" in doubts(result)


def test_it_bounds_a_whole_sweep_and_every_run_has_a_forest(solves):
    batch = sweep_as_stated(
        NETWORK, TABLE, omega=[1, 2, 3], robustness=50, time_limit=24, threads=1
    )
    assert len(solves) <= 24 and not batch.failures
    assert batch.table["warnings"].str.contains("time limit").all()
    assert batch.table["robustness"].between(5, 9).all()


@pytest.mark.slow
def test_a_limit_that_is_not_reached_changes_nothing():
    free, limited = (
        pb.find_subnetwork(NETWORK, TABLE, time_limit=t, **EVERYTHING) for t in (None, 1e5)
    )
    assert free.nodes.equals(limited.nodes) and not doubts(limited)


def test_a_deadline_reaches_another_process():
    assert pickle.loads(pickle.dumps(clock.Deadline.after(1000))).left == pytest.approx(
        1000, abs=60
    )
    assert pickle.loads(pickle.dumps(clock.Deadline())).left == float("inf")


def test_every_run_of_a_late_sweep_says_what_was_cut():
    batch = sweep_as_stated(NETWORK, TABLE, omega=[1, 2], time_limit=0)
    for cut in ("cut short the search", "modules to a single run"):
        assert batch.table["warnings"].str.contains(cut).all()


@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
def test_runs_at_the_parameters_of_a_hurried_choice_are_not_resumed(solves, monkeypatch, tmp_path):
    options = {"size": 15, "robustness": 3, "shuffles": 0, "time_limit": 4, "threads": 1}
    hurried = pb.find_subnetwork(NETWORK, TABLE, checkpoint=tmp_path / "c", **options)
    monkeypatch.setattr(clock, "working_time", lambda: 0.0)
    resumed = pb.find_subnetwork(NETWORK, TABLE, checkpoint=tmp_path / "c", **options)
    assert hurried.settings["robustness"] and hurried.settings["lam"] != resumed.settings["lam"]
    fresh = pb.find_subnetwork(NETWORK, TABLE, **options)
    assert resumed.consensus_edges.equals(fresh.consensus_edges)
