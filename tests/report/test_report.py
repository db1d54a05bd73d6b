"""The report in a real browser, the other plots, and Jupyter."""

import json
import re
import subprocess
from itertools import combinations, pairwise
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.report.figure.view import whole_view
from pcst_bio.report.findings import reasons
from pcst_bio.study.results import contents

from ..example import NETWORK, PATHWAY, TABLE, as_stated, sweep_as_stated
from .cases import HOSTILE, random_forest, signed_forest
from .user import choose, saved, saved_svg, search, slide_to, tab_to


def listed(page):
    return page.locator("#nodes tbody tr:visible td:first-child").all_text_contents()


def drawn(page, state=""):
    return page.locator(f"#figure .node:visible{state} text").all_text_contents()


def node(page, name):
    return page.locator("#figure").get_by_role("button", name=name, exact=True)


@pytest.mark.parametrize(("width", "height"), [(1400, 900), (1366, 650)])
def test_the_first_screen_has_the_findings_and_the_solver_comes_last(show, forest, width, height):
    page, others = show(forest), forest.candidates.query("not hit")
    page.set_viewport_size({"width": width, "height": height})
    assert re.match(r"This is more than chance.*p = 0.01", page.text_content("#headline"))
    expected = {
        "best-connectors": others.query("in_forest")["name"],
        "best-candidates": others.query("not in_forest")["name"],
        "best-left-out": forest.left_out["name"],
    }
    for part, names in expected.items():
        assert page.locator(f"#{part} button").all_text_contents() == names.head(5).tolist()
    sizes = page.locator("#modules li:visible span").all_text_contents()
    assert sizes == [f"{n} genes" for n in forest.nodes["module"].value_counts().head(7)]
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
    assert show(random).text_content("#headline").startswith("This could be chance")
    assert "not tested" in show(as_stated(NETWORK, TABLE, omega=2)).text_content("#headline")


def test_a_gene_shows_its_values_its_reason_and_its_partners(show, forest):
    page, tree, network = show(forest), forest.to_networkx(), pb.read_network(NETWORK)
    partners = {n: {*network.vs[network.neighbors(n)]["name"]} & {*tree} for n in tree}
    name = max(tree, key=lambda each: len(partners[each]) - tree.degree[each])
    node(page, name).click()
    assert page.text_content("#details h2") == name
    others = page.locator("#details .others button").all_text_contents()
    assert others and {*others} == partners[name] - {*tree[name]}
    assert page.get_attribute("#figure .others", "d").count("M") == len(others)
    assert page.locator("#details .used button").count() == tree.degree[name]
    change = page.text_content("#details dt:text-is('log2_fold_change') + dd")
    assert float(change) == pytest.approx(tree.nodes[name]["log2_fold_change"], rel=0.01)
    assert "of the noisy runs" in page.text_content("#details .why")
    page.click("#details .close")
    page.click("#best-left-out button")
    assert forest.left_out["reason"].iloc[0] in page.text_content("#details .why")


def test_the_hits_that_hang_on_a_gene_are_counted_rightly(forest):
    view, tree = whole_view(forest), forest.to_networkx()
    for name, reason in zip(view.labels, reasons(view, None), strict=True):
        pieces = nx.connected_components(tree.subgraph({*tree} - {name}))
        hits = [sum(tree.nodes[each]["prize"] > 0 for each in piece) for piece in pieces]
        said = re.search(r"link to (\d+) hit", reason)
        assert int(said[1] if said else 0) == sum(hits) - max(hits)


@pytest.mark.parametrize("most_drawn", [3000, 2])
def test_a_gene_cuts_off_all_that_hangs_from_it_below_a_given_root(show, monkeypatch, most_drawn):
    monkeypatch.setattr("pcst_bio.report.figure.view.MOST_NODES", most_drawn)
    edges = pd.DataFrame({"a": [*"RXAAA"], "b": [*"XABCD"]})
    page = show(as_stated(edges, dict.fromkeys("ABCD", 9), roots="R", omega=0))
    for name in "RX":
        node(page, name).click()
        assert "would lose its link to 4 hits" in page.text_content("#details .why")


