"""Two conditions: how likely each gene is to respond in both, in one, or in opposite ways.

A gene's two z-scores are a mixture of normal laws, after Urbut and others (2019). The unchanged
genes give the noise, which a shared control correlates. A gene that responds alike in both has
z-scores in the ratio of the studies' power. The tables fit that ratio and the share of each kind.

The network then moves each gene's prior towards its partners' kinds. Those are judged without the
gene itself, as in belief propagation, so no measurement counts twice.
"""

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..prizes.evidence import MEDIAN_SIZE, WIDEST

# The direction in each condition, of every kind of gene. The first is unchanged.
KINDS = np.array([(0, 0), (1, 1), (-1, -1), (1, -1), (-1, 1), (1, 0), (-1, 0), (0, 1), (0, -1)])
_SHIFTS, _SPREAD = np.array([2.5, 3.7, 5.5, 8, 13, 25.0]), 0.15  # of a response, in z
_UNEVEN = 2.5  # A response in both may be so many times larger in either.
_RATIOS, _RATIO_SPREAD = 2 ** np.linspace(-3, 3, 19), 0.5  # of power; and its prior's, in logs
_CELL, _EM_STEPS, _NOISE_ROUNDS, _MOST_CORRELATED = 0.25, 50, 3, 0.95
_LEADERS, _MOST_ERRORS = 20, 30
_CLEARLY = 0.02  # a gain in log likelihood for each gene
_STRONG, _LOPSIDED = 4.0, 20  # a z-score; and how many times more such genes one study has
_SHRUNKEN = 0.5
_TRUST = 0.75  # the part of the network's log odds that is used, since partners share noise too
_ROUNDS, _FAINT, _BY_CHANCE = 3, 0.01, 6.0

# Each law has a kind, a shift and an unevenness. Its two sides are equally likely.
_KIND, _SHIFT, _SIDE = map(
    np.array,
    zip(
        (0, 0.0, 1.0),
        *(
            (kind, shift, uneven)
            for kind, ways in enumerate(KINDS[1:], 1)
            for uneven in (1, _UNEVEN)[: 1 + ways.all()]
            for shift in _SHIFTS
        ),
        strict=True,
    ),
)
_PRIOR = 0.5 ** (1 + _SHIFTS.searchsorted(_SHIFT) + (_SIDE > 1))  # in genes
_OF_KIND = _KIND[:, None] == np.arange(len(KINDS))


class Pair(NamedTuple):
    own: Floats  # by gene and kind: its probability, from the tables alone
    both: Floats  # with the network's evidence too
    difference: Floats  # by gene: a z-score, positive if the first condition is higher
    correlation: float  # of the noise
    power: float  # a shared gene's z-score in the second condition, over that in the first
    network_weight: float


def _likelihoods(z: Floats, noise: Floats, power: Any, *, is_signed: bool) -> Floats:
    """Give each gene's likelihood under each law, as a logarithm."""
    ways, spreads = KINDS[_KIND], np.sqrt(noise.diagonal())
    ratio = np.reshape(power, (-1, 1)) * spreads[0] / spreads[1]

    def side(laws: Any, uneven: Any) -> Floats:
        slope = np.where(ways[laws].all(axis=1), ratio * uneven, 1)
        one, two = (ways * _SHIFT[:, None] * spreads)[laws].T
        one, two = one / slope.clip(1), two * slope.clip(None, 1)
        # The size of a response varies, half of it in both conditions alike.
        first, second = (noise[at, at] + 2 * (_SPREAD * x) ** 2 for at, x in enumerate((one, two)))
        cross = noise[0, 1] + _SPREAD**2 * one * two
        x, y, area = z[:, :1] - one, z[:, 1:] - two, first * second - cross**2
        return -((second * x * x - 2 * cross * x * y + first * y * y) / area + np.log(area)) / 2

    found, uneven = side(slice(None), _SIDE), _SIDE > 1
    found[:, uneven] = np.logaddexp(found[:, uneven], side(uneven, 1 / _UNEVEN)) - np.log(2)
    return np.where(is_signed | (ways >= 0).all(axis=1), found, -np.inf)


