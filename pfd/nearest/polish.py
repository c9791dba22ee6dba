"""Lower the distance of a placement by small steps: swap vertices, and vote on factor edges."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import component_numbers
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position
from pfd.arrays.types import Arcs, Array, Vertices
from pfd.nearest.crossings import uncross
from pfd.nearest.placement import Placement

_SWAP_ROUNDS = 4  # before the factors are put to the vote again


def polish(placement: Placement) -> Placement:
    """Take all the steps in turn, for as long as a round of them lowers the distance."""
    while True:
        better = _swap(placement)
        for axis in range(2):
            better = _vote(better, axis)
            better = _prune(better, axis)
            better = uncross(better, axis)
        if better.distance >= placement.distance:
            return placement
        placement = better


def polish_sparingly(placement: Placement) -> Placement:
    """As `polish`, but each single step must lower the distance, so a tie changes nothing."""
    steps: list[Callable[[Placement], Placement]] = [partial(_swap, least_gain=1)]
    steps += [partial(step, axis=axis) for axis in range(2) for step in (_vote, _prune, uncross)]
    while True:
        before = placement
        for step in steps:
            placement = min(placement, step(placement), key=lambda each: each.distance)
        if placement is before:
            return placement


def with_layers(placement: Placement, axis: int, coordinates: Array) -> Placement | None:
    """Move the vertices into other layers, and let these vote on the edges of their factor.

    This gives None if no edge joins any two of the layers.
    """
    lone = np.arange(coordinates[axis].max() + 1)
    blank = Adjacency.from_edges(len(lone), lone, lone)
    found = _vote(placement.with_factor(axis, blank, coordinates), axis)
    return found if found.factors[axis].m else None


def _vote(placement: Placement, axis: int) -> Placement:
    """Give a factor each edge that has most of its copies in the graph, and keep it connected."""
    factor = placement.factors[axis]
    edges, votes = placement.votes(axis, placement.along(axis))
    elected = 2 * votes > placement.copies(axis)
    chosen = Adjacency.from_edges(factor.n, *edges[:, elected])
    if component_numbers(chosen).any():
        tree = _most_voted_tree(factor.n, edges, votes)
        chosen = Adjacency.from_edges(factor.n, *np.append(edges[:, elected], tree, axis=1))
    elif np.array_equal(chosen.edges(), factor.edges()):
        return placement
    if not chosen.m:
        return placement
    changed = placement.with_factor(axis, chosen, placement.coordinates)
    return changed.restricted(axis, np.ones(factor.n, bool))


def _most_voted_tree(n: int, edges: Array, votes: Array) -> Array:
    """The ends of the edges of a spanning forest. No two ranks are equal, so it is unique."""
    ranks = np.argsort(np.argsort(-votes, kind="stable")) + 1
    return np.array(minimum_spanning_tree(coo_array((ranks, edges), (n, n))).nonzero())


def layer_gains(placement: Placement, axis: int) -> Array:
    """For each vertex of a factor, how much the distance would grow without its layer."""
    factor, other = placement.factors[axis], placement.factors[1 - axis]
    xs, (tails, heads) = placement.coordinates[axis], placement.placed_edges
    shared = placement.shared
    a, b = xs[tails[shared]], xs[heads[shared]]
    # Count the vertices and the edges that touch each layer.
    in_both = np.bincount(np.concatenate([xs[xs >= 0], a, b[a != b]]), minlength=factor.n)
    in_product = other.n + other.m + (np.diff(factor.starts) - 1) * placement.copies(axis)
    return np.asarray(2 * in_both - in_product)


def _prune(placement: Placement, axis: int) -> Placement:
    """Drop the layers that cost more edits than they save."""
    kept = layer_gains(placement, axis) >= 0
    if kept.all() or not kept.any():
        return placement
    pruned = placement.restricted(axis, kept)
    return pruned if pruned.factors[axis].m and pruned.distance < placement.distance else placement


class _Seating(NamedTuple):
    """A placement as the swaps change it."""

    starts: Arcs  # the graph
    heads: Vertices
    cell_starts: Arcs  # the product
    cell_heads: Vertices
    cell: Vertices  # of each vertex, or -1
    holder: Vertices  # of each cell, or -1
    agreement: Array  # as it was before the swaps


def _swap(placement: Placement, least_gain: int = 0) -> Placement:
    """Swap vertices that have wrong edges.

    By default a swap that gains nothing is made too, since it may open the way to others.
    """
    graph, cell = placement.graph, placement.cell.copy()
    holder = placement.holder.copy()
    seating = _Seating(*graph, *placement.target, cell, holder, placement.agreement)
    suspects = np.flatnonzero(placement.agreement < np.diff(graph.starts) - 1)
    for _ in range(_SWAP_ROUNDS):
        if not _swap_suspects(seating, suspects, least_gain):
            break
    # An empty cell costs a vertex and so does a vertex left over, whatever their edges.
    for v, c in zip(np.flatnonzero(cell < 0), np.flatnonzero(holder < 0), strict=False):
        cell[v] = c
    if np.array_equal(cell, placement.cell):
        return placement
    return Placement.on_cells(graph, *placement.factors, cell, placement.product)


@kernel
def _swap_suspects(seating: _Seating, suspects: Array, least_gain: int) -> int:
    """Move each suspect to the cell where that gains the most shared edges. Give the total gain."""
    cell, holder = seating.cell, seating.holder
    hits, listed = np.zeros(len(holder), np.int32), np.empty(len(holder) + 1, np.int32)
    total = 0
    for v in suspects:
        count = _list_cells(seating, v, hits, listed)
        best, gain = _best_cell(seating, v, hits, listed[:count], least_gain)
        if best >= 0:
            home, w = cell[v], holder[best]
            cell[v], holder[best] = best, v
            if w >= 0:
                cell[w] = home
            if home >= 0:
                holder[home] = w
            total += gain
    return total


@inlined
def _list_cells(seating: _Seating, v: int, hits: Array, listed: Vertices) -> int:
    """List the cells near v's neighbors, and count in ``hits`` the neighbors that each is near."""
    starts, heads, cell_starts, cell_heads, cell, _, _ = seating
    count = 0
    for u in heads[starts[v] : starts[v + 1]]:
        if u != v and cell[u] >= 0:
            for c in cell_heads[cell_starts[cell[u]] : cell_starts[cell[u] + 1]]:
                listed[count] = c
                count += hits[c] == 0  # so the entry stays only at the first hit, with no branch
                hits[c] += 1
    return count


