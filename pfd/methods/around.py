"""What product does a graph form around one vertex?

The ball of radius r in a strong product is the strong product of the factors' balls. So the answer
takes no more than the ball, however large the graph.
"""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from pfd.errors import InputError
from pfd.methods.method import Method
from pfd.methods.products import product_named
from pfd.model.graph import Graph
from pfd.model.ids import id_text
from pfd.model.result import Around, Result

RADIUS = 2
# In a small world a few steps reach everything, and a question about one place should stay cheap.
MOST_VERTICES, MOST_EDGES = 100_000, 2_000_000


def factor_around(graph: Graph, method: Method, key: Hashable, radius: int = RADIUS) -> Result:
    """``graph`` is the whole graph, or any induced subgraph that holds the ball."""
    check_around(method, radius)
    return replace(method.apply(ball(graph, key, radius)), around=Around(id_text(key), radius))


def ball(graph: Graph, key: Hashable, radius: int) -> Graph:
    """The subgraph induced by the vertices within so many steps of the one with this id."""
    starts, heads = graph.adjacency
    inside, rim = np.zeros(graph.n, bool), np.array([_vertex(graph, key)])
    inside[rim], count = True, 1
    for _ in range(radius):
        reached = np.concatenate([heads[starts[v] : starts[v + 1]] for v in rim])
        if not len(rim := np.unique(reached[~inside[reached]])):
            break
        inside[rim], count = True, count + len(rim)
        check_size(key, radius, count)
    members = np.flatnonzero(inside)
    adjacency = graph.adjacency.induced(members)[0]
    check_size(key, radius, adjacency.n, adjacency.m)
    return Graph(graph.ids[members], adjacency)


def check_around(method: Method, radius: int) -> None:
    if method.name in ("lattice", "auto"):
        raise InputError(
            f"around is no option of method {method.name}, since a ball has an outline of its own; "
            "factor the whole graph"
        )
    if not (product := product_named(method.product)).is_local:
        raise InputError(
            f"around means nothing for the {product.title} product, whose balls are no products; "
            "factor the whole graph"
        )
    if not isinstance(radius, int | np.integer) or radius < 0:
        raise InputError(f"radius is {radius!r}; it must be a whole number, 0 or more")


def check_size(key: Hashable, radius: int, vertices: int, edges: int = 0) -> None:
    if vertices > MOST_VERTICES or edges > MOST_EDGES:
        raise InputError(
            f"the ball of radius {radius} around {id_text(key)!r} has over {MOST_VERTICES:,} "
            f"vertices or {MOST_EDGES:,} edges; give a smaller radius, or factor the whole graph"
        )


def unknown(key: Hashable) -> InputError:
    return InputError(f"the graph has no vertex {id_text(key)!r}; give the id of one")


def _vertex(graph: Graph, key: Hashable) -> int:
    """By the id itself, or else by its text, which is all that a command line has."""
    ids = graph.ids.tolist()
    if key in ids:
        return int(ids.index(key))
    if (text := id_text(key)) in (texts := list(map(id_text, ids))):
        return texts.index(text)
    raise unknown(key)
