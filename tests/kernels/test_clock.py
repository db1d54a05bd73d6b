"""Progress, and its estimate."""

import re

import pcst_bio as pb
from pcst_bio.kernels import clock
from pcst_bio.model import choice as scale
from pcst_bio.read import source as container
from pcst_bio.read import unpacking

from ..example import NETWORK, TABLE


def test_the_estimate_follows_the_share_done_and_the_time_limit(monkeypatch, capsys):
    for limit, share, ending in (
        (None, 0.25, "working; about 30 s to go"),
        (15, 0.25, "working; about 5 s to go"),
        (None, 0.01, "working; about 16 min to go"),
        (None, 0.0, "working"),
    ):
        monkeypatch.setattr(clock, "working_time", lambda: 0.0)
        watch = clock.Clock(limit, progress=True)
        monkeypatch.setattr(clock, "working_time", lambda: 10.0)
        watch.report("working", share=share)
        assert capsys.readouterr().err == f"  10.0 s  {ending}\n"


def test_reading_and_choosing_show_progress_only_when_asked(monkeypatch, capsys):
    for module in (unpacking, container):
        monkeypatch.setattr(module, "BLOCK", 1 << 14)
    for module in (unpacking, scale):
        monkeypatch.setattr(module, "QUIET_SECONDS", 0)
    for progress in (False, True):
        pb.find_subnetwork(NETWORK, TABLE, robustness=0, shuffles=0, progress=progress)
        shown = capsys.readouterr().err
        assert bool(re.search(r"reading network.tsv: \d+%; about \d+ s to go", shown)) == progress
        assert bool(re.search(r"lam \S+ gives \d+ nodes; about", shown)) == progress
