"""Several networks in one run."""

import shlex

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main

from ..example import as_stated
from ..model.synthetic import GENES, QUICK, edges, experiment, network, renamed

HITS = [*GENES[:100:2]]


def weights(result):
    figures = result.summary["figures"]
    return {name: figures[f"weight_{name}"] for name in result.settings["networks"]}


@pytest.mark.parametrize("order", [1, -1])
def test_a_useless_network_gets_no_weight_and_hardly_moves_the_ranking(order):
    given = dict([("good", network()), ("useless", renamed(network(), 1))][::order])
    both, alone = (pb.find_subnetwork(each, HITS, **QUICK) for each in (given, network()))
    assert weights(both)["useless"] < 0.02
    first, second = (each.candidates.query("not hit")["name"][:50] for each in (both, alone))
    assert first.isin(second).sum() >= 49
    assert both.edges["networks"].str.contains("good").all()
    assert any("the networks weigh good" in note for note in both.notes)


def test_each_network_brings_back_the_genes_that_only_it_knows():
    is_first = network()["source"].isin(GENES[:50]) | network()["target"].isin(GENES[:50])
    is_second = network()["source"].isin(GENES[50:100]) | network()["target"].isin(GENES[50:100])
    given = {"a": network()[~is_second], "b": network()[~is_first]}
    found = pb.find_subnetwork(given, HITS, **QUICK)
    assert weights(found) == pytest.approx({"a": 0.5, "b": 0.5}, abs=0.15)
    best = found.candidates.query("not hit")[:30].set_index("name")["networks"]
    assert best.to_dict() == {name: "a" if name < GENES[50] else "b" for name in best.index}
    assert {*best} == {"a", "b"} and {"a", "b"} <= {*found.nodes["networks"]}


def test_edges_name_their_networks_and_keep_their_directions():
    plain = edges([("A", "B"), ("C", "B"), ("C", "D")]).assign(cost=[10, 10, 30])
    signed = pd.DataFrame({"source": [*"DB"], "target": [*"EC"], "sign": [-1, 1], "directed": True})
    given = {"plain": plain, "again": edges([("B", "A")]), "signed": signed}
    found = as_stated(given, dict.fromkeys("ABCDE", 999), omega=500, roots="A").edges
    rows = found.set_index("target").loc[[*"BDE"], ["networks", "sign", "directed"]]
    assert rows.to_numpy().tolist() == [
        ["plain; again", 0, False],
        ["plain", 0, False],
        ["signed", -1, True],
    ]


@pytest.mark.parametrize("order", [1, -1])
def test_networks_with_other_ids_join_through_a_table_of_names(order, tmp_path):
    ids = {gene: f"ENSP{number:011}" for number, gene in enumerate(GENES)}
    given = dict([("symbols", network()), ("ids", network(1).map(ids.get))][::order])
    with pytest.raises(pb.InputError, match="shares few genes"):
        pb.find_subnetwork(given, HITS, **QUICK)
    pd.Series(ids).to_csv(tmp_path / "names.tsv", sep="\t", header=False)
    found = pb.find_subnetwork(given, HITS, names=tmp_path / "names.tsv", **QUICK)
    plain = pb.find_subnetwork({"a": network(), "b": network(1)}, HITS, **QUICK)
    scores = [each.candidates.set_index("name")["score"][GENES] for each in (found, plain)]
    assert np.corrcoef(*scores)[0, 1] > 0.99 and len(found.candidates) == len(GENES)


def test_the_shell_takes_them_and_the_result_repeats_and_explains(in_tmp_path, capsys):
    network().to_csv("one.csv", index=False)
    network(1).to_csv("two.csv.gz", index=False)
    experiment(0)[0].to_csv("table.csv", index=False)
    line = "forest one.csv table.csv --also two.csv.gz --robustness 3 --shuffles 3"
    assert main([*line.split(), "-o", "out"]) == 0
    stored = pb.read_result("out")
    assert [*weights(stored)] == ["one", "two"] and min(weights(stored).values()) > 0.1
    assert stored.summary["inputs"]["network_2"]["path"] == "two.csv.gz"
    assert pb.explain(stored, stored.nodes["name"].iloc[0]).in_forest
    repeat = next(note for note in stored.notes if note.startswith("Repeat"))
    assert main([*shlex.split(repeat)[2:], "-o", "again"]) == 0
    assert pb.read_result("again").nodes.equals(stored.nodes)
    fresh = pb.find_subnetwork({"one": "one.csv", "two": "two.csv.gz"}, "table.csv", **QUICK)
    assert fresh.candidates["name"].tolist() == stored.candidates["name"].tolist()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "from 1 to 8 networks"),
        ({"a;b": network(), "c": network()}, "without a semicolon"),
        ({"a": network(), "b": "absent.tsv"}, "absent.tsv"),
    ],
)
def test_bad_networks_are_refused(given, cause):
    with pytest.raises((pb.InputError, FileNotFoundError), match=cause):
        pb.find_subnetwork(given, HITS)
