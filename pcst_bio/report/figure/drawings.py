"""All the figures of one result."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...compare.result import Comparison
from ...options.figure import FigureOptions, Kind
from ...steiner.solution import Solution
from .boxes import branches
from .choosing import chosen, findings, is_default, panel_views
from .conditions import ComparisonDrawings
from .marks import Page
from .scene import Scene, scene_of
from .summaries import PLOTS, summary_plot
from .view import View, whole_view

_A_PART = 150  # genes in a panel, where there are no modules


@dataclass(frozen=True, eq=False)
class Drawings:
    """Each is laid out once, and only if it is asked for."""

    forest: Solution
    options: FigureOptions = field(default_factory=FigureOptions)

    @cached_property
    def whole(self) -> View:
        return whole_view(self.forest, self.options.colour)

    @cached_property
    def view(self) -> View:
        if is_default(self.options) and self.whole.modules:
            return chosen(findings(self.whole, self.forest), self.options)
        return chosen(self.whole, self.options)

    @cached_property
    def network(self) -> Scene:
        return scene_of(self.view, self.options)

    @cached_property
    def main(self) -> Page:
        """The figure that the options ask for."""
        if self.options.kind == "network":
            return self.network
        return summary_plot(self.whole, self.forest, self.options)

    @cached_property
    def panels(self) -> dict[str, Scene]:
        """A figure of each module, by its name, if the main one could not name all their genes."""
        if self.options.kind != "network" or self.options.labels is not None:
            return {}
        view, named = self.view, sum(map(bool, self.network.placement.labels))
        if view.boxed is not None:  # It has the best of the modules that pass, or of all.
            wanted = np.full(len(self.whole.nodes), self.whole.nodes.get("supported", True))
            view = self.whole.only(wanted)
            named = min(named, view.nodes.index.isin(self.view.nodes.index).sum())
        if named >= len(view.nodes) or not len(view.nodes):
            return {}
        size, own = len(view.nodes), replace(self.options, layout="modules")
        parts = None if view.modules else branches(size, view.ends, 1 + size // _A_PART)
        views = panel_views(view, parts)
        is_new = len(views) > 1 or self.view.boxed is not None
        return {title: scene_of(part, own) for title, part in views.items() if is_new}

    @cached_property
    def everything(self) -> Scene:
        if self.view.boxed is None:
            return self.network
        return scene_of(chosen(self.whole, self.options), self.options)

    @cached_property
    def layered(self) -> Scene | None:
        """Only if the user gave roots. Without them, a node's depth means little."""
        options = replace(self.options, layout="layered")
        return scene_of(chosen(self.whole, options), options) if self.whole.roots else None

    @cached_property
    def plots(self) -> dict[Kind, Page]:
        """Those of the three summaries that the result has the tables for, by their kinds."""
        kinds = [kind for kind, plot in PLOTS.items() if plot.applies(self.whole, self.forest)]
        return {
            k: summary_plot(self.whole, self.forest, replace(self.options, kind=k)) for k in kinds
        }


def drawings_of(
    result: Solution | Comparison, options: FigureOptions
) -> Drawings | ComparisonDrawings:
    if isinstance(result, Comparison):
        return ComparisonDrawings(result, options)
    return Drawings(result, options)
