"""Cartesian products, and primes that look like them."""

import networkx as nx
import numpy as np

from tests.graphs import times


def box(*factors):
    return times(*factors, product="cartesian")


def bundle(n, fiber, twist):
    """A ring of n copies of the fiber, closed through one of its automorphisms."""
    graph = nx.cartesian_product(nx.path_graph(n), fiber)
    graph.add_edges_from(((n - 1, x), (0, twist.get(x, x))) for x in fiber)
    return nx.convert_node_labels_to_integers(graph)


def squares_everywhere(t):
    """The edges of a prime graph in which any two edges at a vertex span exactly one square.

    It is the Cayley graph of GF(2^t)² with the generators (x, x³), for t from 3 to 8.
    """
    modulus = {3: 0xB, 4: 0x13, 5: 0x25, 6: 0x43, 7: 0x83, 8: 0x11D}[t]  # primitive polynomials
    powers = [1]
    while len(powers) < 2**t - 1:
        doubled = 2 * powers[-1]
        powers.append(min(doubled, doubled ^ modulus))
    generators = [x << t | powers[3 * i % len(powers)] for i, x in enumerate(powers)]
    tails = np.arange(4**t).repeat(len(generators))
    heads = tails ^ np.tile(generators, 4**t)
    return np.column_stack([tails, heads])[tails < heads]


LOOKALIKES = {
    "Möbius ladder": bundle(9, nx.path_graph(2), {0: 1, 1: 0}),
    "Möbius strip": bundle(7, nx.path_graph(5), {x: 4 - x for x in range(5)}),
    "twisted torus": bundle(8, nx.cycle_graph(7), {x: (x + 2) % 7 for x in range(7)}),
    "Klein bottle": bundle(6, nx.cycle_graph(6), {x: -x % 6 for x in range(6)}),
    "twisted at a far fork": bundle(
        5, nx.Graph([*nx.path_graph(12).edges, (10, 12)]), {11: 12, 12: 11}
    ),
    "squares everywhere": nx.Graph(squares_everywhere(3).tolist()),
    "folded cube": nx.Graph([(v, v ^ bit) for v in range(32) for bit in (1, 2, 4, 8, 16, 31)]),
}
