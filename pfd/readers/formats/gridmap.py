"""Moving AI maps: the king's graph on the free cells. A cell's id is ``y * width + x``."""

import numpy as np
import pyarrow as pa

from pfd.model.graph import Graph
from pfd.readers.building import listed
from pfd.readers.rows import words
from pfd.readers.source import InputFile

_FREE, _BLOCKED = ".GS", "@OTW"


def parse(file: InputFile) -> Graph:
    rows = words(file, file.text(max_vertices=lambda block: block.count(b"."))).without("^#")
    keys = [key.lower() for key in rows[:4].column(0).tolist()]
    if sorted(keys[:3]) != ["height", "type", "width"] or keys[3:] != ["map"]:
        raise file.error("expected the lines type, height, width and map; check --format", 1)
    (height,) = rows[keys.index("height") :].counts("height NUMBER", 1, 1, skip=1)
    (width,) = rows[keys.index("width") :].counts("width NUMBER", 1, 1, skip=1)
    body = rows[4:]
    file.expect("row", height, len(body), rows.lines[keys.index("height")])
    cells = body.column(0)
    cause = f"a cell is neither free ({_FREE}) nor blocked ({_BLOCKED}); correct the row"
    cells.refuse(~cells.match(f"^[{_FREE}{_BLOCKED}]*$") | (body.widths > 1), cause)
    texts = cells.tolist()
    lengths = np.array([len(text) for text in texts])
    cells.refuse(lengths != width, f"the row is not {width} cells long; correct it, or the width")
    terrain = np.frombuffer("".join(texts).encode(), np.uint8).reshape(height, width)
    free = np.isin(terrain, list(_FREE.encode()))
    file.limit("max_vertices", int(free.sum()))
    number = np.where(free, free.cumsum(dtype=np.int32).reshape(free.shape) - 1, -1)
    around = np.pad(number, 1, constant_values=-1)
    sources, targets = [], []
    for dy, dx in ((0, 1), (1, -1), (1, 0), (1, 1)):
        other = around[1 + dy : 1 + dy + height, 1 + dx : 1 + dx + width]
        both = free & (other >= 0)
        sources.append(number[both])
        targets.append(other[both])
    ids = pa.array(np.flatnonzero(free))
    return listed(file, ids, np.concatenate(sources), np.concatenate(targets))
