"""The figure's files, measured by Chromium and by poppler, and its choices."""

import io
import itertools
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.report.figure import formats

from ..example import NETWORK, ROOT, STATED_FLAGS, TABLE, as_stated
from .cases import (
    HOSTILE,
    SVG,
    legend_of,
    names_in,
    overlaps,
    parts_of,
    random_forest,
    signed_forest,
)
from .user import choose

STUDIES = {
    "proteomics": ("human/irefindex14_costs.tsv.gz", "human/proteomics_prizes.tsv"),
    "rnaseq": ("human/irefindex14_costs.tsv.gz", "human/rnaseq_prizes.tsv"),
    "yeast": ("yeast/4932.protein.physical.links.v12.0.txt.gz", "yeast/yeast_de.tsv"),
    "osmotic": ("yeast/osmotic_network_dir_undir.txt", "yeast/osmotic_prizes.txt"),
}


def poppler(*command):
    if not shutil.which(command[0]):
        pytest.skip("no poppler on the PATH")
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
@pytest.mark.parametrize("study", STUDIES)
def test_real_studies_fit_a_page_with_every_name_and_no_overlap(study, data, measure):
    network, table = (data / name for name in STUDIES[study])
    roots = [data / "yeast/osmotic_sources.txt"] if study == "osmotic" else None
    sizes = (30, 100, 300)
    sweep = pb.sweep_parameters(network, table, size=sizes, roots=roots, effort="fast")
    for size, result in zip(sizes, sweep.results.values(), strict=True):
        assert 0.8 * size < len(result.nodes) < 1.2 * size
        for choice in ({}, {"everything": True}, *[{"layout": "layered"}] * bool(roots)):
            files, drawn = pb.export_figure(result, "f.svg", **choice), measure("f.svg")
            if choice:
                assert len(names_in(files[-1])) == len(result.nodes)
                assert len(files) == 1 or ("layout" in choice and size == 300)
            else:
                assert len(drawn["nodes"]) == len(drawn["names"]) <= 80
                named = {*drawn["names"], *names_in(files[-1])}
                passing = result.nodes.query("supported")
                assert named >= {*passing.get("symbol", passing["name"])}
            assert drawn["size"][0] == pytest.approx(180 / 25.4 * 72, abs=0.01)
            assert drawn["size"][1] <= 225 / 25.4 * 72 + 0.01


def test_each_module_has_a_box_and_a_title(forest, measure):
    pb.export_figure(forest, "f.svg", everything=True)
    drawn, module = measure("f.svg"), forest.nodes.set_index("name")["module"]
    inside = overlaps(drawn["nodes"], drawn["groups"])
    assert (inside.sum(axis=1) == 1).all()
    table = pd.crosstab(module[drawn["names"]].to_numpy(), inside.argmax(axis=1))
    assert ((table > 0).sum(axis=1) == 1).all() and ((table > 0).sum() == 1).sum() > 5
    titles = [title[0].text for title in parts_of("f.svg", "title")]
    for number, label in forest.modules.query("size >= 3")[["module", "label"]].to_numpy():
        (title,) = [each for each in titles if each.startswith((f"{number}. ", f"{number}? "))]
        assert label.startswith(title.partition(" ")[2])


def test_colour_shape_and_dashes_show_the_data(forest):
    pb.export_figure(forest, "f.svg")
    nodes = forest.nodes.set_index("name")
    for shape, text in parts_of("f.svg", "node"):
        red, _, blue = bytes.fromhex(shape.get("fill")[1:])
        assert (shape.tag == f"{SVG}rect") == (nodes.loc[text.text, "role"] == "hit")
        if abs(change := nodes.loc[text.text, "log2_fold_change"]) > 1:
            assert (red > blue) == (change > 0)
    shaky = pb.find_subnetwork(NETWORK, TABLE, cost_noise=1.5, robustness=20, shuffles=0)
    pb.export_figure(shaky, "f.svg", tree=True)
    dashed = ["stroke-dasharray" in edge[0].attrib for edge in parts_of("f.svg", "edge")]
    assert 0 < sum(dashed) == (shaky.edges["robustness"] < 0.7).sum() < len(dashed)
    assert all(word in legend_of("f.svg") for word in ("hit", "fragile", "log2 fold change"))


