"""Input past each limit of docs/inputs.md is refused, in a process short of memory and time."""

import bz2
import gzip
import json
import lzma
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import pcst_bio as pb

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("in_tmp_path")]

# The caps count from the end of the imports and of any compiling.
CAPPED = """
import resource, time, numpy as np, pcst_bio as pb
ring = [(0, 1), (1, 2), (2, 0)]
pb.cavity.percolation(ring, 1, loops=3), pb.steiner_tree(ring, [2, 2, 2], method="maxsum")
with open("/proc/self/statm") as sizes:
    used = int(sizes.read().split()[5]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_DATA, (used + 2**30,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 20,) * 2)
try:
    {}
except pb.InputError as error:
    print(error)
"""


def huge_file(path):
    with path.open("wb") as file:
        file.truncate(33 << 30)  # It is sparse, and takes no room.


def bomb(path):
    path.write_bytes(gzip.compress(b"geneA\tgeneB\n" * (1 << 20)) * 1000)


def workbook_bomb(path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * (1 << 27))


def far_cell(path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "gene", "x"
    book.save(path)


def text(content):
    return lambda path: path.write_text(content())


STP = "SECTION Graph\nNodes {}\nEdges 1\nE 1 2 1\nEND\nEOF\n"
FILES = {
    "file": (huge_file, "limit of 32 GB"),
    "expansion": (bomb, "unpacks to more than"),
    "workbook": (workbook_bomb, "unpacks to more than"),
    "cells": (far_cell, "limit of 50,000,000 cells"),
    "line": (text(lambda: "a\tb\n" + "c" * (17 << 20)), "limit of 16 MB"),
    "columns": (text(lambda: ("a\t" * 200_000 + "\n") * 3), "limit of 100,000"),
    "number": (text(lambda: f"a\tb\tcost\nx\ty\t1\nx\tz\t{'1' * 10**6}x\n"), "number is needed"),
    "accents": (text(lambda: "a" + "\u0301\u0323" * 10**6 + "\tb\n"), "1,000 accents"),
    "stp nodes": (text(lambda: STP.format(20_000_001)), "at most 20,000,000"),
    "stp unused nodes": (text(lambda: STP.format(20_000_000)), "the limit is 100,000"),
}
CALLS = {
    "pb.steiner_tree([(0, 2**30)])": "the limit is 1,073,741,823",
    "pb.sweep_parameters('n', 't', omega=range(101), lam=range(101))": "limit of 10,000",
    "pb.sweep_parameters('n', 't', omega=range(10**12))": "limit of 10,000",
    "pb.spread.sir(ring, 0, transmission=1, recovery=1, steps=10**12)": "would need",
    "pb.steiner_tree(np.arange(10**6)[:, None] + [0, 1], np.full(10**6 + 1, 2), root=0, "
    "depth=10**5, method='maxsum')": "GB",
}


def refusal(call):
    if not Path("/proc/self/statm").exists():
        pytest.skip("the cap on memory needs Linux")
    done = subprocess.run([sys.executable, "-c", CAPPED.format(call)], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


@pytest.mark.parametrize("limit", FILES)
def test_files(limit):
    write, message = FILES[limit]
    write(Path("input"))
    assert message in refusal("pb.read_network('input')")
    Path("input").unlink()


@pytest.mark.parametrize("call", CALLS)
def test_arguments(call):
    assert CALLS[call] in refusal(call)


def test_a_long_title_takes_no_quadratic_time():
    Path("input").write_text(f"gene\tlogFC\ta{'-' * 10**6}b\nA\t0.1\t1\n")
    assert "no gene" in refusal("pb.read_prizes('input')")


@pytest.mark.parametrize(
    "edges", ["[(0, n) for n in range(1, 20000)]", "[(a, b) for a in range(300) for b in range(a)]"]
)
def test_loops_pass_over_hubs_within_the_cap(edges):
    assert not refusal(f"assert pb.cavity.percolation({edges}, 0.5, loops=5).converged")


@pytest.mark.parametrize("level", [1, 5, 9])
def test_bzip2_of_any_block_size(level):
    Path("input").write_bytes(bz2.compress(b"gene\tprize\nA\t2\nB\t1\n", level))
    assert pb.read_prizes("input").to_dict() == {"A": 2, "B": 1}


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_the_rarer_methods_of_zip(method):
    with zipfile.ZipFile("input", "w", method) as archive:
        archive.writestr("a.tsv", "gene\tprize\n" + "".join(f"G{n}\t{n}\n" for n in range(1, 3000)))
    assert pb.read_prizes("input").to_dict() == {f"G{n}": n for n in range(1, 3000)}


def test_a_bzip2_bomb_in_a_zip_is_refused_early():
    with zipfile.ZipFile("input", "w") as archive:
        archive.writestr(
            "a.tsv", bz2.compress(b"geneA\tgeneB" * 100 + b"a" * (1 << 22) + b"\n") * 500
        )
    packed = bytearray(Path("input").read_bytes())
    entry = packed.rindex(b"PK\x01\x02")
    struct.pack_into("<H", packed, entry + 10, zipfile.ZIP_BZIP2)
    Path("input").write_bytes(packed)
    assert "unpacks to more than" in refusal("pb.read_prizes('input')")


def altered_workbook(member, old, new):
    book = openpyxl.Workbook()
    book.active.append(["gene", "prize"])
    book.active.append(["A", 1])
    book.save("plain.xlsx")
    with (
        zipfile.ZipFile("plain.xlsx") as plain,
        zipfile.ZipFile("input", "w", zipfile.ZIP_DEFLATED) as altered,
    ):
        for name in plain.namelist():
            content = plain.read(name)
            altered.writestr(
                name, content.replace(old, new + old, 1) if member in name else content
            )


@pytest.mark.parametrize(
    ("member", "before", "piece", "count", "message"),
    [
        ("sheet1", b"</sheetData>", b"<a>", 10**7, "XML tags"),
        ("sheet1", b"</row>", b"<c/>", 10**7, "XML tags"),
        ("styles", b"</cellXfs>", b"<xf/>", 10**7, "XML tags"),
        ("sheet1", b"<worksheet", b'<!DOCTYPE a [<!ENTITY e "x">]>', 1, "entities"),
        ("sheet1", b"<worksheet", b'<!DOCTYPE a [<!ATTLIST c e CDATA "x">]>', 1, "defaults"),
        pytest.param(
            "sheet1", b"<sheetData", b'<a xmlns="%s"/>' % (b"x" * 512), 1, "namespace", id="xmlns"
        ),
        (
            "xl/workbook.xml",
            b"</sheets>",
            b'<sheet xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships" '
            b'name="twin" sheetId="2" r:id="rId1"/>',
            1,
            "share their cells",
        ),
    ],
)
def test_a_workbook_of_endless_xml(member, before, piece, count, message):
    altered_workbook(member, before, piece * count)
    with pytest.raises(pb.InputError, match=message):
        pb.read_prizes("input")


@pytest.mark.parametrize(("kind", "rows"), [("S1000000", 10**5), ("S8", 49 * 10**6)])
def test_an_h5ad_that_only_declares_its_rows(kind, rows):
    h5py = pytest.importorskip("h5py")
    with h5py.File("input", "w") as file:
        test = file.create_group("uns/rank_genes_groups")
        test.create_dataset("names", (rows,), [("0", kind)], chunks=(10,))
        test.create_dataset("scores", (rows,), [("0", "f4")], chunks=(10,))
    with pytest.raises(pb.InputError, match="unpacks to more than"):
        pb.read_prizes("input")


def test_millions_of_lines_from_a_few_bytes():
    Path("input").write_bytes(gzip.compress(b"a\n" * 10**7))
    with pytest.raises(pb.InputError, match="more than 1,000,000 lines"):
        pb.read_prizes("input")


def test_an_rds_is_held_to_the_limit_before_it_is_parsed():
    Path("input").write_bytes(gzip.compress(b"X\n\0\0") + gzip.compress(bytes(1 << 22)) * 100)
    with pytest.raises(pb.InputError, match=r"unpacks to more than \d+ MB"):
        pb.read_prizes("input")


@pytest.mark.parametrize("packer", [bz2, lzma])
def test_no_stream_of_several_is_dropped(packer):
    rows = "".join(f"G{n}\t{n}\n" for n in range(1, 30_000))
    first, second = packer.compress(f"gene\tprize\n{rows}".encode()), packer.compress(b"B\t2\n")
    for padding in (b"", bytes(4)):  # xz allows NULs between streams.
        Path("input").write_bytes(first + padding + second + padding)
        assert len(pb.read_prizes("input")) == 30_000
    for damaged in (second[:5] + b"?" + second[6:], second[:-3]):
        Path("input").write_bytes(first + damaged)
        with pytest.raises(pb.InputError, match="damaged or incomplete"):
            pb.read_prizes("input")


def cx(nodes, **aspects):
    return json.dumps([{"nodes": nodes}, *({name: x} for name, x in aspects.items())])


def test_a_network_that_repeats_what_it_says_once():
    attributes = [{"po": 0, "n": f"a{n}", "v": 1} for n in range(4000)]
    entries = "".join(f'<entry id="{n}" name="hsa:{n}" type="gene"/>' for n in range(2))
    entries = entries.replace('"hsa:1"', '"' + " ".join(f"hsa:{n}" for n in range(1, 4000)) + '"')
    relation = '<relation entry1="0" entry2="1" type="PPrel"><subtype name="%s"/></relation>'
    for content, message in (
        (cx([{"@id": 0}] * 4000, nodeAttributes=attributes), "values of attributes"),
        (f'<graph xmlns="{"x" * 512}"><node id="A"/></graph>', "namespace"),
        (f'<pathway name="p">{entries}{relation % ("x" * 10**5)}</pathway>', "characters"),
    ):
        Path("input").write_text(content)
        with pytest.raises(pb.InputError, match=message):
            pb.read_network("input")


@pytest.mark.parametrize(
    ("genes", "message"),
    [
        ("1:2000000", "2,000,000 rows"),
        ("1:1000000000", "1,000,000,000 rows"),
        ("as.character(1:1000000000)", "1,000,000,000 rows"),
        ("vector('list', 1e6)", "objects, which is too many"),
        ("rep(list(1:1000000), 1000)", "unpacks to more than"),
        ("matrix(0, 1e9, 0)", "1,000,000,000 rows"),
        ("factor(rep(strrep('x', 1e5), 1000))", "unpacks to more than"),
    ],
)
def test_an_rds_file_that_stands_for_a_huge_table(r_env, genes, message):
    table = "structure(list(gene=x), class='data.frame', row.names=c(NA, -length(x)))"
    subprocess.run(["Rscript", "-e", f"x <- {genes}; saveRDS({table}, 'input')"], check=True)
    with pytest.raises(pb.InputError, match=message):
        pb.read_prizes("input")


def test_an_h5ad_whose_cells_share_one_long_text():
    h5py = pytest.importorskip("h5py")
    names = np.array([("x" * 10**5,)] + [("y",)] * 999, [("0", h5py.string_dtype())])
    with h5py.File("input", "w") as file:
        test = file.create_group("uns/rank_genes_groups")
        test["scores"] = np.ones(1000, [("0", "f4")])
        start = test.create_dataset("names", data=names).id.get_offset()
    content = bytearray(Path("input").read_bytes())
    content[start : start + 16_000] = content[start : start + 16] * 1000
    Path("input").write_bytes(content)
    with pytest.raises(pb.InputError, match="unpacks to more than"):
        pb.read_prizes("input")


def test_a_very_wide_table_is_read():
    others = range(3000)
    rows = [["gene", "prize", *(f"c{n}" for n in others)], ["A", "2", *map(str, others)]]
    Path("input").write_text("".join("\t".join(row) + "\n" for row in [*rows, ["B", *rows[1][1:]]]))
    assert pb.read_prizes("input").to_dict() == {"A": 2, "B": 2}
