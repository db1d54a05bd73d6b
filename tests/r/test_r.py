"""The R package on real R, through reticulate and through rpy2, and .rds files."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from pathlib import Path

import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.r import entry

from ..example import NETWORK, ROOT, STATED_FLAGS, TABLE, as_stated, files_in

pytestmark = pytest.mark.usefixtures("in_tmp_path")
UNDER_RPY2 = """import sys, pcst_bio
pcst_bio.r.attach()
from rpy2.robjects import r
r(sys.argv[1])
assert not r("isNamespaceLoaded('reticulate')")[0]
"""


@pytest.fixture(params=["reticulate", "rpy2"])
def transport(request):
    if request.param == "rpy2":
        request.getfixturevalue("rpy2_env")
    return request.param


def r_command(code, transport="reticulate"):
    if transport == "rpy2":
        return [sys.executable, "-c", UNDER_RPY2, code]
    Path("script.R").write_text(f"library(pcstbio)\n{code}\n", encoding="utf-8")
    return ["Rscript", "script.R"]


def run(command, env, status=0):
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=600)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_the_packages_own_tests(r_with):
    shutil.copytree(ROOT / "r_bridge/tests", ".", dirs_exist_ok=True)
    assert "[ FAIL 0 " in run(["Rscript", "testthat.R"], r_with("testthat"))


@pytest.mark.release
def test_r_cmd_check_with_examples_and_testthat(r_with):
    env = r_with() | {
        "_R_CHECK_FORCE_SUGGESTS_": "false",
        "_R_CHECK_DEPENDS_ONLY_EXAMPLES_": "true",
    }
    run(["R", "CMD", "build", ROOT / "r_bridge"], env)
    Path("src/contrib").mkdir(parents=True)  # an empty repository, so that it asks no server
    Path("src/contrib/PACKAGES").touch()
    Path("profile").write_text(f"options(repos = c(CRAN = '{Path.cwd().as_uri()}'))\n")
    env |= {"R_PROFILE_USER": str(Path("profile").absolute())}
    log = run(["R", "CMD", "check", "--no-manual", *Path().glob("pcstbio_*.tar.gz")], env)
    lacking = re.search(r"\.\.\. (NOTE|INFO)\n(.* suggested but not available[^*]*)", log)
    assert f"Status: {'1 NOTE' if lacking and lacking[1] == 'NOTE' else 'OK'}\n" in log, log
    if lacking:
        pytest.skip(f"only a part was checked. {' '.join(lacking[2].split())}")


def test_results_and_conditions_equal_pythons(transport, r_env):
    code = """
    graph <- read_network(example_file("network.tsv"))
    table <- read.delim(example_file("expression.tsv"))
    forest <- find_subnetwork(graph, table, robustness = 10, shuffles = 5, seed = 3)
    print(forest)
    error <- tryCatch(steiner_tree(graph, root = "\\u03b2"), pcst_input_error = conditionMessage)
    doubt <- tryCatch(find_subnetwork(graph, table, omega = 999, shuffles = 0),
                      pcst_warning = conditionMessage)
    saveRDS(list(forest$nodes, forest$edge_ids, forest$objective, error, doubt), "out.rds")
    """
    assert "Finding: No module can pass" in run(r_command(code, transport), r_env | {"LC_ALL": "C"})
    nodes, edge_ids, objective, error, doubt = pb.r.read_rds("out.rds")
    ours = pb.find_subnetwork(NETWORK, TABLE, robustness=10, shuffles=5, seed=3)
    assert nodes.to_csv(index=False) == ours.nodes.to_csv(index=False)
    assert (nodes.index == ours.node_ids + 1).all()
    assert (edge_ids.tolist(), objective) == ((ours.edge_ids + 1).tolist(), ours.objective)
    assert error == "the root 'β' is not in the network"
    assert doubt.startswith("the result is empty. Raise `lam`") and "--" not in doubt


def wait_for(text, lines):
    said = ""
    while text not in said:
        line = lines.readline()
        assert line, said
        said += line


def test_ctrl_c_leaves_a_working_session(transport, r_env):
    code = """
    cube <- igraph::make_lattice(rep(2, 10))
    even <- which(igraph::distances(cube, 1) %% 2 == 0)
    for (turn in 1:2) {
      tryCatch(steiner_tree(cube, terminals = even, method = "exact", progress = TRUE),
               interrupt = function(condition) message("stopped"))
      cat(steiner_tree(cube, terminals = 1:2)$objective, "\\n")
    }
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(r_command(code, transport), env=r_env, **pipes) as process:
        (watchdog := threading.Timer(120, process.kill)).start()  # A lost Ctrl-C would hang.
        try:
            for delay in (0, 0.3):  # in the writing of a line, and in the search
                wait_for(" s  ", process.stderr)
                time.sleep(delay)
                process.send_signal(signal.SIGINT)
                wait_for("stopped", process.stderr)
            assert process.communicate()[0].split() == ["1", "1"]
        finally:
            watchdog.cancel()
            process.kill()