def test_heads_show_signs_and_layers_run_down_from_the_roots():
    forest = signed_forest()
    assert {"layered.svg", "layered.pdf"} < {*pb.write_result(forest, "out")}
    y = pb.forest_layout(forest, layout="layered")["y"].set_axis(forest.nodes["name"])
    assert y["R"] > y["A"] > max(y["B"], y["C"]) and min(y["B"], y["C"]) > y["D"]
    places = {
        t.text: float(t.get("x")) + 1j * float(t.get("y"))
        for _, t in parts_of("out/layered.svg", "node")
    }
    heads = {}
    for line, *head in parts_of("out/layered.svg", "edge"):
        end = float(line.get("x2")) + 1j * float(line.get("y2"))
        target = min(places, key=lambda name: abs(places[name] - end))
        heads[target] = [
            (each.tag.removeprefix(SVG), each.get("fill") == "#ffffff") for each in head
        ]
    assert heads == {
        "A": [("polygon", False)],
        "B": [("line", False)],
        "C": [("polygon", True)],
        "D": [],
    }
    assert all(
        word in legend_of("out/forest.svg") for word in ("activates", "inhibits", "required")
    )


@pytest.mark.slow
def test_a_forest_too_large_keeps_its_strongest_names_and_gets_panels(measure):
    forest = random_forest(700)
    assert "figures/forest_panels.svg" in pb.write_result(forest, "out")
    assert len(measure("out/forest.svg")["nodes"]) <= 80
    assert pb.export_figure(forest, "f.svg", everything=True) == ["f.svg", "f_panels.svg"]
    drawn = measure("f.svg")
    assert len(drawn["nodes"]) == 700 and 100 < len(drawn["names"]) < 700
    assert {*drawn["names"]} == {f"GENE{n}" for n in range(len(drawn["names"]))}
    assert f"{len(drawn['names'])} of 700 genes are named" in legend_of("f.svg")
    assert (
        names_in("out/figures/forest_panels.svg")
        == names_in("f_panels.svg")
        == {*forest.nodes["name"]}
    )
    _, *pages, _ = poppler("pdftotext", "out/forest.pdf", "-").split("\f")
    assert len(pages) >= (forest.nodes["module"].value_counts() > 2).sum()
    assert {*forest.nodes["name"]} < {*" ".join(pages).split()}
    assert pb.export_figure(forest, "all.svg", labels=True) == ["all.svg"]
    assert len(measure("all.svg")["names"]) == 700


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["modules", "layered"])
@pytest.mark.parametrize(("size", "modules"), [(2, True), (60, True), (400, True), (400, False)])
def test_any_size_of_page_is_kept(size, modules, layout, measure):
    forest = random_forest(size, modules=modules)
    for width, height in ((85, 85), (60, 200), (250, 60)):
        pb.export_figure(
            forest, "f.svg", width=width, height=height, layout=layout, everything=True
        )
        drawn = measure("f.svg")
        assert np.multiply(drawn["size"], 25.4 / 72) == pytest.approx([width, height], abs=0.01)
        assert len(drawn["nodes"]) == size


@pytest.mark.parametrize("has_font", [True, False])
def test_the_pdf_has_the_same_text_in_the_same_places(forest, has_font, monkeypatch):
    if not has_font:
        monkeypatch.setattr(formats, "_font", formats._font.__wrapped__)
        monkeypatch.setattr(formats, "_FONT_FOLDERS", ())
    pb.export_figure(forest, "f.pdf", everything=True)
    page = ElementTree.fromstring(poppler("pdftotext", "-bbox", "f.pdf", "-")).find(".//{*}page")
    words = [
        (word.text, [(float(word.get(f"{a}Min")) + float(word.get(f"{a}Max"))) / 2 for a in "xy"])
        for word in page
    ]
    height = float(page.get("height"))
    for name, (x, y) in zip(
        forest.nodes["name"], pb.forest_layout(forest).to_numpy() * 72 / 25.4, strict=True
    ):
        assert any(
            text == name and np.allclose(at, (x, height - y), atol=1.5) for text, at in words
        )
    embedded = {line.split()[-5] for line in poppler("pdffonts", "f.pdf").splitlines()[2:]}
    assert embedded == {"yes" if has_font else "no"}