def _mixed(logs: Floats, counts: Any) -> tuple[Floats, float]:
    """Fit the laws' shares by EM. Gives each gene's probabilities, and the log likelihood."""
    top = logs.max(axis=1, keepdims=True)
    likelihoods, shares = np.exp(logs - top), np.append(200.0, _PRIOR[1:])
    for _ in range(_EM_STEPS):
        shares = shares * (counts / (likelihoods @ shares) @ likelihoods) + _PRIOR
    joint = likelihoods * shares / shares.sum()
    total = joint.sum(axis=1, keepdims=True)
    return joint / total, float(counts @ (np.log(total) + top)[:, 0])


def _noise(spreads: Floats, correlation: float) -> Floats:
    """No test is taken to be surer than it says."""
    shared = np.clip(correlation, -_MOST_CORRELATED, _MOST_CORRELATED)
    return np.outer(spreads.clip(1), spreads.clip(1)) * [[1, shared], [shared, 1]]


def _noise_and_power(z: Floats, expected: float | None, *, is_signed: bool) -> tuple[Floats, float]:
    """Fit the noise and the ratio of power. Standard errors may have given an `expected` ratio."""
    spreads = np.median(np.abs(z), axis=0).clip(0.1) / MEDIAN_SIZE
    along, across = (np.median(np.abs(z / spreads @ [1, way])) ** 2 + 1e-9 for way in (1, -1))
    starts = [_noise(spreads, (along - across) / (along + across))]
    starts += [np.eye(2)] * bool(spreads.max() > WIDEST)  # Most genes may have responded.
    leaders = np.sort(z**2, axis=0)[-_LEADERS:].mean(axis=0)
    one, two = (leaders - 2 * np.log(max(len(z) / _LEADERS, 1))).clip(1)
    wide, *narrow = (
        _fitted(z, x, expected or (two / one) ** 0.5, is_signed=is_signed) for x in starts
    )
    noise, ratio, _ = next((x for x in narrow if x[2] > wide[2] + _CLEARLY * len(z)), wide)
    is_strong = np.abs(z) >= _STRONG * np.sqrt(noise.diagonal())
    counts = is_strong.sum(axis=0)
    if expected is None and counts.max() > _LOPSIDED * max(counts.min(), 1):
        # The few genes that both found may be the largest by far, so all of the one's count.
        lead = z[is_strong[:, counts.argmax()]][:, :: 1 - 2 * counts.argmax()]
        slope = max(float(lead[:, 0] @ lead[:, 1] / (lead[:, 0] @ lead[:, 0])), 1 / 16)
        ratio = max(ratio, 1 / slope) if counts.argmax() else min(ratio, slope)
    return noise, float(ratio)


def _fitted(
    z: Floats, noise: Floats, expected: float, *, is_signed: bool
) -> tuple[Floats, float, float]:
    """Improve the noise and the ratio in turn, on a grid of the genes. Also gives their worth."""
    cells, counts = np.unique((z / _CELL).round() @ [1, 1j], return_counts=True)
    cells, ratio = _CELL * np.column_stack([cells.real, cells.imag]), expected

    def mixed(ratio: float) -> tuple[Floats, float]:
        return _mixed(_likelihoods(cells, noise, ratio, is_signed=is_signed), counts)

    def worth(ratio: float) -> float:
        return mixed(ratio)[1] - (np.log(ratio / expected) / _RATIO_SPREAD) ** 2 / 2

    for done in range(_NOISE_ROUNDS):
        ratio = max([expected, *_RATIOS], key=worth) if done == 1 else ratio
        weights = counts * mixed(ratio)[0][:, 0] + 1e-9
        moments = (cells.T * weights) @ cells / weights.sum() + 1e-9 * np.eye(2)
        spreads = np.sqrt(moments.diagonal())
        noise = _noise(spreads, moments[0, 1] / spreads.prod())
    return noise, ratio, worth(ratio)


