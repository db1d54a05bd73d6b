"""Directions, signs, types and references, in synthetic files of each format that has them."""

import json

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.read.networks.relations import active, relation_of, word_for

from ..example import as_stated, sweep_as_stated
from .network_samples import DOCUMENTS, TABLES


def edges_of(graph):
    """As text: A>B is directed, and A+>B and A->B have signs."""
    names, found = graph.vs["name"], []
    for edge in graph.es:
        ends, values = (names[edge.source], names[edge.target]), edge.attributes()
        mark = {1: "+", -1: "-", 0: ""}[values.get("sign", 0)]
        found.append(
            f"{mark}>".join(ends) if values.get("directed") else f"{mark}~".join(sorted(ends))
        )
    return " ".join(sorted(found))


@pytest.mark.parametrize("name", [*TABLES, *DOCUMENTS])
def test_each_format(name, file):
    content, expected = (TABLES | DOCUMENTS)[name]
    graph = pb.read_network(file(content))
    assert edges_of(graph) == expected
    assert name.partition(":")[0] in " ".join(graph["notes"])


@pytest.mark.parametrize(
    ("kind", "acts", "sign"),
    [
        ("pp", False, 0),
        ("down-regulates activity; phosphorylation", True, -1),
        ("inactivates", True, -1),
        ("dephosphorylates", True, 0),
        ("activation|inhibition", True, 0),
        ("co-expression", False, 0),
        ("suppressive genetic interaction defined by inequality", False, 0),
        ("Negative Genetic", False, 0),
        ("activate; activated by", False, 0),
    ],
)
def test_words(kind, acts, sign):
    assert relation_of(kind)[:2] == (acts, sign)


def test_a_word_is_read_back_as_it_was_meant():
    assert active("inhibited by; controlled by; modified by") == "inhibits; controls; modifies"
    for kind in ("", "binding", "activation", "inhibited by"):
        for edge in ((d, s) for d in (False, True) for s in (-1, 0, 1)):
            assert relation_of(word_for(kind, *edge)) == (*edge, False)


def test_evidence_agrees_with_pandas(file):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(8, size=(300, 3)), columns=["source", "target", "pmid"])
    rows["sign"], rows["directed"] = rng.choice([0, 0, 0, 1, -1], 300), rng.random(300) < 0.5
    graph = pb.read_network(file(rows.to_csv(index=False)))

    def key(one, two, directed):
        return (int(one), int(two), True) if directed else (*sorted(map(int, (one, two))), False)

    rows = rows[rows["source"] != rows["target"]]
    keys = pd.Series(map(key, rows["source"], rows["target"], rows["directed"]), rows.index)
    expected = {
        edge: (sum(set(its["sign"])), "; ".join(sorted({f"pubmed:{n}" for n in its["pmid"]})))
        for edge, its in rows.groupby(keys)
    }
    names = graph.vs["name"]
    assert expected == {
        key(names[e.source], names[e.target], e["directed"]): (e["sign"], e["references"])
        for e in graph.es
    }
    torn = sum({1, -1} <= set(its["sign"]) for _, its in rows.groupby(keys))
    assert f"the rows of {torn} edges disagree on the sign" in " ".join(graph["notes"])


def test_options_still_decide(file):
    path = file(TABLES["SIGNOR"][0])
    assert edges_of(pb.read_network(path, directed=False)) == "A+~B B-~C"
    assert edges_of(pb.read_network(path, physical=True)) == "A+>B"
    assert "C+>Apoptosis" in edges_of(pb.read_network(path, physical=False))
    assert edges_of(pb.read_network(path, network_columns=("IDA", "IDB"))) == "P1+>P2 P2->P3"


def test_grades_and_scores(file):
    assert pb.read_network(file(TABLES["DoRothEA"][0])).es["score"] == [0.9, 0.5]
    assert pb.read_network(file(TABLES["BioPlex"][0])).es["score"] == [0.8]
    assert pb.read_network(file("a,b,score\nA,B,1.02\nB,C,0.5\n")).es["score"] == [1, 0.5]


def test_an_unsymmetric_matrix_needs_its_direction(file):
    with pytest.raises(pb.InputError, match="from rows to columns"):
        pb.read_network(path := file(",B,A,C\nA,1,0,0\nB,0,0,-1\nC,0,1,0\n"))
    graph = pb.read_network(path, directed=True)
    assert edges_of(graph) == "A+>B B->C C+>A"


