"""One long wrong edge shortens many distances, and would fold a drawing that is made from them."""

import numpy as np
import pyarrow as pa
from scipy.sparse import csgraph

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array
from pfd.report.distances import sparse


def without_strays(graph: Adjacency, vertices: pa.Table, edges: pa.Table, ends: Array) -> Adjacency:
    """Drops unchecked edges of no triangle between checked vertices, unless they hold it together.

    ``ends`` gives the rows of ``edges`` as vertices of the graph.
    """
    if edges["checked"].null_count or len(ends) != len(edges):  # these edges bear no marks
        return graph
    stray = np.array(vertices["checked"])[ends].all(axis=1) & ~np.array(edges["checked"])
    stray[stray] = [not _in_triangle(graph, u, v) for u, v in ends[stray]]
    if not stray.any():
        return graph
    kept = Adjacency.from_edges(graph.n, *ends[~stray].T)
    count, piece = csgraph.connected_components(sparse(kept), directed=False)
    a, b = piece[ends[stray]].T
    tree = csgraph.minimum_spanning_tree(sparse(Adjacency.from_edges(count, a, b)))
    stray[stray] = (a == b) | ((tree + tree.T)[a, b] == 0)
    return Adjacency.from_edges(graph.n, *ends[~stray].T)


def _in_triangle(graph: Adjacency, u: int, v: int) -> bool:
    """As every edge of a product is."""
    around_u, around_v = (graph.heads[graph.starts[x] : graph.starts[x + 1]] for x in (u, v))
    return len(np.intersect1d(around_u, around_v, assume_unique=True)) > 2
