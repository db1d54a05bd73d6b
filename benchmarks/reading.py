"""Reading a synthetic STRING file of 13 million rows, beside pandas.read_csv."""

import gzip
import shutil
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from pcst_bio.base.messages import Notes
from pcst_bio.options.reading import NetworkOptions
from pcst_bio.read.networks import load_network

from . import synthetic
from .shared import in_own_process, timed


def write_links(path):
    """Both directions of each pair, in the order of the first protein, as STRING has them."""
    pairs, _, costs, _ = synthetic.interactome(edges=6_500_000)
    ends, scores = np.concatenate([pairs, pairs[:, ::-1]]), np.rint(1100 - 1000 * np.tile(costs, 2))
    order = np.argsort(ends[:, 0], kind="stable")
    names = [f"9606.ENSP{node:011}" for node in range(ends.max() + 1)]
    columns = {f"protein{i + 1}": pd.Categorical.from_codes(ends[order, i], names) for i in (0, 1)}
    table = pd.DataFrame(columns | {"combined_score": scores[order].astype(int)})
    table.to_csv(path, sep=" ", index=False)
    with path.open("rb") as plain, gzip.open(f"{path}.gz", "wb", compresslevel=4) as packed:
        shutil.copyfileobj(plain, packed)


def ours(path):
    return timed(lambda: len(load_network(path, NetworkOptions(), Notes()).tail), patience=30)


def with_pandas(path):
    return timed(lambda: len(pd.read_csv(path, sep=" ")), patience=30)


def main():
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / "links.txt"
        in_own_process(write_links, plain)
        for path in (plain, Path(f"{plain}.gz")):
            (edges, seconds), memory = in_own_process(ours, path)
            (rows, peer), _ = in_own_process(with_pandas, path)
            print(
                f"{path.name}: {rows:,} rows to {edges:,} edges in {seconds:.1f} s and "
                f"{memory:.2f} GB; pandas {peer:.1f} s; ratio {seconds / peer:.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
