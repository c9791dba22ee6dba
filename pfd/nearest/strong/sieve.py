"""What rules out a single edit under the strong product. See `pfd.nearest.single_edit`.

Neighborhoods multiply. So at a vertex x of A ⊠ B, |N[x]| is p·q for the sizes p and q of its
neighborhoods in A and in B, and the numbers |N[x] ∩ N[w]| of its neighbors w obey three rules:

- None is prime.
- It is a multiple of q for the p - 1 neighbors in the A-layer of x.
- It is a multiple of p for the q - 1 neighbors in the B-layer of x.

A vertex for which no p and q fit is a witness.
"""

import numpy as np

from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Array, Flags, Numbers
from pfd.nearest.common_neighbors import (
    EdgeEdit,
    PairTables,
    count_common,
    edit_of,
    list_neighbors,
)
from pfd.nearest.strong.bounds import is_prime


def may_be_missing(tables: PairTables) -> Flags:
    """(n, n): the pairs that are not adjacent, and whose edge could lie in a K4 as it must."""
    return np.asarray((tables.common >= 2) & ~tables.is_adjacent)


@kernel
def are_witnesses(tables: PairTables, pairs: Array, vertices: Array) -> Flags:
    """Whether each of the vertices is a witness after the edit of its own pair."""
    found = np.empty(len(vertices), np.bool_)
    scratch = np.empty(len(tables.common), np.int32)
    for i in range(len(vertices)):
        edit = edit_of(tables, pairs[i, 0], pairs[i, 1])
        found[i] = _is_witness(tables, edit, vertices[i], scratch)
    return found


@inlined
def _is_witness(tables: PairTables, edit: EdgeEdit, x: int, scratch: Numbers) -> bool:
    size = count_common(tables, edit, x, x)
    if is_prime(size):
        return True
    degree = list_neighbors(tables, edit, x, scratch)
    shared = scratch[:degree]  # each neighbor gives way to its number of common neighbors
    for i in range(degree):
        shared[i] = count_common(tables, edit, x, shared[i])
        if is_prime(shared[i]):
            return True
    p = 2
    while p * p <= size:
        q = size // p
        if p * q == size and _multiples(shared, q) >= p - 1 and _multiples(shared, p) >= q - 1:
            return False
        p += 1
    return True


@inlined
def _multiples(numbers: Numbers, divisor: int) -> int:
    count = 0
    for number in numbers:
        if number % divisor == 0:
            count += 1
    return count
