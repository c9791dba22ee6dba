"""The map of the local algorithm: pull a batch's patches, factor them, and combine their colors."""

from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency, Subgraph, edge_arc, room_within
from pfd.arrays.bits import bit, lowest_bit, popcount, without_lowest
from pfd.arrays.jit import inlined, kernel
from pfd.arrays.sorting import position
from pfd.arrays.types import Arcs, Array, Colors, Flags, Masks, Numbers, Vertices, Words
from pfd.arrays.union_find import union
from pfd.model.marks import Kind
from pfd.strong.check_factors import common_divisor
from pfd.strong.classical import factor_subgraph
from pfd.strong.codes import Coded, as_mask, differences
from pfd.strong.cone import UNDECIDED, factor_cone, new_room
from pfd.strong.local.memo import Memo, lookup, row_for, store
from pfd.strong.local.source import Pull
from pfd.strong.local.subproducts import cut, pull_subproducts
from pfd.strong.thin import in_backbone

UNSIGNED_INDICES = True

ALONE = 1  # a vertex has no twin in some patch, which so checks its edges there
SETTLED = 2  # and that patch has all its edges


class Order(NamedTuple):
    """What all batches of one kind share."""

    kind: int
    threshold: int  # a subproduct with no more colors than this colors and checks nothing
    sizes: Numbers  # of each class
    loose: Flags  # per class: any checked edge between two of these is handed on


class Edges(NamedTuple):
    """Checked edges of G/S, sorted."""

    keys: Array  # as `edge_keys` gives them
    first: Colors  # the color that bit 0 of its mask stands for
    masks: Masks  # the colors in which its ends differ
    kinds: Array  # the Kind that first checked it

    @staticmethod
    def empty(count: int) -> "Edges":
        kinds = np.int64, np.int32, np.int32, np.uint8
        return Edges._make(np.empty(count, each) for each in kinds)

    def part(self, low: int, high: int) -> "Edges":
        return Edges(*(column[low:high] for column in self))

    def resized(self, kept: int, count: int) -> "Edges":
        larger = Edges.empty(count)
        for new, old in zip(larger, self, strict=True):
            new[:kept] = old[:kept]
        return larger


class Patches(NamedTuple):
    """Per subproduct. Their colors are numbered one after another."""

    centers: Vertices  # x, of its pair (x, y)
    colors: Numbers  # its number of prime factors, complete ones aside
    thin: Flags
    prime: Flags  # with the twins that it has in G

    @staticmethod
    def at(centers: Vertices) -> "Patches":
        return Patches(centers, *(np.empty(len(centers), each) for each in (np.int32, bool, bool)))

    @staticmethod
    def joined(parts: list["Patches"]) -> "Patches":
        none = Patches.at(np.empty(0, np.int32))
        return Patches(*map(np.concatenate, zip(none, *parts, strict=True)))


class Coloring(NamedTuple):
    """The combined coloring of a batch."""

    patches: Patches
    edges: Edges
    joined: Colors  # union-find over the colors: those that share an edge are one
    members: Vertices
    states: Array  # of the members: ALONE and SETTLED


class _Batch(NamedTuple):
    """A `Coloring` in the making, by arc and by vertex of the pulled graph."""

    first: Colors
    masks: Masks  # 0 for an edge that is not handed on
    joined: Colors
    states: Array


class _Patch(NamedTuple):
    """Room for one subproduct after another."""

    members: Vertices
    sizes: Numbers
    graph: Subgraph
    coded: Coded
    sides: Words  # per vertex: the colors of its checked Cartesian edges


def factor_backbone(
    order: Order, wanted: Flags, pull: Pull, vertices: Vertices
) -> tuple[Flags, Coloring]:
    """Whether each vertex is in the backbone, and the neighborhoods of the wanted ones that are."""
    pairs = vertices.repeat(2).reshape(-1, 2)
    graph, members = pull_subproducts(pull, order.kind, pairs)
    maximal = in_backbone(*graph, vertices)
    return maximal, _factor(
        order, graph, members, pairs.compress(maximal & wanted[vertices], axis=0)
    )


