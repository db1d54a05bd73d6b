"""What a figure shows of a forest: which genes, under which names, in which groups and colours."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from ...base.arrays import Flags, Longs
from ...base.errors import InputError, some
from ...base.messages import counted, flag, listed
from ...base.names import labels_of
from ...options.figure import STEPS_AROUND, FigureOptions
from ...steiner.solution import Solution

# Blue and orange stay apart under every common kind of colour blindness.
_SIGNED = ("#1f5fa8", "#92bfe0", "#f7f7f7", "#fdbe73", "#c2570a")
_UNSIGNED = ("#fdf0d9", "#fdbe73", "#c2570a")
_CLASSES = ("#56b4e9", "#e69f00", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#8c6d31")
INK, QUIET_INK = "#1b1f24", "#565e69"
OTHER_CLASSES, NO_VALUE = "#ffffff", "#d5d8dc"
_CHANGE = "log2_fold_change"
STATE = "state_in_words"  # a column that only the view of a signed forest has
_STATES = {
    "up, as given": "#7f3b08",
    "up, as measured": "#d9700f",
    "up, inferred": "#fdd9ab",
    "down, as given": "#0b2545",
    "down, as measured": "#1f5fa8",
    "down, inferred": "#bcd8ec",
    "against its measurement": "#cc79a7",
}
MOST_NODES = 3000
STABLE, SIGNIFICANT = 0.5, 0.05
SMALLEST_MODULE = 3
_MAIN_GENES = 3


@dataclass(frozen=True, eq=False)
class Colouring:
    """A ramp from `low` to `high`, or else a colour for each of the `classes`."""

    column: str
    title: str
    stops: tuple[str, ...] = ()
    low: float = 0.0
    high: float = 1.0
    is_log: bool = False
    is_clipped: bool = False  # whether any value lies beyond the ends
    classes: dict[str, str] = field(default_factory=dict)

    def colours(self, nodes: pd.DataFrame) -> list[str]:
        column = _values(nodes, self.column)
        if not self.stops:
            named = (None if pd.isna(value) else str(value) for value in column)
            return [NO_VALUE if x is None else self.classes.get(x, OTHER_CLASSES) for x in named]
        values = _numbers(column, self.is_log)
        shades = self.ramp(np.nan_to_num(values))
        return [NO_VALUE if np.isnan(v) else c for v, c in zip(values, shades, strict=True)]

    def ramp(self, values: Any) -> list[str]:
        stops = np.array([list(bytes.fromhex(stop[1:])) for stop in self.stops])
        at = np.linspace(self.low, self.high, len(stops))
        mixed = np.column_stack([np.interp(values, at, part) for part in stops.T])
        return ["#" + bytes(row).hex() for row in mixed.round().astype(int).tolist()]


def colouring_of(nodes: pd.DataFrame, column: str | None = None) -> Colouring:
    if column is None:
        defaults = [STATE, _CHANGE, "activity"] if "leading_targets" in nodes else [STATE, _CHANGE]
        column = next((at for at in defaults if at in nodes and nodes[at].notna().any()), "prize")
    elif not isinstance(column, str) or column not in nodes:
        raise InputError(f"the nodes have no column {column!r}, but {some([*nodes], 40)}")
    if column == STATE:
        return Colouring(column, "state", classes=_STATES)
    values, title = _values(nodes, column), "log2 fold change" if column == _CHANGE else column
    if column in ("module", "tree") or is_bool_dtype(values) or not is_numeric_dtype(values):
        counts = values.dropna().astype(str).value_counts().sort_index()
        commonest = counts.sort_values(ascending=False, kind="stable").index[: len(_CLASSES)]
        ordered = sorted(commonest, key=lambda name: (len(name) if name.isdigit() else 0, name))
        return Colouring(column, title, classes=dict(zip(ordered, _CLASSES, strict=False)))
    # Such as p-values, which a linear ramp would show all alike.
    is_log = bool(values.dropna().between(0, 1).all() and values[values > 0].lt(1e-4).any())
    is_log &= column not in ("prize", _CHANGE)
    numbers = _numbers(values, is_log)
    sizes = np.abs(numbers[np.isfinite(numbers)])
    high = float(f"{np.quantile(sizes, 0.95) or sizes.max():.2g}") if sizes.any() else 1.0
    is_signed = column in (_CHANGE, "activity") or (numbers < 0).any()
    stops, low = (_SIGNED, -high) if is_signed else (_UNSIGNED, 0.0)
    title = f"-log10 {title}" if is_log else title
    return Colouring(column, title, stops, low, high, is_log, bool((np.abs(numbers) > high).any()))


def _values(nodes: pd.DataFrame, column: str) -> "pd.Series[Any]":
    """Read a column, where a prize of 0 is no measurement and whole numbers may be kept as text."""
    values = nodes[column]
    if values.dtype == "string" and values.str.fullmatch(r"\d{1,15}").all() and column != "name":
        return values.astype("Int64")
    return values.where(values != 0) if column == "prize" else values


def _states_in_words(nodes: pd.DataFrame, contradicted: Any, roots: Collection[str]) -> list[str]:
    """Say each node's state, and how it is known.

    `contradicted` names the hits that have the opposite of their measured direction.
    """
    way = nodes["state"].map({1: "up", -1: "down"}).astype(object)
    is_given = (nodes["name"].astype(object) + "=" + way).isin(roots)
    origin = np.where(nodes["known_state"] != 0, ", as measured", ", inferred")
    words = way + np.where(is_given, ", as given", origin).astype(object)
    return [*words.mask(nodes["name"].isin(contradicted), "against its measurement")]


def _numbers(column: "pd.Series[Any]", is_log: bool) -> Any:
    values = column.to_numpy(float, na_value=np.nan)
    return -np.log10(values.clip(1e-300)) if is_log else values


def ink_on(fill: str) -> str:
    """Choose dark or white text, whichever has the higher contrast."""
    red, green, blue = ((part / 255) ** 2.2 for part in bytes.fromhex(fill[1:]))
    return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.24 else "#ffffff"


class Module(NamedTuple):
    number: int
    size: int
    main_genes: list[str]
    gene_set: str | None  # its best, if that passes the permutation test
    is_numbered: bool = True
    is_unsupported: bool = False  # whether it was tested, and did not pass

    @property
    def title(self) -> str:
        return self.gene_set or ", ".join(self.main_genes)


@dataclass(frozen=True, eq=False)
class View:
    """Its rows are in an order that does not depend on the forest's."""

    nodes: pd.DataFrame
    edges: pd.DataFrame
    ends: Longs  # by edge: the places in `nodes` of its source and its target
    labels: list[str]
    modules: dict[int, Module]  # of the whole forest, as the colouring is
    colouring: Colouring
    remarks: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()  # of omics
    roots: tuple[str, ...] = ()  # those that the user gave, with any state, as in TNF=up

    @cached_property
    def shapes(self) -> list[str]:
        """By node: its type if it is no gene, and else its role."""
        types = self.nodes.get("node_type", self.nodes["role"]).fillna("")
        return [*self.nodes["role"].astype(object).mask(types.isin(["metabolite", "drug"]), types)]

    @cached_property
    def importance(self) -> Longs:
        """The nodes, with the strongest hits and the most stable connectors first, side by side."""
        nodes, links = self.nodes, np.bincount(self.ends.ravel(), minlength=len(self.nodes))
        order = np.lexsort((-links, -robustness_of(nodes), -nodes["prize"].to_numpy(float)))
        is_hit, share = nodes["prize"].to_numpy(float)[order] > 0, np.empty(len(order))
        for kind in (is_hit, ~is_hit):
            share[kind] = np.arange(kind.sum()) / max(kind.sum(), 1)
        share[nodes["role"].to_numpy()[order] == "terminal"] = -1
        return order[share.argsort(kind="stable")]

    def only(self, nodes: Flags, edges: Flags | bool = True, remark: str = "") -> "View":
        kept = np.flatnonzero(nodes[self.ends].all(axis=1) & edges)
        return replace(
            self,
            nodes=self.nodes[nodes],
            edges=self.edges.iloc[kept],
            ends=(np.cumsum(nodes) - 1)[self.ends[kept]],
            labels=[label for label, stays in zip(self.labels, nodes, strict=True) if stays],
            remarks=(*self.remarks, remark) if remark else self.remarks,
        )


