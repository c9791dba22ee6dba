"""What rules out a single edit under the Cartesian product. See `pfd.nearest.single_edit`.

The edges at a vertex x of A □ B fall in two sets, those of A and those of B. Any two from
different sets span a square x, a, z, b with three properties:

    b ─── z      It has no chord.
    │     │      x and z are the only common neighbors of a and b.
    x ─── a      deg x + deg z = deg a + deg b, since degrees add up over the factors.

A vertex whose edges cannot be split so is a witness. The degrees make this test sharp: a false
edit at x changes the degree of x, and so spoils nearly all of its squares.
"""

import numpy as np
from scipy.sparse import csr_array

from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Array, Flags, Vertices
from pfd.nearest.common_neighbors import (
    EdgeEdit,
    PairTables,
    are_adjacent,
    count_common,
    edit_of,
    list_neighbors,
    other_common,
)


def may_be_missing(tables: PairTables) -> Flags:
    """(n, n): the pairs that are not adjacent, and whose edge could close such a square.

    If xa is missing, then a and b have only z in common, so x has a neighbor b of that kind.
    """
    graph = csr_array((np.ones(len(tables.heads), bool), tables.heads, tables.starts))
    closes_square = graph @ (tables.common == 1)
    return np.asarray(closes_square & ~tables.is_adjacent)


@kernel
def are_witnesses(tables: PairTables, pairs: Array, vertices: Array) -> Flags:
    """Whether each of the vertices is a witness after the edit of its own pair."""
    found = np.empty(len(vertices), np.bool_)
    neighbors = np.empty(len(tables.common), np.int32)
    for i in range(len(vertices)):
        edit = edit_of(tables, pairs[i, 0], pairs[i, 1])
        found[i] = _is_witness(tables, edit, vertices[i], neighbors)
    return found


@inlined
def _is_witness(tables: PairTables, edit: EdgeEdit, x: int, neighbors: Vertices) -> bool:
    """Gather the edges at x that must lie in one factor with the first. Are these all of them?

    The gathered neighbors are moved to the front of the list, which serves as a queue.
    """
    degree = list_neighbors(tables, edit, x, neighbors)
    done, gathered = 0, 1
    while done < gathered < degree:
        for i in range(gathered, degree):
            if not _span_square(tables, edit, x, neighbors[done], neighbors[i]):
                neighbors[gathered], neighbors[i] = neighbors[i], neighbors[gathered]
                gathered += 1
        done += 1
    return gathered >= degree


@inlined
def _span_square(tables: PairTables, edit: EdgeEdit, x: int, a: int, b: int) -> bool:
    if count_common(tables, edit, a, b) != 2 or are_adjacent(tables, edit, a, b):
        return False
    z = other_common(tables, edit, a, b, x)
    if are_adjacent(tables, edit, x, z):
        return False
    sizes_of_x_and_z = count_common(tables, edit, x, x) + count_common(tables, edit, z, z)
    return sizes_of_x_and_z == count_common(tables, edit, a, a) + count_common(tables, edit, b, b)
