"""From a product coloring of G/S to coordinates in the prime factors of G.

The gcd l of the S-class sizes gives one K_p for each prime p in l. What is left of a class's size
is a product over the factors: a factor has, at its vertex x, as many twins as the gcd of the
sizes at coordinate x. The vertices of a class take its twins' coordinates in the order of their
ids, like the digits of a counter.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import component_slice
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.types import Array, Flags, Numbers, Vertices
from pfd.strong.check_factors import Colored, common_divisor, split_colors
from pfd.strong.thin import Classes

UNSIGNED_INDICES = True


class _Twins(NamedTuple):
    """In factor i, class q has the ``number[i, q]`` coordinates from ``lowest[i, q]`` on."""

    lowest: Numbers
    number: Numbers


def lift(classes: Classes, colored: Colored, wanted: Flags, is_whole: bool) -> tuple[Array, Array]:
    """CheckFactors, then the lift, for the wanted components. The others are prime.

    ``is_whole`` says whether the coloring has all edges of G/S. Returns (k, n) raw coordinates, as
    `assemble` takes them, and each component's number of factors.
    """
    sizes = classes.sizes
    most_complete_factors = int(sizes.max(initial=1)).bit_length() - 1
    shape = int(colored.colors.max(initial=1)) + most_complete_factors, len(sizes)
    twins = _Twins(np.zeros(shape, np.int32), np.ones(shape, np.int32))
    # A prime component is its own factor, so each of its vertices has a coordinate to itself.
    twins.lowest[0] = np.cumsum(sizes) - sizes
    twins.number[0] = sizes
    degrees = sizes[:0] if is_whole else classes.neighborhood_sizes[classes.representatives]
    counts = _lift_components(colored, sizes, degrees, classes.bounds, wanted, twins)
    raw = np.empty((counts.max(initial=0), len(classes.place)), np.int32)
    _deal(classes.place, twins, np.zeros(len(sizes), np.int32), raw)
    return raw, counts


@kernel
def _lift_components(
    colored: Colored, sizes: Numbers, degrees: Numbers, bounds: Array, wanted: Flags, twins: _Twins
) -> Numbers:
    """Fill in ``twins``, and count each component's factors."""
    starts, heads = colored.graph
    counts = np.empty(len(wanted), np.int32)
    for c in range(len(wanted)):
        if not wanted[c]:
            counts[c] = 1
            continue
        low, high = bounds[c], bounds[c + 1]
        rows, neighbors = component_slice(starts, heads, low, high)
        masks = colored.masks[starts[low] : starts[high]]
        thin_factors = split_colors(
            rows, neighbors, sizes[low:high], masks, colored.colors[c], degrees[low:high]
        )
        counts[c] = _lift_factors(thin_factors, sizes[low:high], low, twins)
    return counts


@kernel
def _lift_factors(coordinates: Array, sizes: Numbers, low: int, twins: _Twins) -> int:
    """Lift one component, whose classes begin at ``low``, and count its factors.

    ``coordinates`` are those of the classes in the thin factors. The complete factors come last.
    """
    first_label = twins.lowest[0, low]  # each component takes its coordinates from its own range
    complete = 0
    for size in sizes:
        complete = common_divisor(complete, size)
    for i in range(len(coordinates)):
        labels = np.zeros(len(sizes) + 1, np.int32)
        _label_twins(coordinates[i], sizes, complete, first_label, labels)
        row = _rank(coordinates, i)
        for q in range(len(sizes)):
            x = coordinates[i, q]
            twins.lowest[row, low + q] = labels[x]
            twins.number[row, low + q] = labels[x + 1] - labels[x]
    count, prime = len(coordinates), 2
    while complete > 1:
        while complete % prime:
            prime += 1
        for q in range(low, low + len(sizes)):
            twins.lowest[count, q], twins.number[count, q] = first_label, prime
        count += 1
        complete //= prime
    return count


@inlined
def _rank(coordinates: Array, i: int) -> int:
    """Row i's place in lexicographic order. The colors' own order varies with the method."""
    rank = 0
    for j in range(len(coordinates)):
        if j != i:
            q = 0
            while coordinates[j, q] == coordinates[i, q]:
                q += 1
            rank += coordinates[j, q] < coordinates[i, q]
    return rank


@inlined
def _label_twins(x: Array, sizes: Array, complete: int, first_label: int, labels: Array) -> None:
    """Give the twins at a thin factor's vertex i the labels ``labels[i]`` to ``labels[i + 1] - 1``.

    Class q lies at the factor's vertex ``x[q]``. ``labels`` is zeros at first.
    """
    divisors = labels[1:]
    for q in range(len(x)):
        divisors[x[q]] = common_divisor(divisors[x[q]], sizes[q])
    labels[0] = first_label
    for i in range(len(x)):
        twins = divisors[i] // complete if complete > 1 else divisors[i]  # a division is slow
        labels[i + 1] = labels[i] + twins


@inlined
def _deal(place: Vertices, twins: _Twins, dealt: Numbers, raw: Array) -> None:
    """Give each vertex the next coordinates of its class. ``dealt`` counts those of each class."""
    for v in range(len(place)):
        q = place[v]
        counter = dealt[q]
        dealt[q] += 1
        for i in range(len(raw)):
            raw[i, v] = twins.lowest[i, q]
            if counter:
                raw[i, v] += counter % twins.number[i, q]
                counter //= twins.number[i, q]
