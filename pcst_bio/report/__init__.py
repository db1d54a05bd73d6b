"""Plots for papers. They need the extra `plot`."""

from .figure.api import plot_forest
from .plots import (
    plot_cascade,
    plot_clusters,
    plot_convergence,
    plot_epidemic,
    plot_ising,
    plot_percolation,
    plot_spectrum,
    plot_sweep,
)

__all__ = [
    "plot_cascade",
    "plot_clusters",
    "plot_convergence",
    "plot_epidemic",
    "plot_forest",
    "plot_ising",
    "plot_percolation",
    "plot_spectrum",
    "plot_sweep",
]
