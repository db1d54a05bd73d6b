"""`pcst_fast` and `pcst_fast_many`."""

import itertools
import math
import operator
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from ..base.arrays import Ints, Longs
from ..base.errors import InputError, one_of
from ..kernels.clock import called_off, worker_count
from ..options.choices import Effort
from ..options.study import SearchOptions
from ..steiner.model.instance import OUT, TOP
from .quick import Stated, quick_forest
from .searched import searched_forest

_PRUNINGS = ("none", "simple", "gw", "strong")
_TOWERING = 1000  # A prize of so many times the whole objective drowns the other numbers.


def pcst_fast(
    edges: Any,
    prizes: Any,
    costs: Any,
    root: int = -1,
    num_clusters: int = 1,
    pruning: str = "gw",
    verbosity: int = 0,
    *,
    effort: Effort | None = "default",
) -> tuple[Longs, Longs]:
    """Solve the problem of the library pcst_fast, with its arguments and its results.

    It minimises the costs of the chosen edges plus the prizes of the nodes left out.

    Parameters
    ----------
    edges
        An `(m, 2)` array of the nodes of each undirected edge. Nodes count from 0.
    prizes, costs
        A number of 0 or more for each node, and for each edge.
    root
        A node that must be in the tree, or -1 for none.
    num_clusters
        The number of trees. With a root it must be 1.
    pruning
        "none", "simple", "gw" or "strong". All give the same forest here, which is strongly pruned.
    verbosity
        Above 0, the size and the objective are printed.
    effort
        As in `steiner_tree`. None gives the quick answer of `pcst_fast_many`.

    Returns
    -------
    tuple of two arrays
        The positions of the chosen nodes and of the chosen edges, each in rising order.

    Examples
    --------
    >>> from pcst_bio.compat import pcst_fast
    >>> pcst_fast([[0, 1], [1, 2], [2, 3]], [5, 0, 4, 1], [1, 1, 2], -1, 1, "strong", 0)
    (array([0, 1, 2]), array([0, 1]))
    """
    one_of("pruning", pruning.lower() if isinstance(pruning, str) else pruning, _PRUNINGS)
    options = None if effort is None else SearchOptions(effort=effort)
    nodes, chosen = _forest(_stated(edges, prizes, costs, root, num_clusters), options)
    if verbosity > 0:
        objective = np.asarray(costs)[chosen].sum() + np.delete(np.asarray(prizes), nodes).sum()
        print(f"{len(nodes)} nodes and {len(chosen)} edges; objective {objective:g}")
    return nodes, chosen


def pcst_fast_many(
    edges: Any,
    prizes: Any,
    costs: Any,
    root: Any = -1,
    num_clusters: Any = 1,
    *,
    effort: Effort | None = None,
    threads: int | None = None,
) -> list[tuple[Longs, Longs]]:
    """Solve many problems of `pcst_fast` at once, on threads.

    Parameters
    ----------
    edges, prizes, costs, root, num_clusters
        Each is as in `pcst_fast` and holds for all problems, or is a sequence with one for each.
        So many prize vectors on one graph are a list or the rows of a matrix.
    effort
        By default there is no search: the method of pcst_fast is followed by a few rounds of
        improvement. "fast", "default" and "thorough" go on with the whole solver.
    threads
        By default, every core that this process may use. They change nothing but the speed.

    Returns
    -------
    list
        What `pcst_fast` returns, for each problem.

    Examples
    --------
    >>> from pcst_bio.compat import pcst_fast_many
    >>> found = pcst_fast_many([[0, 1], [1, 2]], [[5, 0, 4], [0, 3, 3]], [1, 1])
    >>> [nodes.tolist() for nodes, edges in found]
    [[0, 1, 2], [1, 2]]
    """
    options = None if effort is None else SearchOptions(effort=effort, threads=1)
    problems = _each_problem(edges, prizes, costs, root, num_clusters)
    found: list[Any] = [None] * len(problems)
    turns, stop = itertools.count(), threading.Event()

    def work() -> None:
        while (at := next(turns)) < len(problems) and not stop.is_set():
            try:
                found[at] = _forest(_stated(*problems[at]), options)
            except InputError as error:
                stop.set()
                raise InputError(f"problem {at}, counted from 0: {error}") from None

    workers = max(min(worker_count(threads), len(problems)), 1)
    with ThreadPoolExecutor(workers, "pcst-bio", called_off.set, (stop,)) as pool:
        try:
            errors = [each.exception() for each in [pool.submit(work) for _ in range(workers)]]
        finally:
            stop.set()
    for error in sorted(filter(None, errors), key=lambda each: not isinstance(each, InputError)):
        raise error
    return found


def _dimensions(value: Any) -> int:
    if isinstance(value, list | tuple):
        return 1 + (max(map(_dimensions, (value[0], value[-1]))) if value else 0)
    return int(np.ndim(value))


