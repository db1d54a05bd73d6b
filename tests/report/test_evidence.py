"""The figure shows the evidence: which genes, which lines, and which colours. All is synthetic."""

from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

import pcst_bio as pb
from pcst_bio.report.figure.colours import INK, NO_VALUE
from pcst_bio.report.figure.drawings import Drawings

from ..example import as_stated
from .cases import SVG, legend_of, names_in, overlaps, parts_of


def scored(rows):
    return pd.DataFrame(rows, columns=["source", "target", "score"])


@pytest.fixture(scope="module")
def planted():
    """Four groups of 30 hits, scattered hits, a strong one with no partner, and one unknown."""
    rng = np.random.default_rng(0)
    background = nx.relabel_nodes(nx.gnm_random_graph(2000, 5000, seed=0), "g{}".format)
    groups = [[f"g{n}" for n in range(start, start + 30)] for start in range(0, 120, 30)]
    rows = [(*pair, 0.75) for pair in background.edges] + [("LONE", "g1999", 0.2)]
    rows += [(*x, 0.92) for own in groups for x in combinations(own, 2) if rng.random() < 0.25]
    hits = {f"g{n}": rng.uniform(2, 5) for n in (*range(120), *range(500, 530))}
    table = pd.DataFrame((hits | {"LONE": 9, "UNKNOWN": -8}).items(), columns=["gene", "logFC"])
    with pytest.warns(pb.InputWarning, match="rows of the table are hits"):
        return pb.find_subnetwork(scored(rows), table, robustness=10, shuffles=99, effort="fast")


def test_the_default_has_the_best_of_the_modules_that_pass_and_a_panel_for_each(planted, measure):
    assert pb.export_figure(planted, "f.svg") == ["f.svg", "f_panels.svg"]
    passing, names = planted.nodes.query("supported").set_index("name"), measure("f.svg")["names"]
    assert 70 <= len(names) <= 80 < len(passing) and names_in("f_panels.svg") == {*passing.index}
    assert {*passing["module"][names]} == {*passing["module"]}
    assert {*passing.groupby("module")["prize"].idxmax()} < {*names}
    graph = planted.to_networkx(interactions=True)
    for _, own in passing.loc[names].groupby("module"):
        assert nx.is_connected(graph.subgraph(own.index))
    assert [each[1].text for each in parts_of("f.svg", "alone")][:2] == ["LONE", "UNKNOWN*"]
    assert f"The best {len(names)} of the {len(passing)} genes" in legend_of("f.svg")
    for choice in ("everything", "tree"):
        pb.export_figure(planted, "f.svg", **{choice: True})
        assert names_in("f.svg") == {*planted.nodes["name"]}
    assert len(parts_of("f.svg", "edge")) == len(planted.edges)


def test_each_interaction_within_a_module_is_drawn_and_only_firm_edges_stand_out(planted):
    scene = Drawings(planted).network
    view, lines = scene.view, scene.placement.lines
    module = view.module_numbers[view.ends]
    inner = (module[:, 0] == module[:, 1]) & (np.diff(lines.unit[view.ends])[:, 0] != 0)
    assert sorted(x for own in lines.edges for x in own) == np.flatnonzero(inner).tolist()
    firm = view.edges["in_forest"] & (view.edges["robustness"] >= 0.7)
    assert 0 < firm.sum() < view.edges["in_forest"].sum()
    for edges, part in zip(lines.edges, [x for x in scene.parts if x.kind == "edge"], strict=True):
        assert (part.marks[0].stroke == INK) == firm.iloc[edges].any()
    weights = {
        (view.edges["confidence"].iloc[own[0]], stroke.weight)
        for own, stroke in zip(lines.edges, lines.strokes, strict=True)
        if stroke.style == "plain"
    }
    assert len({*dict(weights).values()}) == len(weights) and max(weights)[1] == max(
        dict(weights).values()
    )
    groups = [each.module.number for each in scene.placement.groups]
    assert 0 < len(scene.placement.links) <= len(groups)
    for (one, two), count in scene.placement.links.items():
        assert count == (np.sort(module) == sorted([groups[one], groups[two]])).all(axis=1).sum()


def test_a_dense_group_is_the_same_in_every_figure():
    graph = nx.random_partition_graph([40, 40, 40], 0.8, 0.01, seed=0)
    rows = [(f"G{a}", f"G{b}", 0.9) for a, b in graph.edges]
    result = as_stated(scored(rows), {f"G{n}": 9 + n for n in graph}, omega=5, effort="fast")
    drawings = Drawings(result)
    whole, part = (
        pd.Series(x.placement.lines.unit, x.view.labels)
        for x in (drawings.everything, drawings.network)
    )
    on_plates = part[part.duplicated(keep=False)]
    assert 20 < len(on_plates) <= len(part) < len(whole)
    assert (whole[on_plates.index].groupby(on_plates).nunique() == 1).all()


