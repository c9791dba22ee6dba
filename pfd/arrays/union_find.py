"""Disjoint sets in an array of parents. The root of a set is its smallest member."""

from pfd.arrays.jit import inlined
from pfd.arrays.types import Array

UNSIGNED_INDICES = True


@inlined
def separate(parent: Array) -> None:
    """Make each member a set of its own."""
    for i in range(len(parent)):
        parent[i] = i


@inlined
def find(parent: Array, i: int) -> int:
    """The root of the set of i. The path to it is halved on the way."""
    while parent[i] != i:
        parent[i] = parent[parent[i]]
        i = parent[i]
    return i


@inlined
def union(parent: Array, i: int, j: int) -> None:
    i, j = find(parent, i), find(parent, j)
    parent[max(i, j)] = min(i, j)


@inlined
def flatten(parent: Array) -> None:
    """Make each member's parent its root."""
    for i in range(len(parent)):
        parent[i] = parent[parent[i]]  # a parent is smaller than its child, so it is done already


@inlined
def number_sets(parent: Array, number: Array) -> int:
    """Number the sets by their smallest members, and count them. ``number`` may be ``parent``."""
    count = 0
    for i in range(len(parent)):
        if parent[i] == i:
            number[i] = count
            count += 1
        else:
            number[i] = number[parent[i]]  # a parent is smaller than its child, so it has a number
    return count
