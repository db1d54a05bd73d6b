"""What the solvers return: a forest's tables, with the caller's own positions."""

import html
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Longs
from ..base.errors import InputError, NotStored, missing_extra
from ..graph.network import (
    edge_facts,
    edge_ids,
    edge_table,
    node_ids,
    node_table,
    plain_columns,
    taken,
)
from .model.problem import Problem
from .model.solved import Solved

if TYPE_CHECKING:
    import igraph
    import networkx

Tables = dict[str, pd.DataFrame | Callable[[], pd.DataFrame]]  # Some are made on first use.


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A tree or a forest. Ids are positions in the caller's nodes and edges."""

    objective: float
    """Edge costs, prizes left out, negative prizes taken, and omega for each tree."""
    lower_bound: float | None
    """No solution has a lower objective than this. None if the method gives no bound."""
    gap: float | None
    """`(objective - lower_bound) / objective`."""
    converged: bool
    """Whether Max-Sum settled (`method="maxsum"`), or else no time limit cut the work short."""
    iterations: int
    """How many sweeps of Max-Sum ran."""
    settings: dict[str, Any]
    """Every option, with the values that were chosen."""
    summary: dict[str, Any]
    """What summary.json holds."""
    _tables: Tables
    _ids: dict[str, Longs]  # "nodes", "edges", "roots", and the edges' "ends" among the nodes
    _solved: Solved | None = None  # A folder does not hold the problem.

    @classmethod
    def _of(cls, summary: dict[str, Any], *private: Any, **more: Any) -> Self:
        names = ("objective", "lower_bound", "gap", "converged", "iterations", "settings")
        public: list[Any] = [*(summary[name] for name in names), summary]
        return cls(*public, *private, **more)

    def _table(self, name: str) -> Any:
        if callable(table := self._tables.get(name)):
            table = self._tables[name] = table()
        return table

    def _interactions(self) -> pd.DataFrame:
        if "interactions" not in self._tables:
            raise InputError("this result has only its own edges; find_subnetwork keeps the others")
        if self.nodes["name"].duplicated().any():
            raise InputError("two nodes have one name, so their interactions cannot be told apart")
        return self._table("interactions")

    def _positions(self, kind: str) -> Longs:
        if kind not in self._ids:
            raise NotStored("this folder lacks the positions in the network; run the study again")
        return self._ids[kind].copy()

    @property
    def node_ids(self) -> Longs:
        """The chosen nodes, in rising order."""
        return self._positions("nodes")

    @property
    def edge_ids(self) -> Longs:
        """The chosen edges, in rising order."""
        return self._positions("edges")

    @property
    def roots(self) -> Longs:
        """The root of each tree, largest tree first."""
        return self._positions("roots")

    @property
    def nodes(self) -> pd.DataFrame:
        """The chosen nodes, indexed by id: name, prize, role, tree, parent, depth, ..."""
        return self._table("nodes")

    @property
    def edges(self) -> pd.DataFrame:
        """The chosen edges, indexed by id: source (the parent), target, cost, ..."""
        return self._table("edges")

    @property
    def history(self) -> pd.DataFrame:
        """Each sweep's `residual`, in typical edge costs, and the `objective` of its tree."""
        rows = np.array(self._table("history") if "history" in self._tables else [], float)
        sweeps = pd.RangeIndex(1, len(rows) + 1, name="sweep")
        return pd.DataFrame(rows.reshape(-1, 2), sweeps, ["residual", "objective"])

    @property
    def fields(self) -> Floats | None:
        """With `method="maxsum"`: how much it prefers each node of the network in to out."""
        if not self._solved or (fields := self._solved.outcome.fields) is None:
            return None
        return fields[np.argsort(node_ids(self._solved.problem.network))]

    def to_igraph(self, *, interactions: bool = False) -> "igraph.Graph":
        """Give the forest, with the input's attributes and the columns of `nodes` and `edges`.

        Parameters
        ----------
        interactions
            Give every interaction among a study's genes, and not only those of the forest.

        Returns
        -------
        igraph.Graph
            It is directed, from parent to child, if the network has a directed edge. A stored
            result has only its tables' columns.

        Examples
        --------
        >>> import pcst_bio as pb
        >>> pb.steiner_tree([(0, 1), (1, 2)], [5, 0, 5]).to_igraph().vs["role"]
        ['hit', 'connector', 'hit']
        """
        nodes, edges = dict[str, Any](), dict[str, Any]()
        if solved := self._solved:
            network = solved.problem.network
            for kept, given, chosen, ids in (
                (nodes, network.node_attributes, solved.nodes, node_ids),
                (edges, network.edge_attributes, solved.edges, edge_ids),
            ):
                chosen = chosen[np.argsort(ids(network, chosen))]
                kept |= {name: taken(values, chosen) for name, values in given.items()}
        directed, ends = self.summary["directed"], self._ids.get("ends")
        if interactions:
            return graph_of_tables(self.nodes, self._interactions(), directed, None, (nodes, {}))
        return graph_of_tables(self.nodes, self.edges, directed, ends, (nodes, edges))

    def to_networkx(self, *, interactions: bool = False) -> "networkx.Graph":
        """Give the graph of `to_igraph`, with its nodes by name. It needs the extra `networkx`.

        Parameters
        ----------
        interactions
            As in `to_igraph`. Of several between two genes, the forest's or the first is kept.

        Returns
        -------
        networkx.Graph
            It is a `DiGraph`, from parent to child, if the network has a directed edge.

        Examples
        --------
        >>> import pcst_bio as pb
        >>> pb.steiner_tree([(0, 1), (1, 2)], [5, 0, 5]).to_networkx().nodes["1"]["role"]
        'connector'
        """
        try:
            import networkx
        except ImportError:
            raise missing_extra("to_networkx", "networkx") from None

        def values(item: Any) -> dict[str, Any]:
            return {k: v for k, v in item.attributes().items() if v is not None and v == v}

        graph, names = self.to_igraph(interactions=interactions), [*map(str, self.nodes["name"])]
        if len({*names}) < len(names):
            raise InputError("two nodes have one name, which NetworkX would merge; use to_igraph")
        made = networkx.DiGraph() if graph.is_directed() else networkx.Graph()
        made.add_nodes_from(zip(names, map(values, graph.vs), strict=True))
        for edge in graph.es:
            if not made.has_edge(*(ends := (names[edge.source], names[edge.target]))):
                made.add_edges_from([(*ends, values(edge))])
        return made

    def _repr_html_(self) -> str:
        """Show the summary, the nodes of the highest prize, and any notes, in Jupyter."""
        strongest = self.nodes.sort_values("prize", ascending=False, kind="stable").head(10)
        table = strongest.to_html(index=False, na_rep="", float_format="{:.3g}".format)
        notes = "".join(f"<li>{html.escape(note)}</li>" for note in self.summary.get("notes", ()))
        text = html.escape(repr(self))
        return f'<pre style="white-space: pre-wrap">{text}</pre>{table}<ul>{notes}</ul>'

    def __repr__(self) -> str:
        sizes = ", ".join(f"{k}={self.summary['sizes'][k]}" for k in ("nodes", "edges", "trees"))
        gap = "" if self.gap is None else f", gap={self.gap:.2%}"
        return f"{type(self).__name__}({sizes}, objective={self.objective:.6g}{gap})"


