"""A product near each component, with the edits that lead to it.

The distance is the paper's: vertices and edges added or removed. The edited graph is factored
exactly and multiplied back, so the distance is a proven upper bound. It need not be the least.
"""

import numpy as np

from pfd import progress
from pfd.core.exact import factor_exactly
from pfd.core.graph import Graph
from pfd.core.result import Result
from pfd.near.budget import deadline_of
from pfd.near.components import components
from pfd.near.edits import edited
from pfd.near.placement import Placement
from pfd.near.search import search


def nearest(graph: Graph, *, seed: int = 0, time_limit: float | None = None) -> Result:
    """A component near which nothing is found stays prime, with no edits."""
    deadline = deadline_of(time_limit)
    exact = factor_exactly(graph)
    placements = {}
    with progress.stage("Searching for products", len(exact.witnesses)) as advance:
        for c, _, component in components(exact, exact.factors.counts < 2):
            found = search(component, np.random.default_rng(seed), deadline)
            if found and is_near(found):
                placements[c] = found
            advance(1)
    return edited(exact, placements)


def is_near(placement: Placement) -> bool:
    a, b = placement.factors
    # Pairing similar vertices makes a rough K2 ⊠ H of any clustered graph, so that needs more.
    return (4 if min(a.n, b.n) == 2 else 3) * placement.distance <= placement.graph.m
