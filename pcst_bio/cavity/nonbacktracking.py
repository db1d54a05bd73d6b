"""The non-backtracking matrix, through Ihara's form [[A, I - D], [I, 0]] of twice the nodes."""

from typing import Any

import numpy as np

from ..arrays import Flags, Ints, positions
from ..compiled import kernel
from ..errors import InputError
from ..topology import Lists, Topology

_DENSE_NODES = 100


def two_core(lists: Lists) -> Flags:
    """The nodes that are left when leaves are taken off, again and again."""
    degree = np.diff(lists.first)
    queue, leaves = np.empty(len(degree), np.int32), positions(degree < 2)
    queue[: len(leaves)] = leaves
    _peel(lists, degree, queue, len(leaves))
    return degree >= 2


@kernel
def _peel(lists: Lists, degree: Ints, queue: Ints, size: int) -> None:
    while size:
        size -= 1
        node = queue[size]
        for other in lists.neighbor[lists.first[node] : lists.first[node + 1]]:
            degree[other] -= 1
            if degree[other] == 1:
                queue[size] = other
                size += 1


def leading_eigenvalue(topology: Topology) -> float:
    """It is 0 on a forest, and 1 if no component has two cycles."""
    from scipy import sparse
    from scipy.sparse import linalg

    if topology.is_directed:
        raise InputError("this needs an undirected network; --no-directed opens edges both ways")
    first, neighbor = topology.outward
    core = two_core(topology.outward)
    if not core.any():
        return 0.0
    whole = sparse.csr_array((np.ones(len(neighbor)), neighbor, first), (topology.size,) * 2)
    adjacency = whole[core][:, core]
    degree, size = np.diff(adjacency.indptr), int(core.sum())
    if degree.max() == 2:
        return 1.0
    ihara: Any = sparse.block_array(
        [[adjacency, sparse.diags_array(1.0 - degree)], [sparse.eye_array(size), None]],
        format="csr",
    )
    if size <= _DENSE_NODES:
        return float(np.linalg.eigvals(ihara.toarray()).real.max())
    start = np.append(degree, np.ones(size))
    try:
        values = linalg.eigs(ihara, 1, which="LR", v0=start, ncv=30, tol=1e-10, maxiter=3000)[0]
    except linalg.ArpackNoConvergence:
        raise InputError(
            "the eigenvalue did not settle: the network is mostly long chains"
        ) from None
    return float(values[0].real)
