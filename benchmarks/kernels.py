"""What our own cache and compiler passes gain over numba's, in a first run and in later ones.

Each variant is a copy of the package that lacks one file, so that numba's own part takes over.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from .shared import DATA

WITHOUT = {"nothing": (), "cache": ("cache.py",), "pipeline": ("pipeline.py",)}
STUDIES = {
    "TNF on STRING": ("human/string12_notext_700.tsv.gz", "signalling/tnf_expression.tsv.gz"),
    "Proteomics on iRefIndex": ("human/irefindex14_costs.tsv.gz", "human/proteomics_prizes.tsv"),
    "Snf2 in yeast": ("yeast/4932.protein.physical.links.v12.0.txt.gz", "yeast/yeast_de.tsv"),
}
REPEATS = 7


def seconds(copy, study):
    command = [sys.executable, "-m", "pcst_bio", "forest", *(DATA / f for f in STUDIES[study])]
    env = os.environ | {"NUMBA_CACHE_DIR": str(copy / "cache"), "PYTHONDONTWRITEBYTECODE": ""}
    began = time.perf_counter()
    subprocess.run(command, cwd=copy, env=env, capture_output=True, check=True)
    return time.perf_counter() - began


def show(label, times):
    cells = [f"without {name} {x:.1f} s ({x / times['nothing']:.2f})" for name, x in times.items()]
    print(f"{label}: {', '.join(cells)}", flush=True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        copies = {name: Path(folder, name) for name in WITHOUT}
        for name, copy in copies.items():
            skipped = shutil.ignore_patterns("__pycache__")
            shutil.copytree(
                Path(__file__).parents[1] / "pcst_bio", copy / "pcst_bio", ignore=skipped
            )
            for file in WITHOUT[name]:
                (copy / "pcst_bio/kernels" / file).unlink()
        first = next(iter(STUDIES))
        show(f"A first run, {first}", {name: seconds(at, first) for name, at in copies.items()})
        for study in STUDIES:  # The variants take turns, so that a slow spell hits all alike.
            rounds = [[seconds(at, study) for at in copies.values()] for _ in range(REPEATS)]
            show(study, dict(zip(copies, map(median, zip(*rounds, strict=True)), strict=True)))


if __name__ == "__main__":
    main()
