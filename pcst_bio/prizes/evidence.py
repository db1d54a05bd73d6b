"""What a gene's own measurement says: its z-score, and its odds of being a true response.

The sizes of the z-scores are a mixture. An unchanged gene's is normal around 0, with a spread that
the table itself gives (Efron 2004), and a responding gene's is normal around one of `_SHIFTS`.
"""

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..read.experiments import Experiment
from .rules import sign_of_cut

_FEWEST_GENES = 20
MEDIAN_SIZE, WIDEST = 0.6745, 1.2  # of a normal variable; the most that the null's spread may be
_SHIFTS = np.array([2, 3, 4.5, 7, 12, 25.0])
_PRIOR_COUNTS = np.append(1.0, 2 * 0.5 ** np.arange(len(_SHIFTS)))  # of the null, and each shift
_EM_STEPS = 60
SIZE_SHARE, _MOST_ERRORS, _TYPICAL_AMONG = 0.2, 5.0, 500


def raw_p_values(table: Experiment) -> Floats | None:
    """Give them, or work them out from the adjusted ones, as Benjamini and Hochberg's."""
    if table.raw_p is not None or (q := table.adjusted_p) is None:
        return table.raw_p
    return q * pd.Series(q).rank(method="max").to_numpy() / max(np.isfinite(q).sum(), 1)


def z_sizes(table: Experiment) -> Floats | None:
    """Give the size of each row's z-score. None for a list, or a table that was cut to its hits.

    Without p-values, a change counts by how far it stands out from those of all genes.
    """
    from scipy.special import ndtri

    p = raw_p_values(table)
    change = table.effect if table.statistic is None else table.statistic
    values = change if p is None else p
    is_cut = sign_of_cut(change, table.adjusted_p if table.raw_p is None else table.raw_p)
    if values is None or np.isfinite(values).sum() < _FEWEST_GENES or is_cut:
        return None
    if p is not None:
        return -ndtri(p.clip(1e-300) / 2)
    signs = values[np.isfinite(values) & (values != 0)] > 0
    if not len(signs) or not 0.1 < signs.mean() < 0.9:  # Then 0 is not the unchanged genes' value.
        return None
    spread = np.median(np.abs(values[np.isfinite(values) & (values != 0)])) / MEDIAN_SIZE
    return np.minimum(np.abs(values) / spread, 40.0)


def moderated(z: Floats, effects: Floats) -> Floats:
    """Deal the same z-scores out again, so that of two alike in p the larger effect comes first."""
    with np.errstate(divide="ignore", invalid="ignore"):
        errors = pd.Series(np.abs(effects) / z.clip(0.01))
        errors /= errors[z >= np.sort(z)[-min(_TYPICAL_AMONG, len(z))]].median()
    keys = z * errors.fillna(1).clip(1 / _MOST_ERRORS, _MOST_ERRORS).to_numpy() ** SIZE_SHARE
    return np.sort(z)[np.searchsorted(np.sort(keys), keys)]


def own_evidence(z: Floats) -> tuple[Floats, float]:
    """Give each gene's log likelihood ratio for a response, and the log odds of any gene's."""
    z = z[:, None] / np.clip(np.sqrt(np.median(z) / MEDIAN_SIZE), 1, WIDEST)
    spreads = np.maximum(1, _SHIFTS / 4)
    sides = (-0.5 * ((z + sign * _SHIFTS) / spreads) ** 2 for sign in (1, -1))
    ratios = np.logaddexp(*sides) - np.log(2 * spreads) + z**2 / 2
    both = np.column_stack([np.zeros(len(z)), ratios])
    likelihoods = np.exp(both - both.max(axis=1, keepdims=True))
    shares = np.append(0.9, np.full(len(_SHIFTS), 0.1 / len(_SHIFTS)))
    for _ in range(_EM_STEPS):
        shares = shares * (1 / (likelihoods @ shares) @ likelihoods) + _PRIOR_COUNTS
        shares /= shares.sum()
    responding = shares[1:].sum()
    ratio = np.logaddexp.reduce(ratios + np.log(shares[1:] / responding), axis=1)
    return ratio, float(np.log(responding / shares[0]))
