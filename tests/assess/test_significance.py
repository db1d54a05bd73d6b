"""The test of each module, on synthetic experiments whose truth is known."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcst_bio as pb
from pcst_bio.assess.null import null_of
from pcst_bio.assess.significance import p_value
from pcst_bio.cli import main
from pcst_bio.model.background import Background

from ..example import NETWORK, TABLE, as_stated
from ..model.synthetic import GENES, edges, network

pytestmark = pytest.mark.filterwarnings("ignore:.*(hardly closer|same prize|stand alone)")
TESTED = {"robustness": 0, "shuffles": 99, "effort": "fast"}
FAMILY = [f"KRT{n}" for n in range(8)]


def with_family():
    return pd.concat([network(), edges([*combinations(FAMILY, 2), *zip(FAMILY, GENES[::400])])])  # noqa: B905


def table_of(hits, **columns):
    p = np.where(np.isin(GENES, hits), 0.001, np.random.default_rng(0).uniform(0.2, 1, len(GENES)))
    return pd.DataFrame({"gene": GENES, "logFC": np.where(p < 0.05, 2.0, 0.1), "FDR": p, **columns})


def test_the_p_value_stops_after_enough_ties_and_counts_them_against_the_result():
    assert p_value(2.0, np.array([2.0 - 1e-12, 3.0, 1.0, 0.0])) == 3 / 5
    assert p_value(1.0, np.tile([0.0, 0.0, 0.0, 2.0], 200)) == 50 / 200


def test_clusters_are_those_of_the_equations_in_dense_matrices():
    fit = as_stated(NETWORK, TABLE, omega=2)._fit
    interactome, rng = fit.prior.interactome, np.random.default_rng(0)
    walked = [each.copy() for each in interactome.walks[0].reliable]
    ties, size = interactome.ties, interactome.network.size
    assert all(map(np.array_equal, walked, interactome.walks[0].reliable))
    links = np.zeros((size, size))
    links[interactome.network.tail, interactome.network.head] = 1
    links = np.maximum(links, links.T)
    degree = links.sum(axis=0)
    tie = (links + 3 * links / np.sqrt(degree) @ links) / degree**0.25 * (1 - np.eye(size))
    assert np.median(ties.unit * tie.sum(axis=1) / (tie**2).sum(axis=1)) == pytest.approx(1, 0.05)
    hits, chances = np.flatnonzero(fit.model.prizes > 0), rng.uniform(0, 0.05, size)
    weights, loci = rng.uniform(0.5, 1, len(hits)), np.arange(len(hits)) // 3
    expected = ties.expected(chances)
    assert expected == pytest.approx(tie @ chances / ties.unit)

    def surprises(are_apart):
        mean = expected[hits] + 0.02
        found = np.maximum(tie[hits][:, hits] * are_apart @ weights / ties.unit[hits] + 0.02, mean)
        return found * np.log(found / mean) - found + mean

    assert ties.surprises(hits, weights, loci, expected) == pytest.approx(
        surprises(loci != loci[:, None])
    )
    terms = (surprises(True) - 0.3).clip(0) * weights * ties.worth[hits]
    clusters = ties.clusters(hits, weights, expected)
    assert clusters == pytest.approx((terms > 0) * (terms + links[hits][:, hits] @ terms))
    modules = rng.integers(3, size=size)
    assert (ties.clusters(hits[::2], weights[::2], expected, modules) <= clusters[::2]).all()


def test_blocks_hold_genes_that_are_alike_in_every_trait():
    rng = np.random.default_rng(0)
    degree, level = rng.zipf(2, 5000).astype(float), rng.lognormal(size=5000)
    strata, fixed = 1 + np.arange(5000) % 2, np.arange(5000) < 7
    blocks = Background("measured", strata, (("expression", level),)).blocks(degree, fixed)
    traits = pd.DataFrame({"degree": degree, "level": level}).rank()[~fixed]
    assert (traits.groupby(blocks[~fixed]).transform("mean").corrwith(traits) > 0.95).all()
    assert pd.Series(strata).groupby(blocks).nunique()[1:].eq(1).all()
    assert (blocks == 0).tolist() == fixed.tolist()
    own = pd.Series(degree).groupby(blocks).agg(["min", "max", "size"])[1:]
    hubs, others = own[own["max"] > 150], own[own["max"] <= 150]
    assert len(hubs) and (hubs["max"] <= 1.5 * hubs["min"]).all() and others["size"].min() >= 25


def test_a_permutation_is_uniform_within_blocks_and_leaves_terminals():
    hits = GENES[:400:10].tolist()
    fit = as_stated(network(), hits, omega=0.1, terminals=hits[:1])._fit
    null = null_of(fit.sample, interactome := fit.prior.interactome)
    homes = np.array([null.drawn(run, interactome)[1] for run in range(1, 1001)])
    assert homes.shape[1] == 39 and all(len({*row}) == 39 for row in homes.tolist())
    assert (null.blocks[homes] == null.blocks[null.hits]).all()
    counts = np.bincount(homes[:, 0], minlength=len(GENES))[
        null.blocks == null.blocks[null.hits[0]]
    ]
    assert stats.chisquare(counts).pvalue > 0.01
    assert sorted(null.origins(1, interactome)) == [*range(len(GENES))]


def test_a_family_is_one_finding_and_lends_nothing_to_random_hits():
    rng = np.random.default_rng(0)
    lists = {n: [*rng.choice(GENES, 40, False), *FAMILY] for n in range(6)}
    batch = pb.find_subnetworks(with_family(), lists, **TESTED)
    assert batch.table["supported"].sum() <= 7 and (batch.table["p_value"] == 0.01).all()
    claimed = 0
    for result in batch.results.values():
        first, nodes = result.modules.iloc[0], result.nodes
        assert {*FAMILY} <= {*first["hits"].split(", ")} and first["effect_size"] > 5
        assert first["caution"] == "one gene family (KRT...)"
        assert (result.modules["p_value"] >= result.p_value).all()
        claimed += (nodes["supported"] & (nodes["prize"] > 0)).sum() - len(FAMILY)
    assert claimed <= 0.05 * 6 * 40


@pytest.mark.parametrize("column", ["baseMean", "AveExpr", "logCPM", "numObs"])
def test_hits_that_only_follow_a_covariate_are_no_finding(column):
    """The most expressed genes are those of two groups, as ribosomal proteins are."""
    rng = np.random.default_rng(1)
    level = rng.uniform(1, 2, len(GENES)) + 5 * (np.arange(len(GENES)) < 100)
    table = table_of(rng.choice(GENES[:100], 30, False), **{column: level})
    aware, blind = (pb.find_subnetwork(network(), x, **TESTED) for x in (table, table.iloc[:, :3]))
    assert blind.p_value == 0.01 and aware.p_value > 0.05 and not aware.nodes["supported"].any()
    assert ("guides" if column == "numObs" else "mean expression") in repr(aware).splitlines()[0]


def test_the_greatest_hubs_as_hits_are_no_finding():
    """Like ubiquitin, they are tied to most genes, and no lesser gene can stand in for them."""
    rng, hubs = np.random.default_rng(0), {"H1": 2400, "H2": 1200, "H3": 600}
    spokes = [
        (hub, gene) for hub, count in hubs.items() for gene in rng.choice(GENES, count, False)
    ]
    graph = pd.concat([network(), edges([*spokes, *combinations(hubs, 2)])])
    lists = {n: [*hubs, *rng.choice(GENES, 40, False)] for n in range(8)}
    assert (pb.find_subnetworks(graph, lists, **TESTED).table["p_value"] <= 0.05).sum() <= 2


def test_a_single_hit_is_no_finding():
    """Six ligands share two receptors and nothing else, and each stands alone in the forest."""
    ligands = [f"L{n}" for n in range(6)]
    graph = pd.concat([network(), edges([(x, y) for x in ligands for y in GENES[:2]])])
    result = pb.find_subnetwork(graph, ligands, omega=0.001, proximity=False, **TESTED)
    assert result.modules["hits"].tolist() == ligands and result.p_value == 0.01
    assert (result.modules["p_value"] == 1).all()
    assert "No module passes, although some hits are closer" in repr(result)


def test_regulators_that_share_their_targets_are_no_finding():
    """Each group of five interacts and has the same targets, so noise makes them hits together."""
    rng, factors = np.random.default_rng(0), np.array([f"F{n}" for n in range(200)]).reshape(-1, 5)
    links = [pair for group in factors for pair in combinations(group, 2)]
    graph = edges([*links, *zip(factors[:, 0], np.roll(factors[:, 1], 1), strict=True)])
    rows = [
        (factor, target, 1)
        for group, targets in zip(factors, GENES.reshape(40, -1), strict=True)
        for factor in group
        for target in rng.choice(targets[:22], 20, False)
    ]
    regulons = pd.DataFrame(rows, columns=["source", "target", "weight"])
    tables = {n: pd.DataFrame({"gene": GENES, "t": rng.normal(size=3000)}) for n in range(8)}
    given = TESTED | {"regulons": regulons, "max_p": 1, "shuffles": 39}
    assert (pb.find_subnetworks(graph, tables, **given).table["p_value"] <= 0.05).sum() <= 2


def test_permutations_stop_once_they_can_decide_nothing():
    lists = {"random": GENES[::75].tolist(), "group": GENES[:20].tolist()}
    table = pb.find_subnetworks(network(), lists, robustness=0).table.set_index("run")
    assert table["permutations"]["random"] < 200 and table["permutations"]["group"] == 999
    assert table["p_value"]["group"] == 0.001 and table["effect_size"]["random"] < 1


def test_the_effect_size_tells_a_strong_study_from_a_weak_one():
    lists = {count: [*GENES[:count], *GENES[100::100]] for count in (15, 40)}
    table = pb.find_subnetworks(network(), lists, **TESTED).table
    weak, strong = table["effect_size"]
    assert (table["p_value"] == 0.01).all() and strong > 2 * weak


def test_the_table_of_modules_agrees_with_the_nodes(tmp_path):
    result = pb.find_subnetwork(NETWORK, TABLE, robustness=15)
    nodes, modules = result.nodes, result.modules.set_index("module")
    hits = nodes[nodes["prize"] > 0]
    assert modules["size"].equals(nodes.groupby("module").size().rename("size"))
    ups = (hits["log2_fold_change"] > 0).groupby(hits["module"]).sum()
    assert (
        modules["up"][ups.index].tolist() == ups.tolist()
        and modules["down"].sum() == len(hits) - ups.sum()
    )
    passes = modules["p_value"] <= 0.05
    assert passes.is_monotonic_decreasing and modules["effect_size"][passes].is_monotonic_decreasing
    assert nodes["supported"].tolist() == passes[nodes["module"]].tolist() and not passes.all()
    assert nodes["firm"].equals(nodes["supported"] & (nodes["robustness"] >= 0.7))
    added = {*nodes.query("firm and prize == 0")["name"]}
    assert added and added == {*modules["firm_added"].dropna().str.split(", ").explode()}
    pb.write_result(result, tmp_path)
    stored = pb.read_result(tmp_path)
    assert stored.modules.equals(result.modules) and repr(stored) == repr(result)


def test_a_gene_that_one_hit_brought_in_is_less_robust_than_one_that_many_did():
    hub = [(gene, "MANY") for gene in GENES[:12]]
    graph = pd.concat([network(), edges([*hub, (GENES[0], "TWO"), (GENES[1], "TWO")])])
    result = pb.find_subnetwork(graph, GENES[:12].tolist(), robustness=20, effort="fast")
    nodes = result.nodes.set_index("name")
    assert nodes["firm"]["MANY"] and nodes["robustness"]["MANY"] > nodes["robustness"].min() + 0.3


@pytest.mark.usefixtures("in_tmp_path")
def test_the_terminal_prints_the_finding_and_keeps_the_rest_for_verbose(capsys):
    network().to_csv("net.csv", index=False)
    for name, hits in (("real", GENES[:20]), ("random", GENES[::75])):
        table_of(hits).to_csv(f"{name}.csv", index=False)

    def printed(*words):
        assert main([words[0], "net.csv", *words[1:], "--robustness", "0", "-o", words[0]]) == 0
        return capsys.readouterr().out

    real, random = printed("forest", "real.csv"), printed("forest", "random.csv")
    assert real.startswith("Finding: ") and "Modules: 1. " in real and "at the centre" in real
    assert "20 of 20 hits are in the network" in real
    assert not any(word in real for word in ("omega", "objective", "Proof"))
    assert random.startswith("Finding: No module passes") and "centre" not in random
    assert random.startswith(repr(pb.read_result("forest")))
    assert pb.read_result("forest").summary["to_test"] == []
    assert "Proof: " in printed("forest", "real.csv", "--verbose")
    header, *rows = map(str.split, printed("batch", "real.csv", "random.csv").splitlines()[-4:-1])
    assert header[:5] == ["run", "supported", "p_value", "effect_size", "matched"]
    assert [row[1] != "0" for row in rows] == [True, False] and rows[0][4] == "1"
