"""Matplotlib figures of the search and of a sweep."""

import io
import sys
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..base.errors import InputError, missing_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LINE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_PANELS = {
    "nodes": "nodes",
    "trees": "trees",
    "singletons": "singletons",
    "prize_share": "share of prize collected",
    "hub_bias": "hub bias (degree of connectors / hits)",
}


def new_figure(width: float, height: float, *, shown: bool = True) -> "Figure":
    """In a notebook or after importing pyplot, it is a figure that pyplot shows."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise missing_extra("plotting", "plot") from None
    if shown and ("matplotlib.pyplot" in sys.modules or "ipykernel" in sys.modules):
        from matplotlib import pyplot

        return pyplot.figure(figsize=(width, height), layout="constrained")
    return Figure((width, height), layout="constrained")


def axes_for(ax: "Axes | None", width: float = 6, height: float = 4) -> tuple["Figure", "Axes"]:
    ax = new_figure(width, height).subplots() if ax is None else ax
    ax.spines[["top", "right"]].set_visible(False)
    figure: Any = ax.figure
    return figure.figure, ax


def plot_convergence(solution: Any, *, ax: "Axes | None" = None) -> "Figure":
    """The tree of each sweep of Max-Sum, beside the result and its lower bound.

    Returns
    -------
    matplotlib.figure.Figure
        The objective against the number of the sweep.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> forest = pb.find_subnetwork(network, table, omega=2, method="maxsum")
    >>> pb.report.plot_convergence(forest).savefig("sweeps.png")
    """
    figure, ax = axes_for(ax)
    objectives = solution.history["objective"]
    if len(objectives):
        ax.plot(objectives, ".", color="#9aa1aa", markersize=3, label="each sweep's tree")
        ax.plot(objectives.cummin(), color=LINE_COLOURS[0], label="the best of them")
        low = solution.objective if solution.lower_bound is None else solution.lower_bound
        if (reach := float(objectives.quantile(0.9)) - low) > 0:
            ax.set_ylim(low - 0.05 * reach, low + 1.1 * reach)
    else:
        ax.text(0.5, 0.8, "No sweep of Max-Sum ran", ha="center", transform=ax.transAxes)
        ax.set_xticks([])
    ax.axhline(solution.objective, color=LINE_COLOURS[1], label="the result")
    if solution.lower_bound is not None:
        label = f"the lower bound (gap {solution.gap:.2%})"
        ax.axhline(solution.lower_bound, color="black", linestyle=":", label=label)
    ax.set(xlabel="sweep", ylabel="objective")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    return figure


def plot_sweep(batch: Any) -> "Figure":
    """Size, trees, singletons, prize collected and hub bias, of a sweep or of its table.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each of the five, against the parameter that was varied.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> network, table = pb.example_file("network.tsv"), pb.example_file("expression.tsv")
    >>> sweep = pb.sweep_parameters(network, table, omega=2, lam=[0.5, 1])
    >>> pb.report.plot_sweep(sweep).savefig("sweep.png")
    """
    return _sweep_figure(batch if isinstance(batch, pd.DataFrame) else batch.table, shown=True)


def picture_of(figure: "Figure") -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, dpi=130, metadata={"Software": "pcst-bio"})
    return picture.getvalue()


def sweep_picture(table: pd.DataFrame) -> bytes:
    return picture_of(_sweep_figure(table, shown=False))


def _sweep_figure(table: pd.DataFrame, *, shown: bool) -> "Figure":
    table = table[table["nodes"].notna()]
    if table.empty:
        raise InputError("no run of the sweep has a result to plot")
    chosen = set(", ".join(table["chosen"].fillna("")).split(", "))
    stated = [name for name in ("size", "lam", "omega", "hub_strength") if name not in chosen]
    across, *others = [name for name in stated if table[name].nunique() > 1] or ["lam"]
    lines = table.groupby(others, dropna=False) if others else [((), table)]
    figure = new_figure(11, 6, shown=shown)
    *panels, key = figure.subplots(2, 3).flat
    for ax, (column, title) in zip(panels, _PANELS.items(), strict=True):
        for number, (values, rows) in enumerate(lines):
            rows = rows.sort_values(across)
            ax.plot(
                rows[across].astype(float),
                rows[column].astype(float),
                color=LINE_COLOURS[number % len(LINE_COLOURS)],
                marker="osD^v"[number % 5],
                label=", ".join(f"{n} {v:g}" for n, v in zip(others, values, strict=True)),
            )
        ticks = np.unique(table[across].astype(float))
        if ticks[0] > 0 and ticks[-1] >= 4 * ticks[0]:
            ax.set_xscale("log")
            ax.minorticks_off()
        ticks = ticks[:: 1 + len(ticks) // 8]
        ax.set_xticks(ticks, [f"{tick:.3g}" for tick in ticks])
        ax.set(xlabel=across, ylabel=title)
        ax.set_ylim(bottom=0)
        axes_for(ax)
    key.set_axis_off()
    if others:
        key.legend(*panels[0].get_legend_handles_labels(), loc="center", frameon=False)
    return figure
