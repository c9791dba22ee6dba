"""What a window is laid out by: its coordinates, those of an exact region, or its distances."""

import numpy as np

from pfd.core.adjacency import Adjacency
from pfd.core.bfs import breadth_first
from pfd.core.jit import Array
from pfd.report.layout import Shape
from pfd.report.window import Window
from pfd.tables import matrix, numbers

Frame = tuple[list[Shape], Array]  # shapes, and each vertex's cell in their product


def frame_of(window: Window, edges: Array) -> Frame:
    return _by_coordinates(window) or _by_region(window, edges) or _by_distance(window, edges)


def _by_coordinates(window: Window) -> Frame | None:
    if not window.coordinates.size:
        return None
    columns = zip(window.pieces, window.coordinates.T, strict=True)
    cells = np.column_stack([np.searchsorted(each.coordinates, xs) for each, xs in columns])
    return [each.shape for each in window.pieces], np.where(window.coordinates < 0, -1, cells)


def _by_region(window: Window, edges: Array) -> Frame | None:
    """An exact region that is nearly everything lends its coordinates."""
    region = numbers(window.vertices["region"])
    inside = region == np.bincount(region[region >= 0], minlength=1).argmax()
    if inside.mean() < 0.9:
        return None
    rows = matrix(window.vertices["region_coordinates"].filter(inside))
    columns_used = [np.unique(xs, return_inverse=True)[1] for xs in rows.T if xs[0] >= 0]
    cells = np.full((len(inside), len(columns_used)), -1)
    cells[inside] = np.column_stack(columns_used)
    ends = cells[edges[inside[edges].all(axis=1)]]
    graphs = [Adjacency.from_edges(xs.max() + 1, *ends[:, :, i].T) for i, xs in enumerate(cells.T)]
    return list(map(Shape, graphs)), cells


def _by_distance(window: Window, edges: Array) -> Frame:
    """Stray edges would fold the drawing, so they do not count unless they hold it together."""
    n = len(window.ids)
    whole = Adjacency.from_edges(n, *edges.T)
    checked = np.array(window.vertices["checked"])
    stray = checked[edges].all(axis=1) & ~np.array(window.edges["checked"])
    stray[stray] = [not _in_triangle(whole, u, v) for u, v in edges[stray]]
    order, parent = breadth_first(*Adjacency.from_edges(n, *edges[~stray].T), np.ones(n, bool), 0)
    piece = np.cumsum(parent[order] == order)[np.argsort(order)]
    for e in np.flatnonzero(stray):
        a, b = piece[edges[e]]
        if a != b:
            stray[e], piece[piece == a] = False, b
    return [Shape(Adjacency.from_edges(n, *edges[~stray].T))], np.arange(n)[:, None]


def _in_triangle(graph: Adjacency, u: int, v: int) -> bool:
    """As every edge of a product is."""
    around_u, around_v = (graph.heads[graph.starts[x] : graph.starts[x + 1]] for x in (u, v))
    return len(np.intersect1d(around_u, around_v, assume_unique=True)) > 2
