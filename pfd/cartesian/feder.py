"""A second test of primality, for `verify`. It shares no idea with `coordinates`.

Two edges belong to one prime factor just when a chain of these relations joins them (T. Feder,
"Product graph representations", J. Graph Theory 16, 1992):

τ   they meet at a vertex, and span no square;
Θ   one is an edge xy of a spanning tree, and d(x, ·) − d(y, ·) differs at the other's ends.

Θ costs two searches for each tree edge. But opposite edges of a square belong to one factor too,
and every factor has an edge at every vertex. So the test joins by squares as well, and stops once
the edges at one vertex are joined. Squares are quick on most graphs, but do not decide one that
looks like a product everywhere, such as a Möbius ladder. So the two kinds of step take turns.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency, edge_arc
from pfd.arrays.bfs import in_bfs_order
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Arcs, Array, Numbers, Vertices
from pfd.arrays.union_find import find, union


class _Paths(NamedTuple):
    """The paths of two edges from one vertex to each other. Exactly two of them make a square."""

    number: Array
    middles: Array  # the sum of their middle vertices: of two, one gives away the other


def are_prime(graph: Adjacency) -> bool:
    """Whether every component is prime. Each must have an edge."""
    graph, _, _, roots = in_bfs_order(graph)
    bounds = [*roots.tolist(), graph.n]
    return all(_is_prime(graph.part(*ends)) for ends in pairwise(bounds))


def _is_prime(graph: Adjacency) -> bool:
    sizes = np.diff(graph.starts)
    root = int(sizes.argmin())
    joined = np.arange(len(graph.heads))  # a union-find over the edges, each at its `edge_arc`
    # The squares at a hub are quick to list, and those at its neighbors slow: those go last.
    cost = np.add.reduceat(sizes[graph.heads], graph.starts[:-1])
    by_cost = np.argsort(cost / sizes)
    passes = np.cumsum(cost[by_cost]) / len(graph.heads)  # the work so far, in passes over the arcs
    # Edges that lie side by side tend to join the same ones, so Θ goes in a scattered order.
    scattered = np.random.default_rng(0).permutation(graph.n)

    done, turn = 0, 1  # each turn allows both kinds of step twice the work of the last
    while done < graph.n:
        low, high = np.searchsorted(passes, [done, turn], side="right")
        if _join_by_squares(*graph, by_cost[low:high], root, joined):
            return True
        if _join_by_distances(*graph, scattered[done:turn], root, joined):
            return True
        done, turn = turn, 2 * turn
    return False


@kernel
def _join_by_squares(
    starts: Arcs, heads: Vertices, vertices: Array, root: int, joined: Array
) -> bool:
    """Join edges by the squares at these vertices, until those at the root are one set."""
    n = len(starts) - 1
    paths = _Paths(np.zeros(n, np.int64), np.zeros(n, np.int64))
    partner, neighbors = np.full(n, -1, np.int64), np.empty(n, np.int32)
    for v in vertices:
        degree = _count_paths(starts, heads, v, paths, neighbors)
        _join_at(starts, heads, v, paths, neighbors[:degree], partner, joined)
        for a in neighbors[:degree]:
            for w in heads[starts[a] : starts[a + 1]]:
                paths.number[w] = paths.middles[w] = 0
        if _are_joined(starts, heads, root, joined):
            return True
    return False


@inlined
def _count_paths(starts: Arcs, heads: Vertices, v: int, paths: _Paths, neighbors: Vertices) -> int:
    """Fill in the ``paths`` from v and list its ``neighbors``. Return their number."""
    degree = 0
    for a in heads[starts[v] : starts[v + 1]]:
        paths.number[a] += len(neighbors)  # too many: a vertex of N[v] is no square's far corner
        if a != v:
            neighbors[degree] = a
            degree += 1
            for w in heads[starts[a] : starts[a + 1]]:
                paths.number[w] += 1
                paths.middles[w] += a
    return degree


@inlined
def _join_at(
    starts: Arcs,
    heads: Vertices,
    v: int,
    paths: _Paths,
    neighbors: Vertices,
    partner: Array,
    joined: Array,
) -> None:
    """Join the opposite edges of each square at v, and the edges at v that span no square.

    Testing all pairs of neighbors would be quadratic at a hub. So ``neighbors`` is the queue of a
    search through the pairs without a square, and only those that it has not reached are tested.
    """
    reached = 0
    for i in range(len(neighbors)):
        a = neighbors[i]
        reached = max(reached, i + 1)
        arc = edge_arc(starts, heads, v, a)
        stamp = v * len(partner) + a  # ``partner`` gets it at each b for which va, vb span a square
        for corner in heads[starts[a] : starts[a + 1]]:
            if paths.number[corner] == 2:
                b = paths.middles[corner] - a
                partner[b] = stamp
                union(joined, arc, edge_arc(starts, heads, b, corner))
        for j in range(reached, len(neighbors)):
            if partner[neighbors[j]] != stamp:
                union(joined, arc, edge_arc(starts, heads, v, neighbors[j]))
                neighbors[j], neighbors[reached] = neighbors[reached], neighbors[j]
                reached += 1


@kernel
def _join_by_distances(
    starts: Arcs, heads: Vertices, vertices: Array, root: int, joined: Array
) -> bool:
    """Join by Θ instead. The tree has an edge from each vertex to a neighbor nearer the root."""
    level = _distances(starts, heads, root)
    for x in vertices:
        y = x
        for w in heads[starts[x] : starts[x + 1]]:
            y = w if level[w] < level[x] else y
        from_x, from_y = _distances(starts, heads, x), _distances(starts, heads, y)
        for u in range(len(level)):
            for arc in range(starts[u], starts[u + 1]):
                w = heads[arc]
                if u < w and from_x[u] - from_y[u] != from_x[w] - from_y[w]:
                    union(joined, arc, edge_arc(starts, heads, x, y))
        if _are_joined(starts, heads, root, joined):
            return True
    return False


@kernel
def _distances(starts: Arcs, heads: Vertices, source: int) -> Numbers:
    """The steps from the source to each vertex of a connected graph."""
    steps, queue = np.full(len(starts) - 1, -1, np.int32), np.empty(len(starts) - 1, np.int32)
    steps[source], queue[0], count = 0, source, 1
    for i in range(len(queue)):
        for w in heads[starts[queue[i]] : starts[queue[i] + 1]]:
            if steps[w] < 0:
                steps[w], queue[count] = steps[queue[i]] + 1, w
                count += 1
    return steps


@inlined
def _are_joined(starts: Arcs, heads: Vertices, v: int, joined: Array) -> bool:
    """Whether all edges at v are in one set."""
    first = -1
    for arc in range(starts[v], starts[v + 1]):
        if heads[arc] != v:
            found = find(joined, edge_arc(starts, heads, v, heads[arc]))
            if first >= 0 and found != first:
                return False
            first = found
    return True
