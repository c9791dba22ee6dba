"""M5: the edges of one color fall into connected *pieces*, one of which stands for its factor."""

from typing import NamedTuple

import numpy as np

from pfd.approximate import Pick
from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import component_numbers
from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array, Colors, Numbers, Vertices
from pfd.model.assemble import assemble
from pfd.model.components import in_order
from pfd.model.factors import Factors


class Pieces(NamedTuple):
    """The pieces side by side in one graph, which has a copy of a vertex for each of its colors."""

    graph: Adjacency
    of_copy: Numbers  # the piece of each vertex of that graph
    of_edge: Numbers  # the piece of each colored edge
    # Per piece; they come by color, and then by their first vertices.
    color: Colors  # numbered 0, 1, ...
    first_vertex: Vertices
    vertices: Array
    edges: Array


def pieces_by_color(n: int, ends: Vertices, colors: Colors) -> Pieces:
    """Cut a graph on n vertices, whose edges have these (2, m) ends and colors, into pieces."""
    copy_keys = colors.astype(np.int64) * n + ends
    copies, copied_ends = np.unique(copy_keys, return_inverse=True)
    tails, heads = copied_ends.reshape(2, -1)
    graph = Adjacency.from_edges(len(copies), tails, heads)
    piece = component_numbers(graph)
    _, first_copies = np.unique(piece, return_index=True)
    color, first_vertex = divmod(copies[first_copies], max(n, 1))
    color = np.unique(color, return_inverse=True)[1].astype(np.int32)
    sizes = np.bincount(piece), np.bincount(piece[tails])
    return Pieces(graph, piece, piece[tails], color, first_vertex, *sizes)


def pick_pieces(pieces: Pieces, pick: Pick) -> Array:
    """For each color its smallest piece, its largest, or its first."""
    sign = {"min": 1, "max": -1, "any": 0}[pick]
    ranked = np.lexsort((sign * pieces.edges, sign * pieces.vertices, pieces.color))
    _, first_of_each_color = np.unique(pieces.color[ranked], return_index=True)
    return np.asarray(ranked[first_of_each_color])


def number_factors(
    pieces: Pieces, picked: Array, component: Numbers, components: int
) -> tuple[Factors, Array]:
    """The picked pieces as factors, the smaller first; and each color's index in its component."""
    first_vertex = pieces.first_vertex[picked]
    owner = component[first_vertex]
    order = np.lexsort((first_vertex, pieces.edges[picked], pieces.vertices[picked], owner))
    first = offsets(np.bincount(owner, minlength=components))
    graphs = _graphs(pieces, picked[order])
    return Factors(first, graphs.offsets, graphs.adjacency), np.argsort(order) - first[owner]


def _graphs(pieces: Pieces, picked: Array) -> Factors:
    """These pieces in this order, numbered as any prime graph is: paths along the walk."""
    graph = pieces.graph.induced(np.flatnonzero(np.isin(pieces.of_copy, picked)))[0]
    component = component_numbers(graph)
    raw = np.arange(graph.n, dtype=np.int32)[None]
    assembly = assemble(graph, component, raw, np.ones(len(picked), np.int32))
    renumbered = np.empty(len(picked), np.int64)
    renumbered[component] = assembly.component
    component_of_picked = np.searchsorted(np.sort(picked), picked)
    return in_order(assembly.factors, renumbered[component_of_picked])
