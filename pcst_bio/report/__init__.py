"""Plots for papers. They need the extra `plot`. The HTML report comes from `pcst_bio.export`."""

from .plots import plot_convergence, plot_forest, plot_sweep

__all__ = ["plot_convergence", "plot_forest", "plot_sweep"]