def _relative_errors(z: Floats, effects: Floats) -> tuple[Floats, float]:
    """Give each gene's standard error over the typical one, and that.

    A test by ranks can give any effect a z-score near 0, which then says nothing of its error.
    Nor does an effect that was shrunken, which shows in that weak ones seem more precise.
    """
    sizes, stated = np.abs(z), np.abs(effects / z)
    weak, strong = (
        np.nanmedian(np.append(stated[x], 0))
        for x in (abs(sizes - 0.65) < 0.35, sizes >= np.sort(sizes)[-_LEADERS])
    )
    if weak < _SHRUNKEN * strong:
        return np.ones(len(z)), np.nan
    is_small = sizes <= np.quantile(sizes, 0.1)
    typical = np.nanmedian(np.append(stated[~is_small], np.inf))
    slack = np.nanmedian((effects[is_small] / typical) ** 2) - np.median(z[is_small] ** 2)
    slack = 1e-4 + 50 * max(slack, 0)
    errors = np.sqrt(((effects / typical) ** 2 + slack) / (z**2 + slack))
    return np.nan_to_num(errors, nan=1).clip(1 / _MOST_ERRORS, _MOST_ERRORS), float(typical)


def compared(
    z: Floats, effects: Floats | None, links: Any, *, is_signed: bool, have_one_unit: bool
) -> Pair:
    """Compare the two columns of `z`. Their `effects` tell how well each gene was measured.

    `links` weighs the pairs of genes. Effects that `have_one_unit` also tell the studies' power.
    """
    relative, expected = np.ones(len(z)), None
    if effects is not None:
        with np.errstate(all="ignore"):
            (one, first), (two, second) = map(_relative_errors, z.T, effects.T)
        if 0 < first * second < np.inf:
            relative, expected = one / two, first / second if have_one_unit else None
    noise, power = _noise_and_power(z, expected, is_signed=is_signed)
    ratios, spreads = power * relative, np.sqrt(noise.diagonal())
    correlation = float(noise[0, 1] / spreads.prod())

    def kinds(noise: Floats) -> Floats:
        logs = _likelihoods(z, noise, ratios, is_signed=is_signed)
        return _mixed(logs, np.ones(len(z)))[0] @ _OF_KIND

    own = kinds(noise)
    if spreads.max() > WIDEST:  # Most genes respond a little. That hides no shared response.
        moved = own[:, :1] * kinds(_noise(spreads.clip(None, WIDEST), correlation))[:, 1:3]
        own[:, :3] += np.column_stack([-moved.sum(axis=1), moved])
    variance = ratios**2 * noise[0, 0] - 2 * ratios * noise[0, 1] + noise[1, 1]
    difference = (ratios * z[:, 0] - z[:, 1]) / np.sqrt(variance)
    both, weight = _with_network(own, links)
    return Pair(own, both, difference, correlation, power, weight)


def _with_network(own: Floats, links: Any) -> tuple[Floats, float]:
    """Let each gene take its kind from a partner, with a fitted probability. Also gives that."""
    shares = own.mean(axis=0) + 1e-12
    evidence, strength = own / shares, links.sum(axis=1) + 1
    active = np.flatnonzero(own[:, 0] < 1 - _FAINT)
    inner = links[active][:, active].sorted_indices().tocoo()
    target, source, pull = active[inner.row], active[inner.col], inner.data[:, None]
    back = np.lexsort((target, source))
    found, sent = links @ (own - shares) / strength[:, None], own[source]
    weights = np.linspace(0, 0.9, 19)
    gains = np.log1p(weights[:, None] * (evidence * found).sum(axis=1)).sum(axis=1)
    weight = float(weights[gains.argmax()]) * (2 * gains.max() > _BY_CHANCE)
    for _ in range(_ROUNDS):
        cavity = found[source] - pull * (sent[back] - shares) / strength[source, None]
        now = evidence[source] * (shares + weight * cavity)
        now /= now.sum(axis=1, keepdims=True)
        np.add.at(found, target, pull * (now - sent) / strength[target, None])
        sent = now
    both = own * (1 + weight * found / shares) ** _TRUST
    return both / both.sum(axis=1, keepdims=True), weight
