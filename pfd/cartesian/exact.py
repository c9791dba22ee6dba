"""The prime factors of every component of a graph under the Cartesian product."""

import numpy as np

from pfd.arrays.adjacency import Adjacency, component_slice
from pfd.arrays.bfs import in_bfs_order
from pfd.arrays.jit import kernel
from pfd.arrays.types import Arcs, Array, Numbers, Vertices
from pfd.cartesian.coordinates import cartesian_coordinates
from pfd.cartesian.multiply import check_product
from pfd.model.assemble import assemble
from pfd.model.graph import Graph
from pfd.model.result import Result
from pfd.support.stopwatch import Stopwatch


def factor_exactly(graph: Graph, method: str = "local") -> Result:
    """One algorithm stands behind both exact methods. The answer is multiplied back."""
    watch = Stopwatch()
    component, raw, counts = _coordinates(graph.adjacency)
    watch.lap("coordinates")
    component, coordinates, factors = assemble(graph.adjacency, component, raw, counts)
    check_product(graph.adjacency, component, coordinates, factors)
    watch.lap("multiply back")
    return Result(
        graph,
        "cartesian",
        method,
        component,
        coordinates,
        factors,
        witnesses=np.full(len(counts), -1),
        seconds=watch.seconds,
    )


def _coordinates(graph: Adjacency) -> tuple[Numbers, Numbers, Numbers]:
    """Components, raw coordinates and numbers of factors, as `assemble` takes them."""
    # `cartesian_coordinates` starts at a vertex of least degree, and so reads memory in order.
    root = int(np.diff(graph.starts).argmin()) if graph.n else 0
    renumbered, order, number, roots = in_bfs_order(graph, root)
    bounds = np.append(roots, graph.n).astype(np.int64)
    raw, counts = _of_components(*renumbered, bounds)
    if len(roots) < 2:
        return np.zeros(graph.n, np.int32), raw.take(number, axis=1), counts
    # `assemble` wants the components numbered by their first vertices.
    first_vertices = np.minimum.reduceat(order, roots)
    by_first = np.argsort(first_vertices)
    new_numbers = np.argsort(by_first).astype(np.int32)
    component = np.repeat(new_numbers, np.diff(bounds))
    return component[number], raw.take(number, axis=1), counts[by_first]


@kernel
def _of_components(starts: Arcs, heads: Vertices, bounds: Array) -> tuple[Numbers, Numbers]:
    """(k, n) coordinates of a graph whose component c is the vertices from ``bounds[c]`` on.

    Each component takes its coordinates from its own range. Its number of factors is returned too.
    """
    counts = np.zeros(len(bounds) - 1, np.int32)
    width, found = 0, []
    for c in range(len(counts)):
        part_starts, part_heads = component_slice(starts, heads, bounds[c], bounds[c + 1])
        found.append(cartesian_coordinates(part_starts, part_heads))
        counts[c] = found[c].shape[1]
        width = max(width, found[c].shape[1])
    raw = np.empty((width, len(starts) - 1), np.int32)
    for c in range(len(counts)):
        coordinates = found[c]
        for i in range(width):
            for v in range(len(coordinates)):
                raw[i, bounds[c] + v] = bounds[c] + (coordinates[v, i] if i < counts[c] else 0)
    return raw, counts
