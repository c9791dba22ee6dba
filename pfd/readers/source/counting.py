"""Quick counts on a block of text, so that a limit fires before the text is held and parsed."""

import re
from collections.abc import Callable

import numpy as np

_WIDE = 64  # more cells in a row are a matrix or neighbors, not an edge's attributes


def _among(characters: bytes) -> bytes:
    """Return a table for `bytes.translate` that gives 1 for these and 0 for others."""
    return bytes(byte in characters for byte in range(256))


_GAPS, _NO_ROW = _among(b" \t\n,;|"), _among(b"\n#%")
_NO_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def matches(pattern: bytes) -> Callable[[bytes], int]:
    return lambda block: len(re.findall(pattern, block))


def rows(block: bytes) -> int:
    """Count the lines that are neither empty nor comments."""
    ends = np.frombuffer(b"\n" + block, np.uint8)[:-1] == ord("\n")
    return int(np.count_nonzero(ends > np.frombuffer(block.translate(_NO_ROW), bool)))


def values(block: bytes) -> int:
    """Count the words that do not start with 0, and so are no zero of a matrix."""
    gaps = np.frombuffer(b"\1" + block.translate(_GAPS), bool)
    starts = gaps[:-1] > gaps[1:]
    return int(np.count_nonzero(starts & (np.frombuffer(block, np.uint8) != ord("0"))))


def neighbors(block: bytes) -> int:
    """Count the edges of rows that list a vertex, perhaps a type, and then its neighbors."""
    return max(values(block) - 2 * rows(block), 0)


def table(block: bytes) -> int:
    """Count an edge for each row, or for every two values of a very wide one."""
    count = rows(block)
    wide = len(block) > 2 * _WIDE * count
    return max(count, (values(block) - _WIDE * count) // 2) if wide else count


def depth(text: bytes) -> int:
    """Return how deep brackets and braces nest outside double quotes."""
    plain = text.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NO_STRUCTURE)
    marks = np.frombuffer(plain.replace(b'""', b""), np.uint8)
    marks = marks[~np.logical_xor.accumulate(marks == ord('"')) & (marks != ord('"'))]
    steps = np.where((marks == ord("[")) | (marks == ord("{")), np.int8(1), np.int8(-1))
    return int(steps.cumsum(dtype=np.int32).max(initial=0))
