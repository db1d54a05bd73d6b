"""`read_result`."""

import hashlib
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.report.plots import picture_of

from ..example import (
    NETWORK,
    PATHWAY,
    ROOT,
    TABLE,
    as_stated,
    batch_as_stated,
    files_in,
    sweep_as_stated,
)

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def cells(table):
    return table.astype(object).where(table.notna(), None).to_dict("records")


def test_a_folder_opens_whole():
    forest = pb.find_subnetwork(NETWORK, TABLE, held_out=2, gene_sets={"007": PATHWAY})
    pb.write_result(forest, "out")
    stored = pb.read_result("out")
    assert type(stored) is type(forest) and cells(stored.nodes) == cells(forest.nodes)
    for ids in ("node_ids", "edge_ids", "roots"):
        assert getattr(stored, ids).tolist() == getattr(forest, ids).tolist()
    assert stored.enrich({"a": PATHWAY[:20]}).equals(forest.enrich({"a": PATHWAY[:20]}))
    assert cells(stored.edges) == cells(forest.edges)
    assert cells(stored.enrichment.drop(columns="description")) == cells(
        forest.enrichment.drop(columns="description")
    )
    assert (stored.gap, stored.notes) == (forest.gap, forest.notes)
    assert stored.to_igraph().isomorphic(forest.to_igraph())


def test_a_batch_with_odd_names_opens_whole():
    odd = ["007", "NA", "=1", "#x", 'q"', "True"]
    edges = pd.DataFrame({"a": odd[:-1], "b": odd[1:]})
    batch = batch_as_stated(edges, {"1": dict.fromkeys(odd, 9), "=2": {"NA": 1}}, omega=5)
    pb.write_result(batch, "out")
    stored = pb.read_result("out")
    assert sorted(stored.results["1"].nodes["name"]) == sorted(odd)
    assert stored.results["=2"].to_igraph().vcount() == 0
    assert cells(stored.nodes) == cells(batch.nodes)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("summary.json", '"format_version": 2', '"format_version": 99', "has format 99.*upgrade"),
        ("summary.json", "}", "", "damaged"),
        ("nodes.tsv", "SYN", "", "nodes.tsv was changed"),
        ("summary.json", "", None, "no finished result"),
    ],
)
def test_other_folders_are_refused(name, old, new, message):
    pb.write_result(as_stated(NETWORK, TABLE, omega=2), "out")
    path = Path("out", name)
    path.unlink() if new is None else path.write_text(path.read_text().replace(old, new))
    with pytest.raises(pb.InputError, match=message):
        pb.read_result("out")


def mixed_network():
    edges = pd.read_csv(NETWORK, sep="\t")
    return edges.assign(directed=edges.index % 3 == 0)


@pytest.mark.slow
@pytest.mark.parametrize("network", [NETWORK, mixed_network()], ids=["undirected", "mixed"])
def test_a_stored_forest_does_what_the_fresh_one_does(network):
    fresh = pb.find_subnetwork(network, TABLE, robustness=4, shuffles=4, method="maxsum", depth=4)
    pb.write_result(fresh, "out")
    stored = pb.read_result("out")
    for plot in (pb.report.plot_forest, pb.report.plot_convergence):
        assert picture_of(plot(stored)) == picture_of(plot(fresh))
    assert stored.history.equals(fresh.history) and len(stored.history)
    assert stored.consensus().get_edgelist() == fresh.consensus().get_edgelist()
    assert stored.nodes.nlargest(1, "prize")["name"].item() in stored._repr_html_()
    for name in ("x.html", "x.graphml", "x.sif", "x.svg", "x.pdf", "x.cx2", "x.gmt"):
        pb.export_result(fresh, name)
        expected = Path(name).read_bytes()
        pb.export_result(stored, name)
        assert Path(name).read_bytes() == expected
    pb.write_result(stored, "copy")
    assert files_in("copy") == files_in("out")


