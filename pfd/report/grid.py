"""Vertices in the cells of the integer grid, and the step that each edge takes there.

A lattice is such a grid, and so is a product of paths and cycles.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.types import Array
from pfd.methods import product_named
from pfd.model.periods import reduced
from pfd.model.stencil import stencil
from pfd.report.frames import Frame
from pfd.report.window import Window
from pfd.results.blocks import periods_by_region
from pfd.results.tables import Tables


class Grid(NamedTuple):
    block: Array  # by vertex; -1 if it has no cell
    cells: Array  # (n, k), padded with -1
    coordinates: Array  # (n, k): the cells as the user knows them; kept labels may skip numbers
    # (m, k): from an edge's first end to its second, once periods are taken off. It is zero for an
    # edge that joins no neighboring cells, such as a seam or a stray link.
    steps: Array


def grid_of_lattice(part: Tables, window: Window, edges: Array) -> Grid:
    cells, block = window.coordinates, window.region
    has_diagonals = bool(product_named(part.product).diagonals)
    tails, heads = edges.T
    changes = cells[heads] - cells[tails]
    block_of_edge = np.where(block[tails] == block[heads], block[tails], -1)

    steps = np.zeros_like(changes)
    drawn = set(block_of_edge.tolist())
    for region, periods in periods_by_region(part.regions).items():
        if region in drawn:
            inside, axes = block_of_edge == region, len(periods)
            steps[inside, :axes] = _steps_of(changes[inside, :axes], periods, has_diagonals)
    return Grid(block, cells, cells, steps)


def _steps_of(changes: Array, periods: Array, has_diagonals: bool) -> Array:
    """For each change of cell, the step of the stencil that equals it up to periods, or zeros."""
    moves = stencil(len(periods), has_diagonals)
    names = map(tuple, reduced(moves, periods).tolist())
    step_named = dict(zip(names, moves.tolist(), strict=True))
    no_step = [0] * len(periods)
    return np.array([step_named.get(tuple(x), no_step) for x in reduced(changes, periods).tolist()])


def grid_of_walks(part: Tables, frame: Frame, edges: Array) -> Grid:
    """The grid of a product whose factors are all paths and cycles."""
    cells, has_cell = frame.cells, frame.cells[:, 0] >= 0
    steps = cells[edges[:, 1]] - cells[edges[:, 0]]
    for axis, shape in enumerate(frame.shapes):
        if shape.is_cycle:  # the edge from the last vertex to the first is a step of +1
            steps[:, axis] = (steps[:, axis] + 1) % shape.graph.n - 1

    has_diagonals = product_named(part.product).diagonals
    lengths = abs(steps).max(axis=1) if has_diagonals else abs(steps).sum(axis=1)
    steps[(lengths > 1) | ~has_cell[edges].all(axis=1)] = 0
    return Grid(np.where(has_cell, 0, -1), cells, frame.coordinates, steps)
