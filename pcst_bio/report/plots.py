"""Matplotlib figures of the search, a sweep, clusters, spreading and the cavity methods."""

import io
import sys
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..base.errors import InputError, missing_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ..cavity import Ising, Percolation
    from ..clustering.api import Clusters
    from ..spread import Cascade, Epidemic

LINE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_PANELS = {
    "nodes": "nodes",
    "trees": "trees",
    "singletons": "singletons",
    "prize_share": "share of prize collected",
    "hub_bias": "hub bias (degree of connectors / hits)",
}
_MOST_BARS = 50


def new_figure(width: float, height: float, *, shown: bool = True) -> "Figure":
    """Make a figure. In a notebook or after importing pyplot, it is one that pyplot shows."""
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
    """Plot the tree of each sweep of Max-Sum, beside the result and its lower bound.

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
    """Plot size, trees, singletons, prize collected and hub bias, of a sweep or of its table.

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
    for ax, (column, label) in zip(panels, _PANELS.items(), strict=True):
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
        ax.set(xlabel=across, ylabel=label)
        ax.set_ylim(bottom=0)
        axes_for(ax)
    key.set_axis_off()
    if others:
        key.legend(*panels[0].get_legend_handles_labels(), loc="center", frameon=False)
    return figure


def _draw_lines(
    ax: "Axes | None", x: Any, lines: dict[str, Any], xlabel: str, ylabel: str
) -> "Figure":
    figure, ax = axes_for(ax)
    styles = ("-", "--", "-.")
    for (label, y), colour, style in zip(lines.items(), LINE_COLOURS, styles, strict=False):
        ax.plot(x, y, style, color=colour, label=label, marker="o" if len(x) < 30 else "", ms=3)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.set_ylim(bottom=min(0, *(np.min(y) for y in lines.values())))
    if len(lines) > 1:
        ax.legend(frameon=False)
    return figure


def plot_cascade(cascade: "Cascade", *, ax: "Axes | None" = None) -> "Figure":
    """Plot the curve Q(q): how much is active, as the seeds are added one by one.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`. Its two lines are the columns `active` and `Q` of
        the cascade's `curve`, over `q`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> found = pb.spread.cascade([(0, 1), (1, 2)], [0])
    >>> figure = pb.report.plot_cascade(found)
    >>> [line.get_label() for line in figure.axes[0].lines]
    ['active', 'in the active giant component, Q']
    """
    curve = cascade.curve
    lines = {"active": curve["active"], "in the active giant component, Q": curve["Q"]}
    return _draw_lines(ax, curve["q"], lines, "share of nodes that are seeds, q", "share of nodes")


def plot_epidemic(epidemic: "Epidemic", *, ax: "Axes | None" = None) -> "Figure":
    """Plot the share of nodes in each state, by step.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`. It has a line for each state in the epidemic's
        `curve`, over `step`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> course = pb.spread.sir([(0, 1), (1, 2)], [0], transmission=0.5, recovery=1, steps=3)
    >>> figure = pb.report.plot_epidemic(course)
    >>> [line.get_label() for line in figure.axes[0].lines]
    ['susceptible', 'infected', 'recovered']
    """
    if not hasattr(epidemic, "curve"):
        raise InputError("a final outbreak has no course to plot; sir() gives one")
    curve = epidemic.curve
    lines = {state: curve[state] for state in curve.columns[1:]}
    return _draw_lines(ax, curve["step"], lines, "step", "share of nodes")


def plot_percolation(percolation: "Percolation", *, ax: "Axes | None" = None) -> "Figure":
    """Plot the giant cluster's size over p.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`. Its line is the column `size` of the result's
        `curve`, by rising `p`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> clique = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> figure = pb.report.plot_percolation(pb.cavity.percolation(clique, [0.25, 0.75, 1]))
    >>> figure.axes[0].lines[0].get_ydata().round(2).tolist()
    [0.0, 0.96, 1.0]
    """
    curve = percolation.curve.sort_values("p")
    lines = {"size": curve["size"]}
    return _draw_lines(ax, curve["p"], lines, "share of edges kept, p", "size of the giant cluster")


