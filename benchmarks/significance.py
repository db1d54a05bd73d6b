"""How often does a module pass when there is no biology, and how often when there is?"""

import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import pcst_bio as pb
from pcst_bio.base.messages import Notes
from pcst_bio.options.reading import TableOptions
from pcst_bio.prizes.scoring import score_table

from .planting import species
from .shared import DATA
from .tasks import SETS, real_tasks

LEVEL, RUNS = 0.05, 200
PLACES, REGULONS = DATA / "ids/gene_positions.tsv.gz", DATA / "signalling/collectri.csv.gz"
STUDIES = {  # with the names of the tasks that know their genes
    "crohn_liu2015": "crohn|gwas-crh",
    "cad_japan": "coronary",
    "diabetes_ukb": "type 2 diabetes|diabetes mellitus, type 2|type II diabetes",
    "alzheimer_kunkle2019": "alzheimer",
    "crp_ligthart2018": "C-reactive",
}
PARTS = ("hits", "truth")
FAMILIES = ("KRTAP4-", "HIST1H4", "IFNA", "UGT1A", "HLA-D")


@cache
def table(name):
    return pd.read_csv(DATA / name, sep="," if ".csv" in str(name) else "\t", low_memory=False)


@cache
def packed(name):
    folder = tempfile.TemporaryDirectory()
    pb.pack_network(species(name).network_file, path := Path(folder.name, "network.pcst"))
    return path, folder


def study(network, experiment, **options):
    warnings.simplefilter("ignore", pb.InputWarning)
    network = packed(network)[0] if isinstance(network, str) else network
    return pb.find_subnetwork(network, experiment, **{"robustness": 0, "threads": 1} | options)


def drawn(rng, genes, count, odds=None):
    hits = rng.choice(genes, count, False, None if odds is None else odds / odds.sum())
    return pd.Series(rng.lognormal(0, 0.4, count), hits)


def as_table(rng, genes, hits):
    p = np.where(pd.Index(genes).isin(hits.index), 10 ** -rng.uniform(2, 6, len(genes)), 1)
    return pd.DataFrame({"gene": np.asarray(genes), "padj": p})


def random_hits(count, rng):
    return study("string", drawn(rng, species("string").names, count))


def by_degree(rng):
    world = species("human")
    hits = drawn(rng, world.names, 60, world.degree)
    return study("human", hits, gene_sets=world.sets_file, shuffles=19)


def rotated(rng):
    rows = table(PLACES)[["gene"]].merge(table(f"studies/{rng.choice([*STUDIES])}.tsv.gz"))
    p = np.roll(rows["p"], rng.integers(1000, len(rows) - 1000))
    return study("string", rows[["gene"]].assign(pvalue=p), positions=table(PLACES))


def abundant(rng):
    real = table("yeast/yeast_de.tsv")
    hits = drawn(rng, real["gene_id"], 100, real["logCPM"].rank().to_numpy() ** 6)
    return study(yeast(), as_table(rng, real["gene_id"], hits).assign(logCPM=real["logCPM"]))


@cache
def yeast():
    return pb.read_network(species("yeast").network_file)


def layers(rng):
    genes = pd.Index(species("string").names)
    tested = {"rna": (genes, 60), "screen": (genes.intersection(table(REGULONS)["source"]), 30)}
    given = {k: as_table(rng, own, drawn(rng, own, count)) for k, (own, count) in tested.items()}
    return study("string", None, layers=given)


def mixed_up(rng):
    rows = table("signalling/tnf_expression.tsv.gz").drop_duplicates("gene")
    return rows.assign(gene=rng.permutation(rows["gene"]))


def regulators(rng):
    return study("string", mixed_up(rng), regulons=table(REGULONS), max_p=1)


def signed(rng):
    hits = drawn(rng, omnipath().vs["name"], 40) * rng.choice([1, -1], 40)
    return study(omnipath(), hits, signed=True, roots="TNF=up", effort="fast")


@cache
def omnipath():
    return pb.read_network(DATA / "signalling/omnipath_signed.tsv.gz")


NULLS = {
    "60 random hits": partial(random_hits, 60),
    "300 random hits": partial(random_hits, 300),
    "60 hits by degree, on iRefIndex": by_degree,
    "A GWAS, rotated along the genome": rotated,
    "Hits by expression, in yeast": abundant,
    "Two layers, one of transcription factors": layers,
    "The 25 best regulators of a permuted table": regulators,
    "40 signed hits below a root, on OmniPath": signed,
}