@pytest.mark.slow
def test_a_stored_sweep_is_drawn_and_copied():
    fresh = sweep_as_stated(NETWORK, TABLE, omega=2, lam=[0.5, 1])
    pb.write_result(fresh, "out", stp=True)
    stored = pb.read_result("out")
    assert picture_of(pb.report.plot_sweep(stored)) == picture_of(pb.report.plot_sweep(fresh))
    pb.write_result(stored, "copy", stp=True)
    assert files_in("copy") == files_in("out")


def test_a_stored_forest_says_what_needs_the_network():
    stored = pb.read_result(ROOT / "tests/releases/0.1.0/forest")
    written = {text.get_text() for text in pb.report.plot_forest(stored).axes[0].texts}
    assert {*stored.nodes["name"]} < written
    with pytest.raises(pb.InputError, match="the network"):
        _ = stored.node_ids
    for attempt in (lambda: stored.enrich({"a": ["A"]}), lambda: pb.export_result(stored, "x.stp")):
        with pytest.raises(pb.InputError, match=r"network\.tsv, which is not found"):
            attempt()


def test_a_folder_that_was_replaced_is_not_copied():
    pb.write_result(as_stated(NETWORK, TABLE, omega=2), "out", stp=True)
    stored = pb.read_result("out")
    pb.write_result(as_stated(NETWORK, TABLE, omega=1), "out", stp=True)
    with pytest.raises(pb.InputError, match="was changed"):
        pb.export_result(stored, "x.stp")


def test_a_new_result_replaces_all_of_one_in_the_first_format():
    shutil.copytree(ROOT / "tests/releases/0.2.0/forest", "out")
    written = pb.write_result(pb.find_subnetwork(NETWORK, TABLE, robustness=2), "out")
    assert {*files_in("out")} == {*written} and "more/forest.graphml" in written
    assert sorted(path.name for path in Path("out").iterdir()) == [
        *("candidates.tsv", "edges.tsv", "figures", "forest.pdf", "forest.svg", "interactions.tsv"),
        *("left_out.tsv", "modules.tsv", "more", "nodes.tsv", "report.html", "summary.json"),
        "unmatched.tsv",
    ]
    assert len(pb.read_result("out").consensus_nodes)


def test_the_inner_folders_lose_nothing_of_the_users():
    result = as_stated(NETWORK, TABLE, omega=2)
    Path("out").mkdir()
    Path("out/more").write_text("mine")
    with pytest.raises(pb.InputError, match="more is no folder"):
        pb.write_result(result, "out")
    Path("out/more").unlink()
    pb.write_result(result, "out")
    with pytest.raises(pb.InputError, match="belongs to the result"):
        pb.export_figure(result, "out/figures/map.svg")
    Path("out/more/forest.graphml").write_text("edited")
    with pytest.raises(pb.InputError, match="was changed"):
        pb.write_result(result, "out")


def test_a_summary_cannot_lead_to_a_file_outside_its_folder():
    pb.write_result(result := as_stated(NETWORK, TABLE, omega=2), "out")
    Path("mine").write_text("")
    summary = json.loads(Path("out/summary.json").read_text())
    summary["files"]["more/../../mine"] = hashlib.sha256(b"").hexdigest()
    Path("out/summary.json").write_text(json.dumps(summary))
    pb.write_result(result, "out")
    assert Path("mine").exists()


def test_a_stored_curve_is_drawn():
    assert main(["spread", "cascade", str(NETWORK), "--seeds", PATHWAY[0], "-o", "out"]) == 0
    stored = pb.read_result("out")
    fresh = pb.spread.cascade(pb.read_network(NETWORK), PATHWAY[0])
    assert picture_of(pb.report.plot_cascade(stored)) == picture_of(pb.report.plot_cascade(fresh))
    with pytest.raises(pb.InputError, match="takes one forest"):
        pb.report.plot_forest(stored)
