"""The best layout that can be grown on a graph.

One wrong cell near a stray link can mislead all that grows from it. So a layout with flaws is
mended, and then compared with layouts from other seeds.
"""

from itertools import islice

import numpy as np

from pfd.arrays.types import Array
from pfd.lattice.layout import Ground, Layout
from pfd.lattice.orientation import id_strides, size_of
from pfd.lattice.seeds import seeds
from pfd.lattice.settling import Effort, settled
from pfd.lattice.wrapping import with_rings_of_four

_MOST_SEEDS = 6
_VERTICES_FOR_SEEDS = 200_000  # a graph gets as many seeds as its size goes into this, or two


def best_layout(ground: Ground, centers: Array, effort: Effort) -> Layout | None:
    """Grow from seeds at some of the centers. None means that no seed was found."""
    best = None
    count = min(max(_VERTICES_FOR_SEEDS // ground.graph.n, 2), _MOST_SEEDS)
    for seed in islice(seeds(ground, centers), count):
        layout = mended(_with_rings(settled(seed, effort), effort), effort)
        best = layout if best is None else max(best, layout, key=_merit)
        if is_convincing(best):
            break
    return best


def _merit(layout: Layout) -> tuple[float, ...]:
    """Of two layouts that fit equally well, the one in the smaller box is the mesh's own."""
    size = size_of(layout.coordinates_of(layout.placed), layout.periods)
    return *layout.survey.score, -float(np.prod(size, dtype=float))


def is_convincing(layout: Layout) -> bool:
    """Whether no square is left out, and each vertex with a jump has more steps than one."""
    survey = layout.survey
    if layout.ground.edges_in_squares(survey.exits).any():
        return False
    ends, jumps = np.unique(survey.jumps, return_counts=True)
    is_held = survey.is_linked[ends].sum(axis=1) > jumps
    return bool(is_held.all()) and not layout.ground.edges_in_squares(survey.jumps).any()


def mended(layout: Layout, effort: Effort) -> Layout:
    """Take out the ends of the jumps, and let them find their cells again, while that helps."""
    while not is_convincing(layout) and len(layout.survey.jumps):
        kept = np.setdiff1d(layout.placed, layout.survey.jumps)
        if not len(kept):
            break
        # The periods are found anew, since a misplaced vertex may have spoken for one.
        again = settled(layout.keeping(kept, np.zeros_like(layout.periods)), effort)
        if again.survey.score <= layout.survey.score:
            break
        layout = again
    return layout


def _with_rings(layout: Layout, effort: Effort) -> Layout:
    """Read two axes of two cells as a ring of four, unless the block is a plain bar in space."""
    if layout.ground.has_diagonals or layout.axes < 3:
        return layout
    lengths = np.ptp(layout.coordinates_of(layout.placed), axis=0) + 1
    # Ids that were given row by row tell which two axes were one ring.
    by_stride = np.argsort(-np.abs(id_strides(layout)), kind="stable")
    thin_axes = [axis for axis in by_stride.tolist() if lengths[axis] == 2]
    if len(thin_axes) < 2:
        return layout

    best = None
    for rings in with_rings_of_four(layout, thin_axes):
        rings = settled(rings, effort)
        if best is None or rings.survey.score > best.survey.score:
            best = rings
        if is_convincing(best):
            break
    assert best is not None
    is_bar = layout.axes == 3 and np.count_nonzero(best.periods.diagonal()) == 1
    return layout if is_bar or best.survey.steps < layout.survey.steps else best
