"""The non-backtracking matrix, through Ihara's form [[A, I - D], [I, 0]] on the network's 2-core.

Its other eigenvalues are 1 and -1 for each edge of the core beyond its nodes, and 0 for the rest.
"""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import InputError, whole_number
from ..graph.adjacency import fewest_hops
from ..graph.topology import Topology
from .driver import peeled, undirected

_DENSE_NODES, _MOST_DENSE_NODES = 150, 1500
_RESTARTS = {"exact": 2000, "rough": 30}


def eigenpairs(topology: Topology, count: int, *, rough: bool = False) -> tuple[Any, Any]:
    """Find the leading eigenvalues by real part, and their vectors by node.

    If `rough`, those that do not settle soon are left out.
    """
    adjacency, core = _core_of(topology)
    if not len(core):
        return np.empty(0, complex), np.empty((topology.size, 0))
    values, vectors = _solved(adjacency, count, by_size=False, rough=rough)
    order = np.argsort(-values.real, kind="stable")[:count]
    values, by_node = values[order], np.zeros((topology.size, len(order)), complex)
    by_node[core] = vectors[: len(core), order]
    hops, back = fewest_hops(topology.graph, core)  # Along a tree, each step divides by the value.
    outer, source = np.flatnonzero(hops > 0), np.arange(topology.size)
    source[outer] = topology.graph.neighbor[back[outer]]
    while (source[source] != source).any():
        source = source[source]
    by_node[outer] = by_node[source[outer]] * (1 / values) ** hops[outer, None]
    return values.astype(complex), by_node


def _core_of(topology: Topology) -> tuple[Any, Ints]:
    """Give the 2-core's adjacency matrix, and its nodes."""
    core = peeled(topology.outward)[1]
    return topology.to_sparse()[core][:, core], core


def _solved(adjacency: Any, count: int, *, by_size: bool, rough: bool) -> tuple[Any, Any]:
    """Find eigenvalues and vectors of Ihara's form, among them the leading ones, in no order."""
    from scipy import sparse
    from scipy.sparse import linalg

    size = adjacency.shape[0]
    degree = np.diff(adjacency.indptr)
    blocks = [[adjacency, sparse.diags_array(1.0 - degree)], [sparse.eye_array(size), None]]
    ihara = sparse.block_array(blocks, format="csr")
    if degree.max() == 2 and (count == 1 or rough):  # Only rings, where iteration is hopeless.
        values, vectors = np.ones(1), np.ones((size, 1))
    elif size <= _DENSE_NODES or count > size:
        values, vectors = np.linalg.eig(ihara.toarray())
    else:
        start = np.append(degree, np.ones(size)) + np.random.default_rng(0).random(2 * size)
        try:
            values, vectors = linalg.eigs(
                ihara,
                count,
                which="LM" if by_size and count > 1 else "LR",
                v0=start,
                ncv=min(max(20, 4 * count), 2 * size),
                tol=1e-3 if rough else 1e-11,
                maxiter=_RESTARTS["rough" if rough else "exact"],
            )
        except linalg.ArpackNoConvergence as partial:
            values, vectors = partial.eigenvalues, partial.eigenvectors
            if not rough:
                values, vectors = _without_iteration(ihara, degree, count, start)
    return values, vectors


def _largest_values(adjacency: Any, count: int) -> Any:
    """Solve each component apart, since iteration misses a value that like components repeat."""
    from scipy.sparse.csgraph import connected_components

    parts, labels = connected_components(adjacency, directed=False)
    bounds, values = np.zeros(parts), np.empty(0, complex)
    np.maximum.at(bounds, labels, np.diff(adjacency.indptr) - 1)  # None of its values is larger.
    for part in np.argsort(-bounds, kind="stable"):
        if len(values) == count and bounds[part] <= abs(values[-1]):
            break
        nodes = np.flatnonzero(labels == part)
        more = _solved(adjacency[nodes][:, nodes], count, by_size=True, rough=False)[0]
        values = np.append(values, more)
        # A ring's 1 and -1 are double roots, and so have only half the digits.
        values = values[np.lexsort((-values.real, -np.abs(values).round(6)))[:count]]
    return values