def test_one_layout_for_a_seed_wherever_it_is_drawn(forest, show):
    places = pb.forest_layout(forest)
    shuffled = pd.read_csv(NETWORK, sep="\t").sample(frac=1, random_state=0)
    again = pb.find_subnetwork(shuffled, TABLE)
    by_name = pb.forest_layout(again).set_axis(again.nodes["name"]).loc[forest.nodes["name"]]
    assert np.ptp(by_name.to_numpy() - places.to_numpy(), axis=0) == pytest.approx(0, abs=1e-9)
    assert not np.allclose(places, pb.forest_layout(forest, seed=1))

    page = show(forest)
    for everything, title in ((False, "The main figure"), (True, "Every gene")):
        pb.export_figure(forest, "f.svg", colour="role", everything=everything)
        expected = {
            t.text: [float(t.get("x")), float(t.get("y"))] for _, t in parts_of("f.svg", "node")
        }
        choose(page, "#scene", title)
        in_report = page.evaluate(
            "Object.fromEntries([...document.querySelectorAll('.node text')].map("
            "t => [t.textContent, [Number(t.getAttribute('x')), Number(t.getAttribute('y'))]]))"
        )
        assert in_report == expected
        texts = pb.report.plot_forest(forest, everything=everything).axes[0].texts
        in_python = {t.get_text(): t.get_position() for t in texts}
        assert all(np.allclose(in_python[name], at, atol=0.01) for name, at in expected.items())
    assert [expected[name][0] for name in forest.nodes["name"]] == pytest.approx(
        [*places["x"] * 72 / 25.4]
    )


@pytest.mark.parametrize("on_axes", [False, True])
def test_matplotlib_draws_readable_names_with_no_overlap(forest, on_axes):
    ax = Figure((9, 5)).subplots(1, 2)[1] if on_axes else None
    figure = pb.report.plot_forest(forest, ax=ax, everything=not on_axes)
    figure.savefig(io.BytesIO())
    texts = figure.axes[-1].texts
    boxes = [text.get_window_extent().extents for text in texts]
    shown = forest.nodes.query("supported") if on_axes else forest.nodes
    assert {*shown["name"]} < {text.get_text() for text in texts}
    assert min(text.get_fontsize() for text in texts) >= 6 and overlaps(boxes, boxes).sum() == len(
        boxes
    )
    assert on_axes or figure.get_figwidth() == pytest.approx(180 / 25.4)
    bare = pb.report.plot_forest(forest, labels=False).axes[0].texts
    assert not {*forest.nodes["name"]} & {text.get_text() for text in bare}


def test_hostile_names_stay_text_in_every_format(hostile, measure):
    for suffix in ("svg", "pdf", "png"):
        pb.export_figure(hostile, f"f.{suffix}", colour=HOSTILE[1], width=400)
    drawn = measure("f.svg")
    for name in HOSTILE:
        assert any(name.startswith(shown.partition("…")[0]) for shown in drawn["names"])
    assert {each.tag.removeprefix(SVG) for each in ElementTree.parse("f.svg").iter()} <= {
        *("svg", "g", "rect", "polygon", "line", "text")
    }
    assert all(name in poppler("pdftotext", "f.pdf", "-") for name in ("β&amp;", "$\\frac{$"))
    odd = ["a\x00b\x1b", "line\nbreak", "遺伝子", "W" * 500, "\u202e"]
    tree = pb.steiner_tree(pd.DataFrame(itertools.pairwise(odd)), dict.fromkeys(odd, 9))
    pb.export_result(tree, "odd.pdf")
    pb.export_result(tree, "odd.svg")
    assert {"a b", "line break", "遺伝子"} < {*measure("odd.svg")["names"]}


def test_every_layout_marks_what_is_unsupported():
    pb.write_result(forest := pb.find_subnetwork(NETWORK, TABLE, robustness=0), "out")
    nodes = forest.nodes
    assert main(["plot", "out", "--layout", "layered", "-o", "part.svg"]) == 0
    heavy = {x[1].text for x in parts_of("part.svg", "node") if float(x[0].get("stroke-width")) > 1}
    assert {*nodes["name"]} > heavy == {*nodes["name"][nodes["supported"]]}
    assert "in a module that passes" in legend_of("part.svg")
    assert main(["plot", "out", "--everything", "-o", "part.svg"]) == 0
    assert "unsupported" in legend_of("part.svg")
    failed = nodes["module"][~nodes["supported"]].min()
    assert f">{failed}? " in Path("part.svg").read_text(encoding="utf-8")
    assert main(["plot", "out", "--module", str(failed), "-o", "part.svg"]) == 0
    assert "all of this may be chance" in legend_of("part.svg")


