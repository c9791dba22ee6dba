"""Pajek: ``*Vertices``, then any sections of edges: in pairs, in lists or as a matrix."""

import re

import numpy as np
import pyarrow as pa

from pfd.arrays.types import Array
from pfd.model.graph import Graph
from pfd.readers.building import labeled, listed
from pfd.readers.rows import Cells, Rows, Texts, split_at_blanks
from pfd.readers.source import InputFile, counting, shown

_PAIRS, _LISTS = ["*edges", "*arcs", "*links"], ["*edgeslist", "*arcslist"]
_OF_EDGES = [*_PAIRS, *_LISTS, "*matrix"]
_OF_PROJECTS = ["*partition", "*vector", "*permutation", "*cluster", "*hierarchy"]
_LABEL = re.compile(r'\s*\S+\s+(?:"(.*?)"(?!\S)|(\S+))')


def parse(file: InputFile) -> Graph:
    lines = Cells.of_lines(file, file.text(max_edges=counting.table, spare=_spare(file)))
    rows = split_at_blanks(lines).without("^[%#]")
    starred = rows.column(0).match(r"^\*")
    rows[:1].refuse(~starred[:1], "expected '*Vertices COUNT', found {}; check --format")
    heads, body, section = rows[starred], rows[~starred], starred.cumsum()[~starred] - 1
    kinds = _kinds(heads)

    def under(*wanted: str) -> Array:
        return np.asarray(np.isin(kinds, wanted)[section])

    declaration = heads[kinds == "*vertices"]
    n, *first_mode = declaration.counts("*Vertices COUNT", 1, 2, skip=1)
    file.limit("max_vertices", n, declaration.lines[0])
    if not np.isin(kinds, _OF_EDGES).any():
        raise file.error("ends before *Edges or *Arcs; get the whole file", rows.lines[-1])
    sized = np.isin(kinds, _PAIRS) & (heads.widths == 2) & heads.column(1).match(r"^\d{1,18}$")
    sizes = np.bincount(section, minlength=len(kinds))
    for i in np.flatnonzero(sized).tolist():
        file.expect("edge", int(heads.row(i)[1]), int(sizes[i]), heads.lines[i])

    pairs, lists = body[under(*_PAIRS)], body[under(*_LISTS)]
    owners, neighbors = lists.cells(1)
    offset = first_mode[0] if first_mode and first_mode[0] < n else 0
    above, beside = _matrices(heads[kinds == "*matrix"], body[under("*matrix")], n, offset)
    tails = [pairs.column(0).vertices(n), lists.column(0).vertices(n)[owners], above]
    described = body[under("*vertices")]
    file.declares(n, sum(map(len, tails)) + len(described), declaration.lines[0])
    ids = _ids(described, lines, n)
    targets = np.concatenate([pairs.column(1).vertices(n), neighbors.vertices(n), beside])
    directions = int(under("*arcs").sum() + (body.widths - 1)[under("*arcslist")].sum())
    weights = int(pairs.column(2).are_numbers().sum())
    return listed(file, ids, np.concatenate(tails), targets, direction=directions, weight=weights)


def _spare(file: InputFile) -> int:
    """Count the lines that are no edges: two head the sections, and each vertex may have one."""
    found = re.search(rb"(?i)\*vertices[ \t]+(\d{1,18}).*\s+(\*?)", file.head())
    file.limit("max_vertices", n := int(found[1]) if found else 0)
    return 2 + file.head().lower().count(b"*network") + (0 if found and found[2] else n)


def _kinds(heads: Rows) -> Array:
    """Return each section's keyword, or "" for a part of a project that is not its network."""
    kinds: list[str] = []
    aside = declared = False
    for word, line in zip(heads.column(0).tolist(), heads.lines, strict=True):
        kind = word.lower().partition(":")[0]
        if kind not in ("*network", "*vertices", *_OF_EDGES, *_OF_PROJECTS):
            raise heads.origin.error(f"unknown section {shown(word)}; remove it", line)
        aside = kind in _OF_PROJECTS or (aside and kind == "*vertices")
        if kind == "*vertices" and not aside:
            if declared:
                raise heads.origin.several_graphs(line)
            declared = True
        kinds.append("" if aside else kind)
    return np.array(kinds, str)


def _ids(vertices: Rows, lines: Cells, n: int) -> Texts:
    places = vertices.column(0).vertices(n)
    numbers = vertices.column(0)
    numbers.refuse(numbers.repeats(), "vertex {} is declared twice; correct its number")
    texts = lines.texts.take(vertices.lines[np.argsort(places)] - 1).to_pylist()
    matches = map(_LABEL.match, texts)
    labels = [found and (found[2] or found[1].replace('\\"', '"')) for found in matches]
    return labeled(vertices.origin, pa.array(np.arange(1, n + 1)), labels)


def _matrices(heads: Rows, rows: Rows, n: int, first_mode: int) -> tuple[Array, Array]:
    """Return the matrices' edges. With two modes, rows are the first and columns the second."""
    height, width = first_mode or n, n - first_mode
    values = rows.cells()[1]
    if len(values) != len(heads) * height * width:
        cause = f"the matrix is not {height} by {width}; get the whole file, or correct the count"
        raise rows.origin.error(cause, heads.lines[-1])
    sources, targets = np.divmod(np.flatnonzero(values.nonzero()), width)
    return sources % height, targets + first_mode
