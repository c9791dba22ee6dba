"""Continue from a stored result: lay the graph on the product that it had, and mend what changed.

Cut, new and healed links and dead vertices only change the list of edits. New vertices fill empty
cells or become new layers. Nothing moves unless that lowers the distance.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array, Numbers, Vertices
from pfd.model.graph import Graph
from pfd.model.product import Product
from pfd.model.result import Result
from pfd.nearest.budget import Budget, deadline_of
from pfd.nearest.method import find_product, with_products
from pfd.nearest.placement import Placement
from pfd.nearest.polish import polish, polish_sparingly
from pfd.nearest.rules import rules_of

# A placement fits while its distance has grown by no more than so many edits and this share of the
# edges. After a larger change another product may well be nearer.
_FEW_EDITS, _SMALL_SHARE = 16, 0.02


class Previous(NamedTuple):
    """A stored result, seen from the graph as it is today. Its numbers may have gaps."""

    component: Numbers  # of each vertex; -1 if it is new
    coordinates: Numbers  # (n, k); -1 pads a row, and fills that of a new or a removed vertex
    factor_edges: Array  # (e, 4): the component, the factor, and the coordinates of both ends
    distances: Mapping[int, int]  # by component


class _Misfit(Exception):
    """A stored placement no longer fits."""


def resume(
    graph: Graph,
    product: Product,
    previous: Previous,
    *,
    seed: int = 0,
    time_limit: float | None = None,
) -> Result | None:
    """As `nearest`; None if a placement no longer fits. A component that had none is searched."""
    deadline = deadline_of(time_limit)

    def find(component: Adjacency, members: Vertices, bound: int) -> tuple[Placement | None, int]:
        stored, start = _stored(component, members, product, previous)
        if start is None:
            return find_product(component, seed, deadline, product, bound)
        found = _mended(start, bound, np.random.default_rng(seed), deadline)
        allowed = previous.distances[stored] + _FEW_EDITS + _SMALL_SHARE * component.m
        if found.distance > allowed or not rules_of(product).is_near(found):
            raise _Misfit
        return found, bound

    try:
        return with_products(graph, product, find)
    except _Misfit:
        return None


def _stored(
    graph: Adjacency, members: Vertices, product: Product, previous: Previous
) -> tuple[int, Placement | None]:
    """The stored component that most members come from, and their places in its product."""
    owners, coordinates = previous.component[members], previous.coordinates[members]
    is_placed = (owners >= 0) & (coordinates[:, 1:2] >= 0).any(axis=1)
    if not is_placed.any():
        return -1, None
    stored = int(np.bincount(owners[is_placed]).argmax())
    is_placed &= owners == stored
    links = previous.factor_edges[previous.factor_edges[:, 0] == stored]

    factors = []  # each without its empty layers, and the placed members' coordinates in it
    for i, column in enumerate(coordinates[is_placed].T):
        used, xs = np.unique(column, return_inverse=True)
        ends = links[links[:, 1] == i, 2:]
        ends = np.searchsorted(used, ends[np.isin(ends, used).all(axis=1)])
        if len(ends):
            factors.append((Adjacency.from_edges(len(used), *ends.T), xs))
    if len(factors) < 2:
        return stored, None

    # Two sides of about one size, so that every edge of either has many copies to vote on it.
    sides: list[list[Adjacency]] = [[], []]
    at = np.zeros((2, np.count_nonzero(is_placed)), np.int64)
    for factor, xs in sorted(factors, key=lambda each: -each[0].n):
        axis = int(np.argmin([math.prod(each.n for each in side) for side in sides]))
        sides[axis].append(factor)
        at[axis] = at[axis] * factor.n + xs
    a, b = (product.multiply(*side) for side in sides)
    cell = np.full(graph.n, -1)
    # Other programs can write labels, so a cell may be claimed twice.
    cells, first = np.unique(at[0] * b.n + at[1], return_index=True)
    cell[np.flatnonzero(is_placed)[first]] = cells
    start = Placement.on_cells(graph, a, b, cell, product)
    for axis, side in enumerate((a, b)):
        start = start.restricted(axis, np.ones(side.n, bool))
    return stored, start


def _mended(best: Placement, bound: int, rng: np.random.Generator, deadline: float) -> Placement:
    budget, grow = Budget(deadline=deadline), rules_of(best.product).grow
    while best.distance > bound and not budget.is_spent:
        grown = grow(best, rng, budget) if (best.cell < 0).any() else best
        spared = polish_sparingly(grown)
        # Of equals `min` takes the first, which has moved the fewest vertices.
        found = min(best, spared, polish(spared), polish(grown), key=lambda each: each.distance)
        if found is best:
            break
        best = found
    return best