def factor_batch(order: Order, pull: Pull, pairs: Array) -> Coloring:
    return _factor(order, *pull_subproducts(pull, order.kind, pairs), pairs)


def _factor(order: Order, graph: Adjacency, members: Vertices, pairs: Array) -> Coloring:
    arcs, n = len(graph.heads), graph.n
    # A product of k factors has at least 2^k vertices.
    joined = np.empty(len(pairs) * len(members).bit_length(), np.int32)
    per_arc = np.empty(arcs, np.int32), np.empty(arcs, np.int32)  # only the members' are touched
    batch = _Batch(*per_arc, joined, np.zeros(n, np.uint8))
    patches = Patches.at(pairs[:, 0].copy())
    used = _factor_all(*graph, order, members, pairs, Memo.for_patches(len(pairs)), batch, patches)
    edges = Edges.empty(int((graph.starts[members + 1] - graph.starts[members]).sum()) // 2)
    count = _list_edges(*graph, members, batch, order.kind, edges)
    edges = edges.part(0, count)
    return Coloring(patches, edges, joined[:used].copy(), members, batch.states[members])


@kernel
def _factor_all(
    starts: Arcs,
    heads: Vertices,
    order: Order,
    region: Vertices,
    pairs: Array,
    memo: Memo,
    batch: _Batch,
    patches: Patches,
) -> int:
    """Fill in ``batch`` and ``patches``, and count the colors."""
    sub, most = room_within(starts, region), len(region)
    coded = Coded(np.empty(most, np.int64), np.empty(most, np.bool_))
    members, sizes = np.empty(most, np.int32), np.empty(most, np.int32)
    patch = _Patch(members, sizes, sub, coded, np.empty(most, np.int64))
    room = new_room(most, len(sub.heads))
    for v in region:
        for arc in range(starts[v], starts[v + 1]):
            batch.masks[arc] = 0
    used = 0
    for p in range(len(pairs)):
        n = cut(starts, heads, order.kind, pairs[p], members, sub)
        for i in range(n):
            sizes[i] = order.sizes[members[i]]
        row = row_for(memo, sub, sizes[:n])
        tops = lookup(memo, row, n, coded)
        if tops == UNDECIDED:
            if order.threshold < 0:  # or else fibers are numbered in the classical order of colors
                tops = factor_cone(sub.starts, sub.heads, sizes[:n], room, coded)
            if tops == UNDECIDED:
                rows = sub.starts[: n + 1]
                tops = factor_subgraph(rows, sub.heads[: rows[n]], sizes[:n], coded)
            store(memo, row, n, coded, tops)
        colors, thin = popcount(tops), True
        for i in range(n):
            thin &= coded.alone[i]
        prime = colors == 1 and not _has_complete_factor(patch, n)
        patches.colors[p], patches.thin[p], patches.prime[p] = colors, thin, prime
        for color in range(used, used + colors):
            batch.joined[color] = color
        if colors > order.threshold:
            _mark_vertices(starts, patch, n, batch.states)
            _hand_on(order, patch, n, tops, thin, prime, used, batch)
        if order.kind == Kind.HYPERCUBE.value:
            _merge_hypercube(patch, n, tops, pairs[p], used, batch)
        used += colors
    return used


@inlined
def _has_complete_factor(patch: _Patch, n: int) -> bool:
    """Whether the sizes of the patch's own S-classes have a common divisor. It has one color."""
    weights = patch.sides  # with one color, a vertex's code is the number of its S-class
    for v in range(n):
        weights[v] = 0
    for v in range(n):
        weights[patch.coded.codes[v]] += patch.sizes[v]
    divisor = 0
    for v in range(n):
        if weights[v]:
            divisor = common_divisor(divisor, weights[v])
    return divisor > 1


@inlined
def _mark_vertices(starts: Arcs, patch: _Patch, n: int, states: Array) -> None:
    for v in range(n):
        u, rows = patch.members[v], patch.graph.starts
        is_whole = rows[v + 1] - rows[v] == starts[u + 1] - starts[u]
        states[u] |= (ALONE | SETTLED * is_whole) * patch.coded.alone[v]


@inlined
def _merge_hypercube(
    patch: _Patch, n: int, tops: int, pair: Vertices, base: int, batch: _Batch
) -> None:
    """Algorithm 2: a Cartesian edge of G is a diagonal here, so it joins these colors."""
    sub, (codes, alone) = patch.graph, patch.coded
    x, y = position(patch.members, 0, n, pair[0]), position(patch.members, 0, n, pair[1])
    arc = sub.arcs[edge_arc(sub.starts, sub.heads, x, y)]
    diagonal = as_mask(tops, differences(tops, codes[x], codes[y])) * (alone[x] | alone[y])
    while diagonal:
        combine(batch.first, batch.masks, batch.joined, arc, base, diagonal & -diagonal)
        diagonal &= diagonal - 1


@inlined
def _hand_on(
    order: Order,
    patch: _Patch,
    n: int,
    tops: int,
    thin: bool,
    prime: bool,
    base: int,
    batch: _Batch,
) -> None:
    """Combine the checked edges that hold the fibers together, and those between loose vertices.

    The fibers need the Cartesian edges, unless the patch proves its component prime. A diagonal of
    a neighborhood may lie within a fiber too, but there is a way around it if the patch is thin,
    or if it has two colors and each end has a checked side in one of them. Other subproducts check
    no new edge but loose ones.
    """
    members, _, (rows, heads, arcs, _), (codes, alone), sides = patch
    needs_diagonals = order.kind == Kind.NEIGHBORHOOD.value and not thin
    for v in range(n if needs_diagonals else 0):
        seen = 0
        for w in heads[rows[v] : rows[v + 1]]:
            colors = differences(tops, codes[v], codes[w])
            seen |= colors * ((popcount(colors) == 1) & (alone[v] | alone[w]))
        sides[v] = seen
    for v in range(n):
        arc, is_loose = rows[v + 1] - 1, order.loose[members[v]]
        while heads[arc] > v:
            last, needed = arc, 0  # a word of arcs at a time: no branch to mispredict
            while heads[arc] > v and last - arc < 64:
                w = heads[arc]
                colors = differences(tops, codes[v], codes[w])
                is_needed = (popcount(colors) == 1) & (not prime)
                if needs_diagonals:
                    has_no_side = min(colors & sides[v], colors & sides[w]) == 0
                    is_needed |= popcount(colors) + has_no_side > 2
                if is_loose:
                    is_needed |= order.loose[members[w]]
                needed |= bit(last - arc) * (is_needed & (alone[v] | alone[w]))
                arc -= 1
            while needed:
                own, needed = last - lowest_bit(needed), without_lowest(needed)
                mask = as_mask(tops, differences(tops, codes[v], codes[heads[own]]))
                combine(batch.first, batch.masks, batch.joined, arcs[own], base, mask)


@inlined
def combine(first: Colors, masks: Masks, joined: Colors, edge: int, base: int, mask: int) -> None:
    """The combined coloring, at one edge: a subproduct whose colors begin at ``base`` has seen it.

    Colors that share a Cartesian edge become one. The mask of a diagonal is kept for as long as
    nothing better is known, because the edge may be Cartesian in the whole graph.
    """
    if masks[edge] == 0 or (popcount(mask) == 1 and popcount(masks[edge]) != 1):
        first[edge], masks[edge] = base, mask
    elif popcount(mask) == 1:
        union(joined, first[edge] + lowest_bit(masks[edge]), base + lowest_bit(mask))


@kernel
def _list_edges(
    starts: Arcs, heads: Vertices, members: Vertices, batch: _Batch, kind: int, edges: Edges
) -> int:
    """Write the edges that are handed on, and count them."""
    count = 0
    for v in members:
        arc = position(heads, starts[v], starts[v + 1], v)
        for up in range(arc + 1, starts[v + 1]):
            if batch.masks[up]:
                edges.keys[count], edges.kinds[count] = (v << 32) + heads[up], kind
                edges.first[count], edges.masks[count] = batch.first[up], batch.masks[up]
                count += 1
    return count