def robustness_of(rows: pd.DataFrame) -> Any:
    """Give each row's robustness. Without resampling it is 1, as nothing is known to be fragile."""
    if "robustness" not in rows:
        return np.ones(len(rows))
    return rows["robustness"].to_numpy(float, na_value=1.0)


def whole_view(forest: Solution, colour: str | None = None) -> View:
    if not isinstance(forest, Solution):
        raise InputError("a figure takes one forest; a batch has them in its `results`")
    names = [*map(str, forest.nodes["name"])]
    order = np.array(sorted(range(len(names)), key=names.__getitem__), np.int64)
    pairs = np.array(forest.to_igraph().get_edgelist(), np.int64).reshape(-1, 2)
    depths = forest.nodes["depth"].to_numpy(np.int64)
    ends = order.argsort()[np.take_along_axis(pairs, depths[pairs].argsort(), axis=1)]
    nodes, by_child = forest.nodes.iloc[order], ends[:, 1].argsort()
    layers, root = tuple(forest.settings.get("layers") or ()), forest.settings.get("root")
    roots = tuple(forest.settings.get("roots") or ()) if root is None else (root,)
    if (unexplained := getattr(forest, "unexplained", None)) is not None:
        contradicted = unexplained.loc[unexplained["in_forest"].astype(bool), "name"]
        nodes = nodes.assign(**{STATE: _states_in_words(nodes, contradicted, roots)})
    labels = labels_of(nodes["name"], nodes.get("symbol", ()))
    edges, colouring = forest.edges.iloc[by_child], colouring_of(nodes, colour)
    view = View(nodes, edges, ends[by_child], labels, {}, colouring, (), layers, roots)
    return replace(view, modules=modules_of(view, getattr(forest, "enrichment", None)))


