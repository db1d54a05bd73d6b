"""How active each regulator is, from the changes of its targets (Badia-i-Mompel et al. 2022).

The values y of all measured genes are regressed on one regulator's weights x, which are 0 for other
genes. Its score is the t statistic of the slope: r * sqrt((n - 2) / (1 - r^2)), with r = cor(x, y).

A few genes change far more than the rest, so that statistic does not follow Student's distribution.
The p-value is therefore that of the same regression on the normal scores of the ranks of y.
"""

from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from .prizes import adjusted

_LEADING = 10


def signed_z(changes: Floats, p: Floats) -> Floats:
    """Give each gene the z-score of its p-value, so that a wild but uncertain change is small."""
    from scipy.special import ndtri

    return np.sign(changes) * -ndtri(np.maximum(p, p[p > 0].min(initial=1.0)).clip(1e-300) / 2)


def activities(genes: pd.DataFrame, regulons: pd.DataFrame, least: int) -> pd.DataFrame:
    """Score each regulator of at least so many measured targets, and list the strongest first.

    `genes` has each one's `value`, which is regressed, and its `change`, which is shown.
    """
    from scipy.special import ndtri, stdtr

    size = len(genes)
    untied = ndtri(np.arange(1, size + 1) / (size + 1))
    genes = genes.sort_values("value").assign(value=lambda x: x["value"] - x["value"].mean())
    # Tied genes share their scores. The spread stays that of the untied, or the test would be
    # too bold where most genes are tied.
    genes["normal"] = pd.Series(untied, genes.index).groupby(genes["value"]).transform("mean")
    pairs = regulons.join(genes, on="target", how="inner")
    pairs = pairs[pairs.groupby("regulator")["target"].transform("size") >= least]
    weight = pairs["weight"]

    def total(values: "pd.Series[Any]") -> "pd.Series[float]":
        return values.groupby(pairs["regulator"]).sum()

    def t_statistic(column: str, squares: float) -> "pd.Series[float]":
        spreads = (total(weight**2) - total(weight) ** 2 / size) * squares
        # One that has every gene as a target has no slope.
        spreads = spreads.where(spreads > 1e-12 * spreads.max())
        r = (total(weight * pairs[column]) / spreads**0.5).fillna(0)
        return r * ((size - 2) / (1 - r**2).clip(1e-15)) ** 0.5

    score = t_statistic("value", (genes["value"] ** 2).sum())
    on_ranks = t_statistic("normal", untied @ untied)
    p = np.where(score * on_ranks > 0, 2 * stdtr(size - 2, -on_ranks.abs().to_numpy()), 1.0)
    columns = {
        "name": pd.array([*score.index], dtype="string"),
        "score": score.to_numpy(),
        "p_value": p,
        "adjusted_p": adjusted(p),
        "targets": pairs.groupby("regulator").size().to_numpy(),
        "leading_targets": _leading_targets(pairs, score),
    }
    order = np.argsort(-score.abs().to_numpy(), kind="stable")
    return pd.DataFrame(columns).iloc[order].reset_index(drop=True)


def _leading_targets(pairs: pd.DataFrame, score: "pd.Series[float]") -> Any:
    """Name the genes that did most for each score, with their changes."""
    push = pairs["weight"] * pairs["value"] * pairs["regulator"].map(score).astype(float)
    leading = pairs.assign(push=push)[push > 0].sort_values("push", ascending=False, kind="stable")
    leading = leading.groupby("regulator").head(_LEADING)
    changes = leading["change"].map(" ({:+.2g})".format).astype(object)
    texts = (leading["target"].astype(object) + changes).groupby(leading["regulator"])
    return texts.agg(", ".join).reindex(score.index).astype("string").array
