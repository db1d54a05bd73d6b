"""Pull-downs, on a synthetic network of complexes and on a real one."""

import re
import shlex
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main

pytestmark = pytest.mark.usefixtures("in_tmp_path")
RING, OTHERS = [f"R{n}" for n in range(6)], [f"X{n}" for n in range(300)]
EDGES = [*combinations(RING, 2), ("LURE", "OLD"), ("SECOND", "R0"), ("OLD", "X0")]
EDGES += [*pairwise(OTHERS), *(("HUB", x) for x in (*RING, *OTHERS[::2]))]
NETWORK = pd.DataFrame(EDGES, columns=["source", "target"])
PREYS = {"X151": 9, "R0": 5, "R1": 5, "R2": 4, "R3": 4, "OLD": 3, "NOVEL": 3}


def experiment(preys=PREYS, **more):
    rng = np.random.default_rng(0)
    changes = dict(zip(OTHERS, rng.normal(0, 0.3, 300), strict=True)) | {"X7": -6} | preys | more
    table = pd.DataFrame(changes.items(), columns=["gene", "logFC"])
    return table.assign(
        FDR=np.where(table["logFC"].abs() > 2, 0.001, rng.uniform(0.2, 1, len(table)))
    )


def saint(**baits):
    rows = [
        (bait, f"P{x}", x, 2.0**v, 0.0) for bait, preys in baits.items() for x, v in preys.items()
    ]
    rows += [(bait, f"P{x}", x, 0.8, 0.7) for bait in baits for x in OTHERS[200:]]
    return pd.DataFrame(rows, columns=["Bait", "Prey", "PreyGene", "FoldChange", "BFDR"])


def pairs(result):
    return {*result.preys[["bait", "name", "partner"]].itertuples(False, None)}


def test_every_enriched_protein_hangs_from_the_bait():
    result = pb.find_subnetwork(NETWORK, experiment(LURE=8), bait="LURE")
    nodes = result.nodes.set_index("name")
    assert nodes["role"].to_dict() == dict.fromkeys(PREYS, "hit") | {
        "LURE": "bait"
    } | dict.fromkeys(RING[4:], "missing member")
    assert {*nodes["parent"][[*PREYS]]} == {"LURE"} and result.edges["pulled_down"].sum() == 7
    partners = dict.fromkeys(PREYS, "new") | {"OLD": "known", "NOVEL": "not judged"}
    assert result.preys.set_index("name")["partner"].to_dict() == partners
    (ring,) = result.complexes.to_dict("records")
    assert sorted(ring["hits"].split(", ")) == RING[:4] and ring["p_value"] <= 0.05
    assert sorted(ring["missing"].split(", ")) == RING[4:]
    assert sorted(result.candidates.query("missing_member")["name"]) == RING[4:]
    assert not re.search(r"(?i)\bdirect(ly)?\b", repr(result))


def test_the_baits_own_edges_make_no_module_and_no_partner():
    result = pb.find_subnetwork(
        NETWORK, experiment({x: 5 + len(x) for x in OTHERS[11:250:10]}), bait="LURE"
    )
    assert result.complexes.empty and result.p_value > 0.5
    assert result.nodes.set_index("name")["degree"]["LURE"] == 1


def test_a_curated_complex_joins_preys_that_the_network_does_not():
    sets = {"the X complex": ["X11", "X51", "X91", "X131"], "large": OTHERS}
    table = experiment({"X11": 5, "X51": 5, "X91": 5})
    (row,) = pb.find_subnetwork(NETWORK, table, bait="LURE", gene_sets=sets).complexes.to_dict(
        "records"
    )
    assert (row["label"], row["missing"]) == ("the X complex", "X131")


def test_gene_sets_are_held_against_random_preys():
    sets = {"ring": RING, **{f"set {at}": OTHERS[at::30] for at in range(30)}}
    found = pb.find_subnetwork(NETWORK, experiment(), bait="LURE", gene_sets=sets).enrichment
    assert {*found.query("calibrated_p <= 0.05")["gene_set"]} == {"ring"}


def test_the_baits_of_a_saint_table_give_one_map():
    table = saint(LURE_GFP={"OLD": 3, "R0": 4, "SECOND": 3}, SECOND={"R0": 5, "R1": 2})
    result = pb.find_subnetwork(NETWORK, table)
    assert pairs(result) == {
        *(("LURE", "OLD", "known"), ("LURE", "R0", "new"), ("LURE", "SECOND", "new")),
        *(("SECOND", "R0", "known"), ("SECOND", "R1", "new")),
    }
    assert result.interactions["pulled_down"].sum() == 5
    assert sorted(result.nodes.query("role == 'bait'")["name"]) == ["LURE", "SECOND"]
    assert {*pb.find_subnetwork(NETWORK, table, bait="LURE").preys["bait"]} == {"LURE"}
    assert [*pb.find_subnetworks(NETWORK, table, robustness=0).results] == ["LURE_GFP", "SECOND"]
    alone = pb.find_subnetworks(NETWORK, {"x": {"table": table, "group": "all"}})  # as in Snakemake
    assert pairs(alone.results["x"]) == pairs(result)
    with pytest.raises(pb.InputError, match="has the baits 'LURE_GFP', 'SECOND', but no 'THIRD'"):
        pb.find_subnetwork(NETWORK, table, bait="THIRD")


