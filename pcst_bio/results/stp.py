"""A problem as an STP file, for other solvers."""

import json

import numpy as np

from ..base.errors import InputError
from ..graph.network import edge_ids, node_ids, taken
from ..steiner.model.problem import Problem

NO_DEPTH = "the STP format cannot state a depth"


def check_stp(problem: Problem) -> None:
    """Refuse a problem that the format cannot state."""
    if problem.signs is not None:
        raise InputError("the STP format cannot state signs")
    if problem.depth is not None:
        raise InputError(NO_DEPTH)
    is_negative = problem.lam * problem.prizes < 0
    at_root = is_negative.any() if problem.root is None else is_negative[problem.root]
    if at_root and problem.omega is None:
        raise InputError("STP can state negative prizes only in a forest, or away from a root")


def stp_file(problem: Problem) -> bytes:
    """An equivalent problem in the plainest terms that can state it.

    A forest hangs from one more node. A terminal gets a prize that no tree can forgo, and a
    negative prize becomes a toll on the arcs into its node. Names follow the end, as comments.
    """
    check_stp(problem)
    network = problem.network
    ids, edges = node_ids(network), np.argsort(edge_ids(network, np.arange(len(network.tail))))
    order, root = np.argsort(ids), None if problem.root is None else ids[problem.root]
    tail, head, costs = ids[network.tail[edges]], ids[network.head[edges]], problem.costs[edges]
    prizes = problem.lam * problem.prizes[order]
    names, toll = taken(network.names, order) if network.names else [], np.maximum(-prizes, 0)
    if as_arcs := network.directed.any() or toll.any():  # dapcstp reads no mixture.
        back = ~network.directed[edges]
        tail, head = np.append(tail, head[back]), np.append(head, tail[back])
        costs = np.append(costs, costs[back])
    if problem.omega is not None:
        root, starts = network.size, np.flatnonzero(problem.starts[order])
        tail, head = np.append(tail, np.full(len(starts), root)), np.append(head, starts)
        costs = np.append(costs, np.full(len(starts), problem.omega))
        prizes, names = np.append(prizes, 0.0), names and [*names, "(root)"]
    costs, prizes = costs + toll[head], prizes.clip(0)
    prizes[ids[problem.terminals]] = 1 + costs.sum() + prizes.sum()
    rows = zip(tail.tolist(), head.tolist(), costs.tolist(), strict=True)
    prized = [f"TP {node} {_decimal(x)}" for node, x in enumerate(prizes.tolist(), 1) if x > 0]
    rooted, kind = [] if root is None else [f"RootP {root + 1}"], "Arcs" if as_arcs else "Edges"
    lines = [
        "33D32945 STP File, STP Format Version 1.0",
        *("", "SECTION Comment", 'Creator "pcst-bio"', "END"),
        *("", "SECTION Graph", f"Nodes {len(prizes)}", f"{kind} {len(costs)}"),
        *(f"{kind[0]} {a + 1} {b + 1} {_decimal(cost)}" for a, b, cost in rows),
        *("END", "", "SECTION Terminals", f"Terminals {len(prized) + len(rooted)}"),
        *(*rooted, *prized, "END", "", "EOF"),
        *(f"# Name {node} {json.dumps(name)}" for node, name in enumerate(names, 1)),
    ]
    return "".join(f"{line}\n" for line in lines).encode()


def _decimal(number: float) -> str:
    """Exact, and with no exponent, at which SCIP-Jack's reader stops."""
    text = repr(number)
    return np.format_float_positional(number, trim="0") if "e" in text else text
