"""Scores from all the p-values of an experiment.

They are taken as a mixture of noise, which is uniform, and signal, which is beta(a, 1) (Pounds and
Morris 2003): f(p) = noise + (1 - noise) a p^(a - 1). A gene's score is (a - 1)(ln p - ln t), where
t is the p-value at which the false discovery rate is the one asked for (Dittrich et al. 2008).
"""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.messages import Notes, percent

FDR = 0.05
_BOUNDS = (1e-5, 1 - 1e-5)
_POOR_FIT = 0.05  # the largest difference between the fitted and the observed distribution
_FEWEST_P_VALUES = 20


@dataclass(frozen=True)
class Mixture:
    noise: float
    shape: float  # a

    @property
    def null_share(self) -> float:
        """The most of the genes that can be noise."""
        return self.noise + (1 - self.noise) * self.shape

    def share_below(self, p: Floats) -> Floats:
        return self.noise * p + (1 - self.noise) * p**self.shape

    def log_threshold(self, fdr: float) -> float:
        odds = (self.null_share - fdr * self.noise) / (fdr * (1 - self.noise))
        return float(np.log(odds) / (self.shape - 1))


def fitted(log_p: Floats) -> Mixture:
    """By maximum likelihood."""
    from scipy.optimize import minimize

    def loss(values: Floats) -> tuple[float, Floats]:
        noise, shape = values
        signal = np.log((1 - noise) * shape) + (shape - 1) * log_p
        density = np.logaddexp(np.log(noise), signal)
        is_signal = np.exp(signal - density)
        of_noise = (1 - is_signal) / noise - is_signal / (1 - noise)
        slopes = [of_noise.mean(), (is_signal * (1 / shape + log_p)).mean()]
        return -float(density.mean()), -np.array(slopes)

    starts = [(0.5, 0.5), (0.9, 0.1), (0.2, 0.2)]
    fits = [minimize(loss, start, jac=True, bounds=[_BOUNDS] * 2, tol=1e-12) for start in starts]
    return Mixture(*map(float, min(fits, key=lambda fit: fit.fun).x))


def mixture_scores(p: Floats, fdr: float, label: str, notes: Notes) -> Floats:
    """Positive for the hits at this `fdr`, and negative for the other genes."""
    known = np.sort(p[~np.isnan(p)])
    if len(known) < _FEWEST_P_VALUES:
        raise InputError(
            f"a mixture needs the p-values of all tested genes, but {label} has {len(known)}"
        )
    least = known[known > 0].min(initial=1.0)  # A p-value of 0 counts as the least other.
    mixture = fitted(np.log(np.maximum(known, least)))
    threshold = min(mixture.log_threshold(fdr), 0.0)
    notes.info(
        f"at least {percent(1 - mixture.null_share)} of the {len(known):,} p-values are signal "
        f"(uniform part {mixture.noise:.3g}, shape {mixture.shape:.3g}); an FDR of {fdr:g} is "
        f"reached at p = {np.exp(threshold):.3g}"
    )
    places = (np.arange(len(known)) + 0.5) / len(known)
    misfit = float(np.abs(mixture.share_below(known) - places).max())
    if misfit > max(_POOR_FIT, 1.63 / np.sqrt(len(known))):  # Kolmogorov's test, at 1%
        notes.warn(
            f"the mixture fits {label} poorly: it is off by up to {percent(misfit)} of the genes. "
            "It needs the raw p-values of all tested genes; remove any that were barely detected"
        )
    return (mixture.shape - 1) * (np.log(np.maximum(p, least)) - threshold)
