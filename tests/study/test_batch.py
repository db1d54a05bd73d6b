"""Sweeps and samples, on every kind of executor, and under faults."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import distributed
import pandas as pd
import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.model import fit as solving
from pcst_bio.runs.runner import Runner

from ..example import NETWORK, PATHWAY, TABLE, as_stated, batch_as_stated, files_in, sweep_as_stated

pytestmark = pytest.mark.usefixtures("in_tmp_path")
GRID = {"omega": [1, 3], "lam": [0.3, 1], "robustness": 4, "specificity": 3, "held_out": 2}


def tables_of(batch):
    return [(r.nodes.to_csv(), r.edges.to_csv(), r.lower_bound) for r in batch.results.values()]


@pytest.fixture(scope="module")
def on_one_thread():
    return pb.sweep_parameters(NETWORK, TABLE, **GRID, threads=1)


def test_a_sweep_is_its_single_runs(on_one_thread):
    table = on_one_thread.table
    assert table[["omega", "lam"]].to_numpy().tolist() == [[1, 0.3], [1, 1], [3, 0.3], [3, 1]]
    for row in table.itertuples():
        alone = GRID | {"omega": row.omega, "lam": row.lam}
        nodes = pb.find_subnetwork(NETWORK, TABLE, **alone).nodes
        assert nodes.equals(on_one_thread.results[row.run].nodes)
        assert (row.nodes, row.trees) == (len(nodes), nodes["tree"].nunique())
        assert row.singletons == (nodes["tree"].value_counts() == 1).sum()
        assert row.prize_share == pytest.approx(nodes["prize"].sum() / pb.read_prizes(TABLE).sum())
        degree = nodes.groupby("role")["degree"].median()
        assert row.hub_bias == pytest.approx(degree["connector"] / degree["hit"])


@pytest.mark.slow
def test_the_sweep_command_records_every_run(capsys):
    flags = ["--max-p", "0.01", "--shuffles", "19", "-o", "out"]
    assert main(["sweep", str(NETWORK), str(TABLE), *flags]) == 0
    assert "15 of 15 runs done" in capsys.readouterr().err
    runs = pd.read_csv("out/runs.tsv", sep="\t")
    assert (runs["omega"].nunique(), runs["lam"].nunique()) == (3, 5)
    for run in runs.itertuples():
        settings = json.loads(Path("out", run.folder, "summary.json").read_text())["settings"]
        assert (settings["lam"], settings["max_p"], settings["proximity"]) == (run.lam, 0.01, True)
    assert Path("out/sweep.png").read_bytes().startswith(b"\x89PNG")
    assert not Path("out/checkpoint.jsonl").exists()


@pytest.mark.slow
def test_each_cluster_is_a_sample_with_a_safe_folder():
    clusters = ["../up", "T cell", "t/cell", "NUL"]
    markers = pd.DataFrame({"gene": PATHWAY, "cluster": clusters * 10, "avg_log2FC": 3.0})
    markers["avg_log2FC"] += markers.index / 100
    markers.assign(p_val_adj=[0.001] * 32 + [0.4] * 8).to_csv("markers.csv")
    batch = batch_as_stated(NETWORK, "markers.csv", omega=2)
    for name in clusters:
        alone = as_stated(NETWORK, "markers.csv", group=name, omega=2)
        assert batch.results[name].nodes.equals(alone.nodes)
    pb.write_result(batch, "out")
    folders = {path.name for path in Path("out").iterdir() if path.is_dir()}
    assert folders == {"up", "T_cell", "t_cell_2", "run_NUL"}
    assert batch.nodes[clusters].sum().tolist() == batch.table["nodes"].tolist()


def test_failed_runs_lose_no_other(monkeypatch, capsys):
    def choose(interactome, evidence, *rest):
        if (evidence.prizes > 0).sum() == 3:
            raise MemoryError("too large")
        return real(interactome, evidence, *rest)

    real = solving.choose
    monkeypatch.setattr(solving, "choose", choose)
    Path("mouse.txt").write_text("Trp53\nActb\n")
    Path("three.txt").write_text("\n".join(PATHWAY[:3]))
    assert main(["batch", str(NETWORK), "mouse.txt", "three.txt", str(TABLE), "-o", "out"]) == 1
    assert "the run 'mouse' failed: no prized name" in capsys.readouterr().err
    runs = pd.read_csv("out/runs.tsv", sep="\t", index_col="run")
    assert runs.loc["three", "error"] == "MemoryError: too large"
    assert len(pd.read_csv("out/expression/nodes.tsv")) == runs.loc["expression", "nodes"] > 30


@pytest.mark.slow
@pytest.mark.parametrize("pool", ["threads", "own threads", "processes"])
def test_every_executor_gives_the_same(pool, on_one_thread):
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(2, spawn) if pool == "processes" else ThreadPoolExecutor(3) as own:
        venue = {"threads": 2} if pool == "threads" else {"executor": own}
        assert tables_of(pb.sweep_parameters(NETWORK, TABLE, **GRID, **venue)) == tables_of(
            on_one_thread
        )


class KillAWorker(distributed.SchedulerPlugin):
    """Once a run is finished and others are under way. It also counts the networks sent."""

    def __init__(self, pids):
        self.pids, self.killed, self.finished, self.sent = pids, None, 0, set()

    def transition(self, key, start, finish, *args, worker=None, **kwargs):
        if str(key).startswith("_unchanged") and self.finished < 4:
            self.sent.add(key)
        if str(key).startswith("_attempt") and finish == "memory":
            self.finished += 1
            if self.killed is None:
                self.killed = self.pids[worker]
                os.kill(self.killed, signal.SIGKILL)


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(on_one_thread):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        plugin = KillAWorker({w.worker_address: w.pid for w in cluster.workers.values()})
        cluster.scheduler.add_plugin(plugin)
        batch = pb.sweep_parameters(NETWORK, TABLE, **GRID, scheduler=cluster.scheduler_address)
    assert plugin.killed
    assert len(plugin.sent) == 1
    assert tables_of(batch) == tables_of(on_one_thread)


@pytest.mark.slow
def test_a_scheduler_without_workers_says_so_and_a_lost_one_ends_the_run():
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=0, **local) as cluster:
        flags = ["--omega", "2", "3", "--scheduler", cluster.scheduler_address]
        command = [sys.executable, "-m", "pcst_bio", "sweep", str(NETWORK), str(TABLE), *flags]
        process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        assert any("has no workers; waiting" in line for line in process.stderr)
    with process:
        said = [line for line in process.stderr if "runs done" not in line]
    assert process.returncode == 1 and len(said) == 1 and "was lost" in said[0], said


def test_a_sample_may_have_its_own_options_and_layers():
    own = {"strict": {"table": TABLE, "max_p": 1e-4}, "both": {"layers": {"a": TABLE}}}
    batch = batch_as_stated(NETWORK, own | {"usual": TABLE}, omega=2)
    for name, table, options in (("strict", TABLE, {"max_p": 1e-4}), ("both", None, own["both"])):
        alone = as_stated(NETWORK, table, omega=2, **options)
        assert batch.results[name].nodes.equals(alone.nodes)
    with pytest.raises(pb.InputError, match="the sample 'x': 'omega' is no option of reading"):
        pb.find_subnetworks(NETWORK, {"x": {"table": TABLE, "omega": 3}})


@pytest.mark.slow
def test_a_killed_batch_goes_on(capsys):
    command = ["sweep", str(NETWORK), str(TABLE), "--omega", "2", "3", "--robustness", "150"]
    command += ["--shuffles", "19"]
    checkpoint = Path("out/checkpoint.jsonl")
    with subprocess.Popen([sys.executable, "-m", "pcst_bio", *command, "-o", "out"]) as process:
        while not checkpoint.exists() or checkpoint.read_bytes().count(b"\n") < 6:
            assert process.poll() is None
            time.sleep(0.002)
        process.kill()
    kept = checkpoint.read_bytes()[:-9]  # as if the kill had come in the middle of a line
    checkpoint.write_bytes(kept)
    assert main([*command, "--seed", "1", "-o", "out"]) == 2
    assert "other inputs or settings" in capsys.readouterr().err
    assert checkpoint.read_bytes() == kept
    assert main([*command, "-o", "out"]) == 0
    assert f"{len(kept.splitlines()) - 2} runs came from" in capsys.readouterr().out
    assert main([*command, "-o", "whole"]) == 0
    assert files_in("out") == files_in("whole")


def test_a_checkpoint_saves_the_work(monkeypatch, on_one_thread):
    pb.sweep_parameters(NETWORK, TABLE, **GRID, checkpoint="kept")
    monkeypatch.setattr(Runner, "_submit", None)
    again = pb.sweep_parameters(NETWORK, TABLE, **GRID, checkpoint="kept", threads=2)
    assert tables_of(again) == tables_of(on_one_thread)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("prizes", "other inputs"),
        ("costs", "other inputs"),
        ("version", "newer pcst-bio"),
        ("file", "is no checkpoint"),
    ],
)
def test_foreign_checkpoints_are_refused_and_kept(change, message):
    edges, prizes = pd.DataFrame({"a": ["x"], "b": ["y"], "cost": [1]}), {"x": 3, "y": 3}
    sweep_as_stated(edges, prizes, omega=2, checkpoint="kept")
    edges["cost"] += change == "costs"
    prizes["x"] += change == "prizes"
    text = "my notes\n" if change == "file" else Path("kept").read_text()
    text = text.replace('version": 1', 'version": 99') if change == "version" else text
    Path("kept").write_text(text)
    with pytest.raises(pb.InputError, match=message):
        sweep_as_stated(edges, prizes, omega=2, checkpoint="kept")
    assert Path("kept").read_text() == text


def test_a_checkpoint_of_no_runs_is_in_nobodys_way():
    Path("kept").write_text('{"package": "pcst-bio", "checkpoint_version": 1, "inputs": "x"}\n')
    assert not sweep_as_stated(NETWORK, TABLE, omega=2, checkpoint="kept").failures
    assert len(Path("kept").read_text().splitlines()) == 2


def test_a_gene_that_two_samples_name_differently_is_one_gene():
    Path("ids.tsv").write_text(
        "symbol\tensembl\n" + "".join(f"G{n}\tENSG0000000000{n}\n" for n in range(4))
    )
    edges = pd.DataFrame({"source": ["G0", "G1", "G2"], "target": ["G1", "G2", "G3"], "cost": 1})
    tables = {"x": {"G0": 9, "G2": 9}, "y": {"ENSG00000000000": 9, "ENSG00000000003": 9}}
    batch = batch_as_stated(edges, tables, names="ids.tsv", omega=5)
    pb.write_result(batch, "out")
    for each in (batch, pb.read_result("out")):
        assert each.nodes.query("runs == 1")["name"].tolist() == ["ENSG00000000003"]


def test_a_gap_among_a_sweeps_values_is_refused():
    with pytest.raises(pb.InputError, match="values for omega must hold only numbers"):
        sweep_as_stated(NETWORK, TABLE, omega=[None, 1])
