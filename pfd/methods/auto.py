"""The method ``auto``: the first of these answers that the largest component has.

1. It is exactly a product. A lattice is preferred only if it is flawless and has truer axes, as
   for a mesh that is one cell thick, or a torus with a ring of four.
2. It is a lattice in which nearly every vertex has a cell, and few links are seams. If that lattice
   has many faults, a near product with fewer edits is preferred.
3. It is near a product.
4. It is a lattice of any kind.
5. It is prime.
"""

import numpy as np

from pfd.lattice.hanging import core_degrees
from pfd.lattice.method import lattice
from pfd.methods.products import PRODUCTS, product_named
from pfd.model.graph import Graph
from pfd.model.result import Result
from pfd.nearest.method import nearest

_LEAST_PLACED = 0.9  # of the vertices with three or more links, apart from hanging trees
_MOST_SEAMS = 0.1  # for each step
_FEW_EDITS = 0.02  # for each step
_MOST_SEARCHED = 50_000  # edges, up to which a lattice is compared with the nearest product


def auto(graph: Graph, product_name: str) -> Result:
    """Both products are tried, unless the name is that of one."""
    names = [product_name] if product_name in PRODUCTS else PRODUCTS
    exact = []
    for name in names:
        exact.append(product_named(name).factor(graph, "local"))
        if not graph.m:
            return exact[0]
        if _is_product(exact[-1]):
            return _with_truest_axes(exact[-1])

    lattices = [lattice(graph, product_named(name)) for name in names]
    best_lattice = max(lattices, key=_steps)
    if is_plain_lattice(best_lattice):
        return _with_fewest_edits(best_lattice)

    searched = [nearest(graph, product_named(name)) for name in names]
    if near := [result for result in searched if _is_product(result)]:
        return min(near, key=lambda result: int(result.distances[0]))
    return best_lattice if _steps(best_lattice) else exact[0]


def is_plain_lattice(result: Result) -> bool:
    """Whether blocks hold nearly all of the largest component, with few seams between them."""
    blocks = result.blocks
    if blocks is None or not (steps := _steps(result)):
        return False
    is_junction = (core_degrees(result.graph.adjacency) >= 3) & (result.component == 0)
    placed = np.count_nonzero(blocks.region[is_junction] >= 0)
    seams = blocks.seams[blocks.component == 0].sum()
    return bool(placed >= _LEAST_PLACED * is_junction.sum() and seams <= _MOST_SEAMS * steps)


def _is_product(result: Result) -> bool:
    return bool(result.factors.counts[0] > 1)


def _steps(result: Result) -> int:
    """The links of the largest component that a lattice explains."""
    assert result.blocks is not None
    return int(result.blocks.edges[result.blocks.component == 0].sum())


def _with_fewest_edits(found: Result) -> Result:
    """A product of other factors than paths and rings can pass for a badly damaged lattice."""
    if found.distances[0] <= _FEW_EDITS * _steps(found) or found.graph.m > _MOST_SEARCHED:
        return found
    near = nearest(found.graph, product_named(found.product))
    return near if _is_product(near) and near.distances[0] < found.distances[0] else found


def _with_truest_axes(exact: Result) -> Result:
    factors = exact.factors
    own = slice(0, factors.counts[0])
    is_edge = factors.vertices[own] == 2
    are_lines = np.array([(name or "?")[0] in "PC" for name in factors.names[own]]) | is_edge
    if is_edge.all() or (are_lines.all() and is_edge.sum() < 2):
        return exact

    found = lattice(exact.graph, product_named(exact.product))
    assert found.blocks is not None
    if _steps(found) < exact.component_edges[0] or found.distances[0]:
        return exact
    first = int(np.flatnonzero(found.blocks.component == 0)[0])
    return found if len(found.blocks.size(first)) != factors.counts[0] else exact
