"""The verdicts of `compare_conditions`, on synthetic tables and on real replicates.

Each synthetic study plants nine of Reactome's sets in STRING, with 70% of their genes: four that
respond alike, two in each of two conditions alone, and one in opposite ways. A call is right if its
gene truly differs. The peers are subtracting lists of hits, a test of each gene's difference alone,
and our own model once the genes have been shuffled over the network.
"""

import sys
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special, stats

import pcst_bio as pb

from .planting import species
from .shared import DATA

LEVEL = 0.05
KINDS = [(1, 1)] * 4 + [(1, 0), (1, 0), (0, 1), (0, 1), (1, -1)]


@dataclass(frozen=True)
class Design:
    shift: float = 4.5  # a typical response, in z
    power: float = 1.0  # the second study's z-scores over the first's
    control: float = 0.0  # the share of the noise that the conditions have in common
    uneven: float = 0.0  # the spread of each gene's precision between the studies, in logs
    neighbours: float = 0.0  # the share of the noise that partners have in common
    count: int = 2  # Further conditions are like the second.
    differ: bool = True
    clustered: bool = True


DESIGNS = {
    "Equal power": Design(),
    "Weak responses": Design(shift=3.5),
    "One study has half the z-scores": Design(shift=6, power=0.5),
    "A shared control": Design(control=0.5),
    "Each gene's precision varies": Design(uneven=0.5),
    "Partners share 30% of their noise": Design(neighbours=0.3),
    "The genes are scattered": Design(clustered=False),
    "Four conditions": Design(count=4),
    "No difference, half the z-scores, a shared control": Design(6, 0.5, 0.5, differ=False),
    "No difference, four conditions": Design(count=4, differ=False),
}


def study(design, rng):
    """Give each gene's true effects, its z-scores and its standard errors, by condition."""
    world = species("string")
    sets = [nodes for nodes in world.sets.values() if 15 <= len(nodes) <= 60]
    effects, shape = np.zeros((world.size, design.count)), (world.size, design.count + 1)
    for ways in KINDS if design.differ else KINDS[:4]:
        genes = sets[rng.integers(len(sets))]
        genes = genes[rng.random(len(genes)) < 0.7]
        genes = genes if design.clustered else rng.choice(world.size, len(genes), replace=False)
        sizes = rng.choice([-1, 1]) * design.shift * rng.lognormal(0, 0.25, (len(genes), 1))
        effects[genes] = sizes * np.array(ways)[np.arange(design.count).clip(0, 1)]
    smooth = world.adjacency @ rng.normal(size=shape) / np.sqrt(world.degree.clip(1))[:, None]
    noise = np.sqrt(1 - design.neighbours) * rng.normal(size=shape)
    noise += np.sqrt(design.neighbours) * smooth
    noise = np.sqrt(1 - design.control) * noise[:, 1:] + np.sqrt(design.control) * noise[:, :1]
    errors = rng.lognormal(0, design.uneven, effects.shape)
    errors[:, 1:] /= design.power
    return effects, effects / errors + noise, errors


def significant(z):
    return stats.false_discovery_control(2 * special.ndtr(-np.abs(z))) <= LEVEL


def compared(names, z, errors, **options):
    """Where the precision is the same for all genes, the tables give only z-scores."""
    values = ("z", z) if np.ptp(errors[:, 0]) == 0 else ("log2FoldChange", z * errors / 4)
    tables = {
        f"c{at}": pd.DataFrame({"gene": names, values[0]: values[1][:, at]}).assign(
            pvalue=2 * special.ndtr(-np.abs(z[:, at]))
        )
        for at in range(z.shape[1])
    }
    result = pb.compare_conditions(species("string").graph, tables, species="all", **options)
    return result, result.genes.set_index("name")["verdict"][names].to_numpy()


def trial(design, rng):
    """Count by method the right calls, the wrong ones, and the genes that could be found."""
    (effects, z, errors), names = study(design, rng), species("string").names
    differs, shared = np.ptp(effects, axis=1) > 0, (np.ptp(effects, axis=1) == 0) & effects.any(1)
    hits = np.column_stack([significant(each) for each in z.T])
    pairs = np.triu_indices(design.count, 1)
    gaps = ((z * errors)[:, pairs[0]] - (z * errors)[:, pairs[1]]).T
    gaps /= np.hypot(errors[:, pairs[0]], errors[:, pairs[1]]).T
    gaps = gaps if design.uneven else (z[:, pairs[0]] - z[:, pairs[1]]).T / 2**0.5
    result, verdicts = compared(names, z, errors)
    alone = compared(rng.permutation(names), z, errors, shuffles=0)[1]
    calls = {
        "lists": hits.any(axis=1) & ~hits.all(axis=1),
        "gene alone": significant(gaps.ravel()).reshape(gaps.shape).any(axis=0),
        "no network": np.isin(alone, ["specific", "opposite"]),
        "pcst-bio": np.isin(verdicts, ["specific", "opposite"]),
    }
    counts = {
        k: [(x & differs).sum(), (x & ~differs).sum(), differs.sum()] for k, x in calls.items()
    }
    is_shared = verdicts == "shared"
    counts["shared"] = [(is_shared & shared).sum(), (is_shared & ~shared).sum(), shared.sum()]
    modules = result.modules[result.modules["verdict"].isin(["specific", "opposite"])]
    truth = pd.Series(differs, names)
    are_right = np.array([truth[x.split(", ")].mean() >= 0.5 for x in modules["genes"]], bool)
    return pd.DataFrame(counts | {"modules": [are_right.sum(), (~are_right).sum(), 0]})


def main(repeats=10):
    warnings.simplefilter("ignore", pb.InputWarning)
    print("False discovery rate / power. Without a difference: wrong calls in each study.")
    for title, design in DESIGNS.items():
        rng = np.random.default_rng(2027)
        total = sum(trial(design, rng) for _ in range(repeats))
        cells = []
        for method, (right, wrong, there) in total.items():
            if method == "modules":
                cells.append(f"modules {right} right, {wrong} wrong")
            elif there:
                cells.append(f"{method} {wrong / max(right + wrong, 1):.3f} / {right / there:.2f}")
            else:
                cells.append(f"{method} {wrong / repeats:.1f}")
        print(f"{title}: {'; '.join(cells)}", flush=True)
    for pair in (
        ("ad_proteome_banner", "ad_proteome_rosmap"),
        ("th2_th1_hollbacher", "th2_th1_ota"),
        ("crp_japan", "crp_ligthart2018"),
        ("tcell_ifng_schmidt_d1", "tcell_ifng_schmidt_d2"),
        ("top2_u2os_etoposide", "top2_u2os_icrf193"),
    ):
        tables = [DATA / "studies" / f"{name}.tsv.gz" for name in pair]
        result = pb.compare_conditions(species("string").graph, tables, species="all")
        found = (dict(x["verdict"].value_counts().map(int)) for x in (result.genes, result.modules))
        print(" and ".join(pair), "genes: {}; modules: {}".format(*found))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