def solution_of(solved: Solved) -> Solution:
    """Describe a verified forest. Its tables wait until they are asked for."""
    problem, (nodes, parents, edges) = solved.problem, solved.forest
    network, hangs = problem.network, edges >= 0
    sizes = {"nodes": len(nodes), "edges": int(hangs.sum()), "trees": int((~hangs).sum())}
    summary = {
        "command": "tree" if problem.omega is None else "forest",
        "objective": solved.objective,
        "lower_bound": solved.lower_bound,
        "gap": solved.gap,
        "converged": solved.outcome.converged,
        "iterations": len(solved.outcome.history),
        "directed": bool(network.directed.any()),
        "sizes": sizes | {"network_nodes": network.size, "network_edges": len(network.tail)},
        "settings": _settings(problem) | solved.options.settings(),
    }
    chosen, links = np.sort(node_ids(network, nodes)), edge_ids(network, edges[hangs])
    ends = node_ids(network, np.column_stack([parents, nodes])[hangs][np.argsort(links)])
    ids = {"nodes": chosen, "edges": np.sort(links), "roots": node_ids(network, solved.roots)}
    tables: Tables = {
        "nodes": partial(forest_nodes, solved),
        "edges": partial(forest_edges, solved),
    }
    if history := solved.outcome.history:
        tables["history"] = partial(pd.DataFrame, history, columns=["residual", "objective"])
    return Solution._of(summary, tables, ids | {"ends": chosen.searchsorted(ends)}, solved)


