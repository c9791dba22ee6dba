"""Two edges at a vertex that belong to different factors span exactly one square, with no chord."""

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import component_numbers

# A flaw in a mesh tends to leave a vertex of a rare degree, so the rarest degrees are tried.
_RAREST_DEGREES = 3
_SPARE_DEGREE = 16  # beyond twice the least. A larger hub has too many pairs of edges to test.


def is_plainly_prime(graph: Adjacency, v: int | None = None) -> bool:
    """Whether the squares at v, or else at one of a few vertices, are too few for a product."""
    if v is not None:
        return _lacks_squares(graph, v)
    sizes = np.diff(graph.starts)
    least = int(sizes.min())
    counts = np.bincount(sizes)[: 2 * least + _SPARE_DEGREE]
    rare = sorted(np.flatnonzero(counts), key=lambda size: counts[size])[:_RAREST_DEGREES]
    return any(_lacks_squares(graph, int(np.argmax(sizes == size))) for size in [least, *rare])


def _lacks_squares(graph: Adjacency, v: int) -> bool:
    """Whether the pairs of edges at v that span no such square join them all into one factor.

    It reads only the neighborhoods of the vertices in N[v].
    """
    closed = graph.heads[graph.starts[v] : graph.starts[v + 1]]
    neighbors = closed[closed != v]
    middles, corners = graph.arcs_from(neighbors)  # the paths of two edges from v
    by_corner = np.argsort(corners, kind="stable")
    edge_of_path = np.searchsorted(neighbors, middles[by_corner])
    corners, first_path, paths = np.unique(
        corners[by_corner], return_index=True, return_counts=True
    )
    squares = first_path[(paths == 2) & ~np.isin(corners, closed)]
    a, b = edge_of_path[squares], edge_of_path[squares + 1]

    has_no_square = np.ones((len(neighbors), len(neighbors)), bool)
    has_chord = graph.arcs(neighbors[a], neighbors[b]) >= 0
    has_no_square[a, b] = has_chord
    same_factor = Adjacency.from_edges(len(neighbors), *np.nonzero(np.triu(has_no_square)))
    return not component_numbers(same_factor).any()
