"""What the report says of a result, read in a real browser."""

import json
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.interpret.shortlists import shortlists
from pcst_bio.report.figure.view import whole_view
from pcst_bio.report.text import reasons
from pcst_bio.results import writing

from ..example import NETWORK, PATHWAY, ROOT, STATED_FLAGS, TABLE, as_stated
from ..model import synthetic
from ..study import test_pull_downs as pulled
from .cases import HOSTILE, signed_forest
from .user import choose, listed, node, saved_svg, search


@pytest.mark.parametrize(("width", "height"), [(1400, 900), (1366, 650)])
def test_the_first_screen_has_the_findings_and_the_solver_comes_last(show, forest, width, height):
    page = show(forest)
    page.set_viewport_size({"width": width, "height": height})
    assert re.match(
        r"4 modules are more than chance \(p = 0.00.* number of partners",
        page.text_content("#headline"),
    )
    lists = shortlists(forest.candidates, forest.nodes)
    best = lists["central"].iloc[0]
    said = f"{best['kind']}; {best['linked_hits']} hits, {best['by_chance']:.1f} by chance"
    assert page.locator("#central span").first.text_content() == said
    expected = {
        **{part: rows["name"] for part, rows in lists.items()},
        "best-left-out": forest.left_out["name"],
    }
    for part, names in expected.items():
        assert page.locator(f"#{part} button").all_text_contents() == names.head(5).tolist()
    passed = forest.modules.query("p_value <= 0.05")
    facts = page.locator("#modules .facts:visible").all_text_contents()
    assert all(f"among {n} genes" in text for n, text in zip(passed["size"], facts, strict=True))
    assert all(f"p = {p:.2g}," in text for p, text in zip(passed["p_value"], facts, strict=True))
    box = page.locator("#findings").bounding_box()
    assert box["y"] + box["height"] < height
    assert "solver" in page.locator("main h2").last.text_content()
    assert "proven optimal" in page.text_content("#proof")
    omitted = page.locator("#left-out tbody td:last-child").all_text_contents()
    assert omitted == forest.left_out["reason"].tolist()
    assert page.text_content("#enrichment th:nth-child(3)") == "calibrated_p"


def test_the_headline_does_not_oversell(show):
    table = pd.read_csv(TABLE, sep="\t")
    table.iloc[:, 0] = np.random.default_rng(1).permutation(table.iloc[:, 0])
    with pytest.warns(pb.InputWarning):
        random = pb.find_subnetwork(NETWORK, table, robustness=0)
    assert show(random).text_content("#headline").startswith("No module passes")
    assert "not tested" in show(as_stated(NETWORK, TABLE, omega=2)).text_content("#headline")


def test_a_gene_shows_its_values_its_reason_and_its_partners(show, forest):
    page, tree, network = show(forest), forest.to_networkx(), pb.read_network(NETWORK)
    partners = {n: {*network.vs[network.neighbors(n)]["name"]} & {*tree} for n in tree}
    name = max(tree, key=lambda each: len(partners[each]) - tree.degree[each])
    search(page, name)
    assert page.text_content("#details h2") == name
    items = page.locator("#details .partners li").all_text_contents()
    assert {x for each in items for x in re.findall(r"SYN\d+", each)} == partners[name] | {name}
    assert page.get_attribute("#figure .others", "d").count("M") == len(partners[name])
    assert sum("in the forest" in each for each in items) == tree.degree[name] < len(items)
    assert all(each.endswith("from network.tsv") for each in items)
    change = page.text_content("#details dt:text-is('log2 fold change') + dd")
    assert float(change) == pytest.approx(tree.nodes[name]["log2_fold_change"], rel=0.01)
    assert "of the resampled runs" in page.text_content("#details .why")
    page.click("#details .close")
    page.click("#best-left-out button")
    assert forest.left_out["reason"].iloc[0] in page.text_content("#details .why")


def test_the_hits_that_hang_on_a_gene_are_counted_rightly(forest):
    view, tree = whole_view(forest), forest.to_networkx()
    for name, reason in zip(view.labels, reasons(view), strict=True):
        pieces = nx.connected_components(tree.subgraph({*tree} - {name}))
        hits = [sum(tree.nodes[each]["prize"] > 0 for each in piece) for piece in pieces]
        said = re.search(r"link to (\d+) hit", reason)
        assert int(said[1] if said else 0) == sum(hits) - max(hits)


@pytest.mark.parametrize("most_drawn", [3000, 2])
def test_a_gene_cuts_off_all_that_hangs_from_it_below_a_given_root(show, monkeypatch, most_drawn):
    monkeypatch.setattr("pcst_bio.report.figure.choosing.MOST_NODES", most_drawn)
    edges = pd.DataFrame({"a": [*"RXAAA"], "b": [*"XABCD"]})
    page = show(as_stated(edges, dict.fromkeys("ABCD", 9), roots="R", omega=0))
    for name in "RX":
        node(page, name).click()
        assert "would lose its link to 4 hits" in page.text_content("#details .why")


