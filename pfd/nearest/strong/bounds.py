"""Lower bounds on the distance to a strong product. docs/near-products.md has the proofs.

In a product, ``|N[u] ∩ N[v]|`` is no prime number where u and v are equal or adjacent. Where it is,
v is a witness: an edit must end at v or lie within N[v]. Witnesses whose neighborhoods share at
most one vertex need an edit each.
"""

import numpy as np

from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Arcs, Array, Flags, Vertices
from pfd.model.result import Result
from pfd.strong.witness import has_prime_size

_MOST_SHARING = 16  # chosen neighborhoods at one vertex: a hub must not make the choice quadratic


def lower_bounds(exact: Result) -> dict[str, Array]:
    """For each argument, the edits that it proves each component to need."""
    graph, prime = exact.graph.adjacency, exact.factors.counts < 2
    witness = has_prime_size(graph)
    by_size = np.bincount(exact.component[witness], minlength=len(prime))
    _add_witnesses(*graph, prime[exact.component], witness)
    witnesses = np.flatnonzero(witness)
    # The least crowded go first, since they rule out the fewest others.
    crowd = _crowds(*graph, witnesses)
    witnesses = witnesses[np.argsort(crowd, kind="stable")]
    apart = witnesses[_apart(*graph, witnesses)]
    return {
        "exact factorization": prime.astype(np.int64),
        "prime neighborhoods far apart": np.bincount(exact.component[apart], minlength=len(prime)),
        "neighborhoods of prime size": (by_size + 1) // 2,
    }


@kernel
def _add_witnesses(starts: Arcs, heads: Vertices, wanted: Flags, witness: Flags) -> None:
    """Flag both ends of each edge whose ends' neighborhoods share a prime number of vertices."""
    neighbor_of = np.full(len(wanted), -1, np.int32)
    for v in range(len(wanted)):
        if not wanted[v]:
            continue
        for u in heads[starts[v] : starts[v + 1]]:
            neighbor_of[u] = v
        for u in heads[starts[v] : starts[v + 1]]:
            # Each edge is met once, from its larger end, so that the shorter list is the one read.
            size_of_u, size_of_v = starts[u + 1] - starts[u], starts[v + 1] - starts[v]
            is_smaller = size_of_u < size_of_v or (size_of_u == size_of_v and u < v)
            if is_smaller and not (witness[u] and witness[v]):
                shared = 0
                for arc in range(starts[u], starts[u + 1]):
                    shared += neighbor_of[heads[arc]] == v
                if is_prime(shared):
                    witness[u] = witness[v] = True


@inlined
def is_prime(number: int) -> bool:
    if number % 2 == 0:
        return number == 2
    divisor = 3
    while divisor * divisor <= number and number % divisor:
        divisor += 2
    return divisor * divisor > number


@kernel
def _crowds(starts: Arcs, heads: Vertices, witnesses: Array) -> Array:
    """For each witness, how many vertices it shares with the others' neighborhoods, in all."""
    load, crowd = np.zeros(len(starts) - 1, np.int32), np.zeros(len(witnesses), np.int64)
    for v in witnesses:
        for u in heads[starts[v] : starts[v + 1]]:
            load[u] += 1
    for i in range(len(witnesses)):
        for u in heads[starts[witnesses[i]] : starts[witnesses[i] + 1]]:
            crowd[i] += load[u] - 1
    return crowd


@kernel
def _apart(starts: Arcs, heads: Vertices, witnesses: Array) -> Flags:
    """Choose greedily, so that no two chosen neighborhoods share two vertices."""
    chosen, met = np.zeros(len(witnesses), np.bool_), np.full(len(witnesses), -1, np.int32)
    # The chosen witnesses in N[u] are the first count[u] entries of u's row.
    count, rows = np.zeros(len(starts) - 1, np.int32), np.empty(len(heads), np.int32)
    for i in range(len(witnesses)):
        around = heads[starts[witnesses[i]] : starts[witnesses[i] + 1]]
        chosen[i] = True
        for u in around:
            chosen[i] &= count[u] < _MOST_SHARING
            for other in rows[starts[u] : starts[u] + count[u]]:
                chosen[i] &= met[other] != i  # or else this is the second vertex that they share
                met[other] = i
        if chosen[i]:
            for u in around:
                rows[starts[u] + count[u]] = i
                count[u] += 1
    return chosen
