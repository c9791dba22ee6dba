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
    while True:
        better = _swap(placement)
        for axis in range(2):
            better = uncross(_prune(_vote(better, axis), axis), axis)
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
    """The factor that other layers vote for; None if no edge joins any two of them."""
    lone = np.arange(coordinates[axis].max() + 1)
    blank = Adjacency.from_edges(len(lone), lone, lone)
    found = _vote(placement.with_factor(axis, blank, coordinates), axis)
    return found if found.factors[axis].m else None


def _vote(placement: Placement, axis: int) -> Placement:
    """The factor with the edges that most of their copies have, and those that keep it whole."""
    factor = placement.factors[axis]
    ends = placement.coordinates[axis][np.array(placement.placed_edges)[:, placement.along(axis)]]
    pairs, votes = np.unique(ends.min(0) * np.int64(factor.n) + ends.max(0), return_counts=True)
    edges = np.array(divmod(pairs, factor.n))
    elected = 2 * votes > placement.copies(axis)
    chosen = Adjacency.from_edges(factor.n, *edges[:, elected])
    if component_numbers(chosen).any():
        # A tree of the edges with the most votes; no two weights are equal, so it is unique.
        ranks = coo_array(
            (np.argsort(np.argsort(-votes, kind="stable")) + 1, edges), [factor.n] * 2
        )
        tree = minimum_spanning_tree(ranks).nonzero()
        chosen = Adjacency.from_edges(factor.n, *np.append(edges[:, elected], tree, axis=1))
    elif np.array_equal(chosen.edges(), factor.edges()):
        return placement
    if not chosen.m:
        return placement
    changed = placement.with_factor(axis, chosen, placement.coordinates)
    return changed.restricted(axis, np.ones(factor.n, bool))


def layer_gains(placement: Placement, axis: int) -> Array:
    """For each vertex of a factor, how much the distance would grow without its layer."""
    factor, other = placement.factors[axis], placement.factors[1 - axis]
    xs, (tails, heads) = placement.coordinates[axis], placement.placed_edges
    shared = placement.shared
    a, b = xs[tails[shared]], xs[heads[shared]]
    kept = np.bincount(np.concatenate([xs[xs >= 0], a, b[a != b]]), minlength=factor.n)
    size = other.n + other.m + (np.diff(factor.starts) - 1) * placement.copies(axis)
    return np.asarray(2 * kept - size)


def _prune(placement: Placement, axis: int) -> Placement:
    """Without the layers that cost more than they save."""
    kept = layer_gains(placement, axis) >= 0
    if kept.all() or not kept.any():
        return placement
    pruned = placement.restricted(axis, kept)
    return pruned if pruned.factors[axis].m and pruned.distance < placement.distance else placement


class _Seating(NamedTuple):
    """A placement as the swaps change it."""

    starts: Arcs  # the graph
    heads: Vertices
    rows: Arcs  # the product
    neighbors: Vertices
    cell: Vertices  # of each vertex, or -1
    holder: Vertices  # of each cell, or -1
    agreement: Array  # as it was before the swaps


def _swap(placement: Placement, least_gain: int = 0) -> Placement:
    """By default a swap that gains nothing is made too, since it may open the way to others."""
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
    """Move each suspect to the cell where that gains the most shared edges. Give the gain."""
    starts, heads, rows, neighbors, cell, holder, agreement = seating
    hits, listed = np.zeros(len(holder), np.int32), np.empty(len(holder) + 1, np.int32)
    total = 0
    for v in suspects:
        count, home = 0, cell[v]
        for u in heads[starts[v] : starts[v + 1]]:
            if u != v and cell[u] >= 0:
                for c in neighbors[rows[cell[u]] : rows[cell[u] + 1]]:
                    listed[count] = c
                    count += hits[c] == 0
                    hits[c] += 1
        now, highest, best = hits[home] if home >= 0 else 0, least_gain - 1, -1
        room = rows[home + 1] - rows[home] if home >= 0 else 0
        for c in listed[:count]:
            gain, hits[c], w = hits[c] - now, 0, holder[c]
            if gain < 0 or c == home:  # if the swap gains all the same, w's turn finds it
                continue
            if w >= 0:
                if gain + min(room, starts[w + 1] - starts[w]) - agreement[w] <= highest:
                    continue  # even if w were to keep all the edges that it could
                gain += _shared(seating, w, home) - _shared(seating, w, c)
                if position(heads, starts[v], starts[v + 1], w) >= 0:
                    # The edge vw is shared before as after, but the counts had v and w in place.
                    gain -= 1
                    if home >= 0:
                        gain += 2 * (position(neighbors, rows[c], rows[c + 1], home) >= 0) - 1
            if gain > highest:
                highest, best = gain, c
        if best >= 0:
            w, holder[best], cell[v] = holder[best], v, best
            if w >= 0:
                cell[w] = home
            if home >= 0:
                holder[home] = w
            total += highest
    return total


@inlined
def _shared(seating: _Seating, v: int, c: int) -> int:
    """How many neighbors of v lie in N[c]; none if c is no cell."""
    starts, heads, rows, neighbors, cell, _, _ = seating
    count = 0
    for arc in range(starts[v], starts[v + 1] if c >= 0 else 0):
        u = heads[arc]
        count += u != v and position(neighbors, rows[c], rows[c + 1], cell[u]) >= 0
    return count
