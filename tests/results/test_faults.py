"""Kills, full disks, read-only folders and rival runs lose nothing."""

import errno
import itertools
import os
import resource
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import pytest

import pcst_bio as pb
from pcst_bio.cli import main
from pcst_bio.results import folder, writing
from pcst_bio.results.folder import claimed

from ..example import NETWORK, STATED_FLAGS, TABLE, as_stated, files_in, sweep_as_stated

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("in_tmp_path")]

FILES = [str(NETWORK), str(TABLE)]
FOREST = ["forest", *FILES, "--omega", "2", *STATED_FLAGS.split(), "-o", "out"]
SWEEP = ["sweep", *FILES, "--omega", "2", "3", "-o", "out"]
COMMAND = [sys.executable, "-m", "pcst_bio"]


@pytest.fixture(scope="module")
def earlier():
    """It has files that the later result lacks."""
    return as_stated(NETWORK, TABLE, omega=2, lam=0.5, robustness=3)


@pytest.fixture(scope="module")
def later():
    return as_stated(NETWORK, TABLE, omega=2)


@pytest.fixture
def drawn_once(monkeypatch):
    """These tests write one result dozens of times, and drawing it takes longest."""
    real = writing.file_makers
    makers = cache(lambda result, *beside: {k: cache(v) for k, v in real(result, beside).items()})
    monkeypatch.setattr(writing, "file_makers", lambda result, beside: makers(result, *beside))


def before_each_step(monkeypatch, action, steps=("fsync", "replace", "unlink", "rmdir")):
    for name in steps:
        real = getattr(os, name)
        monkeypatch.setattr(os, name, lambda *a, real=real, **k: (action(), real(*a, **k))[1])


@pytest.mark.usefixtures("drawn_once")
def test_a_kill_at_any_step_leaves_one_whole_result(earlier, later, monkeypatch):
    pb.write_result(later, "clean")
    pb.write_result(earlier, "out")
    wholes, states = [files_in("out"), files_in("clean")], []
    with monkeypatch.context() as patch:
        before_each_step(patch, lambda: states.append(f"kill{len(states)}"))
        before_each_step(patch, lambda: shutil.copytree("out", f"kill{len(states)}"))
        pb.write_result(later, "out")
    objectives = [pb.read_result(state).objective for state in states]
    assert [o for o, _ in itertools.groupby(objectives)] == [earlier.objective, later.objective]
    for state in states:
        seen = {name: data for name, data in files_in(state).items() if name[0] != "."}
        assert "summary.json" not in seen or seen in wholes
        pb.write_result(later, state)
        assert files_in(state) == wholes[1]


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_real_kill_leaves_no_lock(step, earlier):
    pb.write_result(earlier, "out")
    kill = f"import os, pcst_bio.cli; os.{step} = lambda *_: os.kill(os.getpid(), 9)\n"
    as_stated(NETWORK, TABLE, omega=2)  # so that the other process compiles nothing
    done = subprocess.run([sys.executable, "-c", f"{kill}pcst_bio.cli.run()", *FOREST])
    assert done.returncode == -9 and Path("out/.pcst-bio.lock").exists()
    assert pb.read_result("out").objective == earlier.objective
    assert main(FOREST) == 0
    assert not list(Path("out").glob(".*"))


@pytest.mark.usefixtures("drawn_once")
def test_a_full_disk_at_any_file_keeps_the_earlier_result(earlier, later, monkeypatch):
    def fill(room):
        if not next(room, None):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    count = len(pb.write_result(later, "clean"))
    pb.write_result(earlier, "out")
    kept = files_in("out")
    for files in range(count):
        with monkeypatch.context() as patch:
            room = itertools.repeat(True, files)
            before_each_step(patch, lambda room=room: fill(room), ["fsync"])
            with pytest.raises(OSError, match=r"cannot write to out.*No space left"):
                pb.write_result(later, "out")
        assert files_in("out") == kept


def test_a_batch_that_runs_out_of_room_keeps_its_runs(capsys):
    def quota():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))  # A report is larger.

    done = subprocess.run([*COMMAND, *SWEEP], preexec_fn=quota, capture_output=True, text=True)
    assert done.returncode == 1 and "cannot write to out/omega_2: File too large" in done.stderr
    assert list(files_in("out")) == ["checkpoint.jsonl"]
    assert main(SWEEP) == 0
    assert "2 runs came from the checkpoint" in capsys.readouterr().out


