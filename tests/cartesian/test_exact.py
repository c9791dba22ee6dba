"""Cartesian factors against the oracle, the definition and published facts."""

import cProfile
import random
from collections import Counter
from functools import reduce

import networkx as nx
import pytest

import pfd
from pfd.arrays import jit
from pfd.cartesian.product import PRODUCT
from pfd.errors import MismatchError
from pfd.results.verify import verify
from tests.cartesian.graphs import LOOKALIKES, box, squares_everywhere
from tests.graphs import random_connected, shuffled, to_networkx, to_pfd
from tests.oracle import prime_factors, same_up_to_isomorphism
from tests.shared import DATA, needs_data, rows

P, C, K = nx.path_graph, nx.cycle_graph, nx.complete_graph


def factor(graph):
    """Every answer in these tests is one that `verify` accepts."""
    found = pfd.factor(graph, product="cartesian")
    verify(found._result.graph, found._tables)
    return found


def assert_multiplies_back(graph, found):
    """By networkx's product, not pfd's own check."""

    def times(a, b):
        return nx.relabel_nodes(nx.cartesian_product(a, b), lambda v: (*v[0], v[1]))

    product = reduce(times, found.factors, nx.empty_graph([()]))
    image = nx.relabel_nodes(graph.subgraph(found.vertices), found.coordinates)
    assert (len(image), set(image)) == (len(found.vertices), set(product))
    assert nx.utils.edges_equal(image.edges, product.edges)


def test_the_census_up_to_7_vertices():
    graphs = [graph for graph in nx.graph_atlas_g()[1:] if nx.is_connected(graph)]
    union, composite = nx.disjoint_union_all(graphs), Counter()
    for found in factor(union).components:
        primes = prime_factors(nx.Graph(union.subgraph(found.vertices)), "cartesian")
        assert same_up_to_isomorphism(found.factors, primes)
        composite[len(found.vertices)] += len(primes) > 1
    assert +composite == {4: 1, 6: 2}


def test_products_and_their_near_misses_have_the_oracles_factors():
    rng = random.Random(0)
    for sizes in [(2, 4), (3, 3), (2, 5), (3, 4), (2, 2, 3), (2, 6)] * 8:
        graph = box(*(random_connected(n, rng) for n in sizes))
        near = graph.copy()
        nx.connected_double_edge_swap(near, 2, seed=rng.randrange(2**30))
        for each in (shuffled(graph, rng), shuffled(near, rng)):
            assert same_up_to_isomorphism(factor(each).factors, prime_factors(each, "cartesian"))


def test_larger_products_have_their_factors_factors():
    rng = random.Random(1)
    for _ in range(25):
        parts = [random_connected(rng.randint(2, 7), rng) for _ in range(rng.randint(2, 3))]
        (found,) = factor(graph := shuffled(box(*parts), rng)).components
        primes = [prime for part in parts for prime in prime_factors(part, "cartesian")]
        assert same_up_to_isomorphism(found.factors, primes)
        assert_multiplies_back(graph, found)


WAGNER = nx.circulant_graph(8, [1, 4])


@pytest.mark.parametrize(
    "factors",
    [
        [nx.petersen_graph()],  # these four are the examples of Sage's manual
        [WAGNER],
        [nx.petersen_graph(), C(3)],
        [P(5), P(5)],
        [K(2)] * 7,
        [K(9), K(9)],
        [nx.star_graph(20), nx.star_graph(9)],
        [nx.complete_bipartite_graph(2, 3), nx.wheel_graph(6)],
    ],
)
def test_known_factors(factors):
    graph = shuffled(box(*factors), random.Random(2))
    assert same_up_to_isomorphism(factor(graph).factors, factors)


@pytest.mark.parametrize("name", LOOKALIKES)
def test_what_only_looks_like_a_product_is_prime(name):
    assert pfd.is_prime(LOOKALIKES[name], product="cartesian")
    graph = shuffled(box(LOOKALIKES[name], P(3)), random.Random(3))
    assert sorted(map(len, factor(graph).factors)) == [3, len(LOOKALIKES[name])]