def test_an_edge_shows_its_source_and_references(show):
    page = show(signed_forest())
    choose(page, "#scene", "Layers from the roots")
    box = page.locator("#figure .grip").nth(1).bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert page.text_content("#details h2") == "A inhibits B"
    assert "KEGG; SIGNOR" in page.text_content("#details .origin")
    links = page.eval_on_selector_all("#details .references a", "all => all.map(a => a.href)")
    assert links == [f"https://pubmed.ncbi.nlm.nih.gov/{n}/" for n in (123, 456)]


def test_search_and_sort(show, forest):
    page, nodes = show(forest), forest.nodes
    assert listed(page)[0] == nodes.loc[nodes["prize"].idxmax(), "name"]
    page.click("#nodes th:has-text('name')")
    assert listed(page) == sorted(nodes["name"])
    page.click("#nodes tbody tr:first-child td:nth-child(7)")
    assert drawn(page, ".chosen") == [min(nodes["name"])]
    name = nodes["name"].iloc[7]
    search(page, f"{name.lower()}, absent")
    assert listed(page) == drawn(page, ":not([opacity])") == [name]
    page.click("#reset")
    page.click("#enrichment tbody tr:first-child")
    assert set(listed(page)) == set(PATHWAY) & set(nodes["name"])
    page.click("#modules .name")
    assert {*listed(page)} == {*nodes.query("module == 1")["name"]}


def test_the_keys_edit_the_search_and_leave_it(show, forest):
    page, name = show(forest), forest.nodes["name"].iloc[7]
    search(page, f"{name}x")
    assert listed(page) == []
    page.keyboard.press("Backspace")
    assert listed(page) == [name] and page.text_content("#details h2") == name
    page.keyboard.press("Tab")
    assert page.get_attribute(":focus", "id") == "reset"
    for key in ("Shift+Tab", "Enter"):
        page.keyboard.press(key)
    assert page.get_attribute(":focus", "aria-label") == name
    page.click("#search")
    page.keyboard.press("Escape")
    assert len(listed(page)) == len(forest.nodes) and page.is_hidden("#details")


def test_a_full_name_wins_over_a_part_of_one(show):
    chain = ["TP53BP2", "TP53", "RELA", "MDM2", "Mdm2"]
    others = [f"g{n}" for n in range(30)]
    edges = pd.DataFrame({"a": [*chain[:-1], *["REL"] * 30], "b": [*chain[1:], *others]})
    page = show(as_stated(edges, dict.fromkeys(chain, 9) | {"REL": 1}, omega=5))
    for query, found, opened in [
        ("tp53", ["TP53"], "TP53"),
        ("Mdm2", ["Mdm2"], "Mdm2"),
        ("REL", [], "REL"),  # It was left out.
        ("TP53B", ["TP53BP2"], None),
        ("tp53, rel MDM", ["MDM2", "Mdm2", "TP53"], None),
    ]:
        search(page, query)
        assert sorted(listed(page)) == found
        assert page.locator("#details h2:visible").all_text_contents() == [opened] * bool(opened)


def test_collapsing_the_slider_and_the_export(show):
    forest = as_stated(NETWORK, TABLE, omega=2, cost_noise=1.5, robustness=20)
    page, nodes = show(forest), forest.nodes
    page.click("#modules .fold")
    assert {*drawn(page)} == {*nodes.query("module != 1")["name"]}
    assert page.text_content(".collapsed") == f"{(nodes['module'] == 1).sum()} genes"
    assert page.locator("#figure .bundle").count()
    page.click(".collapsed")
    page.click("#collapse")
    assert len(drawn(page)) <= (nodes.groupby("module")["name"].transform("size") < 3).sum()
    page.click("#collapse")

    slide_to(page, 90)
    firm = {*nodes.query("robustness >= 0.9")["name"]}
    edges = forest.edges.query("robustness >= 0.9 and source in @firm and target in @firm")
    assert {*drawn(page)} == firm != {*nodes["name"]}
    picture = saved_svg(page)
    assert picture.get("width") == "180.00mm"
    assert {each[1].text for each in picture.findall(".//*[@class='node']")} == firm
    assert len(picture.findall(".//*[@class='edge']")) == len(edges)
    assert "at least 90%" in picture[-1].text
    assert saved(page, "#png").startswith(b"\x89PNG")


