"""The factors of all components in one table, and the names of the familiar ones."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array
from pfd.support.text import label


class Shape(IntEnum):
    OTHER = 0
    COMPLETE = 1
    PATH = 2
    CYCLE = 3
    STAR = 4


@dataclass(frozen=True, eq=False)
class Grids:
    """The sizes of the factors, ordered by component: the grids that the coordinates fill."""

    first: Array  # component c has the factors first[c] to first[c + 1] - 1
    offsets: Array  # coordinate x of factor f is the vertex offsets[f] + x

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def counts(self) -> Array:
        """The number of factors of each component."""
        return np.diff(self.first)

    @cached_property
    def component(self) -> Array:
        return np.repeat(np.arange(len(self.counts), dtype=np.int32), self.counts)

    @cached_property
    def index(self) -> Array:
        """Each factor's place among those of its component."""
        return np.arange(len(self)) - self.first[self.component]

    @cached_property
    def vertices(self) -> Array:
        return np.diff(self.offsets)

    @cached_property
    def factor(self) -> Array:
        """Of each vertex of the factors."""
        return np.repeat(np.arange(len(self)), self.vertices)

    @cached_property
    def coordinates(self) -> Array:
        """Of each vertex of the factors."""
        return np.arange(self.offsets[-1]) - self.offsets[self.factor]

    @cached_property
    def cells(self) -> Array:
        """Of each component's grid. As floats, so that a wrong result's cannot overflow."""
        cells = np.ones(len(self.counts))
        np.multiply.at(cells, self.component, self.vertices)
        return cells

    def cells_at(self, component: Array, coordinates: Array) -> Array:
        """The cell of each row of coordinates: row-major, and one grid after another."""
        cell, sizes = np.zeros(len(component), np.int64), np.append(self.vertices, 1)
        for i, xs in enumerate(coordinates.T):
            cell = cell * sizes[np.where(xs >= 0, self.first[component] + i, -1)] + xs.clip(0)
        return np.asarray(offsets(self.cells.astype(np.int64))[component] + cell)

    def vertices_at(self, component: Array, coordinates: Array) -> Array:
        """The vertex of its factor that each of the (n, k) coordinates is; -1 stays."""
        f = np.minimum(self.first[component, None] + np.arange(coordinates.shape[1]), len(self))
        return np.where(coordinates >= 0, self.offsets[f] + coordinates, -1)


@dataclass(frozen=True, eq=False)
class Factors(Grids):
    """Connected graphs side by side in one adjacency."""

    adjacency: Adjacency

    @staticmethod
    def none(components: int) -> "Factors":
        """The table of components that have no factors."""
        zero = np.zeros(1, np.int64)
        return Factors(zero.repeat(components + 1), zero, Adjacency(zero, np.empty(0, np.int32)))

    @cached_property
    def edges(self) -> Array:
        return np.asarray((np.diff(self.adjacency.starts[self.offsets]) - self.vertices) // 2)

    @cached_property
    def shapes(self) -> Array:
        degree = np.maximum.reduceat(np.diff(self.adjacency.starts), self.offsets[:-1]) - 1
        return shapes_of(self.vertices, self.edges, degree)

    @cached_property
    def names(self) -> list[str | None]:
        return names_of(self.vertices, self.shapes)

    @property
    def labels(self) -> list[str]:
        return list(map(label, self.names, self.vertices, self.edges))

    def graph(self, f: int) -> Adjacency:
        """Factor f on its coordinates."""
        return self.adjacency.part(*self.offsets[f : f + 2].tolist())


def shapes_of(n: Array, m: Array, degree: Array) -> Array:
    """The `Shape` of connected graphs with n vertices, m edges and this largest degree."""
    shapes = np.full(len(n), Shape.OTHER, np.uint8)
    shapes[(m == n - 1) & (degree == n - 1)] = Shape.STAR
    shapes[(m == n) & (degree == 2)] = Shape.CYCLE
    shapes[(m == n - 1) & (degree == 2)] = Shape.PATH
    shapes[2 * m == n * (n - 1)] = Shape.COMPLETE
    return shapes


def names_of(n: Array, shapes: Array) -> list[str | None]:
    """K5, P5, C5, or K1,4 for the star on five vertices; None for any other graph."""
    prefixes, numbers = (None, "K", "P", "C", "K1,"), n - (shapes == Shape.STAR)
    return [
        f"{prefixes[shape]}{number}" if shape else None
        for shape, number in zip(shapes.tolist(), numbers.tolist(), strict=True)
    ]
