"""Wavefront OBJ: ``v`` for a point, ``f`` for a face and ``l`` for a line.

meshio drops the lines, misreads points counted from the end, and refuses most textured files.
"""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from pfd.model.graph import Graph
from pfd.readers.meshes import cells
from pfd.readers.rows import words
from pfd.readers.source import InputFile, counting


def parse(file: InputFile) -> Graph:
    vertices = counting.matches(b"\nv ")
    text = file.text(max_vertices=vertices, max_edges=lambda block: 3 * block.count(b"\nf "))
    rows = words(file, re.sub(rb"#.*", b"", text).replace(b"\\\n", b" "))
    kinds = rows.column(0)
    kinds.refuse(kinds.match("^(surf|curv)$"), "{} is a free form; save it as polygons")
    so_far = kinds.equal("v").cumsum()
    parts = []
    for kind, sides in (("f", cells.of_polygons), ("l", cells.of_lines)):
        own = rows[chosen := kinds.equal(kind)]
        own.refuse(own.widths < 3 + (kind == "f"), "{} lacks points; get the whole file")
        owners, points = own.cells(1)
        # A point is 7, 7/2/5 with its texture and normal, or -1 for the latest.
        bare = replace(points, texts=pc.replace_substring_regex(points.texts, "^-|/.*", ""))
        numbers = bare.naturals("a point's number")
        places = np.where(points.match("^-"), so_far[chosen][owners] - numbers, numbers - 1)
        parts.append(sides(places, own.widths - 1))
    return cells.graph(file, rows[kinds.equal("v")].coordinates(skip=1), parts, ids=1)
