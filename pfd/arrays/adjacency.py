"""Graphs on the vertices 0..n-1, stored as their closed neighborhoods.

``N[v]`` is ``heads[starts[v]:starts[v + 1]]``, sorted, and holds ``v`` itself. A position in
``heads`` is an *arc*. Arrays over the arcs label an edge at its arc from the smaller end, and a
vertex at its loop. Closed neighborhoods suit the strong product: ``N[(x, y)] = N[x] × N[y]``.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.bits import bit, lowest_bit, prefetch, without_lowest
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.ranges import offsets
from pfd.arrays.sorting import position
from pfd.arrays.types import Arcs, Array, Flags, Vertices, plain

UNSIGNED_INDICES = True

_CACHED_VERTICES = 20_000  # a graph with fewer fits in the processor's cache
_CACHED_ARCS = 3_000_000  # a graph with fewer fits in the largest of the processor's caches
_ARCS_PER_SEARCH = 16  # so many arcs are read in the time of one binary search


class Adjacency(NamedTuple):
    starts: Arcs  # (n + 1,)
    heads: Vertices  # (n + 2m,)

    @staticmethod
    def from_edges(n: int, sources: Array, targets: Array) -> "Adjacency":
        """The simple graph with these edges: direction, loops and repeats are dropped."""
        sources, targets = plain(sources), plain(targets)
        # numpy asks for huge pages, and numba does not, so the largest arrays are made outside it.
        starts, heads = np.zeros(n + 1, np.int64), np.empty(n + 2 * len(sources), np.int32)
        _closed_neighborhoods(sources, targets, starts, heads, np.zeros(n, np.int64))
        return Adjacency(starts, heads[: starts[-1]])

    @property
    def n(self) -> int:
        return len(self.starts) - 1

    @property
    def m(self) -> int:
        return (len(self.heads) - self.n) // 2

    def tails(self) -> Vertices:
        """The vertex that each arc leaves."""
        return np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self.starts))

    def edges(self) -> tuple[Vertices, Vertices]:
        """The smaller and the larger end of every edge, in sorted order."""
        tails = self.tails()
        upward = tails < self.heads
        return tails[upward], self.heads[upward]

    def arcs(self, tails: Array, heads: Array) -> Arcs:
        """The arc from each tail to its head, or -1 where the two are not adjacent."""
        return _find_arcs(self.starts, self.heads, plain(tails), plain(heads))

    def are_edges(self, us: Array, vs: Array) -> Flags:
        """Whether each pair is an edge. A vertex has an arc to itself, but that is no edge."""
        return np.asarray((self.arcs(us, vs) >= 0) & (us != vs))

    def arcs_from(self, vertices: Array) -> tuple[Vertices, Vertices]:
        """The tail and the head of every arc that leaves one of the vertices, loops included."""
        sizes = self.starts[vertices + 1] - self.starts[vertices]
        bounds = offsets(sizes)
        arcs = np.arange(bounds[-1]) + np.repeat(self.starts[vertices] - bounds[:-1], sizes)
        return np.repeat(vertices, sizes), self.heads[arcs]

    def induced(self, members: Array) -> tuple["Adjacency", Arcs]:
        """``⟨members⟩`` for sorted members, and the arc here that each of its arcs stands for."""
        members = plain(members)
        sub = _induced(*self, members)
        count = sub.starts[-1]
        return Adjacency(sub.starts, sub.heads[:count]), sub.arcs[:count]

    def part(self, low: int, high: int) -> "Adjacency":
        """The vertices ``low`` to ``high - 1``, which no edge leaves, numbered from 0."""
        if high - low == self.n:
            return self
        starts = self.starts[low : high + 1]
        return Adjacency(starts - starts[0], self.heads[starts[0] : starts[-1]] - np.int32(low))


class Subgraph(NamedTuple):
    """Room for one induced subgraph after another. Its arrays may be longer than that needs."""

    starts: Arcs
    heads: Vertices
    arcs: Arcs  # of the graph, for each of its own
    place: Vertices  # scratch: zeros, by vertex of the graph


@inlined
def edge_arc(starts: Arcs, heads: Vertices, u: int, v: int) -> int:
    """The arc at which the edge uv is labelled."""
    return position(heads, starts[min(u, v)], starts[min(u, v) + 1], max(u, v))


@inlined
def look_ahead(
    starts: Arcs, heads: Vertices, queue: Vertices, at: int, end: int, of: Array
) -> None:
    """Prefetch the entries in ``of`` for the neighbors of a vertex that is soon to leave a queue.

    That takes three loads, each of which needs the one before. So they are asked for 24, 16 and 8
    turns ahead.
    """
    if at + 24 < end and len(starts) > _CACHED_VERTICES:
        prefetch(starts, queue[at + 24])
        prefetch(heads, starts[queue[at + 16]])
        prefetch(heads, starts[queue[at + 16] + 1] - 1)
        for arc in range(starts[queue[at + 8]], starts[queue[at + 8] + 1]):
            prefetch(of, heads[arc])


@kernel
def room_within(starts: Arcs, members: Vertices) -> Subgraph:
    """Room for ``⟨members⟩``, and so for the subgraph on any of them."""
    arcs = 1
    for v in members:
        arcs += min(starts[v + 1] - starts[v], len(members))
    return Subgraph(
        np.empty(len(members) + 1, np.int64),
        np.empty(arcs, np.int32),
        np.empty(arcs, np.int64),
        np.zeros(len(starts), np.int32),
    )


@inlined
def induce(starts: Arcs, heads: Vertices, members: Vertices, into: Subgraph) -> int:
    """Write ``⟨members⟩``, for sorted members, and return its number of arcs."""
    size, count = len(members), 0
    for i in range(size):
        into.place[members[i]] = i + 1
    for i in range(size):
        into.starts[i] = count
        low, high = starts[members[i]], starts[members[i] + 1]
        if high - low > _ARCS_PER_SEARCH * size:
            count = _search_row(heads, low, high, members, into, count)
        else:
            count = _filter_row(heads, low, high, into, count)
    into.starts[size] = count
    for i in range(size):
        into.place[members[i]] = 0
    return count


@inlined
def _search_row(
    heads: Vertices, low: int, high: int, members: Vertices, into: Subgraph, count: int
) -> int:
    """Append a hub's arcs to members by looking each member up, and return the new count."""
    for j in range(len(members)):
        arc = position(heads, low, high, members[j])
        into.heads[count], into.arcs[count] = j, arc
        count += arc >= 0
    return count


