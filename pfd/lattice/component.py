"""The blocks of one connected graph.

Trees that hang from the graph are set aside first. A *junction* is a vertex that still has three or
more links. Junctions are what a lattice must explain, since a vertex with two links may be a host
on two switches, or lie in a corridor.
"""

from collections.abc import Iterator

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import breadth_first, component_numbers
from pfd.arrays.types import Array, Flags, Vertices
from pfd.lattice import glance
from pfd.lattice.block import best_layout, is_convincing
from pfd.lattice.completion import Effort
from pfd.lattice.finishing import Block, finished
from pfd.lattice.hanging import core_degrees
from pfd.lattice.layout import Ground, Layout
from pfd.lattice.resume import PreviousCells, resumed_layout
from pfd.model.periods import normal_form

_MOST_BLOCKS = 100
_LEAST_FIRST_BLOCK = 0.02  # as a share of the junctions; with less, growth is not worth going on
# A graph is taken for a lattice if this share of the links of its junctions are steps,
_LEAST_STEPS = 0.6
# and if its blocks have no more than so many stray and missing links for each step.
_MOST_STRAYS = 0.2
_MOST_MISSING = 0.5


def blocks_of(
    graph: Adjacency, id_rank: Vertices, has_diagonals: bool, previous: PreviousCells | None
) -> list[Block]:
    """The blocks of a connected graph with an edge. There are none if it is no lattice."""
    degrees = core_degrees(graph)
    ground = Ground(graph, has_diagonals, degrees == 0, id_rank)
    if degrees.max() <= 2 and (line := _line(ground)):
        kept = resumed_layout(ground, previous, Effort(graph.n), line.placed)
        return [finished(kept, previous) if kept and _fits(kept, line) else finished(line, None)]

    if (is_hub := glance.hubs(degrees, has_diagonals)).any():
        if glance.are_too_many(is_hub, degrees):
            return []
        ground = ground.within(np.flatnonzero(~is_hub))
        degrees = core_degrees(ground.graph)
        ground = Ground(ground.graph, has_diagonals, degrees == 0, ground.id_rank)
    junctions = np.flatnonzero(degrees >= (3 if degrees.max() >= 3 else 2))
    if not glance.looks_like_lattice(ground, junctions, degrees):
        return []

    blocks = list(_grown_blocks(ground, junctions, previous))
    # Each vertex with two links takes up to two ends of links from the junctions.
    links = int(degrees[junctions].sum() - 2 * np.count_nonzero(degrees == 2)) // 2
    return blocks if blocks and _is_lattice(blocks, links) else []


def _line(ground: Ground) -> Layout | None:
    """A path, or a ring with whatever hangs from it, as a lattice with one axis."""
    degrees, ring = ground.degrees(), np.flatnonzero(~ground.hangs)
    is_square = len(ring) == 4 and not ground.has_diagonals
    is_branching_tree = not len(ring) and degrees.max() > 2
    if is_square or is_branching_tree:
        return None
    is_on_line = ~ground.hangs if len(ring) else np.ones(len(degrees), bool)
    first = int(ring[0] if len(ring) else degrees.argmin())
    is_on_line[first] = False  # so that the walk goes round a ring in one direction
    second = next(v for v in ground.neighbors(first) if is_on_line[v])
    walk = np.append(first, breadth_first(*ground.graph, is_on_line, second)[0])
    return Layout(ground, walk, np.arange(len(walk))[:, None], normal_form([[len(ring)]], 1))


def _grown_blocks(
    ground: Ground, junctions: Array, previous: PreviousCells | None
) -> Iterator[Block]:
    """One block on the whole graph, and then blocks on what is left of its squares."""
    effort = Effort(ground.graph.n)
    layout, continues = _chosen_layout(ground, junctions, previous, effort)
    if layout is None or np.count_nonzero(layout.is_placed) < _LEAST_FIRST_BLOCK * len(junctions):
        return
    yield finished(layout, continues)

    is_free, is_hopeless = ~layout.is_placed, ground.hangs.copy()
    for _ in range(_MOST_BLOCKS - 1):
        if not len(piece := _largest_piece(ground, is_free & ~is_hopeless)):
            return
        # A thin piece has no squares of its own, so it is grown with the vertices around it.
        members = _with_neighbors(ground.graph, _with_neighbors(ground.graph, piece))
        centers = np.searchsorted(members, piece)
        layout, continues = _chosen_layout(ground.within(members), centers, previous, effort)
        if layout is None or not layout.is_placed[centers].any():
            is_hopeless[piece] = True
            continue
        layout = layout.keeping(np.flatnonzero(layout.is_placed & is_free[members]))
        yield finished(layout, continues)
        is_free[members[layout.placed]] = False


def _chosen_layout(
    ground: Ground, centers: Array, previous: PreviousCells | None, effort: Effort
) -> tuple[Layout | None, PreviousCells | None]:
    """The stored block with the stored result, unless a fresh layout fits better."""
    kept = resumed_layout(ground, previous, effort, centers)
    if kept and is_convincing(kept):
        return kept, previous
    fresh = best_layout(ground, centers, effort)
    return (kept, previous) if kept and _fits(kept, fresh) else (fresh, None)


def _fits(kept: Layout, fresh: Layout | None) -> bool:
    return fresh is None or kept.survey.steps >= fresh.survey.steps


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
    is_member[graph.heads[np.repeat(is_member, np.diff(graph.starts))]] = True
    return np.flatnonzero(is_member)


def _is_lattice(blocks: list[Block], links: int) -> bool:
    steps = sum(block.steps for block in blocks)
    strays = sum(len(block.faults.stray_links) for block in blocks)
    missing = sum(len(block.faults.missing_links) for block in blocks)
    is_damaged = strays > _MOST_STRAYS * steps or missing > _MOST_MISSING * steps
    return steps >= _LEAST_STEPS * links and not is_damaged
