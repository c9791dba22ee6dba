"""Large induced subgraphs that factor exactly, grown from the used neighborhoods."""

from collections.abc import Iterator

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import breadth_first
from pfd.arrays.types import Array
from pfd.model.components import components
from pfd.model.graph import Graph
from pfd.model.result import Result
from pfd.nearest.budget import Budget
from pfd.nearest.placement import Placement
from pfd.nearest.strong.growth import grow
from pfd.strong.exact import factor_exactly
from pfd.strong.product import PRODUCT
from pfd.support import progress

MOST_REGIONS = 32  # in a component; each costs a pass over it


def regions(exact: Result, used: Array) -> list[Result]:
    """Disjoint products, largest first. A component that is a product is one region."""
    wanted = exact.factors.counts > 1
    wanted[exact.component[used]] = True
    found = []
    with progress.stage("Growing regions", int(wanted.sum())) as advance:
        for c, members, graph in components(exact, wanted):
            part = Graph(exact.graph.ids[members], graph)
            is_product = exact.factors.counts[c] > 1
            found += [factor_exactly(part)] if is_product else grow_regions(part, used[members])
            advance(1)
    return sorted(found, key=lambda region: (-region.graph.n, -region.graph.m))


def grow_regions(graph: Graph, used: Array) -> list[Result]:
    """The regions of one component, grown from the neighborhoods of the ``used`` vertices."""
    parts = _grown(graph.adjacency, used)
    found = (
        factor_exactly(Graph(graph.ids[part], graph.adjacency.induced(part)[0])) for part in parts
    )
    return [region for region in found if len(region.factors) > 1]


def _grown(graph: Adjacency, used: Array) -> Iterator[Array]:
    """The vertices of one region after another. Each grows among those that are still free."""
    free, centers = np.ones(graph.n, bool), used.copy()
    for _ in range(MOST_REGIONS):
        if not centers.any():
            return
        left, center = np.flatnonzero(free), _deepest(graph, centers)
        seed = _neighborhood(graph.induced(left)[0], int(np.searchsorted(left, center)))
        centers[center] = False
        if seed:
            grown = grow(seed, np.random.default_rng(0), Budget(), flawless=True)
            free[left[grown.cell >= 0]] = False
            centers &= _all_around(graph, free)
            yield left[grown.cell >= 0]


def _all_around(graph: Adjacency, holds: Array) -> Array:
    """For each v, whether all of N[v] is flagged."""
    return np.logical_and.reduceat(holds[graph.heads], graph.starts[:-1])


def _deepest(graph: Adjacency, centers: Array) -> int:
    """The center farthest from all other vertices, which has the most room to grow."""
    members = np.flatnonzero(centers)
    tails, heads = graph.induced(members)[0].edges()
    rim = np.flatnonzero(~_all_around(graph, centers)[members])
    outside = len(members)  # one more vertex stands for all that are no centers
    joined = Adjacency.from_edges(
        outside + 1, np.append(tails, rim), np.append(heads, np.full(len(rim), outside))
    )
    order, _ = breadth_first(*joined, np.ones(joined.n, bool), outside)
    return int(members[order[-1]])


def _neighborhood(graph: Adjacency, v: int) -> Placement | None:
    """⟨N[v]⟩ as its last factor times the others; None if it is prime, as P = 0 allows."""
    members = graph.heads[graph.starts[v] : graph.starts[v + 1]]
    patch = factor_exactly(Graph(members, graph.induced(members)[0]))
    if len(patch.factors) < 2:
        return None
    *others, last = map(patch.factors.graph, range(len(patch.factors)))
    cell = np.full(graph.n, -1)
    cell[members] = np.ravel_multi_index(tuple(patch.coordinates.T), patch.factors.vertices)
    return Placement.on_cells(graph, PRODUCT.multiply(*others), last, cell, PRODUCT)
