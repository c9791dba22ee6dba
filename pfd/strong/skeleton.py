"""The Cartesian skeleton of Hammack and Imrich: the graph less its dispensable edges.

With C = N[x] ∩ N[y] and ``|N[y]| ≤ |N[x]|``, the paper's four conditions come down to this. The
edge xy is dispensable when some z in C has all of C in N[z], shares more than C with x, and
either shares more than C with y too, or has N[y] ⊂ N[z] ⊂ N[x].

Neighborhoods are sparse bit sets, which keep only their non-zero 64-bit words. A small patch
then has one word per vertex, as in a bit matrix, and a large graph still takes linear space.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.bits import bit, lowest_bit, popcount, without_lowest
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position
from pfd.arrays.types import Arcs, Flags, Numbers, Vertices, Words

UNSIGNED_INDICES = True

_WORDS_PER_SEARCH = 8  # so many words are read in the time of one search for a word


class BitSets(NamedTuple):
    rows: Arcs  # vertex v has the words rows[v] to rows[v + 1] - 1
    places: Numbers  # where each word stands in the whole set
    bits: Words


@kernel
def skeleton(starts: Arcs, heads: Vertices) -> tuple[Arcs, Vertices]:
    """The adjacency of the indispensable edges."""
    n, arcs = len(starts) - 1, len(heads)
    sets = BitSets(np.empty(n + 1, np.int64), np.empty(arcs, np.int32), np.empty(arcs, np.int64))
    _pack(starts, heads, sets)
    of_x, shared = np.zeros(n // 64 + 1, np.int64), np.empty(n, np.int32)
    dropped = np.zeros(arcs, np.bool_)
    _drop_dispensable(starts, heads, sets, of_x, shared, dropped)
    kept_starts, kept_heads = np.empty(n + 1, np.int64), np.empty(arcs, np.int32)
    count = 0
    for v in range(n):
        kept_starts[v] = count
        for arc in range(starts[v], starts[v + 1]):
            kept_heads[count] = heads[arc]
            count += not dropped[arc]
    kept_starts[n] = count
    return kept_starts, kept_heads[:count]


@inlined
def _pack(starts: Arcs, heads: Vertices, sets: BitSets) -> None:
    """Write each neighborhood as a set."""
    rows, places, bits = sets
    count = 0
    for v in range(len(starts) - 1):
        rows[v] = count
        place, word = heads[starts[v]] >> 6, 0
        for arc in range(starts[v], starts[v + 1]):
            if heads[arc] >> 6 != place:
                places[count], bits[count] = place, word
                count += 1
                place, word = heads[arc] >> 6, 0
            word |= bit(heads[arc])
        places[count], bits[count] = place, word
        count += 1
    rows[len(starts) - 1] = count


@inlined
def _drop_dispensable(
    starts: Arcs, heads: Vertices, sets: BitSets, of_x: Words, shared: Numbers, dropped: Flags
) -> None:
    """Flag both arcs of each dispensable edge as ``dropped``.

    On the turn of x, ``of_x`` is N[x] with all its words, and ``shared[z]`` is ``|N[x] ∩ N[z]|``.
    """
    rows, places, bits = sets
    for x in range(len(starts) - 1):
        for i in range(rows[x], rows[x + 1]):
            of_x[places[i]] = bits[i]
        for arc in range(starts[x], starts[x + 1]):
            shared[heads[arc]] = _count_shared(sets, of_x, x, heads[arc])
        for arc in range(starts[x], starts[x + 1]):
            y = heads[arc]
            # An edge is judged once, and by reading the smaller of its two neighborhoods.
            y_is_smaller = (_size(starts, y), y) < (_size(starts, x), x)
            if y_is_smaller and _is_dispensable(starts, sets, of_x, shared, x, y):
                reverse = position(heads, starts[y], starts[y + 1], x)
                dropped[arc] = dropped[reverse] = True
        for i in range(rows[x], rows[x + 1]):
            of_x[places[i]] = 0


@inlined
def _size(starts: Arcs, v: int) -> int:
    return int(starts[v + 1] - starts[v])


@inlined
def _word(sets: BitSets, v: int, place: int) -> int:
    """The word of N[v] that stands at this place."""
    rows, places, bits = sets
    i = rows[v] + place  # where it is if no word is missing, as in small or dense graphs
    if i >= rows[v + 1] or places[i] != place:
        i = position(places, rows[v], rows[v + 1], place)
    return int(bits[i]) if i >= 0 else 0


@inlined
def _count_shared(sets: BitSets, of_x: Words, x: int, z: int) -> int:
    """``|N[x] ∩ N[z]|``."""
    rows, places, bits = sets
    count = 0
    if _size(rows, z) > _WORDS_PER_SEARCH * _size(rows, x):  # z is a hub, with too many words
        for i in range(rows[x], rows[x + 1]):
            count += popcount(bits[i] & _word(sets, z, places[i]))
    else:
        for i in range(rows[z], rows[z + 1]):
            count += popcount(bits[i] & of_x[places[i]])
    return count


@inlined
def _is_dispensable(
    starts: Arcs, sets: BitSets, of_x: Words, shared: Numbers, x: int, y: int
) -> bool:
    """Try each z in C = N[x] ∩ N[y], by the conditions at the top of this module."""
    rows, places, bits = sets
    for i in range(rows[y], rows[y + 1]):
        common = bits[i] & of_x[places[i]]
        while common:
            z = 64 * places[i] + lowest_bit(common)
            common = without_lowest(common)
            if shared[z] <= shared[y] or z == x:
                continue
            missed = 0  # vertices of C that N[z] lacks
            beyond = 0  # vertices outside C that z shares with y
            j = rows[y]
            while j < rows[y + 1] and not missed:
                of_z = _word(sets, z, places[j])
                missed = bits[j] & of_x[places[j]] & ~of_z
                beyond |= bits[j] & ~of_x[places[j]] & of_z
                j += 1
            y_within_x = shared[y] == _size(starts, y)
            z_strictly_within_x = shared[z] == _size(starts, z) < shared[x]
            if not missed and (beyond or (y_within_x and z_strictly_within_x)):
                return True
    return False