def test_a_call_waits_for_a_thread_that_is_only_just_being_started(monkeypatch):
    ended, listed = threading.Event(), threading.enumerate
    late = threading.Thread(target=ended.set, name="pcst-bio_0")
    with entry._as_guest():
        monkeypatch.setattr(
            threading, "enumerate", lambda: listed() + [late] * (not ended.is_set())
        )
        threading.Timer(0.05, late.start).start()
    assert ended.is_set()


def test_r_has_ctrl_c_back_after_a_call(r_env):
    code = """
    tree <- steiner_tree(igraph::make_ring(3), terminals = 1:2)
    tryCatch({tools::pskill(Sys.getpid(), tools::SIGINT); Sys.sleep(30)},
             interrupt = function(condition) cat("stopped"))
    """
    assert "stopped" in run(r_command(code), r_env)


def test_objects_cross_rpy2_both_ways(rpy2_env):
    code = """import pandas as pd, pcst_bio as pb
from pcst_bio.r import attach, from_r, to_r
attach()
from rpy2.robjects import r
table = r('''data.frame(f = factor(c("b", NA), c("b", "a"), ordered = TRUE), i = c(NA, 2L),
    d = c(1, NA), l = c(TRUE, NA), s = c("NA", NA), row.names = c("x", "y"))''')
frame = from_r(table)
assert list(map(str, frame.dtypes)) == ["category", "Int64", "float64", "boolean", "string"]
assert frame.isna().sum().tolist() == [1] * 5 and frame.loc["x", "s"] == "NA"
assert r["identical"](to_r(frame), table)[0]
original = r('''g <- igraph::make_graph(c("a", "b", "c", "b"), isolates = "d"); g$title <- "T"
    igraph::E(g)$cost <- c(1, 2.5); igraph::V(g)$n <- c(1L, NA, 3L, 4L); g''')
graph = from_r(original)
assert (graph.get_edgelist(), graph.vs["n"]) == ([(0, 1), (2, 1)], [1, None, 3, 4])
assert r("igraph::identical_graphs")(to_r(graph), original)[0]
tree = pb.steiner_tree(graph, terminals=["c", "b"])
assert list(r("function(x) c(x$edge_ids, igraph::vcount(x))")(to_r(tree))) == [2, 2]
assert from_r(r("steiner_tree(g, terminals = 2:3)")).nodes.equals(tree.nodes)
"""
    run([sys.executable, "-c", code], rpy2_env)


def test_rds_files_are_inputs_and_outputs(r_env, capsys):
    code = """
    edges <- read.delim(example_file("network.tsv"))
    saveRDS(edges, "edges.rds", compress = FALSE)
    saveRDS(igraph::graph_from_data_frame(edges, FALSE), "graph.rds")
    saveRDS(read.delim(example_file("expression.tsv"), row.names = 1), "table.rds", compress = "xz")
    stopifnot(identical(readRDS("ours.rds"), data.frame(a = c(1L, NA), b = c("x", NA))))
    saveRDS(sum, "function.rds")
    """
    pb.r.write_rds(pd.DataFrame({"a": pd.array([1, None]), "b": ["x", None]}), "ours.rds")
    run(r_command(code), r_env)
    expected = as_stated(NETWORK, TABLE, omega=2).objective
    flags = f"--omega 2 {STATED_FLAGS} -o out".split()
    for network in ("edges.rds", "graph.rds"):
        assert main(["forest", network, "table.rds", *flags]) == 0
        summary = json.loads(Path("out/summary.json").read_text())
        assert summary["objective"] == pytest.approx(expected)
    Path("cut.rds").write_bytes(Path("edges.rds").read_bytes()[:999])
    for name, cause in (("cut.rds", "damaged or incomplete"), ("function.rds", "holds code")):
        assert main(["forest", name, "table.rds"]) == 2
        assert cause in capsys.readouterr().err


