"""`verify` rejects a wrong lattice."""

from dataclasses import replace

import networkx as nx
import pytest

from pfd.errors import MismatchError
from pfd.methods import Method
from pfd.readers.objects import as_graph
from pfd.results.tables import tabulate
from pfd.results.verify import verify
from tests.graphs import altered
from tests.results.test_verify import CHANGES, damaged_torus

CHECKED = {
    "vertices": ["id", "component", "coordinates", "fibers", "region"],
    "edges": ["source", "target", "component", "color", "fiber"],
    "edits": ["component", "op", "source", "target", "coordinates"],
    "regions": ["region", "component", "vertices", "edges", "size", "periods", "seams"],
}


@pytest.fixture(scope="module", params=["strong", "cartesian"])
def lattice(request):
    graph = damaged_torus(request.param)
    tables = tabulate(Method("lattice", product=request.param).apply(graph))
    assert set(tables.edits["op"].to_pylist()) == {"remove_edge", "add_vertex", "add_edge"}
    verify(graph, tables)
    return graph, tables


@pytest.mark.parametrize(("name", "column"), [(n, c) for n in CHECKED for c in CHECKED[n]])
def test_one_wrong_value_is_found(name, column, lattice):
    graph, tables = lattice
    values = getattr(tables, name)[column].to_pylist()
    row = next(row for row, value in enumerate(values) if value is not None)
    for change in CHANGES[type(values[row])]:
        with pytest.raises(MismatchError):
            verify(graph, altered(tables, name, column, row, change))


def test_two_vertices_cannot_change_cells():
    graph = as_graph(nx.grid_2d_graph(4, 5))
    tables = tabulate(Method("lattice", product="cartesian").apply(graph))
    ids = tables.vertices["id"].to_pylist()
    ids[0], ids[7] = ids[7], ids[0]
    swapped = tables.vertices.set_column(0, "id", [ids])
    with pytest.raises(MismatchError):
        verify(graph, replace(tables, vertices=swapped))
