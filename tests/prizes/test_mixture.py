"""Scores from all p-values, and the maximum-weight connected subgraph."""

import itertools

import igraph
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.prizes.mixture import fitted

from ..example import NETWORK, PATHWAY, TABLE


def drawn(count=20_000):
    """Synthetic: 70% noise, and signal of shape 0.2."""
    rng = np.random.default_rng(0)
    is_noise = rng.random(count) < 0.7
    p = np.where(is_noise, rng.random(count), rng.beta(0.2, 1, count))
    return pd.DataFrame({"gene": [f"G{n}" for n in range(count)], "pvalue": p}), is_noise


def test_the_fit_finds_the_parameters_and_keeps_the_false_discovery_rate():
    table, is_noise = drawn()
    mixture = fitted(np.log(table["pvalue"].to_numpy()))
    assert (mixture.noise, mixture.shape) == pytest.approx((0.7, 0.2), abs=0.015)
    threshold = np.exp(mixture.log_threshold(0.1))
    assert mixture.null_share * threshold / mixture.share_below(threshold) == pytest.approx(0.1)
    scores = pb.read_prizes(table.assign(padj=1.0), prize_from="mixture", fdr=0.1)[table["gene"]]
    assert scores.to_numpy() == pytest.approx(
        (mixture.shape - 1) * np.log(table["pvalue"] / threshold)
    )
    assert 0.07 < is_noise[scores > 0].mean() < 0.11


def test_a_poor_fit_gets_a_warning():
    table = drawn(2000)[0]
    table.loc[:700, "pvalue"] = 1.0
    with pytest.warns(pb.InputWarning, match="fits column 'pvalue' poorly"):
        pb.read_prizes(table, prize_from="mixture")


def test_a_table_that_was_cut_to_its_hits_is_refused():
    with pytest.raises(pb.InputError, match="only hits"):
        pb.read_prizes(drawn(2000)[0].query("pvalue < 0.01"), prize_from="mixture")


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.rename(columns={"pvalue": "padj"}), {}, "needs raw p-values"),
        (lambda t: t.head(9), {}, "all tested genes"),
        (lambda t: t.assign(pvalue=np.linspace(0.01, 1, len(t))), {}, "finds no hit"),
        (lambda t: t, {"max_p": 0.1}, "`fdr` sets"),
        (lambda t: t, {"prize_from": None, "fdr": 0.1}, "`fdr` needs"),
    ],
)
def test_what_a_mixture_cannot_use_is_refused(change, options, message):
    with pytest.raises(pb.InputError, match=message):
        pb.read_prizes(change(drawn(500)[0]), **{"prize_from": "mixture"} | options)


@pytest.mark.parametrize("seed", range(25))
def test_no_connected_set_is_heavier(seed):
    rng, names = np.random.default_rng(seed), [*"ABCDEFGHI"]
    graph = igraph.Graph(9, rng.integers(9, size=(11, 2)).tolist(), vertex_attrs={"name": names})
    graph.es["cost"], weights = rng.random(11), pd.Series(rng.normal(size=8), names[:8])
    weights["A"] = abs(weights["A"])
    sets = (s for size in range(1, 9) for s in itertools.combinations(weights.index, size))
    best = max(weights[list(s)].sum() for s in sets if graph.subgraph(s).is_connected())
    found = pb.max_weight_subgraph(graph, weights)
    assert found.nodes["prize"].sum() == pytest.approx(best)
    assert "I" not in set(found.nodes["name"]) and found.gap < 1e-8


def test_p_values_by_name_give_the_tables_subgraph_which_is_the_pathway(tmp_path):
    table = pd.read_csv(TABLE, sep="\t", index_col=0)
    found = pb.max_weight_subgraph(NETWORK, TABLE)
    by_name = pb.max_weight_subgraph(NETWORK, table["pvalue"].dropna().to_dict())
    assert found.nodes["name"].tolist() == by_name.nodes["name"].tolist()
    assert found.nodes["name"].isin(PATHWAY).sum() >= 25
    assert len(found.unmatched) == 0 and (found.nodes["prize"] < 0).any()
    pb.write_result(found, tmp_path)
    weight = pb.read_result(tmp_path).summary["figures"]["weight"]
    assert weight == pytest.approx(found.nodes["prize"].sum())
