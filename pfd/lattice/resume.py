"""Continuing from a stored result, so that the vertices keep their cells."""

from typing import NamedTuple

import numpy as np

from pfd.arrays.types import Array, Flags, Numbers
from pfd.lattice.block import mended
from pfd.lattice.completion import Effort, completed
from pfd.lattice.layout import Ground, Layout


class PreviousCells(NamedTuple):
    """The stored result, by today's vertices. A vertex that had no cell has -1 throughout."""

    region: Array
    coordinates: Array
    fibers: Array
    periods: dict[int, Numbers]  # by region

    def were_linked(self, layout: Layout) -> Flags:
        """For each gap of the layout, whether its two vertices lay in one fiber."""
        near, far = self.fibers[layout.ground.id_rank[layout.gap_ends.T]]
        return np.asarray(((near == far) & (near >= 0)).any(axis=1))


def resumed_layout(
    ground: Ground, previous: PreviousCells | None, effort: Effort, centers: Array
) -> Layout | None:
    """The old block that held most of the centers, grown over what is new."""
    if previous is None:
        return None
    region = previous.region[ground.id_rank]
    known = region[centers][region[centers] >= 0]
    if not len(known) or (old := int(np.bincount(known).argmax())) not in previous.periods:
        return None
    periods, vertices = previous.periods[old], np.flatnonzero(region == old)
    coordinates = previous.coordinates[ground.id_rank[vertices], : len(periods)]
    return mended(completed(Layout(ground, vertices, coordinates, periods), effort), effort)
