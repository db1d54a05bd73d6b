"""Input past each limit of docs/inputs.md is refused, with little memory and time."""

import bz2
import gzip
import lzma
import subprocess
import time
import warnings
import zipfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import pcst_bio as pb
from pcst_bio.read import unpacking

pytestmark = pytest.mark.usefixtures("in_tmp_path")
LONG_ROWS = (b"A" * 500 + b"\t" + b"B" * 500 + b"\n") * 1000


@contextmanager
def capped(seconds=10):
    """Allow 1 GB more memory, and some seconds of the processor."""
    if not (sizes := Path("/proc/self/statm")).exists():
        pytest.skip("the cap on memory needs Linux")
    import resource

    used = int(sizes.read_text().split()[5]) * resource.getpagesize()
    before, start = resource.getrlimit(resource.RLIMIT_DATA), time.process_time()
    resource.setrlimit(resource.RLIMIT_DATA, (used + 2**30, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, before)
    assert time.process_time() - start < seconds


def huge_file(path):
    with path.open("wb") as file:
        file.truncate(33 << 30)  # It is sparse, and takes no room.


def bomb(path):
    path.write_bytes(gzip.compress(LONG_ROWS) * 10**4)


def zip_bomb(member, method):
    def write(path):
        with zipfile.ZipFile(path, "w", method, compresslevel=1) as archive:
            archive.writestr(member, b" " * (65 << 20))

    return write


def far_cell(path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "gene", "x"
    book.save(path)


def text(content):
    return lambda path: path.write_text(content())


RING = [(0, 1), (1, 2), (2, 0)]
STP = "SECTION Graph\nNodes {}\nEdges 1\nE 1 2 1\nEND\nEOF\n"
FILES = {
    "file": (huge_file, "limit of 32 GB"),
    "expansion": (bomb, "unpacks to more than"),
    "bzip2": (lambda path: path.write_bytes(bz2.compress(LONG_ROWS) * 10**4), "unpacks to more"),
    "zip": (zip_bomb("a.tsv", zipfile.ZIP_BZIP2), "unpacks to more than"),
    "workbook": (zip_bomb("xl/workbook.xml", zipfile.ZIP_DEFLATED), "unpacks to more than"),
    "rows": (
        lambda path: path.write_bytes(gzip.compress(b"a\n" * 10**7)),
        "the limit is 1,000,000",
    ),
    "cells": (far_cell, "too large"),
    "line": (text(lambda: "a\tb\n" + "c" * (17 << 20)), "limit of 16 MB"),
    "columns": (text(lambda: ("a\t" * 200_000 + "\n") * 3), "limit of 100,000"),
    "number": (text(lambda: f"a\tb\tcost\nx\ty\t1\nx\tz\t{'1' * 10**6}x\n"), "number is needed"),
    "nested XML": (text(lambda: "<graphml>" + "<a>" * 10**6), "deeper than the limit of 100"),
    "nested JSON": (text(lambda: '{"a":' * 10**6), "deeper than the limit"),
    "stp nodes": (text(lambda: STP.format(10**12)), "1,000,000,000,000 nodes"),
}
CALLS = {
    "nodes": (lambda: pb.steiner_tree([(0, 2**30)]), "the limit is 1,073,741,823"),
    "grid": (
        lambda: pb.sweep_parameters("n", "t", omega=range(101), lam=range(101)),
        "limit of 10,000",
    ),
    "range": (lambda: pb.sweep_parameters("n", "t", omega=range(10**12)), "limit of 10,000"),
    "steps": (
        lambda: pb.spread.sir(RING, 0, transmission=1, recovery=1, steps=10**12),
        "would need",
    ),
    "depth": (
        lambda: pb.steiner_tree(
            np.arange(10**6)[:, None] + [0, 1],
            np.full(10**6 + 1, 2),
            root=0,
            depth=10**5,
            method="maxsum",
        ),
        "GB",
    ),
}


@pytest.mark.parametrize("limit", FILES)
def test_files(limit):
    write, message = FILES[limit]
    write(Path("input"))
    with capped(), pytest.raises(pb.InputError, match=message):
        pb.read_network("input")
    Path("input").unlink()


@pytest.mark.slow
@pytest.mark.parametrize("limit", CALLS)
def test_arguments(limit):
    call, message = CALLS[limit]
    pb.steiner_tree(RING, [2, 2, 2], method="maxsum")  # Any compiling comes before the caps.
    with capped(20), pytest.raises(pb.InputError, match=message):
        call()


def test_a_long_column_name_takes_no_quadratic_time():
    Path("input").write_text(f"gene\tlogFC\ta{'-' * 10**6}b\nA\t0.1\t1\n")
    with capped(), pytest.raises(pb.InputError, match="no gene"):
        pb.read_prizes("input")


def test_a_million_accents_take_no_quadratic_time():
    rows = "".join(f"{'x' * n}e\u0301\t{n + 1}\t\n" for n in range(300))  # at any place in a piece
    accents = "\u0301\u0323" * 500_000
    Path("input").write_text(f"gene\tprize\tnote\n{rows}A\t1\ta{accents}", "utf-8")
    with capped():
        assert {*pb.read_prizes("input").index} == {"A", *(f"{'x' * n}\xe9" for n in range(300))}


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["star", "clique"])
def test_loops_pass_over_hubs_within_the_cap(shape):
    star = [(0, n) for n in range(1, 20000)]
    edges = star if shape == "star" else [(a, b) for a in range(300) for b in range(a)]
    pb.cavity.percolation(RING, 1, loops=3)  # Any compiling comes before the caps.
    with capped(20), warnings.catch_warnings(action="ignore"):
        assert pb.cavity.percolation(edges, 0.5, loops=5).converged


@pytest.mark.parametrize("level", [1, 5, 9])
def test_bzip2_of_any_block_size(level):
    Path("input").write_bytes(bz2.compress(b"gene\tprize\nA\t2\nB\t1\n", level))
    assert pb.read_prizes("input").to_dict() == {"A": 2, "B": 1}


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_the_rarer_methods_of_zip(method):
    with zipfile.ZipFile("input", "w", method) as archive:
        archive.writestr("a.tsv", "gene\tprize\n" + "".join(f"G{n}\t{n}\n" for n in range(1, 3000)))
    assert pb.read_prizes("input").to_dict() == {f"G{n}": n for n in range(1, 3000)}


@pytest.mark.parametrize(("kind", "rows"), [("S1000000", 10**5), ("S8", 49 * 10**6)])
def test_an_h5ad_that_only_declares_its_rows(kind, rows):
    h5py = pytest.importorskip("h5py")
    with h5py.File("input", "w") as file:
        test = file.create_group("uns/rank_genes_groups")
        test.create_dataset("names", (rows,), [("0", kind)], chunks=(10,))
        test.create_dataset("scores", (rows,), [("0", "f4")], chunks=(10,))
    with pytest.raises(pb.InputError, match="unpacks to more than"):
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
    for damaged in (b"more", second[:5] + b"?" + second[6:], second[:-3]):
        Path("input").write_bytes(first + damaged)
        with pytest.raises(pb.InputError, match="damaged or incomplete"):
            pb.read_prizes("input")


@pytest.mark.parametrize(
    ("genes", "message"),
    [
        ("1:2000000", "2,000,000 rows"),
        ("1:1000000000", "1,000,000,000 rows"),
        ("as.character(1:1000000000)", "1,000,000,000 rows"),
        ("rep(list(1:1000000), 1000)", "unpacks to more than"),
        ("matrix(0, 1e9, 0)", "1,000,000,000 rows"),
    ],
)
def test_an_rds_file_that_stands_for_a_huge_table(r_env, genes, message):
    table = "structure(list(gene=x), class='data.frame', row.names=c(NA, -length(x)))"
    subprocess.run(["Rscript", "-e", f"x <- {genes}; saveRDS({table}, 'input')"], check=True)
    with pytest.raises(pb.InputError, match=message):
        pb.read_prizes("input")


def test_a_very_wide_table_is_read():
    others = range(1100)  # Past 1,000, Arrow parses in another way.
    rows = [["gene", "prize", *(f"c{n}" for n in others)], ["A", "2", *map(str, others)]]
    Path("input").write_text("".join("\t".join(row) + "\n" for row in [*rows, ["B", *rows[1][1:]]]))
    assert pb.read_prizes("input").to_dict() == {"A": 2, "B": 2}


@pytest.mark.parametrize("packer", [bz2, lzma])
def test_streams_may_end_anywhere_in_a_block(packer, monkeypatch):
    monkeypatch.setattr(unpacking, "BLOCK", 8)
    for size in range(1, 18):
        Path("input").write_bytes(packer.compress(b"a" * size) + packer.compress(b"b" * 16))
        *whole, last = unpacking.blocks(Path("input"))
        assert b"".join([*whole, last]) == b"a" * size + b"b" * 16
        assert {*map(len, whole)} == {8}
