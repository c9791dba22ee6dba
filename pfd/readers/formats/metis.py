"""METIS: after the counts, line v lists the neighbors of vertex v. An empty line lists none."""

import numpy as np

from pfd.model.graph import Graph
from pfd.readers.building import from_one
from pfd.readers.rows import Rows, words
from pfd.readers.source import InputFile, counting


def parse(file: InputFile) -> Graph:
    # Each edge is listed at both ends, and perhaps with a weight.
    return graph(words(file, file.text(max_edges=lambda block: counting.neighbors(block) // 4)))


def resembles(rows: Rows) -> bool:
    """Tell whether the first row could count the others. METIS has no signature beyond that."""
    first = rows.row(0) if len(rows) and 2 <= rows.widths[0] <= 4 else [""]
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 19 for cell in first):
        return False
    return 0 < int(first[0]) < len(rows) and 0 < 2 * int(first[1]) <= len(rows.texts)


def graph(rows: Rows) -> Graph:
    origin = rows.origin
    rows = rows[~rows.column(0).match("^%")]
    rows = rows[np.logical_or.accumulate(rows.filled > 0)]
    n, m, *more = rows.counts("VERTICES EDGES [FMT [NCON]]", 2, 4)
    line, body = rows.lines[0], rows[1:]
    origin.limit("max_vertices", n, line)
    origin.limit("max_edges", m, line)
    fmt, constraints = [*more, 0, 0][:2]
    if len(flags := f"{fmt:03}") > 3 or flags.strip("01"):
        raise origin.error(f"FMT is {fmt}, not up to three digits 0 or 1; check --format", line)
    sized, weighted, edges_weighted = map(int, flags)
    skip, step = sized + weighted * max(constraints, 1), 1 + edges_weighted
    used = np.flatnonzero(body.filled)
    # Blank lines at the end may be spare, and the last vertex's may lack its line end.
    found = max(used[-1] + 1 if len(used) else 0, min(len(body) + 1, n))
    origin.expect("vertex", n, int(found), line)
    body = body[body.filled > 0]
    lacking = (body.widths < skip) | ((body.widths - skip) % step > 0)
    body.refuse(lacking, "a weight is missing in {}; correct the line, or FMT")
    owners, neighbors = body.cells(skip, step)
    tails, heads = used[owners], neighbors.vertices(n)
    arcs, reverse = tails * n + heads, heads * n + tails
    if not np.array_equal(np.sort(arcs), np.sort(reverse)):
        cause = "vertex {} does not list this one in return; correct it, or check --format"
        neighbors.refuse(~np.isin(reverse, arcs), cause)
    once = tails <= heads
    origin.expect("edge", m, int(once.sum()), line)
    return from_one(origin, n, tails[once], heads[once], weight=m * edges_weighted)
