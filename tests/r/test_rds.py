"""An .rds file is parsed, and never given to R."""

import gzip
import struct
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pcst_bio as pb

pytestmark = pytest.mark.usefixtures("in_tmp_path")


@pytest.fixture
def no_process(monkeypatch):
    """Call this to forbid them from then on."""
    return lambda: monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: pytest.fail(str(a)))


def ints(*numbers):
    return struct.pack(f">{len(numbers)}i", *numbers)


# R's format of serialisation, version 2.
START, NULL, GLOBALS = b"X\n" + ints(2, 0x40202, 0x20300), ints(254), ints(253)


def characters(text):
    return ints(0x8009, len(text)) + text.encode()


def symbol(name):
    return ints(1) + characters(name)


def vector(*items, **attributes):
    if items and isinstance(items[0], str):
        kind, body = 16, b"".join(map(characters, items))
    elif items and isinstance(items[0], float):
        kind, body = 14, struct.pack(f">{len(items)}d", *items)
    else:
        kind, body = 19, b"".join(items)
    pairs = [ints(0x402) + symbol(name) + value for name, value in attributes.items()]
    head = ints(kind | 0x200 * bool(pairs), len(items))
    return head + body + b"".join(pairs) + NULL * bool(pairs)


CALL = ints(6) + symbol("file.create") + ints(2) + vector("ran") + NULL
CODE = {
    "call": CALL,
    "promise": ints(0x405) + GLOBALS + ints(252) + CALL,
    "promise with a value": ints(0x405) + GLOBALS + NULL + CALL,
    "function": ints(0x403) + GLOBALS + NULL + CALL,
}


@pytest.mark.parametrize("name", CODE)
@pytest.mark.parametrize("read", [pb.read_prizes, pb.read_network, pb.inspect_file, pb.r.read_rds])
def test_code_is_refused_and_not_run(name, read, no_process):
    no_process()
    for value in (CODE[name], vector(CODE[name])):
        Path("table.csv").write_bytes(gzip.compress(START + value))
        with pytest.raises(pb.InputError, match=r"save a data frame.*write\.csv"):
            read("table.csv")
    assert not Path("ran").exists()


def test_code_beside_the_data_is_passed_over(no_process):
    no_process()
    Path("table.csv").write_bytes(START + vector(2.0, names=vector("A"), note=CODE["function"]))
    assert pb.read_prizes("table.csv").to_dict() == {"A": 2}


def test_a_file_that_is_cut_anywhere_is_refused(no_process):
    no_process()
    for value in (vector(1.0, 2.0), vector("A", "BC"), vector(2.0, names=vector("ABC"))):
        for end in range(4, len(START + value)):
            Path("cut.rds").write_bytes((START + value)[:end])
            with pytest.raises(pb.InputError, match="damaged or incomplete"):
                pb.r.read_rds("cut.rds")


def igraph_2(size, tails, heads):
    """From version 2 on, igraph saves no indices of the edges."""
    attributes = vector(vector(1.0, 0.0, 1.0), vector(), vector(), vector())
    parts = (vector(size), ints(10, 1, 1), vector(*tails), vector(*heads), *[NULL] * 4, attributes)
    return START + vector(*parts, GLOBALS, **{"class": vector("igraph")})


def test_the_newer_layout_of_igraph_is_read_and_checked(no_process):
    no_process()
    Path("graph.rds").write_bytes(igraph_2(4.0, (0.0, 2.0), (1.0, 1.0)))
    graph = pb.r.read_rds("graph.rds")
    assert (graph.vcount(), graph.get_edgelist()) == (4, [(0, 1), (2, 1)]) and graph.is_directed()
    for size, head, message in ((2.0, 1e9, "damaged"), (1e9, 1.0, "too many for its size")):
        Path("graph.rds").write_bytes(igraph_2(size, (0.0,), (head,)))
        with pytest.raises(pb.InputError, match=message):
            pb.read_network("graph.rds")


def test_a_forest_of_the_first_release_is_its_igraph(no_process):
    no_process()
    forest = pb.r.read_rds(Path(__file__).with_name("forest-0.1.0.rds"))
    assert (forest.vs["name"], forest.vs["prize"]) == (["A", "X", "B"], [9, 0, 8])
    assert forest.get_edgelist() == [(0, 1), (1, 2)]


