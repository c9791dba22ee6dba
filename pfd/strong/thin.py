"""The relation S, the quotient G/S and its backbone.

Twins, vertices with one closed neighborhood, can swap coordinates, so it is not determined which
of their edges are Cartesian. G/S has no twins: it is *thin*, and its coordinates are unique.
"""

from dataclasses import dataclass

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import in_bfs_order
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position
from pfd.arrays.types import Arcs, Array, Flags, Numbers, Vertices

UNSIGNED_INDICES = True


@dataclass(frozen=True, eq=False)
class Classes:
    """G/S without its edges.

    Components are ranges of classes, numbered by their first vertices. Each begins with the class
    of that vertex and then its neighbors, by id; the rest lie close to their neighbors.
    """

    sizes: Numbers  # of each class
    representatives: Vertices  # the first vertex of each class
    component: Numbers  # of each class
    bounds: Array  # component c is the classes bounds[c] to bounds[c + 1] - 1
    place: Vertices  # the class of each vertex of G
    s_class: Numbers  # the same classes, numbered by their first vertices
    neighborhood_sizes: Numbers  # |N[v]| of each vertex of G


@dataclass(frozen=True, eq=False)
class Quotient(Classes):
    """G/S in BFS order."""

    adjacency: Adjacency

    @staticmethod
    def of(graph: Adjacency, collapsed: bool = True) -> "Quotient":
        """Unless ``collapsed``, twins stay apart, so this is G itself in the form of a quotient."""
        adjacency, order, place, roots = in_bfs_order(graph)
        s_class, sizes = np.arange(graph.n, dtype=np.int32), np.ones(graph.n, np.int32)
        # Twins are reached together and by id, so the first of each class are in BFS order too.
        class_of, firsts = s_classes(*adjacency) if collapsed else (s_class, s_class)
        if len(firsts) < graph.n:
            adjacency, _ = adjacency.induced(firsts)
            order, place, roots = order[firsts], class_of[place], class_of[roots]
            sizes = np.bincount(class_of).astype(np.int32)
            s_class = _ranks(order, graph.n)[place]
        bounds = np.append(roots, len(order))
        return Quotient(
            sizes=sizes,
            representatives=order,
            component=np.repeat(np.arange(len(bounds) - 1, dtype=np.int32), np.diff(bounds)),
            bounds=bounds,
            place=place,
            s_class=s_class,
            neighborhood_sizes=np.diff(graph.starts).astype(np.int32),
            adjacency=adjacency,
        )


def _ranks(vertices: Vertices, n: int) -> Numbers:
    """The place that each of these distinct vertices would have if they were sorted."""
    is_listed = np.zeros(n, bool)
    is_listed[vertices] = True
    return np.cumsum(is_listed, dtype=np.int32)[vertices] - np.int32(1)


@kernel
def s_classes(starts: Arcs, heads: Vertices) -> tuple[Numbers, Vertices]:
    """Each vertex's S-class, and each class's first vertex."""
    n = len(starts) - 1
    digests, s_class = np.empty(n, np.int32), np.empty(n, np.int32)
    first_vertices = np.empty(n, np.int32)
    count = 0
    for v in range(n):
        twin = _first_twin(starts, heads, v, digests)
        if twin == v:
            s_class[v], first_vertices[count] = count, v
            count += 1
        else:
            s_class[v] = s_class[twin]
    return s_class, first_vertices[:count]


@inlined
def _first_twin(starts: Arcs, heads: Vertices, v: int, digests: Numbers) -> int:
    """The first vertex of v's S-class. ``digests`` has the earlier vertices', and gets v's.

    Twins are adjacent, so the search goes through N[v], and ends at v itself at the latest.
    """
    digests[v] = _digest(heads, starts[v], starts[v + 1])
    arc = starts[v]
    while digests[heads[arc]] != digests[v] or not _are_twins(starts, heads, heads[arc], v):
        arc += 1
    return int(heads[arc])


@inlined
def _digest(heads: Vertices, low: int, high: int) -> int:
    """A 31-bit hash of ``heads[low:high]``: a sum, whose terms need not wait for each other."""
    digest = 0
    for arc in range(low, high):
        digest += (heads[arc] * (heads[arc] ^ 0x5851F42D)) & 0x7FFFFFFF
    return digest & 0x7FFFFFFF


@inlined
def _are_twins(starts: Arcs, heads: Vertices, u: int, v: int) -> bool:
    size = starts[v + 1] - starts[v]
    if u == v or starts[u + 1] - starts[u] != size:
        return u == v
    i = 0
    while i < size and heads[starts[u] + i] == heads[starts[v] + i]:
        i += 1
    return bool(i == size)


@kernel
def in_backbone(starts: Arcs, heads: Vertices, vertices: Vertices) -> Flags:
    """Whether each vertex's neighborhood is maximal: in a thin graph, whether ``|S_v(v)| = 1``."""
    is_maximal = np.empty(len(vertices), np.bool_)
    for i in range(len(vertices)):
        is_maximal[i] = _is_maximal(starts, heads, vertices[i])
    return is_maximal


@inlined
def _is_maximal(starts: Arcs, heads: Vertices, v: int) -> bool:
    low, high = starts[v], starts[v + 1]
    for arc in range(low, high):
        begin, end = starts[heads[arc]], starts[heads[arc] + 1]
        is_larger = end - begin > high - low
        reaches_as_far = (heads[begin] <= heads[low]) & (heads[end - 1] >= heads[high - 1])
        if is_larger & reaches_as_far and _is_subset(heads, low, high, begin, end):
            return False
    return True


@inlined
def _is_subset(heads: Vertices, low: int, high: int, begin: int, end: int) -> bool:
    """Whether all of ``heads[low:high]`` is in ``heads[begin:end]``, which reaches as far.

    The entries of a row rise by at least one each. So a vertex lies no farther from an entry than
    it differs from it, which leaves little of a hub's dense row to search.
    """
    at = begin
    for arc in range(low, high):
        w = heads[arc]
        earliest = max(at, end - 1 - (heads[end - 1] - w))
        latest = min(end - 1, at + (w - heads[at]))
        at = position(heads, earliest, latest + 1, w)
        if at < 0:
            return False
    return True