def test_what_is_close_on_the_page_is_close_in_the_network():
    """Any tree of a grid parts some neighbours by a long way."""
    grid = nx.relabel_nodes(nx.grid_2d_graph(5, 5), "{0[0]}_{0[1]}".format)
    result = as_stated(scored([(*x, 0.9) for x in grid.edges]), dict.fromkeys(grid, 9), omega=5)
    result.nodes["module"] = 1
    result._tables["modules"] = None
    places = pb.forest_layout(result).set_axis(result.nodes["name"])
    pairs, steps = [*combinations(grid, 2)], dict(nx.all_pairs_shortest_path_length(grid))
    on_page = [np.hypot(*(places.loc[a] - places.loc[b])) for a, b in pairs]
    assert spearmanr(on_page, [steps[a][b] for a, b in pairs]).statistic > 0.8


@pytest.mark.filterwarnings("ignore:the result is a star")
def test_a_complex_is_one_unit_and_its_cheapest_subunit_is_no_hub(measure):
    units = [f"SUB{n}" for n in range(16)]
    rows = [(a, b, 0.99 if a == "SUB0" else 0.96) for a, b in combinations(units, 2)]
    rows += [("PARTNER", each, 0.9) for each in units[:4]]
    result = as_stated(scored(rows), dict.fromkeys([*units, "PARTNER"], 9), omega=5, robustness=5)
    assert result.to_igraph().maxdegree() >= 15
    result.nodes["module"], result._tables["modules"] = 1, None
    pb.export_figure(result, "f.svg")
    ((plate,),), drawn = parts_of("f.svg", "complex"), measure("f.svg")
    x, y, width, height = (float(plate.get(each)) for each in ("x", "y", "width", "height"))
    is_inside = overlaps(drawn["nodes"], [x, y, x + width, y + height])[:, 0]
    assert {*np.array(drawn["names"])[is_inside]} == {*units}
    assert len(parts_of("f.svg", "edge")) == 1 and "such as a complex" in legend_of("f.svg")


@pytest.mark.parametrize("seed", range(6))
def test_dense_modules_keep_the_legends_promise_and_are_no_hairball(seed, measure):
    rng = np.random.default_rng(seed)
    graph = nx.random_partition_graph(rng.integers(4, 30, 5).tolist(), 0.4 + seed / 9, 0.03, seed)
    rows = [(f"GENE{a}", f"GENE{b}", rng.choice([0.4, 0.8, 0.99, 0.99])) for a, b in graph.edges]
    result = as_stated(scored(rows), {f"GENE{n}": 9 for n in graph}, omega=5, effort="fast")
    scene = Drawings(result).everything
    lines, sure = scene.placement.lines, nx.Graph([row[:2] for row in rows if row[2] >= 0.7])
    for _, own in pd.Series(scene.view.labels).groupby(lines.unit):
        least = min(dict(sure.subgraph(own).degree).values(), default=0)
        assert len(own) == 1 or (len(own) >= 5 and least >= 0.75 * (len(own) - 1))
    assert len(lines.ends) <= 3 * len({*lines.unit})
    boxes = np.hstack([(x := scene.placement.units)[:, :2] - x[:, 2:] / 2, x[:, :2] + x[:, 2:] / 2])
    assert overlaps(boxes, boxes).sum() == len(boxes)
    pb.export_figure(result, "f.svg", everything=True, width=(85, 180)[seed % 2])
    measure("f.svg")
    assert seed % 2 == 0 or ("not drawn" in legend_of("f.svg")) == (lines.left_out > 0)


GENES = [*"ABC", *(f"g{n}" for n in range(200))]
_Z = np.append([6, -1.5, 5], np.random.default_rng(0).normal(size=200).clip(-2, 2))
_P = np.append([1e-9, 0.13, 1e-7], np.linspace(0.05, 1, 200))


