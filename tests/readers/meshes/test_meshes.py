"""A mesh is the graph of its cells' edges. Structured ones are Cartesian products."""

import struct

import meshio
import networkx as nx
import numpy as np
import pytest

from pfd.readers import read_graph
from tests.readers.graphs import content, spelled

PLACES = np.arange(24).reshape(2, 3, 4)
POINTS = np.argwhere(PLACES >= 0).astype(float)
AROUND = [(0, 0), (0, 1), (1, 1), (1, 0)]
QUADS = np.stack([PLACES[:, i : i + 2, j : j + 3].reshape(2, -1) for i, j in AROUND], axis=-1)
HEXAHEDRA = np.hstack(QUADS)


def grid(*sizes, first=0):
    graph = nx.grid_graph(sizes[::-1])
    return content(nx.convert_node_labels_to_integers(graph, first, ordering="sorted"))


@pytest.mark.parametrize(
    ("form", "options", "first"),
    [
        ("vtk42", {"binary": False}, 0),
        ("vtk", {"binary": True}, 0),
        ("vtu", {}, 0),
        ("gmsh22", {"binary": False}, 1),
        ("gmsh", {"binary": True}, 1),
        ("medit", {}, 1),
    ],
)
def test_hexahedra(tmp_path, form, options, first):
    meshio.write(
        path := tmp_path / "g", meshio.Mesh(POINTS, {"hexahedron": HEXAHEDRA}), form, **options
    )
    assert content(read_graph(path)) == grid(2, 3, 4, first=first)


@pytest.mark.parametrize(
    ("form", "options", "first"), [("obj", {}, 1), ("ply", {"binary": False}, 0), ("ply", {}, 0)]
)
def test_quads(tmp_path, form, options, first):
    mesh = meshio.Mesh(POINTS[:12], {"quad": QUADS[0].astype(np.int32)})
    meshio.write(path := tmp_path / "g", mesh, form, **options)
    assert content(read_graph(path)) == grid(3, 4, first=first)


def test_stl_joins_equal_points(tmp_path):
    meshio.write(
        path := tmp_path / "g.stl",
        meshio.Mesh(POINTS, {"triangle": [[0, 1, 4], [1, 4, 5]]}),
        binary=True,
    )
    assert (graph := read_graph(path)).n == 4
    assert graph.m == 5


@pytest.mark.parametrize("name", ["g.vtu", "g.vtk"])
def test_each_shape_of_cell(tmp_path, name):
    prism = nx.cartesian_product(nx.cycle_graph(3), nx.path_graph(2))
    shapes = {
        "tetra10": (10, nx.complete_graph(4)),
        "pyramid": (5, nx.wheel_graph(5)),
        "wedge": (6, prism),
        "quad9": (9, nx.cycle_graph(4)),
        "polygon": (7, nx.cycle_graph(7)),
        "line3": (3, nx.path_graph(2)),
    }
    cells, n = [], 0
    for shape, (size, _) in shapes.items():
        cells.append((shape, [np.arange(n, n := n + size)]))
    meshio.write(path := tmp_path / name, meshio.Mesh(np.zeros((n, 3)), cells))
    vertices, edges = content(read_graph(path))
    found = nx.Graph(map(tuple, edges))
    assert len(found) == len(vertices)
    assert nx.is_isomorphic(found, nx.disjoint_union_all(each for _, each in shapes.values()))


