"""Gmsh, VTU, Medit and STL, which meshio reads."""

import re

from pfd.model.graph import Graph
from pfd.readers.libraries.running import parsed
from pfd.readers.meshes import cells
from pfd.readers.source.text import InputFile

_POINTS = re.compile(rb'(?:NumberOfPoints="|\nVertices\s+|\$Nodes\s+(?:\d+ )?)(\d{1,18})[\s"]')


def parse(file: InputFile) -> Graph:
    with file.seekable() as stream:
        if declared := _POINTS.search(start := stream.read(2**16)):
            file.limit("max_vertices", int(declared[1]))
        arrays = parsed(file, file.format, start + stream.read())
    n = int(arrays.pop("points"))
    parts = [cells.of_shape(file, name.split()[1], block) for name, block in arrays.items()]
    return cells.graph(file, n, parts, first=int(file.format in ("gmsh", "medit")))