@inlined
def _filter_row(heads: Vertices, low: int, high: int, into: Subgraph, count: int) -> int:
    """Append those of the arcs whose heads have a ``place``, and return the new count."""
    for first in range(low, high, 64):
        kept = 0  # a bit for each arc: a branch for each would often be mispredicted
        for arc in range(first, min(first + 64, high)):
            kept |= bit(arc - first) * (into.place[heads[arc]] > 0)
        while kept:
            arc = first + lowest_bit(kept)
            kept = without_lowest(kept)
            into.heads[count], into.arcs[count] = into.place[heads[arc]] - 1, arc
            count += 1
    return count


@kernel
def _induced(starts: Arcs, heads: Vertices, members: Vertices) -> Subgraph:
    sub = room_within(starts, members)
    induce(starts, heads, members, sub)
    return sub


@inlined
def _closed_neighborhoods(
    sources: Vertices, targets: Vertices, starts: Arcs, heads: Vertices, ends: Arcs
) -> None:
    """Fill in ``starts``, and ``heads``, which has room for repeats. ``ends`` is n zeros.

    No row needs sorting, since a row that is filled in the order of the vertices comes out sorted.
    So each edge goes to its larger end, from there in order to its smaller end, and from there in
    order back. All along, ``ends[v]`` is where the next entry of row v goes.
    """
    _reserve_rows(sources, targets, starts, ends)
    _list_smaller_neighbors(sources, targets, heads, ends)
    _list_larger_neighbors(starts, heads, ends)
    _finish_rows(starts, heads, ends)