def _each_problem(*arguments: Any) -> list[tuple[Any, ...]]:
    names, single = ("edges", "prizes", "costs", "root", "num_clusters"), (2, 1, 1, 0, 0)
    if isinstance(arguments[1], Sequence) and not arguments[1]:
        return []
    given = zip(names, arguments, single, strict=True)
    many = {name: list(value) for name, value, one in given if _dimensions(value) > one}
    if len(counts := {*map(len, many.values())}) > 1:
        told = ", ".join(f"{len(value):,} of {name}" for name, value in many.items())
        raise InputError(f"the arguments differ in their number of problems: there are {told}")
    count = max(counts, default=1)
    columns = (many.get(name, [x] * count) for name, x in zip(names, arguments, strict=True))
    return list(zip(*columns, strict=True))


def _stated(edges: Any, prizes: Any, costs: Any, root: Any, count: Any) -> Stated:
    try:
        edges, root, count = np.asarray(edges), operator.index(root), operator.index(count)
        prizes, costs = _writable(prizes, np.float64), _writable(costs, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"give arrays of numbers, and whole numbers for the rest: {error}"
        ) from None
    if edges.size and (edges.shape[1:] != (2,) or edges.dtype.kind not in "iu"):
        raise InputError(
            f"edges must be whole numbers in two columns, not {edges.dtype} {edges.shape}"
        )
    if prizes.ndim != 1 or costs.shape != (edges.size // 2,):
        raise InputError(
            f"give a flat array of prizes, and a cost for each of the {edges.size // 2:,} edges; "
            f"their shapes are {prizes.shape} and {costs.shape}"
        )
    if root >= len(prizes):
        raise InputError(f"the root {root} is not among the {len(prizes):,} nodes")
    if count < 0 or (root >= 0 and count != 1):
        raise InputError(f"num_clusters must be 0 or more, and 1 with a root, not {count}")
    count = min(count, len(prizes))
    return Stated(_writable(edges, np.int64).ravel(), prizes, costs, max(root, -1), count)


def _writable(values: Any, kind: type) -> Any:
    """Give an array that is not read-only, for which numba would compile again."""
    array: Any = np.asarray(values, kind, order="C")
    return array if array.flags.writeable else array.copy()


def _finite(stated: Stated) -> Stated:
    """Check the values. An infinite prize outweighs all else, and an infinite cost even those."""
    if len(stray := stated.ends[(stated.ends < 0) | (stated.ends >= len(stated.prizes))]):
        raise InputError(
            f"an edge has the node {stray[0]}, but there are {len(stated.prizes):,} prizes"
        )
    for name, values in (("prize", stated.prizes), ("cost", stated.costs)):
        if len(bad := np.flatnonzero(~((values >= 0) & (values < 1e200) | (values == np.inf)))):
            raise InputError(
                f"a {name} must be from 0 to 1e200, but {name} {bad[0]} is {values[bad[0]]}"
            )
    ample = 1 + 2 * sum(each[each < np.inf].sum() for each in (stated.prizes, stated.costs))
    prizes = np.minimum(stated.prizes, ample)
    return stated._replace(prizes=prizes, costs=np.minimum(stated.costs, ample + 2 * prizes.sum()))


def _objective(stated: Stated, via: Ints) -> float:
    return float(stated.costs[via[via >= 0]].sum() + stated.prizes[via == OUT].sum())


def _levelled(stated: Stated, via: Ints, worth: float) -> tuple[Stated, Ints, float]:
    """Cap huge prizes at twice the objective, which still forces their nodes in."""
    while 0 < _TOWERING * (objective := _objective(stated, via)) < stated.prizes.max():
        stated = stated._replace(prizes=np.minimum(stated.prizes, 2 * objective))
        if _objective(stated, again := quick_forest(stated)[0]) < objective:
            via = again
        worth = float(stated.prizes.sum()) - _objective(stated, via)
    return stated, via, worth


def _forest(stated: Stated, options: SearchOptions | None) -> tuple[Longs, Longs]:
    if not stated.trees:
        _finite(stated)
        return np.empty(0, np.int64), np.empty(0, np.int64)
    via, worth = quick_forest(stated)
    if math.isnan(worth):
        via, worth = quick_forest(stated := _finite(stated))
    if worth > _TOWERING / 2 * stated.costs[via[via >= 0]].sum():  # a quick first test
        stated, via, worth = _levelled(stated, via, worth)
    if options is not None:
        via = searched_forest(stated, via, worth, options)
    if stated.trees > 1:
        _fill_up(via, stated)
    chosen = via[via >= 0].astype(np.int64)
    chosen.sort()
    return (via != OUT).nonzero()[0], chosen


def _fill_up(via: Ints, stated: Stated) -> None:
    """Add the missing trees, at no cost: each is a node left out, or the dearest edge goes."""
    if missing := stated.trees - np.count_nonzero(via == TOP):
        gains = np.where(via == OUT, stated.prizes, np.append(stated.costs, (0, -1))[via])
        via[np.argsort(-gains, kind="stable")[:missing]] = TOP
