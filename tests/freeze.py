"""`python -m tests.freeze` keeps this version's interface and stored files in `tests/releases`."""

import os
from pathlib import Path

import pcst_bio as pb
from pcst_bio.cli import main

from . import interface
from .example import ROOT, STATED_FLAGS

STUDY = "network.tsv table.tsv"
DRAWN_AGAIN = (".html", ".svg", ".pdf", ".png", ".cx2", ".graphml", ".sif", ".gmt")
COMMANDS = {
    "forest": f"forest {STUDY} {STATED_FLAGS} --omega 2 --robustness 4 "
    "--held-out 2 --gene-sets sets.gmt",
    "sweep": f"sweep {STUDY} {STATED_FLAGS} --omega 1 2 --robustness 2 "
    f"--checkpoint {{0}}/checkpoint.jsonl",
    "cascade": "spread cascade network.tsv --seeds A",
    "signed": f"forest signed.tsv changes.tsv {STATED_FLAGS} --signed "
    "--roots R=up --omega 0 --shuffles 3",
    "layers": f"forest {STUDY} --layer again table.tsv weight=2",
    "joint": f"batch {STUDY} other.tsv {STATED_FLAGS} --joint --omega 2 "
    f"--checkpoint {{0}}/joint.jsonl",
    "network.pcstnet": "pack network.tsv",
}


def freeze(release):
    release.mkdir()  # A release is frozen only once.
    for name, command in COMMANDS.items():
        assert main([*command.format(release).split(), "-o", str(release / name)]) == 0
    for path in [path for path in release.rglob("*") if path.suffix in DRAWN_AGAIN]:
        path.unlink()
    entries = interface.python_interface() | interface.command_interface() | interface.r_interface()
    (release / "interface.txt").write_text(f"{interface.as_text(entries)}\n")


if __name__ == "__main__":
    os.chdir(ROOT / "tests/releases")  # So the stored paths are relative.
    freeze(Path(pb.__version__))