def test_an_edge_shows_its_source_and_references(show):
    page = show(signed_forest())
    choose(page, "#scene", "Layers from the roots")
    ends = [node(page, name).bounding_box() for name in "AB"]
    page.mouse.click(
        *(sum(x[a] + x[b] / 2 for x in ends) / 2 for a, b in (("x", "width"), ("y", "height")))
    )
    assert page.text_content("#details h2") == "A inhibits B"
    assert "KEGG; SIGNOR" in page.text_content("#details .origin")
    links = page.eval_on_selector_all("#details .references a", "all => all.map(a => a.href)")
    assert links == [f"https://pubmed.ncbi.nlm.nih.gov/{n}/" for n in (123, 456)]
    in_table = page.eval_on_selector_all("#interactions a", "all => all.map(a => a.href)")
    assert in_table == links * 4


def test_hostile_names_stay_text(show, hostile):
    page = show(hostile)
    assert sorted(listed(page)) == sorted(HOSTILE)
    assert page.text_content("#enrichment td:nth-child(2)") == HOSTILE[1]
    for name in HOSTILE:
        search(page, name)
        node(page, name).click()
        assert page.text_content("#details h2") == name
        links = page.eval_on_selector_all("#details a", "all => all.map(a => a.href)")
        assert len(links) == 3
        for address in map(urlsplit, links):
            assert address.hostname.endswith((".nih.gov", ".uniprot.org"))
            assert [*parse_qs(address.query).values()] == [[name]] and not address.fragment
        page.click("#details .partners button")
    assert HOSTILE[1] in page.text_content("#details .origin")
    assert "javascript:window.ran=1" in page.text_content("#details .references")
    links = page.eval_on_selector_all("#details a", "all => all.map(a => a.href)")
    assert links == [
        "https://doi.org/10.1000/%22%3E%3Cb%3E%23x",
        "https://pubmed.ncbi.nlm.nih.gov/123/",
    ]
    assert not saved_svg(page).findall(".//{*}script")
    assert page.evaluate("[window.ran, document.images.length, document.scripts.length]") == [
        None,
        0,
        2,
    ]
    assert "<img" not in hostile._repr_html_() and "&lt;img" in hostile._repr_html_()


def test_a_failed_report_does_not_cost_the_forest(monkeypatch, capsys):
    monkeypatch.setattr(writing, "page", lambda *_: 1 / 0)
    assert main(["demo", "--omega", "2", *STATED_FLAGS.split(), "-o", "out"]) == 1
    assert "report.html was not written: ZeroDivisionError" in capsys.readouterr().err
    assert "nodes.tsv" in json.loads(Path("out/summary.json").read_text())["files"]


def test_genes_outside_the_result_have_their_symbols_and_are_found(show):
    table = pd.read_csv(TABLE, sep="\t")
    ids = {name: f"ENSG{at:011}" for at, name in enumerate(pb.read_network(NETWORK).vs["name"])}
    table = table.assign(symbol=table.iloc[:, 0]).replace({table.columns[0]: ids})
    network = pd.read_csv(NETWORK, sep="\t").map(lambda cell: ids.get(cell, cell))
    forest = pb.find_subnetwork(network, table, robustness=0, shuffles=0)
    page, symbol = show(forest), {ours: theirs for theirs, ours in ids.items()}
    first = page.locator("#best-left-out button").all_text_contents()
    assert first == [symbol[name] for name in forest.left_out["name"].head(5)]
    search(page, first[0].lower())
    assert "It is not in the result" in page.text_content("#details .why")
    page.click("#details .close")
    page.click("#central button")
    touched = page.text_content("#details .touched")
    assert "SYN" in touched and "ENSG" not in touched + page.text_content("#findings")


def test_the_hits_among_a_genes_partners_stand_beside_those_of_chance(show):
    """The hits a and b have 5 of the 52 ends of links, and x has 3. So 3 * 5 / 49 are expected."""
    chain = [f"g{n}" for n in range(21)]
    edges = pd.DataFrame({"one": [*"axaabx", *chain[:-1]], "two": [*"xbpqr", *chain]})
    page = show(as_stated(edges, {"a": 9, "b": 9}, omega=5))
    node(page, "x").click()
    assert "chance would give 0.3." in page.text_content("#details .why")


def test_a_near_miss_is_listed_with_its_probability(show):
    table, true = synthetic.experiment(0)
    forest = pb.find_subnetwork(synthetic.network(), table, **synthetic.QUICK)
    page, genes = show(forest), forest.candidates.set_index("name")
    names = page.locator("#near_misses button").all_text_contents()
    assert len(names) == 5 and {*names} < true and not genes["hit"][names].any()
    said = page.locator("#near_misses span").all_text_contents()
    assert said == [f"near miss; probability {x:.2f}" for x in genes["probability"][names]]