def test_what_an_edge_says_reaches_every_file(file, tmp_path):
    network = file(
        "source,target,type,pmid\nA,B,activation,1;2\nB,C,inhibition,3\nC,D,binding,\n", "net.csv"
    )
    samples = {"one": dict.fromkeys("AD", 9), "two": dict.fromkeys("AC", 9)}
    options = {"roots": ["A"], "omega": 1, "robustness": 0}
    pb.write_result(pb.find_subnetworks(network, samples, **options), tmp_path / "out")
    edges = pb.read_result(tmp_path / "out").results["one"].edges.set_index("target")
    assert edges.loc["B", ["directed", "sign", "type", "references"]].tolist() == [
        True,
        1,
        "activation",
        "pubmed:1; pubmed:2",
    ]
    for name in ("edges.tsv", "more/forest.sif", "more/forest.graphml", "interactions.tsv"):
        graph = pb.read_network(next((tmp_path / "out").glob(f"*one*/{name}")))
        assert edges_of(graph) == "A+>B B->C C~D"
        assert sorted(graph.es["type"]) == ["activation", "binding", "inhibition"]


DEEP = 10_000


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('[{"nodes":' + "[" * DEEP + "]" * DEEP + "}]", "nested deeper"),
        ("<graph>" + "<att>" * DEEP + "</att>" * DEEP + "</graph>", "nested deeper"),
        ("<pathway>" + "<a>" * DEEP + "</a>" * DEEP + "</pathway>", "nested deeper"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graph/>', "EntitiesForbidden"),
        (DOCUMENTS["CX"][0][:-9], "cut short"),
        (DOCUMENTS["XGMML"][0][:-9], "not valid XGMML"),
        ('[{"nodes":[{"@id":1}]},{"edges":[{"s":1,"t":2}]}]', "none of its nodes"),
        ('[{"nodes":7}]', "list of objects"),
        ('{"genes":[]}', "JSON, but not CX"),
        ('<?xml version="1.0"?><sbml/>', "XML, but not GraphML"),
        (",A,B,C\nA,0,1,0\nB,1,0,1\n", "same names on its rows and its columns"),
        ("0,1,0,0,1\n1,0,1,0,0\n0,1,0,1,0\n0,0,1,0,1\n1,0,0,1,0\n", "needs the same genes' names"),
        ("source,target,sign\nA,B,1\nB,C,maybe\n", "line 3: .*a sign such as"),
    ],
    ids=lambda value: "",
)
def test_refusals(content, message, file):
    with pytest.raises(pb.InputError, match=message):
        pb.read_network(file(content))


def test_a_document_may_be_one_long_line(file):
    path = file(json.dumps([{"about": "x" * (17 << 20)}, *json.loads(DOCUMENTS["CX"][0])]))
    assert edges_of(pb.read_network(path)) == DOCUMENTS["CX"][1]


def test_a_table_called_sif_is_read_as_what_it_is(file):
    assert edges_of(pb.read_network(file("A B inhibition\nB C binds\n", "a.sif"))) == "A->B B~C"
    scored = file("A pp B 900\nB pp C 400\n", "b.sif")
    assert pb.read_network(scored, score_column=4, score_max=1000).es["score"] == [0.9, 0.4]
    assert pb.read_network(scored, conversion="unit").es["cost"] == [1, 1]


def test_names_among_the_aliases_of_mitab(file):
    aliases = [f"uniprotkb:{g}_HUMAN|uniprotkb:P{g}|hgnc:{g}(display_short)" for g in "AB"]
    cells = ["db:1", "db:2", "-", "-", *aliases, *"---", "taxid:9606", "taxid:9606", *"----"]
    graph = pb.read_network(file("\t".join(cells)))
    assert (graph.vs["symbol"], graph.vs["uniprot"]) == (["A", "B"], ["PA", "PB"])


@pytest.mark.parametrize("seed", range(6))
def test_of_two_equal_ways_the_signed_one_is_shown(seed, file):
    rows = "A,B,1,1\nB,A,1,0\nB,C,0,0\nD,C,1,0\nC,D,1,-1\nE,F,1,0\nF,E,1,1\n"
    path, prizes = file("source,target,directed,sign\n" + rows), dict.fromkeys("ACDEF", 9)
    alone = as_stated(path, prizes, omega=3, seed=seed)
    (swept,) = sweep_as_stated(path, prizes, omega=[3], seed=seed).results.values()
    for result in (alone, swept):
        assert edges_of(result.to_igraph()) == "A+>B B~C C->D F+>E"
        assert result.objective == 10
