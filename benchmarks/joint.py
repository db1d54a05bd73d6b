"""Joint and separate runs on synthetic patients, who each show a small part of one pathway."""

import sys
import tempfile
import warnings

import numpy as np

import pcst_bio as pb

from .planting import Setting, experiments, species
from .shared import clocked

SHOWN, FALSE_HITS = 0.1, 15
QUICK = {"robustness": 0, "shuffles": 0, "effort": "fast"}


def patient(members, rng, false_hits=FALSE_HITS):
    """False hits have the degrees of well-studied genes, which is the harder case."""
    world = species("human")
    chance = world.degree.astype(float)
    chance[members] = 0
    true = rng.choice(members, round(SHOWN * len(members)), replace=False)
    false = rng.choice(world.size, false_hits, replace=False, p=chance / chance.sum())
    genes = world.names[np.append(true, false).astype(int)]
    return dict(zip(genes.tolist(), rng.lognormal(0, 0.4, len(genes)), strict=True))


def f1(batch, truths):
    names = species("human").names
    pairs = [({*batch.results[k].nodes["name"]}, {*names[truth]}) for k, truth in truths.items()]
    return np.mean([2 * len(found & truth) / (len(found) + len(truth)) for found, truth in pairs])


def run(truths, rng, *strengths):
    tables = {name: patient(members, rng) for name, members in truths.items()}
    graph = species("human").graph
    return [pb.find_subnetworks(graph, tables, joint=each, **QUICK) for each in strengths]


def pathways(half, count):
    return [members for _, members in experiments(Setting(sizes=(50, 120)), half, count)]


def related(half, count):
    for size in (3, 10, 30):
        rng, scores, cores = np.random.default_rng(size), [], []
        for members in pathways(half, count):
            truths = {str(n): members for n in range(size)}
            batches = run(truths, rng, None, True)
            scores.append([f1(each, truths) for each in batches])
            cores.append(batches[1].core["name"].isin(species("human").names[members]))
        (alone, joint), genes = np.transpose(scores), np.concatenate(cores)
        print(
            f"{size} patients: F1 {alone.mean():.2f} alone and {joint.mean():.2f} jointly, "
            f"better in {(joint > alone).sum()} and worse in {(joint < alone).sum()} of {count} "
            f"cohorts; {genes.sum()} of {len(genes)} core genes are in the pathway"
        )


def unrelated(half, count):
    rng = np.random.default_rng(half)
    for title in ("random hits", "pathways with no gene in common"):
        for size in (3, 10, 30):
            cores = []
            for _ in range(count):
                own = (
                    [[]] * size
                    if title == "random hits"
                    else apart(pathways(half, None), size, rng)
                )
                cores.append(len(run(dict(enumerate(own)), rng, True)[0].core))
            print(f"{title}, {size} patients: cores of {cores} genes")


def passing_by_chance(cohorts=10, size=20):
    """The pathway that others share must not make a module of random hits pass."""
    rng, passed = np.random.default_rng(0), 0
    for members in pathways(1, cohorts):
        tables = {f"own {n}": patient([], rng, 40) for n in range(size)}
        tables |= {f"related {n}": patient(members, rng) for n in range(size // 2)}
        options = QUICK | {"shuffles": None, "joint": True}
        table = pb.find_subnetworks(species("human").graph, tables, **options).table
        passed += (table["supported"][table["run"].str.startswith("own")] > 0).sum()
    print(f"a module passes for {passed} of {cohorts * size} patients with only random hits")


def apart(sets, count, rng):
    """Reactome's sets overlap, so each loses the genes of those before it."""
    found, used = [], np.empty(0, int)
    for at in rng.permutation(len(sets)):
        if len(rest := np.setdiff1d(sets[at], used)) >= 30 and len(found) < count:
            found.append(rest)
            used = np.append(used, rest)
    return found


def hundred():
    members, rng = pathways(1, 1)[0], np.random.default_rng(0)
    for false_hits in (FALSE_HITS, 200):
        tables = {str(n): patient(members, rng, false_hits) for n in range(100)}
        file = species("human").network_file
        batch, solving = clocked(pb.find_subnetworks, file, tables, joint=True, threads=2)
        with tempfile.TemporaryDirectory() as folder:
            writing = clocked(pb.write_result, batch, folder)[1]
        size = batch.table["nodes"].median()
        print(
            f"100 patients of {false_hits} false hits, {size:.0f} nodes: "
            f"{solving:.0f} s, and {writing:.0f} s to write"
        )


def main(half=1, count=5):
    """Half 0 of the pathways is for tuning."""
    warnings.simplefilter("ignore", pb.InputWarning)
    related(half, count)
    unrelated(half, count)
    passing_by_chance()
    hundred()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
