"""The part of a component that fits in a picture, with its vertices numbered from 0."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse import csgraph

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array
from pfd.errors import InputError
from pfd.methods import product_named
from pfd.model.product import Product
from pfd.report.claims import is_lattice, is_pinned
from pfd.report.distances import checked_graph, nearest_sources, sparse
from pfd.report.faults import faults_of
from pfd.report.layout import Shape
from pfd.report.strays import without_strays
from pfd.results.blocks import blocks_in
from pfd.results.tables import Tables, distinct, ends_of, matrix, numbers, only

MOST_VERTICES = 10_000
_EDGES_A_VERTEX = 6
MOST_EDGES = MOST_VERTICES * _EDGES_A_VERTEX
MOST_FACTORS = 12  # that are drawn alone; the approximate method can find thousands


@dataclass(frozen=True, eq=False)
class Piece:
    """A factor, or a connected part of it."""

    factor: int
    coordinates: Array  # of the shape's vertices
    shape: Shape


@dataclass(frozen=True, eq=False)
class Window:
    vertices: pa.Table
    edges: pa.Table
    edits: pa.Table
    faults: pa.Table
    pieces: list[Piece]
    ids: pa.Array  # of the vertices, then of the added ones
    coordinates: Array  # likewise
    region: Array  # likewise: the block or the exact region, or -1

    def ends(self, rows: pa.Table) -> Array:
        return ends_of(rows, self.ids)

    def places(self, ids: pa.ChunkedArray) -> Array:
        return _places(ids, self.ids)


def component_of(tables: Tables, component: int) -> Tables:
    """The rows of one component."""
    if len(tables.components) == 1:
        return tables
    chosen = pa.scalar(component, pa.int32())
    rows = {
        name: table.filter(pc.equal(table["component"], chosen))
        for name, table in vars(tables).items()
        if name != "run"
    }
    return Tables(**rows, run=tables.run)


def coordinates_of(part: Tables) -> tuple[pa.ChunkedArray, Array]:
    """The ids of the vertices and then of the added ones, and their coordinates padded with -1."""
    added = only(part.edits, "add_vertex")
    ids = pa.chunked_array(part.vertices["id"].chunks + added["source"].chunks, pa.string())
    lists = part.vertices["coordinates"].chunks + added["coordinates"].chunks
    return ids, matrix(pa.chunked_array(lists, added["coordinates"].type))


def regions_of(part: Tables, ids: pa.ChunkedArray) -> Array:
    """The block or exact region of each vertex and then of each added one, or -1."""
    if not is_lattice(part):
        added = np.full(len(ids) - len(part.vertices), -1)
        return np.append(numbers(part.vertices["region"]), added)
    rows = blocks_in(part, ends_of(only(part.edits, "add_edge"), ids)).edited_region
    return np.asarray(np.append(numbers(part.regions["region"]), -1)[rows])


def window_on(part: Tables) -> Window:
    """All of a component if it fits; else what lies around its first fault, or its witness."""
    ids, coordinates = coordinates_of(part)
    region, faults = regions_of(part, ids), faults_of(part)
    focus = _focus(part, faults, ids, coordinates)

    product = product_named(part.product)
    if not coordinates.size:
        largest = [_factor(part, f) for f in range(len(part.factors))[-MOST_FACTORS:]]
        pieces = [_pieces(product, [each], [0], most=300)[0] for each in largest]
        inside = _ball(part, ids, focus)
    elif is_lattice(part):
        pieces = []
        inside = _box(coordinates, region, _edited_edges(part, ids), focus)
    else:
        factors = [_factor(part, f) for f in range(len(part.factors))]
        pieces = _pieces(product, factors, coordinates[focus])
        inside = np.logical_and.reduce(
            [np.isin(coordinates[:, each.factor], each.coordinates) for each in pieces]
        )
        inside[_removed_beside(part, ids, inside, coordinates)] = True

    ids = distinct(ids.filter(inside).combine_chunks())
    vertices = part.vertices.filter(inside[: len(part.vertices)])
    edges, edits, faults = (_among(rows, ids) for rows in (part.edges, part.edits, faults))
    return Window(vertices, edges, edits, faults, pieces, ids, coordinates[inside], region[inside])


def _edited_edges(part: Tables, ids: pa.ChunkedArray) -> Array:
    """The edges and the added ones. Under a pin, a stray link may lead to another component."""
    edges = np.vstack([ends_of(rows, ids) for rows in (part.edges, only(part.edits, "add_edge"))])
    return edges[(edges >= 0).all(axis=1)] if is_pinned(part) else edges


def _ball(part: Tables, ids: pa.ChunkedArray, focus: int) -> Array:
    """Which vertices of a graph without coordinates are drawn: those nearest to the focus."""
    edges = _edited_edges(part, ids)
    graph = without_strays(checked_graph(len(ids), edges), part.vertices, part.edges, edges)
    order = csgraph.breadth_first_order(sparse(graph), focus, return_predecessors=False)
    unreached = np.setdiff1d(np.arange(graph.n), order)  # under a pin, stray nodes may be
    if len(unreached) and not is_pinned(part):
        raise InputError("a component of this result is not connected; export again")
    order = np.append(order, unreached)
    return np.isin(np.arange(graph.n), order[: _how_many_fit(graph, order)])


def _box(cells: Array, block: Array, edges: Array, focus: int) -> Array:
    """Which vertices of a lattice are drawn: a box of cells around the focus, then other blocks.

    A vertex without a cell is drawn if the nearest vertex that has one is.
    """
    graph = checked_graph(len(cells), edges)
    anchor, steps = nearest_sources(block >= 0, edges)
    blocks, first_vertex = np.unique(block, return_index=True)
    centers = np.where(blocks == block[focus], focus, first_vertex)
    radius = abs(cells - cells[centers[np.searchsorted(blocks, block)]]).max(axis=1)

    # A shell holds the cells of one block at one radius. They are drawn from the focus outwards.
    block_rank = np.where(block == block[focus], 0, block.astype(np.int64) + 1)
    shell = block_rank * (radius.max() + 1) + radius
    shell = np.append(shell, shell.max() + 1)[anchor]
    order = np.lexsort([steps, shell])
    count = _how_many_fit(graph, order)
    if count < graph.n:
        # A part of a shell would look like a ragged outline, so it goes unless it is most of all.
        in_whole_shells = int(np.count_nonzero(shell < shell[order[count]]))
        count = in_whole_shells if in_whole_shells > count // 4 else count
    return np.isin(np.arange(graph.n), order[:count])


def _how_many_fit(graph: Adjacency, order: Array) -> int:
    """How many vertices from the beginning of the order a picture can hold, with their edges."""
    by_edges = np.searchsorted(_edges_within(graph, order), MOST_EDGES, "right")
    return min(int(by_edges), MOST_VERTICES)


def _places(ids: pa.ChunkedArray, known: pa.Array) -> Array:
    return numbers(pc.index_in(ids, known))


def _among(rows: pa.Table, ids: pa.Array) -> pa.Table:
    rows = rows.filter(pc.is_in(rows["source"], ids))
    rows = rows.filter(pc.or_(pc.is_in(rows["target"], ids), pc.is_null(rows["target"])))
    return rows.slice(0, MOST_EDGES * 5 // 4)  # the product's size does not bound removed edges


def _focus(part: Tables, faults: pa.Table, ids: pa.ChunkedArray, coordinates: Array) -> int:
    """The vertex that must be drawn: the place of the first fault, or else the witness."""
    if coordinates.size:
        has_place = coordinates[:, 0] >= 0
    else:
        has_place = _places(ids, only(part.edits, "remove_vertex")["source"]) < 0
    links = only(part.edits, "remove_edge")  # a stray node has no place, but its neighbors do
    columns = faults["source"], faults["target"], links["source"], links["target"]
    for column in (*columns, part.components["witness"]):
        vertices = _places(column.drop_null(), ids)
        vertices = vertices[(vertices >= 0) & has_place[vertices]]
        if len(vertices):
            return int(vertices[0])
    return int(has_place.argmax())


def _factor(part: Tables, f: int) -> Piece:
    """Kept labels may skip numbers, and need not run along a path or a cycle. Its shape does."""
    rows = part.factor_edges.filter(pc.equal(part.factor_edges["factor"], f))
    ends = np.column_stack([numbers(rows["source"]), numbers(rows["target"])])
    coordinates = np.arange(part.factors["vertices"][f].as_py())
    if part.run.get("keep_labels"):
        coordinates, ends = np.unique(ends, return_inverse=True)
        sizes = np.diff((graph := checked_graph(len(coordinates), ends)).starts)
        if sizes.max() <= 3:
            walk = csgraph.depth_first_order(sparse(graph), sizes.argmin())[0]
            coordinates, ends = coordinates[walk], np.argsort(walk)[ends]
    return Piece(f, coordinates, Shape(checked_graph(len(coordinates), ends)))


def _pieces(
    product: Product, factors: list[Piece], centers: Array | list[int], most: int = MOST_VERTICES
) -> list[Piece]:
    """A ball in each factor, the largest shrunk until their product fits."""
    graphs, orders = [each.shape.graph for each in factors], list(map(_outwards, factors, centers))
    edges = list(map(_edges_within, graphs, orders))
    sizes = [graph.n for graph in graphs]

    def fits() -> bool:
        n, m = product.size((n, int(ms[n - 1])) for n, ms in zip(sizes, edges, strict=True))
        return n <= most and m <= most * _EDGES_A_VERTEX

    while not fits():
        largest = sizes.index(max(sizes))
        sizes[largest] -= 1 + sizes[largest] // 128
    balls = [np.sort(order[:size]) for order, size in zip(orders, sizes, strict=True)]
    return [
        Piece(each.factor, each.coordinates[ball], Shape(graph.induced(ball)[0]))
        for each, graph, ball in zip(factors, graphs, balls, strict=True)
    ]


def _outwards(factor: Piece, coordinate: int) -> Array:
    """The vertices by distance. A cycle counts as a path, so that a part of it is one."""
    graph, center = factor.shape.graph, np.argmax(factor.coordinates == coordinate)
    if factor.shape.is_walk:
        return np.argsort(abs(np.arange(graph.n) - center), kind="stable")
    reached = csgraph.breadth_first_order(sparse(graph), center, return_predecessors=False)
    if len(reached) < graph.n:
        raise InputError("a factor or a component of this result is not connected; export again")
    return np.asarray(reached)


def _edges_within(graph: Adjacency, order: Array) -> Array:
    """Among the first vertex of the order, the first two, and so on."""
    tails, heads = np.argsort(order)[np.array(graph.edges())]
    return np.cumsum(np.bincount(np.maximum(tails, heads), minlength=graph.n))


def _removed_beside(part: Tables, ids: pa.ChunkedArray, inside: Array, coordinates: Array) -> Array:
    """The removed vertices to draw: all with a whole product, else those next to the window."""
    removed = (coordinates < 0).all(axis=1)
    if removed.any() and not (inside | removed).all():
        ends = ends_of(only(part.edits, "remove_edge"), ids)
        removed &= np.isin(np.arange(len(ids)), ends[inside[ends].any(axis=1)])
    return np.flatnonzero(removed)[: MOST_VERTICES // 2]
