"""The quick stable order, against numpy's own."""

import numpy as np
import pytest

from pcst_bio.graph.adjacency import stable_order


@pytest.mark.parametrize("size", [0, 1, 2, 17, 5000])
def test_it_is_the_stable_order_to_the_last_bit(size):
    rng = np.random.default_rng(size)
    for values in (
        rng.random(size),
        rng.choice([0.0, -0.0, 5e-324, 1.0, 1e300, np.inf], size),
        1 + rng.integers(9, size=size) * 2.0**-52,
        np.arange(size, dtype=float),
    ):
        assert np.array_equal(stable_order(values), np.argsort(values, kind="stable"))
