"""Undo the crossing of two layers that only their own edges tell apart.

The layers of two leaves at one vertex have the same neighbors. Where one has lost an edge, growth
may carry on along the other. No single swap mends that: all vertices beyond must change layers.
"""

from dataclasses import replace

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import breadth_first
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position
from pfd.arrays.types import Arcs, Array, Vertices
from pfd.nearest.placement import Placement


def uncross(placement: Placement, axis: int) -> Placement:
    """Straighten each pair of such layers that has edges to remove between them."""
    factor, other = placement.factors[axis], placement.factors[1 - axis]
    pairs, _ = placement.outvoted(axis)
    first, second = _neighborhood_hashes(factor)[pairs]
    pairs = pairs[:, first == second]
    if not pairs.size:
        return placement
    cells = placement.layers(axis)
    tree = breadth_first(*other, np.ones(other.n, bool), 0)
    for x, twin in pairs.T:
        _straighten(*placement.graph, *tree, cells[x], cells[twin])
    coordinates = placement.coordinates.copy()
    xs, ys = np.nonzero(cells >= 0)
    coordinates[axis, cells[xs, ys]] = xs
    changed = replace(placement, coordinates=coordinates)
    return changed if changed.distance <= placement.distance else placement


def _neighborhood_hashes(factor: Adjacency) -> Array:
    """Vertices with the same open neighborhood get the same sum of random tags over it."""
    tags = np.random.default_rng(0).integers(2**32, size=factor.n)
    return np.asarray(np.add.reduceat(tags[factor.heads], factor.starts[:-1]) - tags)


@kernel
def _straighten(
    starts: Arcs, heads: Vertices, order: Vertices, parent: Vertices, a: Vertices, b: Vertices
) -> None:
    """Walk down a BFS tree, and swap wherever more edges run across the layers than along them.

    ``order``, ``parent`` and the layers ``a`` and ``b`` have an entry for each vertex of the tree.
    """
    swapped = np.zeros(len(order), np.bool_)
    for y in order[1:]:
        p = parent[y]
        along = _edge(starts, heads, a[y], a[p]) + _edge(starts, heads, b[y], b[p])
        across = _edge(starts, heads, a[y], b[p]) + _edge(starts, heads, b[y], a[p])
        swapped[y] = across > along or (across == along and swapped[p])
        if swapped[y]:
            a[y], b[y] = b[y], a[y]


@inlined
def _edge(starts: Arcs, heads: Vertices, u: int, v: int) -> int:
    return 1 if u >= 0 and position(heads, starts[u], starts[u + 1], v) >= 0 else 0
