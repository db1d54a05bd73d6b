"""Names for the array types that kernels take."""

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Complexes = NDArray[np.complex128]
Flags = NDArray[np.bool_]


def positions(flags: Flags) -> Ints:
    """Where `flags` is true, in the one integer type that kernels are compiled for."""
    return np.flatnonzero(flags).astype(np.int32)
