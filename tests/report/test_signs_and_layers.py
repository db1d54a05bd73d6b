"""States, regulators, layers and a common core, in the figure and the pages."""

from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.report.figure.marks import CONFLICT

from ..example import NETWORK, ROOT, SIGNED_NETWORK, SIGNED_TABLE, as_stated, batch_as_stated
from ..prizes.test_regulators import synthetic
from ..study.test_joint import QUICK, patients
from .cases import HOSTILE
from .user import search


def drawn(result):
    """Each node's marks by its name, and the legend's fills by their words."""
    pb.export_figure(result, "f.svg")
    figure = ElementTree.parse("f.svg")
    key = list(figure.find(".//*[@class='legend']"))
    fills = {text.text: mark.get("fill") for mark, text in pairwise(key) if text.text}
    fills |= {
        c.text: a.get("fill")
        for a, b, c in zip(key, key[1:], key[2:], strict=False)
        if (b.text or "").endswith(":")
    }
    return {node[1].text: list(node) for node in figure.findall(".//*[@class='node']")}, fills


def state_of(marks):
    """Read a node's triangle, as a reader would."""
    shape, text, triangle = marks[:3]
    (_, base), _, (_, tip) = (map(float, x.split(",")) for x in triangle.get("points").split())
    how = {shape.get("fill"): "inferred", text.get("fill"): "as measured"}
    return f"{'up' if tip < base else 'down'}, {how.get(triangle.get('fill'), 'as given')}"


def test_a_triangle_shows_the_state_and_the_report_what_is_unexplained(show):
    result = as_stated(SIGNED_NETWORK, SIGNED_TABLE, signed=True, roots="R=up", omega=0)
    nodes, fills = drawn(result)
    words = ["up, inferred", "down, as measured", "up, as measured", "up, inferred", "up, as given"]
    assert [state_of(nodes[name]) for name in "ABCDR"] == words and {*words} < {*fills}
    assert nodes["A"][0].get("fill") == fills["not measured"]
    red, _, blue = bytes.fromhex(nodes["D"][0].get("fill")[1:])
    assert red < blue  # D went down, and keeps that colour.
    assert [name for name in nodes if nodes[name][0].get("stroke") == CONFLICT] == ["D"]
    assert "its state goes against its measurement" in fills
    page = show(result)
    assert page.locator("#unexplained tbody td:first-child").all_text_contents() == [
        *result.unexplained["name"]
    ]
    page.click("#figure [aria-label=D]")
    assert "Its state is up, although the opposite was measured" in page.text_content(
        "#details .why"
    )


def test_the_report_shows_the_targets_that_made_a_regulator_a_hit(show):
    table, regulons, _ = synthetic()
    hostile = {"G0": HOSTILE[1], "UP": HOSTILE[0]}
    network = pd.DataFrame({"a": ["UP", "X"], "b": ["X", "DOWN"]}).replace(hostile)
    result = as_stated(network, table.replace(hostile), regulons=regulons.replace(hostile), omega=5)
    page, targets = show(result), result.regulators["leading_targets"][0]
    assert f"{HOSTILE[0]} (up) and DOWN (down)" in page.text_content("#verdict")
    assert page.text_content("#regulators td:nth-child(6)") == targets
    page.click("#regulators td")
    assert targets in page.text_content("#details .why") and page.evaluate("window.ran") is None
    search(page, targets.split(", ")[-1])
    assert page.text_content("#status") == "Found in the result: 0 of 3 genes."


def test_tabs_show_the_layers_and_shapes_the_types(show):
    names = ["A", "glucose", "imatinib", "B"]
    layers = {
        HOSTILE[1]: ["A", "B"],
        "screen": ["B"],
        "small": {"table": ["glucose"], "type": "metabolite"},
    }
    edges = pd.DataFrame({"a": names[:-1], "b": names[1:]})
    result = as_stated(edges, layers=layers, node_types={"imatinib": "drug"}, omega=5, lam=5)
    nodes, fills = drawn(result)
    tabs = {name: [tab.get("fill") for tab in marks[2:]] for name, marks in nodes.items()}
    one, two, three = (fills[name] for name in layers)
    assert tabs == {"A": [one], "B": [one, two], "glucose": [three], "imatinib": []}
    assert [len(nodes[name][0].get("points", "").split()) for name in names] == [0, 4, 4, 0]
    assert {"metabolite", "drug"} < fills.keys()
    page = show(result)
    page.click("#figure [aria-label=B]")
    assert f"These layers support it: {HOSTILE[1]}; screen." in page.text_content("#details .why")


@pytest.mark.parametrize(
    ("shown", "said"), [(12, "They have a common core"), (0, "no common core")]
)
def test_the_page_of_a_joint_batch_has_its_core(show, shown, said):
    batch = pb.find_subnetworks(NETWORK, patients(4, shown), joint=True, **QUICK)
    page = show(batch)
    assert said in page.text_content("#verdict")
    assert not shown or page.locator("#common button").all_text_contents() == [*batch.core["name"]]


