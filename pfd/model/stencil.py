"""The steps from a cell of the integer grid to its neighbors."""

from functools import cache
from itertools import product

import numpy as np

from pfd.arrays.types import Numbers

# By whether there are diagonals. Cartesian steps are the bits of a word, and strong ones are many.
MOST_AXES = {False: 30, True: 5}


@cache
def stencil(axes: int, has_diagonals: bool) -> Numbers:
    """One step to a row. Step 2i goes forward along axis i, and step ``s ^ 1`` undoes step s."""
    forward = np.eye(axes, dtype=int).tolist()
    if has_diagonals:
        steps = (step for step in product((1, 0, -1), repeat=axes) if step > (0,) * axes)
        diagonals = [list(step) for step in steps if np.count_nonzero(step) > 1]
        forward += sorted(diagonals, key=np.count_nonzero)
    return np.array([sign * np.array(step) for step in forward for sign in (1, -1)], np.int32)
