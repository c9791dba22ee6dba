"""Names for the arrays that kernels pass around. Each says what an entry is, and how wide."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Vertices = NDArray[np.int32]  # of a graph on 0..n-1; -1 stands for none
Arcs = NDArray[np.int64]  # positions in `Adjacency.heads`
Numbers = NDArray[np.int32]  # small counts and labels, such as a component or a coordinate
Colors = NDArray[np.int32]
Masks = NDArray[np.int32]  # sets of colors, a bit each
Words = NDArray[np.int64]  # 64 bits of a set, or packed fields
Flags = NDArray[np.bool_]


def plain(numbers: Array) -> Numbers:
    """The numbers in the one type of array that kernels take, so that each is compiled once."""
    return np.require(numbers, np.int32, ["C", "W"])
