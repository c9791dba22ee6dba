"""Who has taken whose place since the last result, so that a dead node keeps its key.

A method calls each vertex that it adds by a placeholder, such as ``added-0``. If that vertex has
the neighbors of a node that has since been deleted, or has lost all its links, then it stands for
that node. Likewise a new key with the neighbors of an old one is a spare, or the same node renamed.

Only neighbors are compared, never coordinates. So this serves every method that gives edits, with
or without kept labels, and also when the product has changed.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse import csr_array

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array
from pfd.results.roster import Roster
from pfd.results.tables import Tables, only, with_columns
from pfd.support.text import PLACEHOLDER

# Each round names the rim of a dead area, so this is how deep an area can be.
_MOST_ROUNDS = 100
# A hub beside more pairs of candidates than this tells nothing, and would make the time quadratic.
_MOST_PAIRS = 100_000


class Succession(NamedTuple):
    tables: Tables  # the new result, in which added vertices have the keys that they had
    successors: dict[str, str]  # from an old key or placeholder, to what now stands in its place
    roster: Roster  # of the new result, for the next run
    unlisted: list[str]  # the nodes that have died, but for which the new result has no place


def succession(new: Tables, old: Tables, roster: Roster) -> Succession:
    """Name the added vertices of ``new``, given the old edits and vertices and the last roster."""
    now, survivors = Roster.of(new), Roster.of(old)
    before = roster.union(survivors)
    unnamed = placeholders(new.edits)
    successors = _successors(before, now, placeholders(old.edits), unnamed)

    claims = {
        successor: key
        for key, successor in successors.items()
        if successor in unnamed and not PLACEHOLDER.fullmatch(key)
    }
    # A node that is cut off together with others is alive, and its key is taken.
    alive = _linked_among(list(claims.values()), new.edges)
    names = {placeholder: key for placeholder, key in claims.items() if key not in alive}

    ends = {end: _renamed(new.edits[end], names) for end in ("source", "target")}
    named = replace(new, edits=with_columns(new.edits, **ends))
    successors = {key: names.get(successor, successor) for key, successor in successors.items()}
    kept = Roster(_renamed(now.keys, names), now.graph).without(list(unnamed - names.keys()))

    # Without survivors the roster may be older than the last result, and its losses no news.
    lost = before.keys.filter(now.places(before.keys) < 0).to_pylist() if survivors.graph.n else []
    were_dead = only(old.edits, "add_vertex")["source"].to_pylist()
    accounted_for = {*successors, *were_dead, *_linked_among(lost, new.edges)}
    return Succession(named, successors, kept, [key for key in lost if key not in accounted_for])


def placeholders(edits: pa.Table) -> set[str]:
    """The added vertices that have no key. Each run numbers them afresh."""
    return set(filter(PLACEHOLDER.fullmatch, only(edits, "add_vertex")["source"].to_pylist()))


def _linked_among(keys: list[str], edges: pa.Table) -> set[str]:
    wanted = pa.array(keys, pa.string())
    ends = (edges[end].filter(pc.is_in(edges[end], wanted)) for end in ("source", "target"))
    return {key for column in ends for key in column.unique().to_pylist()}


def _successors(
    before: Roster, now: Roster, old_placeholders: set[str], new_placeholders: set[str]
) -> dict[str, str]:
    """Pair the keys that have left with those that have come, from the rim of a change inward."""
    partner = now.places(before.keys)  # of each old vertex: its new one, or -1
    partner[before.places(pa.array(list(old_placeholders), pa.string()))] = -1
    partner[np.isin(partner, now.places(pa.array(list(new_placeholders), pa.string())))] = -1
    have_left = np.flatnonzero(partner < 0)

    old_links, new_links = _matrix(before.graph), _matrix(now.graph)
    for _ in range(_MOST_ROUNDS):
        olds, news = _best_pairs(old_links, new_links, partner)
        if not len(olds):
            break
        partner[olds] = news
    paired = have_left[partner[have_left] >= 0]
    keys = before.keys.take(paired).to_pylist(), now.keys.take(partner[paired]).to_pylist()
    return dict(zip(*keys, strict=True))


def _best_pairs(old_links: csr_array, new_links: csr_array, partner: Array) -> tuple[Array, Array]:
    """Old and new vertices without a partner that agree in most of their paired neighbors."""
    paired, olds = np.flatnonzero(partner >= 0), np.flatnonzero(partner < 0)
    news = np.setdiff1d(np.arange(new_links.shape[0]), partner[paired], assume_unique=True)
    had, has = old_links[olds][:, paired], new_links[news][:, partner[paired]]
    telling = np.flatnonzero(had.sum(axis=0) * has.sum(axis=0) <= _MOST_PAIRS)
    had, has = had[:, telling], has[:, telling]

    shared = (had @ has.T).tocoo()
    in_either = had.sum(axis=1)[shared.row] + has.sum(axis=1)[shared.col] - shared.data
    overlap = shared.data / in_either  # the Jaccard index of the two neighborhoods
    is_alike = overlap > 1 / 2
    rows, columns, overlap = shared.row[is_alike], shared.col[is_alike], overlap[is_alike]

    # A pair in doubt waits, since the next round may know more of its neighbors.
    is_chosen = _is_sole_best(rows, overlap) & _is_sole_best(columns, overlap)
    if not is_chosen.any():  # twins stay in doubt for ever, and either choice will do
        is_chosen = _greedy_matching(rows, columns, overlap)
    return olds[rows[is_chosen]], news[columns[is_chosen]]


def _is_sole_best(groups: Array, scores: Array) -> Array:
    """Whether each score is above all others of its group."""
    best = np.zeros(groups.max(initial=0) + 1)
    np.maximum.at(best, groups, scores)
    is_best = scores == best[groups]
    return np.asarray(is_best & (np.bincount(groups, is_best)[groups] == 1))


def _greedy_matching(rows: Array, columns: Array, scores: Array) -> Array:
    """Flag pairs, the best first, so that no two share a row or a column."""
    is_chosen, used_rows, used_columns = np.zeros(len(scores), bool), set(), set()
    for pair in np.lexsort((columns, rows, -scores)):
        if rows[pair] not in used_rows and columns[pair] not in used_columns:
            is_chosen[pair] = True
            used_rows.add(rows[pair])
            used_columns.add(columns[pair])
    return is_chosen


def _matrix(graph: Adjacency) -> csr_array:
    ones = np.ones(len(graph.heads), np.int32)
    return csr_array((ones, graph.heads, graph.starts), shape=(graph.n, graph.n))


def _renamed(keys: pa.Array, names: dict[str, str]) -> pa.Array:
    old, new = (pa.array(list(each), pa.string()) for each in (names.keys(), names.values()))
    return pc.coalesce(new.take(pc.index_in(keys, old)), keys)