@inlined
def _reserve_rows(sources: Vertices, targets: Vertices, starts: Arcs, ends: Arcs) -> None:
    degrees = ends
    for e in range(len(sources)):
        is_edge = sources[e] != targets[e]
        degrees[sources[e]] += is_edge
        degrees[targets[e]] += is_edge
    for v in range(len(ends)):
        starts[v + 1] = starts[v] + degrees[v] + 1
        ends[v] = starts[v]


@inlined
def _list_smaller_neighbors(
    sources: Vertices, targets: Vertices, heads: Vertices, ends: Arcs
) -> None:
    """Begin each row with the vertex's smaller neighbors, in any order."""
    for e in range(len(sources)):
        if e + 32 < len(sources):
            prefetch(ends, max(sources[e + 32], targets[e + 32]))
            prefetch(heads, ends[max(sources[e + 16], targets[e + 16])])
        if sources[e] != targets[e]:
            _append(ends, heads, max(sources[e], targets[e]), min(sources[e], targets[e]))


@inlined
def _list_larger_neighbors(starts: Arcs, heads: Vertices, ends: Arcs) -> None:
    """Complete each row with the vertex itself and its larger neighbors, which come sorted."""
    n = len(ends)
    for v in range(n):
        if len(heads) > _CACHED_ARCS and v + 8 < n:
            _prefetch_ends(ends, heads, starts[v + 8], ends[v + 8])
            _prefetch_slots(ends, heads, starts[v + 4], ends[v + 4])
        for arc in range(starts[v], ends[v]):
            _append(ends, heads, heads[arc], v)
        _append(ends, heads, v, v)


@inlined
def _finish_rows(starts: Arcs, heads: Vertices, ends: Arcs) -> None:
    """Write the smaller neighbors again, now sorted, and close the gaps that repeats leave."""
    n, count = len(ends), 0
    for v in range(n):
        ends[v] = starts[v]
    for v in range(n):
        if len(heads) > _CACHED_ARCS and v + 8 < n:
            _prefetch_ends(ends, heads, ends[v + 8], starts[v + 9])
            _prefetch_slots(ends, heads, ends[v + 4], starts[v + 5])
        low, high = starts[v], starts[v + 1]
        for arc in range(ends[v] + 1, high):
            _append(ends, heads, heads[arc], v)
        starts[v] = count
        previous = -1
        for arc in range(low, high):  # row v is complete, so it can move up
            w = heads[arc]
            heads[count] = w
            count += w != previous
            previous = w
    starts[n] = count


@inlined
def _append(ends: Arcs, heads: Vertices, v: int, w: int) -> None:
    heads[ends[v]] = w
    ends[v] += 1


@inlined
def _prefetch_ends(ends: Arcs, heads: Vertices, low: int, high: int) -> None:
    """Appending to the rows of these arcs' heads will first read where those rows end."""
    for arc in range(low, high):
        prefetch(ends, heads[arc])


@inlined
def _prefetch_slots(ends: Arcs, heads: Vertices, low: int, high: int) -> None:
    """Then it will write there."""
    for arc in range(low, high):
        prefetch(heads, ends[heads[arc]])


@kernel
def _find_arcs(starts: Arcs, heads: Vertices, tails: Vertices, wanted: Vertices) -> Arcs:
    arcs = np.empty(len(tails), np.int64)
    for i in range(len(tails)):
        v = tails[i]
        arcs[i] = position(heads, starts[v], starts[v + 1], wanted[i]) if v >= 0 else -1
    return arcs


@kernel
def component_slice(starts: Arcs, heads: Vertices, low: int, high: int) -> tuple[Arcs, Vertices]:
    """`Adjacency.part`, for kernels."""
    if high - low == len(starts) - 1:
        return starts, heads
    part_starts = np.empty(high - low + 1, np.int64)
    part_heads = np.empty(starts[high] - starts[low], np.int32)
    for v in range(len(part_starts)):
        part_starts[v] = starts[low + v] - starts[low]
    for arc in range(len(part_heads)):
        part_heads[arc] = heads[starts[low] + arc] - low
    return part_starts, part_heads
