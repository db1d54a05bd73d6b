"""Write the synthetic example: a network with hubs, and an experiment with a planted pathway."""

import math
import random
import sys
from pathlib import Path

GENES = 1500
LINKS_PER_GENE = 4
PATHWAY_GENES = 40
SEED = 1


def interactions(rng, pathway):
    """Preferential attachment with mixed costs, and a tree of reliable edges for the pathway."""
    costs, ends = {}, [0]
    for gene in range(1, GENES):
        for partner in sorted({rng.choice(ends) for _ in range(LINKS_PER_GENE)}):
            costs[partner, gene] = rng.uniform(0.6, 1.0)
            ends += [partner, gene]
    for index, gene in enumerate(pathway[1:], 1):
        partner = pathway[rng.randrange(max(0, index - 4), index)]
        costs[min(gene, partner), max(gene, partner)] = rng.uniform(0.1, 0.3)
    return costs


def experiment(rng, pathway):
    """Two pathway genes in three respond. So do a few bystanders, more weakly."""
    effects = {gene: rng.uniform(1.1, 1.5) for gene in rng.sample(range(GENES), 15)}
    effects |= {gene: rng.uniform(2, 4) for gene in rng.sample(pathway, 2 * len(pathway) // 3)}
    changes = [rng.choice((-1, 1)) * effects.get(g, 0) + rng.gauss(0, 0.25) for g in range(GENES)]
    return tested(changes)


def blocked(rng, results, silent):
    """The same experiment again, in which the `silent` genes no longer respond."""
    kept = [change * (abs(change) > 1 and gene not in silent) for gene, change, _, _ in results]
    return tested([change + rng.gauss(0, 0.25) for change in kept])


def tested(changes):
    p_values = [math.erfc(abs(change) / 0.25 / math.sqrt(2)) for change in changes]
    adjusted, least = {}, 1.0  # Benjamini and Hochberg's step-up rule
    for rank, gene in reversed(list(enumerate(sorted(range(GENES), key=p_values.__getitem__), 1))):
        adjusted[gene] = least = min(least, p_values[gene] * GENES / rank)
    return [(gene, changes[gene], p_values[gene], adjusted[gene]) for gene in range(GENES)]


def main(folder):
    rng = random.Random(SEED)
    pathway = rng.sample(range(GENES // 10, GENES), PATHWAY_GENES)
    costs, results = interactions(rng, pathway), experiment(rng, pathway)
    name = [f"SYN{gene + 1:04}" for gene in range(GENES)]
    parts = {"early": pathway[:24], "late": pathway[16:]}
    sets = {f"Planted pathway, {title} part": part for title, part in parts.items()}
    sets |= {f"Random set {n}": rng.sample(range(GENES), 40) for n in range(1, 19)}
    files = {
        "network.tsv": ["protein1\tprotein2\tcost"]
        + [f"{name[a]}\t{name[b]}\t{cost:.2f}" for (a, b), cost in sorted(costs.items())],
        "markers.tsv": ["gene\tcluster\tavg_log2FC\tp_val_adj"]
        + [
            f"{name[gene]}\t{cluster}\t{change:.3f}\t{q:.3g}"
            for cluster, part in parts.items()
            for gene, change, _, q in experiment(rng, part)
            if q < 0.2
        ],
        "gene_sets.gmt": [
            "\t".join([title, "synthetic", *(name[gene] for gene in sorted(genes))])
            for title, genes in sets.items()
        ],
        "pathway.txt": [name[gene] for gene in sorted(pathway)],
    }
    tables = {"expression.tsv": results, "blocked.tsv": blocked(rng, results, pathway[20:])}
    for file, rows in tables.items():
        lines = [f"{name[gene]}\t{change:.3f}\t{p:.3g}\t{q:.3g}" for gene, change, p, q in rows]
        files[file] = ["gene\tlog2FoldChange\tpvalue\tpadj", *lines]
    folder.mkdir(exist_ok=True)
    for file, lines in files.items():
        (folder / file).write_text("\n".join(lines) + "\n", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "example")