def is_calibrated(enrichment: pd.DataFrame) -> bool:
    """Tell whether gene sets had a permutation test. Results of 0.1.0 have no column for it."""
    return "calibrated_p" in enrichment and bool(enrichment["calibrated_p"].notna().any())


def modules_of(view: View, enrichment: pd.DataFrame | None) -> dict[int, Module]:
    if "module" not in view.nodes:
        return {}
    best: dict[str, str] = {}
    if enrichment is not None and is_calibrated(enrichment):
        passing = enrichment[enrichment["calibrated_p"].astype(float) <= SIGNIFICANT]
        passing = passing.sort_values(["calibrated_p", "p_value", "gene_set"])[::-1]
        best = dict(zip(map(str, passing["module"]), passing["gene_set"], strict=True))
    numbers = view.nodes["module"].to_numpy(np.int64)
    links = np.bincount(view.ends.ravel(), minlength=len(numbers))
    # Of hits that are about as strong, those that others hang from come first.
    weights = view.nodes["prize"].to_numpy(float).clip(0) * np.sqrt(links.clip(1))
    genes: dict[int, list[str]] = {}
    for node in np.lexsort((-links, -weights)):
        genes.setdefault(int(numbers[node]), []).append(view.labels[node])
    failed = numbers[~view.nodes["supported"].to_numpy(bool)] if "supported" in view.nodes else ()
    return {
        n: Module(n, len(named), named[:_MAIN_GENES], best.get(str(n)), is_unsupported=n in failed)
        for n, named in sorted(genes.items())
    }


def chosen(view: View, options: FigureOptions) -> View:
    """Take the part that the options ask for. If it is too large, the nodes nearest the roots."""
    whole = counted(len(view.nodes), "gene")
    if options.around:
        steps = STEPS_AROUND if options.steps is None else options.steps
        centres = [_node_named(view, gene) for gene in options.around]
        names = listed([view.labels[node] for node in centres])
        remark = f"The genes within {counted(steps, 'step')} of {names} are shown."
        view = view.only(_within(view, centres, steps), remark=remark)
    if options.module is not None:
        if options.module not in view.modules:
            known = f"its modules are 1 to {len(view.modules)}" if view.modules else "it has none"
            raise InputError(f"the result has no module {options.module}: {known}")
        inside = view.nodes["module"].to_numpy(np.int64) == options.module
        remark = f"Module {options.module} is shown, without its links to others."
        view = view.only(inside, remark=remark)
    if options.core:
        view = _core(view)
    if view.remarks and not len(view.nodes):
        raise InputError(
            "no gene of the result meets all these choices, so there is nothing to draw"
        )
    if view.remarks:  # A title names only genes that are shown.
        own = modules_of(view, None)
        titled = {n: view.modules[n]._replace(main_genes=own[n].main_genes) for n in own}
        view = replace(view, modules=view.modules | titled)
    if len(view.nodes) > MOST_NODES:
        ranks = view.nodes["depth"].to_numpy(np.int64).argsort(kind="stable").argsort()
        remark = f"The {MOST_NODES:,} of {whole} that are nearest to the roots are shown."
        view = view.only(ranks < MOST_NODES, remark=remark)
    return view


def _node_named(view: View, gene: object) -> int:
    for fold in (str, str.casefold):
        for names in (view.nodes["name"], view.labels, view.nodes.get("id", ())):
            found = [at for at, name in enumerate(names) if fold(str(name)) == fold(str(gene))]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(f"{len(found)} nodes are called {gene!r}; give one's own `name`")
    raise InputError(f"{gene!r} is not in the result; `explain` says why a gene is not")


def _within(view: View, centres: list[int], steps: int) -> Flags:
    reached = np.isin(np.arange(len(view.nodes)), centres)
    for _ in range(min(steps, len(reached))):
        reached[view.ends[reached[view.ends].any(axis=1)]] = True
    return reached


def _core(view: View) -> View:
    if "robustness" not in view.nodes:
        raise InputError(
            f"the firm core needs resampled runs: run the study with {flag.robustness}"
        )
    nodes = np.array(view.nodes.get("firm", robustness_of(view.nodes) >= STABLE), np.bool_)
    edges = (robustness_of(view.edges) >= STABLE) & nodes[view.ends].all(axis=1)
    every = np.arange(len(nodes))
    is_loose = nodes & ~np.isin(every, view.ends[edges]) & np.isin(every, view.ends)
    nodes &= ~is_loose
    remark = "Only the firm genes and their stable interactions are shown."
    if is_loose.any():
        remark += (
            f" That leaves out {counted(int(is_loose.sum()), 'firm gene')} with no stable link."
        )
    return view.only(nodes, edges, remark)
