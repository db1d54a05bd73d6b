"""The command `cluster`."""

import argparse
from pathlib import Path
from typing import Any

from ..options.choices import METRICS, SEPARATOR_NAMES
from .analysis import Findings, Job, add_analysis

_LAYOUT = ("table_separator", "table_header", "id_column")
_OF_MATRICES = (*_LAYOUT, "transpose")
_OF_ANY_DATA = ("network", "encoding", "progress", "seed")
_OF_THE_METHOD = ("depth", "penalty", "n_clusters", "metric", "neighbors")


def _depth(text: str) -> int | None:
    try:
        return None if text.lower() == "none" else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a whole number or 'none', not {text!r}") from None


def add_commands(commands: Any) -> None:
    text = "cluster the rows of a matrix, or a network's nodes, into shallow trees"
    add = add_analysis(commands, "cluster", text, _cluster, network=False)
    add(
        "network",
        type=Path,
        metavar="DATA",
        help="a table with a point in each row, such as genes by samples; distances; or a network",
    )
    add(
        "--depth",
        type=_depth,
        required=True,
        metavar="N",
        help="the most links from a point to its exemplar: 1 is like affinity "
        "propagation, and 'none' is single linkage",
    )
    add("--penalty", type=float, help="the price of a cluster, in units of distance")
    add("--n-clusters", type=int, metavar="N", help="search for the penalty that gives so many")
    add("--metric", choices=METRICS, help="default: euclidean. For a network, give graph")
    add(
        "--neighbors",
        type=int,
        metavar="N",
        help="consider only so many near points as parents (default: all, or 10 above 6,000 rows)",
    )
    add("--transpose", action="store_true", help="cluster the columns, such as samples")
    add("--seed", type=int, metavar="N", help="default: 0")
    add("--id-column", metavar="COLUMN", help="the rows' names")
    add("--table-separator", choices=SEPARATOR_NAMES, help="default: worked out from the file")
    add("--table-header", action=argparse.BooleanOptionalAction, help="whether it has a header")


def _cluster(job: Job) -> Findings:
    from ..base.files import fingerprints
    from ..clustering.api import shallow_clusters
    from ..read.matrix import read_matrix
    from ..read.source import source_of
    from ..report import plot_clusters

    given = job.given
    if given.get("metric") == "graph":
        job.warn_of_idle("it is for a matrix, and --metric graph reads a network", *_OF_MATRICES)
        data: Any = job.load().network
    else:
        source = source_of(given["network"], "", job.notes.about("Data"), given.get("encoding"))
        data = read_matrix(source, *map(given.get, _LAYOUT))
        of_networks = given.keys() - {*_OF_MATRICES, *_OF_ANY_DATA, *_OF_THE_METHOD}
        job.warn_of_idle("it is for a network, which needs --metric graph", *of_networks)
        if source.value is not None:
            job.warn_of_idle("a saved object is taken as it is", "encoding", *_LAYOUT)
        data = data.T if given.get("transpose") else data
        job.inputs.update(fingerprints({"data": source.path}))
    found = job.call(shallow_clusters, data)
    metrics = {
        "clusters": len(found.exemplars),
        "penalty": found.penalty,
        "objective": found.objective,
    }
    return Findings({"clusters": found.nodes}, metrics, lambda ax: plot_clusters(found, ax=ax))
