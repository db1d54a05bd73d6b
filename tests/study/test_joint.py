"""Samples that are solved together."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from distributed import Client

import pcst_bio as pb
from pcst_bio.assess.sharing import sharing_of
from pcst_bio.cli import main
from pcst_bio.runs.runner import Runner

from ..example import AS_STATED, NETWORK, PATHWAY

pytestmark = pytest.mark.usefixtures("in_tmp_path")
QUICK = {"robustness": 0, "shuffles": 0, "effort": "fast"}
OTHERS = sorted({*pd.read_csv(NETWORK, sep="\t").iloc[:, 0]} - {*PATHWAY})


def patients(count, shown=6, seed=0):
    """Synthetic: a few genes of the planted pathway, among false hits."""
    rng = np.random.default_rng(seed)
    lists = (
        [*rng.choice(PATHWAY, shown, replace=False), *rng.choice(OTHERS, 14 - shown, replace=False)]
        for _ in range(count)
    )
    return {f"p{seed}-{n}": [*map(str, genes)] for n, genes in enumerate(lists)}


def f1(result):
    return 2 * result.nodes["name"].isin(PATHWAY).sum() / (len(result.nodes) + len(PATHWAY))


@pytest.mark.slow
def test_it_beats_separate_runs_and_leaves_an_outsider_alone():
    related, outsider = patients(12), patients(1, shown=0, seed=1)
    alone, joint = (
        pb.find_subnetworks(NETWORK, related | outsider, joint=each, **QUICK)
        for each in (None, True)
    )
    assert np.mean([f1(joint.results[n]) - f1(alone.results[n]) for n in related]) > 0.15
    assert joint.p_value <= 0.01 and joint.core["name"].isin(PATHWAY).mean() > 0.75
    assert len(joint.core) > 10 and (joint.core["runs"] > joint.core["expected"]).all()
    assert joint.results["p1-0"].objective == alone.results["p1-0"].objective
    genes, core = joint.nodes.set_index("name"), joint.core.set_index("name")
    assert genes.loc[core.index, ["runs", "forests"]].equals(core[["runs", "forests"]])
    assert joint.particular.empty  # Plain lists cannot show that a gene is specific.
    # Only the reward brings a gene to a patient who has neither it nor its neighbours.
    as_hit = pd.Series([gene for genes in (related | outsider).values() for gene in genes])
    assert (core["runs"] >= as_hit.value_counts().reindex(core.index, fill_value=0)).all()
    assert core["runs"].sum() < 0.6 * core["forests"].sum()
    assert alone.core is None and alone.p_value is None


@pytest.mark.slow
@pytest.mark.parametrize("count", [3, 12])
def test_unrelated_samples_get_no_core_and_keep_their_forests(count):
    tables = patients(count, shown=0, seed=count)
    alone, joint = (pb.find_subnetworks(NETWORK, tables, joint=x, **QUICK) for x in (False, 5))
    assert joint.core.empty
    assert (
        joint.nodes.drop(columns=["runs", "forests"])
        .sort_index()
        .equals(alone.nodes.drop(columns="runs").sort_index())
    )


@pytest.mark.slow
def test_the_test_holds_its_level_where_hubs_recur_in_clusters():
    rng = np.random.default_rng(0)
    chance = 0.5 / np.arange(1, 101) ** 0.8

    def footprint():
        return np.flatnonzero(np.repeat(rng.random(100) < chance, 5))

    p = [
        sharing_of([[footprint() for _ in range(6)] for _ in range(8)], np.ones(500), 0).p_value
        for _ in range(30)
    ]
    assert min(p) > 0.005 and 0.35 < np.mean(p) < 0.7


@pytest.mark.slow
def test_it_is_the_same_on_dask_and_resumes(monkeypatch):
    tables, options = patients(5, shown=10), {"joint": True, **QUICK}
    first = pb.find_subnetworks(NETWORK, tables, checkpoint="c", **options)
    assert len(first.core)
    with Client(n_workers=1, processes=False, dashboard_address=None) as client:
        assert pb.find_subnetworks(NETWORK, tables, scheduler=client, **options).nodes.equals(
            first.nodes
        )
    lines = Path("c").read_text().splitlines(keepends=True)
    Path("cut").write_text("".join(lines[:4]))
    assert pb.find_subnetworks(NETWORK, tables, checkpoint="cut", **options).core.equals(first.core)
    monkeypatch.setattr(Runner, "_submit", None)
    assert pb.find_subnetworks(NETWORK, tables, checkpoint="c", **options).nodes.equals(first.nodes)
    with pytest.raises(pb.InputError, match="other inputs or settings"):
        pb.find_subnetworks(NETWORK, tables, checkpoint="c", **options | {"joint": 2})


@pytest.mark.slow
def test_the_command_stores_the_core_and_a_run_can_be_explained(capsys):
    for name, genes in patients(4, shown=12).items():
        Path(f"{name}.txt").write_text("\n".join(genes))
    tables = sorted(map(str, Path().glob("*.txt")))
    few = ["--robustness", "2", "--shuffles", "2"]
    assert main(["batch", str(NETWORK), *tables, "--joint", *few, "-o", "out"]) == 0
    assert "A core of" in capsys.readouterr().out
    stored = pb.read_result("out")
    run = stored.results["p0-0"]
    assert len(stored.core) and stored.p_value <= 0.01 and Path("out/particular.tsv").exists()
    assert run.settings["joint"] == 1 and (run.nodes["shared"] > 0).any()
    assert pb.explain(run, run.nodes["name"].iloc[0]).in_forest
    assert main(["batch", str(NETWORK), tables[0], "--joint", "-o", "one"]) == 2
    assert "at least two samples" in capsys.readouterr().err


@pytest.mark.slow
def test_noisy_runs_with_other_rewards_are_not_resumed():
    tables, options = patients(3, shown=12), QUICK | {"joint": True, "robustness": 2}
    narrow = {"background": sorted({*PATHWAY}.union(*tables.values()))}
    first = pb.find_subnetworks(NETWORK, tables, checkpoint="c", **options)
    resumed = pb.find_subnetworks(NETWORK, tables, checkpoint="c", **options, **narrow)
    fresh = pb.find_subnetworks(NETWORK, tables, **options, **narrow)
    assert not first.nodes.equals(fresh.nodes)
    for name, result in fresh.results.items():
        assert resumed.results[name].consensus_nodes.equals(result.consensus_nodes)


@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
def test_a_reward_lowers_the_prize_that_a_hit_needs():
    tables, options = (
        {f"s{n}": PATHWAY[n : n + 12] for n in range(3)},
        QUICK | AS_STATED | {"omega": 100},
    )
    for result in pb.find_subnetworks(NETWORK, tables, joint=0.01, **options).results.values():
        rewards = result.left_out["name"].map(result.settings["shared"]).fillna(0)
        assert rewards.any() and result.nodes.empty
        np.testing.assert_allclose(result.left_out["prize_needed"], 100 - rewards)


@pytest.mark.parametrize("readable", [0, 1])
def test_too_few_samples_that_can_be_read_are_refused_with_the_cause(readable):
    tables = patients(readable) | {"lost": "lost.tsv", "gone": "gone.tsv"}
    with pytest.raises(pb.InputError, match=r"at least two samples.*lost: cannot read lost.tsv"):
        pb.find_subnetworks(NETWORK, tables, joint=True)
