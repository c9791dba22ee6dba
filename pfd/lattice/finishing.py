"""From a layout to the block that is reported: its faults named, and its cells counted from 0."""

from typing import NamedTuple

import numpy as np

from pfd.arrays.types import Array, Numbers, Vertices
from pfd.lattice.faults import Faults, find_faults
from pfd.lattice.hanging import place_hanging
from pfd.lattice.layout import Layout
from pfd.lattice.orientation import orientation
from pfd.lattice.resume import PreviousCells
from pfd.model.periods import normal_form, reduced


class Block(NamedTuple):
    """Its vertices have their numbers in the whole graph."""

    vertices: Vertices
    coordinates: Array
    size: list[int]
    periods: Numbers
    faults: Faults
    steps: int


def finished(layout: Layout, continues: PreviousCells | None) -> Block:
    """A layout that continues a stored result is not turned, and moves only if it must."""
    is_host = place_hanging(layout)
    faults = find_faults(layout, is_host, continues.were_linked(layout) if continues else None)

    placed, periods = layout.placed, layout.periods
    cells = np.vstack([layout.coordinates_of(placed), faults.dead_cells])
    if not continues:
        turn, origin = orientation(layout)
        periods = normal_form(periods @ turn, layout.axes)
        cells = reduced((cells - origin) @ turn, periods)
    size = periods.diagonal().tolist()
    for axis in np.flatnonzero(periods.diagonal() == 0).tolist():
        lowest = cells[:, axis].min()
        cells[:, axis] -= min(lowest, 0) if continues else lowest
        size[axis] = int(cells[:, axis].max()) + 1

    id_rank = layout.ground.id_rank
    faults = Faults(
        stray_links=id_rank[faults.stray_links],
        missing_links=id_rank[faults.missing_links],
        dead_cells=cells[len(placed) :],
        dead_neighbors=id_rank[faults.dead_neighbors],
    )
    return Block(id_rank[placed], cells[: len(placed)], size, periods, faults, layout.survey.steps)
