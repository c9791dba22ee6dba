"""Two numbers in one integer, so that NumPy can sort, count and search pairs of them."""

import numpy as np

from pfd.arrays.types import Array

_LOW_BITS = 32


def packed(major: Array, minor: Array) -> Array:
    """One key for each pair. Keys sort by ``major``, and then by ``minor``, which is 0 or more."""
    return np.asarray((major.astype(np.int64) << _LOW_BITS) + minor)


def unpacked(keys: Array) -> tuple[Array, Array]:
    return keys >> _LOW_BITS, keys & (2**_LOW_BITS - 1)
