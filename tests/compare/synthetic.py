"""A synthetic network of complexes, and conditions in which some of them respond."""

from itertools import combinations

import numpy as np
import pandas as pd
from scipy.special import ndtr

SIZE, EACH = 3000, 10
NAMES = np.array([f"G{at:04}" for at in range(SIZE)])
_inner = [(a, b) for at in range(0, SIZE, EACH) for a, b in combinations(range(at, at + EACH), 2)]
_rng = np.random.default_rng(0)
_ends = np.vstack([np.array(_inner)[_rng.random(len(_inner)) < 0.7], _rng.choice(SIZE, (SIZE, 2))])
NETWORK = pd.DataFrame(NAMES[_ends[_ends[:, 0] != _ends[:, 1]]], columns=["source", "target"])
SHARED, FIRST, SECOND, OPPOSITE = (1, 1), (1, 0), (0, 1), (1, -1)


def effects_of(kinds, shift=5.0):
    """Let one complex after another respond as each of the `kinds`."""
    effects = np.zeros((SIZE, len(kinds[0])))
    effects[: EACH * len(kinds)] = shift * np.repeat(kinds, EACH, axis=0)
    return effects


def table_of(z, errors=None):
    """Give z-scores with their p-values, or with `errors` log2 fold changes."""
    change = {"z": z} if errors is None else {"log2FoldChange": z * errors}
    return pd.DataFrame({"gene": NAMES, **change, "pvalue": 2 * ndtr(-np.abs(z))})


def tables_of(effects, seed=0, control=0.0):
    rng = np.random.default_rng(seed)
    noise = np.sqrt(1 - control) * rng.normal(size=effects.shape)
    noise += np.sqrt(control) * rng.normal(size=(SIZE, 1))
    return {name: table_of(z) for name, z in zip("abcdef", (effects + noise).T, strict=False)}


def verdicts_in(result):
    return result.genes.set_index("name").loc[NAMES]
