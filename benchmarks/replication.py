"""Does another study of the phenotype find our candidates more often than the table's next rows?

The model's two free constants are chosen again for each phenotype, from the other phenotypes alone.
"""

import itertools
import warnings
from functools import cache
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy import stats

import pcst_bio as pb
from pcst_bio.base.messages import Notes
from pcst_bio.model import probability
from pcst_bio.model.sample import prior_knowledge, sample_of
from pcst_bio.options.config import Config
from pcst_bio.prizes import evidence

from .planting import species
from .shared import DATA

TOP, BEST_SHARE, LOCUS, DRAWS = 100, 0.05, 500_000, 2000
DEFAULT = probability.TRUST, evidence.SIZE_SHARE
GRID = [*itertools.product((0, 0.25, 0.5, 0.75, 1), (0, 0.2, 0.4))]


@cache
def table_of(name):
    options = {"keep_default_na": False, "na_values": [""], "dtype": {"chromosome": str}}
    return pd.read_csv(DATA / name, sep="\t", **options)


def study(name):
    return table_of(f"studies/{name}.tsv.gz").set_index("gene")


@cache
def known(name, family):
    """The genes that need no network: the significant ones, and in genetics their loci."""
    p = study(name)["p"]
    hits = p.nsmallest(np.clip((stats.false_discovery_control(p) <= 0.05).sum(), 20, 200)).index
    if family != "genetics":
        return hits
    places = table_of("ids/gene_positions.tsv.gz")
    pairs = places.merge(places[places["gene"].isin(hits)], on="chromosome", suffixes=("", "_hit"))
    near = pairs.query(f"start < end_hit + {LOCUS} and end > start_hit - {LOCUS}")["gene"]
    mhc = places.query("chromosome == '6' and 25e6 <= start <= 35e6")["gene"]
    return hits.union([*near, *mhc])


def replicated(order, own, others):
    """The mean number of the first new genes among another study's best, in the same direction."""
    counts, effects = [], study(own.name)["effect"]
    for other in map(study, others):
        first = order[order.isin(other.index) & ~order.isin(known(own.name, own.family))][:TOP]
        is_best = other["p"].rank(method="first")[first] <= BEST_SHARE * len(other)
        counts.append((is_best & ~(effects[first] * other["effect"][first] < 0)).sum())
    return np.mean(counts)


def ranking(prior, own, trust, size_share):
    """The order of `candidates`, without the forest."""
    columns = {"p": "pvalue", "effect": "log2FoldChange" if own.effect_kind == "log2" else "z"}
    table = study(own.name).dropna(axis=1, how="all").rename(columns=columns).reset_index()
    with (
        patch.object(probability, "TRUST", trust),
        patch.object(evidence, "SIZE_SHARE", size_share),
    ):
        genes = sample_of(prior, table, Config(), Notes()).measured.genes
    return pd.Index(genes.sort_values(["log_odds", "name"], ascending=[False, True])["name"])


def leads(counts, column):
    families = counts.groupby("family").mean()
    return families[column] / families["table"]


def counts_on(network, grid):
    studies, rows = table_of("studies/STUDIES.tsv"), {}
    prior = prior_knowledge(species(network).graph, Config(), Notes())
    for own in studies.itertuples():
        others = {*studies["name"][studies["phenotype"] == own.phenotype]} - {own.name}
        plain = study(own.name).assign(size=lambda x: -x["effect"].abs()).sort_values(["p", "size"])
        orders = {str(each): ranking(prior, own, *each) for each in grid} | {"table": plain.index}
        found = {name: replicated(order, own, others) for name, order in orders.items()}
        rows[own.family, own.phenotype, own.name] = found
    return pd.DataFrame(rows).T.groupby(level=[0, 1]).mean().rename_axis(["family", "phenotype"])


def report(title, counts, column):
    rng, own = np.random.default_rng(0), leads(counts, column)
    drawn = (
        counts.groupby("family").sample(frac=1, replace=True, random_state=rng)
        for _ in range(DRAWS)
    )
    low, high = np.quantile([leads(each, column).mean() for each in drawn], [0.025, 0.975])
    print(f"{title}: {own.mean():.2f} ({low:.2f} to {high:.2f});", own.round(2).to_dict())


def main():
    warnings.simplefilter("ignore", pb.InputWarning)
    counts, settings = counts_on("string", GRID), [*map(str, GRID)]
    counts["held out"] = [
        counts.at[key, max(settings, key=lambda x: leads(counts.drop(key), x).mean())]
        for key in counts.index
    ]
    print(counts[["table", str(DEFAULT), "held out"]].round(1).to_string())
    for column in (*settings, "held out"):
        report(column, counts, column)
    for network in ("string without text", "human"):
        report(network, counts_on(network, [DEFAULT]), str(DEFAULT))


if __name__ == "__main__":
    main()
