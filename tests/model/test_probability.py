"""Each gene's probability of responding, against synthetic experiments with a known truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.prizes.evidence import own_evidence

from .synthetic import GENES, QUICK, experiment, network, renamed, table_of


def candidates(table, edges=None, **options):
    found = pb.find_subnetwork(network() if edges is None else edges, table, **QUICK | options)
    return found.candidates.set_index("name")


def test_the_own_evidence_is_near_to_that_of_the_true_mixture():
    rng = np.random.default_rng(0)
    z = np.abs(rng.normal(3 * (rng.random(50_000) < 0.02)))
    ratios, prior = own_evidence(z)
    signal = 0.02 * (stats.norm.pdf(z, 3) + stats.norm.pdf(z, -3))
    true = signal / (signal + 0.98 * 2 * stats.norm.pdf(z))
    assert stats.logistic.cdf(ratios + prior) == pytest.approx(true, abs=0.07)


def test_probabilities_are_calibrated_and_find_more_than_the_table():
    errors, leads = [], []
    for seed in range(4):
        table, true = experiment(seed)
        ranked = candidates(table)
        assert ranked["probability"].is_monotonic_decreasing
        right = ranked.index[:150].isin(true).mean()
        errors.append(ranked["probability"][:150].mean() - right)
        leads.append(right - table.nsmallest(150, "pvalue")["gene"].isin(true).mean())
    assert -0.12 < np.mean(errors) < 0.02  # A network as good as this is trusted too little.
    assert min(leads) > 0.03


@pytest.mark.parametrize("seed", range(3))
def test_a_useless_network_changes_nothing(seed):
    table = experiment(seed)[0]
    found = pb.find_subnetwork(renamed(network(), seed), table, **QUICK)
    assert found.candidates["name"].tolist() == table.sort_values("pvalue")["gene"].tolist()
    assert found.candidates["probability"].equals(found.candidates["own_probability"])
    assert found.summary["figures"]["network_worth"] == 0
    assert any("the table alone ranks" in note for note in found.notes)


def test_a_gene_that_the_network_lacks_keeps_its_place_and_one_that_the_table_lacks_comes_last():
    table = experiment(0)[0].set_index("gene").drop("G0001")
    table = pd.concat([table.reset_index(), table_of([9.0, 3.0, 0.1], ["TOP", "NEAR", "FLAT"])])
    ranked = candidates(table)
    assert ranked.index[[0, -1]].tolist() == ["TOP", "G0001"] and len(ranked) == len(GENES) + 3
    assert ranked.loc[["TOP", "FLAT", "G0001"], "kind"].tolist() == [
        "hit",
        "unchanged",
        "unmeasured",
    ]
    assert abs(ranked.loc["NEAR", "rank"] - (table["z"].abs() >= 3).sum()) < 30
    assert ranked.loc["NEAR", ["effect", "degree"]].tolist() == [3, 0]
    assert ranked.loc["NEAR", "p_value"] == pytest.approx(2 * stats.norm.sf(3))
    assert np.isnan(ranked.loc["G0001", "probability"]) and np.isnan(ranked.loc["NEAR", "score"])


def test_only_neighbours_that_moved_the_same_way_count():
    table = experiment(1, shift=3.5)[0].set_index("gene")
    table.loc[["G0010", "G0011", "G2000"]] = table_of([2.5, -2.5, 2.5], 0)[["z", "pvalue"]].values
    both = candidates(table.reset_index())
    with_them, against, elsewhere = both.loc[["G0010", "G0011", "G2000"], "probability"]
    assert with_them > 2 * max(against, elsewhere)
    up = candidates(table.reset_index(), direction="up")
    assert (up.query("effect < 0")["probability"] == 0).all()
    assert up.loc["G0010", "probability"] == with_them
    assert set(up.query("effect < -2.6")["kind"]) == {"other direction"}


def test_of_two_genes_with_one_p_value_the_larger_change_leads():
    table = experiment(2)[0].rename(columns={"z": "log2FoldChange"})
    extra = {"gene": ["A_SMALL", "B_LARGE"], "log2FoldChange": [1, 6], "pvalue": 0.002}
    ranked = candidates(pd.concat([table, pd.DataFrame(extra)]))
    assert ranked.loc["B_LARGE", "probability"] > ranked.loc["A_SMALL", "probability"]


def test_the_best_of_many_rows_is_less_of_a_surprise():
    rows = table_of(
        [3.0, 3.0, 3.0, 3.0, *np.linspace(0, 1, 19)], ["ONE", "TWICE", "TWICE", *["MANY"] * 20]
    )
    ranked = candidates(pd.concat([experiment(0)[0], rows]))
    assert ranked.loc["MANY", "probability"] < ranked.loc["ONE", "probability"] / 3
    assert ranked.loc["TWICE", "probability"] == ranked.loc["ONE", "probability"]


@pytest.mark.parametrize("form", ["adjusted", "ranking", "prizes", "shuffled"])
def test_other_forms_of_a_table_give_the_same_probabilities(form):
    table = experiment(0)[0]
    adjusted = table[["gene", "z"]].assign(padj=stats.false_discovery_control(table["pvalue"]))
    given, tolerance = {
        "adjusted": (adjusted, 0.12),
        "ranking": (table[["gene", "z"]].rename(columns={"z": "stat"}), 0.2),
        "prizes": (pb.read_prizes(table), 1e-5),
        "shuffled": (table.sample(frac=1, random_state=0), 1e-5),
    }[form]
    expected = candidates(table)["probability"]
    found = candidates(given)["probability"][expected.index]
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), abs=tolerance)


@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
@pytest.mark.parametrize("as_list", [True, False])
def test_a_list_or_a_table_of_only_hits_is_ranked_by_the_network(as_list):
    hits = experiment(0)[0].query("pvalue < 0.001")
    ranked = candidates([*hits["gene"]] if as_list else hits)
    assert "probability" not in ranked and ranked["score"].is_monotonic_decreasing
    assert ranked["kind"].value_counts().to_dict() == {
        "hit": len(hits),
        "unmeasured": len(GENES) - len(hits),
    }


def test_markers_that_were_filtered_get_no_probabilities_though_some_are_no_hits():
    markers = experiment(0, shift=4)[0].query("pvalue < 0.01")
    ranked = candidates(markers.assign(padj=(markers["pvalue"] * len(GENES)).clip(upper=1)))
    assert "probability" not in ranked and {*ranked["kind"]} == {"hit", "near miss", "unmeasured"}


def test_a_gene_keeps_the_layer_in_which_it_is_likeliest():
    tables = {"rna": experiment(0)[0], "protein": experiment(1)[0]}
    alone = pd.DataFrame({name: candidates(each)["probability"] for name, each in tables.items()})
    both = candidates(None, layers=tables).loc[alone.index]
    assert both["probability"].to_numpy() == pytest.approx(alone.max(axis=1).to_numpy())
    clear = (alone["rna"] - alone["protein"]).abs() > 1e-3
    assert (both["layer"] == alone.idxmax(axis=1))[clear].all()


def weak_experiment(shift):
    """No gene comes near an FDR of 0.05."""
    z = np.random.default_rng(0).normal(shift * (np.arange(len(GENES)) < 100))
    return table_of(np.where(np.abs(z) > 2.5, np.sign(z) * 2.5 + z / 50, z))


@pytest.mark.parametrize("shift", [0, 2])
def test_a_table_with_no_significant_gene_runs_and_claims_no_hit(shift):
    with pytest.warns(pb.InputWarning) as caught:
        found = pb.find_subnetwork(network(), weak_experiment(shift), **QUICK | {"shuffles": 19})
    assert "no gene is significant" in str(caught[0].message)
    assert not found.candidates["hit"].any() and "stand-in" in {*found.nodes["role"]}
    assert "hit" not in {*found.nodes["role"], *found.candidates["kind"]}
    assert (found.p_value <= 0.05) == bool(shift)
    assert (found.candidates["name"][:30].isin(GENES[:100]).mean() > 0.5) == bool(shift)
    assert shift or found.candidates["probability"].max() < 0.1


def test_hits_that_the_network_lacks_leave_stand_ins_but_a_cut_table_is_refused():
    table = pd.concat([weak_experiment(2), table_of([9.0], ["AWAY"])])
    with pytest.warns(pb.InputWarning, match="has none of the table's 1 hit"):
        assert candidates(table).query("hit").index.tolist() == ["AWAY"]
    with pytest.raises(pb.InputError, match="no gene has"):
        candidates(pd.DataFrame({"gene": GENES[:30], "padj": np.linspace(0.1, 0.3, 30)}))


def test_the_terminal_gives_both_short_lists(in_tmp_path, capsys):
    table = experiment(0, shift=3)[0].set_index("gene")
    table.loc["FLAT"] = 0.1, 0.92
    centres = [(centre, gene) for centre in ("FLAT", "UNSEEN") for gene in GENES[:100:3]]
    pd.concat([network(), pd.DataFrame(centres, columns=[*network()])]).to_csv("net", index=False)
    table.to_csv("table")
    assert (
        main(["forest", "net", "table", "--robustness", "0", "--shuffles", "0", "-o", "out"]) == 0
    )
    said = " ".join(capsys.readouterr().out.split())
    near, central = said.split("near misses")[1].split("centre of them")
    assert "FLAT (unchanged)" in central and "UNSEEN (unmeasured)" in central
    stored = pb.read_result("out").candidates.set_index("name")
    named = [name for name in GENES if name in near]
    assert len(named) == 5 and {*named} < {*GENES[:100]}
    assert {*stored["kind"][named]} == {"near miss"}
    assert f"{named[0]} ({stored['probability'][named[0]]:.2f})" in near
