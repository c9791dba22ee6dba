"""Seeded products of small random graphs, whose own factors the oracle finds."""

import random

import networkx as nx
import pytest

from tests.graphs import (
    assert_multiplies_back,
    both_methods,
    factors_of,
    members_of,
    random_connected,
    shuffled,
    times,
    verified,
    with_twins,
)
from tests.oracle import prime_factors, same_up_to_isomorphism
from tests.shared import CASES


def two(rng):
    return [random_connected(rng.randint(2, 8), rng) for _ in range(2)]


def twins(rng):
    return [with_twins(random_connected(rng.randint(2, 5), rng), 2, rng) for _ in range(2)]


def complete(rng):
    thin = random_connected(rng.randint(3, 5), rng)
    return [nx.complete_graph(rng.choice([2, 3, 4, 6, 9])), with_twins(thin, 1, rng)]


def many(rng):
    count = rng.randint(3, 4)
    return [random_connected(rng.randint(2, 7 - count), rng) for _ in range(count)]


def primes_of(parts):
    return [prime for part in parts for prime in prime_factors(part)]


@both_methods
@pytest.mark.parametrize("draw", [two, twins, complete, many])
def test_a_shuffled_product_gives_its_factors_back(draw, method):
    for seed in range(40):
        rng = random.Random(seed)
        parts = draw(rng)
        graph = shuffled(times(*parts), rng)
        result = verified(graph, method)
        assert same_up_to_isomorphism(factors_of(result), primes_of(parts)), seed
        assert_multiplies_back(graph, result)


@both_methods
def test_each_component_of_a_union_gives_its_factors_back(method):
    for seed in range(15):
        rng = random.Random(seed)
        pieces = [draw(rng) for draw in rng.choices([two, twins, complete, many], k=3)]
        pieces += [[random_connected(n, rng)] for n in (1, 1, 2, 7)]
        union = nx.disjoint_union_all([times(*parts) for parts in pieces])
        number = dict(enumerate(rng.sample(range(len(union)), len(union))))
        graph = nx.relabel_nodes(union, number)
        result = verified(graph, method)
        assert len(result.witnesses) == len(pieces)
        start = 0
        for parts in pieces:
            component = result.component[number[start]]
            assert same_up_to_isomorphism(factors_of(result, component), primes_of(parts)), seed
            start += len(members_of(result, component))
        assert_multiplies_back(graph, result)


@both_methods
def test_a_small_product_with_one_change_has_the_oracles_factors(method):
    for seed in range(100):
        rng = random.Random(seed)
        graph = times(random_connected(3, rng), random_connected(rng.randint(3, 4), rng))
        u, v = rng.sample(range(len(graph)), 2)
        (graph.remove_edge if graph.has_edge(u, v) else graph.add_edge)(u, v)
        assert same_up_to_isomorphism(factors_of(verified(graph, method)), prime_factors(graph)), (
            seed
        )


@both_methods
def test_twins_can_make_a_product_prime(method):
    graph = with_twins(times(nx.path_graph(3), nx.path_graph(3)), 3, random.Random(0))
    assert len(prime_factors(graph)) == len(verified(graph, method).factors) == 1


@both_methods
def test_a_graph_large_enough_for_threads_and_wide_bit_sets(method):
    rng = random.Random(0)
    parts = [nx.star_graph(70), nx.random_labeled_tree(23, seed=0), nx.path_graph(3)]
    result = verified(shuffled(times(*parts), rng), method)
    assert same_up_to_isomorphism(factors_of(result), parts)


@both_methods
def test_a_neighborhood_with_a_complete_factor_of_its_own_is_no_witness(method):
    """The class sizes in G have the gcd 1, but ⟨N[0]⟩ is K2 ⊠ P3."""
    graph = nx.read_edgelist(CASES / "false-witness.txt", nodetype=int)
    assert len(prime_factors(nx.ego_graph(graph, 0))) == 2
    assert verified(graph, method).witnesses[0] != 0


@both_methods
def test_twins_that_only_the_outside_tells_apart_give_no_false_witness(method):
    for seed in range(60):
        rng = random.Random(seed)
        cone = nx.star_graph(rng.randint(2, 3))
        graph = times(cone, nx.complete_graph(rng.randint(2, 3)))
        twins_of_apex = sum(graph.degree[v] == len(graph) - 1 for v in graph)
        clique = range(len(graph), len(graph) + rng.randint(1, 3))
        attached = rng.sample(range(twins_of_apex, len(graph)), 2)
        graph.add_edges_from((u, v) for u in clique for v in [*attached, *clique] if u != v)
        [witness] = verified(graph, method).witnesses
        assert witness < 0 or len(prime_factors(nx.ego_graph(graph, witness))) == 1, seed
