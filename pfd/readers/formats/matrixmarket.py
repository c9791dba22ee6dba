"""Matrix Market, coordinate and array. Every entry that is not zero is an edge."""

import re

import numpy as np

from pfd.arrays.types import Array
from pfd.model.graph import Graph
from pfd.readers.building import from_one
from pfd.readers.rows import Rows, spans, words
from pfd.readers.source import InputFile, counting

_VALUES = {"pattern": 0, "integer": 1, "real": 1, "double": 1, "complex": 2}


def parse(file: InputFile) -> Graph:
    # Network Repository writes the banner with one %, or leaves it out.
    found = re.match(rb"(?i)\s*%+ ?MatrixMarket(.*)", file.head())
    banner = found[1].decode(errors="replace").lower().split() if found else []
    dense = "array" in banner
    count = (lambda block: counting.values(block) // 2) if dense else counting.rows
    rows = words(file, file.text(max_edges=count, spare=1)).without("^%")
    fields = ["ROWS", "COLUMNS"] if dense else ["ROWS", "COLUMNS", "ENTRIES"]
    n, columns, *declared = rows.counts(" ".join(fields), len(fields), len(fields))
    line, body = rows.lines[0], rows[1:]
    if n != columns:
        raise file.error(f"the matrix is {n} by {columns}; a graph needs a square one", line)
    file.limit("max_vertices", n, line)
    values = next((_VALUES[word] for word in banner if word in _VALUES), None)
    if dense:
        sources, targets = _places(n, banner, body, line)
    else:
        file.limit("max_edges", declared[0], line)
        file.expect("entry", declared[0], len(body), line)
        sources, targets = body.column(0).vertices(n), body.column(1).vertices(n)
    first = 0 if dense else 2
    width = int(body.widths[0]) if len(body) else first
    if dense or width > first:  # some files say "real" and hold no values, or the reverse
        width = first + (values or min(max(width - first, 1), 2))
    body.refuse(body.widths != width, f"expected {width} numbers, found {{}}; correct the line")
    kept = np.full(len(body), width == first)
    for j in range(first, width):
        kept |= body.column(j).nonzero()
    entries = int(kept.sum())
    weights, zeros = entries * (width > first), 0 if dense else len(body) - entries
    return from_one(file, n, sources[kept], targets[kept], weight=weights, stored_zero=zeros)


def _places(n: int, banner: list[str], body: Rows, line: int) -> tuple[Array, Array]:
    """Return the places of the values: by column, and from the diagonal down if symmetric."""
    whole = not {"symmetric", "skew-symmetric", "hermitian"} & set(banner)
    below = "skew-symmetric" in banner
    expected = n * n if whole else n * (n + 1) // 2 - n * below
    body.origin.expect("entry", expected, len(body), line)
    tops = np.zeros(n, np.int64) if whole else np.arange(n) + below
    return spans(tops, n - tops), np.repeat(np.arange(n), n - tops)