@pytest.fixture(scope="module")
def two_modules():
    """Four edges lead to the module WXYZ. The one to W has rivals that are nearly as cheap."""
    rows = [("R", gene, 1, 1) for gene in "ABC"]
    rows += [("A", "X", -1, 1), ("B", "Y", -1, 1), ("C", "Z", 1, 1), ("R", "W", -1, 1)]
    rows += [(gene, "W", 1, 1.001) for gene in "XYZ"]
    rows += [(*pair, 1, 50) for genes in ("ABC", "XYZ") for pair in combinations(genes, 2)]
    edges = pd.DataFrame(rows, columns=["source", "target", "sign", "cost"])
    prizes = dict.fromkeys("ABCWXYZ", 9)
    return as_stated(edges, prizes, roots="R", omega=0, robustness=20)


def test_the_edges_of_a_collapsed_module_keep_their_dashes_and_heads(show, two_modules):
    page = show(two_modules)
    page.click("#collapse")
    looks = [
        ("stroke-dasharray" in line.attrib, head[0].tag.partition("}")[2])
        for line, head in saved_svg(page).findall(".//*[@class='bundle']")
    ]
    assert sorted(looks) == [(False, "line"), (False, "polygon"), (True, "line")]
    boxes, heads = (
        page.eval_on_selector_all(each, "all => all.map(each => each.getBoundingClientRect())")
        for each in (".collapsed rect", ".bundle g")
    )
    box = boxes[two_modules.nodes.set_index("name").loc["X", "module"] - 1]
    assert len({(round(head["x"]), round(head["y"])) for head in heads}) == 3
    for head in heads:  # Each is at the box that it points to, and not under it.
        sides = [("left", "right"), ("top", "bottom")]
        assert -4 < max(max(box[a] - head[b], head[a] - box[b]) for a, b in sides) < 8


def test_the_edges_of_a_collapsed_module_have_a_gap_where_they_pass_a_gene(show):
    """Each gene of one module hangs from a gene of the other, so the edges fan out over it."""
    ones, twos = ([f"{module}{n}" for n in range(20)] for module in "AB")
    rows = [(*pair, 1) for pair in (*pairwise(ones), *zip(ones, twos, strict=True))]
    rows += [(*pair, 2) for genes in (ones, twos) for pair in combinations(genes, 2)]
    edges = pd.DataFrame(rows, columns=["a", "b", "cost"])
    page = show(as_stated(edges, dict.fromkeys(ones + twos, 9), omega=5))
    page.click("#modules .fold")
    beneath = """lines => lines.flatMap(line => [...Array(50).keys()].filter(step => {
      const { x, y } = line.getPointAtLength(step / 50 * line.getTotalLength())
        .matrixTransform(line.getScreenCTM());
      return [...document.querySelectorAll(".node:not(.gone) text")]
        .map(text => text.getBoundingClientRect())
        .some(box => box.left < x && x < box.right && box.top < y && y < box.bottom);
    }))"""
    assert page.eval_on_selector_all(".bundle > line", beneath) == []
    assert page.locator(".bundle > line").count() > page.locator(".bundle").count()


def test_after_back_the_report_shows_what_its_controls_say(show, two_modules):
    page = show(two_modules)
    choose(page, "#scene", "Layers from the roots")
    slide_to(page, 100)
    page.click("#links")
    search(page, "X")
    before = page.inner_html("main"), page.inner_html("#details")
    page.goto("about:blank")
    page.go_back()
    assert page.input_value("#search") == "X"
    assert (page.inner_html("main"), page.inner_html("#details")) == before


