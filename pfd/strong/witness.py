"""One vertex can prove a component prime.

In a product, ⟨N[v]⟩ is a product of two graphs with at least two vertices each. So v is a witness
if ``|N[v]|`` is a prime number, or if ⟨N[v]⟩ is a prime graph. If any vertex is one, a backbone
vertex is, since a neighborhood within a product is a product.
"""

from math import isqrt

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array


def has_prime_size(graph: Adjacency) -> Array:
    """Whether ``|N[v]|`` is a prime number, for each v."""
    return are_prime(np.diff(graph.starts))


def are_prime(sizes: Array) -> Array:
    """Whether each is a prime number, by the sieve of Eratosthenes."""
    is_prime = np.arange(sizes.max(initial=1) + 1) > 1
    for p in range(2, isqrt(len(is_prime)) + 1):
        is_prime[p * p :: p] = False
    return np.asarray(is_prime[sizes])


def first_in_each(components: int, component: Array, vertices: Array) -> Array:
    """For each component, the first of the vertices that lies in it, or -1."""
    first = np.full(components, len(component))
    np.minimum.at(first, component[vertices], vertices)
    return np.where(first < len(component), first, -1)
