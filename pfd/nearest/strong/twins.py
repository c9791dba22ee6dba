"""Seeds for a graph with twins, whose squares do not say to which factor a twin belongs.

The exact method factors G/S and then shares out the sizes of the classes. These seeds do the same
with classes of vertices that are nearly twins. K2 ⊠ H leaves nothing to factor in G/S, and is found
by pairing the vertices instead.
"""

from collections.abc import Iterator
from itertools import chain, islice, zip_longest

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.jit import kernel
from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array, Numbers, Vertices
from pfd.nearest.budget import Budget
from pfd.nearest.placement import EDGE, Placement
from pfd.nearest.polish import polish, with_layers
from pfd.nearest.strong.growth import grow
from pfd.nearest.strong.squares import likenesses, square_seeds
from pfd.strong.product import PRODUCT

_TWIN_LIKENESS = (0.95, 0.9, 0.85)  # how much damage has parted twins is not known, so try each
_FEWEST_MERGED = 0.1  # of the vertices; with fewer twins, squares avoid them by chance


def seeds(graph: Adjacency, rng: np.random.Generator, budget: Budget) -> Iterator[Placement]:
    """The seeds from twins, if there are any, in turn with the seeds from squares."""
    squares = square_seeds(graph, rng)
    if (first := next(squares, None)) is None:
        return
    alike = likenesses(*graph, *graph.edges())
    from_twins = chain(_paired(graph, alike), _from_quotients(graph, alike, rng, budget))
    for pair in zip_longest(from_twins, chain([first], squares)):
        yield from filter(None, pair)


def _paired(graph: Adjacency, alike: Array) -> Iterator[Placement]:
    """K2 ⊠ H from the most alike pairs, unless that needs edits for over a third of the edges."""
    most_with_a_twin = 2 * np.count_nonzero(alike >= _TWIN_LIKENESS[-1])
    if most_with_a_twin < graph.n // 4:
        return
    tails, heads = graph.edges()
    order = np.argsort(-alike, kind="stable")
    cell = np.full(graph.n, -1, np.int32)
    _match_greedily(tails[order], heads[order], cell)
    pairs = Placement.on_cells(graph, EDGE, EDGE, cell, PRODUCT)
    found = with_layers(pairs, 0, pairs.coordinates)
    if found and 3 * found.distance <= graph.m:
        yield found


@kernel
def _match_greedily(tails: Vertices, heads: Vertices, cell: Vertices) -> None:
    """Give the ends of each edge in turn the next two cells, if they have none."""
    pairs = 0
    for e in range(len(tails)):
        if cell[tails[e]] < 0 and cell[heads[e]] < 0:
            cell[tails[e]], cell[heads[e]] = 2 * pairs, 2 * pairs + 1
            pairs += 1


def _from_quotients(
    graph: Adjacency, alike: Array, rng: np.random.Generator, budget: Budget
) -> Iterator[Placement]:
    """Merge near twins, grow a product in the smaller graph, and part the twins again."""
    tails, heads = graph.edges()
    most_classes = (1 - _FEWEST_MERGED) * graph.n
    for least in _TWIN_LIKENESS:
        twins = alike >= least
        if graph.n - np.count_nonzero(twins) > most_classes:
            continue
        links = coo_array((alike[twins], (tails[twins], heads[twins])), (graph.n, graph.n))
        count, classes = connected_components(links, directed=False)
        if count > most_classes:
            continue
        most_classes = count - 1  # the next threshold must merge more to be worth a try
        quotient = _quotient(graph, classes)
        grown = [polish(grow(seed, rng, budget)) for seed in islice(square_seeds(quotient, rng), 2)]
        best = min(grown, key=lambda found: found.distance, default=None)
        if best and 3 * best.distance <= 2 * quotient.m:
            yield _lifted(graph, classes, best)


def _quotient(graph: Adjacency, classes: Numbers) -> Adjacency:
    """Two classes are adjacent if most of their vertices are."""
    sizes = np.bincount(classes)
    keys = classes[graph.tails()] * np.int64(len(sizes)) + classes[graph.heads]
    pairs, counts = np.unique(keys, return_counts=True)
    tails, heads = divmod(pairs, len(sizes))
    adjacent = 2 * counts > sizes[tails] * sizes[heads]
    return Adjacency.from_edges(len(sizes), tails[adjacent], heads[adjacent])


def _lifted(graph: Adjacency, classes: Numbers, thin: Placement) -> Placement:
    """Give each vertex of the thin factors its twins, and each class its block of cells."""
    sizes, placed = np.bincount(classes), thin.cell >= 0
    table = np.zeros([factor.n for factor in thin.factors], np.int64)
    table[tuple(thin.coordinates[:, placed])] = sizes[placed]
    a, b = _shared_out(table)
    order = np.argsort(classes, kind="stable")
    rank = np.empty(graph.n, np.int64)  # of each vertex within its class
    rank[order] = np.arange(graph.n) - offsets(sizes)[classes[order]]
    xs, ys = thin.coordinates[:, classes]
    row, column = divmod(rank, b[ys])  # in the block of a[x] by b[y] cells that its class gets
    cell = (offsets(a)[xs] + row) * b.sum() + offsets(b)[ys] + column
    cell[(xs < 0) | (row >= a[xs])] = -1
    first, second = map(with_twins, thin.factors, (a, b))
    return Placement.on_cells(graph, first, second, cell, PRODUCT)


def _shared_out(table: Array) -> tuple[Array, Array]:
    """Whole numbers with ``a[x] * b[y]`` near ``table[x, y]``: try each sum that b could have."""
    rows, columns = table.sum(axis=1), table.sum(axis=0)

    def fit(total: int) -> tuple[Array, Array]:
        a = np.maximum(1, np.rint(rows / total)).astype(np.int64)
        return a, np.maximum(1, np.rint(columns / a.sum())).astype(np.int64)

    def misfit(pair: tuple[Array, Array]) -> int:
        a, b = pair
        return int(np.abs(rows - a * b.sum()).sum() + np.abs(columns - b * a.sum()).sum())

    totals = range(len(columns), max(len(columns), int(rows.mean())) + 1)
    return min(map(fit, totals), key=misfit)


def with_twins(factor: Adjacency, sizes: Array) -> Adjacency:
    """The graph with ``sizes[x]`` twins in place of each vertex x."""
    of = np.repeat(np.arange(factor.n), sizes)
    closed = csr_array((np.ones(len(factor.heads), bool), factor.heads, factor.starts))
    return Adjacency.from_edges(len(of), *closed[of][:, of].nonzero())