def test_a_batch_that_was_partly_replaced_is_not_taken_for_whole(earlier):
    assert main(SWEEP) == 0
    pb.write_result(earlier, "out/omega_2")
    with pytest.raises(pb.InputError, match=r"omega_2/summary\.json was changed"):
        pb.read_result("out")


def test_a_users_edits_are_never_replaced(capsys):
    assert main(SWEEP) == 0
    Path("out/omega_2/nodes.tsv").write_text("my notes")
    assert main(SWEEP) == 1
    assert "nodes.tsv was changed after pcst-bio wrote it" in capsys.readouterr().err
    assert Path("out/omega_2/nodes.tsv").read_text() == "my notes"
    assert list(pb.read_result("out").failures) == ["omega=2"]
    assert Path("out/checkpoint.jsonl").exists()


@pytest.mark.parametrize("flags", [["-o", "shut"], ["-o", "shut/new"], ["--checkpoint", "shut/c"]])
def test_a_read_only_folder(flags, earlier):
    pb.write_result(earlier, "shut")
    kept = files_in("shut")
    Path("shut").chmod(0o555)
    unprivileged = ["setpriv", "--bounding-set=-dac_override"] * (os.geteuid() == 0)
    done = subprocess.run([*unprivileged, *COMMAND, *FOREST, *flags], capture_output=True)
    Path("shut").chmod(0o755)
    assert done.returncode == 2 and b"shut is read-only" in done.stderr
    assert files_in("shut") == kept and not Path("out").exists()


def test_a_second_run_into_a_folder_is_refused_at_once(earlier):
    with claimed(Path("out"), [], []):
        done = subprocess.run([*COMMAND, *FOREST], capture_output=True, text=True)
        with ThreadPoolExecutor() as pool, pytest.raises(pb.InputError, match="another run"):
            pool.submit(pb.write_result, earlier, "out").result()
        pb.write_result(earlier, "out")
    assert done.returncode == 2 and "another run is writing to out" in done.stderr
    assert not done.stdout
    assert pb.read_result("out").objective == earlier.objective


def write_unless_busy(result):
    try:
        return pb.write_result(result, "out")
    except pb.InputError as error:
        assert "another run" in str(error)


def test_racing_writers_never_mix_their_files(earlier, later):
    pb.write_result(earlier, "earlier"), pb.write_result(later, "later")
    with ThreadPoolExecutor(4) as pool:
        assert any(list(pool.map(write_unless_busy, [earlier, later] * 6)))
    assert files_in("out") in (files_in("earlier"), files_in("later"))


def test_no_rival_gets_in_while_a_writer_looks_for_a_users_edits(earlier, later, monkeypatch):
    """The rival's figure would pass for an edited one, and the result would lack its own."""
    pb.write_result(later, "clean"), pb.write_result(later, "out")
    checksum, rivals = folder.checksum, []

    def interrupted(path):
        if path.name == "forest.svg" and threading.current_thread() is threading.main_thread():
            with ThreadPoolExecutor(1) as pool:
                rivals.append(pool.submit(write_unless_busy, earlier).result())
        return checksum(path)

    monkeypatch.setattr(folder, "checksum", interrupted)
    pb.write_result(later, "out")
    assert rivals and not any(rivals)
    assert files_in("out") == files_in("clean")


@pytest.mark.parametrize(("owner", "step"), [(os.path, "lexists"), (os, "stat"), (os, "mkdir")])
def test_a_rival_that_gives_up_takes_its_empty_folder_along(owner, step, later, monkeypatch):
    real, out, gone = getattr(owner, step), Path("out").absolute(), []

    def interrupted(path, *arguments, **options):
        try:
            return real(path, *arguments, **options)
        finally:
            if not gone and Path(path).absolute() == out:
                gone.append(out.rmdir())

    out.mkdir()
    monkeypatch.setattr(owner, step, interrupted)
    pb.write_result(later, "out")
    assert gone and pb.read_result("out").objective == later.objective


def test_two_batches_cannot_share_a_checkpoint():
    class Rival(ThreadPoolExecutor):
        def submit(self, *arguments):
            self.done = subprocess.run([*COMMAND, *SWEEP, "--checkpoint", "c"], capture_output=True)
            return super().submit(*arguments)

    with Rival() as rival:
        batch = sweep_as_stated(NETWORK, TABLE, omega=2, checkpoint="c", executor=rival)
    assert b"another run is writing to c" in rival.done.stderr
    assert not batch.failures and list(files_in(".")) == ["c"]
