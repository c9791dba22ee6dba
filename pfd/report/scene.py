"""What a picture of one component holds, layer by layer. The page and the figure only paint it."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa

from pfd.core.adjacency import Adjacency
from pfd.core.jit import Array
from pfd.report.layout import Shape, arrange
from pfd.report.window import Piece, Window, only, window_on
from pfd.tables import Tables, matrix, numbers
from pfd.text import label

# Okabe and Ito's colors, then two of Tol's: distinct under the common kinds of color blindness.
PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#999933", "#332288")
INK, FAINT, RED, SHADE = "#1b1f24", "#cdd2d9", "#b2182b", "#e9e2d3"


class Lines(NamedTuple):
    """Edges of one look. Widths and sizes are in pens, which grow with the zoom."""

    label: str  # for the legend; empty if the layer needs no entry
    color: str
    width: float
    edges: Array
    dashed: bool = False


class Dots(NamedTuple):
    label: str
    color: str
    size: float
    vertices: Array
    mark: Literal["dot", "shade", "ring", "square"] = "dot"


class Factor(NamedTuple):
    label: str
    color: str
    vertices: int
    edges: int
    piece: Piece

    @property
    def caption(self) -> str:
        drawn = len(self.piece.coordinates)
        return self.label + f" ({drawn:,} vertices drawn)" * (drawn < self.vertices)


@dataclass(frozen=True, eq=False)
class Scene:
    window: Window
    factors: list[Factor]
    points: Array
    edges: Array  # (m, 2): the graph's, then the added ones
    colors: Array  # of each edge: its factor, or -1
    bows: Array  # how far each edge's control point lies to the left of its middle
    layers: list[Lines | Dots]  # from the bottom up
    by_coordinates: bool  # else by distance

    @property
    def spacing(self) -> float:
        """The side of the square that a vertex has to itself, and at most a usual edge."""
        if not len(self.edges):
            return 1
        usual = np.median(abs(np.diff(self.points[self.edges])))
        area = (np.ptp(self.points.real) + usual) * (np.ptp(self.points.imag) + usual)
        return float(min(usual, np.sqrt(area / len(self.points)))) or 1


def scene_of(part: Tables) -> Scene:
    """Of the tables of one component."""
    window = window_on(part)
    added = window.ends(only(window.edits, "add_edge"))
    edges = np.vstack([window.ends(window.edges), added])
    colors = np.append(numbers(window.edges["color"]), _colors(window.coordinates, added))
    frame = _frame(window, edges)
    whole = [Shape(Adjacency.from_edges(len(window.ids), *edges.T))]
    points, closing = arrange(*frame or (whole, np.arange(len(window.ids))[:, None]), edges)

    is_added = np.arange(len(edges)) >= len(window.edges)
    removed = window.ends(only(window.edits, "remove_edge"))
    is_removed = np.isin(np.sort(edges) @ [len(points), 1], np.sort(removed) @ [len(points), 1])
    # A straight edge between two vertices of one row would hide in that row.
    placed = (window.coordinates[edges] >= 0).all(axis=(1, 2))
    lengths = abs(np.diff(points[edges])[:, 0])
    bows = np.where(closing | is_removed & placed, np.minimum(0.3 * lengths, 0.9), 0)

    factors = _factors(part, window)
    layers = [
        *_unchecked(part, window),
        *_plain_edges(part, np.where(is_added | is_removed, -2, colors)),
        Lines("added edge", INK, 0.8, np.flatnonzero(is_added)),
        Lines("removed edge", RED, 1.2, np.flatnonzero(is_removed), dashed=True),
        *_vertices(part, window),
    ]
    layers = [each for each in layers if len(each[3])]
    by_coordinates = frame is not None and len(frame[0]) > 1
    return Scene(window, factors, points, edges, colors, bows, layers, by_coordinates)


def _colors(coordinates: Array, edges: Array) -> Array:
    """Added edges are in no table of colors, but fibers run through them."""
    differs = coordinates[edges[:, 0]] != coordinates[edges[:, 1]]
    return np.where(differs.sum(axis=1) == 1, differs @ np.arange(differs.shape[1]), -1)


def _frame(window: Window, edges: Array) -> tuple[list[Shape], Array] | None:
    """The shapes and cells of the product, or of an exact region that is nearly everything."""
    if window.coordinates.size:
        columns = zip(window.pieces, window.coordinates.T, strict=True)
        cells = np.column_stack([np.searchsorted(each.coordinates, xs) for each, xs in columns])
        return [each.shape for each in window.pieces], np.where(window.coordinates < 0, -1, cells)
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


def color_of(part: Tables, factor: int) -> str:
    return PALETTE[(len(part.factors) - 1 - factor) % len(PALETTE)]


def _factors(part: Tables, window: Window) -> list[Factor]:
    rows = part.factors.take(pa.array([each.factor for each in window.pieces], pa.int32()))
    return [
        Factor(label(name, n, m), color_of(part, piece.factor), n, m, piece)
        for piece, name, n, m in zip(
            window.pieces,
            *(rows[column].to_pylist() for column in ("name", "vertices", "edges")),
            strict=True,
        )
    ]


def _unchecked(part: Tables, window: Window) -> list[Dots]:
    if part.run["method"] != "approximate" and not len(part.edits):
        return []
    unchecked = np.flatnonzero(~np.array(window.vertices["checked"]))
    return [Dots("unchecked vertex", SHADE, 17, unchecked, "shade")]


def _plain_edges(part: Tables, colors: Array) -> list[Lines]:
    count, turn = len(part.factors), len(PALETTE)
    rest = "no color" if part.run["method"] == "approximate" else "non-Cartesian edge"
    colored = [
        Lines("", color_of(part, f), 1.5, np.flatnonzero((colors >= 0) & (colors % turn == f)))
        for f in range(min(count, turn))
    ]
    return [Lines(rest, FAINT, 0.7, np.flatnonzero(colors == -1)), *colored]


def _vertices(part: Tables, window: Window) -> list[Dots]:
    removed = window.numbered(only(window.edits, "remove_vertex")["source"])
    added = np.arange(len(window.vertices), len(window.ids))
    witness = window.numbered(part.components["witness"])
    return [
        Dots("", INK, 3.6, np.setdiff1d(np.arange(len(window.vertices)), removed)),
        Dots("added vertex", INK, 7, added, "ring"),
        Dots("removed vertex", RED, 7, removed, "square"),
        Dots("witness", RED, 13, witness[(witness >= 0) & (not len(part.edits))], "ring"),
    ]
