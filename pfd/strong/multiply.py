"""The strong product: building one, and checking that a graph is one."""

from functools import reduce

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bits import prefetch
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Arcs, Flags, Numbers, Vertices
from pfd.model.claim import Claim, multiply_back
from pfd.model.factors import Factors

UNSIGNED_INDICES = True


def strong_product(*factors: Adjacency) -> Adjacency:
    """The product on the cells of a grid in row-major order: the last coordinate runs fastest."""
    return reduce(_times, factors, Adjacency(np.array([0, 1]), np.zeros(1, np.int32)))


def _times(a: Adjacency, b: Adjacency) -> Adjacency:
    tails = np.add.outer(a.tails() * b.n, b.tails()).ravel()
    heads = np.add.outer(a.heads * b.n, b.heads).ravel()
    upward = tails < heads
    return Adjacency.from_edges(a.n * b.n, tails[upward], heads[upward])


def check_product(
    graph: Adjacency, component: Numbers, coordinates: Numbers, factors: Factors
) -> None:
    """Multiply back: raise MismatchError unless these are coordinates of the graph in the factors.

    That holds when they fill each component's grid, and N[v] is the product of the neighborhoods
    of v's coordinates: it lies within that product, and is as large.
    """
    multiply_back(_multiplies_back, graph, component, coordinates, factors)


@kernel
def _multiplies_back(
    starts: Arcs, heads: Vertices, claim: Claim, filled: Flags, low: int, high: int
) -> bool:
    """Check the vertices ``low`` to ``high - 1``, and mark their cells as ``filled``."""
    visitor = np.zeros(len(claim.factors.starts), np.int32)
    return _check_vertices(starts, heads, claim, filled, low, high, visitor)


@inlined
def _check_vertices(
    starts: Arcs,
    heads: Vertices,
    claim: Claim,
    filled: Flags,
    low: int,
    high: int,
    visitor: Numbers,
) -> bool:
    """On v's turn, ``visitor`` gets v + 1 at the neighbors of v's coordinates in the factors."""
    component, coordinates, first_cells, first_factor, offsets, (rows, neighbors) = claim
    for v in range(low, high):
        soon = min(v + 8, high - 1)
        for arc in range(starts[soon], starts[soon + 1]):
            prefetch(coordinates, heads[arc] * coordinates.shape[1])
        c = component[v]
        cell, size, is_wrong = 0, 1, False
        for f in range(first_factor[c], first_factor[c + 1]):
            i, begin, end = f - first_factor[c], offsets[f], offsets[f + 1]
            x = begin + coordinates[v, i]
            if not begin <= x < end:
                return False
            cell = cell * (end - begin) + coordinates[v, i]
            size *= rows[x + 1] - rows[x]
            for arc in range(rows[x], rows[x + 1]):
                visitor[neighbors[arc]] = v + 1
            for arc in range(starts[v], starts[v + 1]):
                # A coordinate out of range is only kept in bounds here. It fails on its own turn.
                y = max(0, min(begin + coordinates[heads[arc], i], end))
                is_wrong |= visitor[y] != v + 1
        if len(first_cells) > 2:  # there are several components
            for arc in range(starts[v], starts[v + 1]):
                is_wrong |= component[heads[arc]] != c
        if is_wrong or size != starts[v + 1] - starts[v]:
            return False
        filled[first_cells[c] + cell] = True
    return True
