"""A signed study, from its table to its folder."""

from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main

from ..example import NETWORK, SIGNED_NETWORK, SIGNED_TABLE, STATED_FLAGS, TABLE, as_stated

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def solved(table=SIGNED_TABLE, **options):
    options = {"roots": "R=up", "omega": 0, "signed": True} | options
    return as_stated(SIGNED_NETWORK, table, **options)


def states_of(result):
    return result.nodes.set_index("name")["state"].to_dict()


def test_states_follow_the_signs_and_what_cannot_be_explained_is_listed():
    result = solved(robustness=10)
    assert states_of(result) == {"R": 1, "A": 1, "B": -1, "C": 1, "D": 1, "E": -1, "FREE": -1}
    assert result.objective == 6 + 2 * 2 + 3 + 4 + 5 and result.gap < 1e-8
    assert result.edges.loc[result.edges["unsigned"], "target"].tolist() == ["FREE"]
    assert (result.nodes["state_agreement"] == 1).all()
    reasons = result.unexplained.set_index("name")["reason"]
    assert reasons.to_dict() == {
        "AWAY": "No route leads to it from the roots.",
        "WRONG": "Every route from the roots would turn it up.",
        "TORN": "Every route that would turn it down contradicts a state in the forest.",
        "D": "The forest needs it up, for the sake of other genes.",
    }
    assert result.left_out.set_index("name")["reason"].equals(reasons.drop("D"))


@pytest.mark.parametrize(
    "roots", ["R=down", {"R": "down"}, {"R": -1}, pd.Series({"R": "down"}), ["R = Down"]]
)
def test_a_root_keeps_its_known_state(roots):
    result = solved(roots=roots)
    assert states_of(result)["R"] == -1 and result.settings["roots"] == ["R=down"]


def test_a_root_of_no_known_state_takes_the_better_and_signed_numbers_are_directions():
    opposite = dict(zip(SIGNED_TABLE["gene"], -SIGNED_TABLE["logFC"], strict=True))
    assert states_of(solved(opposite, roots="R")) == {k: -v for k, v in states_of(solved()).items()}


def test_a_state_that_nothing_settles_has_an_agreement_of_a_half():
    edges = pd.DataFrame({"source": ["R", "M"], "target": ["M", "H"], "sign": [0, 0]})
    edges = pd.concat([edges, SIGNED_NETWORK[1:3]]).assign(directed=True)
    result = as_stated(edges, {"H": -9}, signed=True, roots="R=up", omega=0, robustness=3)
    assert result.nodes.set_index("name")["state_agreement"].to_dict() == {"R": 1, "M": 0.5, "H": 1}


def test_the_price_of_a_hit_left_out_is_that_of_its_right_route():
    edges = pd.DataFrame(
        [("R", "H", 1), ("R", "M", -1), ("M", "H", 1)], columns=["source", "target", "sign"]
    )
    options = {"signed": True, "roots": "R=up", "terminals": "R", "omega": 0}
    needed = as_stated(edges, {"H": -1.5}, **options).left_out["prize_needed"].item()
    assert needed == 2 and "H" in states_of(as_stated(edges, {"H": -2.01}, **options))


def test_it_is_stored_explained_and_resumed():
    SIGNED_NETWORK.to_csv("net.csv", index=False)
    SIGNED_TABLE.to_csv("table.csv", index=False)
    command = ["forest", "net.csv", "table.csv", "--signed", "--omega", "0", "--checkpoint", "c"]
    command += STATED_FLAGS.split()
    assert main([*command, "--roots", "R=up", "--robustness", "3", "-o", "out"]) == 0
    stored = pb.read_result("out")
    assert states_of(stored) == states_of(solved()) and len(stored.unexplained) == 4
    assert pb.explain(stored, "D").change == pytest.approx(9 - 2 - 2)
    assert pb.alternative_forests(stored, count=1).nodes["state"].isin([1, -1]).all()
    assert main([*command, "--roots", "R=down", "--robustness", "3", "-o", "other"]) == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pb.find_subnetwork(NETWORK, TABLE, signed=True), "edges activate or inhibit"),
        (lambda: solved(["A", "B"]), "whether each hit went up or down"),
        (lambda: solved(roots="R=high"), "a root's state is up or down"),
        (lambda: solved(roots=["R=up", "R=down"]), "both up and down"),
        (lambda: solved(terminals="AWAY"), "'AWAY' cannot be reached"),
        (lambda: pb.export_result(solved(), "x.stp"), "cannot state signs"),
    ],
)
def test_what_cannot_be_signed_is_refused(call, message):
    with pytest.raises(pb.InputError, match=message):
        call()


