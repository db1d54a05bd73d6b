"""The p-value of a whole result, and enrichment held against the same shuffles."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcst_bio as pb
from pcst_bio.assess import permutation
from pcst_bio.assess.enrichment import enrichment_table
from pcst_bio.assess.runs import Grouped
from pcst_bio.match.node_lists import NodeSet

from ..example import NETWORK, PATHWAY, TABLE

pytestmark = pytest.mark.filterwarnings("ignore:the hits are hardly closer")


def test_random_hits_have_uniform_p_values_and_a_pathway_has_the_least():
    graph, rng = pb.read_network(NETWORK), np.random.default_rng(0)
    names, odds = np.array(graph.vs["name"]), np.array(graph.degree()) / (2 * graph.ecount())
    lists = {n: rng.choice(names, 30, False, odds).tolist() for n in range(40)}
    batch = pb.find_subnetworks(
        graph, lists | {"real": TABLE}, robustness=0, shuffles=9, size=15, effort="fast"
    )
    *random, real = batch.table["p_value"]
    assert real == batch.results["real"].p_value == 0.1
    assert stats.binomtest(int((np.array(random) <= 0.5).sum()), 40).pvalue > 0.01
    assert (np.array(random) == 0.1).sum() <= 9


@pytest.mark.slow
@pytest.mark.parametrize("option", ["terminals", "expressed"])
def test_genes_that_the_user_singles_out_do_not_lower_it(option):
    graph, rng, p_values = pb.read_network(NETWORK), np.random.default_rng(2), []
    for _ in range(20):
        genes = rng.choice(graph.vs["name"], 500, False).tolist()
        given = {option: genes[: 10 if option == "terminals" else 500], "effort": "fast"}
        p_values.append(
            pb.find_subnetwork(graph, genes[:40], robustness=0, shuffles=9, **given).p_value
        )
    assert 0.35 < np.mean(p_values) < 0.75


def test_calibration_by_counting():
    def forest(*hits):
        return Grouped(np.arange(10), np.ones(10, int), np.array(hits))

    sets = [NodeSet("a", "", np.array([0, 1, 2])), NodeSet("b", "", np.array([5, 6, 7]))]
    shuffled = [forest(0, 1, 2), forest(5, 6, 7), forest(5, 6, 7), forest(0, 5, 9)]
    arguments = sets, np.ones(100, bool), [*map(str, range(100))]
    table = enrichment_table(forest(0, 1, 2), *arguments, shuffled).query("module == 'all'")
    assert table[["empirical_p", "calibrated_p"]].to_numpy().tolist() == [[2 / 5, 4 / 5], [1, 1]]
    assert enrichment_table(forest(0, 1, 2), *arguments, [])["calibrated_p"].eq(1).all()


@pytest.mark.slow
@pytest.mark.parametrize("few_edges", [20_000, 0], ids=["whole network", "near the prizes"])
def test_neighbourhoods_pass_the_plain_test_for_random_hits_but_not_the_calibrated_one(
    few_edges, monkeypatch
):
    monkeypatch.setattr(permutation, "FEW_EDGES", few_edges)
    graph, rng = pb.read_network(NETWORK), np.random.default_rng(1)
    names = np.array(graph.vs["name"])
    sets = {
        f"near {v}": names[graph.neighborhood(v)].tolist()
        for v in range(1500)
        if graph.degree(v) > 9
    }
    lists = {n: rng.choice(names, 40, False).tolist() for n in range(12)}
    batch = pb.find_subnetworks(
        graph,
        lists | {"real": TABLE},
        robustness=0,
        shuffles=24,
        gene_sets=sets | {"planted": PATHWAY},
    )
    least = pd.DataFrame(
        {k: r.enrichment[["fdr", "calibrated_p"]].min() for k, r in batch.results.items()}
    )
    assert least.pop("real")["calibrated_p"] == 1 / 25
    assert (least.loc["fdr"] <= 0.05).sum() >= 8 and (least.loc["calibrated_p"] <= 0.05).sum() <= 2


@pytest.mark.slow
def test_enrichment_always_leads_with_its_calibrated_value(tmp_path):
    sets = {"other": [f"SYN{n:04}" for n in range(1, 1500, 3)], "planted": PATHWAY}
    study = partial(pb.find_subnetwork, NETWORK, TABLE, robustness=0)
    first, later = study(gene_sets=sets), study()
    unshuffled = study(gene_sets=sets, shuffles=0)
    assert first.enrichment.equals(later.enrich(sets))
    # Only a test puts the modules in the order of their strength.
    same = [x.enrichment.drop(columns="module").to_numpy().tolist() for x in (first, unshuffled)]
    assert sorted(same[0]) == sorted(same[1])
    pb.export_result(unshuffled, page := tmp_path / "report.html")
    assert "was calibrated against" in page.read_text(encoding="utf-8")
    assert first.p_value <= 0.005 and unshuffled.p_value is None
    assert first.enrichment.iloc[0, :3].tolist() == ["all", "planted", 0.01]
    assert first.enrichment.groupby("module")["calibrated_p"].is_monotonic_increasing.all()


def test_the_summary_counts_the_firm_edges():
    result = pb.find_subnetwork(NETWORK, TABLE, robustness=20, cost_noise=1.5, shuffles=0)
    firm = (result.edges["robustness"] >= 0.7).sum()
    assert 0 < firm < len(result.edges)
    assert result.summary["figures"]["firm_edges"] == firm