@inlined
def _best_cell(
    seating: _Seating, v: int, hits: Array, candidates: Vertices, least_gain: int
) -> tuple[int, int]:
    """The candidate with whose holder v should swap, or -1, and the gain. This clears ``hits``."""
    starts, heads, cell_starts, cell_heads, cell, holder, agreement = seating
    home = cell[v]
    hits_at_home = hits[home] if home >= 0 else 0
    room_at_home = cell_starts[home + 1] - cell_starts[home] if home >= 0 else 0
    best, highest = -1, least_gain - 1
    for c in candidates:
        gain, w = hits[c] - hits_at_home, holder[c]
        hits[c] = 0
        if gain < 0 or c == home:  # if the swap gains all the same, w's turn finds it
            continue
        if w >= 0:
            most_for_w = min(room_at_home, starts[w + 1] - starts[w]) - agreement[w]
            if gain + most_for_w <= highest:
                continue
            gain += _neighbors_near(seating, w, home) - _neighbors_near(seating, w, c)
            if position(heads, starts[v], starts[v + 1], w) >= 0:
                # The edge vw is shared before as after, but the counts had v and w in place.
                gain -= 1
                if home >= 0:
                    is_shared = position(cell_heads, cell_starts[c], cell_starts[c + 1], home) >= 0
                    gain += 1 if is_shared else -1
        if gain > highest:
            best, highest = c, gain
    return best, highest


@inlined
def _neighbors_near(seating: _Seating, v: int, c: int) -> int:
    """How many neighbors of v lie in N[c]. There are none if c is -1."""
    if c < 0:
        return 0
    starts, heads, cell_starts, cell_heads, cell, _, _ = seating
    count = 0
    for u in heads[starts[v] : starts[v + 1]]:
        count += u != v and position(cell_heads, cell_starts[c], cell_starts[c + 1], cell[u]) >= 0
    return count
