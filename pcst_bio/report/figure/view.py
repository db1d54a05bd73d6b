"""What a figure shows of a result: its genes, their interactions, their modules and colours."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...base.arrays import Flags, Longs
from ...base.errors import InputError
from ...base.names import labels_of
from ...graph.network import PULLED_DOWN
from ...interpret.titles import main_genes
from ...steiner.solution import Solution
from .colours import AGAINST, LISTED, STATE, Colouring, colouring_of
from .dense import dense_groups

SMALLEST_MODULE = 3
_CONFIDENCES = {"under 0.7": -1.0, "0.7 to 0.9": 0.7, "0.9 or more": 0.9}  # as STRING's


class Module(NamedTuple):
    number: int
    size: int
    title: str
    held: int | None = None  # If the title is a gene set: how many of the genes that holds.
    p_value: float | None = None
    is_unsupported: bool = False  # whether it was tested, and did not pass
    is_numbered: bool = True
    remark: str = ""
    is_of_baits: bool = False

    @property
    def passes(self) -> bool:
        return self.p_value is not None and not self.is_unsupported

    @property
    def is_main(self) -> bool:
        """Whether it is worth a box of its own."""
        return self.passes or self.is_of_baits or self.size >= SMALLEST_MODULE


@dataclass(frozen=True, eq=False)
class View:
    """Its rows are in an order that does not depend on the forest's."""

    nodes: pd.DataFrame
    edges: pd.DataFrame  # with `in_forest`; those run from the parent to the child
    ends: Longs  # by edge: the places in `nodes` of its source and its target
    labels: list[str]
    modules: dict[int, Module]  # of the whole forest, as the colouring is
    colouring: Colouring
    remarks: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()  # of omics
    roots: tuple[str, ...] = ()  # those that the user gave, with any state, as in TNF=up
    is_tree: bool = True  # whether it has only the forest's own edges
    grades: dict[str, float] = field(default_factory=dict)  # the least `reliability` of each
    quantity: str | None = None  # what was measured
    dense: Longs | None = None  # by node; the genes of a dense group have the same number
    boxed: frozenset[int] | None = None  # if only these modules get a box of their own
    baits: tuple[str, ...] = ()  # of the whole pull-down, by name
    alone: pd.DataFrame | None = None  # strong hits that are only listed, each with its `label`

    @property
    def is_pull_down(self) -> bool:
        return PULLED_DOWN in self.edges

    @cached_property
    def from_bait(self) -> tuple[Longs, Flags]:
        """By edge: its bait's number or -1, and whether the network has it too."""
        is_own, pairs = (
            self.edges[PULLED_DOWN].to_numpy(bool),
            np.sort(self.ends) @ [len(self.nodes), 1],
        )
        numbers = (
            pd.Index(self.baits).get_indexer(pd.Index(self.nodes["name"]))[self.ends].max(axis=1)
        )
        return np.where(is_own, numbers, -1), is_own & np.isin(pairs, pairs[~is_own])

    @cached_property
    def shapes(self) -> list[str]:
        """By node: its type if it is no gene, and else its role."""
        roles = (
            self.nodes["role"].astype(object).replace(["neighbour", "missing member"], "connector")
        )
        if "locus" in self.nodes:  # A locus has one prize, but its other genes are hits too.
            roles = roles.mask(self.nodes["locus"].notna() & (roles == "connector"), "echo")
        is_root = (self.nodes.get("depth", 1) == 0) & (roles == "connector") & bool(self.roots)
        types = self.nodes.get("node_type", roles).fillna("")
        return [*roles.mask(is_root, "root").mask(types.isin(["metabolite", "drug"]), types)]

    @cached_property
    def importance(self) -> Longs:
        """The nodes, with the strongest hits and the firmest added genes first, side by side."""
        nodes, links = self.nodes, np.bincount(self.ends.ravel(), minlength=len(self.nodes))
        prizes = nodes["prize"].to_numpy(float).clip(0)
        order = np.lexsort((-links, -robustness_of(nodes), -prizes))
        is_hit, share = prizes[order] > 0, np.empty(len(order))
        for kind, pace in ((is_hit, 1), (~is_hit, 2)):
            share[kind] = pace * np.arange(kind.sum()) / max(kind.sum(), 1)
        share[nodes["role"].isin(["terminal", "bait"]).to_numpy()[order]] = -1
        return order[share.argsort(kind="stable")]

    @property
    def in_forest(self) -> Flags:
        return self.edges["in_forest"].to_numpy(bool)

    @property
    def graded_by(self) -> str:
        kind = "confidence" if "confidence" in self.edges else "cost"
        return f"interaction's {kind}:" * bool(self.grades)

    @property
    def module_numbers(self) -> Longs:
        return self.nodes["module"].to_numpy(np.int64)

    def only(self, nodes: Flags, edges: Flags | bool = True, remark: str = "") -> "View":
        kept = np.flatnonzero(nodes[self.ends].all(axis=1) & edges)
        return replace(
            self,
            nodes=self.nodes[nodes],
            edges=self.edges.iloc[kept],
            ends=(np.cumsum(nodes) - 1)[self.ends[kept]],
            labels=[label for label, stays in zip(self.labels, nodes, strict=True) if stays],
            dense=None if self.dense is None else self.dense[nodes],
            remarks=(*self.remarks, remark) if remark else self.remarks,
        )

    def as_tree(self) -> "View":
        return replace(self.only(np.ones(len(self.nodes), bool), self.in_forest), is_tree=True)


