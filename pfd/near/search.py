"""The search for a product near one connected graph: grow from several squares, then regrow.

Two factors are enough: a product of three is one of two, whose factors are split afterwards.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from pfd.core.adjacency import Adjacency
from pfd.near.budget import Budget
from pfd.near.growth import grow
from pfd.near.moves import core, loosened, regrouped, without_worst
from pfd.near.placement import Placement
from pfd.near.polish import polish
from pfd.near.squares import square_at

_SAMPLED = 64  # vertices at which a square is sought
_SEEDS = 16
_PATIENCE = 12  # regrowths in a row that gain nothing
_STEPS = 1_000_000_000  # for any graph; a large one gets more
_STEPS_PER_WALK = 60  # of length two; a growth takes some twenty


def search(graph: Adjacency, rng: np.random.Generator, deadline: float) -> Placement | None:
    """The nearest product found, however far; None if the graph has too few squares."""
    if graph.m < 4 or Budget(deadline=deadline).is_spent:
        return None
    walks = np.square(np.diff(graph.starts), dtype=float).sum()
    return _search(graph, rng, Budget(_STEPS + _STEPS_PER_WALK * walks, deadline))


def _search(graph: Adjacency, rng: np.random.Generator, budget: Budget) -> Placement | None:
    best = _from_seeds(graph, rng, budget)
    if best is None or 3 * best.distance > 2 * graph.m:
        return best
    axis = int(best.factors[1].n > best.factors[0].n)
    # A factor with few copies keeps many of their flaws, which hide its own factors.
    if best.factors[1 - axis].n < 4 and (inner := _from_seeds(best.factors[axis], rng, budget)):
        best = min(best, _regrow(polish(regrouped(best, axis, inner)), rng, budget), key=_cost)
    return _improve(best, rng, budget)


def _cost(placement: Placement) -> tuple[int, int]:
    """Of two products equally near, the one with the smaller factors says more."""
    return placement.distance, sum(factor.m for factor in placement.factors)


def _from_seeds(graph: Adjacency, rng: np.random.Generator, budget: Budget) -> Placement | None:
    best, confirmed = None, 0
    for seed in islice(_seeds(graph, rng), _SEEDS):
        found = _regrow(_regrow(seed, rng, budget), rng, budget)
        if best is None or _cost(found) < _cost(best):
            best, confirmed = found, 0
        elif _cost(found) == _cost(best):
            confirmed += 1
        if confirmed == 2 or budget.is_spent:
            break
    return best


def _seeds(graph: Adjacency, rng: np.random.Generator) -> Iterator[Placement]:
    corners = np.zeros(graph.n, np.uint8)
    squares = [square_at(*graph, v, corners) for v in rng.permutation(graph.n)[:_SAMPLED]]
    if 3 * sum(score > 0 for score, _ in squares) < len(squares):
        return  # in a product every vertex lies in a square
    edge = Adjacency.from_edges(2, np.array([0]), np.array([1]))
    for score, square in sorted(squares, key=lambda found: -found[0]):
        if score > 0:
            cell = np.full(graph.n, -1)
            cell[square.ravel()] = range(4)
            yield Placement.on_cells(graph, edge, edge, cell)


def _improve(best: Placement, rng: np.random.Generator, budget: Budget) -> Placement:
    turn = last_gain = 0
    while turn < last_gain + min(_PATIENCE, best.graph.n // 2) and not budget.is_spent:
        move = (without_worst, core)[turn // 2 % 2]
        found = _regrow(move(best, turn % 2, rng), rng, budget)
        turn += 1
        if found.distance < best.distance:
            last_gain = turn
        best = min(found, best, key=_cost)
    return best


def _regrow(placement: Placement, rng: np.random.Generator, budget: Budget) -> Placement:
    return polish(grow(loosened(placement), rng, budget))