@pytest.mark.parametrize(
    ("columns", "options", "quantity", "of_b"),
    [
        ({"logFC": _Z, "pvalue": _P}, {}, "log2 fold change", -1.5),
        ({"z": _Z, "pvalue": _P}, {}, "z-score", -1.5),
        ({"effect": _Z, "p": _P}, {}, "effect", -1.5),
        ({"t": _Z}, {"rank_column": "t", "top": 2}, "t statistic", -1.5),
        ({"pvalue": _P}, {}, "-log10 p", -np.log10(0.13)),
    ],
)
def test_every_measured_gene_has_the_colour_of_its_own_measurement(
    columns, options, quantity, of_b
):
    edges = pd.DataFrame([*pairwise("ABXC"), *pairwise(GENES[3:])], columns=[*"ab"])
    result = as_stated(edges, pd.DataFrame({"gene": GENES, **columns}), omega=20, lam=9, **options)
    assert result.nodes.set_index("name")["measurement"]["B"] == pytest.approx(of_b)
    pb.export_figure(result, "f.svg")
    fills = {text.text: shape.get("fill") for shape, text in parts_of("f.svg", "node")}
    assert [name for name, fill in fills.items() if fill == NO_VALUE] == ["X"]
    assert f"{quantity}: " in legend_of("f.svg") and "prize" not in legend_of("f.svg")


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"table": {"A": 9, "C": 5}}, "score: 0"),
        ({"table": ["A", "C"]}, "in your list:"),
        (
            {"layers": {"rna": pd.DataFrame({"gene": ["A"], "logFC": [-4]}), "screen": {"C": 70}}},
            "measurement over its layer's median hit: -1",
        ),
    ],
)
def test_the_legend_never_says_prize(given, said):
    result = as_stated(pd.DataFrame(pairwise("ABC"), columns=[*"ab"]), omega=9, lam=9, **given)
    pb.export_figure(result, "f.svg")
    assert said in legend_of("f.svg") and "prize" not in legend_of("f.svg")
    coloured = {x[1].text for x in parts_of("f.svg", "node") if x[0].get("fill") != NO_VALUE}
    assert {"A", "C"} <= coloured


@pytest.mark.parametrize("width", [60, 180])
@pytest.mark.parametrize("kind", ["map", "enrichment", "evidence"])
def test_the_three_plots_are_readable(forest, hostile, kind, width, measure):
    for result in (forest, hostile):
        assert pb.export_figure(result, "f.svg", kind=kind, width=width) == ["f.svg"]
        assert measure("f.svg")["size"][0] == pytest.approx(width / 25.4 * 72, abs=0.01)


def texts_in(kind, result):
    pb.export_figure(result, "f.svg", kind=kind)
    (plot,) = parts_of("f.svg", "plot")
    return plot, {each.text: each for each in plot.iter(f"{SVG}text")}


def test_the_map_has_each_module_and_counts_the_interactions_between_them(planted):
    _, texts = texts_in("map", planted)
    for number in planted.modules.query("p_value <= 0.05")["module"]:
        assert any(each.startswith(f"{number}. ") for each in texts)
    module, ends = planted.nodes.set_index("name")["module"], planted.interactions
    pairs = pd.DataFrame(np.sort([module[ends["source"]], module[ends["target"]]], axis=0).T)
    assert f"{pairs[pairs[0] != pairs[1]].value_counts().max()} interactions" in legend_of("f.svg")


def test_only_a_set_beyond_chance_has_a_filled_dot(forest):
    pb.write_result(forest, "out")
    stored = pb.read_result("out")
    sets = {
        "module": "1",
        "gene_set": ["sure", "plain", "alike", "no"],
        "p_value": [1e-6, 1e-9, 1e-8, 0.5],
    }
    sets |= {"calibrated_p": [0.01, 0.3, 0.3, 1], "fdr": [1e-4, 1e-8, 1e-7, 0.9], "overlap": 3}
    sets |= {"module_size": 9, "genes": ["a, b, c", "d, e, f", "d, e, f", "g, h, i"]}
    stored._tables["enrichment"] = pd.DataFrame(sets)
    plot, texts = texts_in("enrichment", stored)
    assert {"sure", "plain"} == {*texts} & {*sets["gene_set"]}
    sure, plain = plot.findall(f"{SVG}rect")
    assert sure.get("fill") != plain.get("fill") == "#ffffff"
    middle = float(plain.get("x")) + float(plain.get("width")) / 2
    assert middle == pytest.approx(float(texts["8"].get("x")), abs=0.02)


def test_a_gene_lies_at_its_own_evidence_and_the_networks(forest):
    plot, texts = texts_in("evidence", forest)
    genes = forest.candidates.query("name in @texts and p_value > 0").set_index("name")
    marks = [*plot]  # A name comes after its line, its dot and its ground.
    lines = [marks[marks.index(texts[name]) - 3] for name in genes.index]
    x, y = np.array([[float(each.get(at)) for at in ("x1", "y1")] for each in lines]).T
    assert len(genes) > 8 and spearmanr(x, genes["p_value"]).statistic == pytest.approx(
        -1, abs=0.01
    )
    assert np.corrcoef(y, genes["score"])[0, 1] == pytest.approx(-1, abs=1e-4)
