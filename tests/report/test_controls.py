"""The report's controls in a real browser: search, keys, filters, panels and saving."""

import subprocess
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb

from ..example import NETWORK, PATHWAY, TABLE, as_stated
from .cases import random_forest
from .user import bright, choose, drawn, listed, saved, saved_svg, search, slide_to, tab_to


def test_search_and_sort(show, forest):
    page, nodes = show(forest), forest.nodes
    assert listed(page)[0] == nodes.loc[nodes["prize"].idxmax(), "name"]
    page.click("#nodes th:has-text('name')")
    assert listed(page) == sorted(nodes["name"])
    page.click("#nodes tbody tr:first-child td:nth-child(7)")
    assert drawn(page, ".chosen") == [min(nodes["name"])]
    name = nodes["name"].iloc[7]
    search(page, f"{name.lower()}, absent")
    assert bright(page) == [name]
    page.click("#reset")
    page.click("#enrichment tbody tr:first-child")
    assert set(bright(page)) == set(PATHWAY) & set(nodes["name"])
    page.click("#modules .name")
    assert {*bright(page)} == {*nodes.query("module == 1")["name"]}


def test_the_keys_edit_the_search_and_leave_it(show, forest):
    page, name = show(forest), forest.nodes["name"].iloc[7]
    search(page, f"{name}x")
    assert bright(page) == [] and "knows no gene" in page.text_content("#suggestions")
    page.keyboard.press("Backspace")
    assert drawn(page, ".chosen") == [name] and page.text_content("#details h2") == name
    page.keyboard.press("Tab")
    assert page.get_attribute(":focus", "id") == "reset"
    for key in ("Shift+Tab", "Enter"):
        page.keyboard.press(key)
    assert page.get_attribute(":focus", "aria-label") == name
    page.click("#search")
    page.keyboard.press("Escape")
    assert bright(page) == drawn(page) and page.is_hidden("#details")


def test_a_full_name_wins_over_a_part_of_one(show):
    chain = ["TP53BP2", "TP53", "RELA", "MDM2", "Mdm2"]
    others = [f"g{n}" for n in range(30)]
    edges = pd.DataFrame({"a": [*chain[:-1], *["REL"] * 30], "b": [*chain[1:], *others]})
    page = show(as_stated(edges, dict.fromkeys(chain, 9) | {"REL": 1}, omega=5))
    for query, found, opened in [
        ("tp53", ["RELA", "TP53", "TP53BP2"], "TP53"),  # with its partners
        ("Mdm2", ["MDM2", "Mdm2"], "Mdm2"),
        ("REL", sorted(chain), "REL"),  # It was left out.
        ("TP53B", ["TP53BP2"], None),
        ("tp53, rel MDM", ["MDM2", "Mdm2", "TP53"], None),
    ]:
        search(page, query)
        assert sorted(bright(page)) == found
        assert page.locator("#details h2:visible").all_text_contents() == [opened] * bool(opened)
    assert page.locator("#suggestions button").all_text_contents() == ["REL"]


def test_the_slider_and_the_export(show):
    forest = as_stated(NETWORK, TABLE, omega=2, cost_noise=1.5, robustness=20)
    page, nodes = show(forest), forest.nodes
    slide_to(page, 90)
    firm = {*nodes.query("robustness >= 0.9")["name"]}
    assert {*drawn(page)} == firm != {*nodes["name"]}
    picture = saved_svg(page)
    assert picture.get("width") == "180.00mm"
    assert {each[1].text for each in picture.findall(".//*[@class='node']")} == firm
    module = nodes.set_index("name")["module"]
    edges = forest.interactions.query("source in @firm and target in @firm")
    inner = edges["source"].map(module) == edges["target"].map(module)
    assert len(picture.findall(".//*[@class='edge']")) == inner.sum()
    assert "at least 90%" in "".join(picture.itertext())
    assert saved(page, "#png").startswith(b"\x89PNG")


def words_and_shapes(elements):
    return sorted((tag, text or "") for tag, text in elements if tag not in ("svg", "g", "title"))


def test_a_saved_figure_is_what_the_screen_shows(show, forest):
    page = show(forest)
    page.click("#links")
    page.click("#central button")
    on_screen = page.eval_on_selector_all(
        ":is(#key, #figure, #added-key) svg :not(.grip)",
        "all => all.map(each => [each.tagName, each.tagName === 'text' ? each.textContent : ''])",
    )
    picture = saved_svg(page)
    in_file = [(each.tag.partition("}")[2], each.text) for each in picture.iter()]
    assert words_and_shapes(in_file) == words_and_shapes([*on_screen, ("rect", "")])
    key = page.text_content("#added-key")
    assert all(x in key for x in ("a hit that", "its interactions", "not picked out"))
    for _ in range(4):
        page.click("#larger")
    frame, whole = (page.locator(each).bounding_box() for each in ("#figure", "#figure svg"))
    left, _, width, _ = map(float, saved_svg(page).find("{*}svg").get("viewBox").split())
    scale = 180 / 25.4 * 72 / whole["width"]
    expected = scale * (frame["x"] - whole["x"]), scale * frame["width"]
    assert (left, width) == pytest.approx(expected, abs=2) and width < 140


def test_each_table_has_its_own_filter_and_no_cell_is_cut_off(show, forest):
    page, name = show(forest), forest.nodes["name"].iloc[7]
    search(page, name.lower(), "#interactions-filter")
    own = forest.interactions.query("source == @name or target == @name")
    assert page.locator("#interactions tbody tr").count() == len(own) > 0
    assert len(listed(page)) == len(forest.nodes) and bright(page) == drawn(page)
    search(page, "connector", "#nodes-filter")
    assert {*listed(page)} == {*forest.nodes.query("role == 'connector'")["name"]}
    assert page.locator("table:visible").count() == page.locator("[id$=-filter]").count() >= 5
    cut = "all => all.filter(each => each.scrollWidth > each.clientWidth + 1).length"
    for width in (1400, 360):
        page.set_viewport_size({"width": width, "height": 700})
        assert page.eval_on_selector_all("td, th, #modules li", cut) == 0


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


@pytest.mark.parametrize("over_http", [False, True])
def test_after_back_the_report_shows_what_its_controls_say(show, two_modules, over_http):
    page = show(two_modules, over_http=over_http)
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
    tab_to(page, "#details .partners button")
    page.keyboard.press("Enter")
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
    assert "Save SVG" not in text and len(pages) < 9
    (figure,) = [each for each in pages if "added gene" in each and "log2 fold change:" in each]
    assert {*forest.nodes.query("supported")["name"]} < {*figure.split()}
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
    assert page.locator("#details h2:visible").all_text_contents() == ["1999"] * bool(prize)
    if prize:
        assert len(listed(page)) == 100
        page.click("section:has(#nodes) .tools button")
        assert len(listed(page)) == 500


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