def claims(title, seed):
    result = NULLS[title](np.random.default_rng([seed, len(title)]))
    found = {"whole": result.p_value, "module": result.modules["p_value"].min()}
    if (sets := result.enrichment) is not None:
        found |= {"plain": sets.query("module == 'all'")["fdr"].min()}
        found |= {"calibrated": sets["calibrated_p"].min()}
    return {name: p <= LEVEL for name, p in found.items()}


def beside_a_family(seed):
    rng, genes = np.random.default_rng(seed), pd.Index(species("string").names)
    family = genes[genes.str.startswith(FAMILIES[seed % len(FAMILIES)])][:8]
    others = drawn(rng, genes.difference(family), 100)
    nodes = study("string", pd.concat([others, drawn(rng, family, len(family))])).nodes
    passed = nodes[nodes["supported"]].assign(own=lambda rows: rows["name"].isin(family))
    return {
        "the family passes": passed["own"].any(),
        "a module without it passes": not passed.groupby("module")["own"].any().all(),
        "share of the random hits": passed["name"].isin(others.index).sum() / len(others),
    }


def has_a_regulator(seed):
    options = TableOptions(regulons=table(REGULONS), max_p=1)
    scored = score_table(mixed_up(np.random.default_rng(seed)), options, Notes())
    return scored.regulators["adjusted_p"].min() <= LEVEL


def real_list(folder, at):
    task, names = real_tasks("string", folder)[at], species("string").names
    nodes = study("string", pd.Series(task.prizes, names)[task.prizes > 0], robustness=None).nodes
    added = nodes[nodes["prize"] <= 0]
    right, firm = added["name"].isin(names[task.right]), added["firm"]
    counts = (right & firm).sum(), firm.sum(), (right & ~firm).sum(), (~firm).sum()
    return nodes["supported"].any(), *counts


def within_loci():
    """In the loci that hold both a known gene and another, how often is the first a known one?"""
    known = pd.concat(
        table(f"{at}/{part}.tsv.gz").assign(part=part) for at in SETS for part in PARTS
    )
    is_target = (known["family"] == "drug targets") & (known["part"] == "truth")
    kinds = {"disease genes": known["family"] == "disease genes", "drug targets": is_target}
    counts = []
    for name, disease in STUDIES.items():
        result = study("string", DATA / f"studies/{name}.tsv.gz", positions=PLACES)
        print(
            f"{name}: p = {result.p_value:.2g}, {result.nodes['supported'].sum()} genes supported"
        )
        for kind, rows in kinds.items():
            answers = known["gene"][rows & known["task"].str.contains(disease, case=False)]
            genes = result.loci.dropna(subset="rank")
            genes = genes.assign(known=genes["name"].isin(answers))
            loci = genes[genes.groupby("locus")["known"].transform("nunique") > 1]
            own = loci.sort_values("prize").groupby("locus")["known"].last()
            counts.append((kind, len(own), loci.query("rank == 1")["known"].sum(), own.sum()))
    print(pd.DataFrame(counts, columns=["kind", "loci", "ours", "least p"]).groupby("kind").sum())


def main(runs=RUNS):
    with ProcessPoolExecutor(2) as pool:
        for title in NULLS:
            counts = pd.DataFrame(pool.map(partial(claims, title), range(runs))).sum()
            print(f"{title}: {counts.to_dict()} of {runs}", flush=True)
        print(pd.DataFrame(pool.map(beside_a_family, range(runs))).mean().to_string())
        print(f"{sum(pool.map(has_a_regulator, range(runs)))} of {runs} tables have a regulator")
        for folder in SETS:
            count = min(len(real_tasks("string", folder)), runs * 2)
            rows = np.array([*pool.map(partial(real_list, folder), range(count))], float)
            passed, right, firm, other_right, others = rows.sum(axis=0)
            interval = stats.bootstrap(
                rows.T[1:],
                lambda a, b, c, d: a.sum() / b.sum() * d.sum() / c.sum(),
                paired=True,
                method="percentile",
                n_resamples=999,
            ).confidence_interval
            print(
                f"{folder}: a module passes in {passed:.0f} of {count}; right are {right:.0f} of "
                f"{firm:.0f} firm and {other_right:.0f} of {others:.0f} others, a ratio of "
                f"{interval.low:.2f} to {interval.high:.2f}",
                flush=True,
            )
    within_loci()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
