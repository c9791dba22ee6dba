"""The color-continuation, and its repair.

After all joins, each neighborhood has a *color set*. The continuation from ⟨N[x]⟩ to an adjacent
⟨N[y]⟩ fails if y's set has a color that x's lacks. Nearly always all neighborhoods of a component
have the same set, and there is nothing to do. This asks less than the paper, where the two
neighborhoods must share an edge of that color: here any chain of patches may have joined it.

Otherwise the distinct sets form a small graph, in which two are adjacent if two of their centers
are. The paper's BFS runs on that graph in place of the backbone. Each color is repaired where the
search first meets it, so in the end every color is joined with one of the first set.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import breadth_first
from pfd.arrays.ranges import offsets
from pfd.arrays.rows import distinct_rows
from pfd.arrays.types import Array, Colors, Flags, Vertices
from pfd.model.marks import Kind, ends_of
from pfd.strong.local.cover import Cover
from pfd.strong.local.patches import Patches
from pfd.strong.local.source import arcs_from
from pfd.strong.local.subproducts import are_indispensable

NO_COLOR = -1


class _Failures(NamedTuple):
    """The continuation from ⟨N[x]⟩ to ⟨N[y]⟩ fails for the color."""

    xs: Vertices
    ys: Vertices
    colors: Colors


def repair_continuations(cover: Cover, patches: Patches, is_undecided: Flags) -> None:
    """Find and repair the failures among the patches of components that have no witness."""
    roots = cover.roots()
    chosen = _patches_to_search(cover, patches, is_undecided, roots)
    if not len(chosen):
        return
    xs, ys, colors = _failures(cover, patches.centers[chosen], color_sets(patches, chosen, roots))

    is_thin = np.zeros(cover.n, bool)
    is_thin[patches.centers] = patches.is_thin
    both_thin = is_thin[xs] & is_thin[ys]
    _repair_by_algorithm_2(cover, roots, xs[both_thin], colors[both_thin])
    _repair_by_larger_patches(cover, xs[~both_thin], ys[~both_thin])


def color_sets(patches: Patches, chosen: Array, roots: Colors) -> Array:
    """For each chosen patch, a sorted row of its distinct colors, padded in front by `NO_COLOR`."""
    bounds = offsets(patches.color_counts)
    first, last = bounds[chosen, None], bounds[chosen + 1, None] - 1
    width = patches.color_counts[chosen].max(initial=0)
    colors = np.minimum(first + np.arange(width), last)  # a shorter row repeats its last color
    rows = np.sort(roots[colors], axis=1)
    is_repeat = rows[:, 1:] == rows[:, :-1]
    rows[:, 1:][is_repeat] = NO_COLOR
    return np.sort(rows, axis=1)


def _patches_to_search(cover: Cover, patches: Patches, is_undecided: Flags, roots: Colors) -> Array:
    """The patches of the components in which a continuation fails, sorted by their centers in G.

    Those are the components with a color that their first neighborhood lacks.
    """
    component = cover.classes.component[patches.centers]
    ids = cover.classes.representatives[patches.centers]
    first_id = np.full(len(cover.classes.bounds), np.iinfo(np.int32).max, np.int32)
    np.minimum.at(first_id, component[is_undecided], ids[is_undecided])
    is_first = ids == first_id[component]

    roots = roots[: patches.color_counts.sum()]  # the backbone's colors are the cover's first
    is_continued = np.zeros(len(roots), bool)
    is_continued[roots[np.repeat(is_first, patches.color_counts)]] = True
    failed_colors = np.flatnonzero(~is_continued[roots])
    failed_patches = np.searchsorted(offsets(patches.color_counts), failed_colors, side="right") - 1
    failed_components = component[failed_patches[is_undecided[failed_patches]]]

    chosen = np.flatnonzero(is_undecided & np.isin(component, failed_components))
    return chosen[np.argsort(ids[chosen])]


def _failures(cover: Cover, centers: Vertices, colors_of_center: Array) -> _Failures:
    """For each color but those that a search begins with, an edge xy on which it first appears."""
    sets, set_of_center = distinct_rows(colors_of_center)
    borders = _borders(cover, centers, set_of_center)
    from_set, to_set = set_of_center[borders].T
    graph_of_sets = Adjacency.from_edges(len(sets), from_set, to_set)
    # Set 0 is the first center's. The search starts anew in each further component.
    order, parent = breadth_first(*graph_of_sets, np.ones(len(sets), bool), 0)

    colors, first_cell = np.unique(sets[order], return_index=True)
    first_set = order[first_cell // sets.shape[1]]
    begins_search = parent[first_set] == first_set
    has_failed = (colors != NO_COLOR) & ~begins_search

    is_tree_edge = parent[to_set] == from_set
    border_into = np.zeros((len(sets), 2), np.int64)
    border_into[to_set[is_tree_edge]] = borders[is_tree_edge]
    xs, ys = centers[border_into[first_set[has_failed]]].T
    return _Failures(xs, ys, colors[has_failed])


def _borders(cover: Cover, centers: Vertices, set_of_center: Array) -> Array:
    """The first edge from each color set to each other one, as a pair of places in ``centers``."""
    place = np.full(cover.n, -1)
    place[centers] = np.arange(len(centers))
    # Every border has an end outside the commonest set, so only those ends' edges are fetched.
    is_uncommon = np.zeros(cover.n, bool)
    is_uncommon[centers] = set_of_center != np.bincount(set_of_center).argmax()

    borders = np.empty((0, 2), np.int64)
    for tails, heads in arcs_from(cover.source, is_uncommon):
        xs, ys = place[tails], place[heads]
        is_border = (ys >= 0) & (set_of_center[xs] != set_of_center[ys])
        found = np.column_stack([xs, ys])[is_border]
        borders = np.unique(np.vstack([borders, found, found[:, ::-1]]), axis=0)
        _, first_between_sets = np.unique(set_of_center[borders], axis=0, return_index=True)
        borders = borders[first_between_sets]
    return borders


def _repair_by_algorithm_2(cover: Cover, roots: Colors, xs: Vertices, colors: Colors) -> None:
    """Both neighborhoods are thin: take an edge xw of the failed color, and make it Cartesian."""
    cover.add(Kind.HYPERCUBE, xs, _neighbors_by_color(cover, roots, xs, colors))


def _repair_by_larger_patches(cover: Cover, xs: Vertices, ys: Vertices) -> None:
    """Factor the edge-neighborhood of each xy that is indispensable in it, and N* of the others."""
    pairs = np.unique(np.column_stack([xs, ys]), axis=0)
    answers = cover.source.map(are_indispensable, pairs)
    is_indispensable = np.concatenate([np.empty(0, bool), *answers])
    cover.add(Kind.EDGE_NEIGHBORHOOD, *pairs[is_indispensable].T)
    cover.add(Kind.N_STAR, *pairs[~is_indispensable].T)


def _neighbors_by_color(cover: Cover, roots: Colors, xs: Vertices, colors: Colors) -> Vertices:
    """For each x, its first neighbor along an edge of the color.

    There is one: the thin neighborhood that has the color is a product, and x lies in it.
    """
    keys, bases, masks, _ = cover.edges
    smaller, larger = ends_of(keys)
    is_cartesian = np.bitwise_count(masks) == 1
    edges = np.flatnonzero(is_cartesian & (np.isin(smaller, xs) | np.isin(larger, xs)))
    only_bit = np.bitwise_count(masks[edges] - 1)
    color_of_edge = roots[bases[edges] + only_bit]

    def key(tails: Vertices, colors: Colors) -> Array:
        return tails.astype(np.int64) * len(roots) + colors

    tails = np.append(smaller[edges], larger[edges])
    heads = np.append(larger[edges], smaller[edges])
    arc_keys = key(tails, np.tile(color_of_edge, 2))
    order = np.lexsort((cover.classes.representatives[heads], arc_keys))
    first_arcs = order[np.searchsorted(arc_keys[order], key(xs, colors))]
    return np.asarray(heads[first_arcs])
