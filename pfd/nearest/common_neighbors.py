"""The common neighbors of all pairs of vertices, as they would be after one edit of an edge.

The tables describe the graph as it is. An edit of the edge uv changes only N[u] and N[v], so each
look-up can allow for it in constant time, and trying an edit needs no copy of the graph.
"""

from typing import NamedTuple, Self

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Arcs, Array, Flags, Vertices

# The ends of an edge, and 1 to add it or -1 to remove it. With 0, nothing is edited.
EdgeEdit = tuple[int, int, int]


class PairTables(NamedTuple):
    """Each table is (n, n), for fewer than 32,768 vertices. Neighborhoods are closed."""

    starts: Arcs  # the graph
    heads: Vertices
    is_adjacent: Flags
    common: Array  # |N[a] ∩ N[b]|
    common_xor: Array  # of the vertices in N[a] ∩ N[b]: given one of two, it tells the other

    @classmethod
    def of(cls, graph: Adjacency) -> Self:
        is_adjacent, common, common_xor = (
            np.zeros((graph.n, graph.n), dtype) for dtype in (bool, np.int16, np.int16)
        )
        is_adjacent[graph.tails(), graph.heads] = True
        _count_common(*graph, common, common_xor)
        return cls(*graph, is_adjacent, common, common_xor)


@kernel
def _count_common(starts: Arcs, heads: Vertices, common: Array, common_xor: Array) -> None:
    for a in range(len(common)):
        for middle in heads[starts[a] : starts[a + 1]]:
            for b in heads[starts[middle] : starts[middle + 1]]:
                common[a, b] += 1
                common_xor[a, b] ^= middle


@inlined
def edit_of(tables: PairTables, u: int, v: int) -> EdgeEdit:
    """The edit that removes the edge uv or adds it. If u is v, it does nothing."""
    if u == v:
        return u, v, 0
    return u, v, -1 if tables.is_adjacent[u, v] else 1


@inlined
def are_adjacent(tables: PairTables, edit: EdgeEdit, a: int, b: int) -> bool:
    u, v, sign = edit
    if (a == u and b == v) or (a == v and b == u):
        return sign >= 0
    return bool(tables.is_adjacent[a, b])


@inlined
def list_neighbors(tables: PairTables, edit: EdgeEdit, x: int, neighbors: Vertices) -> int:
    """Write the open neighborhood of x into ``neighbors``, and give its size."""
    u, v, sign = edit
    other_end = v if x == u else u if x == v else x
    count = 0
    for w in tables.heads[tables.starts[x] : tables.starts[x + 1]]:
        if w != x and w != other_end:
            neighbors[count] = w
            count += 1
    if sign > 0 and other_end != x:
        neighbors[count] = other_end
        count += 1
    return count


@inlined
def count_common(tables: PairTables, edit: EdgeEdit, a: int, b: int) -> int:
    """|N[a] ∩ N[b]|, which is |N[a]| if a is b."""
    u, v, sign = edit
    count = int(tables.common[a, b])
    if _changes_common(tables, u, v, a, b):
        count += sign
    if _changes_common(tables, v, u, a, b):
        count += sign
    return count


@inlined
def other_common(tables: PairTables, edit: EdgeEdit, a: int, b: int, known: int) -> int:
    """The second common neighbor of two vertices that have exactly two."""
    u, v, sign = edit
    other = int(tables.common_xor[a, b]) ^ known
    if sign and _changes_common(tables, u, v, a, b):
        other ^= v
    if sign and _changes_common(tables, v, u, a, b):
        other ^= u
    return other


@inlined
def _changes_common(tables: PairTables, u: int, v: int, a: int, b: int) -> bool:
    """Whether v enters or leaves N[a] ∩ N[b] when it enters or leaves N[u]."""
    if a == u:
        return bool(b == u or tables.is_adjacent[v, b])
    return bool(b == u and tables.is_adjacent[v, a])
