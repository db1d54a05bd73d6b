"""Changing one chosen value, and the line that repeats a run."""

import shlex
from pathlib import Path

import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.options.config import OPTIONS, STEPS
from pcst_bio.options.declare import declared

from ..example import NETWORK, PATHWAY, TABLE, files_in

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("in_tmp_path")]
PARAMETERS = ("omega", "lam", "proximity", "hub_penalty", "hub_strength")
PARAMETERS += ("robustness", "shuffles")


def note(result, topic):
    return next((n.partition(": ")[2] for n in result.notes if n.startswith(f"{topic}: ")), None)


@pytest.fixture(scope="module")
def chosen():
    return pb.find_subnetwork(NETWORK, TABLE)


@pytest.mark.parametrize(
    "change",
    [
        {"omega": 2.5},
        {"lam": 1.7},
        {"hub_strength": 0.1},
        {"proximity": False},
        {"robustness": 0},
        {"shuffles": 0},
    ],
    ids=str,
)
def test_one_value_changes_and_the_rest_is_kept(change, chosen):
    result = pb.find_subnetwork(NETWORK, TABLE, **change)
    expected = {name: chosen.settings[name] for name in PARAMETERS} | change
    assert {name: result.settings[name] for name in PARAMETERS} == expected


@pytest.mark.parametrize("names", [["omega"], ["lam"], ["omega", "lam"], PARAMETERS], ids=str)
def test_typing_back_what_was_chosen_changes_nothing(names, chosen):
    result = pb.find_subnetwork(NETWORK, TABLE, **{name: chosen.settings[name] for name in names})
    assert result.nodes.equals(chosen.nodes) and result.p_value == chosen.p_value


def test_a_size_still_decides_lam():
    result = pb.find_subnetwork(NETWORK, TABLE, omega=3, size=20, robustness=0, shuffles=0)
    assert result.settings["proximity"] and len(result.nodes) == pytest.approx(20, rel=0.2)


def test_without_proximity_and_a_hub_penalty_the_problem_is_the_one_given():
    given = {"omega": 2.5, "lam": 0.8}
    exact = pb.steiner_forest(pb.read_network(NETWORK), pb.read_prizes(TABLE), **given)
    result = pb.find_subnetwork(NETWORK, TABLE, proximity=False, hub_penalty="none", **given)
    assert result.objective == pytest.approx(exact.objective) and result.p_value


def write_inputs():
    """Synthetic files, which are read rightly only with their options."""
    edges, table = pd.read_csv(NETWORK, sep="\t"), pd.read_csv(TABLE, sep="\t")
    one, two, cost = edges.to_numpy().T
    edges = pd.DataFrame({"n": 100 - 90 * cost / cost.max(), "x": one, "y": two, "c": cost})
    edges.to_csv("my net.csv", sep=";", index=False)
    other = "-" + table.iloc[:, 0].str.lower()
    pd.DataFrame({"a": table.iloc[:, 0], "b": other.str.upper()}).to_csv(
        "ids", index=False, header=False
    )
    columns = {"who": other, "f": table["log2FoldChange"], "q": table["padj"], "set": "-it's"}
    pd.DataFrame(columns).to_csv("table", sep="|", index=False)
    signs = [-1 if at % 5 == 0 else 1 for at in range(len(one))]
    pd.DataFrame({"source": one, "target": two, "sign": signs}).to_csv("signed", index=False)
    Path("types").write_text(f"{PATHWAY[0]}\tmetabolite\n")
    Path("penalties").write_text(f"gene\tpenalty\n{PATHWAY[0]}\t0.5\n")
    Path("sets").write_text("\t".join(["planted", "", *PATHWAY]))
    Path("places").write_text(
        "".join(f"{x} 1 {n}00 {n}50\n" for n, x in enumerate(table.iloc[:, 0]))
    )
    Path("roots").write_text("\n".join(PATHWAY[:9]))
    rows = [
        f"9.{a} 9.{b} {1000 - int(900 * c / cost.max())}"
        for a, b, c in zip(one, two, cost, strict=True)
    ]
    Path("9.protein.physical.links.txt").write_text(
        "\n".join(["protein1 protein2 combined_score", *rows])
    )