def test_it_works_by_keyboard(show, forest):
    page = show(forest)

    def focused():
        return page.evaluate(
            "document.activeElement.ariaLabel ?? document.activeElement.textContent"
        )

    tab_to(page, "#png")
    page.keyboard.press("Tab")
    seen = {focused()}
    for key in np.random.default_rng(0).choice(["Left", "Right", "Up", "Down"], 40):
        before = page.locator(":focus").bounding_box()
        page.keyboard.press(f"Arrow{key}")
        after, axis = (
            page.locator(":focus").bounding_box(),
            "x" if key in ("Left", "Right") else "y",
        )
        assert (
            key != "Right" or after[axis] + after["width"] / 2 >= before[axis] + before["width"] / 2
        )
        seen.add(focused())
    assert len(seen) > 8 and seen < {*forest.nodes["name"]}
    name = focused()
    page.keyboard.press("Enter")
    assert page.text_content("#details h2") == name
    for key in ["Tab"] * 5 + ["Enter"]:  # past Close and the three links, to its first edge
        page.keyboard.press(key)
    assert name in page.text_content("#details h2") and page.is_visible("#details .origin")
    page.keyboard.press("Escape")
    assert page.is_hidden("#details") and focused() == name
    tab_to(page, "#nodes tbody tr")
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert page.text_content("#details h2") == listed(page)[1]


@pytest.mark.parametrize("which", ["forest", "hostile"])
def test_on_a_narrow_screen_only_the_figure_and_the_tables_scroll_sideways(show, which, request):
    page = show(request.getfixturevalue(which))
    page.set_viewport_size({"width": 360, "height": 700})
    page.locator("#figure .node").last.click()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.evaluate("byId('details').scrollWidth") <= 360
    assert page.locator("#figure .node text").first.bounding_box()["height"] >= 8


def test_it_prints_the_findings_the_whole_figure_and_whole_tables(show, forest):
    page = show(forest)
    for _ in range(3):
        page.click("#larger")
    page.pdf(path="printed.pdf", format="A4")
    text = subprocess.run(["pdftotext", "printed.pdf", "-"], capture_output=True, text=True).stdout
    pages = text.split("\f")
    assert "This is more than chance" in pages[0] and "Save SVG" not in text and len(pages) < 8
    (figure,) = [each for each in pages if "log2 fold change:" in each]
    assert {*forest.nodes["name"]} < {*figure.split()}
    assert all(name in text for name in forest.left_out["name"])
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") == 700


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
        page.click("#details .used button")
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


@pytest.mark.parametrize("prize", [0, 9])
def test_no_nodes_and_two_thousand(show, prize):
    rng = np.random.default_rng(0)
    edges = np.column_stack([rng.integers(np.arange(1, 2000)), np.arange(1, 2000)])
    result = pb.steiner_forest(edges, np.full(2000, prize), omega=5, method="maxsum")
    page = show(result)
    assert page.locator("#figure .node").count() == len(result.node_ids) == (2000 if prize else 0)
    search(page, "1999")
    assert listed(page) == ["1999"] * bool(prize)


def test_a_large_forest_has_its_panels_in_the_report(show):
    forest = random_forest(500)
    page = show(forest)
    choose(page, "#scene", "Module 2")
    assert {*drawn(page)} == {*forest.nodes.query("module == 2")["name"]}
    search(page, name := forest.nodes.query("module == 1")["name"].iloc[-1])
    assert page.get_attribute("#figure .chosen", "aria-label") == name


def test_a_failed_report_does_not_cost_the_forest(monkeypatch, capsys):
    monkeypatch.setattr(contents, "page", lambda story: 1 / 0)
    assert main(["demo", "--omega", "2", "-o", "out"]) == 1
    assert "report.html was not written: ZeroDivisionError" in capsys.readouterr().err
    assert "nodes.tsv" in json.loads(Path("out/summary.json").read_text())["files"]


def test_plots_hold_the_data():
    swept = as_stated(NETWORK, TABLE, omega=2, method="maxsum")
    sweeps = pb.report.plot_convergence(swept).axes[0].lines[0]
    assert sweeps.get_ydata().tolist() == swept.history["objective"].tolist()
    batch = sweep_as_stated(NETWORK, TABLE, omega=2, lam=[0.3, 1, 2])
    sizes = pb.report.plot_sweep(batch).axes[0].lines[0]
    assert sizes.get_xydata().tolist() == batch.table[["lam", "nodes"]].to_numpy().tolist()


