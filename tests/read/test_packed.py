"""A packed network is the network that was read."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

import pcst_bio as pb
from pcst_bio.base.messages import Notes
from pcst_bio.cli import main

from ..example import NETWORK, TABLE, as_read, as_stated

pytestmark = pytest.mark.usefixtures("in_tmp_path")

FILES = {
    "signed.tsv": "source\ttarget\tscore\tsign\ttype\tpmid\n"
    "Å\t=B\t0.9\t1\tphosphorylation\t123\n=B\t007\t0.4\t-1\t\t\n",
    "rooted.stp": "33D32945 STP File\nSECTION Graph\nNodes 4\nEdges 2\nE 1 2 1.5\nE 2 3 0\nEND\n"
    "SECTION Terminals\nTerminals 3\nRootP 2\nTP 1 4\nT 3\nEND\nEOF\n",
    "lone.sif": "A\tpp\tB\nC\n",
}


@pytest.mark.parametrize("name", FILES)
def test_all_comes_back(name):
    Path(name).write_text(FILES[name], encoding="utf-8")
    before, after = Notes(), Notes()
    given = as_read(Path(name), notes=before)
    packed = as_read(pb.pack_network(name), notes=after)
    assert after.lines[1:] == before.lines
    for field in (
        "size",
        "names",
        "tail",
        "head",
        "directed",
        "node_attributes",
        "edge_attributes",
    ):
        np.testing.assert_equal(getattr(packed, field), getattr(given, field))


def test_a_study_gives_the_same_forest_and_can_be_reopened(capsys):
    assert main(["pack", str(NETWORK), "-o", "net"]) == 0
    assert "pcst-bio forest net YOUR_TABLE" in capsys.readouterr().out
    plain, packed = (pb.find_subnetwork(each, TABLE, robustness=3) for each in (NETWORK, "net"))
    assert packed.nodes.equals(plain.nodes) and packed.edges.equals(plain.edges)
    assert "packed from network.tsv" in packed.notes[0]
    assert pb.inspect_file("net").kind == "network"
    pb.write_result(packed, "out")
    assert main(["explain", "out", plain.nodes["name"].iloc[0]]) == 0


def test_strings_names_are_found_beside_it():
    links = Path("9606.protein.links.v12.0.txt")
    links.write_text("protein1 protein2 combined_score\n9606.P1 9606.P2 900\n9606.P2 9606.P3 200\n")
    Path("9606.protein.info.v12.0.txt").write_text(
        "#string_protein_id\tpreferred_name\n9606.P1\tTP53\n9606.P2\tMDM2\n9606.P3\tATM\n"
    )
    packed = pb.pack_network(links, "human.pcstnet", min_score=0.5)
    found = as_stated(packed, {"TP53": 5, "MDM2": 4}, omega=1)
    assert sorted(found.nodes["name"]) == ["MDM2", "TP53"] and pb.read_network(packed).ecount() == 1
    with pytest.warns(pb.InputWarning, match="copy 9606.protein.info"):
        pb.pack_network(links, "elsewhere/human.pcstnet")


def test_what_cannot_apply_is_refused():
    packed = pb.pack_network(NETWORK, "net")
    Path("mine").write_text("notes")
    for call, cause in (
        (lambda: pb.read_network(packed, directed=True), "give `directed=True` when packing"),
        (lambda: pb.read_prizes(packed), "can only be the network"),
        (lambda: pb.pack_network(packed), "packed already"),
        (lambda: pb.pack_network(NETWORK, "mine"), "is not replaced"),
    ):
        with pytest.raises(pb.InputError, match=cause):
            call()
    assert Path("mine").read_text() == "notes"


def test_any_damage_is_refused_or_harmless():
    Path("signed.tsv").write_text(FILES["signed.tsv"], encoding="utf-8")
    data = pb.pack_network("signed.tsv").read_bytes()
    whole, refused = as_read(Path("signed.tsv")), 0
    for at in range(0, len(data), 3):
        for damaged in (data[:at], data[:at] + bytes([data[at] ^ 16]) + data[at + 1 :]):
            Path("damaged").write_bytes(damaged)
            try:
                network = as_read(Path("damaged"))
            except pb.InputError:
                refused += 1
            else:
                assert network.names == whole.names
                np.testing.assert_equal(network.edge_attributes, whole.edge_attributes)
    assert refused > len(data) / 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"format_version": 2}, "format 2 .* reads 1"), ({"names": ["A"]}, "out of range")],
)
def test_a_later_format_and_a_false_header(change, cause):
    with (
        zipfile.ZipFile(pb.pack_network(NETWORK, "net")) as old,
        zipfile.ZipFile("new", "w") as new,
    ):
        header, *columns = old.namelist()
        new.writestr(header, json.dumps(json.loads(old.read(header)) | change))
        for name in columns:
            new.writestr(name, old.read(name))
    with pytest.raises(pb.InputError, match=cause):
        pb.read_network("new")
