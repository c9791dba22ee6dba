"""One more vertex for the factor A: a new *layer*, a copy of the other factor B.

An edge that leaves a *parent* layer is carried along B by squares. The vertex for cell z is the one
that closes the square on a filled cell y beside it:

    new layer   y ─── z
                │     │
    parent      y ─── z

Where an edge or a vertex of that square is gone, the squares still to come decide. Vertices that
*hang* from the parent belong to the new layer or to a sibling, and a vertex goes with the hanging
vertices that it is adjacent to.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position
from pfd.arrays.types import Array, Numbers, Vertices
from pfd.nearest.cartesian.sides import ARCS, VERTICES, Side

UNREACHED, OPEN, EMPTY = -3, -2, -1  # what a cell holds in place of a vertex
# The entries of a layer's tally: its PARENT layer; how many cells are REACHED and FILLED; its right
# INNER edges; its STRAY edges, which lead to a wrong cell; how many layers it has VOTED for as
# parents; and the STEPS of work so far.
PARENT, REACHED, FILLED, INNER, STRAY, VOTED, STEPS = range(7)
# A vertex scores 2 for each piece of evidence that it belongs in a cell. It needs two such pieces
# to be SURE, less one stray edge. When nothing else is left, one piece makes it LIKELY.
SURE, LIKELY = 3, 2
_EVIDENCE = 2
# A cell's candidates are the neighbors of so many filled cells next to it, even in a large clique.
_ASKED = 3
_SPARE_CELLS = 2  # a layer is given up when its empty cells outnumber the filled by more


class Layer(NamedTuple):
    """The layer being tried. Cells are the vertices of B."""

    tally: Array
    parent: Vertices  # the parent layer's vertex in each cell, or -1
    hangs: Numbers  # for each unplaced vertex, a cell of the parent that it is adjacent to, or -1
    cells: Vertices  # the vertex in each cell, or UNREACHED, OPEN or EMPTY
    cell_of: Numbers  # for each vertex, or -1
    reached: Numbers  # cells, in order
    votes: Numbers  # for each vertex of A, the edges to it from the same cell
    voted: Numbers  # those with a vote
    hits: Numbers  # scratch: zeros, by vertex
    listed: Vertices  # scratch

    @staticmethod
    def blank(n: int, cells: int) -> "Layer":
        return Layer(
            tally=np.zeros(STEPS + 1, np.int64),
            parent=np.full(cells, -1, np.int32),
            hangs=np.full(n, -1, np.int32),
            cells=np.full(cells, UNREACHED, np.int32),
            cell_of=np.full(n, -1, np.int32),
            reached=np.zeros(cells, np.int32),
            votes=np.zeros(cells, np.int32),
            voted=np.zeros(cells, np.int32),
            hits=np.zeros(n, np.int32),
            listed=np.zeros(n, np.int32),
        )


@kernel
def set_parent(graph: Adjacency, a: Side, b: Side, layer: Layer, x: int, is_on: bool) -> None:
    """Enter the layer x as the parent, or take it out again."""
    layer.tally[PARENT], u = x, a.first_vertex[x]
    while u >= 0:
        layer.parent[b.at[u]] = u if is_on else -1
        for arc in range(graph.starts[u], graph.starts[u + 1]):
            layer.hangs[graph.heads[arc]] = b.at[u] if is_on else -1
        layer.tally[STEPS] += graph.starts[u + 1] - graph.starts[u]
        u = a.next_vertex[u]


@kernel
def fill(graph: Adjacency, a: Side, b: Side, layer: Layer, v: int, y: int, least: int) -> None:
    """Fill the layer outward from v in cell y. A vertex needs a score of ``least``.

    All cells that a square decides come first. Only when they run out is a gap bridged.
    """
    tally, cells, reached = layer.tally, layer.cells, layer.reached
    _clear(layer)
    tally[REACHED], reached[0] = 1, y
    # Two cursors run through the reached cells. The second moves only when the first is at the end.
    by_square, by_bridge, empty = 0, 0, 0
    while by_bridge < tally[REACHED] and empty <= tally[FILLED] + _SPARE_CELLS:
        is_bridge = by_square == tally[REACHED]
        if is_bridge and least == SURE and tally[FILLED] < 2:
            return  # v lies in no square, so nothing says that it belongs with the rest
        if is_bridge:
            y = reached[by_bridge]
            by_bridge += 1
        else:
            y = reached[by_square]
            by_square += 1
        if cells[y] >= 0:
            continue
        is_first = by_square == 1
        w = _choose(graph, a, b, layer, y, is_bridge, least, v if is_first else -1)
        if w >= 0:
            _put(graph, a, b, layer, w, y)
        elif is_first:
            return
        elif is_bridge:
            cells[y] = EMPTY
            empty += 1
        if cells[y] != OPEN:
            _reach_neighbors(b, layer, y)


@inlined
def _clear(layer: Layer) -> None:
    """Forget the layer that was tried last, in a time that depends only on its size."""
    tally, cells = layer.tally, layer.cells
    for z in layer.reached[: tally[REACHED]]:
        if cells[z] >= 0:
            layer.cell_of[cells[z]] = -1
        cells[z] = UNREACHED
    for x in layer.voted[: tally[VOTED]]:
        layer.votes[x] = 0
    tally[FILLED] = tally[INNER] = tally[STRAY] = tally[VOTED] = 0


@inlined
def _reach_neighbors(b: Side, layer: Layer, y: int) -> None:
    arc = b.first_arc[y]
    while arc >= 0:
        z, arc = b.head[arc], b.next_arc[arc]
        if layer.cells[z] == UNREACHED:
            layer.cells[z] = OPEN
            layer.reached[layer.tally[REACHED]] = z
            layer.tally[REACHED] += 1


@inlined
def _choose(
    graph: Adjacency, a: Side, b: Side, layer: Layer, y: int, is_bridge: bool, least: int, v: int
) -> int:
    """The one best vertex for cell y, or -1. If v is a vertex, it is the only candidate.

    A candidate has a hit for each edge to a vertex next to the cell, so two hits close a square.
    Unless a gap is bridged, only the candidates with the most hits count.
    """
    count = _list_from_layer(graph, a, b, layer, y)
    if v >= 0:
        count, least = 1, 0
        layer.listed[0], layer.hits[v] = v, 2
    elif layer.parent[y] >= 0 and is_bridge:
        count = _list_neighbors(graph, a, layer, layer.parent[y], count)
    elif layer.parent[y] >= 0:  # it may be a hub, so its neighbors are not listed
        for w in layer.listed[:count]:
            if layer.hangs[w] >= 0:
                low, high = graph.starts[w], graph.starts[w + 1]
                layer.hits[w] += position(graph.heads, low, high, layer.parent[y]) >= 0
    candidates = layer.listed[:count]

    needed_hits = 1
    if not is_bridge:
        needed_hits = 2
        for w in candidates:
            needed_hits = max(needed_hits, layer.hits[w])

    highest, best = least - 1, -1
    for w in candidates:
        if layer.hits[w] >= needed_hits:
            score = _score(graph, a, b, layer, w, y)
            if score > highest:
                highest, best = score, w
            elif score == highest and (best < 0 or least == SURE):
                best = -1  # a tie is never sure
            elif score == highest and _degree(graph, w) < _degree(graph, best):
                best = w  # it is more likely to be the one that has lost an edge
        layer.hits[w] = 0
    return best


@inlined
def _list_from_layer(graph: Adjacency, a: Side, b: Side, layer: Layer, y: int) -> int:
    """Mark the cells next to y, and list the free neighbors of their vertices. Give how many."""
    count = asked = 0
    arc = b.first_arc[y]
    while arc >= 0:
        z, arc = b.head[arc], b.next_arc[arc]
        b.neighbor_of[z] = y
        if layer.cells[z] >= 0 and asked < _ASKED:
            count = _list_neighbors(graph, a, layer, layer.cells[z], count)
            asked += 1
    return count


@inlined
def _degree(graph: Adjacency, v: int) -> int:
    return int(graph.starts[v + 1] - graph.starts[v] - 1)


@inlined
def _list_neighbors(graph: Adjacency, a: Side, layer: Layer, u: int, count: int) -> int:
    """Count a hit for each free neighbor of u, and list it. Give the length of the list."""
    for arc in range(graph.starts[u], graph.starts[u + 1]):
        w = graph.heads[arc]
        if a.at[w] < 0 and layer.cell_of[w] < 0:
            if not layer.hits[w]:
                layer.listed[count] = w
                count += 1
            layer.hits[w] += 1
    layer.tally[STEPS] += graph.starts[u + 1] - graph.starts[u]
    return count


@inlined
def _score(graph: Adjacency, a: Side, b: Side, layer: Layer, w: int, y: int) -> int:
    """The evidence that w belongs in cell y.

    Each edge that w should have there is one piece, and squares still to come are one in all. A
    square with a sibling layer is one piece against. Any other edge costs only half a piece, since
    it is wrong in all cells alike.
    """
    score = ahead = 0
    for arc in range(graph.starts[w], graph.starts[w + 1]):
        u = graph.heads[arc]
        if a.at[u] >= 0:
            score += _EVIDENCE if b.at[u] == y and is_parent(layer, a.at[u]) else -1
        elif layer.cell_of[u] >= 0:
            score += _EVIDENCE if b.neighbor_of[layer.cell_of[u]] == y else -1
        elif u != w and layer.hangs[u] >= 0 and b.neighbor_of[layer.hangs[u]] == y:
            # Where the parent has a hole, u is no sibling but the vertex that belongs there.
            if layer.cells[layer.hangs[u]] >= EMPTY and layer.parent[y] >= 0:
                score -= _EVIDENCE
            elif layer.tally[FILLED]:
                ahead = _EVIDENCE
    layer.tally[STEPS] += graph.starts[w + 1] - graph.starts[w]
    return score + ahead


@inlined
def is_parent(layer: Layer, x: int) -> bool:
    """Whether most of the layer's vertices have an edge to the layer x."""
    filled = layer.tally[FILLED]
    return bool(x == layer.tally[PARENT] or 2 * layer.votes[x] > filled or not filled)


