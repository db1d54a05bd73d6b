"""A comparison's files, and its page in a real browser."""

import subprocess
from pathlib import Path

import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main

from ..compare.synthetic import NETWORK, effects_of, tables_of
from .cases import HOSTILE
from .user import bright, choose, node, saved_svg, search, tab_to

KINDS = [(1, 1, 1), (-1, -1, -1), (1, 0, 0), (1, 1, -1)]


@pytest.fixture(scope="module")
def result():
    return pb.compare_conditions(NETWORK, tables_of(effects_of(KINDS, 7)), shuffles=99)


def halves(page, name):
    """Tell whether each half of a gene is orange (1), blue (-1) or nearly white."""
    fills = (
        node(page, name).locator("rect").evaluate_all("all => all.map(x => x.getAttribute('fill'))")
    )
    parts = [[*map(int, fill[4:-1].split(","))] for fill in fills[1:]]
    return [
        round((red - blue) / 300 + 0.2 * (red - blue) / max(abs(red - blue), 1))
        for red, _, blue in parts
    ]


def test_the_reader_chooses_any_two_conditions(show, result):
    page = show(result)
    assert halves(page, "G0031") == [1, 1] and "opposite" not in page.text_content("#lists")
    choose(page, "#second", "c")
    assert halves(page, "G0031") == [1, -1] and "opposite" in page.text_content("#lists")
    assert "Left: a. Right: c." in "".join(saved_svg(page).itertext())
    choose(page, "#first", "c")
    assert page.input_value("#second") != "c" and halves(page, "G0031") == [-1, 1]


def test_the_heat_map_has_every_gene_and_opens_by_keyboard(show, result):
    page, row = show(result), result.genes.set_index("name").loc["G2500"]
    search(page, "G2500")
    cells = page.locator("#heat tbody td").all_text_contents()
    assert [*map(float, cells[:3])] == pytest.approx([*row.filter(like="measurement_")], rel=0.01)
    assert cells[3] == "undecided" and not bright(page)
    search(page, "G0021")
    assert bright(page) == ["G0021"]
    tab_to(page, "#heat tbody tr")
    page.keyboard.press("Enter")
    assert "It is specific to a." in page.text_content("#details .why")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_hostile_names_stay_text(show):
    names = {f"G{at:04}": name for at, name in enumerate(HOSTILE)}
    tables = [
        x.replace({"gene": names}) for x in tables_of(effects_of([(1, 0), (1, 1)], 8)).values()
    ]
    result = pb.compare_conditions(
        NETWORK.replace(names), dict(zip(HOSTILE, tables, strict=False)), shuffles=19
    )
    page = show(result)
    assert {*page.locator("#heat tbody th").all_text_contents()} >= {*HOSTILE[:2]}
    assert page.locator("#first option").all_text_contents() == [*HOSTILE[:2]]
    assert page.evaluate("window.ran") is None
    pb.write_result(result, "out")
    pd.testing.assert_frame_equal(pb.read_result("out").genes, result.genes)


def test_the_command_writes_what_opens_again(result, capsys):
    NETWORK.to_csv("network.tsv", sep="\t", index=False)
    for name, table in tables_of(effects_of(KINDS, 7)).items():
        table.to_csv(f"{name}.csv", index=False, float_format="%.17g")
    assert main(["compare", "network.tsv", "a.csv", "b=b.csv", "c.csv", "--shuffles", "99"]) == 0
    assert "Specific to a: " in capsys.readouterr().out
    stored = pb.read_result("pcst-bio-compare")
    for name, table in result.tables.items():
        pd.testing.assert_frame_equal(stored.tables[name], table)
    text = subprocess.check_output(["pdftotext", "pcst-bio-compare/comparison.pdf", "-"], text=True)
    figure, heat_map, _ = text.split("\f")
    assert "strips are a, b and c" in " ".join(figure.split()) and "G0031" in figure
    assert "G0031" in heat_map and "opposite" in heat_map
    assert main(["plot", "pcst-bio-compare", "-o", "again.svg"]) == 0
    assert Path("again.svg").read_bytes() == Path("pcst-bio-compare/comparison.svg").read_bytes()


def test_tables_of_noise_give_an_empty_figure(show):
    with pytest.warns(pb.InputWarning, match="is significant by itself"):
        result = pb.compare_conditions(NETWORK, tables_of(effects_of([(0, 0)])))
    assert {*result.genes["verdict"]} == {"undecided"} and result.modules.empty
    assert "comparison.pdf" in pb.write_result(result, "out")
    assert "No gene has a verdict" in show(result).text_content("#lists")


def test_the_page_of_a_batch_has_verdicts_and_the_values_that_a_forest_lacks(show):
    tables = tables_of(effects_of([(1, 1), (1, 0), (1, -1)], 7))
    batch = pb.find_subnetworks(NETWORK, tables, robustness=0, shuffles=0)
    page = show(batch)
    assert page.locator("#verdicts b").all_text_contents() == [
        "opposite",
        "specific to a",
        "shared",
    ]
    gene = batch.nodes.query("a == 1 and b == 0")["name"].iloc[0]
    title = page.locator("#heat tbody tr", has_text=gene).locator("td").last.get_attribute("title")
    value = batch.verdicts.set_index("name")["measurement_b"][gene]
    assert title.endswith(", not in its forest")
    assert float(title.split(",")[0].split()[-1]) == pytest.approx(value, rel=0.01)
    assert show(pb.find_subnetworks(NETWORK, {"a": ["G0001"], "b": ["G0002"]})).is_hidden("#judged")