def robustness_of(rows: pd.DataFrame) -> Any:
    """Give each row's robustness. Without resampling it is 1, as nothing is known to be fragile."""
    if "robustness" not in rows:
        return np.ones(len(rows))
    return rows["robustness"].to_numpy(float, na_value=1.0)


def reliability_of(edges: pd.DataFrame) -> Any:
    """Give each interaction's confidence, or else the negative of its cost."""
    if "confidence" in edges:
        return edges["confidence"].to_numpy(float)
    return -edges["cost"].to_numpy(float) if "cost" in edges else np.zeros(len(edges))


def grades_of(edges: pd.DataFrame) -> dict[str, float]:
    """Part the interactions in three, from the least reliable. None if they are all alike."""
    if "confidence" in edges:
        return _CONFIDENCES
    edges = edges[~edges[PULLED_DOWN]] if PULLED_DOWN in edges else edges
    if "cost" not in edges or edges["cost"].nunique() < 2:
        return {}
    low, high = (float(f"{x:.2g}") for x in edges["cost"].quantile([1 / 3, 2 / 3]))
    return {f"over {high:g}": -np.inf, f"up to {high:g}": -high, f"up to {low:g}": -low}


def whole_view(forest: Solution, colour: str | None = None) -> View:
    if not isinstance(forest, Solution):
        raise InputError("a figure takes one forest; a batch has them in its `results`")
    names = [*map(str, forest.nodes["name"])]
    order = np.array(sorted(range(len(names)), key=names.__getitem__), np.int64)
    nodes, edges = forest.nodes.iloc[order], getattr(forest, "interactions", None)
    if is_tree := edges is None or len({*names}) < len(names):
        pairs = np.array(forest.to_igraph().get_edgelist(), np.int64).reshape(-1, 2)
        depths = forest.nodes["depth"].to_numpy(np.int64)
        ends = order.argsort()[np.take_along_axis(pairs, depths[pairs].argsort(), axis=1)]
        edges = forest.edges.assign(in_forest=True)
    else:
        ends = pd.Index(nodes["name"]).get_indexer(edges[["source", "target"]].to_numpy().ravel())
        ends = ends.astype(np.int64).reshape(-1, 2)
    layers, root = tuple(forest.settings.get("layers") or ()), forest.settings.get("root")
    roots = tuple(forest.settings.get("roots") or ()) if root is None else (root,)
    if (unexplained := getattr(forest, "unexplained", None)) is not None:
        nodes = nodes.assign(**{STATE: _states_in_words(nodes, unexplained, roots)})
    if forest.summary.get("quantity", "") is None:
        nodes = nodes.assign(**{LISTED: np.where(nodes["prize"] > 0, "yes", "no")})
    labels, by_ends = labels_of(nodes["name"], nodes.get("symbol", ())), np.lexsort(ends.T)
    colouring = colouring_of(nodes, colour, quantity := forest.summary.get("quantity"))
    edges = edges.iloc[by_ends].reset_index(drop=True)
    view = View(nodes, edges, ends[by_ends], labels, {}, colouring, (), layers, roots, is_tree)
    view = replace(view, baits=(*nodes["name"][nodes["role"] == "bait"],))
    modules = modules_of(view, getattr(forest, "modules", None))
    if modules and not is_tree:  # A direction would be lost within a group.
        binds = ~edges.filter(["directed", "sign"]).fillna(0).astype(bool).any(axis=1).to_numpy()
        confidences = np.full(len(edges), edges.get("confidence", 1.0))[binds]
        view = replace(view, dense=dense_groups(_alike(view), view.ends[binds], confidences))
    return replace(view, modules=modules, grades=grades_of(edges), quantity=quantity)