def _settings(problem: Problem) -> dict[str, Any]:
    stated: dict[str, Any] = {"lam": problem.lam, "omega": problem.omega, "depth": problem.depth}
    names = problem.network.names or range(problem.network.size)
    if problem.omega is None:
        return stated if problem.root is None else stated | {"root": names[problem.root]}
    if np.array_equal(problem.starts, problem.terminals | (problem.prizes > 0)):
        return stated
    return stated | {"roots": sorted(names[node] for node in np.flatnonzero(problem.starts))}


def forest_nodes(solved: Solved, prizes: Floats | None = None, /, **more: Any) -> pd.DataFrame:
    """List the chosen nodes. `prizes` may be the measured ones, in place of the problem's."""
    problem, nodes = solved.problem, solved.nodes
    prizes = (problem.prizes if prizes is None else prizes)[nodes]
    number = np.zeros(problem.network.size, np.int64)
    number[solved.roots] = np.arange(1, len(solved.roots) + 1)
    roles = np.where(problem.terminals[nodes], "terminal", np.where(prizes > 0, "hit", "connector"))
    columns = {
        "prize": prizes,
        "role": pd.array(roles, dtype="string"),
        "tree": number[solved.verified.root_of],
        "parent": problem.network.names_of(solved.forest.parents),
        "depth": solved.verified.depth,
    }
    if states := solved.verified.states:
        columns["state"] = states.state
    return node_table(problem.network, nodes, **columns | more).sort_index()


def forest_edges(solved: Solved, **more: Any) -> pd.DataFrame:
    """List the chosen edges. `more` columns are in the order of `solved.edges`."""
    network, rising = solved.problem.network, np.argsort(solved.forest.edges)[len(solved.roots) :]
    children, parents, edges = (column[rising] for column in solved.forest)
    columns = {"source": network.names_of(parents), "target": network.names_of(children)}
    columns |= {"cost": solved.problem.costs[edges]} | edge_facts(network, edges)
    if signs := solved.problem.signs:
        columns["unsigned"] = signs.edges[edges] == 0
    return edge_table(network, edges, **columns | more).sort_index()


def graph_of_tables(
    nodes: pd.DataFrame,
    edges: pd.DataFrame,
    directed: bool,
    ends: Longs | None = None,
    given: tuple[Mapping[str, Any], Mapping[str, Any]] = ({}, {}),
) -> "igraph.Graph":
    """Make a graph with the `given` attributes of nodes and edges, and then the tables' columns.

    Without `ends`, its edges go by the nodes' names.
    """
    import igraph

    if ends is None:
        place = {name: at for at, name in enumerate(nodes["name"])}
        ends = np.array([place[name] for name in edges.iloc[:, :2].to_numpy().ravel()])
    of_nodes = plain_columns(given[0]) | plain_columns(nodes) | {"name": [*map(str, nodes["name"])]}
    of_edges = plain_columns(given[1]) | plain_columns(edges.iloc[:, 2:])
    return igraph.Graph(len(nodes), ends.reshape(-1, 2).tolist(), directed, {}, of_nodes, of_edges)
