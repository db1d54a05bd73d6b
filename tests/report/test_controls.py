"""The report's controls in a real browser: search, keys, collapsing, panels and saving."""

import subprocess
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb

from ..example import NETWORK, PATHWAY, TABLE, as_stated
from .cases import random_forest
from .user import choose, drawn, listed, saved, saved_svg, search, slide_to, tab_to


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
    for key in np.random.default_rng(0).choice(["Left", "Right", "Up", "Down"], 60):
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
    assert "4 modules are more than chance" in pages[0]
    assert "Save SVG" not in text and len(pages) < 8
    (figure,) = [each for each in pages if "log2 fold change:" in each]
    assert {*forest.nodes["name"]} < {*figure.split()}
    assert all(name in text for name in forest.left_out["name"])
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 700, "height": 900})
    assert page.evaluate("document.documentElement.scrollWidth") == 700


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
