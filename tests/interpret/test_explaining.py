"""Hits that were left out, `explain`, and alternative forests."""

import itertools
import math
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main

from ..example import NETWORK, PATHWAY, ROOT, TABLE, as_stated

pytestmark = [
    pytest.mark.usefixtures("in_tmp_path"),
    pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning"),
]
NAMES = [*"ABCDEFGH"]


def random_study(seed):
    rng = np.random.default_rng(seed)
    pairs = np.array(list(itertools.combinations(NAMES, 2)))
    ends = [*itertools.pairwise(NAMES), *map(tuple, rng.choice(pairs, 5))]
    edges = pd.DataFrame(ends, columns=["source", "target"]).drop_duplicates()
    edges["cost"] = rng.uniform(0.3, 2, len(edges))
    return edges, dict(
        zip(rng.permutation(NAMES)[:5].tolist(), rng.uniform(0.2, 3, 5), strict=True)
    )


def objectives(edges, prizes, omega):
    """Of every set of nodes, by spanning trees from one more node."""
    graph, found = nx.from_pandas_edgelist(edges, edge_attr="cost"), {}
    graph.add_edges_from((("root", hit) for hit in prizes), cost=omega)
    for nodes in (s for size in range(9) for s in itertools.combinations(NAMES, size)):
        if nx.is_connected(part := graph.subgraph(["root", *nodes])):
            lost = sum(prize for hit, prize in prizes.items() if hit not in nodes)
            found[frozenset(nodes)] = nx.minimum_spanning_tree(part, "cost").size("cost") + lost
    return found


@pytest.mark.parametrize("seed", range(8))
def test_the_opposite_forest_is_the_best_one_and_alternatives_differ(seed):
    edges, prizes = random_study(seed)
    result, truth = as_stated(edges, prizes, omega=2), objectives(edges, prizes, 2)
    for gene in NAMES:
        why = pb.explain(result, gene)
        best = min(value for nodes, value in truth.items() if (gene in nodes) != why.in_forest)
        assert [why.change, why.least_change] == pytest.approx(
            [best - result.objective] * 2, abs=1e-6
        )
        nodes = set(result.nodes["name"]) - set(why.lost) | set(why.gained)
        assert nodes == set(why.nodes["name"]) and truth[frozenset(nodes)] == pytest.approx(best)
    others = pb.alternative_forests(result, count=2, difference=0.2)
    sets = [
        frozenset(others.nodes.query(f"forest == {at}")["name"]) for at in others.table["forest"]
    ]
    assert len(sets) > 1 and others.table["objective"].tolist() == pytest.approx(
        [truth[s] for s in sets]
    )
    assert all(len(a ^ b) >= 0.2 * len(a | b) for a, b in itertools.combinations(sets, 2))


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"depth": 1},
        {"roots": "A", "depth": 3},
        {"roots": "C", "directed": True},
        {"node_penalties": {"B": 0.7, "E": 1}},
    ],
)
def test_the_prize_that_was_needed_brings_a_hit_in(options):
    checked = 0
    for seed in range(12):
        edges, prizes = random_study(seed)
        result = as_stated(edges, prizes, omega=2.5, lam=0.8, **options)
        assert set(result.left_out["name"]) == prizes.keys() - set(result.nodes["name"])
        for hit in result.left_out.itertuples():
            enough = 1e6 if np.isnan(hit.prize_needed) else 1.001 * hit.prize_needed
            again = as_stated(edges, prizes | {hit.name: enough}, omega=2.5, lam=0.8, **options)
            if not hit.reason.startswith("No route"):
                assert hit.name in set(again.nodes["name"]) and enough > hit.prize
                checked += 1
            elif "depth" not in options:
                assert hit.name not in set(again.nodes["name"])
    assert checked > 5


def test_the_reasons_in_words():
    edges = pd.DataFrame({"source": [*"ABX"], "target": [*"BCY"], "cost": [1, 4, 1]})
    table = as_stated(edges, {"A": 9, "B": 9, "C": 3, "X": 5}, omega=6, roots="A").left_out
    assert table["name"].tolist() == ["X", "C"] and table["prize_needed"].iloc[1] == 4
    assert table["reason"].tolist() == [
        "No route leads to it from the forest or an allowed root.",
        "It is worth 3, and costs 4 by a link to B.",
    ]


def test_the_strongest_missing_hits_are_named_with_about_what_they_needed():
    result = pb.find_subnetwork(NETWORK, TABLE, robustness=0, shuffles=0)
    first, prizes = result.left_out.iloc[0], pb.read_prizes(TABLE)
    assert any(n.startswith("Omitted") and first["name"] in n for n in result.notes)
    stated = {
        k: result.settings[k] for k in ("omega", "lam", "proximity", "hub_penalty", "hub_strength")
    }
    prizes[first["name"]] = 1.1 * first["prize_needed"]
    assert first["name"] in set(pb.find_subnetwork(NETWORK, prizes, **stated).nodes["name"])