def test_a_state_without_signs_is_not_passed_over():
    with pytest.warns(pb.InputWarning, match="no effect without `signed=True`"):
        assert "state" not in solved(signed=False).nodes


@pytest.mark.filterwarnings("ignore::pcst_bio.InputWarning")
def test_the_check_against_chance_moves_each_direction_with_its_prize():
    """The hits all lie below the root. Only in the first table do they agree with the signs."""
    rng, names = np.random.default_rng(0), [f"G{n}" for n in range(60)]
    signs = rng.choice([1, -1], 60)
    edges = pd.DataFrame({"source": "R", "target": names, "sign": signs})
    p = [
        pb.find_subnetwork(
            edges,
            dict(zip(names, 5.0 * each, strict=True)),
            signed=True,
            roots="R=up",
            robustness=0,
        ).p_value
        for each in (signs, rng.permutation(signs))
    ]
    assert p[0] == 0.001 and p[1] > 0.05


def test_one_command_goes_from_the_tnf_table_to_a_pathway_to_nf_kappa_b(data):
    network, table, regulons = (
        str(data / "signalling" / name)
        for name in ("omnipath_signed.tsv.gz", "tnf_expression.tsv.gz", "collectri.csv.gz")
    )
    flags = ["--signed", "--roots", "TNF=up", "--robustness", "0", "--shuffles", "0", "-o", "out"]
    assert main(["forest", network, table, "--regulons", regulons, *flags]) == 0
    result = pb.read_result("out")
    states = states_of(result)
    assert [states[name] for name in ("TNF", "RELA", "NFKB1")] == [1] * 3 and result.gap < 1e-8
    assert result.nodes["depth"].max() == 4 and "puts 'REL'" in repr(result)
    assert "REL" in {*result.left_out["name"]} - {*result.unexplained["name"]}
    known = {*pd.read_csv(network, sep="\t").itertuples(index=False)}
    for source, target in result.edges[["source", "target"]].itertuples(index=False):
        assert (source, states[source] * states[target], target) in known
    assert [*result.regulators][:3] == ["name", "score", "p_value"]
    assert ">RELA<" in Path("out/layered.svg").read_text(encoding="utf-8")


def chain_with_shortcuts():
    """Each hit is two steps from R, but the cheapest tree runs through all of them in turn."""
    hits = [f"H{n}" for n in range(10)]
    rows = [("R", "M", 1, 1), *(("M", hit, 1, 1) for hit in hits)]
    rows += [(one, two, 1, 0.5) for one, two in pairwise(hits)]
    return signed_edges(rows), dict.fromkeys(hits, 9)


def test_roots_and_signs_get_a_depth_against_detours():
    edges, hits = chain_with_shortcuts()
    study = partial(as_stated, edges, hits, signed=True, roots="R=up", omega=0, direction="up")
    result = study()
    assert result.settings["depth"] == result.nodes["depth"].max() == 3 and len(result.nodes) == 12
    assert "depth" in result.settings["chosen"] and study(depth=99).nodes["depth"].max() == 11
    assert study(terminals="H9").settings["depth"] is None
    assert as_stated(edges, hits, roots="R", omega=0).settings["depth"] is None


@pytest.mark.filterwarnings("ignore:the result is a star")
def test_the_depth_counts_only_routes_in_the_measured_direction():
    """The short way would turn H down. A far hit is left out, but is not called unexplained."""
    way = ["R", *"abcd", "H"]
    rows = [("R", "H", -1, 1), *((*pair, 1, 1) for pair in pairwise(way))]
    study = partial(as_stated, signed=True, roots="R=up", omega=0, direction="up")
    assert study(signed_edges(rows), {"H": 9}).nodes["depth"].max() == 5
    near = [f"N{n}" for n in range(20)]
    rows += [("R", each, 1, 1) for each in near]
    result = study(signed_edges(rows), dict.fromkeys([*near, "H"], 9))
    assert result.settings["depth"] == 2 and "puts 'H' out of reach" in repr(result)
    assert [*result.left_out["name"]] == ["H"] and result.unexplained.empty


def test_a_stored_result_knows_that_its_depth_was_chosen():
    SIGNED_NETWORK.to_csv("network.csv", index=False)
    SIGNED_TABLE.to_csv("table.csv", index=False)
    fresh = as_stated("network.csv", "table.csv", signed=True, roots="R=up", omega=0)
    pb.write_result(fresh, "out")
    assert pb.explain(pb.read_result("out"), "WRONG").text == pb.explain(fresh, "WRONG").text


def signed_edges(rows):
    return pd.DataFrame(rows, columns=["source", "target", "sign", "cost"])


