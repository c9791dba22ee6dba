"""Points for a connected graph of no known shape, as far apart as its vertices are in steps.

Classical scaling gives a start, and stress majorization refines it. Both measure only the distances
to some pivots, so the work is bounded whatever the size of the graph.
"""

import numpy as np

from pfd.core.adjacency import Adjacency
from pfd.core.bfs import breadth_first
from pfd.core.jit import Array

_MOST_PAIRS = 300_000  # of a vertex and a pivot
_ROUNDS = 80


def spread(graph: Adjacency) -> Array:
    """Complex points, with the long side of the drawing level."""
    pivots, steps = _pivots(graph)
    # Twins would otherwise start, and stay, on one point.
    noise = np.random.default_rng(0).normal(0, 0.1, (graph.n, 2)) @ [1, 1j]
    points = _classical(steps) + noise

    # A pivot pulls for all the vertices that are nearest to it.
    share = np.bincount(steps.argmin(axis=1), minlength=len(pivots))
    weights = np.where(steps > 1, np.minimum(share, steps**2) / np.maximum(steps, 1) ** 2, 0)
    tails, rows = graph.tails(), graph.starts[:-1]
    total = weights.sum(axis=1) + np.diff(graph.starts)
    for _ in range(_ROUNDS):
        far = (weights * _wanted(points[:, None], points[pivots], steps)).sum(axis=1)
        near = np.add.reduceat(_wanted(points[tails], points[graph.heads], 1), rows)
        points = (far + near) / total
    points -= points.mean()
    return np.asarray(points * np.exp(-0.5j * np.angle((points**2).sum())))


def _wanted(points: Array, others: Array, distance: Array | int) -> Array:
    """Where each point would stand, in its present direction, at that distance from the other."""
    apart = points - others
    return np.asarray(others + apart * (distance / (abs(apart) + 1e-9)))


def _pivots(graph: Adjacency) -> tuple[Array, Array]:
    """Vertices each farthest from those before, and the (n, pivots) steps to them."""
    pivots, columns, nearest = [], [], np.full(graph.n, np.inf)
    for _ in range(min(graph.n, _MOST_PAIRS // graph.n)):
        pivots.append(int(nearest.argmax()))
        columns.append(_steps(graph, pivots[-1]))
        nearest = np.minimum(nearest, columns[-1])
    return np.array(pivots), np.column_stack(columns)


def _steps(graph: Adjacency, root: int) -> Array:
    above = breadth_first(*graph, np.ones(graph.n, bool), root)[1]
    steps = (above != np.arange(graph.n)).astype(float)
    while steps[above].any():  # each pass doubles the jump up the tree
        steps, above = steps + steps[above], above[above]
    return steps


def _classical(steps: Array) -> Array:
    squares = steps**2
    centered = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    axes = np.linalg.eigh(centered.T @ centered)[1]
    points = centered @ (axes[:, -1] + 1j * axes[:, -2])
    return np.asarray(points * steps.max() / (2 * abs(points).max() + 1e-9))