def test_many_colors_merge_without_a_pass_over_the_graph_for_each(monkeypatch):
    """The root has 31 colors. The interpreter lets a profiler count the steps."""
    monkeypatch.setattr(jit, "WAY", "interpreted")
    with cProfile.Profile() as profile:
        assert pfd.is_prime(squares_everywhere(5), product="cartesian")
    calls = {getattr(row.code, "co_name", ""): row.callcount for row in profile.getstats()}
    assert 4**5 <= calls["_project"] < 5 * 4**5


def test_cayley_graphs_of_binary_codes_have_the_factors_that_feder_accepts():
    """Colors merge at many vertices of one level here, and in several factors at once."""
    rng, composite = random.Random(6), 0
    for _ in range(30):
        more = [sum(rng.sample([1 << i for i in range(7)], rng.randint(3, 5))) for _ in range(2)]
        steps = [1 << i for i in range(7)] + more[: rng.randint(1, 2)]
        graph = shuffled(nx.Graph((v, v ^ step) for v in range(128) for step in steps), rng)
        factors = factor(graph).factors
        assert all(PRODUCT.second_opinion(to_pfd(each).adjacency) for each in factors)
        composite += len(factors) > 1
    assert 0 < composite < 30


def test_each_component_has_its_own_factors():
    parts = box(C(4), P(3)), K(1), nx.petersen_graph(), box(P(3), P(3)), K(2)
    result = factor(graph := shuffled(nx.disjoint_union_all(parts), random.Random(4)))
    assert [len(each.factors) for each in result.components] == [3, 1, 2, 1, 0]
    for found in result.components:
        assert_multiplies_back(graph, found)
    assert str(factor(nx.Graph())) == "the empty graph"


def test_the_order_of_the_edges_does_not_matter():
    edges = list(shuffled(box(C(5), C(5), K(2)), random.Random(5)).edges)
    assert factor(edges).coordinates == factor([(v, u) for u, v in edges[::-1]]).coordinates


def test_multiplying_is_the_definition():
    factors = [P(3), nx.star_graph(3), C(5)]
    product = PRODUCT.multiply(*(to_pfd(each).adjacency for each in factors))
    assert nx.utils.edges_equal(to_networkx(product).edges, box(*factors).edges)
    assert PRODUCT.size((len(each), each.size()) for each in factors) == (product.n, product.m)


def test_the_check_rejects_any_other_graph_or_coordinates():
    grid = box(P(3), C(5))
    result = PRODUCT.factor(to_pfd(grid))
    labels = result.component, result.coordinates, result.factors
    swapped = grid.copy()  # the degrees stay
    swapped.remove_edges_from([(0, 1), (2, 3)])
    swapped.add_edges_from([(0, 2), (1, 3)])
    wrong = [
        swapped,
        *(
            nx.symmetric_difference(grid, nx.compose(nx.empty_graph(15), P(pair)))
            for pair in K(15).edges
        ),
    ]
    for graph in wrong:
        with pytest.raises(MismatchError):
            PRODUCT.check(to_pfd(graph).adjacency, *labels)
    for v in range(1, 15):
        coordinates = result.coordinates.copy()
        coordinates[[0, v]] = coordinates[[v, 0]]
        with pytest.raises(MismatchError):
            PRODUCT.check(result.graph.adjacency, result.component, coordinates, result.factors)


@needs_data
@pytest.mark.parametrize(
    "row",
    [row for row in rows(DATA / "distances.tsv") if row["distance_at_most"] == "0"],
    ids=lambda row: row["file"],
)
def test_published_graphs(row):
    largest = factor(DATA / row["file"]).components[0]
    assert " ".join(f"{len(f)}/{f.size()}" for f in largest.factors) == row["factors_of_largest"]