@inlined
def _put(graph: Adjacency, a: Side, b: Side, layer: Layer, w: int, y: int) -> None:
    """Put w in cell y, and count each of its edges as a vote for a parent, as inner or as stray."""
    tally = layer.tally
    for arc in range(graph.starts[w], graph.starts[w + 1]):
        u = graph.heads[arc]
        if a.at[u] >= 0 and b.at[u] == y:
            if not layer.votes[a.at[u]]:
                layer.voted[tally[VOTED]] = a.at[u]
                tally[VOTED] += 1
            layer.votes[a.at[u]] += 1
        elif layer.cell_of[u] >= 0 and b.neighbor_of[layer.cell_of[u]] == y:
            tally[INNER] += 1
        elif a.at[u] >= 0 or layer.cell_of[u] >= 0:
            tally[STRAY] += 1
    layer.cells[y], layer.cell_of[w] = w, y
    tally[FILLED] += 1


@inlined
def judge(b: Side, layer: Layer) -> tuple[int, int, int]:
    """The filled layer's right, missing and extra vertices and edges."""
    size, tally = b.counts[VERTICES], layer.tally
    right, wanted, extra = tally[FILLED] + tally[INNER], size + b.counts[ARCS] // 2, tally[STRAY]
    for x in layer.voted[: tally[VOTED]]:
        if is_parent(layer, x):
            right, wanted = right + layer.votes[x], wanted + size
        else:
            extra += layer.votes[x]
    return right, wanted - right, extra


