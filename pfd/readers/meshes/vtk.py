"""VTK's legacy files, as text or binary: cells, polygons, or a structured grid.

meshio refuses most that VTK itself writes: all POLYDATA, and any with normals or voxels.
"""

import io
import math
import re

import numpy as np

from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array
from pfd.model.graph import Graph
from pfd.readers.meshes import cells
from pfd.readers.source.origin import Origin
from pfd.readers.source.text import InputFile

_COUNT = rb"[ \t]+(\d{1,18})"
_POINTS = re.compile(rb"(?i)\nPOINTS" + _COUNT)
_GRID = re.compile(rb"(?i)\nDIMENSIONS" + 3 * _COUNT)
_CELLS = re.compile(rb"\n(CELLS|LINES|POLYGONS|TRIANGLE_STRIPS)%b[ \t\r]*\n" % (2 * _COUNT))
_CELL_TYPES = re.compile(rb"CELL_TYPES%b[ \t\r]*\n" % _COUNT)
_ARRAY = re.compile(rb"\s*(?:OFFSETS|CONNECTIVITY) vtktypeint(32|64)[ \r]*\n")
_NUMBERS = re.compile(rb"[\d\s]*")
_LINE, _STRIP, _POLYGON = 4, 6, 7  # the types of cell that have any number of points
_TYPES = {b"LINES": _LINE, b"TRIANGLE_STRIPS": _STRIP, b"POLYGONS": _POLYGON}
_SHAPES = {
    "vertex": (1, 2),
    "line": (3, 21, 35, 68),
    "triangle": (5, 22, 34, 69),
    "pixel": (8,),
    "quad": (9, 23, 28, 30, 70),
    "tetra": (10, 24, 71),
    "voxel": (11,),
    "hexahedron": (12, 25, 29, 33, 72),
    "wedge": (13, 26, 31, 32, 73),
    "pyramid": (14, 27),
}
_SHAPE_OF = {number: shape for shape, numbers in _SHAPES.items() for number in numbers}


def parse(file: InputFile) -> Graph:
    with file.seekable() as stream:
        start = stream.read(2**16)
        if grid := _GRID.search(start):
            return _grid(file, [int(size) for size in grid.groups()], stream.seek(0, io.SEEK_END))
        declared = _POINTS.search(start)
        file.limit("max_vertices", n := int(declared[1]) if declared else 0)
        data = start + stream.read()
    binary = bool(re.match(rb"(?i).*\n.*\n\s*BINARY", start))
    parts = []
    for section in _CELLS.finditer(data):
        points, sizes, at = _cells(file, data, section, binary)
        types = np.full(len(sizes), _TYPES.get(section[1], 0))
        if section[1] == b"CELLS":
            if not (found := _CELL_TYPES.search(data, at)):
                raise file.error("no CELL_TYPES after the cells; get the whole file")
            types = _integers(file, data, found.end(), len(sizes), binary)[0]
        parts += _sides(file, points, sizes, types)
    return cells.graph(file, n, parts)


def _grid(origin: Origin, sizes: list[int], size_in_bytes: int) -> Graph:
    """Points count along x first. Three numbers may stand for any amount of memory."""
    origin.limit("max_vertices", n := math.prod(sizes))
    origin.limit("max_edges", sum(n - n // max(size, 1) for size in sizes))
    origin.declares(n, size_in_bytes)
    places = np.arange(n).reshape(sizes[::-1] if n else 0)
    along = (np.moveaxis(places, axis, 0) for axis in range(places.ndim))
    return cells.graph(
        origin, n, [cells.Sides(each[:-1].ravel(), each[1:].ravel()) for each in along]
    )


def _cells(
    origin: Origin, data: bytes, section: re.Match[bytes], binary: bool
) -> tuple[Array, Array, int]:
    """All their points, how many each has, and where the section ends."""
    count, size = int(section[2]), int(section[3])
    origin.limit("max_edges", (size - 2 * count) // 2)
    if not _ARRAY.match(data, section.end()):  # up to version 4.2
        values, at = _integers(origin, data, section.end(), size, binary)
        return *cells.counted_lists(origin, values, count), at
    bounds, at = _integers(origin, data, section.end(), count, binary)
    points, at = _integers(origin, data, at, size, binary)
    if (sizes := np.diff(bounds)).sum() != size or ((sizes < 0) | (sizes > size)).any():
        raise origin.error("the cells do not fit their offsets; get the whole file")
    return points, sizes, at


def _sides(origin: Origin, points: Array, sizes: Array, types: Array) -> list[cells.Sides]:
    parts = []
    for number in np.unique(types).tolist():
        own, lengths = points[np.repeat(types == number, sizes)], sizes[types == number]
        if number == _POLYGON:
            parts.append(cells.of_polygons(own, lengths))
        elif number in (
            _LINE,
            _STRIP,
        ):  # in a strip of triangles, a point is joined to the next two
            parts += [
                cells.of_lines(own, lengths, step) for step in (1, 2)[: 1 + (number == _STRIP)]
            ]
        else:
            shape, starts = _SHAPE_OF.get(number, f"number {number}"), offsets(lengths)[:-1]
            for length in np.unique(lengths):
                block = own[starts[lengths == length, None] + np.arange(length)]
                parts.append(cells.of_shape(origin, shape, block))
    return parts


def _integers(origin: Origin, data: bytes, at: int, count: int, binary: bool) -> tuple[Array, int]:
    """So many numbers from this place on, and where they end."""
    heading = _ARRAY.match(data, at)
    at, width = (heading.end(), int(heading[1]) // 8) if heading else (at, 4)
    if binary:
        values = np.frombuffer(data, f">i{width}", min(count, (len(data) - at) // width), at)
        end = at + values.nbytes
    else:
        text = (_NUMBERS.match(data, at) or [b""])[0]
        values, end = np.fromstring(text.strip(), np.int64, sep=" "), at + len(text)
    origin.expect("number", count, len(values), None)
    return values.astype(np.int64), end