def _without_iteration(ihara: Any, degree: Ints, count: int, start: Floats) -> tuple[Any, Any]:
    """Solve by factorising, which suits long chains, whose eigenvalues crowd the unit circle."""
    from scipy.sparse import linalg

    if count == 1:  # No eigenvalue is nearer to a point beyond the leading one.
        beyond = float(degree.max())
        with suppress(linalg.ArpackNoConvergence):
            return linalg.eigs(ihara.tocsc(), 1, sigma=beyond, v0=start, maxiter=300)
    if len(degree) > _MOST_DENSE_NODES:
        raise InputError(
            "the network is mostly long chains, whose eigenvalues cannot be told apart"
        )
    return np.linalg.eig(ihara.toarray())


class Leading(NamedTuple):
    """The leading eigenvalue, which is 0 on a forest, and its vector by node."""

    value: float
    centrality: Floats

    @property
    def percolation_threshold(self) -> float:
        return 1 / self.value if self.value else math.inf

    @property
    def ising_threshold(self) -> float:
        return math.atanh(1 / self.value) if self.value > 1 else math.inf


def leading(graph: Any) -> Leading:
    values, vectors = eigenpairs(undirected(graph), 1)
    vector = np.abs(vectors).sum(axis=1)
    return Leading(float(values.real.sum()), vector / (np.linalg.norm(vector) or 1.0))


def nonbacktracking_eigenvalues(graph: Any, *, count: int = 1) -> Any:
    """Find the `count` eigenvalues of the largest size, as complex numbers.

    In a component of over 150 nodes, a value that symmetry repeats may be listed too few times.

    Returns
    -------
    numpy.ndarray
        `count` complex numbers, by falling absolute value. The first is real, and is 0 on a forest.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> clique = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> abs(pb.cavity.nonbacktracking_eigenvalues(clique, count=2)).round(3).tolist()
    [2.0, 1.414]
    """
    topology, count = undirected(graph), whole_number("count", count, 1)
    if count > max(len(topology.graph.neighbor), 1):
        raise InputError(f"the matrix has only {len(topology.graph.neighbor):,} eigenvalues")
    adjacency, core = _core_of(topology)
    values, extra = _largest_values(adjacency, count), adjacency.nnz // 2 - len(core)
    return np.concatenate([values, np.repeat([1, -1], min(extra, count)), np.zeros(count)])[:count]


def nonbacktracking_centrality(graph: Any) -> Floats:
    """Score the nodes by the leading eigenvector (Martin, Zhang and Newman 2014).

    A hub's own echo does not count. It is 0 on a forest, and outside the component of the leading
    eigenvalue. Components that tie for it share it arbitrarily.

    Returns
    -------
    numpy.ndarray
        A number of 0 or more for each node, in the network's order. Their squares add up to 1,
        unless the network is a forest.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> clique = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> pb.cavity.nonbacktracking_centrality([*clique, (3, 4)]).round(2).tolist()
    [0.49, 0.49, 0.49, 0.49, 0.24]
    """
    return leading(graph).centrality


def percolation_threshold(graph: Any) -> float:
    """Find the p above which messages give a giant cluster: 1 over the leading eigenvalue.

    Returns
    -------
    float
        The probability that an edge is kept, up to 1. It is `inf` if the network has no cycle.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> clique = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> round(pb.cavity.percolation_threshold(clique), 3)
    0.5
    """
    return leading(graph).percolation_threshold


def ising_threshold(graph: Any) -> float:
    """Find the beta above which messages give a magnetisation, with no field and couplings of 1.

    Returns
    -------
    float
        The inverse temperature atanh(1 / the leading eigenvalue). It is `inf` if that eigenvalue is
        1 or less, as when no component has more than one cycle.

    Examples
    --------
    >>> import pcst_bio as pb
    >>> clique = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    >>> round(pb.cavity.ising_threshold(clique), 3)
    0.549
    """
    return leading(graph).ising_threshold