@inlined
def layer_to_mend(graph: Adjacency, a: Side, b: Side, layer: Layer) -> int:
    """A neighbor of the parent that is empty in two thirds of the filled cells, or -1.

    Damage can cut a layer in two. The piece that is found later must join the first.
    """
    filled = layer.tally[FILLED]
    if filled <= 1 and not layer.tally[STRAY]:
        return -1  # a single vertex needs an edge into the layer that it is to join
    most_taken = filled // 3
    arc = a.first_arc[layer.tally[PARENT]]
    while arc >= 0:
        x, arc = a.head[arc], a.next_arc[arc]
        has_room = a.layer_size[x] + filled - most_taken <= b.counts[VERTICES]
        if has_room and (filled > 1 or _closes_square(graph, a, b, layer, x)):
            u, taken = a.first_vertex[x], 0
            while u >= 0 and taken <= most_taken:
                taken += layer.cells[b.at[u]] >= 0
                u = a.next_vertex[u]
            layer.tally[STEPS] += a.layer_size[x]
            if taken <= most_taken:
                return int(x)
    return -1


@inlined
def _closes_square(graph: Adjacency, a: Side, b: Side, layer: Layer, x: int) -> bool:
    """Whether the first vertex has a neighbor in the layer x, in a cell beside its own."""
    y = layer.reached[0]
    v = layer.cells[y]
    for arc in range(graph.starts[v], graph.starts[v + 1]):
        if a.at[graph.heads[arc]] == x and b.neighbor_of[b.at[graph.heads[arc]]] == y:
            return True
    return False
