"""The best layout that can be grown on a graph.

One wrong cell near a stray link can mislead all that grows from it. So a layout with flaws is
mended, and then compared with layouts from other seeds.
"""

from itertools import islice

import numpy as np

from pfd.arrays.types import Array
from pfd.lattice.completion import Effort, completed
from pfd.lattice.layout import Ground, Layout
from pfd.lattice.orientation import id_strides, size_of
from pfd.lattice.seeds import seeds
from pfd.lattice.wrapping import with_rings_of_four
from pfd.model.periods import normal_form

_MOST_SEEDS = 24
_VERTICES_FOR_SEEDS = 100_000  # a graph gets as many seeds as its size goes into this, or two


def best_layout(ground: Ground, centers: Array, effort: Effort) -> Layout | None:
    """Grow from seeds at some of the centers. None means that no seed was found."""
    best = None
    count = min(max(_VERTICES_FOR_SEEDS // ground.graph.n, 2), _MOST_SEEDS)
    for seed in islice(seeds(ground, centers), count):
        grown = _with_rings(_without_unused_axes(completed(seed, effort)), effort)
        if (layout := mended(grown, effort)) is not grown:
            layout = _with_rings(_without_unused_axes(layout), effort)
        best = layout if best is None else max(best, layout, key=_merit)
        if is_convincing(best) and not _has_too_many_neighbors(best):
            break
    return best


def _has_too_many_neighbors(layout: Layout) -> bool:
    """Whether some vertex has more neighbors in the grid than any has in the graph.

    A damaged torus with rings of four also fits grids with too many axes and short periods.
    """
    if not len(gaps := layout.gap_ends):
        return False
    links = layout.survey.is_linked.sum(axis=1)
    neighbors_in_grid = links + np.bincount(gaps.ravel(), minlength=len(links))
    return bool(neighbors_in_grid.max() > links.max())


def _merit(layout: Layout) -> tuple[float, float]:
    """Of two layouts that fit equally well, the one in the smaller box is the mesh's own."""
    size = size_of(layout.coordinates_of(layout.placed), layout.periods)
    return layout.survey.score, -float(np.prod(size, dtype=float))


def is_convincing(layout: Layout) -> bool:
    """Whether no square is left out, and each vertex with a jump has more steps than jumps."""
    survey = layout.survey
    if layout.ground.edges_in_squares(survey.exits).any():
        return False
    ends, jumps = np.unique(survey.jumps, return_counts=True)
    has_more_steps = survey.is_linked[ends].sum(axis=1) > jumps
    return bool(has_more_steps.all()) and not layout.ground.edges_in_squares(survey.jumps).any()


def mended(layout: Layout, effort: Effort) -> Layout:
    """Take out the ends of the jumps, and let them find their cells again, while that helps."""
    while not is_convincing(layout) and len(layout.survey.jumps):
        kept = np.setdiff1d(layout.placed, layout.survey.jumps)
        if not len(kept):
            break
        # The periods are found anew, since a misplaced vertex may have spoken for one.
        again = completed(layout.keeping(kept, np.zeros_like(layout.periods)), effort)
        if again.survey.score <= layout.survey.score:
            break
        layout = again
    return layout


def _without_unused_axes(layout: Layout) -> Layout:
    """A seed may have brought a spare axis, along which no vertex was then placed."""
    if layout.axes <= 2:
        return layout
    placed = layout.placed
    cells = layout.coordinates_of(placed)
    used = np.flatnonzero((size_of(cells, layout.periods) > 1) | layout.periods.any(axis=0))
    if len(used) in (0, layout.axes):
        return layout
    periods = normal_form(layout.periods[:, used], len(used))
    return Layout(layout.ground, placed, cells[:, used], periods)


def _with_rings(layout: Layout, effort: Effort) -> Layout:
    """Read two axes of two cells as a ring of four, unless the block is a plain bar in space."""
    if layout.ground.has_diagonals or layout.axes < 3:
        return layout
    lengths = size_of(layout.coordinates_of(layout.placed), layout.periods)
    # Ids that were given row by row tell which two axes were one ring.
    by_stride = np.argsort(-np.abs(id_strides(layout)), kind="stable")
    is_thin = (lengths == 2) & ~layout.periods.any(axis=0)
    thin_axes = by_stride[is_thin[by_stride]].tolist()
    if len(thin_axes) < 2:
        return layout

    best = None
    for rings in with_rings_of_four(layout, thin_axes):
        rings = completed(rings, effort)
        if best is None or rings.survey.score > best.survey.score:
            best = rings
        if is_convincing(best):
            break
    assert best is not None
    is_bar = layout.axes == 3 and np.count_nonzero(best.periods.diagonal()) == 1
    return layout if is_bar or best.survey.steps < layout.survey.steps else best
