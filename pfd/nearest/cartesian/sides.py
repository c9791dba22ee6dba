"""A factor that grows inside a kernel. Its layers and its neighborhoods are linked lists."""

from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Array, Numbers, Vertices

VERTICES, ARCS, PLACED = range(3)


class Side(NamedTuple):
    """One factor. Its edge e is the arcs 2e and 2e + 1, and each list ends in -1."""

    counts: Array  # of its VERTICES and ARCS, and of the graph's PLACED vertices
    at: Numbers  # the coordinate of each vertex of the graph, or -1
    next_vertex: Vertices  # in its layer
    first_vertex: Vertices  # of each layer
    layer_size: Numbers  # how many vertices each layer has
    first_arc: Numbers  # out of each vertex of the factor
    next_arc: Numbers
    head: Numbers  # of each arc
    neighbor_of: Numbers  # scratch: y at the neighbors of the cell y that is being filled

    @staticmethod
    def of(graph: Adjacency, factor: Adjacency, at: Numbers) -> "Side":
        # A new vertex or edge of the factor takes one of the graph's, which bounds their number.
        vertices, arcs = factor.n + graph.n, 2 * (factor.m + graph.m)
        side = Side(
            counts=np.array([factor.n, 0, 0], np.int64),
            at=at.copy(),
            next_vertex=np.empty(graph.n, np.int32),
            first_vertex=np.full(vertices, -1, np.int32),
            layer_size=np.zeros(vertices, np.int32),
            first_arc=np.full(vertices, -1, np.int32),
            next_arc=np.empty(arcs, np.int32),
            head=np.empty(arcs, np.int32),
            neighbor_of=np.full(vertices, -1, np.int32),
        )
        _enter(side, *factor.edges())
        return side

    def factor(self) -> Adjacency:
        ends = self.head[: self.counts[ARCS]]
        return Adjacency.from_edges(int(self.counts[VERTICES]), ends[::2], ends[1::2])


@inlined
def place(side: Side, v: int, x: int) -> None:
    side.at[v], side.next_vertex[v], side.first_vertex[x] = x, side.first_vertex[x], v
    side.layer_size[x] += 1
    side.counts[PLACED] += 1


@inlined
def join(side: Side, x: int, y: int) -> None:
    arc = side.counts[ARCS]
    side.head[arc], side.next_arc[arc], side.first_arc[x] = y, side.first_arc[x], arc
    side.head[arc + 1], side.next_arc[arc + 1], side.first_arc[y] = x, side.first_arc[y], arc + 1
    side.counts[ARCS] += 2


@kernel
def _enter(side: Side, tails: Vertices, heads: Vertices) -> None:
    for v in range(len(side.at)):
        if side.at[v] >= 0:
            place(side, v, side.at[v])
    for e in range(len(tails)):
        join(side, tails[e], heads[e])