@pytest.mark.slow
def test_the_command_draws_parts_of_a_stored_result():
    noisy = {"cost_noise": 1.5, "robustness": 20, "shuffles": 0, "size": 70}
    pb.write_result(forest := pb.find_subnetwork(NETWORK, TABLE, **noisy), "out")
    nodes, graph = forest.nodes.set_index("name"), forest.to_igraph()

    def drawn(*flags):
        assert main(["plot", "out", *flags, "-o", "part.svg"]) == 0
        return names_in("part.svg")

    assert drawn() == {*nodes.index}
    assert Path("part.svg").read_bytes() == Path("out/forest.svg").read_bytes()
    assert drawn("--module", "2") == {*nodes.index[nodes["module"] == 2]}
    gene = nodes["prize"].idxmax()
    for steps in (0, 1, 3):
        near = graph.vs[graph.neighborhood(gene, steps)]["name"]
        assert drawn("--around", gene.lower(), "--steps", str(steps)) == {*near}
    assert drawn("--core") == {*nodes.index[nodes["robustness"] >= 0.7]} != {*nodes.index}
    for column, said in (
        ("padj", "-log10 padj: 0"),
        ("role", "role:"),
        ("module", "module: 1 2 3"),
    ):
        drawn("--color", column)
        assert said in legend_of("part.svg")
    assert main(["plot", "out", "--around", gene, "-o", "new/"]) == 0
    assert [path.name for path in Path("new").iterdir()] == [f"forest_around_{gene}.pdf"]
    assert main(["plot", "out", "--module", "1", "--width", "85", "--format", "png"]) == 0
    picture = Path("out/figures/forest_module_1_width_85.png").read_bytes()
    assert int.from_bytes(picture[16:20]) == int(85 / 25.4 * 600)
    assert main(["plot", str(ROOT / "tests/releases/0.1.0/forest"), "-o", "old.svg"]) == 0
    assert names_in("old.svg") == {"007", "C", "B", "NA", "A", "=1+1"}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    pb.write_result(as_stated(NETWORK, TABLE, omega=2), folder := tmp_path_factory.mktemp("out"))
    return folder


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("out --module 99", "no module 99: its modules are 1 to"),
        ("out --around nobody", "'nobody' is not in the result"),
        ("out --steps 2", "needs around"),
        ("out --core", "needs resampled runs"),
        ("out --colour hue", "no column 'hue', but 'name', 'prize'"),
        ("out --kind enrichment", "needs a study with modules, and --gene-sets"),
        ("out --kind map --module 1", "module is for a figure of the network"),
        ("out --width 7", "width must be"),
        ("out --labels --width 40 --height 60", "all labels do not fit"),
        ("out -o x.doc", "format is one of"),
        ("out -o x.svg --format pdf", "--format is pdf"),
        ("out --module 1 -o out/forest.svg", "belongs to the result"),
        (f"{ROOT}/tests/releases/0.1.0/sweep", "give the folder of one, such as"),
        (f"{ROOT}/tests/releases/0.1.0/cascade", "holds no forest"),
    ],
    ids=range(14),
)
def test_what_cannot_be_drawn_is_refused(flags, message, written, capsys):
    shutil.copytree(written, "out")
    assert main(["plot", *flags.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.slow
def test_a_run_draws_without_matplotlib():
    code = (
        "import sys; sys.modules['matplotlib'] = None; from pcst_bio.cli import main\n"
        "sys.exit(main(['demo', '--omega', '2', '-o', 'out']) or main(['plot', 'out']))"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert Path("out/figures/forest.pdf").read_bytes() == Path("out/forest.pdf").read_bytes()


@pytest.mark.slow
def test_a_run_does_not_load_matplotlib_though_it_is_installed():
    code = (
        "import sys; from pcst_bio.cli import main; main(['demo', '--robustness', '0'])\n"
        "assert 'matplotlib' not in sys.modules; import matplotlib"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_figure_of_the_users_own_is_kept(capsys):
    assert main(["demo", "--omega", "2", *STATED_FLAGS.split(), "-o", "out"]) == 0
    Path("out/forest.pdf").write_text("touched up")
    for _ in range(2):
        assert main(["demo", "--omega", "1", *STATED_FLAGS.split(), "-o", "out"]) == 0
        assert "forest.pdf is your own or was edited" in capsys.readouterr().err
        assert Path("out/forest.pdf").read_text() == "touched up"
    assert names_in("out/forest.svg") == {*pb.read_result("out").nodes["name"]}


def test_counts_get_a_ramp_and_long_names_stay_apart():
    names = [f"a very long name of a complex that goes on and on, number {n}" for n in range(9)]
    table = pd.DataFrame({"gene": names, "prize": 9.0, "peptides": range(3, 93, 10)})
    forest = as_stated(pd.DataFrame({"a": names[1:], "b": names[:-1]}), table, omega=5)
    pb.export_figure(forest, "f.svg", colour="peptides")
    assert len(names_in("f.svg")) == 9 and "peptides: 0" in legend_of("f.svg")