def test_two_forms_of_a_protein_stay_two_baits_and_a_virus_is_added():
    table = saint(LURE_WT={"OLD": 3}, LURE_G12D={"R0": 4, "LURE": 9}, HIV_SECOND={"OLD": 3})
    with pytest.warns(pb.InputWarning, match="lacks the bait 'HIV_SECOND'"):
        result = pb.find_subnetwork(NETWORK, table)
    assert pairs(result) == {
        ("LURE_WT", "OLD", "known"),
        ("LURE_G12D", "R0", "new"),
        ("HIV_SECOND", "OLD", "not judged"),
    }


def test_some_baits_are_chosen_and_no_group_joins_the_preys_of_two():
    table = saint(LURE={"R0": 3, "R1": 4}, SECOND={"R2": 3, "R3": 4}, OLD={"R4": 5})
    result = pb.find_subnetwork(NETWORK, table, bait=["LURE", "SECOND"])
    found = result.complexes.set_index("baits")["hits"]
    assert found.to_dict() == {"LURE": "R1, R0", "SECOND": "R3, R2"}
    with pytest.raises(pb.InputError, match="but no 'OLD'"):
        pb.find_subnetwork(NETWORK, saint(LURE={"R0": 3}), bait="OLD")
    renamed = pb.find_subnetwork(NETWORK, saint(T1={"X0": 3}), bait="OLD", group="T1")
    assert pairs(renamed) == {("OLD", "X0", "known")}


def test_a_bait_is_found_by_the_tables_other_ids():
    table = experiment(LURE=8).assign(accession=lambda x: "P" + x.index.astype(str).str.zfill(5))
    result = pb.find_subnetwork(NETWORK, table, bait=table["accession"].iloc[-1])
    assert ("LURE", "OLD", "known") in pairs(result) and "LURE" not in {*result.preys["name"]}


def test_what_prefers_the_control_is_no_missing_member():
    result = pb.find_subnetwork(NETWORK, experiment(R5=-7), bait="LURE")
    assert result.complexes["missing"].item() == "R4"


def test_a_large_map_draws_the_baits_with_the_most_preys():
    table = saint(
        **{f"X{n}": {x: 2 + n + len(x) for x in OTHERS[20 + n : 200 : 18 - n]} for n in range(10)}
    )
    pb.export_figure(pb.find_subnetwork(NETWORK, table, shuffles=0), "map.svg")
    figure = Path("map.svg").read_text()
    assert [n for n in range(10) if f">with X{n}<" in figure] == [*range(2, 10)]


def test_each_layer_may_have_its_bait():
    layers = {k: {"table": experiment({"R0": 4}), "bait": k} for k in ("LURE", "SECOND")}
    result = pb.find_subnetwork({"one": NETWORK, "two": NETWORK[10:]}, layers=layers)
    assert pairs(result) == {("LURE", "R0", "new"), ("SECOND", "R0", "known")}


def test_a_reversed_table_is_refused_until_it_is_said_to_be():
    table = experiment(LURE=8).eval("logFC = -logFC")
    with pytest.raises(pb.InputError, match=r"goes the other way.*down"):
        pb.find_subnetwork(NETWORK, table, bait="LURE")
    assert {*pb.find_subnetwork(NETWORK, table, bait="LURE", direction="down").preys["name"]} == {
        *PREYS
    }


def test_nothing_stands_in_for_a_prey():
    with pytest.raises(pb.InputError, match="no gene has"):
        pb.find_subnetwork(NETWORK, experiment({}, X7=0.1), bait="LURE")


def test_a_stored_map_is_drawn_explained_and_repeated():
    NETWORK.to_csv("network.tsv", sep="\t", index=False)
    experiment().to_csv("table.csv", index=False)
    assert main(["forest", "network.tsv", "table.csv", "--bait", "LURE", "-o", "one"]) == 0
    stored, figure = pb.read_result("one"), Path("one/forest.svg").read_text()
    assert all(f">{x}<" in figure for x in (*PREYS, "bait", "pulled down, and a known partner"))
    assert pb.explain(stored, "X151").joins == ["LURE"]
    assert "R4 is a missing member" in pb.explain(stored, "R4").text
    line = next(note for note in stored.notes if note.startswith("Repeat"))
    assert main([*shlex.split(line)[2:], "-o", "two"]) == 0
    again = pb.read_result("two")
    assert again.preys.equals(stored.preys) and not any("Warning" in x for x in again.notes)


def test_the_real_pull_down_of_bcl2(data):
    table = pd.read_csv(data / "human/bcl2_pulldown.tsv", sep="\t")
    result = pb.find_subnetwork(
        data / "human/irefindex14_costs.tsv.gz", data / "human/bcl2_pulldown.tsv", bait="BCL2"
    )
    assert {*result.preys["name"]} == {*table.query("FDR <= 0.05 and logFC > 0")["gene"]}
    assert {*result.nodes.query("role == 'hit'")["depth"]} == {1}
    assert {*result.nodes["role"]} <= {"bait", "hit", "missing member"}


def test_a_map_of_dense_complexes_has_its_missing_members_and_nothing_else(data):
    preys = {
        "TP53": "CCT2 CCT3 CCT4 TCP1",
        "MDM2": "PSMA1 PSMA2 RPL5 RPL11",
        "NSP": "EIF3A EIF3B POLA1 PRIM1",
    }
    table = saint(
        **{k: {x: 3 + at for at, x in enumerate(v.split())} for k, v in preys.items()}
    ).query("BFDR == 0")
    with pytest.warns(pb.InputWarning):
        result = pb.find_subnetwork(data / "human/string11.5_700.tsv.gz", table, shuffles=0)
    added = result.nodes.query("role not in ('bait', 'hit')")["name"]
    assert {*added} == {*", ".join(result.complexes["missing"]).split(", ")} and result.gap < 1e-6
