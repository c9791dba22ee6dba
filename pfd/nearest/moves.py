"""Ways to take a placement partly apart, so that growth can do better the next time."""

from dataclasses import replace

import numpy as np

from pfd.arrays.bfs import breadth_first
from pfd.nearest.placement import Placement


def without_misfits(placement: Placement) -> Placement:
    """Free the vertices that have under half their cell's edges. A later layer may need them."""
    fits = 2 * placement.agreement >= placement.cell_degrees()
    coordinates = np.where(fits, placement.coordinates, -1).astype(np.int32)
    return replace(placement, coordinates=coordinates)


def few_layers(placement: Placement, axis: int, rng: np.random.Generator) -> Placement:
    """Keep a few neighboring layers at random, so that the factor regrows from whole layers."""
    factor = placement.factors[axis]
    order, _ = breadth_first(*factor, np.ones(factor.n, bool), int(rng.integers(factor.n)))
    kept = np.zeros(factor.n, bool)
    kept[order[: rng.integers(2, max(3, factor.n // 2))]] = True
    return placement.restricted(axis, kept)


def without_worst_layers(placement: Placement, axis: int, rng: np.random.Generator) -> Placement:
    """Drop one of the layers that fit worst, and the layers next to it."""
    factor, placed = placement.factors[axis], placement.cell >= 0
    degrees = np.diff(placement.graph.starts) - 1
    share_wrong = 1 - 2 * placement.agreement / (degrees + placement.cell_degrees())
    by_layer = np.bincount(placement.coordinates[axis, placed], share_wrong[placed], factor.n)
    worst = np.argmax(by_layer * rng.uniform(0.5, 1, factor.n))  # by chance, so that tries differ
    kept = np.ones(factor.n, bool)
    kept[factor.heads[factor.starts[worst] : factor.starts[worst + 1]]] = False
    rest = placement.restricted(axis, kept) if kept.any() else placement
    return rest if rest.factors[axis].m else placement


def regrouped(placement: Placement, axis: int, inner: Placement) -> Placement:
    """Turn A × B into C × (D × B), where ``inner`` lays A, the factor on this axis, on C × D."""
    other, xs = placement.factors[1 - axis], placement.coordinates[axis]
    inner_cell = np.append(inner.cell, -1)[xs]
    cell = inner_cell * other.n + placement.coordinates[1 - axis]  # negative without an inner cell
    (c, d), product = inner.factors, placement.product
    return Placement.on_cells(placement.graph, c, product.multiply(d, other), cell, product)