def test_genes_outside_the_result_have_their_symbols_and_are_found(show):
    table = pd.read_csv(TABLE, sep="\t")
    ids = {name: f"ENSG{at:011}" for at, name in enumerate(pb.read_network(NETWORK).vs["name"])}
    table = table.assign(symbol=table.iloc[:, 0]).replace({table.columns[0]: ids})
    forest = pb.find_subnetwork(pd.read_csv(NETWORK, sep="\t").replace(ids), table, robustness=0)
    page, symbol = show(forest), {ours: theirs for theirs, ours in ids.items()}
    first = page.locator("#best-left-out button").all_text_contents()
    assert first == [symbol[name] for name in forest.left_out["name"].head(5)]
    search(page, first[0].lower())
    assert "It is not in the result" in page.text_content("#details .why")
    page.click("#details .close")
    page.click("#best-connectors button")
    assert "SYN" in page.text_content("#details .why") and "ENSG" not in page.text_content(
        "#findings"
    )


def test_the_legend_is_on_the_first_screen_and_in_the_saved_figure(show):
    page = show(random_forest(150))
    page.set_viewport_size({"width": 1440, "height": 900})
    figure, key = (page.locator(each).bounding_box() for each in ("#figure", ".legend"))
    assert key["y"] + key["height"] < 900 < figure["y"] + figure["height"]
    words = [each.text for each in saved_svg(page).iter()]
    assert "hit" in words and {*page.locator(".legend text").all_text_contents()} < {*words}


@pytest.mark.parametrize(("width", "height"), [(1440, 900), (1366, 650), (1100, 900), (2400, 1200)])
def test_the_details_cover_nothing_and_the_chosen_row_stays_put(show, forest, width, height):
    page = show(forest)
    page.set_viewport_size({"width": width, "height": height})
    row = page.locator("#left-out tbody td").first
    row.scroll_into_view_if_needed()
    before = row.bounding_box()["y"]
    row.click()
    main, card = (page.locator(each).bounding_box() for each in ("main", "#details"))
    assert main["x"] + main["width"] <= card["x"] <= width - card["width"]
    assert row.bounding_box()["y"] == pytest.approx(before, abs=2)


def test_the_hits_among_a_genes_partners_stand_beside_those_of_chance(show):
    """The hits a and b have 5 of the 52 ends of links, and x has 3. So 3 * 5 / 49 are expected."""
    chain = [f"g{n}" for n in range(21)]
    edges = pd.DataFrame({"one": [*"axaabx", *chain[:-1]], "two": [*"xbpqr", *chain]})
    page = show(as_stated(edges, {"a": 9, "b": 9}, omega=5))
    said = page.text_content("#best-candidates")
    assert "1 of 1 partner is a hit; under 0.1 expected by chance" in said
    node(page, "x").click()
    assert "chance would give 0.3." in page.text_content("#details .why")


def test_too_few_shuffles_are_not_taken_for_a_sign_of_chance(show):
    few = pb.find_subnetwork(NETWORK, TABLE, shuffles=4, robustness=0, gene_sets={"s": PATHWAY})
    page = show(few)
    assert re.match(r"No shuffle did as well.*p = 0.2\)", page.text_content("#headline"))
    assert "With so few shuffles" in page.text_content("#verdict")


def test_the_methods_say_which_parameters_the_data_chose(show, forest):
    said = "lam, omega and the strength against hubs were chosen from the data"
    assert said in show(forest).text_content("#methods")
    sized = pb.find_subnetwork(NETWORK, TABLE, size=20, robustness=0, shuffles=0)
    assert "lam was set for about 20 nodes; omega and" in show(sized).text_content("#methods")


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
    network = pd.read_csv(NETWORK, sep="\t").replace(ids)
    page = show(pb.find_subnetwork(network, table, gene_sets=sets, robustness=0))
    genes = page.locator("#enrichment tbody tr").first.locator("td").last
    assert "SYN" in genes.text_content() and "ENSG" not in genes.text_content()
    before = page.inner_html("#figure")
    genes.click()
    assert page.inner_html("#figure") != before
