"""What is given and not used is named in a warning. Any other warning fails a test."""

from functools import partial
from itertools import combinations
from pathlib import Path

import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio import cavity
from pcst_bio.cli import main

CLIQUES = [*combinations(range(7), 2), *combinations(range(7, 12), 2), (6, 7)]
spectral = partial(cavity.communities, CLIQUES, 2, method="spectral")


@pytest.mark.parametrize(
    ("call", "idle"),
    [
        (partial(cavity.percolation, CLIQUES, 0.4), {"samples": 64}),
        (partial(cavity.percolation, CLIQUES, 0.4, loops=3), {"samples": 8}),
        (spectral, {"damping": 0.5}),
        (spectral, {"eps": 0.1}),
        (spectral, {"max_iter": 1}),
        (spectral, {"degree_corrected": False}),
    ],
)
def test_an_option_without_effect(call, idle):
    ((name, value),) = idle.items()
    with pytest.warns(pb.InputWarning, match=f"{name}={value!r} has no effect") as caught:
        assert call(**idle).nodes.equals(call().nodes)
    assert [warning.filename for warning in caught] == [__file__]


def test_options_that_are_used_pass():
    cavity.percolation(CLIQUES, 0.4, loops=3, samples=64)
    cavity.percolation(CLIQUES, 0.4, seed=5)
    cavity.communities(CLIQUES, 2, damping=0.1, degree_corrected=False)


def test_couplings_out_of_order():
    edges = pd.DataFrame({"one": [*"ab"], "two": [*"bc"], "j": [2.0, 1.0]})
    straight, turned = (
        cavity.ising(edges, 1, coupling=each, field={"a": 1, "b": 0, "c": 0}).nodes
        for each in (edges["j"], edges["j"].sort_values())
    )
    assert straight.equals(turned)


def test_more_densities_than_are_drawn():
    with pytest.raises(pb.InputError, match="4 values for 2 of x"):
        pb.report.plot_spectrum([0, 1], cavity.local_spectral_density([(0, 1)], [0, 1], eta=1))


@pytest.fixture
def net(in_tmp_path):
    Path("net").write_text("source\ttarget\tscore\nA\tB\t0.5\nB\tC\t0.2\n")


@pytest.mark.usefixtures("net")
@pytest.mark.parametrize(
    ("command", "idle"),
    [
        ("percolation --samples 64", "samples=64"),
        ("percolation --conversion log", "--conversion"),
        ("nonbacktracking --ignore-case", "--ignore-case"),
        ("spectrum --eta 1 --score-column 3", "--score-column"),
        ("communities --groups 1 --cost-column 3", "--cost-column"),
        ("ising --beta 1 --conversion log --coupling score --score-column 3", "--conversion"),
        ("ising --beta 1 --conversion log --coupling cost --score-column 3", None),
    ],
)
def test_the_commands(command, idle, capsys):
    name, *flags = command.split()
    assert main(["cavity", name, "net", *flags, "-o", "out"]) == 0
    said = capsys.readouterr().err
    assert said.count("has no effect") == bool(idle)
    assert not idle or f"warning: {idle} has no effect" in said


@pytest.mark.usefixtures("net")
@pytest.mark.parametrize("x", [["1", "2.5"], ["1.0000001", "1.0000002"]])
def test_each_point_of_a_spectrum_keeps_its_column(x):
    assert main(["cavity", "spectrum", "net", "--eta", "1", "--x", *x, "-o", "out"]) == 0
    titles = pb.read_result("out").tables["by_node"].columns[-2:]
    assert titles.tolist() == [f"density_{at}" for at in x]
