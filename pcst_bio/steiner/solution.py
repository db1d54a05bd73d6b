"""What the solvers return."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Longs
from ..graph.foreign import as_networkx
from ..graph.network import Network, plain_list
from ..graph.ordering import (
    by_callers_nodes,
    callers_edges,
    callers_network,
    callers_nodes,
    edge_facts,
    edge_rows,
    node_rows,
)
from .model.solved import Solved
from .model.translate import Forest

if TYPE_CHECKING:
    import igraph
    import networkx


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """A tree or a forest. Ids are positions in the caller's nodes and edges."""

    _solved: Solved

    @property
    def _network(self) -> Network:
        return self._solved.problem.network

    @property
    def node_ids(self) -> Longs:
        """The chosen nodes, in rising order."""
        return np.sort(callers_nodes(self._network, self._solved.nodes))

    @property
    def edge_ids(self) -> Longs:
        """The chosen edges, in rising order."""
        return np.sort(callers_edges(self._network, self._solved.edges))

    @property
    def roots(self) -> Longs:
        """The root of each tree, largest tree first."""
        return callers_nodes(self._network, self._solved.roots)

    @property
    def objective(self) -> float:
        """Edge costs, prizes left out, negative prizes taken, and omega for each tree."""
        return self._solved.objective

    @property
    def lower_bound(self) -> float | None:
        """No solution has a lower objective than this. None if the method gives no bound."""
        return self._solved.lower_bound

    @property
    def gap(self) -> float | None:
        """`(objective - lower_bound) / objective`."""
        return self._solved.gap

    @property
    def converged(self) -> bool:
        """Whether Max-Sum settled (`method="maxsum"`), or else no time limit cut the work short."""
        return self._solved.outcome.converged

    @property
    def iterations(self) -> int:
        """How many sweeps of Max-Sum ran."""
        return len(self._solved.outcome.history)

    @cached_property
    def history(self) -> pd.DataFrame:
        """Each sweep's `residual`, in typical edge costs, and the `objective` of its tree."""
        return history_table(self._solved.outcome.history)

    @property
    def fields(self) -> Floats | None:
        """With `method="maxsum"`: how much it prefers each node of the network in to out."""
        if (fields := self._solved.outcome.fields) is None:
            return None
        return by_callers_nodes(self._network, fields[: self._network.size].copy())

    @property
    def settings(self) -> dict[str, Any]:
        """The numbers and options that the solver was given."""
        problem = self._solved.problem
        stated = {"lam": problem.lam, "omega": problem.omega, "depth": problem.depth}
        return stated | self._given_roots() | self._solved.options.settings()

    def _given_roots(self) -> dict[str, Any]:
        problem = self._solved.problem
        names = problem.network.names or range(problem.network.size)
        if problem.omega is None:
            return {} if problem.root is None else {"root": names[problem.root]}
        if np.array_equal(problem.starts, problem.terminals | (problem.prizes > 0)):
            return {}
        return {"roots": sorted(names[node] for node in np.flatnonzero(problem.starts))}

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """The chosen nodes, indexed by id: name, prize, role, tree, parent, depth."""
        problem, nodes = self._solved.problem, self._solved.forest.nodes
        roles = np.where(problem.prizes[nodes] > 0, "hit", "connector")
        number = np.zeros(problem.network.size, np.int64)
        number[self._solved.roots] = np.arange(1, len(self.roots) + 1)
        columns = {
            "name": problem.network.names_of(nodes),
            "prize": problem.prizes[nodes],
            "role": np.where(problem.terminals[nodes], "terminal", roles),
            "tree": number[self._solved.verified.root_of],
            "parent": problem.network.names_of(self._solved.forest.parents),
            "depth": self._solved.verified.depth,
        }
        if states := self._solved.verified.states:
            columns["state"] = states.state
        return node_rows(problem.network, nodes, columns)

    def _hanging(self) -> Forest:
        """The nodes that have a parent."""
        forest = self._solved.forest
        return Forest(*(column[forest.edges >= 0] for column in forest))

    @cached_property
    def edges(self) -> pd.DataFrame:
        """The chosen edges, indexed by id: source (the parent), target and cost.

        Where the network has them, there are also `directed`, `sign`, `type`, `references` and
        `databases`.
        """
        network, (children, parents, edges) = self._network, self._hanging()
        columns = {
            "source": network.names_of(parents),
            "target": network.names_of(children),
            "cost": self._solved.problem.costs[edges],
        }
        columns |= edge_facts(network, edges)
        if signs := self._solved.problem.signs:
            columns["unsigned"] = signs.edges[edges] == 0
        return edge_rows(network, edges, columns)

    def to_igraph(self) -> "igraph.Graph":
        """The forest, with the input's attributes and the columns of `nodes` and `edges`.

        Returns
        -------
        igraph.Graph
            It is directed, from parent to child, if the network has a directed edge.

        Examples
        --------
        >>> import pcst_bio as pb
        >>> pb.steiner_tree([(0, 1), (1, 2)], [5, 0, 5]).to_igraph().vs["role"]
        ['hit', 'connector', 'hit']
        """
        import igraph

        network, nodes, hanging = callers_network(self._network), self.node_ids, self._hanging()
        ends = callers_nodes(self._network, np.column_stack([hanging.parents, hanging.nodes]))
        ends = np.searchsorted(nodes, ends[np.argsort(callers_edges(self._network, hanging.edges))])
        graph = igraph.Graph(len(nodes), ends.tolist(), directed=bool(network.directed.any()))
        for items, ids, given, table in (
            (graph.vs, nodes, network.node_attributes, self.nodes),
            (graph.es, self.edge_ids, network.edge_attributes, self.edges.iloc[:, 2:]),
        ):
            for name, values in given.items():
                items[name] = (
                    plain_list(pd.Series(values).iloc[ids])
                    if hasattr(values, "dtype")
                    else [values[at] for at in ids]
                )
            for title, column in table.items():
                items[title] = [None if value is pd.NA else value for value in column.tolist()]
        graph.vs["name"] = [str(name) for name in self.nodes["name"]]
        return graph

    def to_networkx(self) -> "networkx.Graph":
        """The graph of `to_igraph`, with its nodes by name. It needs the extra `networkx`.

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
        return as_networkx(self.to_igraph())

    def _repr_html_(self) -> str:
        """For Jupyter: the summary, and the nodes of the highest prize."""
        return strongest_as_html(repr(self), self.nodes)

    def __repr__(self) -> str:
        gap = "" if self.gap is None else f", gap={self.gap:.2%}"
        return (
            f"{type(self).__name__}(nodes={len(self.node_ids)}, edges={len(self.edge_ids)}, "
            f"trees={len(self.roots)}, objective={self.objective:.6g}{gap})"
        )


def history_table(history: Any) -> pd.DataFrame:
    rows = np.array(history).reshape(-1, 2)
    sweeps = pd.RangeIndex(1, len(rows) + 1, name="sweep")
    return pd.DataFrame(rows, index=sweeps, columns=["residual", "objective"])


def strongest_as_html(title: str, nodes: pd.DataFrame) -> str:
    strongest = nodes.sort_values("prize", ascending=False, kind="stable").head(10)
    table = strongest.to_html(index=False, na_rep="", float_format="{:.3g}".format)
    return f"<p><b>{title}</b></p>{table}"


def solved_of(solution: Solution) -> Solved:
    """For the package's own use. An attribute would be a promise to users."""
    return solution._solved  # noqa: SLF001
