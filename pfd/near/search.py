"""The search for a product near one connected graph: grow from several seeds, and regrow."""

import time
from collections.abc import Iterator

import numpy as np

from pfd.core.adjacency import Adjacency
from pfd.core.bfs import breadth_first
from pfd.near.growth import grow
from pfd.near.placement import Placement
from pfd.near.polish import polish
from pfd.near.squares import square_at

_SAMPLED = 64  # vertices at which a square is sought


def search(graph: Adjacency, rng: np.random.Generator, deadline: float) -> Placement | None:
    """The nearest product found, however far; None if the graph has nothing like a square."""
    best, confirmed = None, 0
    for attempt, seed in enumerate(_seeds(graph, rng)):
        found = _improve(seed, rng, deadline)
        if best is None or found.distance < best.distance:
            best, confirmed = found, 0
        else:
            confirmed += found.distance == best.distance
        if confirmed >= 2 or attempt >= 11 or time.monotonic() >= deadline:
            break
    return best


def _seeds(graph: Adjacency, rng: np.random.Generator) -> Iterator[Placement]:
    corners = np.zeros(graph.n, np.uint8)
    squares = [square_at(*graph, v, corners) for v in rng.permutation(graph.n)[:_SAMPLED]]
    edge = Adjacency.from_edges(2, np.array([0]), np.array([1]))
    for score, square in sorted(squares, key=lambda found: -found[0]):
        if score > 0:
            cell = np.full(graph.n, -1)
            cell[square.ravel()] = range(4)
            yield Placement.on_cells(graph, edge, edge, cell)


def _improve(seed: Placement, rng: np.random.Generator, deadline: float) -> Placement:
    best, failures, axis = polish(grow(seed, rng, deadline)), 0, 0
    while failures < 4 and time.monotonic() < deadline:
        found = polish(grow(_core(best, axis, rng), rng, deadline))
        failures = 0 if found.distance < best.distance else failures + 1
        best, axis = found if found.distance <= best.distance else best, 1 - axis
    return best


def _core(placement: Placement, axis: int, rng: np.random.Generator) -> Placement:
    """A few neighboring layers. Regrown from them, a factor has whole layers to go by."""
    factor = placement.factors[axis]
    order, _ = breadth_first(*factor, np.ones(factor.n, bool), int(rng.integers(factor.n)))
    kept = np.zeros(factor.n, bool)
    kept[order[: rng.integers(2, max(3, factor.n // 2))]] = True
    return placement.restricted(axis, kept)
