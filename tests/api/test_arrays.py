"""Ids laid out by their coordinates."""

import networkx as nx
import numpy as np
import pytest

import pfd


@pytest.mark.parametrize("method", ["nearest", "lattice"])
def test_a_dead_node_is_none(method):
    graph = nx.grid_2d_graph(5, 6)
    graph.remove_node((2, 3))
    result = pfd.factor(graph, method, product="cartesian")
    array = result.to_array()
    assert array.shape == (5, 6)
    assert {v: cell for cell, v in np.ndenumerate(array) if v} == result.coordinates
    assert array.ravel().tolist().count(None) == 1


def test_products_and_a_lone_vertex():
    assert pfd.factor(nx.complete_graph(4)).to_array().tolist() in (
        [[0, 1], [2, 3]],
        [[0, 2], [1, 3]],
    )
    assert pfd.factor(nx.empty_graph(1)).to_array().tolist() == 0


@pytest.mark.parametrize(
    ("graph", "method", "advice"),
    [
        (nx.petersen_graph(), "lattice", "no lattice"),
        (nx.disjoint_union(nx.path_graph(4), nx.path_graph(3)), "lattice", r"blocks\[0\]"),
        (nx.disjoint_union(nx.path_graph(4), nx.path_graph(3)), "local", "components"),
        (nx.path_graph(4), "approximate", "no coordinates"),
    ],
)
def test_where_there_is_no_one_array(graph, method, advice):
    with pytest.raises(pfd.InputError, match=advice):
        pfd.factor(graph, method).to_array()