LAYOUT = (
    "--network-columns x y --network-separator semicolon --network-header --network-format table"
)
FEW = "--robustness 2 --shuffles 3"
NAMED = "--names ids --ignore-case --id-column who --table-separator bar --table-header"
COMMANDS = [
    f"""forest 'my net.csv' table {LAYOUT} {NAMED} --score-column n --score-max 100 --min-score 0.11
    --conversion log --no-directed --encoding cp1252 --min-matched 0.2 --group-column set
    "--group=-it's" --fold-column f --fold-scale ln --table-format table
    --p-column q --max-p 0.2 --min-fold 0.1 --top 50
    --prize-from both --size 30 --node-penalties penalties --terminals=-{PATHWAY[3]}
    --terminals {PATHWAY[4]} --roots roots --robustness 3 --specificity 2 --held-out 2
    --cost-noise 0.3 --gene-sets sets --background network --seed 5 --effort fast
    --time-limit 9999 --shuffles 3""",
    f"""tree 'my net.csv' table {LAYOUT} {NAMED} --cost-column c --rank-column f --direction up
    --root {PATHWAY[0]} --depth 5 --hub-penalty edge --hub-strength=-1e-05
    --method maxsum --eps 0.001 --max-iter 40 --reinforcement 0.02 --noise 0.01 --robustness 2
    --shuffles 3""",
    f"forest 9.protein.physical.links.txt {TABLE} --species 9 --physical --omega 2 {FEW}",
    f"forest {NETWORK} {TABLE} --prize-column log2FoldChange --top 20 --lam 2 {FEW}",
    f"forest {NETWORK} {TABLE} --prize-from mixture --fdr 0.01 --proximity --shuffles 5 "
    "--expressed roots --favour-expressed --robustness 0 --gene-sets sets",
    f"""forest signed {TABLE} --signed --roots {PATHWAY[0]}=up {PATHWAY[1]} --node-types types
    --layers factors {TABLE} regulons=signed min-targets=9 max_p=1 weight=0.5 type=drug
    --robustness 2 --shuffles 2""",
    f"forest {NETWORK} {TABLE} --regulons signed --min-targets 9 --max-p 1 {FEW}",
    f"forest {NETWORK} {TABLE} --also signed --positions places {FEW}",
    f"forest {NETWORK} {TABLE} --bait SYN0001 --gene-sets sets --shuffles 3",
    f"mwcs {NETWORK} {TABLE} --fdr 0.001",
]


def test_the_commands_below_have_every_option():
    of_running = {*declared(STEPS["execution"]), "threads"}
    of_running |= {*declared(STEPS["databases"])}  # These need a server, as in tests/databases.
    flags = {w.partition("=")[0].replace("--no-", "--") for c in COMMANDS for w in shlex.split(c)}
    assert {f"--{name.replace('_', '-')}" for name in OPTIONS.keys() - of_running} <= flags


@pytest.mark.parametrize("command", COMMANDS, ids=range(len(COMMANDS)))
def test_the_printed_line_repeats_the_run(command, capsys):
    write_inputs()
    assert main([*shlex.split(command), "-vo", "first"]) == 0
    (line,) = [row for row in capsys.readouterr().out.splitlines() if row.startswith("Repeat:")]
    assert main([*shlex.split(line)[2:], "-vo", "again"]) == 0
    assert line in capsys.readouterr().out
    first, again = files_in("first"), files_in("again")
    for files in (first, again):  # These also tell what was chosen.
        del files["summary.json"], files["report.html"]
    assert first == again and first["edges.tsv"].count(b"\n") > 3


def test_objects_give_a_call_that_repeats_the_run():
    network, gene_sets = pb.read_network(NETWORK), {"planted": PATHWAY}
    first = pb.find_subnetwork(
        network, TABLE, terminals=[7], gene_sets=gene_sets, robustness=4, shuffles=4, seed=2
    )
    known = {"find_subnetwork": pb.find_subnetwork, "network": network, "gene_sets": gene_sets}
    again = eval(note(first, "Repeat"), known)
    assert again.nodes.equals(first.nodes) and again.enrichment.equals(first.enrichment)


def test_each_run_of_a_batch_has_its_own_line():
    batch = pb.find_subnetworks(NETWORK, pb.example_file("markers.tsv"), robustness=2, shuffles=2)
    call = note(batch.results["late"], "Repeat")
    pb.write_result(eval(call, {"find_subnetwork": pb.find_subnetwork}), "again")
    pb.write_result(batch, "all")
    assert Path("again/nodes.tsv").read_bytes() == Path("all/late/nodes.tsv").read_bytes()
