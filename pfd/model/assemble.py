"""From any coordinates of a product to the ones that pfd reports.

Components are ordered largest first, and factors by (vertices, edges); ties go by vertex ids. A
factor is read off its fiber through the component's first vertex, and numbered in the order of
that fiber's ids, or along the walk if it is a path or a cycle.
"""

from typing import NamedTuple, Protocol

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.jit import kernel
from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array
from pfd.model.factors import Factors, Shape

UNSIGNED_INDICES = True


class Subgraphs(Protocol):
    """What is needed of an `Adjacency`, so that a graph in a database can stand in."""

    @property
    def starts(self) -> Array: ...

    def induced(self, members: Array) -> tuple[Adjacency, object]: ...


class Assembly(NamedTuple):
    component: Array  # of each vertex
    coordinates: Array  # (n, k), padded with -1 where a component has fewer factors
    factors: Factors


class _Fibers(NamedTuple):
    """The fibers through the first vertices, one after another, each sorted by id."""

    vertices: Array
    graphs: Factors  # a fiber's `index` is the row of the raw coordinates that varies along it


def assemble(graph: Subgraphs, component: Array, raw: Array, counts: Array) -> Assembly:
    """Put a factorization in its canonical form. The caller multiplies it back.

    Components are numbered by their first vertices, and ``counts`` has their numbers of factors.
    A row of the (k, n) ``raw`` labels the vertices of a factor by numbers below n that no other
    component uses in that row. Rows beyond a component's count are constant on it.
    """
    # Numbered by first vertices, a component begins where the running maximum grows.
    first_vertices = np.searchsorted(np.maximum.accumulate(component), np.arange(len(counts)))
    vertices = np.bincount(component, minlength=len(counts))
    arcs = np.bincount(component, np.diff(graph.starts), len(counts))
    largest_first = np.lexsort((-arcs, -vertices))
    component = _inverse(largest_first)[component]
    fibers = _fibers(graph, component, raw, counts[largest_first], first_vertices[largest_first])

    graphs = fibers.graphs
    is_walk = np.isin(graphs.shapes, (Shape.PATH, Shape.CYCLE))
    coordinate = _number_along_walks(*graphs.adjacency, graphs.offsets, is_walk)
    second_vertices = fibers.vertices[graphs.offsets[:-1] + 1]
    order = np.lexsort((second_vertices, graphs.edges, graphs.vertices, graphs.component))

    # Each vertex of a fiber says which coordinate its raw label stands for.
    row = graphs.index[graphs.factor]
    coordinate_of = np.full(raw.shape, -1, np.int32)
    coordinate_of[row, raw[row, fibers.vertices]] = coordinate
    row_of_factor = graphs.index[order]
    coordinates = _read_coordinates(component, raw, coordinate_of, graphs.first, row_of_factor)
    return Assembly(component, coordinates, _renumbered(graphs, order, coordinate))


def _renumbered(graphs: Factors, order: Array, coordinate: Array) -> Factors:
    """The graphs in this order, with the vertices of each numbered by their coordinates."""
    bounds = offsets(graphs.vertices[order])
    place_of_graph = _inverse(order)
    number = bounds[place_of_graph[graphs.factor]] + coordinate
    tails, heads = graphs.adjacency.edges()
    adjacency = Adjacency.from_edges(len(number), number[tails], number[heads])
    return Factors(graphs.first, bounds, adjacency)


def _inverse(permutation: Array) -> Array:
    inverse = np.empty(len(permutation), np.int32)
    inverse[permutation] = np.arange(len(permutation))
    return inverse


def _fibers(
    graph: Subgraphs, component: Array, raw: Array, counts: Array, first_vertices: Array
) -> _Fibers:
    """The fiber of a row has the vertices that differ from the first one in no other row."""
    differs = np.array([row != row[first_vertices][component] for row in raw], np.uint8)
    differences = differs.sum(axis=0, dtype=np.uint8)
    first = offsets(counts)
    nothing: Array = np.empty(0, np.int64)
    fibers, vertices, tails, heads, total = [nothing], [nothing], [nothing], [nothing], 0
    for row in range(len(raw)):
        members = np.flatnonzero(differences == differs[row])
        members = members[counts[component[members]] > row]
        tail, head = graph.induced(members)[0].edges()
        fibers.append(first[component[members]] + row)
        vertices.append(members)
        tails.append(tail + total)
        heads.append(head + total)
        total += len(members)
    fiber = np.concatenate(fibers)
    order = np.argsort(fiber, kind="stable")
    place = _inverse(order)
    adjacency = Adjacency.from_edges(
        total, place[np.concatenate(tails)], place[np.concatenate(heads)]
    )
    graphs = Factors(first, offsets(np.bincount(fiber)), adjacency)
    return _Fibers(np.concatenate(vertices)[order], graphs)


@kernel
def _number_along_walks(starts: Array, heads: Array, bounds: Array, is_walk: Array) -> Array:
    """A walk sets out from the first end of a path, or the first vertex of a cycle."""
    number = np.empty(len(starts) - 1, np.int32)
    for f in range(len(is_walk)):
        low, high = bounds[f], bounds[f + 1]
        if not is_walk[f]:
            for w in range(low, high):
                number[w] = w - low
            continue
        v = low
        for w in range(high - 1, low - 1, -1):
            number[w] = -1
            if starts[w + 1] - starts[w] == 2:  # an end of the path
                v = w
        for step in range(high - low):
            number[v] = step
            arc = starts[v]  # go on to the first neighbor that has no number yet
            while arc < starts[v + 1] - 1 and number[heads[arc]] >= 0:
                arc += 1
            v = heads[arc]
    return number


@kernel
def _read_coordinates(
    component: Array, raw: Array, coordinate_of: Array, first: Array, rows: Array
) -> Array:
    coordinates = np.empty((len(component), len(raw)), np.int32)
    for v in range(len(component)):
        for i in range(len(raw)):
            f = first[component[v]] + i
            has_it = f < first[component[v] + 1]
            coordinates[v, i] = coordinate_of[rows[f], raw[rows[f], v]] if has_it else -1
    return coordinates
