"""Adjacency matrices in text or a workbook, with labels above, beside, both or neither."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.core.graph import Graph
from pfd.core.jit import Array
from pfd.readers.building import listed
from pfd.readers.columns import recognized
from pfd.readers.rows import NUMBER, ZERO, Cells, Rows, mask

_NOTHING = ZERO + "|(?i)^(|-|false|na|nan)$"
_VALUE = NUMBER + "|(?i)^(|-|false|true|x|na)$"
_OR_EDGES = "if it lists edges, pass --format edgelist"


def find(rows: Rows) -> Graph | None:
    """The graph, if the rows are a matrix. None if they rather list edges."""
    options = rows.origin.options
    forced = options.format == "matrix"
    if not forced and (
        options.format == "edgelist" or options.source or rows.widths.max(initial=0) < 3
    ):
        return None
    if not (wide := np.flatnonzero(rows[:30].widths > 1)).size and not (forced and len(rows)):
        return None
    if wide.size:  # below any titles and comments
        top = rows[:30]
        plain = ~top.column(0).match("^[#%]( |$)") & ((top.filled > 1) | top.column(0).equal(""))
        rows = rows[int(plain.argmax()) :]
    if len(rows) > 1 and not forced and recognized(rows[:1].row(0)[:50]):
        return None
    return _labeled(rows, forced) or _bare(rows, forced)


def _labeled(rows: Rows, forced: bool) -> Graph | None:
    """Labels in the first row; the corner may be missing, and so may the labels of the rows."""
    if len(rows) < 2 or rows.origin.options.header is False:
        return None
    header, body = rows[:1].cells()[1], rows[1:]
    width = int(body.widths[0])
    labels = header[max(len(header) - width + 1, 0) :]
    sides = body.column(0)
    distinct = len(pc.unique(labels.texts)) == len(labels) > 1
    if distinct and len(body) <= len(labels) + 1 and sides.among(labels.texts).all():
        corner = header[:1].match(NUMBER).all() and len(header) == width
        if not corner and len(pc.unique(sides.texts)) == len(body) and _are_values(body[:9], 1):
            order = mask(pc.index_in(sides.texts, labels.texts))
            return _graph(body, 1, labels.texts, order)
    words = not header.match(_VALUE).all()
    counting = header.tolist() in ([str(j + first) for j in range(len(header))] for first in (0, 1))
    if len(pc.unique(header.texts)) < len(header) or not (
        words or counting or rows.origin.options.header
    ):
        return None
    if len(header) == width == len(body) and (forced or _looks_square(body, 0)):
        return _graph(body, 0, header.texts)
    if len(labels) == len(body) == width - 1 > 2 and (forced or _looks_square(body, 1)):
        # R puts V1, V2, ... above rows 1, 2, ..., and X before a number.
        if sides.among(labels.texts).any() or len(pc.unique(sides.texts)) < len(sides):
            cause = "row {} has no column of that name; correct the labels"
            sides.refuse(~sides.among(labels.texts), cause)
            raise rows.origin.error("two rows have one label; correct the labels", body.lines[0])
        return _graph(body, 1, sides.texts)
    if width > 4 and len(body) > 1 and _are_values(body[:9], 0) and _like_a_matrix(body, 0):
        return _graph(body, 0, header.texts)
    return None


def _bare(rows: Rows, forced: bool) -> Graph | None:
    n = int(rows.widths[0])
    sides = rows.column(0) if len(rows) == n - 1 > 2 else None
    if (
        sides
        and not sides.match(_VALUE).any()
        and len(pc.unique(sides.texts)) == n - 1
        and (forced or _looks_square(rows, 1))
    ):
        return _graph(rows, 1, sides.texts)
    cut = (
        len(rows) != n
        and len(rows) > 2
        and n > 3
        and _are_values(rows[:9], 0)
        and _like_a_matrix(rows, 0)
    )
    if forced or cut or (len(rows) == n > 2 and _looks_square(rows, 0)):
        return _graph(rows, 0, pa.array(np.arange(n)))
    return None


def _are_values(rows: Rows, skip: int) -> bool:
    return bool(rows.cells(skip)[1].match(_VALUE).all())


def _looks_square(rows: Rows, skip: int) -> bool:
    """Three edges with weights are square too, and so are four with weights and times."""
    if rows.widths[0] != rows.widths[-2] or not _are_values(rows[:9], skip):
        return False
    return len(rows) > 4 or _like_a_matrix(rows, skip)


def _like_a_matrix(rows: Rows, skip: int) -> bool:
    """Whether its start is all zeros and ones, or has zeros down the diagonal."""
    top = rows[: min(int(rows.widths[0]) - skip, 9)]
    diagonal = top.column(np.arange(len(top)) + skip)
    binary = top.cells(skip)[1].match(_NOTHING + r"|^(1([.,]0*)?(e\+0+)?|true|x)$").all()
    vertices = rows[:1000].column(skip).match(_NOTHING).any()
    return bool(vertices and (binary or diagonal.match(_NOTHING).all())) or bool(binary)


def _graph(body: Rows, skip: int, ids: Cells, order: Array | None = None) -> Graph:
    n, origin = len(ids), body.origin
    body.refuse(
        body.widths != n + skip, f"the row does not have {n} values; correct it, or {_OR_EDGES}"
    )
    if len(body) != n:
        cause = f"a matrix of {n} columns has {len(body)} rows; get the whole file, or {_OR_EDGES}"
        raise origin.error(cause, body.lines[-1])
    values = body.cells(skip)[1]
    coded = values.texts.dictionary_encode()  # there are few distinct values to look at
    kinds = Cells(origin, coded.dictionary, np.arange(len(coded.dictionary)))
    codes = mask(coded.indices)
    values.refuse(
        ~kinds.match(_VALUE)[codes], f"expected a number, found {{}}; correct it, or {_OR_EDGES}"
    )
    present = ~kinds.match(_NOTHING)[codes]
    weights = np.count_nonzero(present & ~kinds.match(r"(?i)^(1([.,]0*)?(e\+0+)?|true|x)$")[codes])
    square = present.reshape(n, n)[slice(None) if order is None else np.argsort(order)]
    origin.note(
        f"read as an adjacency matrix; {_OR_EDGES}"
    ) if n < 5 and not origin.options.format else None
    directions = np.count_nonzero(square & ~square.T)
    sources, targets = np.nonzero(np.triu(square | square.T))
    return listed(origin, ids, sources, targets, direction=int(directions), weight=int(weights))
