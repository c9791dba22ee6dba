"""Of products that are equally near, prefer the one with more factors.

An edge of a factor costs the same in or out when just half of its copies are there. The search
leaves it out, but the factor may be a product with it: a torus, in place of a torus with a gap.
"""

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.model.graph import Graph
from pfd.nearest.placement import Placement


def finest(placement: Placement) -> Placement:
    """Add a factor's tied edges if it then has more primes. The distance stays as it is."""

    def primes(factor: Adjacency) -> int:
        return len(placement.product.factor(Graph(np.arange(factor.n), factor), "local").factors)

    for axis in range(2):
        factor = placement.factors[axis]
        pairs, votes = placement.outvoted(axis)
        tied = pairs[:, 2 * votes == placement.copies(axis)]
        if tied.size:
            fuller = Adjacency.from_edges(factor.n, *np.hstack([np.array(factor.edges()), tied]))
            if primes(fuller) > primes(factor):
                placement = placement.with_factor(axis, fuller, placement.coordinates)
    return placement
