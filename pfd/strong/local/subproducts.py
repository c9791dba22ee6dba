"""The three kinds of patch that cover a graph.

They are the neighborhood ⟨N[x]⟩, the edge-neighborhood ⟨N[x] ∪ N[y]⟩, and N*, the subgraph on the
union of N[z] over all z in N[x] ∩ N[y]. In a product each is a *subproduct*, a product of subgraphs
of the factors; the edge-neighborhood is one if xy is Cartesian.

A patch is named by its `Kind` and a pair (x, y) of vertices of G/S. A neighborhood goes by x alone.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency, Subgraph, induce, room_within
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position, sort
from pfd.arrays.types import Arcs, Array, Flags, Numbers, Vertices, Words
from pfd.model.marks import Kind
from pfd.strong.codes import Coded
from pfd.strong.local.source import Pull
from pfd.strong.skeleton import skeleton

UNSIGNED_INDICES = True


class Patch(NamedTuple):
    """Room for one patch after another. A patch numbers its own vertices from 0."""

    members: Vertices  # sorted: the vertex of G/S that each of its own stands for
    sizes: Numbers  # of their S-classes in G
    graph: Subgraph
    coded: Coded  # its factorization
    scratch: Words  # a word for each vertex


class _VertexSet(NamedTuple):
    """A set that grows. Its size is passed along with it."""

    listed: Vertices
    is_listed: Numbers  # per vertex of the graph


@kernel
def new_patch(starts: Arcs, region: Vertices) -> Patch:
    """Room for any patch within the region."""
    n = len(region)
    members, sizes = np.empty(n, np.int32), np.empty(n, np.int32)
    coded = Coded(np.empty(n, np.int64), np.empty(n, np.bool_))
    return Patch(members, sizes, room_within(starts, region), coded, np.empty(n, np.int64))


def pull_subproducts(pull: Pull, kind: int, pairs: Array) -> tuple[Adjacency, Vertices]:
    """Fetch the patches of these (p, 2) pairs.

    Returns a graph that has all edges at the vertices of the patches, and those vertices, sorted.
    """
    graph = pull(pairs.ravel())
    if kind == Kind.N_STAR:  # it reaches one step beyond the common neighbors
        graph = pull(_vertices_of_all(*graph, int(Kind.NEIGHBORHOOD), pairs))
    members = np.sort(_vertices_of_all(*graph, kind, pairs))
    return pull(members), members


def are_indispensable(pull: Pull, pairs: Array) -> Flags:
    """Whether each edge is indispensable in its edge-neighborhood, which is then a subproduct."""
    graph, region = pull_subproducts(pull, int(Kind.EDGE_NEIGHBORHOOD), pairs)
    return _are_in_skeletons(*graph, region, pairs)


@inlined
def cut(starts: Arcs, heads: Vertices, kind: int, x: int, y: int, into: Patch) -> int:
    """Write the ``members`` and the ``graph`` of a patch, and return its number of vertices."""
    vertices = _VertexSet(into.members, into.graph.place)  # `induce` clears ``place`` again
    n = _add_patch(starts, heads, kind, x, y, vertices, 0)
    if kind != Kind.NEIGHBORHOOD.value:  # a neighborhood comes sorted
        sort(into.members, 0, n)
    induce(starts, heads, into.members[:n], into.graph)
    return n


@inlined
def _add_patch(
    starts: Arcs, heads: Vertices, kind: int, x: int, y: int, vertices: _VertexSet, size: int
) -> int:
    """Add the vertices of a patch to the set, and return its new size."""
    if kind == Kind.N_STAR.value:
        if starts[x + 1] - starts[x] > starts[y + 1] - starts[y]:
            x, y = y, x  # read the shorter neighborhood, and search the longer
        for z in heads[starts[x] : starts[x + 1]]:
            if position(heads, starts[y], starts[y + 1], z) >= 0:
                size = _add_neighborhood(starts, heads, z, vertices, size)
        return size
    if kind == Kind.EDGE_NEIGHBORHOOD.value:
        size = _add_neighborhood(starts, heads, y, vertices, size)
    return _add_neighborhood(starts, heads, x, vertices, size)


@inlined
def _add_neighborhood(
    starts: Arcs, heads: Vertices, v: int, vertices: _VertexSet, size: int
) -> int:
    for arc in range(starts[v], starts[v + 1]):
        w = heads[arc]
        if not vertices.is_listed[w]:
            vertices.is_listed[w] = 1
            vertices.listed[size] = w
            size += 1
    return size


@kernel
def _vertices_of_all(starts: Arcs, heads: Vertices, kind: int, pairs: Array) -> Vertices:
    n = len(starts) - 1
    vertices, size = _VertexSet(np.empty(n, np.int32), np.zeros(n, np.int32)), 0
    for p in range(len(pairs)):
        size = _add_patch(starts, heads, kind, pairs[p, 0], pairs[p, 1], vertices, size)
    return vertices.listed[:size]


@kernel
def _are_in_skeletons(starts: Arcs, heads: Vertices, region: Vertices, pairs: Array) -> Flags:
    """Whether each edge xy is in the Cartesian skeleton of its edge-neighborhood."""
    patch = new_patch(starts, region)
    rows, neighbors, _, _ = patch.graph
    is_kept = np.empty(len(pairs), np.bool_)
    for p in range(len(pairs)):
        n = cut(starts, heads, Kind.EDGE_NEIGHBORHOOD.value, pairs[p, 0], pairs[p, 1], patch)
        kept_rows, kept_neighbors = skeleton(rows[: n + 1], neighbors[: rows[n]])
        x = position(patch.members, 0, n, pairs[p, 0])
        y = position(patch.members, 0, n, pairs[p, 1])
        is_kept[p] = position(kept_neighbors, kept_rows[x], kept_rows[x + 1], y) >= 0
    return is_kept
