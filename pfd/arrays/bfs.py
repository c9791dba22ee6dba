"""Breadth-first search."""

import numpy as np

from pfd.arrays.adjacency import Adjacency, look_ahead
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Arcs, Flags, Numbers, Vertices

UNSIGNED_INDICES = True


@kernel
def breadth_first(
    starts: Arcs, heads: Vertices, allowed: Flags, first: int
) -> tuple[Vertices, Vertices]:
    """The allowed vertices in BFS order from ``first``, one component after another.

    Also gives each one's parent. The root of a component is its own parent.
    """
    n = len(allowed)
    order, parent = np.empty(n, np.int32), np.empty(n, np.int32)
    count = _search(starts, heads, allowed, first, order, parent, np.empty(n, np.bool_))
    return order[:count], parent


@inlined
def _search(
    starts: Arcs,
    heads: Vertices,
    allowed: Flags,
    first: int,
    order: Vertices,
    parent: Vertices,
    is_waiting: Flags,
) -> int:
    """Fill in ``order`` and ``parent``, and return the number of vertices reached."""
    n = len(allowed)
    for v in range(n):
        is_waiting[v] = allowed[v]
    done = count = 0  # ``order[done:count]`` is the queue
    for i in range(first, first + n):
        root = i if i < n else i - n
        if is_waiting[root]:
            is_waiting[root] = False
            order[count], parent[root] = root, root
            count += 1
        while done < count:
            look_ahead(starts, heads, order, done, count, is_waiting)
            v = order[done]
            done += 1
            for arc in range(starts[v], starts[v + 1]):
                w = heads[arc]
                if is_waiting[w]:
                    is_waiting[w] = False
                    order[count], parent[w] = w, v
                    count += 1
    return count


def tree_numbers(order: Vertices, parent: Vertices) -> Numbers:
    """For each entry of the ``order`` that `breadth_first` gave, the number of its tree."""
    return np.cumsum(parent[order] == order, dtype=np.int32) - np.int32(1)


def component_numbers(graph: Adjacency) -> Numbers:
    """Each vertex's component. They are numbered by their first vertices."""
    order, parent = breadth_first(*graph, np.ones(graph.n, bool), 0)
    numbers = np.empty(graph.n, np.int32)
    numbers[order] = tree_numbers(order, parent)
    return numbers


def in_bfs_order(
    graph: Adjacency, first: int = 0
) -> tuple[Adjacency, Vertices, Vertices, Vertices]:
    """The graph renumbered so that a component is a range, and neighbors lie close in memory.

    The roots are ``first`` and then the first vertices of the other components.
    Also gives the vertex that has each number, each vertex's number, and the roots' numbers.
    """
    renumbered = Adjacency(np.zeros_like(graph.starts), np.empty_like(graph.heads))
    order, number = np.empty(graph.n, np.int32), np.full(graph.n, -1, np.int32)
    roots = np.empty(graph.n, np.int32)
    components = _renumber(graph, int(first), order, number, roots, renumbered)
    return renumbered, order, number, roots[:components]


@inlined
def _renumber(
    graph: Adjacency,
    first: int,
    order: Vertices,
    number: Vertices,
    roots: Vertices,
    renumbered: Adjacency,
) -> int:
    """Search and write the renumbered graph in one pass. Return the number of components.

    A vertex gets room for its row when it is reached. On its turn it enters its neighbors' rows,
    which so come out sorted. Meanwhile ``ends[i + 1]`` moves from the beginning of row i to its
    end, which is where row i + 1 begins.
    """
    starts, heads = graph
    ends, new_heads = renumbered
    reached = arcs = components = 0
    unreached = 0  # every vertex below this one has a number
    for i in range(len(order)):
        if i == reached:  # the queue is empty, so the next component begins
            while number[unreached] >= 0:
                unreached += 1
            root = unreached if i else first
            roots[components] = i
            components += 1
            number[root], order[i], ends[i + 1] = i, root, arcs
            reached += 1
            arcs += starts[root + 1] - starts[root]
        look_ahead(starts, heads, order, i, reached, number)
        for arc in range(starts[order[i]], starts[order[i] + 1]):
            w = heads[arc]
            if number[w] < 0:
                number[w], order[reached], ends[reached + 1] = reached, w, arcs
                reached += 1
                arcs += starts[w + 1] - starts[w]
            new_heads[ends[number[w] + 1]] = i
            ends[number[w] + 1] += 1
    return components