def run_r(code, env):
    Path("script.R").write_text(code)
    subprocess.run(["Rscript", "script.R"], env=env, check=True)


def test_tables_are_read_as_r_saved_them(r_env, no_process):
    code = """
    x <- data.frame(
      level = factor(c("b", NA, "a"), c("b", "a"), ordered = TRUE), count = c(NA, 2L, 3L),
      real = c(1.5, NA, -Inf), flag = c(TRUE, NA, FALSE), text = c("NA", NA, "\\u03b2"),
      falling = 3:1, sorted = sort(c(3, 1, 2)), id = as.character(c(100000L, NA, 7L)),
      digits = as.character(c(1e5, NA, 0.1 + 0.2)), scaled = scale(1:3),
      day = as.Date(c("2020-01-02", NA, "1969-12-31")),
      time = as.POSIXct(c("2020-01-02 03:04:05", NA, NA), tz = "Europe/Paris"),
      row.names = c("x", "y", iconv("caf\\u00e9", "UTF-8", "latin1"))
    )
    for (how in c("gzip", "bzip2", "xz")) saveRDS(x, how, compress = how)
    saveRDS(x, "plain", compress = FALSE, version = 2)
    tibble <- structure(data.frame(a = 1:2), class = c("tbl_df", "tbl", "data.frame"))
    numbers <- matrix(1:4 / 2, 2, dimnames = list(c("a", "b"), c("s", "t")))
    saveRDS(list(tibble, iris[c(5, 3), ], numbers, table(c("a", "b", "a"))), "others")
    """
    run_r(code, r_env)
    no_process()
    columns = {
        "level": pd.Categorical(["b", None, "a"], pd.Index(["b", "a"]), ordered=True),
        "count": pd.array([None, 2, 3]),
        "real": [1.5, np.nan, -np.inf],
        "flag": pd.array([True, None, False]),
        "text": pd.array(["NA", None, "β"], "string"),
        "falling": [3, 2, 1],
        "sorted": [1.0, 2.0, 3.0],
        "id": pd.array(["100000", None, "7"], "string"),
        "digits": pd.array(["1e+05", None, "0.3"], "string"),
        "scaled": [-1.0, 0.0, 1.0],
        "day": pd.array(["2020-01-02", None, "1969-12-31"], "string"),
        "time": pd.array(["2020-01-02 03:04:05", None, None], "string"),
    }
    expected = pd.DataFrame(columns, ["x", "y", "café"])
    for name in ("gzip", "bzip2", "xz", "plain"):
        pd.testing.assert_frame_equal(pb.r.read_rds(name), expected)
    tibble, chosen, numbers, counts = pb.r.read_rds("others")
    assert tibble["a"].to_dict() == {0: 1, 1: 2}
    assert chosen["Sepal.Length"].to_dict() == {5: 5.0, 3: 4.7}
    assert numbers.to_dict() == {"s": {"a": 0.5, "b": 1}, "t": {"a": 1.5, "b": 2}}
    assert counts.to_dict() == {"a": 2, "b": 1}


def test_graphs_are_read_as_r_saved_them(r_env, no_process):
    code = """library(igraph)
    g <- make_graph(c("a", "b", "c", "b"), isolates = "d")
    g$title <- "T"; g$layout <- layout_with_fr
    E(g)$cost <- c(1, 2.5); V(g)$n <- c(1L, NA, 3L, 4L)
    saveRDS(list(g, make_ring(3), V(g)[2:3]), "graphs.rds")
    """
    run_r(code, r_env)
    no_process()
    graph, ring, chosen = pb.r.read_rds("graphs.rds")
    assert graph.is_directed() and graph.get_edgelist() == [(0, 1), (2, 1)]
    assert (graph.vs["name"], graph.vs["n"]) == ([*"abcd"], [1, None, 3, 4])
    assert (graph.es["cost"], graph.attributes(), graph["title"]) == ([1, 2.5], ["title"], "T")
    assert not ring.is_directed() and ring.get_edgelist() == [(0, 1), (1, 2), (0, 2)]
    assert chosen.tolist() == ["b", "c"]
