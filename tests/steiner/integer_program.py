"""The optimum of a `Case` by HiGHS, for cases too large to exhaust."""

from functools import cache

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array

from .cases import cube_case


@cache
def cube_optimum(seed):
    """Give a cube's optimum. Sixteen nodes can be exhausted by their leaves, but not by levels."""
    case = cube_case(seed, dimensions=4)
    return case.optimum if case.depth is None else integer_optimum(case)


def integer_optimum(case):
    """Solve a case with a depth bound. One unit flows from a source to each chosen valued node.

    Every chosen node has one chosen arc into it, and levels rise along chosen arcs.
    """
    size = source = len(case.prizes)
    arcs = [(*ends, cost) for ends, cost in zip(case.edges.tolist(), case.costs, strict=True)]
    arcs += [(b, a, cost) for (a, b, cost), one in zip(arcs, case.directed, strict=True) if not one]
    arcs += [(source, start, case.omega or 0.0) for start in case.starts]
    into = [[k for k, arc in enumerate(arcs) if arc[1] == node] for node in range(size + 1)]
    out_of = [[k for k, arc in enumerate(arcs) if arc[0] == node] for node in range(size + 1)]
    valued = [node for node in range(size) if case.prizes[node] > 0 or node in case.terminals]
    level, flow = len(arcs), len(arcs) + size
    rows = []  # coefficients by variable, least, most

    for node in range(size):
        rows.append((dict.fromkeys(into[node], 1), int(node in [*case.terminals, case.root]), 1))
    if case.omega is None:
        rows.append((dict.fromkeys(out_of[source], 1), 0, 1))
    deepest = case.depth
    for k, (tail, head, _) in enumerate(arcs):
        if tail != source:
            rows.append(({k: 1} | dict.fromkeys(into[tail], -1), -np.inf, 0))
            rows.append(({level + tail: 1, level + head: -1, k: deepest + 1}, -np.inf, deepest))
    for index, target in enumerate(valued):
        own = flow + index * len(arcs)
        rows += [({own + k: 1, k: -1}, -np.inf, 0) for k in range(len(arcs))]
        for node in range(size):
            row = {own + k: 1 for k in into[node]} | {own + k: -1 for k in out_of[node]}
            rows.append((row | dict.fromkeys(into[node] if node == target else [], -1), 0, 0))
        rows.append(({own + k: 1 for k in range(len(arcs))}, 0, deepest + 1))

    variables = np.arange(flow + len(valued) * len(arcs))
    objective = np.zeros(len(variables))
    objective[:level] = [cost - case.lam * case.prizes[head] for _, head, cost in arcs]
    entries = [(r, *item) for r, (row, _, _) in enumerate(rows) for item in row.items()]
    row_of, column_of, values = zip(*entries, strict=True)
    matrix = coo_array((values, (row_of, column_of)), (len(rows), len(variables)))
    result = milp(
        objective,
        constraints=LinearConstraint(matrix, [row[1] for row in rows], [row[2] for row in rows]),
        integrality=variables < level,
        bounds=(0, np.where((variables >= level) & (variables < flow), deepest, 1)),
        options={"mip_rel_gap": 1e-9},
    )
    assert result.success
    return result.fun + case.lam * case.prizes.clip(0).sum()
