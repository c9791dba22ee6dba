"""OFF: the counts, a line for each point, then one for each face. meshio reads only triangles."""

import re

from pfd.model.graph import Graph
from pfd.readers.meshes import cells
from pfd.readers.rows import words
from pfd.readers.source import InputFile, counting

_KEYWORD = re.compile(rb"\A(\s*)\w*OFF")  # ModelNet has the counts right after it


def parse(file: InputFile) -> Graph:
    # There are at most about as many points as sides of faces, so half the lines count.
    text = file.text(max_edges=lambda block: counting.rows(block) / 2)
    rows = words(file, _KEYWORD.sub(rb"\1", re.sub(rb"#.*", b"", text)))
    rows = rows[rows.filled > 0]
    n, faces, *_ = rows.counts("VERTICES FACES EDGES", 2, 3)
    file.limit("max_vertices", n, rows.lines[0])
    file.expect("line", n + faces, len(rows) - 1, rows.lines[0])
    sides = cells.of_polygons(*cells.counted_rows(rows[1 + n :], 0))
    return cells.graph(file, rows[1 : 1 + n].coordinates(), [sides])
