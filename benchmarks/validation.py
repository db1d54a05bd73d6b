"""Does the default find a planted pathway better than simpler methods?"""

import warnings
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

import pcst_bio as pb
from pcst_bio.model.problem import edge_penalties
from pcst_bio.read.networks import as_network

from .planting import Setting, experiments, species
from .shared import peer_forest

OTHERS = {
    "False hits of like degree": Setting(like_degree=True),
    "True hits have higher prizes": Setting(advantage=0.5),
    "3 false hits for each true": Setting(false_per_true=3),
    "1 false hit for 4 true": Setting(false_per_true=0.25),
    "20% shown": Setting(shown=0.2),
    "60% shown": Setting(shown=0.6),
    "80% shown, 1 false for 4 true": Setting(shown=0.8, false_per_true=0.25),
    "Sets of 15 to 39": Setting(sizes=(15, 39)),
    "Sets of 151 to 500": Setting(sizes=(151, 500)),
    "3 sets at once": Setting(sets_at_once=3),
    "Yeast, sets of 10 to 150": Setting("yeast", (10, 150)),
}
EACH = 40
SHARES = (0.1, 0.25, 0.5, 0.75, 1.0)  # how many nodes a ranking adds, for each hit


def hits_alone(world, prizes):
    return np.flatnonzero(prizes)


def _with_best(prizes, scores, share):
    hits = np.flatnonzero(prizes)
    best = np.argsort(-np.where(prizes > 0, -np.inf, scores), kind="stable")
    return np.append(hits, best[: round(share * len(hits))])


def enriched_neighbours(world, prizes, share):
    links = world.adjacency @ (prizes > 0)
    scores = -stats.binom.logsf(links - 1, world.degree, (prizes > 0).mean())
    return _with_best(prizes, scores, share)


def page_rank(world, prizes, share, by_degree):
    scores = np.array(world.graph.personalized_pagerank(damping=0.7, reset=prizes.tolist()))
    return _with_best(prizes, scores / world.degree.clip(1) ** by_degree, share)


def shortest_paths(world, prizes):
    """From each hit to the nearest other. The paths between all pairs would do far worse."""
    hits = np.flatnonzero(prizes)
    distances = np.array(world.graph.distances(hits, hits, world.costs))
    np.fill_diagonal(distances, np.inf)
    paths = [
        world.graph.get_shortest_path(hit, hits[row.argmin()], world.costs)
        for hit, row in zip(hits, distances, strict=True)
        if row.min() < np.inf
    ]
    return np.unique(np.concatenate([hits, *paths]))


def omics_integrator(world, prizes):
    penalties = edge_penalties("edge", as_network(world.edges), world.degree, 3)
    return peer_forest(world.edges, prizes, world.costs + penalties, 5, prizes > 0)[0]


def ours(world, all_prizes, **options):
    tables = {n: pd.Series(p, world.names)[p > 0] for n, p in enumerate(all_prizes)}
    batch = pb.find_subnetworks(world.network_file, tables, robustness=0, shuffles=0, **options)
    assert not batch.failures, batch.failures
    return list(batch.results.values())


def scores(found, prizes, members):
    """Precision, recall and F1: over all members, and of the added nodes over the hidden ones."""
    row = []
    for ours, true in (found, members), (found[prizes[found] == 0], members[prizes[members] == 0]):
        right = len(np.intersect1d(ours, true))
        precision = right / len(ours) if len(ours) else np.nan
        row += [precision, right / len(true), 2 * right / (len(ours) + len(true))]
    return row


def interval(values, sign=""):
    values = values[~np.isnan(values)]
    if not len(values):
        return ""
    return f"{values.mean():{sign}.3f} ± {1.96 * stats.sem(values):.3f}"


def tuned_peers():
    world, cases = species("human"), list(experiments(Setting(), 0, 100))

    def best(method, grid):
        def f1(options):
            return np.mean([scores(method(world, p, **options), p, m)[2] for p, m in cases])

        options = max(grid, key=f1)
        print(f"{method.__name__}: {options}", flush=True)
        return partial(method, **options)

    return {
        "The hits alone": hits_alone,
        "Enriched neighbours": best(enriched_neighbours, [{"share": s} for s in SHARES]),
        "Shortest paths": shortest_paths,
        "Personalised PageRank": best(
            page_rank, [{"share": s, "by_degree": d} for s in SHARES[:3] for d in (0, 0.5, 1)]
        ),
        "pcst_fast": omics_integrator,
    }


def measured(setting, count, peers, variants):
    world, cases = species(setting.species), list(experiments(setting, 1, count))
    found = {name: [method(world, p) for p, _ in cases] for name, method in peers.items()}
    for name, options in variants.items():
        results = ours(world, [prizes for prizes, _ in cases], **options)
        found[name] = [result.node_ids for result in results]
    return {
        name: np.array([scores(nodes, *case) for nodes, case in zip(all_nodes, cases, strict=True)])
        for name, all_nodes in found.items()
    }


def main():
    warnings.simplefilter("ignore", pb.InputWarning)
    peers = tuned_peers()
    variants = {"pcst-bio": {}, "--no-proximity": {"proximity": False}}
    table = measured(Setting(), None, peers, variants)
    print(f"\n{len(table['pcst-bio'])} sets")
    print("| Method | Precision | Recall | F1 | Hidden: precision | recall | F1 | Our lead |")
    for name, rows in table.items():
        lead = interval(table["pcst-bio"][:, 2] - rows[:, 2], "+")
        print(f"| {name} | {' | '.join(map(interval, rows.T))} | {lead} |", flush=True)
    del peers["Shortest paths"]  # It is slow, and never near the best.
    print(f"\n| F1 | {' | '.join(peers)} | pcst-bio | Lead over the best other |")
    for title, setting in OTHERS.items():
        table = measured(setting, EACH, peers, {"pcst-bio": {}})
        f1 = {name: rows[:, 2] for name, rows in table.items()}
        lead = interval(f1["pcst-bio"] - max((f1[name] for name in peers), key=np.mean), "+")
        print(
            f"| {title} | {' | '.join(f'{v.mean():.3f}' for v in f1.values())} | {lead} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
