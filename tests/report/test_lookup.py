"""Looking any gene up in the report, in a real browser."""

from itertools import combinations, pairwise

import pandas as pd
import pytest

import pcst_bio as pb

from ..example import NETWORK, TABLE, as_stated
from .cases import HOSTILE, random_forest
from .user import choose, node, saved, saved_svg, search


def number_in(page, term):
    return float(page.text_content(f"#details .measured dt:text-is('{term}') + dd"))


def test_any_gene_has_its_measurement_its_rank_and_its_reason(show):
    table = pd.read_csv(TABLE, sep="\t")
    table.loc[len(table)] = table.loc[table["padj"].idxmin()]
    table.iloc[-1, 0] = "LACKING"
    result = pb.find_subnetwork(NETWORK, table, robustness=0, shuffles=0)
    page, genes = show(result), result.candidates.set_index("name")
    for name, reason in [
        (genes.index[genes["rank"] == 200][0], "It is no hit, which takes an adjusted p-value of"),
        (result.left_out["name"].iloc[-1], result.left_out["reason"].iloc[-1]),
        ("LACKING", "The network lacks it"),
    ]:
        search(page, name.lower())
        why, own = page.text_content("#details .why"), genes.loc[name]
        assert reason in why and f"It ranks {own['rank']:,} of all {len(genes):,} genes" in why
        assert number_in(page, "log2 fold change") == pytest.approx(own["effect"], rel=0.01)
        assert number_in(page, "p-value") == pytest.approx(own["p_value"], rel=0.06)
    search(page, "LACKNIG")
    assert page.is_hidden("#details") and "Did you mean: LACKING" in page.text_content(
        "#suggestions"
    )
    search(page, "LACKING nothing")
    assert "no gene called “nothing”" in page.text_content("#suggestions")


def test_names_that_are_typed_keep_the_figure_and_are_steps_for_back(show, forest):
    page, names = show(forest), [*forest.nodes.query("supported")["name"][:3]]
    for name in names:
        search(page, name)
        assert page.input_value("#scene") == "The main figure"
    for name in names[1::-1]:
        page.go_back()
        assert page.text_content("#details h2") == name


def test_a_hit_of_a_plain_table_that_the_network_lacks_is_ranked_among_the_hits(show):
    edges = pd.DataFrame(pairwise("ABC"), columns=[*"ab"])
    page = show(as_stated(edges, {"A": 9, "C": 5, "Z": 7}, omega=5))
    search(page, "z")
    assert "number 2 of 3 by strength. The network lacks it" in page.text_content("#details .why")
    assert number_in(page, "score") == 7


@pytest.mark.parametrize("cost", [1, 99])
@pytest.mark.filterwarnings("ignore:the result is a star")
def test_a_card_names_all_the_hits_that_a_gene_touches_and_lights_them(show, cost):
    """The hub is in the result only if it is cheap."""
    hits = [f"H{n}" for n in range(30)] + ["a, b"]
    rows = [("HUB", each, cost) for each in [*hits, "other"]] + [(*x, 2) for x in pairwise(hits)]
    result = as_stated(
        pd.DataFrame(rows, columns=["a", "b", "cost"]), dict.fromkeys(hits, 9), omega=5
    )
    page = show(result)
    search(page, "hub")
    assert sorted(page.locator("#details .touched button").all_text_contents()) == sorted(hits)
    assert page.locator("#figure .lit").count() == 31
    assert page.locator("#figure .chosen").count() == (cost == 1)


def is_in_sight(page, locator):
    return locator.evaluate(
        """each => {
          const { left, top, right, bottom } = each.getBoundingClientRect();
          const x = each.matches("td") ? left + 2 : (left + right) / 2;
          return [top + 1, bottom - 1].every((y) => each.contains(document.elementFromPoint(x, y)));
        }"""
    )


