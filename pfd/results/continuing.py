"""A new result in the numbers of the last one: what ``--keep-labels`` does.

A component, a layer or a fiber that continues an old one takes its number. Any other gets a number
above all that were given so far, so one that falls free stays free. The run remembers how far the
numbers have got, as ``unused``.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array
from pfd.model.factors import Grids
from pfd.model.labels import edge_labels, vertex_fibers
from pfd.results.continuing_blocks import with_block_labels
from pfd.results.matching import Votes, elect, match_factors, match_layers
from pfd.results.numbering import with_components
from pfd.results.restore import BY_FACTOR, factors_of, grids_of
from pfd.results.tables import Tables, ends_of, lists, matrix, numbers, only, optional, with_columns
from pfd.strong.thin import s_classes

# The first unused number of a "component" and of a "fiber"; and under "coordinates", as rows
# [component, factor, number], that of each factor which has lost its highest.
Unused = dict[str, Any]


def continued(new: Tables, old: Tables) -> Tables:
    """``new`` is numbered as by `tabulate`. Its edges may be left out; without edits, its factors'.

    Of ``old`` this reads the edits and the run; and of its vertices, in any order, the id,
    component, coordinates and fibers.
    """
    was = numbers(pc.index_in(new.vertices["id"], old.vertices["id"].combine_chunks()))
    component, count = numbers(new.vertices["component"]), len(new.components)
    before = np.append(numbers(old.vertices["component"]), -1)[was]
    unused = _unused(old)
    number = np.full(count, -1)
    heirs, inherited = elect(component[was >= 0], before[was >= 0], np.ones(count))
    number[heirs] = inherited
    unused["component"] = _number_the_rest(number, unused["component"])

    if new.run["method"] == "lattice":
        is_comparable = (new.product, "lattice") == (old.product, old.run["method"])
        new = with_block_labels(new, old, np.where(is_comparable, was, -1), unused)
    elif new.run["method"] != "approximate":  # which gives no coordinates
        is_comparable = (before == number[component]) & (new.product == old.product)
        is_comparable &= old.run.get("method") != "lattice"  # whose cells are no layers
        new = _with_labels(new, old, np.where(is_comparable, was, -1), number, unused)
    new = with_components(new, np.arange(count), number)
    return replace(
        new,
        components=new.components.sort_by("component"),
        factors=new.factors.sort_by(BY_FACTOR),
        factor_edges=new.factor_edges.sort_by(
            [*BY_FACTOR, ("source", "ascending"), ("target", "ascending")]
        ),
        run=new.run | {"keep_labels": True, "unused": unused},
    )


def _unused(old: Tables) -> Unused:
    columns = {
        "component": old.vertices["component"],
        "fiber": pc.list_flatten(old.vertices["fibers"]),
    }
    return {
        key: max(int(numbers(column).max(initial=-1)) + 1, old.run.get("unused", {}).get(key, 0))
        for key, column in columns.items()
    }


def _number_the_rest(labels: Array, first: int) -> int:
    """Replace each -1 by a number, from this one on. Gives the next."""
    rest = np.flatnonzero(labels < 0)
    labels[rest] = first + np.arange(len(rest))
    return first + len(rest)


def _with_labels(new: Tables, old: Tables, was: Array, number: Array, unused: Unused) -> Tables:
    """Factor order, coordinates and fibers. ``was`` is each vertex's old row, or -1."""
    grids, n = grids_of(new), len(new.vertices)
    k = int(grids.counts.max(initial=0))
    component, coordinates = _placed(new, k)
    at = grids.vertices_at(component, coordinates)
    twins = _twins(new, grids, at)

    voters = np.flatnonzero((was >= 0) & (at[:n] >= 0).any(axis=1))
    then = matrix(old.vertices["coordinates"].take(was[voters]), k)
    is_alike = (then >= 0).sum(axis=1) == grids.counts[component[voters]]
    voters, then = voters[is_alike], then[is_alike, :k]
    votes = Votes(component[voters], _looked_up(twins, at[voters]), then)
    index = match_factors(grids, votes, np.bincount(twins))
    columns = np.tile(np.arange(k), (len(number), 1))  # the old place of each new factor
    columns[grids.component, grids.index] = index

    def as_new(rows: Array) -> Array:
        return np.take_along_axis(rows, columns[votes.component], axis=1)

    def as_old(rows: Array) -> Array:
        return np.take_along_axis(rows, np.argsort(columns)[component[: len(rows)]], axis=1)

    name, wanted = match_layers(grids, votes._replace(old=as_new(then)), twins)
    keeps = (_looked_up(twins, wanted) == votes.twins).all(axis=1)
    if len(twins) > twins.max(initial=-1) + 1:
        _seat_twins(grids, component, at, twins, voters[keeps], wanted[keeps])
    first = np.where(np.isin(grids.component, votes.component), _tops(old, number, grids, index), 0)
    unused["coordinates"] = _number_layers(grids, name, first, number, index)

    fibers = vertex_fibers(component[:n], _looked_up(grids.coordinates, at[:n]), grids)
    label = np.full(fibers.max(initial=-1) + 2, -1)  # the last is for the padding
    label[fibers[voters[keeps]]] = as_new(matrix(old.vertices["fibers"].take(was[voters]), k))[
        keeps
    ]
    unused["fiber"] = _number_the_rest(label[:-1], unused["fiber"])
    return _written(new, grids, index, name, as_old(_looked_up(name, at)), as_old(label[fibers]))


