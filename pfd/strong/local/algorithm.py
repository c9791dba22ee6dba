"""Algorithm 1: color a thin graph by factoring small patches alone.

1. Factor the neighborhood of every backbone vertex, and join the colors that share an edge.
2. Repair the colors that have failed the color-continuation.
3. Factor N* of the edges that have satisfied the S1-condition in no patch.

Steps 1 and 2 are the paper's first loop. It goes through the backbone in BFS order, and repairs
each failure on the spot. Here the repairs wait, so the neighborhoods can be factored in any order
and side by side. Step 3 is the second loop. The caller ends with CheckFactors.

A prime neighborhood proves its component prime. Unlike the paper, pfd then ends the work on that
component. In any other, every edge ends up checked, and every color joined with one of the first
neighborhood. No step needs the whole graph in memory: each asks the source for batches.
"""

from typing import NamedTuple

import numpy as np

from pfd.arrays.types import Array, Flags, Vertices
from pfd.model.marks import Kind, Marks, edge_keys, ends_of
from pfd.strong.local.continuation import repair_continuations
from pfd.strong.local.cover import Cover
from pfd.strong.local.source import arcs_from

# One N* checks many edges besides its own, so the second loop begins with a few and then looks
# which edges are left. Its rounds grow, because each costs a trip to the source.
_FIRST_ROUND = 8
_GROWTH = 4


class Covered(NamedTuple):
    """What Algorithm 1 finds besides the colors, which stay in the `Cover`."""

    backbone: Flags  # per vertex of G/S
    witnesses: Vertices  # the backbone vertices whose neighborhoods are prime
    marks: Marks


def color_locally(cover: Cover, wanted: Flags) -> Covered:
    """Color the wanted components. A witness proves its component prime, which ends that work."""
    component = cover.classes.component
    backbone, patches = cover.add_backbone(wanted[component])
    witnesses = patches.centers[patches.is_prime]
    undecided = wanted.copy()
    undecided[component[witnesses]] = False
    is_undecided = undecided[component]

    doubtful = _track_doubtful_edges(cover, wanted[component], backbone)
    repair_continuations(cover, patches, is_undecided[patches.centers])
    tails, _ = ends_of(doubtful)
    check_remaining_edges(cover, doubtful[is_undecided[tails]])

    marks = cover.marks(doubtful)
    _mark_remaining_vertices(marks, is_undecided)
    return Covered(backbone, witnesses, marks)


def _track_doubtful_edges(cover: Cover, wanted: Flags, backbone: Flags) -> Array:
    """Find the edges that may still be unchecked, and return their sorted keys.

    A vertex is *tracked* unless some backbone neighborhood holds all its edges and no twin of it,
    which checks all those edges at once. An edge is *doubtful* if both its ends are tracked. Such
    edges are few, and from now on the cover keeps a mark for each. Which they are is known only
    after step 1, so the neighborhoods that may have checked one of them are factored again.
    """
    cover.tracked = wanted & ~cover.has_all_edges_checked
    keys, centers = [np.empty(0, np.int64)], [np.empty(0, np.int32)]
    for tails, heads in arcs_from(cover.source, cover.tracked):
        is_doubtful = cover.tracked[heads] & (tails < heads)
        doubtful = edge_keys(tails[is_doubtful], heads[is_doubtful])
        keys.append(doubtful)
        unchecked_tails, _ = ends_of(doubtful[~cover.are_checked(doubtful)])
        may_have_checked = backbone[heads] & np.isin(tails, unchecked_tails)
        centers.append(np.unique(heads[may_have_checked]))
    cover.repeat_neighborhoods(np.unique(np.concatenate(centers)))
    return np.concatenate(keys)


def check_remaining_edges(cover: Cover, keys: Array) -> None:
    """The second loop: factor N* of each of these tracked edges that is still unchecked.

    The pseudocode runs while a vertex is unchecked, which would leave Cartesian edges without a
    color. This follows the paper's prose, and runs while an edge is.
    """
    waiting = _in_order_of_ids(cover, keys[~cover.are_checked(keys)])
    round_size = _FIRST_ROUND
    while len(waiting):
        evenly_spread = np.arange(0, len(waiting), len(waiting) // round_size + 1)
        cover.add(Kind.N_STAR, *ends_of(waiting[evenly_spread]))
        waiting = np.delete(waiting, evenly_spread)
        waiting = waiting[~cover.are_checked(waiting)]
        round_size *= _GROWTH


def _in_order_of_ids(cover: Cover, keys: Array) -> Array:
    """Sort edges by their vertices in G, an order that is the same for every source."""
    tails, heads = ends_of(keys)
    vertex = cover.classes.representatives
    return keys[np.argsort(edge_keys(vertex[tails], vertex[heads]))]


def _mark_remaining_vertices(marks: Marks, wanted: Flags) -> None:
    """A vertex that had a twin in every patch is checked too, now that all its edges are.

    The paper would factor another N* for it. That could color no new edge, so the vertex just gets
    the latest mark of its edges. The mark is reported, and decides nothing.
    """
    latest = wanted * np.uint8(Kind.NEIGHBORHOOD)
    for ends in ends_of(marks.edges):
        np.maximum.at(latest, ends, marks.kinds * wanted[ends])
    np.copyto(marks.own, latest, where=marks.own == 0)
