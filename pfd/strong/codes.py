"""A vertex's coordinates in a patch, packed in one word, so that an edge's colors take two steps.

Each color has a field, whose top bit stays clear. ``tops`` is the word of those bits. Adding ones
below them carries into the top of just the fields in which two codes differ:

    tops             100 1000
    a ^ b            000 0101
    + ~tops          011 0111
    & tops           000 1000
"""

from typing import NamedTuple

from pfd.arrays.bits import popcount, without_lowest
from pfd.arrays.jit import inlined
from pfd.arrays.types import Flags, Words


class Coded(NamedTuple):
    """Room for the factorization of a patch, by vertex."""

    codes: Words
    twinless: Flags  # whether its S-class in the patch has no other vertex


@inlined
def top_above(shift: int, values: int) -> int:
    """The place of the top of a field that begins at ``shift`` and holds so many values."""
    while values > 1:
        shift += 1
        values = (values + 1) >> 1
    return shift


@inlined
def differences(tops: int, a: int, b: int) -> int:
    """The tops of the fields in which two codes differ."""
    return ((a ^ b) + ~tops) & tops


@inlined
def as_mask(tops: int, chosen: int) -> int:
    """The colors that some of the tops stand for, as the bits 0, 1, ..."""
    mask = 0
    while chosen:
        below_lowest = (chosen & -chosen) - 1
        mask |= 1 << popcount(tops & below_lowest)
        chosen = without_lowest(chosen)
    return mask