PLY = "ply\nformat {} 1.0\nelement vertex 5\nproperty short x\n"
FACES = (
    "element face 2\nproperty uchar red\nproperty list uchar int vertex_index\nproperty float q\n"
)
EDGES = "element edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n"
VTK = "# vtk DataFile Version {}\nx\n{}\nDATASET POLYDATA\nPOINTS 5 float\n"
KITE = "0-1 1-2 2-3 3-0 0-2 3-4"  # a square, a triangle on it and a tail
SMALL = {
    "off": "OFF\n# note\n5 3 0\n" + "0 0 0\n" * 5 + "4 0 1 2 3 255 0 0\n3 0 1 2\n2 3 4\n",
    "off in one line": "OFF5 3 0\n" + "0 0 0\n" * 5 + "4 0 1 2 3\n3 0 1 2\n2 3 4\n",
    "ply": PLY.format("ascii") + FACES + EDGES + "0\n" * 5 + "9 4 0 1 2 3 .5\n9 3 0 1 2 .5\n3 4\n",
    "binary ply": (PLY.format("binary_big_endian") + FACES + EDGES).encode()
    + struct.pack(">5h BB4if BB3if 2i", *[0] * 5, 9, 4, 0, 1, 2, 3, 0, 9, 3, 0, 1, 2, 0, 3, 4),
    "polydata": VTK.format("3.0", "ASCII")
    + "0 0 0\n" * 5
    + "LINES 1 3\n2 3 4\nPOLYGONS 2 9\n4 0 1 2 3\n3 0 1 2\nCELL_DATA 3\n",
    "binary polydata": VTK.format("5.1", "BINARY").encode()
    + bytes(60)
    + b"\nTRIANGLE_STRIPS 3 6\nOFFSETS vtktypeint64\n"
    + struct.pack(">3q", 0, 4, 6)
    + b"\nCONNECTIVITY vtktypeint32\n"
    + struct.pack(">6i", 1, 0, 2, 3, 3, 4),
}
OBJ = (
    "o kite\n"
    + "v 0 0 0\n" * 5
    + "vt 0 0\nf 1/1 2/1 \\\n3/1 4/1 # a quad\nf -5//1 -4//1 -3//1\nl 4 5\n"
)


@pytest.mark.parametrize("kind", SMALL)
def test_faces_and_lines(load, kind):
    assert content(load(SMALL[kind])) == spelled(KITE)


def test_obj_counts_from_either_end(load):
    assert content(load(OBJ)) == spelled("1-2 2-3 3-4 4-1 1-3 4-5")


def test_structured_points(load):
    text = "# vtk DataFile Version 3.0\nx\nASCII\nDATASET STRUCTURED_POINTS\n"
    assert content(load(text + "DIMENSIONS 4 3 2\nORIGIN 0 0 0\nSPACING 1 1 1\n")) == grid(2, 3, 4)


CELLS = VTK.replace("POLYDATA", "UNSTRUCTURED_GRID").format("3.0", "ASCII") + "0 0 0\n" * 5


def test_pixels_and_voxels_count_along_the_axes(load):
    text = (
        CELLS + "CELLS 2 9\n4 0 1 3 2\n3 0 2 3\nCELL_TYPES 2\n8 4\nPOINT_DATA 5\nNORMALS n float\n"
    )
    assert content(load(text)) == spelled("0-1 1-2 2-3 3-0 0-2", "4")
    text = (
        CELLS.replace("POINTS 5", "POINTS 8") + "CELLS 1 9\n8 0 1 2 3 4 5 6 7\nCELL_TYPES 1\n11\n"
    )
    assert content(load(text)) == grid(2, 2, 2)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("v 0 0 0\nv 0 0 1\n", "no cell with an edge"),
        ("v 0 0 0\nv 0 0 1\nf 1 2 3\n", "a cell has point 3"),
        (SMALL["off"][:-6], "declares 8 lines"),
        (SMALL["off"][:-3], "lacks points"),
        (SMALL["ply"][:60], "no line 'end_header'"),
        (SMALL["binary ply"][:-12], "ends before its last element"),
        (SMALL["polydata"][:-16], "fewer numbers than it declares"),
        (CELLS + "CELLS 1 3\n2 0 1\nCELL_TYPES 1\n42\n", "cells of the type 'number 42'"),
        ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0", "not read as gmsh"),
    ],
    ids=lambda each: each if len(each) < 30 else "",
)
def test_damaged_mesh_is_refused(refusal, capfd, data, expected):
    assert expected in refusal(data)
    assert capfd.readouterr() == ("", "")
