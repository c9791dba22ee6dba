"""When the search can stop: a misplaced part leaves traces that scattered damage does not.

These tests prove nothing. They only spare the search more attempts where it is unlikely to gain.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pfd.model.marks import edge_keys
from pfd.nearest.placement import Placement

_FEW_COPIES = 3  # so many copies of a factor are too few to outvote their flaws
_BY_CHANCE = 1 / 4000  # the share of vertices that light damage leaves with half their edges wrong
_DEVIATIONS = 4  # standard deviations, by which a layer may exceed its share of wrong edges
_MINORITY, _FEWEST_VOTES = 1 / 4, 3  # more copies of an absent factor edge than both are no chance


def has_few_copies(placement: Placement) -> bool:
    """Whether one factor is so small that there are only two or three copies of the other."""
    return min(factor.n for factor in placement.factors) <= _FEW_COPIES


def looks_like_scattered_damage(placement: Placement) -> bool:
    """Whether every vertex has a cell, and the edits show no trace of a misplaced part."""
    if has_few_copies(placement) or placement.placed < placement.graph.n:
        return False
    traces = _has_misfits, _has_bad_layer, _has_outvoted_edge, _has_crossing
    return not any(has_trace(placement) for has_trace in traces)


def _has_misfits(placement: Placement) -> bool:
    """Whether one vertex has mostly wrong edges, or too many vertices have half of them wrong."""
    wrong, right = placement.wrong, placement.agreement
    return bool((wrong > 2 * right).any() or (wrong >= right).mean() > _BY_CHANCE)


def _has_bad_layer(placement: Placement) -> bool:
    """Whether some layer has far more than its share of the wrong edges."""
    wrong, right = placement.wrong, placement.agreement
    for xs in placement.coordinates:
        expected = np.bincount(xs, right) * (wrong.sum() / right.sum())
        # An edit within a layer counts at both its ends. That doubles the variance, and one such
        # edit is always allowed for.
        most = expected + _DEVIATIONS * np.sqrt(2 * expected) + 2
        if (np.bincount(xs, wrong) > most).any():
            return True
    return False


def _has_outvoted_edge(placement: Placement) -> bool:
    """Whether many edges are to be removed between two layers, as if these were adjacent."""
    for axis, xs in enumerate(placement.coordinates):
        us, vs = xs[placement.extra].T
        _, votes = np.unique(edge_keys(us, vs)[us != vs], return_counts=True)
        if votes.max(initial=0) > max(_FEWEST_VOTES, _MINORITY * placement.copies(axis)):
            return True
    return False


def _has_crossing(placement: Placement) -> bool:
    """Whether some cycle has edges to add and edges to remove in turn.

    Where a symmetry of a factor has been applied to only some of its copies, every vertex keeps
    its degree, so the wrong edges form such cycles.
    """
    n = len(placement.holder)
    add, remove = (
        np.append(edges, edges[:, ::-1], axis=0)
        for edges in (placement.missing, placement.cell[placement.extra])
    )
    # Take two copies of each cell. An edge to add leads from the first copies to the second, and
    # an edge to remove leads back, so every directed cycle alternates.
    arcs = np.append(add + np.array([0, n]), remove + np.array([n, 0]), axis=0)
    turns = coo_array((np.ones(len(arcs)), arcs.T), (2 * n, 2 * n))
    strong_components, _ = connected_components(turns, connection="strong")
    return bool(strong_components < 2 * n)