def _looked_up(values: Array, places: Array) -> Array:
    """``values[places]``, where -1 stays."""
    return np.asarray(np.append(values, -1)[places])


def _placed(tables: Tables, width: int) -> tuple[Array, Array]:
    """The component and the coordinates of the vertices, then of the added ones."""
    parts = tables.vertices, only(tables.edits, "add_vertex")
    rows = pa.concat_tables(each.select(["component", "coordinates"]) for each in parts)
    return numbers(rows["component"]), matrix(rows["coordinates"], width)


def _twins(new: Tables, grids: Grids, at: Array) -> Array:
    """A class for each vertex of each factor. Within one, the graph does not say which is which."""
    if new.vertices["s_class"].null_count or not len(grids):
        return np.arange(grids.offsets[-1])
    if len(new.edits):  # the S-classes in the table are those before the edits
        return np.asarray(s_classes(*factors_of(new).adjacency)[0])
    least = np.full(grids.offsets[-1] + 1, len(at))  # twins' layers meet the same S-classes
    for column in at.T:
        np.minimum.at(least, column, numbers(new.vertices["s_class"]).astype(np.int64))
    return np.unique(grids.factor << 32 | least[:-1], return_inverse=True)[1]


def _seat_twins(
    grids: Grids, component: Array, at: Array, twins: Array, keepers: Array, wanted: Array
) -> None:
    """Give the keepers the rows of ``at`` that they want, and their twins those that are left."""
    placed = np.flatnonzero((at >= 0).any(axis=1))
    one_of = np.unique(twins, return_index=True)[1][twins]

    def cells(vertices: Array, rows: Array) -> Array:
        return grids.cells_at(component[vertices], _looked_up(grids.coordinates, rows))

    placed = placed[np.argsort(cells(placed, _looked_up(one_of, at[placed])), kind="stable")]
    is_free = ~np.isin(cells(placed, at[placed]), cells(keepers, wanted))
    at[placed[~np.isin(placed, keepers)]] = at[placed[is_free]]
    at[keepers] = wanted


def _tops(old: Tables, number: Array, grids: Grids, index: Array) -> Array:
    """For each factor, the first coordinate that the old one of this index never used."""
    component, coordinates = _placed(old, int(grids.counts.max(initial=0)))
    row = pc.index_in(component, pa.array(number, pa.int32()))
    tops = np.zeros((len(number) + 1, coordinates.shape[1]), np.int32)  # the last is for the gone
    for j, column in enumerate(coordinates.T):
        np.maximum.at(tops[:, j], numbers(row), column + 1)
    rows = {c: row for row, c in enumerate(number.tolist())}
    for c, j, top in old.run.get("unused", {}).get("coordinates", []):
        tops[rows.get(c, -1), j] = top
    return np.asarray(tops[grids.component, index])


def _number_layers(
    grids: Grids, name: Array, first: Array, number: Array, index: Array
) -> list[list[int]]:
    """Name the new layers from each factor's ``first``. Gives what `Unused` must remember."""
    rest = np.flatnonzero(name < 0)
    counts = np.bincount(grids.factor[rest], minlength=len(grids))
    name[rest] = np.arange(len(rest)) + (first - offsets(counts)[:-1])[grids.factor[rest]]
    lost = first + counts > np.maximum.reduceat(name, grids.offsets[:-1]) + 1
    return list(np.column_stack([number[grids.component], index, first + counts])[lost].tolist())


def _written(
    new: Tables, grids: Grids, index: Array, name: Array, coordinates: Array, fibers: Array
) -> Tables:
    n, links = len(new.vertices), new.factor_edges
    placed = np.array(new.vertices["coordinates"].is_valid())
    labels = {"coordinates": lists(coordinates[:n], placed), "fibers": lists(fibers, placed)}
    is_added = np.array(pc.equal(new.edits["op"], "add_vertex"), bool)
    of_edits = np.full((len(is_added), coordinates.shape[1]), -1)
    of_edits[is_added] = coordinates[n:]

    f = grids.first[numbers(links["component"])] + numbers(links["factor"])
    us, vs = (name[grids.offsets[f] + numbers(links[end])] for end in ("source", "target"))
    ends = {"source": np.minimum(us, vs), "target": np.maximum(us, vs)}

    ids = new.vertices["id"].combine_chunks()
    edges, cut = (ends_of(rows, ids) for rows in (new.edges, only(new.edits, "remove_edge")))
    removed = np.isin(edges @ [n, 1], np.sort(cut) @ [n, 1])
    color, fiber = map(
        optional, edge_labels(edges[:, 0], edges[:, 1], coordinates, fibers, removed)
    )
    return replace(
        new,
        vertices=with_columns(new.vertices, **labels),
        edges=with_columns(new.edges, color=color, fiber=fiber),
        factors=with_columns(new.factors, factor=index),
        factor_edges=with_columns(links, factor=index[f], **ends),
        edits=with_columns(new.edits, coordinates=lists(of_edits, is_added)),
    )