def _alike(view: View) -> Longs:
    """Number the genes that one line may stand for: of a module, and alike towards each bait."""
    if not view.is_pull_down:
        return view.module_numbers
    (baits, is_known), kinds = (
        view.from_bait,
        np.zeros((len(view.nodes), len(view.baits)), np.int64),
    )
    own = baits >= 0
    kinds[view.ends[own].T, baits[own]] = is_known[own] + int(len(view.baits) > 1)
    return np.unique(np.column_stack([view.module_numbers, kinds]), axis=0, return_inverse=True)[
        1
    ].ravel()


def _states_in_words(
    nodes: pd.DataFrame, unexplained: pd.DataFrame, roots: Collection[str]
) -> list[str]:
    """Say each node's state, and how it is known. Results of 0.2.0 knew only of hits' conflicts."""
    way = nodes["state"].map({1: "up", -1: "down"}).astype(object)
    is_given = (nodes["name"].astype(object) + "=" + way).isin(roots)
    origin = np.where(nodes["known_state"] != 0, ", as measured", ", inferred")
    words = way + np.where(is_given, ", as given", origin).astype(object)
    is_against = nodes["name"].isin(unexplained["name"][unexplained["in_forest"].astype(bool)])
    return [*words.mask(nodes.get("against_measurement", is_against), AGAINST)]


def modules_of(view: View, table: pd.DataFrame | None = None) -> dict[int, Module]:
    """Describe the modules as their `table` does, or else by their main genes."""
    if "module" not in view.nodes:
        return {}
    numbers, prizes = view.module_numbers, view.nodes["prize"].to_numpy(float)
    main, sizes = main_genes(view.labels, numbers, prizes, view.ends), np.bincount(numbers)
    found = {n: Module(n, int(sizes[n]), ", ".join(genes)) for n, genes in main.items()}
    failed = numbers[~view.nodes["supported"].to_numpy(bool)] if "supported" in view.nodes else ()
    for row in [] if table is None else table.to_dict("records"):
        held, p = (None if pd.isna(x := row.get(k)) else x for k in ("label_genes", "p_value"))
        n = row["module"]
        found[n] = Module(n, row["size"], row["label"], held, p, n in failed)
    for n in numbers[view.nodes["role"].to_numpy() == "bait"].tolist() if table is not None else ():
        found[n] = Module(n, int(sizes[n]), found[n].title, is_numbered=False, is_of_baits=True)
    return found
