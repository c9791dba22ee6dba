"""M1 to M4: Algorithm 1 on a graph that is only nearly a product.

M1. G/S is not formed: the twins of a disturbed product are accidents.
M2. So the backbone may be disconnected, and each of its parts gets a BFS of its own.
M3. Only subproducts with more than P prime factors are used.
M4. CheckFactors is left out, so colors are never merged for want of a product.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.types import Array, Colors, Flags, Numbers, Vertices
from pfd.model.marks import Marks, edge_keys, ends_of
from pfd.strong.local.algorithm import check_remaining_edges
from pfd.strong.local.continuation import NO_COLOR, color_sets, repair_continuations
from pfd.strong.local.cover import Cover
from pfd.strong.local.patches import Patches
from pfd.strong.local.source import Source, arcs_from
from pfd.strong.witness import are_prime


class ColoredEdges(NamedTuple):
    """A partial coloring, and how it was found."""

    ends: Vertices  # (2, edges) of those that got a color
    colors: Colors  # no two components share one
    marks: Marks
    used: Flags  # per vertex: whether its neighborhood was used
    subproducts: dict[str, int]


def color_approximately(source: Source, s_class: Numbers, threshold: int) -> ColoredEdges:
    """Run Algorithm 1 with P = ``threshold`` on a source that has G itself in place of G/S."""
    cover = Cover(source, threshold)
    vertex = source.classes.representatives  # of G, for each vertex of the source
    cover.tracked[:] = threshold == 0  # then prime patches count, and color all their edges
    is_twinless = np.bincount(s_class)[s_class] == 1  # the backbone has no others
    patches = cover.add_backbone(is_twinless[vertex]).patches
    is_used = patches.color_counts > threshold
    is_used_center = np.zeros(cover.n, bool)
    is_used_center[patches.centers] = is_used

    doubtful = _track_doubtful_vertices(cover, is_used_center)
    if threshold > 0:
        # N* holds the neighborhoods of both ends, so it is prime and useless if one of those is.
        is_witness = are_prime(source.classes.neighborhood_sizes)[vertex]
        is_witness[patches.centers] = patches.is_prime
        doubtful &= ~is_witness
    repair_continuations(cover, patches, is_used)
    check_remaining_edges(cover, _edges_among(source, doubtful))
    marks = cover.marks()
    _record_merged_diagonals(cover, patches, is_used)

    colors = _colors(cover)
    has_color = colors != NO_COLOR
    ends = vertex[np.array(ends_of(cover.edges.keys[has_color]))]
    used = is_used_center[source.classes.place]
    return ColoredEdges(ends, colors[has_color], marks, used, cover.factored)


def _track_doubtful_vertices(cover: Cover, is_used_center: Flags) -> Flags:
    """Return the vertices of used neighborhoods that may have an unchecked edge.

    The cover tracks their edges from now on, and factors those neighborhoods a second time.
    """
    cover.tracked = cover.tracked | ~cover.has_all_edges_checked
    doubtful, repeated = np.zeros((2, cover.n), bool)
    if is_used_center.any():
        for tails, heads in arcs_from(cover.source, ~cover.has_all_edges_checked):
            to_center = is_used_center[heads]
            doubtful[tails[to_center]] = True
            repeated[heads[to_center]] = True
    cover.repeat_neighborhoods(np.flatnonzero(repeated).astype(np.int32))
    return np.asarray(doubtful)


def _edges_among(source: Source, vertices: Flags) -> Array:
    keys = [np.empty(0, np.int64)]
    for tails, heads in arcs_from(source, vertices):
        keys.append(edge_keys(tails, heads)[vertices[heads] & (tails < heads)])
    return np.concatenate(keys)


def _record_merged_diagonals(cover: Cover, patches: Patches, is_used: Flags) -> None:
    """Where two colors of a neighborhood have become one, their diagonals get that color too."""
    sets = color_sets(patches, np.flatnonzero(is_used), cover.roots())
    has_merged = (sets != NO_COLOR).sum(axis=1) < patches.color_counts[is_used]
    cover.tracked = np.ones(cover.n, bool)
    cover.repeat_neighborhoods(patches.centers[is_used][has_merged])


def _colors(cover: Cover) -> Colors:
    """Each recorded edge's color. It has one if all those in which its ends differ are joined."""
    roots = cover.roots()
    _, bases, masks, _ = cover.edges
    colors = np.full(len(masks), NO_COLOR, np.int32)
    is_diagonal = np.zeros(len(masks), bool)
    for bit in range(int(masks.max(initial=0)).bit_length()):
        edges = np.flatnonzero(masks >> bit & 1)
        root = roots[bases[edges] + bit]
        is_diagonal[edges] |= (colors[edges] != NO_COLOR) & (colors[edges] != root)
        colors[edges] = root
    return np.where(is_diagonal, NO_COLOR, colors)
