"""Are the p-value and the calibrated enrichment honest on random hits, and what do they detect?"""

import warnings

import numpy as np
import pandas as pd

import pcst_bio as pb
from pcst_bio.base.messages import Notes
from pcst_bio.options.reading import TableOptions
from pcst_bio.prizes.scoring import score_table

from .planting import Setting, species
from .shared import DATA
from .tasks import planted_tasks, real_tasks

LEVEL = 0.05
RANDOM = {
    "60 random hits": (60, 0, 80),
    "60, by degree": (60, 1, 80),
    "300 random hits": (300, 0, 40),
}


def random_lists(world, hits, power, count):
    rng, odds = np.random.default_rng([hits, power]), world.degree**power
    for _ in range(count):
        prizes = np.zeros(world.size)
        prizes[rng.choice(world.size, hits, False, odds / odds.sum())] = rng.lognormal(0, 0.4, hits)
        yield prizes


def row(title, world, lists, shuffles):
    found = []
    for seed, prizes in enumerate(lists):
        hits = pd.Series(prizes, world.names)[prizes > 0]
        result = pb.find_subnetwork(
            world.graph, hits, robustness=0, shuffles=shuffles, gene_sets=world.sets_file, seed=seed
        )
        sets = result.enrichment
        plain = sets.query("module == 'all'")["fdr"].min()
        found.append([result.p_value < LEVEL, plain <= LEVEL, sets["calibrated_p"].min() <= LEVEL])
    print(f"| {title} | {len(found)} | {' | '.join(map(str, np.sum(found, axis=0)))} |", flush=True)


def regulators(runs=200):
    """The TNF table, with its genes' names permuted."""
    folder, found = DATA / "signalling", 0
    table = pd.read_csv(folder / "tnf_expression.tsv.gz", sep="\t").drop_duplicates("gene")
    options = TableOptions(regulons=folder / "collectri.csv.gz", max_p=1)
    for seed in range(runs):
        mixed = table.assign(gene=np.random.default_rng(seed).permutation(table["gene"]))
        found += score_table(mixed, options, Notes()).regulators["adjusted_p"].min() <= LEVEL
    print(f"{found} of {runs} permuted tables have a regulator", flush=True)


def layers(runs=100):
    """Random hits among all genes, beside random hits of a screen of transcription factors."""
    graph, found = pb.read_network(DATA / "human/string11.5_700.tsv.gz"), 0
    genes = pd.Index(graph.vs["name"])
    factors = genes.intersection(pd.read_csv(DATA / "signalling/collectri.csv.gz")["source"])
    for seed in range(runs):
        rng, given = np.random.default_rng(seed), {}
        for name, tested, hits in (("rna", genes, 60), ("screen", factors, 30)):
            p = np.append(10 ** -rng.uniform(2, 6, hits), np.ones(len(tested) - hits))
            given[name] = pd.DataFrame({"gene": tested, "padj": rng.permutation(p)})
        result = pb.find_subnetwork(graph, layers=given, robustness=0, shuffles=19, seed=seed)
        found += result.p_value <= LEVEL
    print(f"{found} of {runs} random pairs of layers are more than chance", flush=True)


def main(shuffles=24):
    warnings.simplefilter("ignore", pb.InputWarning)
    regulators()
    layers()
    world = species("human")
    print("| Hits | Lists | p < 0.05 | A set at an FDR of 0.05 | A set at a calibrated p of 0.05 |")
    for title, setting in RANDOM.items():
        row(title, world, random_lists(world, *setting), shuffles)
    tasks = [*real_tasks(), *planted_tasks(Setting(), 1, 30)]
    for family in sorted({task.family for task in tasks}):
        row(family, world, [task.prizes for task in tasks if task.family == family], shuffles)


if __name__ == "__main__":
    main()
