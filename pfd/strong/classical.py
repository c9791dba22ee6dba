"""The classical factorization: quotient, Cartesian skeleton, its factors, and CheckFactors.

It factors the patches that `cone` cannot, and whole components under ``method="classical"``.
"""

import numpy as np

from pfd.arrays.adjacency import component_slice, induce, room_within
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Arcs, Array, Flags, Masks, Numbers, Vertices, Words
from pfd.cartesian.coordinates import cartesian_coordinates
from pfd.strong.check_factors import check_factors
from pfd.strong.codes import Coded, top_above
from pfd.strong.skeleton import skeleton
from pfd.strong.thin import s_classes

UNSIGNED_INDICES = True


@kernel
def skeleton_colors(starts: Arcs, heads: Vertices) -> tuple[Masks, int]:
    """Color a connected thin graph by the Cartesian factors of its skeleton.

    Returns each arc's mask, and the number of colors.
    """
    skeleton_starts, skeleton_heads = skeleton(starts, heads)
    coordinates = cartesian_coordinates(skeleton_starts, skeleton_heads)
    masks = np.zeros(len(heads), np.int32)
    _mark_differences(starts, heads, coordinates, masks)
    return masks, coordinates.shape[1]


@inlined
def _mark_differences(starts: Arcs, heads: Vertices, coordinates: Numbers, masks: Masks) -> None:
    """Set, in each arc's mask, the bits of the coordinates in which its ends differ."""
    for i in range(coordinates.shape[1]):
        for v in range(len(coordinates)):
            for arc in range(starts[v], starts[v + 1]):
                masks[arc] |= (coordinates[v, i] != coordinates[heads[arc], i]) << i


@kernel
def color_components(
    starts: Arcs, heads: Vertices, bounds: Array, wanted: Flags
) -> tuple[Masks, Numbers]:
    """`skeleton_colors` for the wanted components of a `Quotient`."""
    masks, colors = np.zeros(len(heads), np.int32), np.zeros(len(wanted), np.int32)
    for c in range(len(wanted)):
        if wanted[c]:
            part_starts, part_heads = component_slice(starts, heads, bounds[c], bounds[c + 1])
            part_masks, colors[c] = skeleton_colors(part_starts, part_heads)
            for arc in range(len(part_masks)):
                masks[starts[bounds[c]] + arc] = part_masks[arc]
    return masks, colors


@kernel
def factor_subgraph(starts: Arcs, heads: Vertices, sizes: Numbers, into: Coded) -> int:
    """FactorSubgraph (Algorithm 3) for a connected subgraph of G/S with these class sizes.

    It fills in ``into`` for the vertices, and returns the ``tops`` of the colors.
    """
    s_class, first_vertices = s_classes(starts, heads)
    weights = np.zeros(len(first_vertices), np.int32)
    for v in range(len(sizes)):
        weights[s_class[v]] += sizes[v]
    if len(weights) < len(sizes):  # it has twins, so go on with its quotient
        thin = room_within(starts, first_vertices)
        arcs = induce(starts, heads, first_vertices, thin)
        starts, heads = thin.starts, thin.heads[:arcs]
    masks, colors = skeleton_colors(starts, heads)
    coordinates = check_factors(starts, heads, weights, masks, colors)
    for v in range(len(sizes)):
        into.twinless[v] = weights[s_class[v]] == sizes[v]
    return _pack(coordinates, s_class, into.codes)


@inlined
def _pack(coordinates: Numbers, s_class: Numbers, codes: Words) -> int:
    """Give each vertex the (k, classes) coordinates of its class as a code, and return the tops."""
    for v in range(len(s_class)):
        codes[v] = 0
    tops = shift = 0
    for i in range(len(coordinates)):
        largest = 0
        for v in range(len(s_class)):
            largest = max(largest, coordinates[i, s_class[v]])
            codes[v] |= coordinates[i, s_class[v]] << shift
        top = top_above(shift, largest + 1)
        tops |= 1 << top
        shift = top + 1
    return tops
