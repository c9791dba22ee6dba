"""Prime factors under the Cartesian product, in the manner of Imrich and Peterin.

The vertices of G □ H are the pairs (x, y), and an edge changes one of the two along an edge of its
factor. A connected graph has unique prime factors, so each edge has a color: the factor that it
follows. Distances add up over the factors. Hence two edges of different colors at a vertex span
just one square, and a shortest path can make its steps in any order of the colors.

Give the edges at a root of least degree a color each, and merge two colors only when they must
belong to one factor. A color's *layer* is the vertices whose shortest paths to the root all end
in that color. A vertex's coordinate for a color is the last vertex of that layer, in BFS order,
on any shortest path from it to the root. So it is the largest that a neighbor nearer the root has,
or the vertex itself:

    c ── d ── e        a, b: the layer of one color      d = (a, c)
    │    │    │        c: that of the other              e = (b, c): the later of d's and b's
   root ─ a ── b

While the colors refine the true factors, these coordinates are put together from those of the
vertex's true projections. Call a vertex *inconsistent* if its edges do not look as in a product.
Then one of its projections is inconsistent too. So an inconsistent vertex on the first level that
has any is its own projection: it lies in one true layer, and the colors involved merge. If there
is none, the coordinates are a covering map onto the product. It hits the root once, so it is an
isomorphism.

A round takes O(km) for k colors at most, and there is rarely more than one. Where the root has far
more colors than a product of this size could, most of them must merge. Three things keep that
quick: a round merges at all vertices of that level, it ends once half the colors are gone, and it
computes coordinates only as far as it gets.

W. Imrich and I. Peterin, "Recognizing Cartesian products in linear time", Discrete Mathematics 307
(2007) 472–483, reach O(m). The documentation of SageMath's ``graph_products`` module proves the
facts about squares and distances in a page.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.bfs import breadth_first
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position
from pfd.arrays.types import Arcs, Colors, Flags, Numbers, Vertices
from pfd.arrays.union_find import number_sets, separate, union

UNSIGNED_INDICES = True

_NO_COLOR = -1


class _Search(NamedTuple):
    """A breadth-first search of the graph."""

    order: Vertices  # the root comes first
    rank: Numbers  # each vertex's place in the order
    parent: Vertices
    level: Numbers  # each vertex's distance from the root


class _Round(NamedTuple):
    """What one attempt with k colors fills in."""

    coordinates: Numbers  # (n, k), zeros at first
    degrees: Numbers  # (n, k), zeros at first: how many edges of each color a vertex has
    visitor: Numbers  # (n + k,), zeros at first: see `_is_consistent`
    merged: Colors  # (k,): a union-find over the colors


@kernel
def cartesian_coordinates(starts: Arcs, heads: Vertices) -> Numbers:
    """(n, k) coordinates in the k prime factors of a connected graph, as ranks in BFS order."""
    n = len(starts) - 1
    root = _of_least_degree(starts)
    search = _search_from(starts, heads, root)

    degree = starts[root + 1] - starts[root] - 1
    color = np.empty(degree, np.int32)  # of the edge from the root to order[1 + i]
    _merge_without_square(starts, heads, search, color, np.zeros(degree * degree, np.bool_))
    k = number_sets(color, color)
    while True:
        coordinates, degrees = np.zeros((n, k), np.int32), np.zeros((n, k), np.int32)
        merged = np.empty(k, np.int32)
        attempt = _Round(coordinates, degrees, np.zeros(n + k, np.int32), merged)
        if _is_product(starts, heads, search, color, attempt):
            return coordinates
        k = number_sets(merged, merged)
        for i in range(degree):
            color[i] = merged[color[i]]


@inlined
def _of_least_degree(starts: Arcs) -> int:
    least = 0
    for v in range(len(starts) - 1):
        if starts[v + 1] - starts[v] < starts[least + 1] - starts[least]:
            least = v
    return least


@kernel
def _search_from(starts: Arcs, heads: Vertices, root: int) -> _Search:
    n = len(starts) - 1
    everyone = np.empty(n, np.bool_)
    for v in range(n):
        everyone[v] = True
    order, parent = breadth_first(starts, heads, everyone, root)
    rank, level = np.zeros(n, np.int32), np.zeros(n, np.int32)
    for place in range(1, n):
        v = order[place]
        rank[v] = place
        level[v] = level[parent[v]] + 1
    return _Search(order, rank, parent, level)


@inlined
def _merge_without_square(
    starts: Arcs, heads: Vertices, search: _Search, color: Colors, has_square: Flags
) -> None:
    """Make ``color`` a union-find over the root's edges, and join those that span no square.

    Edges of two factors span a square whose far corner sees no other neighbor of the root.
    """
    _, rank, _, level = search
    degree = len(color)
    for corner in range(len(level)):
        if level[corner] != 2:
            continue
        count = a = b = 0
        for arc in range(starts[corner], starts[corner + 1]):
            if level[heads[arc]] == 1:
                a, b = b, rank[heads[arc]] - 1
                count += 1
        if count == 2:
            has_square[min(a, b) * degree + max(a, b)] = True
    separate(color)
    for a in range(degree):
        for b in range(a + 1, degree):
            if not has_square[a * degree + b]:
                union(color, a, b)


@inlined
def _is_product(
    starts: Arcs, heads: Vertices, search: _Search, color: Colors, attempt: _Round
) -> bool:
    """One round: whether every vertex is consistent. If one is not, some colors have merged."""
    order, rank, parent, level = search
    n, k = attempt.coordinates.shape
    separate(attempt.merged)
    projected = 1  # so many vertices have their coordinates
    failed_level = n  # none so far
    for place in range(n):
        v = order[place]
        if level[v] > failed_level:
            break
        # Each neighbor of v is its child, or comes before its children.
        while projected < n and rank[parent[order[projected]]] <= place:
            _project(starts, heads, search, color, order[projected], attempt.coordinates)
            projected += 1
        if k > 1 and not _is_consistent(starts, heads, order, v, attempt):
            failed_level = level[v]
            if 2 * _count_sets(attempt.merged) <= k:
                break
    return bool(failed_level == n)


@inlined
def _project(
    starts: Arcs, heads: Vertices, search: _Search, color: Colors, v: int, coordinates: Numbers
) -> None:
    """Give v its coordinates. Its neighbors nearer the root have theirs."""
    order, rank, _, level = search
    if level[v] == 1:
        coordinates[v, color[rank[v] - 1]] = rank[v]
        return
    for arc in range(starts[v], starts[v + 1]):
        if level[heads[arc]] < level[v]:
            for i in range(coordinates.shape[1]):
                coordinates[v, i] = max(coordinates[v, i], coordinates[heads[arc], i])
    layer = _only_difference(coordinates, v, order[0])
    if layer != _NO_COLOR:
        coordinates[v, layer] = rank[v]


@inlined
def _is_consistent(starts: Arcs, heads: Vertices, order: Vertices, v: int, attempt: _Round) -> bool:
    """Whether v's edges match its projections' one to one. If not, merge the colors involved.

    No two edges of v may lead to the same vertex of a layer, so ``visitor`` has v + 1 at the ranks
    of those that are taken. The root lies in every layer, and has the slot n + i for color i.
    """
    coordinates, degrees, visitor, merged = attempt
    n, k = coordinates.shape
    root = order[0]
    for arc in range(starts[v], starts[v + 1]):
        w = heads[arc]
        if w == v:
            continue
        i = _only_difference(coordinates, v, w)
        if i == _NO_COLOR:  # the ends of an edge differ within one true factor
            if _merge_differences(coordinates, v, w, _NO_COLOR, merged) == _NO_COLOR:
                _merge_differences(coordinates, v, root, _NO_COLOR, merged)
            return False
        tail, head = order[coordinates[v, i]], order[coordinates[w, i]]  # projected to the layer
        slot = coordinates[w, i] if coordinates[w, i] else n + i
        if position(heads, starts[tail], starts[tail + 1], head) < 0 or visitor[slot] == v + 1:
            _merge_differences(coordinates, v, root, i, merged)
            return False
        visitor[slot] = v + 1
        degrees[v, i] += 1
    for i in range(k):
        if degrees[v, i] != degrees[order[coordinates[v, i]], i]:
            _merge_differences(coordinates, v, root, i, merged)
            return False
    return True


@inlined
def _only_difference(coordinates: Numbers, v: int, w: int) -> int:
    """The one color in which the coordinates of v and w differ, or `_NO_COLOR`."""
    count = color = 0
    for i in range(coordinates.shape[1]):
        differs = coordinates[v, i] != coordinates[w, i]
        count += differs
        color += i * differs
    return color if count == 1 else _NO_COLOR


@inlined
def _merge_differences(coordinates: Numbers, v: int, w: int, color: int, merged: Colors) -> int:
    """Merge the colors in which v and w differ, and ``color`` if it is one. Return one of them."""
    for i in range(coordinates.shape[1]):
        if coordinates[v, i] != coordinates[w, i]:
            if color == _NO_COLOR:
                color = i
            union(merged, color, i)
    return color


@inlined
def _count_sets(parent: Colors) -> int:
    count = 0
    for i in range(len(parent)):
        count += parent[i] == i
    return count
