"""Do the forest and the candidates hold more right answers than simpler methods find?

Each real task is run with a default mix that was fitted without it and its relatives.
"""

import sys
import warnings
from functools import cache
from itertools import compress
from unittest.mock import patch

import numpy as np
import pandas as pd

import pcst_bio as pb
from pcst_bio.model import proximity

from .fitting import fitted_mix
from .planting import species
from .shared import DATA
from .tasks import (
    FOLDS,
    PEERS,
    SETS,
    folds_of,
    groups_of,
    marks,
    other_human_tasks,
    real_tasks,
    yeast_tasks,
)

TOP, MOST_ADDED, DRAWS = 100, 150, 2000
UNCHECKED = {"robustness": 0, "shuffles": 0}
METHODS = ["pcst-bio", *PEERS]
KINDS = ["Forest, found", "Forest, beyond degree", "First 100, found", "First 100, beyond degree"]


RUNS = {  # the network of the tasks and the peers, the folders of tasks, and any further network
    "string": ("string", SETS, None),
    "without-text": ("string without text", SETS, None),
    "irefindex": ("human", SETS, None),
    "with-irefindex": ("string", SETS[:1], "irefindex14_costs"),
    "with-huri": ("string", SETS[:1], "huri"),
}


@cache
def peer_orders(world, task):
    return [peer(world, task.prizes, MOST_ADDED) for peer in PEERS.values()]


def measured(world, task, also=None):
    """Marks by kind and method, and how many genes the forest adds."""
    names, hits = pd.Index(world.graph.vs["name"]), task.prizes > 0
    network = world.graph if also is None else {"first": world.graph, "second": also}
    result = pb.find_subnetwork(network, pd.Series(task.prizes, names)[hits], **UNCHECKED)
    found = (names.get_indexer(table["name"]) for table in (result.nodes, result.candidates))
    added, ranked = (nodes[(nodes >= 0) & ~hits[nodes]] for nodes in found)
    assert len(added) <= MOST_ADDED
    picks = [(added, ranked[:TOP])]
    picks += [(order[: len(added)], order[:TOP]) for order in peer_orders(world, task)]
    rows = [[mark for nodes in pair for mark in marks(world, task, nodes)] for pair in picks]
    return np.array(rows).T, len(added)


def lead(table, families, weights):
    """By kind: ours over the best peer. A family's means count as shares of its peers' mean."""
    shares = []
    for family in set(families[weights > 0]):
        own = table[families == family]
        usual = own[:, :, 1:].mean(axis=(0, 2))  # Resampled, it could come near 0.
        shares.append(np.average(own, 0, weights[families == family]) / usual[:, None])
    overall = np.mean(shares, axis=0)
    return overall[:, 0] / overall[:, 1:].max(axis=1)


def report(title, tasks, results, groups):
    table, added = map(np.array, zip(*results, strict=True))
    families, rng = np.array([task.family for task in tasks]), np.random.default_rng(0)
    print(f"\n{title}: {len(tasks)} tasks")
    groups = np.unique(groups, return_inverse=True)[1]
    count = groups.max() + 1
    draws = [
        lead(table, families, rng.multinomial(count, [1 / count] * count)[groups])
        for _ in range(DRAWS)
    ]
    ratios = lead(table, families, np.ones(len(tasks))), *np.quantile(draws, [0.025, 0.975], axis=0)
    for kind, ratio, low, high in zip(KINDS, *ratios, strict=True):
        print(f"{kind}: {ratio:.2f} ({low:.2f} to {high:.2f})")
    for at, part in ((0, "Forest"), (2, "First 100")):
        print(f"\n| {part} | Tasks | Added | {' | '.join(METHODS)} |")
        for family in sorted(set(families)):
            own = families == family
            cells = (f"{a:.1f} ({b:.1f})" for a, b in table[own, at : at + 2].mean(axis=0).T)
            print(
                f"| {family} | {own.sum()} | {added[own].mean():.0f} | {' | '.join(cells)} |",
                flush=True,
            )


@cache
def held_out_mixes():
    """By task: the mix that was fitted without its fold, on any network. And its group."""
    tasks = [task for folder in SETS for task in real_tasks("string", folder)]
    keys, folds = [task.key for task in tasks], folds_of(tasks)
    mixes = [fitted_mix({*compress(keys, folds == fold)}) for fold in range(FOLDS)]
    return dict(
        zip(keys, zip((mixes[x] for x in folds), groups_of(tasks), strict=True), strict=True)
    )


def held_out(title, network, folders, further):
    also = further and pb.read_network(DATA / f"human/{further}.tsv.gz")
    for folder in folders:
        tasks, results, groups = real_tasks(network, folder), [], []
        for task in tasks:
            mix, group = held_out_mixes()[task.key]
            with patch.object(proximity, "DEFAULT_MIX", mix):
                results.append(measured(species(network), task, also))
            groups.append(group)
        report(f"{title}, {folder}", tasks, results, groups)


def main(asked):
    warnings.simplefilter("ignore", pb.InputWarning)
    others = {"other-human": ("human", other_human_tasks), "yeast": ("yeast", yeast_tasks)}
    for title in asked or [*RUNS, *others]:
        if title in RUNS:
            held_out(title, *RUNS[title])
            continue
        world, tasks = species(others[title][0]), others[title][1]()
        studies = [task.name.split()[0] for task in tasks]
        report(title, tasks, [measured(world, task) for task in tasks], studies)


if __name__ == "__main__":
    main(sys.argv[1:])
