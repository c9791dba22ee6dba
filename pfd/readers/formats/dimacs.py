"""DIMACS: ``p KIND VERTICES EDGES``, then ``e U V`` or ``a U V``. PACE leaves out the letter."""

import numpy as np

from pfd.model.graph import Graph
from pfd.readers.building import from_one
from pfd.readers.rows import words
from pfd.readers.source import InputFile, counting

_PROBLEM = "p edge VERTICES EDGES"


def _edges(block: bytes) -> int:
    others = sum(block.count(b"%c " % letter) for letter in b"cpndvx")
    return max(counting.rows(block) - others, 0)


def parse(file: InputFile) -> Graph:
    rows = words(file, file.text(max_edges=_edges)).without("^[cC#%]")
    first = rows[:1]
    wrong = ~first.column(0).match("^[pP]$") | first.column(1).match("cnf$")
    first.refuse(wrong, f"expected {_PROBLEM!r}, found {{}}; check --format")
    n, m = rows.counts(_PROBLEM, 2, 2, skip=2)
    line, body = rows.lines[0], rows[1:]
    file.limit("max_vertices", n, line)
    file.limit("max_edges", m, line)
    if len(again := body.lines[body.column(0).equal("p")]):
        raise file.several_graphs(again[0])
    body = body.without("^[ndvx]$")  # weights, places and parameters of vertices
    letters = body.column(0)
    skip = letters.match("^[eEaA]$").astype(np.int64)
    sources, targets = body.column(skip).vertices(n), body.column(skip + 1).vertices(n)
    pairs = np.minimum(sources, targets) * n + np.maximum(sources, targets)
    if m >= len(body) or m != len(np.unique(pairs)):  # some list both directions and count one
        file.expect("edge", m, len(body), line)
    directions, weights = letters.match("^[aA]$").sum(), (body.widths > skip + 2).sum()
    return from_one(file, n, sources, targets, direction=int(directions), weight=int(weights))
