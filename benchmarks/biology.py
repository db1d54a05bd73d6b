"""Do the forest and the candidates hold more right answers than simpler methods find?

Each real task is run with a usual mix that was fitted without it and its relatives.
"""

import time
import warnings
from unittest.mock import patch

import numpy as np
import pandas as pd

import pcst_bio as pb
from pcst_bio.model import proximity

from .fitting import fitted_mix
from .planting import species
from .tasks import (
    FOLDS,
    PEERS,
    folds_of,
    groups_of,
    marks,
    other_human_tasks,
    real_tasks,
    yeast_tasks,
)

TOP, DRAWS = 100, 2000
METHODS = ["pcst-bio", *PEERS]
KINDS = ["Forest, found", "Forest, beyond degree", "First 100, found", "First 100, beyond degree"]


def measured(world, task):
    """Marks by kind and method; how many genes the forest adds; and our seconds."""
    hits = pd.Series(task.prizes, world.names)[task.prizes > 0]
    start = time.perf_counter()
    result = pb.find_subnetwork(world.graph, hits, robustness=0, shuffles=24)
    ranked = result.candidates.query("not hit").index.to_numpy()
    seconds, added = time.perf_counter() - start, result.node_ids[task.prizes[result.node_ids] == 0]
    picks = [(added, ranked[:TOP])]
    for peer in PEERS.values():
        order = peer(world, task.prizes, max(TOP, len(added)))
        picks.append((order[: len(added)], order[:TOP]))
    rows = [[mark for nodes in pair for mark in marks(world, task, nodes)] for pair in picks]
    return np.array(rows).T, len(added), seconds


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
    table, added, seconds = map(np.array, zip(*results, strict=True))
    families, rng = np.array([task.family for task in tasks]), np.random.default_rng(0)
    print(f"\n{title}: {len(tasks)} tasks, {np.median(seconds):.2f} s for the median one")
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


def main():
    warnings.simplefilter("ignore", pb.InputWarning)
    world, tasks = species("human"), real_tasks()
    folds, results = folds_of(tasks), {}
    for fold in range(FOLDS):
        mix = fitted_mix([task for task, own in zip(tasks, folds, strict=True) if own != fold])
        with patch.object(proximity, "DEFAULT_MIX", mix):
            results |= {at: measured(world, tasks[at]) for at in np.flatnonzero(folds == fold)}
    report("Held out", tasks, [results[at] for at in range(len(tasks))], groups_of(tasks))
    for title, name, others in (
        ("Other human studies", "human", other_human_tasks()),
        ("Yeast", "yeast", yeast_tasks()),
    ):
        studies = [task.name.split()[0] for task in others]
        report(title, others, [measured(species(name), task) for task in others], studies)


if __name__ == "__main__":
    main()