def test_the_page_of_a_joint_batch_counts_the_samples_with_evidence(show):
    batch = pb.find_subnetworks(NETWORK, patients(4, 12), joint=True, **QUICK)
    gene = next(batch.core.query("runs < forests").itertuples())
    page = show(batch)
    search(page, gene.name)
    assert page.locator("#heat tbody td.number").all_text_contents() == [str(gene.runs)]
    page.click("#heat tbody th")
    said = f"the evidence of {gene.runs} of 4 samples, and is in {gene.forests} forests"
    assert said in page.text_content("#details .why")


def test_the_state_of_a_hit_from_a_list_is_inferred_and_not_measured():
    edges = pd.DataFrame({"source": [*"RAAA"], "target": [*"ABCD"], "sign": [1, -1, 1, 1]})
    layers = {"rna": pd.DataFrame({"gene": ["B", "C"], "logFC": [-4, 5]}), "screen": ["D"]}
    fresh = as_stated(edges, layers=layers, signed=True, roots="R=up", omega=0, lam=5)
    pb.write_result(fresh, "out")
    for nodes, _ in map(drawn, (fresh, pb.read_result("out"))):
        words = ["down, as measured", "up, as measured", "up, inferred"]
        assert [state_of(nodes[name]) for name in "BCD"] == words


@pytest.mark.parametrize(("p", "is_shown"), [(0.02, True), (0.6, False)])
def test_a_conflict_with_a_clear_measurement_is_shown_though_the_gene_is_no_hit(p, is_shown):
    edges = pd.DataFrame({"source": ["R", "A"], "target": ["A", "B"], "sign": [1, 1]})
    table = pd.DataFrame(
        {"gene": [*"AB"], "logFC": [-1, 9], "pvalue": [p, 1e-9], "padj": [0.9, 0.01]}
    )
    result = as_stated(edges, table, signed=True, roots="R=up", omega=0)
    assert result.nodes.set_index("name")["against_measurement"]["A"] == is_shown
    marks = drawn(result)[0]["A"]
    assert (marks[0].get("stroke") == CONFLICT, state_of(marks)) == (is_shown, "up, inferred")


def test_the_methods_and_the_verdict_cover_every_layer(show):
    table, regulons, _ = synthetic()
    network = pd.DataFrame({"a": ["UP", "X", "X", "X"], "b": ["X", "DOWN", "UP2", "DOWN2"]})
    noise = np.random.default_rng(0).normal(0, 1.5, len(table))
    noisy = table.assign(**{table.columns[1]: table.iloc[:, 1] + noise})
    layers = {
        "weak": {"table": noisy, "regulons": regulons},
        "strong": {"table": table, "regulons": regulons.replace({"UP": "UP2", "DOWN": "DOWN2"})},
    }
    result = as_stated(network, layers=layers, omega=5)
    page, scores = show(result), result.regulators.set_index("name")["score"].abs()
    assert scores.idxmax().endswith("2")
    assert f"changed most are {scores.idxmax()} (" in page.text_content("#verdict")
    for name in layers:
        said = f"In the layer '{name}', the hits' strength was the size of the regulator's score"
        assert said in page.text_content("#methods")


def test_a_roots_given_state_is_neither_measured_nor_inferred(show):
    edges = pd.DataFrame({"source": ["R", "A"], "target": ["A", "B"], "sign": [1, -1]})
    table = pd.DataFrame({"gene": ["B", "A"], "logFC": [-5, 0.1], "state_in_words": ["x", "y"]})
    result = as_stated(edges, table, signed=True, roots="R=up", omega=0)
    assert result.nodes.set_index("name")["known_state"].to_dict() == {"R": 1, "A": 0, "B": -1}
    for nodes, fills in map(drawn, (result, pb.read_result(ROOT / "tests/releases/0.2.0/signed"))):
        assert [name for name in nodes if state_of(nodes[name]) == "up, as given"] == ["R"]
        assert "up, as measured" not in fills
    page = show(result)
    page.click("#figure [aria-label=R]")
    assert "Its state is up, as you gave it." in page.text_content("#details .why")
    tables = {"one": {"B": 5}, "two": {"R": 5, "B": 5}}
    batch = batch_as_stated(edges, tables, signed=True, roots={"R": "down"}, omega=0)
    show(batch).click("#figure [aria-label=R]")
    assert all("down, as given" in page.text_content(part) for part in ("#details", ".legend"))
    page = show(as_stated(edges, {"R": -1, "B": -5}, signed=True, roots="R=up", omega=0))
    page.click("#figure [aria-label=R]")
    assert "as you gave it, although the opposite was measured" in page.text_content("#details")
