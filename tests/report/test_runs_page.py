"""The page of a batch or a sweep, in a real browser."""

from pathlib import Path

import pandas as pd
import pytest

import pcst_bio as pb

from ..example import NETWORK, ROOT, TABLE, batch_as_stated, sweep_as_stated
from .cases import HOSTILE
from .user import choose, search, tab_to

PLACES = (
    "[...document.querySelectorAll('.node text')]"
    ".map(t => [t.textContent, t.getAttribute('x'), t.getAttribute('y')])"
)


@pytest.fixture(scope="module")
def batch():
    table = pd.read_csv(TABLE, sep="\t")
    tables = {"one": table[:1100], "two": table[400:], "three": table[::2]}
    return batch_as_stated(NETWORK, tables, omega=2)


def test_the_heat_map_and_the_lists_say_which_forests_hold_a_gene(show, batch):
    page, table = show(batch), batch.nodes.set_index("name")
    cells = page.evaluate("[...byId('heat').rows].map(r => [...r.cells].map(c => c.textContent))")
    heat = pd.DataFrame(cells[1:], columns=cells[0]).set_index("gene").loc[table.index]
    assert ((heat[[*batch.results]] != "") == table[[*batch.results]].astype(bool)).all(axis=None)
    shared, own = ({*table.index[table["runs"] == count]} for count in (3, 1))
    assert shared and {*page.locator("#common button").all_text_contents()} == shared
    assert f"{len(shared)} are in every forest and {len(own)} in only one" in page.text_content(
        "#headline"
    )
    choose(page, "#which", "Only in the forest of two")
    only = page.locator("#heat tbody th").all_text_contents()
    assert only and {*only} == own & {*batch.results["two"].nodes["name"]}


def test_the_runs_are_flipped_through_in_one_layout_by_keyboard(show, batch):
    page = show(batch)
    places = page.evaluate(PLACES)
    tab_to(page, "#following")
    for forest in batch.results.values():
        present = page.locator(".node:not(.absent) text").all_text_contents()
        assert {*present} == {*forest.nodes["name"]} and page.evaluate(PLACES) == places
        assert page.locator("#figure .edge").count() == len(forest.edges)
        assert (
            page.locator(".node:not(.absent) rect").count() == (forest.nodes["role"] == "hit").sum()
        )
        page.keyboard.press("Enter")
    tab_to(page, "#heat tbody tr")
    page.keyboard.press("Enter")
    assert "in 3 of 3 forests" in page.text_content("#details .why")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.emulate_media(media="print")
    assert page.is_hidden("#following") and page.is_visible("#heat") and page.is_visible("#figure")


@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
def test_hostile_genes_and_runs_stay_text_and_their_links_stay_in_the_folder(show):
    edges = pd.DataFrame({"a": HOSTILE[:-1], "b": HOSTILE[1:]})
    runs = ["../up", *HOSTILE]
    tables = {run: dict.fromkeys(HOSTILE[at % 4 :], 9) for at, run in enumerate(runs)}
    batch = batch_as_stated(edges, tables | {"<b>failed": {"absent": 1}}, omega=5)
    page = show(batch)
    assert page.is_hidden("#own-report")
    pb.write_result(batch, "out")
    page.goto(Path("out/report.html").absolute().as_uri())
    assert page.locator("#run option").all_text_contents() == runs
    assert {*page.locator("#heat tbody th").all_text_contents()} == {*HOSTILE}
    assert "The run <b>failed failed" in page.text_content("#warnings")
    for folder in batch.table["folder"][:-1]:
        address = page.evaluate("byId('own-report').href")
        assert address == Path("out", folder, "report.html").resolve(strict=True).as_uri()
        page.click("#following")
    for gene in page.locator("#figure .node").all():
        gene.click()
    assert page.evaluate("[window.ran, document.images.length, document.scripts.length]") == [
        None,
        0,
        2,
    ]


def test_a_full_name_wins_over_a_part_of_one(show):
    edges = pd.DataFrame({"a": ["TP53"], "b": ["TP53BP2"]})
    tables = {"one": {"TP53": 9, "TP53BP2": 9}, "two": {"TP53": 9}}
    page = show(batch_as_stated(edges, tables, omega=5))
    for query, found in [("tp5", ["TP53", "TP53BP2"]), ("tp53", ["TP53"])]:
        search(page, query)
        assert page.locator("#heat tbody th").all_text_contents() == found


def test_after_back_the_page_shows_what_its_controls_say(show, batch):
    page = show(batch)
    pb.write_result(batch, "out")
    page.goto(Path("out/report.html").absolute().as_uri())
    choose(page, "#which", "Only in the forest of two")
    choose(page, "#run", "two")
    search(page, "1")
    before = page.inner_html("main")
    page.click("#own-report")
    page.wait_for_url("**/two/report.html")
    page.go_back()
    assert page.input_value("#run") == "two" and page.text_content("#status").startswith("two: ")
    assert page.inner_html("main") == before


def test_a_stored_sweep_and_one_that_found_nothing(show):
    page = show(pb.read_result(ROOT / "tests/releases/0.1.0/sweep"))
    assert page.text_content("h1") == "A sweep of 2 runs"
    assert "=1+1" in page.locator("#common button").all_text_contents()
    empty = sweep_as_stated(NETWORK, TABLE, omega=[900, 999], lam=0.01)
    assert show(empty).text_content("#headline") == "No run found a gene."


def test_the_heat_map_takes_no_metabolite_or_required_gene_for_a_hit(show):
    edges = pd.DataFrame({"a": ["A", "glucose", "B"], "b": ["glucose", "B", "T"]})
    tables = {"one": {"A": 9, "B": 9}, "two": {"A": 9, "glucose": 9}}
    options = {"omega": 5, "terminals": ["T"], "node_types": {"glucose": "metabolite"}}
    page = show(pb.find_subnetworks(edges, tables, **options))
    rows = page.evaluate("[...byId('heat').tBodies[0].rows].map(row => row.textContent)")
    assert sorted(rows) == ["A2●●", "B2●◇", "T2◇◇", "glucose2◇●"]


def test_a_gene_is_one_row_whatever_each_sample_calls_it(show):
    Path("names.tsv").write_text("id\tsymbol\nP1\tTP53\nP2\tMDM2\n")
    edges = pd.DataFrame({"a": ["P1"], "b": ["P2"]})
    tables = {"ids": {"P1": 5, "P2": 5}, "symbols": {"TP53": 5, "MDM2": 5}}
    page = show(batch_as_stated(edges, tables, names="names.tsv", omega=3))
    assert "2 are in every forest and 0 in only one" in page.text_content("#headline")
