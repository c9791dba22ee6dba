"""A short way to the factors of a *cone*: a graph with a vertex adjacent to all, such as ⟨N[v]⟩.

That vertex is its *apex*. Call a vertex *irreducible* unless its neighborhood is the intersection
of larger ones. Let U(x) be the irreducible vertices whose neighborhoods contain N[x]. The
intersection of those is N[x], so U tells the S-classes apart.

In a product of cones, N[x] is the intersection of the neighborhoods of x's projections to the
fibers through the apex. So an irreducible vertex lies in such a fiber. Vertices of two of these
fibers are adjacent. Hence the *groups*, the components of the irreducible vertices under
non-adjacency, refine the prime factors.

Take U(x) within each group as a coordinate. If every combination occurs, these are the coordinates
of a product: x is adjacent to y when each projection of x is to each of y, and between two groups
that always holds. If the sizes of the S-classes split too, the groups are the prime factors.
Otherwise, as for the wheel with four spokes, the classical method has to decide.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.bits import bit, lowest_bit, popcount, without_lowest
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Arcs, Flags, Numbers, Vertices, Words
from pfd.strong.codes import Coded, top_above

UNSIGNED_INDICES = True

UNDECIDED = -1

# The sets below are dense, so beyond these sizes the skeleton's sparse ones do better.
_MOST_VERTICES = 2**14
_MOST_WORDS = 8  # of 64 irreducible vertices


class _Irreducibles(NamedTuple):
    """The irreducible vertices, numbered as they are found. A set of them is a column of words."""

    vertices: Vertices
    neighborhoods: Words  # end to end, each a set of vertices
    adjacent: Words  # (words, n): those in N[x]
    above: Words  # (words, n): U(x)


class _Groups(NamedTuple):
    """Three sets of irreducible vertices, for the search that finds one group after another."""

    ungrouped: Words
    current: Words
    unvisited: Words  # of the current group


class _Trie(NamedTuple):
    """It numbers sets of irreducible vertices. A node stands for the members on the path to it."""

    newest: Numbers  # per irreducible vertex: the latest node that ends in it, or -1
    parent: Numbers
    older: Numbers  # the node before this one that ends in the same vertex, or -1
    number: Numbers  # of its set, or -1 if no vertex has had that


class _Grid(NamedTuple):
    """All combinations of the coordinates, numbered with the first coordinate running fastest."""

    strides: Numbers  # of each coordinate
    cells: Numbers  # of each vertex
    weights: Words  # of each cell: the size in G of the S-class that lies there


class Room(NamedTuple):
    """Scratch for one cone after another."""

    by_degree: Vertices  # the largest neighborhood first
    scratch: Numbers
    irreducibles: _Irreducibles
    groups: _Groups
    trie: _Trie
    grid: _Grid


@kernel
def new_room(vertices: int, arcs: int) -> Room:
    """Room for cones of at most this size."""
    n = min(vertices, _MOST_VERTICES) + 1
    most = min(vertices, 64 * _MOST_WORDS)  # irreducible vertices
    words = most // 64 + 1
    nodes = min(arcs, n * most) + 1
    irreducibles = _Irreducibles(
        _numbers(most),
        _words(most * (n // 64 + 1)),
        np.empty((words, n), np.int64),
        np.empty((words, n), np.int64),
    )
    groups = _Groups(_words(words), _words(words), _words(words))
    trie = _Trie(_numbers(most), _numbers(nodes), _numbers(nodes), _numbers(nodes))
    grid = _Grid(_numbers(n), _numbers(n), _words(n))
    return Room(_numbers(n), _numbers(n), irreducibles, groups, trie, grid)


@kernel
def _numbers(count: int) -> Numbers:
    return np.empty(count, np.int32)


@kernel
def _words(count: int) -> Words:
    return np.empty(count, np.int64)


@inlined
def factor_cone(starts: Arcs, heads: Vertices, sizes: Numbers, room: Room, into: Coded) -> int:
    """Factor a graph whose vertices have these class sizes. Return the ``tops``, or UNDECIDED."""
    by_degree, scratch, irreducibles, groups, trie, grid = room
    n = len(sizes)
    if n > _MOST_VERTICES or not _sort_cone(starts, n, scratch, by_degree):
        return UNDECIDED
    count = _find_irreducibles(starts, heads, by_degree[:n], scratch, irreducibles)
    if count == UNDECIDED:
        return UNDECIDED

    words = _words_for(count)
    for w in range(words):
        groups.ungrouped[w] = 0
    for a in range(count):
        groups.ungrouped[a >> 6] |= bit(a)
        trie.newest[a] = -1
    for x in range(n):
        into.codes[x] = grid.cells[x] = 0

    tops = shift = colors = 0
    cells = 1
    for a in range(count):
        if not groups.ungrouped[a >> 6] & bit(a):
            continue
        _find_group(a, words, irreducibles, groups)
        values = _number_sets(irreducibles.above, groups.current[:words], trie, scratch[:n])
        for x in range(n):
            into.codes[x] |= scratch[x] << shift
            grid.cells[x] += scratch[x] * cells
        grid.strides[colors] = cells
        colors += 1
        cells *= values
        if cells > n:
            return UNDECIDED
        top = top_above(shift, values)
        tops |= 1 << top
        shift = top + 1

    _weigh_cells(sizes, cells, grid, into.twinless)
    return tops if _is_product(grid.weights[:cells], grid.strides[:colors]) else UNDECIDED


@inlined
def _words_for(bits: int) -> int:
    return (bits + 63) >> 6


@inlined
def _sort_cone(starts: Arcs, n: int, counts: Numbers, by_degree: Vertices) -> bool:
    """Sort the vertices by counting their non-neighbors. Return False if the graph is no cone."""
    for i in range(n + 1):
        counts[i] = 0
    for x in range(n):
        missing = n - (starts[x + 1] - starts[x])
        counts[missing + 1] += 1
    if not counts[1]:
        return False
    for i in range(n):
        counts[i + 1] += counts[i]
    for x in range(n):
        missing = n - (starts[x + 1] - starts[x])
        by_degree[counts[missing]] = x
        counts[missing] += 1
    return True


@inlined
def _find_irreducibles(
    starts: Arcs, heads: Vertices, by_degree: Vertices, scratch: Numbers, into: _Irreducibles
) -> int:
    """Fill in ``into``, and return the number of irreducible vertices, or UNDECIDED for too many.

    Larger neighborhoods come first, so all that contain N[x] are known on the turn of x.
    """
    n, count = len(by_degree), 0
    for i in range(n):
        x = by_degree[i]
        low, high = starts[x], starts[x + 1]
        if high - low == n:  # an apex has the whole graph, the intersection of no sets
            continue
        larger = _find_above(heads, low, high, x, _words_for(count), into, scratch)
        if _intersection_size(into.neighborhoods, n, scratch, larger) == high - low:
            continue
        if count == len(into.vertices):
            return UNDECIDED
        _add_irreducible(heads, low, high, x, n, count, into)
        count += 1
    return count


@inlined
def _find_above(
    heads: Vertices, low: int, high: int, x: int, words: int, into: _Irreducibles, listed: Numbers
) -> int:
    """U(x) is those adjacent to all of N[x]. List its members too, and return their number."""
    count = 0
    for w in range(words):
        word = -1
        for arc in range(low, high):
            word &= into.adjacent[w, heads[arc]]
        into.above[w, x] = word
        while word:
            listed[count] = 64 * w + lowest_bit(word)
            count += 1
            word = without_lowest(word)
    return count


@inlined
def _intersection_size(neighborhoods: Words, n: int, listed: Numbers, count: int) -> int:
    """How many of the n vertices lie in all of the first ``count`` listed neighborhoods."""
    width, size = _words_for(n), 0
    for j in range(width):
        word = -1
        for k in range(count):
            word &= neighborhoods[listed[k] * width + j]
        size += popcount(word)
    return min(size, n)


@inlined
def _add_irreducible(
    heads: Vertices, low: int, high: int, x: int, n: int, number: int, into: _Irreducibles
) -> None:
    """Enter x, whose neighborhood is ``heads[low:high]``, under this number."""
    w, width = number >> 6, _words_for(n)
    begins_word = number & 63 == 0
    if begins_word:
        for y in range(n):
            into.adjacent[w, y] = into.above[w, y] = 0
    into.vertices[number] = x
    into.above[w, x] |= bit(number)
    for j in range(width):
        into.neighborhoods[number * width + j] = 0
    for arc in range(low, high):
        y = heads[arc]
        into.adjacent[w, y] |= bit(number)
        into.neighborhoods[number * width + (y >> 6)] |= bit(y)


@inlined
def _find_group(first: int, words: int, irreducibles: _Irreducibles, groups: _Groups) -> None:
    """Move the group of ``first`` from ``ungrouped`` to ``current``, by a search on non-edges."""
    ungrouped, current, unvisited = groups
    for w in range(words):
        current[w] = unvisited[w] = bit(first) if w == first >> 6 else 0
        ungrouped[w] &= ~current[w]
    at = 0  # the words of ``unvisited`` before this one are empty
    while at < words:
        if not unvisited[at]:
            at += 1
            continue
        x = irreducibles.vertices[64 * at + lowest_bit(unvisited[at])]
        unvisited[at] = without_lowest(unvisited[at])
        for w in range(words):
            non_neighbors = ungrouped[w] & ~irreducibles.adjacent[w, x]
            ungrouped[w] ^= non_neighbors
            current[w] |= non_neighbors
            unvisited[w] |= non_neighbors
        at = 0


@inlined
def _number_sets(above: Words, group: Words, trie: _Trie, coordinate: Numbers) -> int:
    """Give each x the number of U(x) ∩ group as its ``coordinate``, and count those sets."""
    trie.number[0] = -1  # the root, which is the empty set
    nodes, values = 1, 0
    for x in range(len(coordinate)):
        node = 0
        for w in range(len(group)):
            members = above[w, x] & group[w]
            while members:
                node = _child(trie, node, 64 * w + lowest_bit(members), nodes)
                nodes += node == nodes
                members = without_lowest(members)
        if trie.number[node] < 0:
            trie.number[node] = values
            values += 1
        coordinate[x] = trie.number[node]
    return values


@inlined
def _child(trie: _Trie, node: int, member: int, unused: int) -> int:
    """The node for this node's set and one more member. If there is none, ``unused`` becomes it."""
    child = trie.newest[member]
    while child >= 0 and trie.parent[child] != node:
        child = trie.older[child]
    if child >= 0:
        return int(child)
    trie.parent[unused] = node
    trie.older[unused] = trie.newest[member]
    trie.number[unused] = -1
    trie.newest[member] = unused
    return unused


@inlined
def _weigh_cells(sizes: Numbers, cells: int, grid: _Grid, twinless: Flags) -> None:
    """Add up the sizes in each cell. A vertex that has all its cell's weight has no twin."""
    for cell in range(cells):
        grid.weights[cell] = 0
    for x in range(len(sizes)):
        grid.weights[grid.cells[x]] += sizes[x]
    for x in range(len(sizes)):
        twinless[x] = grid.weights[grid.cells[x]] == sizes[x]


@inlined
def _is_product(weights: Words, strides: Numbers) -> bool:
    """Whether every cell has an S-class, whose weight is a product of one number per coordinate."""
    are_equal = True
    for cell in range(len(weights)):
        if not weights[cell]:
            return False
        are_equal &= weights[cell] == weights[0]
    if are_equal:
        return True
    for stride in strides[1:]:  # cut into rows of this length, the weights must have rank one
        for row in range(0, len(weights), stride):
            for y in range(stride):
                if weights[row + y] * weights[0] != weights[row] * weights[y]:
                    return False
    return True
