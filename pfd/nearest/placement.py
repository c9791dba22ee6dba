"""A graph laid on the cells of a product of A and B, and how far it is from that product.

These words are used throughout this folder:

- An *axis* is 0 for the factor A, and 1 for B.
- A *cell* is a vertex (x, y) of the product, numbered x·|B| + y.
- A *layer* of a factor is all the cells that have one of its vertices as their coordinate. So a
  layer of A is a copy of B, and A grows by one vertex when a layer is added.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import breadth_first, tree_numbers
from pfd.arrays.types import Array
from pfd.model.marks import edge_keys, ends_of
from pfd.model.product import Product

EDGE = Adjacency(np.array([0, 2, 4]), np.array([0, 1, 0, 1], np.int32))


@dataclass(frozen=True, eq=False)
class Placement:
    """A cell holds at most one vertex.

    The edits remove each vertex that has no cell, and add a vertex to each cell that is empty.
    """

    graph: Adjacency
    factors: tuple[Adjacency, Adjacency]
    coordinates: Array  # (2, n) int32; -1 for a vertex without a cell
    product: Product

    @staticmethod
    def on_cells(
        graph: Adjacency, a: Adjacency, b: Adjacency, cell: Array, product: Product
    ) -> "Placement":
        coordinates = np.where(cell >= 0, divmod(cell, b.n), -1).astype(np.int32)
        return Placement(graph, (a, b), coordinates, product)

    @cached_property
    def target(self) -> Adjacency:
        """The product of the factors."""
        return self.product.multiply(*self.factors)

    @cached_property
    def cell(self) -> Array:
        """Each vertex's place in `target`, or -1."""
        xs, ys = self.coordinates
        return np.where(xs >= 0, xs * self.factors[1].n + ys, -1).astype(np.int32)

    @cached_property
    def holder(self) -> Array:
        """Each cell's vertex, or -1."""
        holder = np.full(self.factors[0].n * self.factors[1].n, -1, np.int32)
        holder[self.cell[self.cell >= 0]] = np.flatnonzero(self.cell >= 0)
        return holder

    def layers(self, axis: int) -> Array:
        """A new table of the vertex at [x, y], or -1, with x in this factor and y in the other."""
        table = self.holder.reshape([factor.n for factor in self.factors])
        return (table.T if axis else table).copy()

    @cached_property
    def placed(self) -> int:
        """How many vertices have a cell."""
        return int(np.count_nonzero(self.cell >= 0))

    @cached_property
    def agreement(self) -> Array:
        """For each vertex, how many of its edges the product has too."""
        tails, heads = self.placed_edges
        ends = np.append(tails[self.shared], heads[self.shared])
        return np.bincount(ends, minlength=self.graph.n)

    @cached_property
    def wrong(self) -> Array:
        """For each vertex with a cell, how many of its edges are to be added or removed."""
        return np.asarray(np.diff(self.graph.starts) - 1 + self.cell_degrees() - 2 * self.agreement)

    @cached_property
    def distance(self) -> int:
        """The number of vertices and edges that only the graph has, or only the product."""
        a, b = self.factors
        in_graph = self.graph.n + self.graph.m
        in_product = a.n * (b.n + b.m) + a.m * self.copies(0)
        in_both = self.placed + self.agreement.sum() // 2
        return int(in_graph + in_product - 2 * in_both)

    @cached_property
    def extra(self) -> Array:
        """The edges to remove, as (k, 2) vertices."""
        return _lacking(self.graph, self.cell, self.target)

    @cached_property
    def missing(self) -> Array:
        """The edges to add, as (k, 2) cells."""
        return _lacking(self.target, self.holder, self.graph)

    @cached_property
    def placed_edges(self) -> tuple[Array, Array]:
        """The ends of the edges between vertices that have a cell."""
        tails, heads = self.graph.edges()
        placed = (self.cell[tails] >= 0) & (self.cell[heads] >= 0)
        return tails[placed], heads[placed]

    @cached_property
    def joins(self) -> list[Array]:
        """For each factor and placed edge, whether the edge's ends are equal or adjacent there."""
        tails, heads = self.placed_edges
        pairs = zip(self.factors, self.coordinates, strict=True)
        return [factor.arcs(xs[tails], xs[heads]) >= 0 for factor, xs in pairs]

    @cached_property
    def shared(self) -> Array:
        """For each placed edge, whether the product has it too."""
        return np.asarray(self.joins[0] & self.joins[1] & (self.along(0) | self.along(1)))

    def along(self, axis: int) -> Array:
        """For each placed edge, whether the other factor lets it copy an edge of this one."""
        if self.product.diagonals:
            return self.joins[1 - axis]
        (tails, heads), ys = self.placed_edges, self.coordinates[1 - axis]
        return np.asarray(ys[tails] == ys[heads])

    def votes(self, axis: int, is_voting: Array) -> tuple[Array, Array]:
        """The (2, k) sorted pairs of layers that the flagged placed edges join, and how often."""
        xs = self.coordinates[axis]
        tails, heads = (xs[end[is_voting]] for end in self.placed_edges)
        pairs, counts = np.unique(edge_keys(tails, heads), return_counts=True)
        return np.array(ends_of(pairs)), counts

    def outvoted(self, axis: int) -> tuple[Array, Array]:
        """The `votes` for the edges that a factor lacks."""
        return self.votes(axis, self.along(axis) & ~self.joins[axis])

    def copies(self, axis: int) -> int:
        """How many edges of the product stand for one edge of this factor."""
        other = self.factors[1 - axis]
        return other.n + self.product.diagonals * other.m

    def cell_degrees(self) -> Array:
        """The degree of each vertex's cell."""
        pairs = zip(self.factors, self.coordinates, strict=True)
        a, b = (np.diff(factor.starts)[xs] - 1 for factor, xs in pairs)
        return np.asarray(a + b + self.product.diagonals * a * b // 2)

    def with_factor(self, axis: int, factor: Adjacency, coordinates: Array) -> "Placement":
        a, b = self.factors
        return replace(self, factors=(a, factor) if axis else (factor, b), coordinates=coordinates)

    def restricted(self, axis: int, kept: Array) -> "Placement":
        """Keep only these layers of a factor; if they fall apart, only their largest part."""
        factor = self.factors[axis]
        order, parent = breadth_first(*factor, kept, 0)
        part = tree_numbers(order, parent)
        members = np.sort(order[part == np.bincount(part).argmax()])
        if len(members) == factor.n:
            return self
        number = np.full(factor.n + 1, -1, np.int32)  # the last entry is for "no cell"
        number[members] = np.arange(len(members))
        coordinates = self.coordinates.copy()
        coordinates[axis] = number[coordinates[axis]]
        coordinates[:, coordinates[axis] < 0] = -1
        return self.with_factor(axis, factor.induced(members)[0], coordinates)


def _lacking(graph: Adjacency, image: Array, other: Adjacency) -> Array:
    """The edges of the graph whose images are no edges of the other."""
    edges = np.column_stack(graph.edges())
    has_image = image[edges].min(axis=1) >= 0
    is_in_other = np.zeros(len(edges), bool)
    is_in_other[has_image] = other.arcs(*image[edges[has_image]].T) >= 0
    return np.asarray(edges[~is_in_other])
