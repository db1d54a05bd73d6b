"""Matplotlib figures of clusters, of spreading and of the cavity methods."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.errors import InputError
from .plots import LINE_COLOURS, axes_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ..cavity import Ising, Percolation
    from ..clustering.api import Clusters
    from ..spread import Cascade, Epidemic

_MOST_BARS = 50


def draw_lines(
    ax: "Axes | None", x: Any, lines: dict[str, Any], xlabel: str, ylabel: str
) -> "Figure":
    figure, ax = axes_for(ax)
    for (label, y), colour, style in zip(
        lines.items(), LINE_COLOURS, ("-", "--", "-."), strict=False
    ):
        ax.plot(x, y, style, color=colour, label=label, marker="o" if len(x) < 30 else "", ms=3)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.set_ylim(bottom=min(0, *(np.min(y) for y in lines.values())))
    if len(lines) > 1:
        ax.legend(frameon=False)
    return figure


def plot_cascade(cascade: "Cascade", *, ax: "Axes | None" = None) -> "Figure":
    """The curve Q(q): how much is active, as the seeds are added one by one.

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
    return draw_lines(ax, curve["q"], lines, "share of nodes that are seeds, q", "share of nodes")


def plot_epidemic(epidemic: "Epidemic", *, ax: "Axes | None" = None) -> "Figure":
    """The share of nodes in each state, by step.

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
    return draw_lines(ax, curve["step"], lines, "step", "share of nodes")


def plot_percolation(percolation: "Percolation", *, ax: "Axes | None" = None) -> "Figure":
    """The giant cluster's size over p.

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
    return draw_lines(ax, curve["p"], lines, "share of edges kept, p", "size of the giant cluster")


def plot_ising(ising: "Ising", *, ax: "Axes | None" = None) -> "Figure":
    """The mean magnetisation over beta.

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
    return draw_lines(ax, curve["beta"], {"m": curve["magnetization"]}, "beta", "magnetisation")


def plot_spectrum(x: Any, density: Any, *, ax: "Axes | None" = None) -> "Figure":
    """What `spectral_density` gave at `x`.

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
    return draw_lines(ax, np.take(x, order), {"": np.take(density, order)}, "eigenvalue", "density")


def plot_clusters(clusters: "Clusters", *, ax: "Axes | None" = None) -> "Figure":
    """The trees, on the points' two principal components. Without points, the clusters' sizes.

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
