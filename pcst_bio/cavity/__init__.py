"""The cavity methods for networks (Newman 2023), on undirected graphs.

Repeated edges count once, and self-loops not at all. Each iterative method takes `damping` (the
share of a message that is kept), `eps`, `max_iter` and `progress`, and gives a
`ConvergenceWarning` if its messages do not settle.
"""

from .blocks import Communities, communities, detectability_threshold
from .nonbacktracking import (
    ising_threshold,
    nonbacktracking_centrality,
    nonbacktracking_eigenvalues,
    percolation_threshold,
)
from .occupation import Percolation, giant_component, percolation
from .spectrum import local_spectral_density, spectral_density
from .spins import Ising, ising

__all__ = [
    "Communities", "Ising", "Percolation", "communities", "detectability_threshold",
    "giant_component", "ising", "ising_threshold", "local_spectral_density",
    "nonbacktracking_centrality", "nonbacktracking_eigenvalues", "percolation",
    "percolation_threshold", "spectral_density",
]  # fmt: skip
