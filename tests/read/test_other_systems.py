"""What Windows, macOS or another processor would do, by simulation."""

import gzip
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pcst_bio as pb
from pcst_bio.base import files as durable
from pcst_bio.base import messages
from pcst_bio.cli import flags

from ..example import NETWORK, STATED_FLAGS, TABLE, as_stated

pytestmark = pytest.mark.usefixtures("in_tmp_path")


def python(code, **env):
    done = subprocess.run([sys.executable, "-c", code], env=os.environ | env, capture_output=True)
    return (done.stdout + done.stderr).decode(errors="replace")


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_file_that_another_program_has_open_loses_no_result(refusals, monkeypatch):
    first, second = (as_stated(NETWORK, TABLE, omega=omega) for omega in (2, 3))
    pb.write_result(first, "out")
    usual, left = Path.replace, [refusals]

    def replace(source, target):
        if target.name == "forest.pdf" and left[0]:
            left[0] -= 1
            raise PermissionError(13, "Access is denied")
        return usual(source, target)

    monkeypatch.setattr(durable, "_PAUSES", (0, 0, 0))
    monkeypatch.setattr(Path, "replace", replace)
    if refusals > 3:
        with pytest.raises(OSError, match=r"has forest\.pdf open, close it"):
            pb.write_result(second, "out")
    else:
        pb.write_result(second, "out")
    assert pb.read_result("out").objective == second.objective


@pytest.mark.slow
def test_without_isal_affinity_sysconf_or_fork_and_on_a_narrow_console():
    Path("β.gz").write_bytes(gzip.compress(Path(NETWORK).read_bytes()))
    code = f"""import os, sys
import numba, pandas, pyarrow
sys.modules["isal"] = None
for name in ("sched_getaffinity", "sysconf", "fork"): vars(os).pop(name, None)
from pcst_bio.cli import run
sys.argv = ["", "forest", "\\u03b2.gz", {str(TABLE)!r}, "--omega", "2", "-o", "out"]
sys.argv += {STATED_FLAGS.split()!r}
run()"""
    said = python(code, PYTHONIOENCODING="cp1252", PYTHONWARNDEFAULTENCODING="1")
    assert (
        "\\u03b2.gz" in said and "Wrote:" in said and not re.search(r"pcst_bio\S*: Encoding", said)
    )
    assert pb.read_result("out").objective == as_stated(NETWORK, TABLE, omega=2).objective


def test_the_shell_of_windows_gets_its_own_quotes_and_wildcards(monkeypatch):
    for name in ("b.csv", "a.csv"):
        Path(name).touch()
    monkeypatch.setattr(sys, "platform", "win32")
    found = flags.matching_files([Path("*.csv"), Path("*.tsv")])
    assert found == [Path("a.csv"), Path("b.csv"), Path("*.tsv")]
    assert messages.command_line([r"C:\my data\a.csv", r"D:\b"]) == r'"C:\my data\a.csv" D:\b'
