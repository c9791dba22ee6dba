"""Multiplying back where the graph is not at hand, but a digest of each neighborhood is.

Each vertex gets a tag of 64 bits, salted anew for each run, and the digest of a set is the sum of
its tags. Since ``N[(x, y)] = N[x] × N[y]``, summing the tags along one factor after another gives
the digests that the product has. A wrong neighborhood passes with a chance of about 2⁻⁶⁴.
"""

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array, Flags, Numbers
from pfd.errors import MismatchError
from pfd.model.factors import Factors

_CHUNK = 2**16  # vertices whose neighbors in one factor are listed at once


def mixed(values: Array, salt: int) -> Array:
    """The finalizer of SplitMix64."""
    x = values.astype(np.uint64) + np.uint64(salt * 0x9E3779B97F4A7C15 % 2**64)
    x = (x ^ x >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ x >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray(x ^ x >> np.uint64(31))


def check_digests(
    digests: Array, salt: int, component: Numbers, coordinates: Array, factors: Factors, of: Flags
) -> None:
    """Raise MismatchError unless the components ``of`` are the products of their factors."""
    sizes = np.bincount(component, minlength=len(of))
    placed = np.arange(coordinates.shape[1]) < factors.counts[component, None]
    if not (np.array_equal(factors.cells, sizes) and np.array_equal(coordinates >= 0, placed)):
        raise MismatchError("the factors' sizes do not multiply to the number of vertices")
    cell, strides = _cells(sizes, component, coordinates, factors)
    if np.any(np.bincount(cell) != 1):
        raise MismatchError("the coordinates do not fill their grid")

    sums = np.empty(len(cell), np.uint64)  # by cell
    sums[cell] = mixed(np.arange(len(cell)), salt)
    for i, stride in enumerate(strides):
        before = sums.copy()
        vertices = np.flatnonzero(placed[:, i] & of[component])
        for start in range(0, len(vertices), _CHUNK):
            chunk = vertices[start : start + _CHUNK]
            xs = factors.offsets[factors.first[component[chunk]] + i] + coordinates[chunk, i]
            cells = cell[chunk]
            sums[cells] = _sum_along(factors.adjacency, xs, cells, stride[chunk], before)
    if np.any((sums[cell] != digests) & of[component]):
        raise MismatchError("the factors do not multiply back to the graph")


def _cells(
    sizes: Array, component: Numbers, coordinates: Array, factors: Factors
) -> tuple[Array, list[Array]]:
    """Each vertex's cell, with the components' grids end to end, and its stride in each factor."""
    cell = offsets(sizes)[component]
    stride, strides = sizes[component], []
    lengths = np.append(factors.vertices, 1)  # the last stands for a factor that a component lacks
    for i, xs in enumerate(coordinates.T):
        factor = np.where(xs >= 0, factors.first[component] + i, -1)
        stride = stride // lengths[factor]
        cell += np.maximum(xs, 0) * stride
        strides.append(stride)
    return cell, strides


def _sum_along(factor: Adjacency, xs: Array, cells: Array, strides: Array, values: Array) -> Array:
    """For each cell, the sum of the values over N[x] in its fiber, where it has the vertex x."""
    tails, heads = factor.arcs_from(xs)
    counts = factor.starts[xs + 1] - factor.starts[xs]
    neighbors = np.repeat(cells, counts) + (heads - tails) * np.repeat(strides, counts)
    return np.asarray(np.add.reduceat(values[neighbors], offsets(counts)[:-1]))
