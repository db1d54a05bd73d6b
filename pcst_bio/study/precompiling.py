"""`precompile`: every kernel into the cache, ahead of its first use."""

import itertools
import warnings
from pathlib import Path

import numpy as np

from .. import cavity, spread
from ..base.errors import InputError
from ..base.system import core_count
from ..clustering.api import shallow_clusters
from ..compat import pcst_fast_many
from ..kernels.compiled import at_first_use
from ..kernels.first_use import compile_main_job, main_kernels


def precompile() -> str:
    """Compile every kernel now, so that no later run waits for that.

    Run it once after installing, as whoever owns the installation. The kernels are kept beside
    the package, where every user finds them, or else in `$NUMBA_CACHE_DIR` if that is set.

    Returns
    -------
    str
        The folder below which they are kept.

    Examples
    --------
    >>> import os
    >>> import pcst_bio as pb
    >>> os.path.isdir(pb.precompile())
    True
    """
    if not (folder := next(main_kernels(("kernels",))).stats.cache_path):
        raise InputError("no folder can be written to keep the kernels; set NUMBA_CACHE_DIR")
    at_first_use.clear()
    compile_main_job(core_count())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        _use_the_other_methods()
    kept = Path(folder)
    return str(kept.parents[1] if kept.name == "__pycache__" else kept.parent)


def _use_the_other_methods() -> None:
    """Their kernels take tables and several types, which annotations cannot state."""
    rng = np.random.default_rng(0)
    pairs = np.array([*itertools.combinations(range(40), 2)])
    graph = pairs[rng.random(len(pairs)) < 0.12]
    pcst_fast_many([[0, 1]], [1, 1], [1])
    for loops in (2, 3):
        cavity.percolation(graph, 0.5, loops=loops, max_iter=3)
        cavity.spectral_density(graph, [0.0], eta=0.5, loops=loops, max_iter=3)
        cavity.ising(graph, 0.5, loops=loops, max_iter=3)
    cavity.communities(graph, 2, max_iter=3)
    for method, budget in itertools.product(("auto", "citmm", "maxsum", "greedy"), (None, 3)):
        spread.find_seeds(graph, budget=budget, method=method)
    len(spread.cascade(graph, [0]).curve)
    spread.influential_nodes(graph, 3)
    for method in ("messages", "simulation"):
        spread.sir(graph, [0], transmission=0.5, recovery=0.5, steps=3, method=method)
        spread.outbreak(graph, [0], transmission=0.5, recovery=0.5, method=method)
    for depth in (1, 3, None):
        shallow_clusters(rng.random((40, 2)), depth=depth, penalty=0.5)
