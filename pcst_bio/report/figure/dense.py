"""Dense groups, such as complexes, within the modules."""

import numpy as np

from ...base.arrays import Flags, Floats, Longs

SMALLEST_COMPLEX, LEAST_SHARE = 5, 0.75  # Each gene interacts with this share of the others.
_CONFIDENCES = (0.95, 0.7)  # Weaker interactions make no complex.


def dense_groups(group: Longs, ends: Longs, confidences: Floats) -> Longs:
    """Give the genes of each one number. The surest interactions go first, to part neighbours."""
    unit = np.arange(len(group))
    for number in np.unique(group[ends[:, 0]][np.ptp(group[ends], axis=1) == 0]):
        own = (group[ends] == number).all(axis=1)
        nodes = np.unique(ends[own])
        linked, (one, two) = np.zeros((len(nodes),) * 2), nodes.searchsorted(ends[own]).T
        linked[one, two] = linked[two, one] = confidences[own]
        sure, found = linked * (linked >= _CONFIDENCES[-1]), list[Flags]()
        for least in _CONFIDENCES:
            while (inside := _densest(linked >= least)).sum() >= SMALLEST_COMPLEX:
                found.append(inside)
                linked[inside] = linked[:, inside] = 0
            _grow(found, sure)
            for inside in found:
                unit[nodes[inside]] = nodes[inside][0]
                linked[inside] = linked[:, inside] = 0
    return np.unique(unit, return_inverse=True)[1]


def _densest(linked: Flags) -> Flags:
    """Peel off the least connected gene until the rest are one complex."""
    inside, partners = np.ones(len(linked), np.bool_), linked.sum(axis=1)
    for size in range(len(linked), 1, -1):
        weakest = np.where(inside, partners, len(linked)).argmin()
        if partners[weakest] >= LEAST_SHARE * (size - 1):
            break
        inside[weakest], partners = False, partners - linked[weakest]
    return inside


def _grow(found: list[Flags], sure: Floats) -> None:
    """Give each free gene to the complex that it is surest to belong to, if that stays one."""
    linked, means = sure > 0, np.array([sure[inside].mean(axis=0) for inside in found])
    for flat in np.argsort(-means, axis=None, kind="stable")[: (means > 0.4).sum()].tolist():
        at, node = divmod(flat, len(sure))
        if not any(inside[node] for inside in found):
            grown = found[at] | (np.arange(len(sure)) == node)
            if linked[grown][:, grown].sum(axis=0).min() >= LEAST_SHARE * found[at].sum():
                found[at] = grown
