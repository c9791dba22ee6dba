"""Where a product may begin: four vertices that look like the product of two edges.

Neighborhoods multiply, so the *likeness* of two vertices, the cosine of their neighborhoods, is the
product of the likenesses of their coordinates. It is thus higher along the sides of a square than
along its diagonals, and one wrong edge changes it only a little.
"""

from collections.abc import Iterator

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position
from pfd.arrays.types import Arcs, Array, Vertices
from pfd.nearest.placement import EDGE, Placement
from pfd.strong.product import PRODUCT

_SAMPLED = 64  # vertices at which a square is sought
_HUB = 8  # times the size of the other neighborhood
_SIDES_TRIED = 12  # at a vertex: its most alike neighbors

# Sets of a square's corners, as bits:   0 ─ 1
#                                        2 ─ 3
_DIAGONAL, _OTHER_DIAGONAL = 0b1001, 0b0110


def square_seeds(graph: Adjacency, rng: np.random.Generator) -> Iterator[Placement]:
    """The squares at a sample of the vertices, the best first."""
    corners = np.zeros(graph.n, np.uint8)
    squares = [square_at(*graph, v, corners) for v in rng.permutation(graph.n)[:_SAMPLED]]
    if 3 * sum(score > 0 for score, _ in squares) < len(squares):
        return  # in a product every vertex lies in a square
    distinct = {frozenset(square.flat): (score, square) for score, square in squares}
    for score, square in sorted(distinct.values(), key=lambda found: -found[0]):
        if score > 0:
            cell = np.full(graph.n, -1)
            cell[square.ravel()] = range(4)
            yield Placement.on_cells(graph, EDGE, EDGE, cell, PRODUCT)


@inlined
def likeness(starts: Arcs, heads: Vertices, u: int, v: int) -> float:
    """|N[u] ∩ N[v]| / √(|N[u]|·|N[v]|), which is 1 for twins."""
    if starts[u + 1] - starts[u] > starts[v + 1] - starts[v]:
        u, v = v, u
    i, j, common = starts[u], starts[v], 0
    if starts[v + 1] - j > _HUB * (starts[u + 1] - i):  # a hub: look up instead of merging
        while i < starts[u + 1]:
            common += position(heads, j, starts[v + 1], heads[i]) >= 0
            i += 1
    while i < starts[u + 1] and j < starts[v + 1]:
        a, b = heads[i], heads[j]
        common += a == b
        i += a <= b
        j += b <= a
    return float(common / np.sqrt((starts[u + 1] - starts[u]) * (starts[v + 1] - starts[v])))


@kernel
def likenesses(starts: Arcs, heads: Vertices, us: Vertices, vs: Vertices) -> Array:
    """The likeness of each ``us[i]`` and ``vs[i]``."""
    found = np.empty(len(us))
    for i in range(len(us)):
        found[i] = likeness(starts, heads, us[i], vs[i])
    return found


def square_at(starts: Arcs, heads: Vertices, v: int, corners: Array) -> tuple[float, Array]:
    """The best square at v as a 2 × 2 array, and its score. ``corners`` is n zeros of scratch."""
    around = heads[starts[v] : starts[v + 1]]
    around = around[around != v]
    alike = likenesses(starts, heads, np.full_like(around, v), around)
    sides = around[np.argsort(-alike, kind="stable")[:_SIDES_TRIED]]
    square = np.full(4, v, np.int32)
    return _best_square(starts, heads, sides, square, corners), square.reshape(2, 2)


@kernel
def _best_square(starts: Arcs, heads: Vertices, sides: Array, best: Array, corners: Array) -> float:
    """Complete ``best``, four corners of which the first is given. Give its score, or 0."""
    square, highest = np.empty(4, np.int32), 0.0
    square[0] = v = best[0]
    for i in range(len(sides)):
        for j in range(i):
            square[1], square[2] = a, b = sides[i], sides[j]
            if position(heads, starts[a], starts[a + 1], b) < 0:
                continue
            closest = 0.0  # the fourth corner is the neighbor that is most like both a and b
            for w in heads[starts[v] : starts[v + 1]]:
                if w != v and w != a and w != b:
                    close = likeness(starts, heads, w, a) * likeness(starts, heads, w, b)
                    if close > closest:
                        closest, square[3] = close, w
            score = _score(starts, heads, square, corners) if closest > 0 else 0.0
            if score > highest:
                highest = score
                best[1], best[2], best[3] = square[1], square[2], square[3]
    return highest


@inlined
def _score(starts: Arcs, heads: Vertices, square: Array, corners: Array) -> float:
    """About the share of the square's neighbors that are as in a product.

    There a vertex is adjacent to one corner, one side or all four, but never to just one diagonal.
    """
    for i in range(4):
        for arc in range(starts[square[i]], starts[square[i] + 1]):
            corners[heads[arc]] |= 1 << i
    total = wrong = 0
    for i in range(4):
        for arc in range(starts[square[i]], starts[square[i] + 1]):
            adjacent = corners[heads[arc]]
            corners[heads[arc]] = 0  # so that each vertex counts once
            has_one = adjacent & _DIAGONAL == _DIAGONAL
            has_other = adjacent & _OTHER_DIAGONAL == _OTHER_DIAGONAL
            wrong += has_one != has_other
            total += adjacent > 0
    # A wrong vertex weighs heavily, and the 4 favors a square that many vertices bear out.
    return (total - wrong) / (total + 2 * wrong + 4)
