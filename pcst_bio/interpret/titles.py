"""What each module is: the gene set that describes it, or else its main genes.

A description is no claim of enrichment. Any group of interacting genes resembles some set.
"""

import re
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, Longs
from ..match.node_lists import NodeSet

_MAIN_GENES = 3
_LEAST_SHARE, _FEWEST = 0.5, 3  # of a module's genes, which its set must hold
_LEAST_FOLD = 10.0  # A set such as "Metabolism" holds half of too many modules to describe one.
# Sets named after a disease borrow the cell's own machinery, so they fit but seldom say what it is.
_OF_DISEASE = re.compile(
    r"infect|diseas|disorder|defect|mutant|mutat|aberrant|cancer|viral|virus", re.I
)
# A set's fit is multiplied by these. A short title reads better.
_FOR_DISEASE, _A_LETTER = 0.6, 0.997


def main_genes(
    labels: Sequence[str], modules: Longs, prizes: Floats, links: Longs
) -> dict[int, list[str]]:
    """List by module its strongest hits, favouring those with many partners within it."""
    inner = links[modules[links[:, 0]] == modules[links[:, 1]]]
    partners = np.bincount(inner.ravel(), minlength=len(modules))
    genes: dict[int, list[str]] = {int(number): [] for number in np.unique(modules)}
    for node in np.lexsort(
        (np.array(labels, str), -partners, -prizes.clip(0) * (1 + partners) ** 0.25)
    ):
        genes[modules[node]].append(labels[node])
    return {number: named[:_MAIN_GENES] for number, named in genes.items()}


def descriptions(
    nodes: Longs, modules: Longs, sets: Sequence[NodeSet], size: int
) -> dict[int, tuple[str, int]]:
    """Give by module the name of the set that fits it best, and how many of its genes that holds.

    All its genes count, measured or not, among the network's `size`. No set is used twice.
    """
    from scipy.special import rel_entr

    module_of, found = np.zeros(size, np.int64), dict[int, tuple[str, int]]()
    module_of[nodes], counts = modules, np.bincount(modules, minlength=1)
    held = np.zeros((len(sets), len(counts)), np.int64)
    for row, each in zip(held, sets, strict=True):
        row += np.bincount(module_of[each.nodes], minlength=len(counts))
    shares = np.array([len(each.nodes) for each in sets]) / size
    weights = np.array(
        [_A_LETTER ** len(x.name) * _FOR_DISEASE ** bool(_OF_DISEASE.search(x.name)) for x in sets]
    )
    for number in np.flatnonzero(counts >= _FEWEST).tolist():
        own, share = held[:, number], held[:, number] / counts[number]
        fits = (share >= _LEAST_SHARE) & (own >= _FEWEST) & (share >= _LEAST_FOLD * shares)
        fit = weights * (rel_entr(share, shares) + rel_entr(1 - share, 1 - shares))
        taken = {name for name, _ in found.values()}
        ranked = sorted((-fit[at], sets[at].name, own[at]) for at in np.flatnonzero(fits).tolist())
        if best := next((each for each in ranked if each[1] not in taken), None):
            found[number] = best[1:]
    return found
