"""Graphs in the form that SciPy searches."""

import numpy as np
from scipy.sparse import csgraph, csr_array

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array
from pfd.errors import InputError


def checked_graph(n: int, edges: Array) -> Adjacency:
    """The graph of these edges. An export may have been edited, and kernels check no bounds."""
    if ((edges < 0) | (edges >= n)).any():
        raise InputError("an edge of this result ends at no vertex; export again")
    return Adjacency.from_edges(n, *edges.T)


def sparse(graph: Adjacency) -> csr_array:
    """The graph as `csgraph` takes it."""
    rows = graph.starts.astype(np.int32)
    return csr_array((np.ones(len(graph.heads)), graph.heads, rows), (graph.n, graph.n))


def nearest_sources(is_source: Array, edges: Array) -> tuple[Array, Array]:
    """For each vertex the nearest source, or -1 if it reaches none; and the steps to it."""
    leaving = edges[~is_source[edges].all(axis=1)]  # no shortest path runs between two sources
    graph = sparse(checked_graph(len(is_source), leaving))
    steps, _, source = csgraph.dijkstra(
        graph, indices=np.flatnonzero(is_source), min_only=True, return_predecessors=True
    )
    return np.maximum(source, -1), steps
