"""`shallow_clusters`: its input, the choice of links, and its result."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Longs
from ..base.errors import InputError, non_negative, one_of, some, whole_number
from ..base.messages import Notes, counted
from ..graph.adjacency import undirected_adjacency
from ..graph.network import Network, as_name, first_number
from ..graph.values import edge_costs, unused_numbers
from ..kernels.clock import Clock, interruptibly
from ..options.choices import METRICS
from ..read.networks import as_network
from ..read.source import as_pandas
from .distances import Edges, Space, candidate_edges, space_of, spanning_edges
from .linkage import centred, cheapest_forest
from .search import Search, ShallowForest

_ALL_PAIRS, _NEIGHBORS = 6000, 10


@dataclass(frozen=True, eq=False, repr=False)
class Clusters:
    """A spanning forest. Its arrays are by point, apart from `exemplars`."""

    labels: Longs
    """The clusters count from 0, largest first."""
    exemplars: Longs
    """The root of each cluster."""
    parents: Longs
    """The parent's position, or -1 for an exemplar."""
    depths: Longs
    """The number of links to the exemplar."""
    distances: Floats
    """To the parent, or 0 for an exemplar."""
    penalty: float
    """As it was given, or found for `n_clusters`."""
    notes: list[str]
    """What was assumed."""
    _names: list[str] | None
    _points: Floats | None

    @property
    def objective(self) -> float:
        """The distances to the parents, and `penalty` for each cluster."""
        return float(self.distances.sum() + self.penalty * len(self.exemplars))

    @property
    def nodes(self) -> pd.DataFrame:
        """Each point's `name`, `cluster` (from 1), `exemplar`, `parent`, `depth` and `distance`.

        Points without names go by their positions. An exemplar's parent is missing.
        """
        numbers = np.arange(len(self.labels)) + first_number.get()
        names = pd.array(numbers) if self._names is None else pd.array(self._names, "string")
        exemplars = names[self.exemplars[self.labels]]
        columns = {
            "name": names,
            "cluster": self.labels + 1,
            "exemplar": exemplars,
            "parent": names.take(self.parents, allow_fill=True),
            "depth": self.depths,
            "distance": self.distances,
        }
        return pd.DataFrame(columns, pd.RangeIndex(len(names), name="node"))

    def __repr__(self) -> str:
        return (
            f"Clusters(points={len(self.labels)}, clusters={len(self.exemplars)}, "
            f"penalty={self.penalty:.6g}, objective={self.objective:.6g})"
        )


def points_of(clusters: Clusters) -> Floats | None:
    """Give the points as the metric saw them. A graph or a matrix of distances has none."""
    return clusters._points  # noqa: SLF001