@pytest.mark.parametrize("depth", [None, 4])
def test_a_negative_feedback_loop_does_not_turn_a_gene_round(depth):
    loop = [("R", "X", 1, 1), ("X", "Y", -1, 1), ("Y", "X", 1, 1), ("X", "H", 1, 1)]
    own = [("R", "K", 1, 1), ("K", "Z", -1, 1), ("Z", "K", 1, 1)]
    edges = signed_edges([*loop, *own, ("R", "G", 1, 1), ("R", "FAR", -1, 30), ("X", "FAR", 1, 1)])
    hits = {"G": 5, "H": -9, "K": -8, "FAR": -7}
    result = as_stated(edges, hits, signed=True, roots="R=up", omega=0, depth=depth)
    assert result.unexplained["name"].tolist() == ["H", "K"]
    assert result.unexplained["reason"].str.endswith("would turn it up.").all()
    np.testing.assert_array_equal(result.left_out["prize_needed"], [np.nan, np.nan, 30])
    for name, reason in result.left_out[["name", "reason"]].to_numpy():
        assert reason in pb.explain(result, name).text


@pytest.mark.parametrize("depth", [None, 3])
@pytest.mark.parametrize("seed", range(12))
def test_the_prize_needed_is_that_of_the_cheapest_route_that_repeats_no_gene(seed, depth):
    rng = np.random.default_rng(seed)
    pairs = [(a, b) for a in "RABCDEH" for b in "ABCDEH" if a != b and rng.random() < 0.3]
    rows = [(a, b, rng.choice([1, 1, -1]), rng.integers(1, 9)) for a, b in pairs]
    rows += [("R", "G", 1, 1), ("H", "END", -1, 1)]

    def least(route, state):
        if route[-1] == "H":
            return 0 if state < 0 else np.inf
        onward = [row for row in rows if row[0] == route[-1] and row[1] not in route]
        onward *= depth is None or len(route) <= depth
        return min((c + least([*route, b], state * s) for _, b, s, c in onward), default=np.inf)

    options = {"signed": True, "roots": "R=up", "omega": 0, "depth": depth}
    result = as_stated(signed_edges(rows), {"G": 5, "H": -0.5}, **options)
    assert result.left_out["prize_needed"].fillna(np.inf).tolist() == [least(["R"], 1)]
    assert len(result.unexplained) == (least(["R"], 1) == np.inf)


def test_a_state_by_name_is_read_in_any_case_or_refused():
    assert solved(roots={"R": "Down"}).settings["roots"] == ["R=down"]
    assert solved(roots={"R": 2.5}).settings["roots"] == ["R"]
    with pytest.raises(pb.InputError, match="up or down, but 'R' has 'inhibited'"):
        solved(roots={"A": "up", "R": "inhibited"})


@pytest.mark.parametrize("roots", [{"R": "receptor"}, {"R": -1, "A": 2.5}])
def test_other_values_beside_the_roots_names_are_refused(roots):
    with pytest.raises(pb.InputError, match="list the roots alone"):
        solved(roots=roots)


def test_a_root_that_was_given_against_its_measurement_says_so():
    reasons = solved({"R": -3, "A": 9}).unexplained.set_index("name")["reason"]
    assert reasons.to_dict() == {"R": "You gave it the state up."}


def test_sizes_are_not_taken_for_rises():
    sizes = dict.fromkeys([*SIGNED_TABLE["gene"], "A", "R"], 3)
    with pytest.raises(pb.InputError, match='`direction="up"`'):
        solved(sizes)
    assert solved(sizes, direction="up").nodes["known_state"].min() >= 0


@pytest.mark.parametrize(("loops", "is_certain"), [(2, True), (12, False)])
def test_a_hit_whose_search_gave_up_is_unknown(loops, is_certain):
    """Only a turn round one of the feedback loops would bring H down, so no true route does."""
    rows = [("R", "G", 1, 1)]
    for n in range(loops):
        rows += [("R", f"A{n}", 1, 1), (f"A{n}", "H", 1, 1)]
        rows += [(f"A{n}", f"B{n}", 1, 1), (f"B{n}", f"A{n}", -1, 1)]
    result = as_stated(signed_edges(rows), {"G": 5, "H": -0.5}, signed=True, roots="R=up", omega=0)
    assert result.unexplained[["name", "certain"]].to_numpy().tolist() == [["H", is_certain]]
    assert ("is unknown" in result.left_out["reason"].item()) != is_certain
    assert result.left_out["prize_needed"].isna().all()
    assert any("cannot explain" in note for note in result.notes) == is_certain