def plot_ising(ising: "Ising", *, ax: "Axes | None" = None) -> "Figure":
    """Plot the mean magnetisation over beta.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`. Its line is the column `magnetization` of the
        result's `curve`, by rising `beta`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> clique = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> figure = pb.report.plot_ising(pb.cavity.ising(clique, [0, 2]))
    >>> figure.axes[0].lines[0].get_ydata().round(2).tolist()
    [0.0, 1.0]
    """
    curve = ising.curve.sort_values("beta")
    return _draw_lines(ax, curve["beta"], {"m": curve["magnetization"]}, "beta", "magnetisation")


def plot_spectrum(x: Any, density: Any, *, ax: "Axes | None" = None) -> "Figure":
    """Plot what `spectral_density` gave at `x`.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`. Its line is `density`, by rising `x`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> x = [-1, 0, 1]
    >>> figure = pb.report.plot_spectrum(x, pb.cavity.spectral_density([(0, 1)], x, eta=0.1))
    >>> figure.axes[0].lines[0].get_ydata().round(2).tolist()
    [1.6, 0.03, 1.6]
    """
    order = np.argsort(x)
    if np.size(density) > len(order):
        raise InputError(
            f"density has {np.size(density):,} values for {len(order):,} of x; of "
            "local_spectral_density, give one node's column"
        )
    return _draw_lines(
        ax, np.take(x, order), {"": np.take(density, order)}, "eigenvalue", "density"
    )


def plot_clusters(clusters: "Clusters", *, ax: "Axes | None" = None) -> "Figure":
    """Plot the trees on the points' two principal components, or without points their sizes.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, or the one that holds `ax`. Colours tell clusters apart, and repeat if there
        are many. A line joins each point to its parent, and diamonds are exemplars. Points of two
        dimensions are drawn as they are, or normalised under "correlation" and "cosine". For a
        graph or a matrix of distances, bars give the sizes of the 50 largest clusters.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> points = [[0, 0, 0], [1, 0, 0], [2, 0, 1], [9, 9, 9]]
    >>> figure = pb.report.plot_clusters(pb.shallow_clusters(points, depth=1, penalty=5))
    >>> figure.axes[0].get_xlabel()
    'principal component 1'
    """
    figure, ax = axes_for(ax, 6, 5)
    from matplotlib.collections import LineCollection

    from ..clustering.api import points_of  # Here, so that the other plots need not load it.

    if (points := points_of(clusters)) is None:
        sizes = np.bincount(clusters.labels)[:_MOST_BARS]
        ax.bar(np.arange(len(sizes)) + 1, sizes, color=LINE_COLOURS[0])
        ax.set(xlabel=f"cluster, of {len(clusters.exemplars):,}", ylabel="members")
        return figure
    if points.shape[1] != 2:
        points = np.pad(points - points.mean(axis=0), ((0, 0), (0, 1)))
        axes = np.linalg.svd(points, full_matrices=False)[2]
        points = points @ np.pad(axes, ((0, 1), (0, 0)))[:2].T
        ax.set(xlabel="principal component 1", ylabel="principal component 2")
    colours = np.array(LINE_COLOURS[:-1])[clusters.labels % (len(LINE_COLOURS) - 1)]
    hanging = clusters.parents >= 0
    links = np.stack([points[hanging], points[clusters.parents[hanging]]], axis=1)
    ax.add_collection(
        LineCollection(list(links), colors=colours[hanging], linewidths=0.6, alpha=0.5)
    )
    ax.scatter(points[:, 0], points[:, 1], min(12, 6000 / len(points)), colours, linewidths=0)
    x, y = points[clusters.exemplars].T
    ax.scatter(x, y, 60, colours[clusters.exemplars], marker="D", edgecolors="black", zorder=3)
    return figure