@pytest.mark.parametrize(("width", "height"), [(1366, 650), (1100, 700), (390, 700)])
def test_the_chosen_gene_stays_in_sight(show, width, height):
    forest = random_forest(150)
    page = show(forest)
    page.set_viewport_size({"width": width, "height": height})
    choose(page, "#scene", "Every gene")
    places = pb.forest_layout(forest).set_axis(forest.nodes["name"])
    for name in (*places.idxmin(), *places.idxmax()):
        node(page, name).click()
        assert is_in_sight(page, node(page, name))
        page.keyboard.press("Escape")
    for name in (places["y"].idxmin(), places["y"].idxmax()):
        search(page, name)
        assert is_in_sight(page, node(page, name)) and is_in_sight(page, page.locator("#search"))
    page.click("#details .touched button")
    assert is_in_sight(page, node(page, page.text_content("#details h2")))
    page.keyboard.press("Escape")
    cell = page.locator("#nodes tbody td:first-child").first
    cell.evaluate("each => each.scrollIntoView({ block: 'end' })")
    cell.click()
    assert is_in_sight(page, cell)


@pytest.mark.parametrize("over_http", [False, True])
def test_back_and_forward_go_through_the_cards_and_figures(show, forest, over_http):
    page = show(forest, over_http=over_http)

    def seen():
        card = page.locator("#details:visible h2").all_text_contents()
        return page.input_value("#scene"), card, page.inner_html("#figure")

    steps = [seen()]
    for act in (
        lambda: page.locator("#figure .node").first.click(),
        lambda: page.click("#details .partners button"),
        lambda: choose(page, "#scene", "Every gene"),
        lambda: page.click("#best-left-out button"),
    ):
        act()
        steps.append(seen())
    assert len({str(each) for each in steps}) == 5
    for expected in steps[-2::-1]:
        page.go_back()
        assert seen() == expected
    for expected in steps[1:]:
        page.go_forward()
        assert seen() == expected
    page.reload()
    assert seen() == steps[-1]


def test_a_line_or_a_link_that_stands_for_many_interactions_lists_them(show):
    ones, twos = ([f"{letter}{n}" for n in range(7)] for letter in "AB")
    rows = [*combinations(ones, 2), *combinations(twos, 2), *zip(ones[:3], twos[:3], strict=True)]
    edges = pd.DataFrame([*rows, ("P", "A5"), ("P", "A6")], columns=["source", "target"])
    page = show(as_stated(edges, dict.fromkeys([*ones, *twos, "P"], 9), omega=5))
    page.click("#figure .link")
    listed = page.locator("#details .partners button")
    assert page.text_content("#figure .link") == "3" and listed.count() == 3
    box = page.locator("#figure .grip").bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    assert [sorted(x.split()[::2]) for x in listed.all_text_contents()] == [
        ["A5", "P"],
        ["A6", "P"],
    ]


def test_hostile_names_stay_text_outside_the_result_and_in_the_address(show):
    """The network lacks the first three, and the others are left out."""
    inside = [f"g{n}" for n in range(90)]
    edges = pd.DataFrame(
        [*pairwise(inside), *((inside[0], x) for x in HOSTILE[3:])], columns=[*"ab"]
    )
    edges["cost"] = [1] * 89 + [999] * len(HOSTILE[3:])
    edges.to_csv(network := "<img src=x onerror=window.ran=1>.csv", index=False)
    table = pd.DataFrame({"gene": inside + HOSTILE, HOSTILE[1]: [5] * 90 + [-9] * len(HOSTILE)})
    page = show(as_stated(network, table, rank_column=HOSTILE[1], top=100, omega=20))
    assert HOSTILE[1] in page.text_content("#key") and page.locator("#figure .alone").count() == 8
    page.locator("#figure .alone").first.press("Enter")
    assert page.text_content("#details h2") in HOSTILE
    for name in HOSTILE:
        page.fill("#search", name)
        assert page.text_content("#details h2") == name
    page.reload()
    assert page.text_content("#details h2") == HOSTILE[-1]
    search(page, "<", "#unmatched-filter")
    assert {*page.locator("#unmatched tbody td:first-child").all_text_contents()} == {*HOSTILE[:3]}
    assert not saved_svg(page).findall(".//{*}script")
    assert b"<img" not in saved(page, "#plot-evidence button")
    for address in ("gene=__proto__&figure=length", "interactions=-1-x&figure=__proto__", "gene=%"):
        page.goto(f"{page.url.partition('#')[0]}#{address}")
    assert page.evaluate("[window.ran, document.images.length]") == [None, 0]
