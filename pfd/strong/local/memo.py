"""A mesh repeats a few patches, so a batch remembers the factorizations of small ones.

The memo is a hash table in which a new patch replaces the one in its row. It matters most to the
approximate method, which would otherwise factor every patch by the classical method.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.jit import inlined
from pfd.arrays.types import Flags, Words
from pfd.strong.codes import Coded
from pfd.strong.cone import UNDECIDED
from pfd.strong.local.subproducts import Patch

UNSIGNED_INDICES = True

ROWS = 1024  # a power of two; 0 turns the memo off
_MOST_VERTICES = 16  # larger patches come in too many orders to repeat
_NO_ROW = -1
_31_BITS = 0x7FFFFFFF  # a hash keeps no more, so that multiplying it cannot overflow


class Memo(NamedTuple):
    """A patch's key has a word for each vertex v: the number of vertices, v's class size, N[v]."""

    current_key: Words  # (vertices,): that of the patch last given to `row_for`
    keys: Words  # (rows, vertices)
    codes: Words  # (rows, vertices)
    twinless: Flags  # (rows, vertices)
    tops: Words  # (rows,)

    @staticmethod
    def for_patches(count: int) -> "Memo":
        rows = min(ROWS, 1 << count.bit_length())
        return Memo(
            current_key=np.empty(_MOST_VERTICES, np.int64),
            keys=np.zeros((rows, _MOST_VERTICES), np.int64),
            codes=np.empty((rows, _MOST_VERTICES), np.int64),
            twinless=np.empty((rows, _MOST_VERTICES), bool),
            tops=np.empty(rows, np.int64),
        )


@inlined
def row_for(memo: Memo, patch: Patch, n: int) -> int:
    """Make this patch of n vertices the current one, and return the row that it belongs in."""
    if not len(memo.tops) or n > _MOST_VERTICES:
        return _NO_ROW
    starts, heads, _, _ = patch.graph
    digest = 0
    for v in range(n):
        word = (n << 32 | patch.sizes[v]) << _MOST_VERTICES
        for arc in range(starts[v], starts[v + 1]):
            word |= 1 << heads[arc]
        memo.current_key[v] = word
        digest = ((digest ^ word & _31_BITS) * 0x5851F42D >> 16) & _31_BITS
    return digest & (len(memo.tops) - 1)


@inlined
def recall(memo: Memo, row: int, n: int, into: Coded) -> int:
    """If the row has the current patch, fill in its codes and return its tops; else UNDECIDED."""
    if row == _NO_ROW:
        return UNDECIDED
    is_same = True
    for v in range(n):
        is_same &= memo.keys[row, v] == memo.current_key[v]
    if not is_same:
        return UNDECIDED
    for v in range(n):
        into.codes[v] = memo.codes[row, v]
        into.twinless[v] = memo.twinless[row, v]
    return int(memo.tops[row])


@inlined
def remember(memo: Memo, row: int, n: int, answer: Coded, tops: int) -> None:
    """Keep the factorization of the current patch."""
    if row == _NO_ROW:
        return
    memo.tops[row] = tops
    for v in range(n):
        memo.keys[row, v] = memo.current_key[v]
        memo.codes[row, v] = answer.codes[v]
        memo.twinless[row, v] = answer.twinless[v]
