"""The short way for cones, against the classical factorization."""

from functools import reduce

import networkx as nx
import numpy as np
import pytest

from pfd.arrays.adjacency import Adjacency
from pfd.strong.classical import factor_subgraph
from pfd.strong.codes import Coded
from pfd.strong.cone import UNDECIDED, factor_cone, new_room


def cone(base):
    graph = nx.convert_node_labels_to_integers(base)
    graph.add_edges_from((len(base), v) for v in range(len(base)))
    return graph


def by_cone(starts, heads, sizes, into):
    return factor_cone(starts, heads, sizes, new_room(len(sizes), len(heads)), into)


def outcome(factor, graph, sizes):
    """Each color's partition of the vertices, and which have no twin."""
    into = Coded(np.empty(len(graph), np.int64), np.empty(len(graph), bool))
    ends = np.array(graph.edges, int).reshape(-1, 2).T
    tops = factor(*Adjacency.from_edges(len(graph), *ends), np.array(sizes, np.int32), into)
    if tops == UNDECIDED:
        return None
    codes, partitions = into.codes, set()
    while tops:
        width = (tops & -tops).bit_length()
        _, firsts, values = np.unique(codes % 2**width, return_index=True, return_inverse=True)
        partitions.add(tuple(firsts[values]))
        codes, tops = codes >> width, tops >> width
    return partitions, into.twinless.tolist()


def decides(graph, sizes=None):
    sizes = sizes or [1] * len(graph)
    found = outcome(by_cone, graph, sizes)
    assert found in (None, outcome(factor_subgraph, graph, sizes)), (graph.edges, sizes)
    return found is not None


def test_every_cone_on_up_to_eight_vertices():
    assert np.mean([decides(cone(base)) for base in nx.graph_atlas_g()[1:]]) > 0.8


@pytest.mark.parametrize("change", ["none", "edge", "size"])
def test_shuffled_products_of_cones(change):
    rng, decided = np.random.default_rng(0), 0
    for _ in range(150):
        orders = rng.integers(2, 7, rng.integers(2, 4))
        factors = [cone(nx.gnp_random_graph(n, 0.4, seed=rng)) for n in orders]
        product = reduce(nx.strong_product, factors)
        sizes = reduce(np.multiply.outer, [rng.integers(1, 3, len(f)) for f in factors]).ravel()
        number = rng.permutation(len(product))
        graph = nx.relabel_nodes(product, dict(zip(sorted(product), number, strict=True)))
        if change == "edge":
            graph.add_edge(*rng.choice(len(graph), 2, replace=False))
        sizes[rng.integers(len(sizes))] += change == "size"
        decided += decides(graph, sizes[np.argsort(number)].tolist())
    assert decided > (100 if change == "none" else 5)


def test_sets_of_several_words():
    star = nx.star_graph(70)
    assert decides(nx.convert_node_labels_to_integers(nx.strong_product(star, star)))


@pytest.mark.parametrize("graph", [nx.wheel_graph(5), nx.path_graph(4), nx.star_graph(600)])
def test_what_it_leaves_to_the_classical_method(graph):
    assert not decides(graph)
