"""Several tables in one study."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.assess.null import null_of
from pcst_bio.assess.permutation import Permuter
from pcst_bio.assess.runs import Terms
from pcst_bio.cli import main
from pcst_bio.prizes.layers import by_rank

from ..example import NETWORK, PATHWAY, SIGNED_NETWORK, TABLE, as_stated

pytestmark = pytest.mark.usefixtures("in_tmp_path")
QUICK = {"robustness": 0, "shuffles": 0}


def test_the_kth_hit_of_any_layer_has_the_same_prize():
    rng = np.random.default_rng(0)
    small, large = rng.random(30), 1e6 * rng.lognormal(0, 3, 3000)
    assert np.sort(by_rank(small))[::-1] == pytest.approx(np.sort(by_rank(large))[::-1][:30])
    assert (by_rank(large).argsort() == large.argsort()).all()
    assert by_rank(np.array([7, 7, 0, -1.0])) == pytest.approx([(4 + 4 / 1.04) / 2] * 2 + [0, 0])


@pytest.mark.parametrize(("weight", "least", "most"), [(1, 0.35, 0.65), (3, 0.65, 1)])
def test_no_layer_wins_by_its_size_or_units_but_by_its_weight(weight, least, most):
    rng, graph, held = np.random.default_rng(0), pb.read_network(NETWORK), []
    for _ in range(4):
        genes = rng.permutation(graph.vs["name"]).tolist()
        small = dict(zip(genes[:60], 2 + rng.random(60), strict=True))
        large = dict(zip(genes[60:660], 1e4 * rng.lognormal(0, 2, 600), strict=True))
        layers = {"large": large, "small": {"table": small, "weight": weight}}
        held += [
            *pb.find_subnetwork(graph, layers=layers, size=80, **QUICK).nodes["layers"].dropna()
        ]
    assert least < held.count("small") / len(held) < most


def test_a_group_holds_for_each_layer_that_has_groups():
    markers, known = pb.example_file("markers.tsv"), {"known": PATHWAY[:5]}
    layers = {"rna": markers, "protein": markers}
    batch = pb.find_subnetworks(NETWORK, {"s": {"layers": layers}}, layers=known, **QUICK)
    apart = {name: {"table": markers, "group": "late"} for name in layers}
    expected = pb.find_subnetwork(NETWORK, layers=apart | known, **QUICK)
    assert [*batch.results] == ["early", "late"] and batch.results["late"].nodes.equals(
        expected.nodes
    )
    with pytest.raises(pb.InputError, match="has no groups"):
        pb.find_subnetwork(NETWORK, TABLE, layers={"again": TABLE}, group="late")


def test_a_batch_in_the_shell_needs_a_table_or_layers(capsys):
    markers, start = str(pb.example_file("markers.tsv")), ["batch", str(NETWORK), "--omega", "2"]
    start += ["--robustness", "0", "--shuffles", "0"]
    assert main([*start, "--layer", "rna", markers, "-o", "layers"]) == 0
    assert main([*start, "-o", "table", markers]) == 0
    assert [[*pb.read_result(at).results] for at in ("layers", "table")] == [["early", "late"]] * 2
    assert main(start) == 2 and "at least one table" in capsys.readouterr().err


def test_a_node_says_which_layers_support_it_and_all_is_stored():
    Path("screen.txt").write_text("\n".join([*PATHWAY[:12], "nobody"]))
    layer = ["--layer", "my screen", "screen.txt", "weight=2"]
    assert main(["forest", str(NETWORK), str(TABLE), *layer, "--max-p", "0.01", "-o", "out"]) == 0
    stored, hits = pb.read_result("out"), pb.read_prizes(TABLE, max_p=0.01)
    nodes = stored.nodes.set_index("name")
    for name, layers in nodes["layers"].fillna("").items():
        assert layers == "; ".join(
            ["table"] * (name in hits) + ["my screen"] * (name in PATHWAY[:12])
        )
    assert (nodes["prize"] == nodes["prize_table"] + nodes["prize_my screen"]).all()
    assert nodes["log2_fold_change"].equals(nodes["log2_fold_change_table"])
    assert stored.unmatched.query("layer == 'my screen'")["name"].tolist() == ["nobody"]
    assert stored.settings["layers"]["my screen"] == {"weight": 2}
    assert pb.explain(stored, PATHWAY[0]).in_forest


@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
def test_a_layer_without_directions_allows_either_state():
    layers = {"rna": pd.DataFrame({"gene": ["B"], "logFC": [-3]}), "mutated": ["E", "WRONG"]}
    result = as_stated(SIGNED_NETWORK, layers=layers, signed=True, roots="R=up", omega=0)
    states = result.nodes.set_index("name")["state"]
    assert states[["B", "E", "WRONG"]].tolist() == [-1, -1, 1] and result.unexplained.empty


def test_metabolites_and_drugs_get_their_type():
    names = ["A", "glucose", "CHEBI:15422", "imatinib", "B"]
    edges = pd.DataFrame({"a": names[:-1], "b": names[1:]})
    layers = {"genes": ["A", "B"], "small": {"table": ["glucose"], "type": "metabolite"}}
    Path("types.tsv").write_text("name\ttype\nimatinib\tDrug\n")
    for types in ("types.tsv", {"imatinib": "drug"}):
        nodes = as_stated(edges, layers=layers, node_types=types, omega=5, lam=5).nodes
        assert [*nodes.set_index("name")["node_type"][names]] == [
            "gene",
            *["metabolite"] * 2,
            "drug",
            "gene",
        ]


def test_layers_with_conditions_give_a_run_for_each():
    markers = pb.example_file("markers.tsv")
    batch = pb.find_subnetworks(NETWORK, markers, layers={"known": PATHWAY[:5]}, **QUICK)
    assert [*batch.results] == ["early", "late"]
    assert all("prize_known" in each.nodes for each in batch.results.values())


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ({"a": {"table": TABLE, "wieght": 2}}, "no option 'wieght'"),
        ({"a": {"table": TABLE, "weight": 0}}, "weight of 'a' must be"),
        ({"a": {"table": TABLE, "type": "lipid"}}, "type of 'a' must be"),
        ({"a": TABLE, "b": ["nobody"]}, "the layer 'b': no prized name"),
        ({"table": TABLE}, "a layer's name"),
        ([TABLE], "must be a dict of tables"),
        ([["a", "x"], ["a", "y"]], "the same name"),
        ([["a", "x", "y"]], "NAME FILE"),
    ],
)
def test_a_bad_layer_is_named(layers, message):
    with pytest.raises(pb.InputError, match=message):
        pb.find_subnetwork(NETWORK, layers=layers)


def test_each_layer_is_shuffled_among_the_genes_that_it_measured():
    """The screen tested only a clique, so its hits are close together whichever they are."""
    rng, genes = np.random.default_rng(0), [f"G{n}" for n in range(300)]
    ring = [(genes[n], genes[(n + step) % 300]) for n in range(300) for step in (1, 2)]
    tested = [f"F{n}" for n in range(5)]
    edges = pd.DataFrame([*ring, *combinations(tested, 2)], columns=["a", "b"])  # All have 4.

    def table(measured, hits):
        return pd.DataFrame(
            {
                "gene": measured,
                "padj": np.where(
                    np.isin(measured, hits), rng.uniform(0.001, 0.01, len(measured)), 0.9
                ),
            }
        )

    layers = {"rna": table(genes, genes[::60]), "screen": table(tested, tested[:2])}
    result = pb.find_subnetwork(edges, layers=layers, robustness=0, shuffles=39, specificity=10)
    fit = result._fit
    shuffling, names = (
        Permuter(fit.model, null_of(fit.sample, fit.prior.interactome), Terms()),
        np.array(fit.prior.matcher.names),
    )
    moved = [names[shuffling.permuted(run, fit.prior.interactome).prizes > 0] for run in range(20)]
    assert all(np.isin(hits, tested).sum() == 2 for hits in moved)
    assert len({frozenset(hits) & {*tested} for hits in moved}) > 5
    assert result.p_value > 0.05


def test_a_hit_of_two_layers_stays_one_gene_in_a_shuffle():
    """Apart, the two copies of each hit would lose to the real ones whatever the network."""
    fit = pb.find_subnetwork(NETWORK, TABLE, layers={"again": TABLE}, **QUICK)._fit
    shuffled = Permuter(fit.model, null_of(fit.sample, fit.prior.interactome), Terms()).permuted(
        1, fit.prior.interactome
    )
    assert sorted(shuffled.prizes) == sorted(fit.model.prizes) != [*fit.model.prizes]
