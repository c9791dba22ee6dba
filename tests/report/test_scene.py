"""Where vertices are placed, and which are kept."""

import networkx as nx
import numpy as np
import pytest

from pfd.report.scene import scene_of
from pfd.report.window import MOST_EDGES, MOST_VERTICES
from tests.report.results import damaged_grid, least_gap, product, tables_of


@pytest.mark.parametrize(
    "spec",
    ["K2", "C9", "K7", "T40", "K16", "K3xK3", "C6xC7", "S5xP6", "T30xK2", "T8xT9", "K3xC4xP5xP6"],
)
def test_no_two_vertices_share_a_point(spec):
    assert least_gap(scene_of(tables_of(product(spec))).placement.points) > 0.03


def test_two_paths_make_a_grid_with_the_longer_one_level():
    scene = scene_of(tables_of(product("P4xP9")))
    assert scene.placement.points == pytest.approx(scene.window.coordinates @ [1j, 1])


@pytest.mark.parametrize("method", ["nearest", "approximate"])
@pytest.mark.parametrize("row", [0, 5])
def test_a_capped_cylinder_is_rings_around_its_cap(row, method):
    graph = nx.strong_product(nx.path_graph(6), nx.cycle_graph(12))
    graph.add_edges_from(("cap", (row, x)) for x in range(12))
    scene = scene_of(tables_of(graph, method))
    radius = dict(
        zip(scene.window.ids.to_pylist(), abs(scene.placement.points).round(6), strict=True)
    )
    assert radius.pop("cap") == 0
    assert len(set(radius.values())) == 6
    assert radius[str((row, 0))] == min(radius.values())


def test_a_removed_vertex_stands_beside_its_neighbor():
    scene = scene_of(tables_of(damaged_grid(), "nearest"))
    point = dict(zip(scene.window.ids.to_pylist(), scene.placement.points, strict=True))
    assert abs(point["stray"] - point["7.1"]) < 1
    assert least_gap(scene.placement.points) > 0.2


def test_a_graph_without_coordinates_keeps_its_distances():
    scene = scene_of(tables_of(nx.grid_2d_graph(15, 20)))
    lengths = abs(np.diff(scene.placement.points[scene.placement.edges]))
    assert 0.8 < lengths.min() <= lengths.max() < 1.6
    assert least_gap(scene.placement.points) > 0.8


def test_a_stray_edge_does_not_fold_an_approximate_picture():
    graph = nx.strong_product(nx.path_graph(14), nx.path_graph(14))
    graph.add_edges_from([((2, 2), (11, 11)), ((2, 11), (11, 2)), ((7, 2), (7, 11))])
    scene = scene_of(tables_of(graph, "approximate"))
    assert scene.placement.by == "distances"
    assert least_gap(scene.placement.points) > 0.5


@pytest.mark.parametrize("spec", ["C4000xP3", "K512"])
def test_a_window_is_a_connected_product_that_fits(spec):
    scene = scene_of(tables_of(product(spec)))
    assert len(scene.placement.points) == np.prod(
        [len(each.coordinates) for each in scene.window.pieces]
    )
    assert 100 < len(scene.placement.points) <= MOST_VERTICES
    assert len(scene.placement.edges) <= MOST_EDGES
    assert nx.is_connected(nx.Graph(scene.placement.edges.tolist()))


def test_a_window_lies_around_the_witness():
    graph = nx.strong_product(nx.cycle_graph(6000), nx.path_graph(2))
    graph.add_edge((3000, 0), "tail")
    tables = tables_of(graph)
    assert tables.components["witness"][0].as_py() in scene_of(tables).window.ids.to_pylist()
