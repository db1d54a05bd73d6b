"""Points under a metric, and the links among them that a search considers."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, Longs
from ..base.errors import InputError
from ..kernels.clock import Clock

_LOW_DIMENSIONS = 10
_CELLS_A_CHUNK = 1 << 23
_THINNING, _LANDMARKS = 4, 3


class Edges(NamedTuple):
    tail: Ints
    head: Ints
    cost: Floats


@dataclass(frozen=True, eq=False)
class Space:
    values: Floats  # points, or the matrix of distances
    metric: str  # "precomputed", or one of scipy's

    def __len__(self) -> int:
        return len(self.values)

    def between(self, rows: Any, columns: Any = slice(None)) -> Floats:
        from scipy.spatial.distance import cdist

        if self.metric == "precomputed":
            return self.values[rows][:, columns]
        return cdist(self.values[rows], self.values[columns], self.metric)

    def along(self, tail: Longs, head: Longs) -> Floats:
        if self.metric == "precomputed":
            return self.values[tail, head]
        steps = self.values[tail] - self.values[head]
        if self.metric == "cityblock":
            return np.abs(steps).sum(axis=1)
        squares = np.einsum("ij,ij->i", steps, steps)
        return squares if self.metric == "sqeuclidean" else np.sqrt(squares)

    def nearest(self, among: Longs, count: int, clock: Clock) -> Longs:
        """Find for every point the `count` nearest of those `among`."""
        from scipy.spatial import KDTree

        count, found = min(count, len(among)), []
        if self.metric != "precomputed" and self.values.shape[1] <= _LOW_DIMENSIONS:
            norm = 1 if self.metric == "cityblock" else 2
            tree = KDTree(self.values[among])
            return among[tree.query(self.values, range(1, count + 1), p=norm)[1]]
        if is_euclidean := "euclidean" in self.metric:
            points = self.values - self.values.mean(axis=0)
            others, halves = points[among].T.copy(), (points[among] ** 2).sum(axis=1) / 2
        each = max(_CELLS_A_CHUNK // len(among), 1)
        for start in range(0, len(self), each):
            rows = slice(start, start + each)
            far = halves - points[rows] @ others if is_euclidean else self.between(rows, among)
            found.append(among[np.argpartition(far, count - 1, axis=1)[:, :count]])
            clock.report(f"neighbours of {start:,} of {len(self):,} points")
            clock.expired()
        return np.concatenate(found)


def space_of(values: Floats, metric: str, label: Any) -> Space:
    """Check the values, and prepare them for the metric. `label` names a row, for an error."""
    for row, column in np.argwhere(~np.isfinite(values))[:1]:
        raise InputError(f"{label(row)} has {values[row, column]}; fill it in, or leave it out")
    if metric == "precomputed":
        if values.shape[0] != values.shape[1]:
            raise InputError(f"a matrix of distances must be square, not of shape {values.shape}")
        tolerance = 1e-6 * np.abs(values).max(initial=0)
        if (values < -tolerance).any() or (np.abs(values - values.T) > tolerance).any():
            raise InputError("a matrix of distances must be symmetric, and not negative")
        if (values.diagonal() > tolerance).any():
            raise InputError("a matrix of distances has 0 on its diagonal. Are these similarities?")
        return Space(np.maximum(values, values.T).clip(0), metric)
    if np.abs(values).max(initial=0) > 1e140:
        raise InputError("the values are too large to square: scale them down")
    if metric not in ("correlation", "cosine"):
        return Space(values, "cityblock" if metric == "manhattan" else metric)
    is_flat = np.ptp(values, axis=1) == 0 if metric == "correlation" else ~values.any(axis=1)
    for row in np.flatnonzero(is_flat)[:1]:
        raise InputError(f"{label(row)} does not vary, so it has no {metric}; leave it out")
    values = values - values.mean(axis=1, keepdims=True) if metric == "correlation" else values
    # Between unit vectors, half the squared distance is 1 - cos.
    return Space(values / np.linalg.norm(values, axis=1, keepdims=True) / np.sqrt(2), "sqeuclidean")


def candidate_edges(space: Space, neighbors: int, rng: np.random.Generator, clock: Clock) -> Edges:
    """Link each point to its nearest, and to its nearest few in ever thinner samples.

    A shallow tree needs long links too, and those samples supply them at every scale.
    """
    among, count, parts = rng.permutation(len(space)), neighbors + 1, []
    points = np.arange(len(space))
    while len(among):
        for heads in space.nearest(among, count, clock).T:
            parts.append((points, heads, space.along(points, heads)))
        among, count = among[: len(among) // _THINNING if len(among) > count else 0], _LANDMARKS
    tail, head, cost = map(np.concatenate, zip(*parts, strict=True))
    return Edges(tail.astype(np.int32), head.astype(np.int32), cost)


def spanning_edges(space: Space, clock: Clock) -> Edges:
    """Find the exact minimum spanning tree, by Prim's method, in memory linear in the points."""
    size, is_matrix = len(space), space.metric == "precomputed"
    rest, distance, source = np.arange(size), np.full(size, np.inf), np.zeros(size, np.int32)
    packed = space if is_matrix else Space(space.values.copy(), space.metric)
    swapped = (rest, distance, source) if is_matrix else (rest, distance, source, packed.values)
    at = 0
    for left in range(size - 1, 0, -1):  # The newest node goes to `left`, behind those still out.
        for values in swapped:
            values[[at, left]] = values[[left, at]]
        if is_matrix:
            row = space.values[rest[left], rest[:left]]
        else:
            row = packed.between(slice(left, left + 1), slice(left))[0]
        closer = np.flatnonzero(row < distance[:left])
        distance[closer], source[closer] = row[closer], rest[left]
        at = int(distance[:left].argmin())
        clock.report(f"spanning: {left:,} points are left")
        clock.expired()
    return Edges(source[:-1], rest[:-1].astype(np.int32), distance[:-1])
