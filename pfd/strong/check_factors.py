"""CheckFactors (Algorithm 4): which colors of a thin graph together make a prime factor.

The colors refine the true factors. Each edge carries a *mask*, the set of colors in which its
ends differ: one color on a Cartesian edge, several on a diagonal. A set of colors proposes two
coordinates, and counting decides whether they are those of a product. No isomorphism test is
needed. The sizes of the S-classes must split too, or the split does not lift from G/S to G.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency, look_ahead
from pfd.arrays.bits import popcount
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Arcs, Array, Masks, Numbers, Vertices
from pfd.arrays.union_find import number_sets, separate, union

UNSIGNED_INDICES = True


class Colored(NamedTuple):
    """A product coloring of G/S: of all its arcs, or of some edges, each from its smaller end."""

    graph: Adjacency
    masks: Masks  # per arc
    colors: Numbers  # how many each component has


@kernel
def check_factors(
    starts: Arcs, heads: Vertices, sizes: Numbers, masks: Masks, colors: int
) -> Array:
    """(k, n) coordinates in the k prime factors, complete ones aside, of a connected graph."""
    return split_colors(starts, heads, sizes, masks, colors, sizes[:0])


@kernel
def split_colors(
    starts: Arcs, heads: Vertices, sizes: Numbers, masks: Masks, colors: int, degrees: Numbers
) -> Array:
    """`check_factors` for a graph of which all edges are given, or only some.

    In the first case ``degrees`` is empty. In the second it has each ``|N[v]|``, and the edges must
    hold each fiber together. The degrees then stand in for the count of the arcs. That misses no
    factor, and multiplying back would show one too many.
    """
    n = len(sizes)
    coordinates = np.empty((colors, n), np.int32)
    if colors == 0:
        return coordinates
    has_all_edges = len(degrees) == 0
    y, grid = np.empty(n, np.int32), np.empty(n, np.int32)
    found, left = 0, (1 << colors) - 1  # ``left`` is the colors that no factor has yet
    # A set comes after its subsets, so one that splits off is minimal. What is left is prime too.
    for subset in range(1, 1 << (colors - 1)):
        if subset & left != subset:
            continue
        if has_all_edges and not _splits_first_neighborhood(starts, masks, subset):
            continue
        x = coordinates[found]
        width = _coordinate(starts, heads, masks, subset, x)
        height = _coordinate(starts, heads, masks, ~subset, y)
        if width * height != n or min(width, height) == 1:
            continue
        if not _fills_grid(x, y, height, grid) or not _multiplies(sizes, grid, width, height):
            continue
        if has_all_edges and not _has_all_arcs(starts, heads, x, y, height, grid):
            continue
        if not has_all_edges and not _multiplies(degrees, grid, width, height):
            continue
        found += 1
        left &= ~subset
        if found == 1 and popcount(left) == 1:  # y is the coordinate of the one other factor
            for v in range(n):
                coordinates[1, v] = y[v]
            return coordinates[:2]
    _coordinate(starts, heads, masks, left, coordinates[found])
    return coordinates[: found + 1]


@inlined
def _splits_first_neighborhood(starts: Array, masks: Array, subset: int) -> bool:
    """Whether ``|N[(x, y)]| = |N[x]|·|N[y]|`` at vertex 0, which quickly rules out most sets."""
    inside = outside = 0
    for arc in range(starts[1]):
        inside += masks[arc] & ~subset == 0
        outside += masks[arc] & subset == 0
    return bool(inside > 1 and outside > 1 and inside * outside == starts[1])


@inlined
def _coordinate(starts: Array, heads: Array, masks: Array, subset: int, x: Array) -> int:
    """Number in ``x`` the parts that edges without these colors connect, and count them."""
    separate(x)
    for v in range(len(x)):
        arc = starts[v + 1] - 1
        while arc >= starts[v] and heads[arc] > v:
            if masks[arc] & subset == 0:
                union(x, v, heads[arc])
            arc -= 1
    return number_sets(x, x)


@inlined
def _fills_grid(x: Numbers, y: Numbers, height: int, grid: Vertices) -> bool:
    """Whether no two vertices share a cell. ``grid`` gets the vertex in each, row by row."""
    for cell in range(len(x)):
        grid[cell] = -1
    for v in range(len(x)):
        if grid[x[v] * height + y[v]] >= 0:
            return False
        grid[x[v] * height + y[v]] = v
    return True


@inlined
def _multiplies(values: Numbers, grid: Vertices, width: int, height: int) -> bool:
    """Whether the value at (x, y) is a(x)·b(y): as a matrix on the grid, it has rank one."""
    for row in range(height, width * height, height):
        for y in range(height):
            across = values[grid[row]] * values[grid[y]]
            if values[grid[row + y]] * values[grid[0]] != across:
                return False
    return True


@kernel
def _has_all_arcs(
    starts: Arcs, heads: Vertices, x: Numbers, y: Numbers, height: int, grid: Vertices
) -> bool:
    """A graph lies within the product of its projections, so it is that if it has as many arcs."""
    width = len(x) // height
    transposed = np.empty(len(x), np.int32)
    for v in range(len(x)):
        transposed[y[v] * width + x[v]] = v
    along_x = _projected_arcs(starts, heads, x, grid, np.empty(width, np.int32))
    along_y = _projected_arcs(starts, heads, y, transposed, np.empty(height, np.int32))
    return along_x * along_y == len(heads)


@inlined
def _projected_arcs(starts: Array, heads: Array, x: Array, by_x: Array, last_tail: Array) -> int:
    """Count the distinct pairs (x[v], x[w]) over all arcs. ``by_x`` lists the vertices by x."""
    for i in range(len(last_tail)):
        last_tail[i] = -1
    count = 0
    for i in range(len(by_x)):
        look_ahead(starts, heads, by_x, i, len(by_x), x)
        v = by_x[i]
        for arc in range(starts[v], starts[v + 1]):
            count += last_tail[x[heads[arc]]] != x[v]
            last_tail[x[heads[arc]]] = x[v]
    return count


@inlined
def common_divisor(a: int, b: int) -> int:
    """The greatest common divisor."""
    while a and b != 1:  # most S-classes have one vertex, and a division is slow
        a, b = b % a, a
    return b
