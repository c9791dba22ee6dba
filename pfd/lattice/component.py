"""The blocks of one connected graph."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import breadth_first, component_numbers
from pfd.arrays.types import Array, Flags, Numbers, Vertices
from pfd.lattice.block import best_layout, is_convincing
from pfd.lattice.faults import Faults, find_faults
from pfd.lattice.hanging import core_degrees, place_hanging
from pfd.lattice.layout import Ground, Layout
from pfd.lattice.orientation import orientation
from pfd.lattice.resume import PreviousCells, resumed_layout
from pfd.lattice.seeds import has_many_squares
from pfd.lattice.settling import Effort
from pfd.model.periods import normal_form, reduced

_MOST_BLOCKS = 100
# A graph is taken for a lattice if this share of the links between its junctions are steps,
_LEAST_STEPS = 0.6
# and if its blocks have no more than so many stray and missing links for each step.
_MOST_STRAYS = 0.2
_MOST_MISSING = 0.5


class Block(NamedTuple):
    """A finished block. Vertices have their numbers in the whole graph."""

    vertices: Vertices
    coordinates: Array
    size: Array
    periods: Numbers
    faults: Faults
    steps: int


def blocks_of(
    graph: Adjacency, id_rank: Vertices, has_diagonals: bool, previous: PreviousCells | None
) -> list[Block]:
    """The blocks of a connected graph with an edge. There are none if it is no lattice."""
    degrees = core_degrees(graph)
    ground = Ground(graph, has_diagonals, degrees == 0, id_rank)
    if degrees.max() <= 2 and (line := _line(ground)):
        return [_finished(line, previous, previous and resumed_layout(ground, previous, None))]

    if (is_hub := _are_hubs(degrees)).any():
        ground = ground.within(np.flatnonzero(~is_hub))
        degrees = core_degrees(ground.graph)
        ground = Ground(ground.graph, has_diagonals, degrees == 0, ground.id_rank)
    # A vertex with two links may be a host on two switches, so junctions are what counts.
    junctions = np.flatnonzero(degrees >= min(3, max(degrees.max(), 1)))
    if not has_many_squares(ground, junctions, degrees):
        return []

    blocks = list(_grown_blocks(ground, junctions, previous))
    links = int(degrees[junctions].sum() - np.count_nonzero(degrees == 2) * 2) // 2
    return blocks if blocks and _is_lattice(blocks, links) else []


def _line(ground: Ground) -> Layout | None:
    """A path, or a ring with whatever hangs from it, as a lattice with one axis."""
    degrees, ring = ground.degrees(), np.flatnonzero(~ground.hangs)
    if len(ring) == 4 and not ground.has_diagonals:
        return None  # a square
    if not len(ring) and degrees.max() > 2:
        return None  # a tree
    is_on_line = ~ground.hangs if len(ring) else np.ones(len(degrees), bool)
    first = int(ring[0] if len(ring) else degrees.argmin())
    is_on_line[first] = False  # so that the walk goes round a ring in one direction
    starts = [v for v in ground.neighbors(first) if is_on_line[v]]
    walk = np.append(first, breadth_first(*ground.graph, is_on_line, starts[0])[0])
    return Layout(ground, walk, np.arange(len(walk))[:, None], normal_form([[len(ring)]], 1))


def _are_hubs(degrees: Array) -> Flags:
    """A management switch has far more links than any cell, and spoils the squares around it."""
    if degrees.max() <= 10:  # spares most lattices the median
        return np.zeros(len(degrees), bool)
    return np.asarray(degrees > 2 * np.median(degrees[degrees >= 3]) + 4)


def _grown_blocks(
    ground: Ground, junctions: Array, previous: PreviousCells | None
) -> Iterator[Block]:
    """One block on the whole graph, and then blocks on what is left of its squares."""
    effort = Effort(ground.graph.n)
    is_free = np.ones(ground.graph.n, bool)
    members, centers = np.arange(ground.graph.n), junctions
    is_hopeless = np.zeros(ground.graph.n, bool)
    for count in range(_MOST_BLOCKS):
        part = ground.within(members) if count else ground
        block = _grown_block(part, centers, is_free[members], previous, effort)
        if block is None and not count:
            return
        if block is None:
            is_hopeless[members[centers]] = True
        else:
            yield block[0]
            is_free[members[block[1]]] = False
        piece = _largest_piece(ground, is_free & ~is_hopeless & ~ground.hangs)
        if not len(piece):
            return
        # A thin piece has no squares of its own, so it is grown on the vertices around it.
        members = _with_neighbors(ground.graph, _with_neighbors(ground.graph, piece))
        centers = np.searchsorted(members, piece)


def _grown_block(
    ground: Ground, centers: Array, is_free: Flags, previous: PreviousCells | None, effort: Effort
) -> tuple[Block, Flags] | None:
    """A block of free vertices, and which vertices of the ground it holds."""
    kept = previous and resumed_layout(ground, previous, effort, centers)
    layout = kept if kept and is_convincing(kept) else best_layout(ground, centers, effort)
    if layout is None or (kept and kept.survey.steps >= layout.survey.steps):
        layout = kept
    if layout is None or not is_free[layout.placed].any():
        return None
    is_kept = layout is kept
    if not is_free.all():
        layout = layout.keeping(np.flatnonzero(layout.is_placed & is_free))
    return _finished(layout, previous, layout if is_kept else None), layout.is_placed


def _largest_piece(ground: Ground, is_left: Flags) -> Array:
    """The largest connected set of the vertices that are left and lie in squares."""
    left = np.flatnonzero(is_left)
    if not len(left) or not len(left := left[ground.vertices_in_squares(left)]):
        return left
    piece = component_numbers(ground.graph.induced(left)[0])
    # A lone vertex with two links is more likely a host on two switches than a block.
    weights = np.bincount(piece, ground.degrees()[left])
    return left[piece == weights.argmax()] if weights.max() > 2 else left[:0]


def _with_neighbors(graph: Adjacency, vertices: Array) -> Array:
    is_member = np.zeros(graph.n, bool)
    is_member[vertices] = True
    return np.unique(graph.heads[np.repeat(is_member, np.diff(graph.starts))])


def _finished(layout: Layout, previous: PreviousCells | None, kept: Layout | None) -> Block:
    """Place what hangs, name the faults, and count the cells from 0."""
    is_kept = kept is not None and kept.survey.steps >= layout.survey.steps
    layout = kept if kept and is_kept else layout
    id_rank = layout.ground.id_rank
    is_host = place_hanging(layout)
    was_linked = previous.were_linked(layout) if previous and is_kept else None
    faults, placed = find_faults(layout, is_host, was_linked), layout.placed

    cells = np.vstack([layout.coordinates_of(placed), faults.dead_cells])
    periods = layout.periods
    if not is_kept:
        turn, origin = orientation(layout)
        periods = normal_form(periods @ turn, layout.axes)
        cells = reduced((cells - origin) @ turn, periods)
    for axis in np.flatnonzero(periods.diagonal() == 0):
        lowest = cells[:, axis].min()
        cells[:, axis] -= min(lowest, 0) if is_kept else lowest
    size = [periods[axis, axis] or cells[:, axis].max() + 1 for axis in range(layout.axes)]

    faults = Faults(
        stray_links=id_rank[faults.stray_links],
        missing_links=id_rank[faults.missing_links],
        dead_cells=cells[len(placed) :],
        dead_neighbors=id_rank[faults.dead_neighbors],
    )
    steps = layout.survey.steps
    return Block(id_rank[placed], cells[: len(placed)], np.array(size), periods, faults, steps)


def _is_lattice(blocks: list[Block], links: int) -> bool:
    steps = sum(block.steps for block in blocks)
    strays = sum(len(block.faults.stray_links) for block in blocks)
    missing = sum(len(block.faults.missing_links) for block in blocks)
    is_damaged = strays > _MOST_STRAYS * steps or missing > _MOST_MISSING * steps
    return steps >= _LEAST_STEPS * links and not is_damaged