def shallow_clusters(
    data: Any,
    *,
    depth: int | None,
    penalty: float | None = None,
    n_clusters: int | None = None,
    metric: str = "euclidean",
    neighbors: int | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Clusters:
    """Span the data by shallow trees, at the least distance plus `penalty` for each tree.

    Parameters
    ----------
    data
        Points, one to a row, in an array or a DataFrame; a matrix of distances; or a graph, whose
        `cost` is the distance. A DataFrame is a graph if it begins with two columns of text and
        has `cost` or no numbers.
    depth
        The most links from a point to its exemplar. 1 has the objective of affinity propagation
        (whose default metric is "sqeuclidean"). None is single linkage, cut at `penalty`.
    penalty, n_clusters
        Give one. For `n_clusters`, the penalty is searched.
    metric
        "euclidean", "sqeuclidean", "manhattan", "correlation" (1 - r), "cosine", "precomputed",
        or "graph" for a table or an array of edges.
    neighbors
        Under a depth bound, consider only each point's so many nearest, and a few far ones. By
        default all pairs count up to 6,000 points, and above that 10 neighbours.

    Returns
    -------
    Clusters
        Each point's cluster and parent, the exemplars, the objective, and the table `nodes`.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> points = [[0.0], [1.0], [2.0], [10.0]]
    >>> found = pb.shallow_clusters(points, depth=1, penalty=5)
    >>> found.labels.tolist(), found.exemplars.tolist(), found.objective
    ([0, 0, 0, 1], [1, 3], 12.0)
    """
    one_of("metric", metric, METRICS)
    depth = None if depth is None else whole_number("depth", depth, 1)
    neighbors = None if neighbors is None else whole_number("neighbors", neighbors, 1)
    if (penalty is None) == (n_clusters is None):
        raise InputError("give either penalty or n_clusters")
    price = None if penalty is None else non_negative("penalty", penalty)
    wanted = 0 if n_clusters is None else whole_number("n_clusters", n_clusters, 1)
    rng, notes = np.random.default_rng(whole_number("seed", seed, 0)), Notes(topic="Links")
    source, names = _source(data, metric, notes)
    size = len(source) if isinstance(source, Space) else source.size
    clock = Clock(progress=progress)
    if not size or wanted > size:
        raise InputError(f"there are {counted(size, 'point')}, which is too few to cluster so")
    if neighbors and isinstance(source, Network):
        notes.warn(f"neighbors={neighbors} has no effect: in a graph, every edge is considered")
    elif neighbors and depth is None:
        notes.warn(f"neighbors={neighbors} has no effect: with no depth, all pairs are considered")

    def find() -> ShallowForest:
        matrix = None
        if isinstance(source, Network):
            edges = whole = Edges(source.tail, source.head, edge_costs(source, None))
        elif depth is None:
            edges = whole = spanning_edges(source, clock)
        else:
            edges = whole = candidate_edges(source, neighbors or _NEIGHBORS, rng, clock)
            if neighbors is None and size <= _ALL_PAIRS:
                matrix = np.ascontiguousarray(source.between(slice(None)))
                whole = spanning_edges(Space(matrix, "precomputed"), clock)
            else:
                tell = notes.info if neighbors else notes.warn
                tell(
                    f"only each point's {neighbors or _NEIGHBORS} nearest neighbours, and a few "
                    "far points, could be its parent; neighbors sets that number"
                )
        spanning = cheapest_forest(size, whole)
        if depth is None:
            return _single_linkage(size, spanning, price, wanted)
        search = Search(undirected_adjacency(size, *edges), matrix, spanning, depth, rng, clock)
        if price is not None:
            return search.at_penalty(price)
        forest = _single_linkage(size, spanning, None, wanted)
        return forest if _climb(forest)[1].max() <= depth else search.with_trees(wanted)

    forest = interruptibly(find, clock)
    if wanted and forest.trees != wanted:
        notes.warn(
            f"no penalty was found for {wanted:,} clusters; the nearest has {forest.trees:,}"
        )
    notes.raise_warnings()
    tops, depths = _climb(forest)
    roots, tree, sizes = np.unique(tops, return_inverse=True, return_counts=True)
    order = np.argsort(-sizes, kind="stable")
    points = source.values if isinstance(source, Space) and metric != "precomputed" else None
    return Clusters(
        np.argsort(order)[tree],
        roots[order],
        forest.parents.astype(np.int64),
        depths,
        forest.costs,
        forest.penalty,
        notes.as_text(),
        names,
        points,
    )


def _single_linkage(
    size: int, spanning: Edges, penalty: float | None, wanted: int
) -> ShallowForest:
    if penalty is not None:
        count = int(np.searchsorted(spanning.cost, penalty, "right"))
    else:
        count = min(size - wanted, len(spanning.cost))
        around = np.concatenate([[0.0], spanning.cost, 2 * spanning.cost[-1:]])
        penalty = float(around[count : count + 2].mean())
    return ShallowForest(*centred(size, spanning, count)[:2], penalty)


def _climb(forest: ShallowForest) -> tuple[Longs, Longs]:
    """Find each point's root and depth, by doubling."""
    up = np.where(forest.parents < 0, np.arange(len(forest.parents)), forest.parents)
    depths = (forest.parents >= 0).astype(np.int64)
    while (up[up] != up).any():
        depths, up = depths + depths[up], up[up]
    return up, depths


def _source(data: Any, metric: str, notes: Notes) -> tuple[Space | Network, list[str] | None]:
    data, names = as_pandas(data), None
    is_graph = metric == "graph" or isinstance(data, Network) or hasattr(data, "is_directed")
    if hasattr(data, "tocsr") and not is_graph:
        raise InputError("for a sparse matrix of edges give metric='graph'; points must be dense")
    if isinstance(data, pd.DataFrame) and not is_graph:
        is_number = np.array([kind.kind in "iufb" for kind in data.dtypes], np.bool_)
        is_graph = data.shape[1] > 1 and not is_number[:2].any()
        is_graph = is_graph and ("cost" in data or not is_number.any())
        if not is_graph:
            numbered = isinstance(data.index, pd.RangeIndex)
            names = None if numbered else [*map(as_name, data.index)]
            # Rows that were filtered or sorted keep their old numbers, which are no names.
            if data.index.dtype.kind in "iu" and not is_number[:1].all():
                names = [*map(as_name, data.iloc[:, 0])]
                data = data.iloc[:, 1:]
                is_number = is_number[1:]
            if not is_number.all():
                texts = some(data.columns[~is_number].tolist())
                raise InputError(
                    f"the columns {texts} hold no numbers; for edges, give metric='graph'"
                )
            first_two = [str(column).lower() for column in data.columns[:2]]
            if first_two in (["source", "target"], ["from", "to"]):
                raise InputError(
                    f"the columns {some(data.columns[:2].tolist())} suggest edges, for which give "
                    "metric='graph'; if the rows are points, give an array"
                )
            data = data.to_numpy(float, na_value=np.nan)
    if is_graph:
        if metric not in ("graph", "euclidean"):
            raise InputError(f"a graph's distances are its costs, so it has no metric {metric!r}")
        network = as_network(data)
        if network.directed.any():
            notes.warn("clustering opens the directed edges both ways")
        if unused := unused_numbers(network.edge_attributes, "cost"):
            notes.warn(f"every distance is 1, since the edges have {some(unused)} but no 'cost'")
        return network, network.names
    try:
        values = np.array(data, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"data must be numbers, with a point in each row: {error}") from None
    if values.ndim != 2 or not values.shape[1]:
        raise InputError(f"data must have a point in each row, and not the shape {values.shape}")
    first = first_number.get()
    return space_of(values, metric, lambda at: f"row {names[at] if names else at + first}"), names