def test_a_terminal_and_an_unknown_gene():
    result = as_stated(*random_study(0), omega=2, terminals="A")
    why = pb.explain(result, "A")
    assert why.change == math.inf and "required" in why.text and why.nodes is None
    with pytest.raises(pb.InputError, match="'Z' is not in the network"):
        pb.explain(result, "Z")


@pytest.mark.parametrize(
    "command",
    [
        f"forest --size 30 --robustness 0 --expressed genes --terminals {PATHWAY[0]} --max-p 0.01",
        f"tree --root {PATHWAY[1]} --depth 4 --lam 1 --directed --prize-from significance",
        "mwcs --fdr 0.01",
    ],
)
def test_the_command_rebuilds_a_stored_result(command, capsys):
    kind, *flags = command.split()
    Path("genes").write_text("\n".join(PATHWAY))
    assert main([kind, str(NETWORK), shutil.copy(TABLE, "table.tsv"), *flags, "-o", "out"]) == 0
    stored = pb.read_result("out")
    gene = stored.nodes["name"].iloc[-1]
    assert main(["explain", "out", gene, "SYN0001", "--alternatives", "1"]) == 0
    tables = pb.read_result("out/explained").tables
    assert tables["explanations"]["in_forest"].tolist() == [True, False]
    assert tables["alternatives"]["objective"][0] == pytest.approx(stored.objective)
    Path("table.tsv").rename("moved.tsv")
    assert main(["explain", "out", gene]) == 2 and "--table" in capsys.readouterr().err
    assert pb.explain(stored, gene, table="moved.tsv").text == tables["explanations"]["text"][0]
    with pytest.raises(pb.InputError, match="do not give the stored"):
        pb.explain(stored, gene, table=pd.read_csv(TABLE, sep="\t").iloc[::2])


def test_a_folder_of_the_first_release_is_explained():
    kept = ROOT / "tests/releases"
    stored = pb.read_result(kept / "0.1.0/forest")
    assert stored.candidates is None and stored.p_value is None
    why = pb.explain(stored, "B", network=kept / "network.tsv", table=kept / "table.tsv")
    assert why.in_forest and why.joins == ["A", "C"]


def test_a_gene_that_is_not_expressed_stays_barred_everywhere():
    Path("net.sif").write_text("A pp X\nX pp B\nB pp Y\nA pp Z\n")
    Path("hits.tsv").write_text("gene\tprize\nA\t3\nB\t3\n")
    options = {"expressed": ["Y", "Z"], "roots": "A", "omega": 1}
    result = as_stated("net.sif", "hits.tsv", node_penalties={"Z": 2}, **options)
    assert result.left_out["reason"].item().endswith("through expressed genes.")
    pb.write_result(result, "out")
    for each in (result, pb.read_result("out")):
        assert [pb.explain(each, gene).change for gene in "BXZ"] == [math.inf, math.inf, 3]
    with pytest.raises(pb.InputError, match="not expressed, such as 'X'"):
        as_stated("net.sif", "hits.tsv", terminals="B", **options)


@pytest.mark.parametrize("signed", [False, True])
def test_a_hit_that_its_penalty_outweighs_can_still_pay_for_a_tree(signed):
    edges = pd.DataFrame({"source": [*"ABI"], "target": [*"BHJ"], "cost": [1, 50, 1], "sign": 1})
    options = {"omega": 1, "node_penalties": {"H": 3, "I": 3}, "signed": signed}
    result = as_stated(edges, {"A": 9, "H": 2, "I": 2}, **options)
    assert result.left_out["prize_needed"].tolist() == [4, 4]
    assert result.left_out["reason"].str.endswith("as a tree of its own.").all()
    assert as_stated(edges, {"A": 9, "H": 4.1, "I": 4.1}, **options).left_out.empty


def test_terminals_stay_apart_rather_than_meet_at_a_gene_that_is_not_expressed():
    edges = pd.DataFrame({"source": [*"ABX"], "target": [*"BCY"], "cost": 1})
    result = as_stated(edges, terminals=[*"AC"], expressed=[*"ACX"], omega=1000)
    assert sorted(result.nodes["name"]) == ["A", "C"] and result.objective == 2000


@pytest.mark.parametrize("typed", ["tp53", "TP533"])
def test_a_mistyped_gene_gets_a_suggestion(typed):
    edges = pd.DataFrame({"source": ["TP53"], "target": ["MDM2"], "cost": [1]})
    with pytest.raises(pb.InputError, match="most similar name there is 'TP53'"):
        pb.explain(as_stated(edges, {"TP53": 9, "MDM2": 9}, omega=5), typed)


def test_the_numbers_of_a_reason_follow_from_each_other():
    result = pb.find_subnetwork(NETWORK, TABLE, robustness=0, shuffles=0)
    pattern = r"prize of (\S+) counts as (\S+)\. Times lam \((\S+)\), it is worth (\S+),"
    numbers = result.left_out["reason"].str.extract(pattern).dropna().astype(float)
    assert len(numbers) and np.allclose(numbers[1] * numbers[2], numbers[3], rtol=0.015)
    assert np.allclose(numbers[0], result.left_out["prize"][numbers.index], rtol=0.005)
