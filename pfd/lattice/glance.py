"""Quick looks that dismiss most graphs that are no lattice, before anything is grown on them."""

import numpy as np

from pfd.arrays.types import Array, Flags
from pfd.lattice.layout import Ground
from pfd.lattice.seeds import sample, strong_axes
from pfd.model.stencil import MOST_AXES

_SPARE_LINKS = 4  # that a vertex of a lattice may have, to hosts or astray
_MOST_HUBS = 0.03  # as a share of the vertices
_LEAST_IN_SQUARES = 0.5  # as a share of the links between junctions


def hubs(degrees: Array, has_diagonals: bool) -> Flags:
    """A management switch has far more links than any cell, and spoils the squares around it."""
    if degrees.max() <= 6 + _SPARE_LINKS:  # this spares most lattices the sorting
        return np.zeros(len(degrees), bool)
    of_junctions = degrees[degrees >= 3]
    most = 3 ** strong_axes(of_junctions) if has_diagonals else 2 * np.median(of_junctions)
    return np.asarray(degrees > most + _SPARE_LINKS)


def are_too_many(is_hub: Flags, degrees: Array) -> bool:
    return bool(is_hub.sum() > max(2, _MOST_HUBS * np.count_nonzero(degrees)))


def looks_like_lattice(ground: Ground, junctions: Array, degrees: Array) -> bool:
    """Whether a sample of the junctions has a lattice's degrees, and its links lie in squares."""
    if not len(junctions):
        return False
    vertices = sample(junctions)
    if not _are_possible(degrees[vertices], ground):
        return False
    links = np.array([(v, w) for v in vertices.tolist() for w in ground.neighbors(v)])
    between_junctions = degrees[links[:, 1]] >= degrees[junctions].min()
    if between_junctions.any():
        links = links[between_junctions]
    return bool(ground.edges_in_squares(links).mean() >= _LEAST_IN_SQUARES)


def _are_possible(degrees: Array, ground: Ground) -> bool:
    if not ground.has_diagonals:  # d axes take 2**d vertices, and give each at most 2d links
        return bool(np.median(degrees) <= 2 * np.log2(ground.graph.n) + _SPARE_LINKS)
    axes = strong_axes(degrees)
    at_a_corner = 2**axes - 1
    return bool(axes <= MOST_AXES[True] and np.quantile(degrees, 0.2) >= at_a_corner)