def test_a_saved_result_opens_whole_in_a_later_version_and_holds_no_pickle(r_env):
    code = """
    network <- example_file("network.tsv")
    forest <- find_subnetwork(network, example_file("expression.tsv"), robustness = 3,
                              shuffles = 3, seed = 1)
    batch <- find_subnetworks(network, example_file("markers.tsv"), robustness = 0, shuffles = 3,
                              joint = TRUE)
    tree <- steiner_tree(igraph::make_ring(5), c(9, 0, 9, 0, 0))
    saveRDS(list(forest = forest, batch = batch, tree = tree), "all.rds", compress = FALSE)
    write_result(forest, "fresh")
    writeBin(attr(forest, "state")$folder, "folder.zip")
    """
    run(r_command(code), r_env)
    assert b"pickle" not in Path("all.rds").read_bytes()
    shutil.unpack_archive("folder.zip", "unpacked")
    saved = pb.r.read_rds("all.rds")
    assert sorted(saved["forest"].vs["name"]) == sorted(pb.read_result("fresh").nodes["name"])
    assert [*saved["batch"]["results"]] == ["early", "late"] and saved["tree"].ecount() == 2
    assert pb.read_result("unpacked").nodes.equals(pb.read_result("fresh").nodes)
    code = """
    saved <- readRDS("all.rds")
    stopifnot(nrow(enrich(saved$forest, example_file("gene_sets.gmt"))) > 0)
    old <- saved
    for (name in names(old)) attr(old[[name]], "state")$version <- "0.1.9"
    write_result(old$forest, "later")
    write_result(old$batch, "batch")
    export_result(old$tree, "tree.html")
    pdf(NULL); plot(old$forest, module = 1); plot(old$tree)
    """
    run(r_command(code), r_env)
    assert files_in("fresh").keys() == files_in("later").keys()
    assert [*pb.read_result("batch").results] == ["early", "late"]
    assert Path("batch/report.html").exists() and Path("batch/late/forest.pdf").exists()


def test_a_forest_of_the_first_release_prints_and_plots_and_is_not_unpickled(r_env):
    Path("pickle").write_bytes(b"cos\nmkdir\n(Vunpickled\ntR.")
    code = f"""
    forest <- readRDS("{Path(__file__).with_name("forest-0.1.0.rds").as_posix()}")
    print(forest); summary(forest); pdf("plot.pdf"); plot(forest); invisible(dev.off())
    hostile <- readBin("pickle", "raw", 99)
    attr(forest, "state") <- list(pickle = hostile, version = "{pb.__version__}")
    cat(tryCatch(write_result(forest, "out"), pcst_input_error = conditionMessage))
    """
    said = run(r_command(code), r_env)
    assert "A forest of 3 nodes" in said and "run it again" in said
    assert Path("plot.pdf").stat().st_size > 3000 and not Path("unpickled").exists()


def test_a_cell_of_r_in_a_notebook(rpy2_env):
    code = """from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
for cell in (
    "%load_ext rpy2.ipython",
    "import pcst_bio as pb; pb.r.attach()",
    "%%R -o size\\nforest <- find_subnetwork(example_file('network.tsv'), "
    "example_file('expression.tsv'), omega = 2, shuffles = 0, seed = 0)\\n"
    "print(forest); size <- nrow(forest$nodes)",
):
    shell.run_cell(cell).raise_error()
print("size", shell.user_ns["size"][0])
"""
    said = run([sys.executable, "-c", code], rpy2_env | {"IPYTHONDIR": "ipython"})
    assert "Finding: This result" in said
    assert f"size {len(pb.find_subnetwork(NETWORK, TABLE, omega=2, shuffles=0).nodes)}" in said


def test_a_first_call_says_what_is_missing(r_env):
    said = run(r_command("Sys.setenv(PATH = ''); example_file('network.tsv')"), r_env, 1)
    assert "it is not set up" in said and "install_pcstbio()" in said


def test_a_mismatch_of_versions_is_explained(r_env):
    code = "assignInNamespace('own_version', \\() '9.9.9', 'pcstbio'); example_file('x')"
    env = r_env | {"RETICULATE_PYTHON": sys.executable}
    assert "pcstbio is version 9.9.9, but pcst_bio" in run(r_command(code), env, 1)


@pytest.mark.slow
def test_an_rpy2_for_another_r_is_explained():
    Path("rpy2").mkdir()
    Path("rpy2/__init__.py").write_text("raise OSError('undefined symbol: R_getVar')")
    command = [sys.executable, "-c", "import pcst_bio; pcst_bio.r.attach()"]
    assert "rpy2-rinterface<3.6.6" in run(command, os.environ, 1)


def test_install_pcstbio_makes_a_python(r_env):
    """This Python lends its libraries, so that nothing is downloaded."""
    base = Path(sys._base_executable)
    env = r_env | {
        "R_USER_DATA_DIR": str(Path.cwd()),
        "PATH": f"{base.parent}:{os.environ['PATH']}",
    }
    env |= {"PYTHONPATH": sysconfig.get_path("purelib"), "PIP_NO_BUILD_ISOLATION": "0"}
    env |= {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PIP_IGNORE_INSTALLED": "1"}
    output = run(r_command("install_pcstbio(); cat(example_file('network.tsv'))"), env)
    assert f"{Path.cwd()}/R/pcstbio/" in output