def test_too_few_shuffles_are_not_taken_for_a_sign_of_chance(show):
    few = pb.find_subnetwork(NETWORK, TABLE, shuffles=4, robustness=0, gene_sets={"s": PATHWAY})
    page = show(few)
    assert re.match(r"No module can pass with so few.*p = 0.2,", page.text_content("#headline"))
    assert "With so few shuffles" in page.text_content("#verdict")


def test_the_methods_say_which_parameters_the_data_chose(show, forest):
    assert "; the parameters were chosen from the data" in show(forest).text_content("#methods")
    sized = pb.find_subnetwork(NETWORK, TABLE, size=20, robustness=0, shuffles=0)
    said = "that weight was set for about 20 nodes; the price of a tree and"
    assert said in show(sized).text_content("#methods")


@pytest.mark.parametrize("over_http", [False, True])
def test_the_methods_cite_the_network_name_no_file_or_column_and_are_copied(show, over_http):
    network = shutil.copy(NETWORK, "9606.protein.physical.links.v11.5.txt")
    sets = shutil.copy(pb.example_file("gene_sets.gmt"), "my_sets.gmt")
    table = pd.read_csv(TABLE, sep="\t").rename(columns={"padj": "my_fdr"})
    table.to_csv("my_table.csv", index=False)
    result = as_stated(network, "my_table.csv", omega=2, gene_sets=sets, p_column="my_fdr", top=30)
    page = show(result, over_http=over_http)
    text = page.text_content("#methods")
    assert "STRING version 11.5 (Szklarczyk et al. 2021)" in text
    assert "its log2 fold change" in text and "an adjusted p-value of at most 0.05" in text
    assert not re.search(r"my_|column|\.txt|--|`|\blam\b|omega", text)
    assert "[the collection's name" in text and page.is_visible("#methods-hint")
    page.click("#copy")
    assert page.text_content("#copied") == "Copied."
    page.click("#nodes-filter")
    page.keyboard.press("ControlOrMeta+v")
    assert page.input_value("#nodes-filter").strip() == text


def test_the_report_links_to_the_main_files_only_if_they_are_beside_it(show, forest):
    page = show(forest)
    assert not page.locator("#files a").count()
    pb.write_result(forest, "out")
    page.goto(Path("out/report.html").absolute().as_uri())
    names = page.eval_on_selector_all("#files a", "all => all.map(a => a.getAttribute('href'))")
    assert "./forest.pdf" in names and all(Path("out", name).is_file() for name in names)


def test_a_result_of_the_first_release_gets_a_report(show):
    page = show(pb.read_result(ROOT / "tests/releases/0.1.0/forest"))
    assert "hypergeometric test against a background" in page.text_content("#methods")
    assert len(listed(page)) == 6


def test_one_name_cannot_mirror_the_text_after_it(show):
    edges = pd.DataFrame({"a": ["A\u202e", "B"], "b": ["B", "C"]})
    result = as_stated(edges, {"A\u202e": 9, "C": 5}, omega=5)
    pb.export_figure(result, "f.svg")
    assert "\u202e" not in Path("f.svg").read_text("utf-8") + show(result).text_content("main")


def test_an_enriched_set_lists_symbols_and_marks_its_genes(show):
    table = pd.read_csv(TABLE, sep="\t")
    ids = {name: f"ENSG{at:011}" for at, name in enumerate(pb.read_network(NETWORK).vs["name"])}
    table = table.assign(symbol=table.iloc[:, 0]).replace({table.columns[0]: ids})
    sets = {"planted": [ids[x] for x in pb.example_file("pathway.txt").read_text().split()]}
    network = pd.read_csv(NETWORK, sep="\t").map(lambda cell: ids.get(cell, cell))
    page = show(pb.find_subnetwork(network, table, gene_sets=sets, robustness=0))
    genes = page.locator("#enrichment tbody tr").first.locator("td").last
    assert "SYN" in genes.text_content() and "ENSG" not in genes.text_content()
    before = page.inner_html("#figure")
    genes.click()
    assert page.inner_html("#figure") != before


def test_a_pull_down_lists_known_partners_and_missing_members(show):
    page = show(pb.find_subnetwork(pulled.NETWORK, pulled.experiment(), bait="LURE"))
    assert page.locator("#known button").all_text_contents() == ["OLD"]
    assert sorted(page.locator("#missing button").all_text_contents()) == ["R4", "R5"]
    assert page.locator("#preys tbody tr").count() == len(pulled.PREYS)
    page.click("#missing button")
    assert "It is no prey" in page.text_content("#details")
