"""Checked-marks: which kind of subproduct checked a vertex or an edge."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from pfd.arrays.types import Array, Vertices


class Kind(IntEnum):
    """What was factored. It is also the checked-mark that this leaves; 0 is no mark."""

    NEIGHBORHOOD = 1
    HYPERCUBE = 2  # ⟨N[x]⟩ again, with the edge xy made Cartesian by Algorithm 2
    EDGE_NEIGHBORHOOD = 3
    N_STAR = 4
    COMPONENT = 5  # all of it, by the classical method


class Marks(NamedTuple):
    """Checked-marks, each a `Kind` or 0, kept on G/S where they were made.

    Nearly every edge has an end at which one subproduct checked all edges. The rest are listed.
    """

    place: Vertices  # each vertex's class, or -1
    own: Array  # per class
    of_all_edges: Array  # per class: the mark of all its edges, or 0
    edges: Array  # sorted `edge_keys` of the other edges
    kinds: Array  # their marks

    def of(self, us: Array, vs: Array) -> Array:
        """The marks of these edges; of a vertex where u is v."""
        a, b = self.place[us], self.place[vs]
        marks = np.where(
            a == b, self.own[a], np.maximum(self.of_all_edges[a], self.of_all_edges[b])
        )
        marks = looked_up(self.edges, self.kinds, edge_keys(a, b), marks)
        return np.asarray(marks * ((a >= 0) & (b >= 0)))

    def without(self, us: Array, vs: Array) -> "Marks":
        """With no mark on these pairs, which are no edges of the graph that was checked."""
        keys = np.append(self.edges, edge_keys(self.place[us], self.place[vs]))
        order = np.argsort(keys)
        return self._replace(edges=keys[order], kinds=np.pad(self.kinds, (0, len(us)))[order])


def edge_keys(us: Array, vs: Array) -> Array:
    """One integer for each edge, which sorts by the smaller end and then by the larger."""
    return np.asarray(np.minimum(us, vs).astype(np.int64) << 32 | np.maximum(us, vs))


def ends_of(keys: Array) -> tuple[Vertices, Vertices]:
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)


def looked_up(keys: Array, values: Array, wanted: Array, otherwise: Array | int = 0) -> Array:
    """The values that stand at the wanted ones among the sorted keys."""
    if not len(keys):
        return np.full(len(wanted), otherwise, values.dtype)
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, values[at], otherwise)
