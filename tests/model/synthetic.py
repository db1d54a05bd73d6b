"""A synthetic network of groups, and experiments in which the truth is known."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

GENES = np.array([f"G{number:04}" for number in range(3000)])
QUICK = {"robustness": 0, "shuffles": 0, "effort": "fast"}


def edges(pairs):
    return pd.DataFrame([*pairs], columns=["source", "target"])


@cache
def network(seed=0):
    """Groups of 50 genes that follow each other. Four in five links stay within a group."""
    rng = np.random.default_rng(seed)
    ones = np.repeat(np.arange(len(GENES)), 5)
    inside = ones // 50 * 50 + rng.integers(50, size=len(ones))
    others = np.where(rng.random(len(ones)) < 0.8, inside, rng.integers(len(GENES), size=len(ones)))
    return edges(zip(GENES[ones], GENES[others], strict=True)).query("source != target")


def renamed(table, seed):
    """A network of the same shape, which says nothing about any gene."""
    names = dict(zip(GENES, np.random.default_rng(seed).permutation(GENES), strict=True))
    return table.map(names.get)


def table_of(z, genes=GENES):
    return pd.DataFrame({"gene": genes, "z": z, "pvalue": 2 * stats.norm.sf(np.abs(z))})


def experiment(seed, shift=2.5):
    """Two groups respond, and as many scattered genes. Gives the table, and the true genes."""
    rng = np.random.default_rng(seed)
    is_true = (np.arange(len(GENES)) < 100) | (rng.random(len(GENES)) < 1 / 30)
    return table_of(rng.normal(shift * is_true)), {*GENES[is_true]}
