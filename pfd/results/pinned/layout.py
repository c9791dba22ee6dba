"""A layout: the labelled graph that a result describes once its edits are made.

Its vertices are called *places*. A place keeps its labels for good, whichever node holds it and
whether or not one does. A layout does not ask which method gave the labels, or whether there are
factors behind them.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import component_numbers
from pfd.arrays.types import Array, Flags, Vertices
from pfd.errors import InputError
from pfd.model.marks import edge_keys, looked_up
from pfd.results.numbering import with_components
from pfd.results.outline import Run
from pfd.results.tables import (
    Tables,
    ends_of,
    lists,
    matrix,
    numbers,
    only,
    optional,
    table,
    with_columns,
)

EDGE_LABELS = ["color", "fiber", "checked", "checked_by"]


@dataclass(frozen=True, eq=False)
class Layout:
    places: pa.Table  # as the table `vertices`; `id` is the key that held the place last
    edges: pa.Table  # the places `tail` < `head` in sorted order, `links`, and the labels
    components: pa.Table
    factors: pa.Table
    factor_edges: pa.Table
    regions: pa.Table
    run: Run  # of the result that was pinned

    @cached_property
    def ends(self) -> Vertices:
        """(2, m): the two places of each edge."""
        return np.array([numbers(self.edges["tail"]), numbers(self.edges["head"])], np.int32)

    @cached_property
    def adjacency(self) -> Adjacency:
        return Adjacency.from_edges(len(self.places), *self.ends)

    @cached_property
    def is_lone(self) -> Flags:
        """Per place, whether the layout gives it no link."""
        is_lone = np.ones(len(self.places), bool)
        is_lone[self.ends] = False
        return is_lone

    def rows_of(self, tails: Array, heads: Array) -> Array:
        """The row in `edges` of each pair of places, or -1. The place -1 has no edge."""
        keys = edge_keys(*self.ends)
        return looked_up(keys, np.arange(len(keys)), edge_keys(tails, heads), -1)


def layout_of(result: Tables, links: Vertices, now: str) -> Layout:
    """``links`` is (2, k): the two rows of ``result.vertices`` of each link, parallel ones too."""
    if result.run["method"] == "approximate":
        raise InputError(
            "method approximate gives no coordinates to pin; factor by another, such as nearest"
        )
    if not len(result.vertices):
        raise InputError("the graph is empty, so it has no layout to pin; fill it first")
    removed, added = (only(result.edits, op) for op in ("remove_vertex", "add_vertex"))
    # A node that has lost all its links is a vertex, and gives its key to an added one as well.
    edited = pa.concat_tables([removed, added])["source"].combine_chunks()
    kept = result.vertices.filter(pc.invert(pc.is_in(result.vertices["id"], edited)))
    empty = table("vertices", added["source"], added["component"], added["coordinates"])
    places = pa.concat_tables([kept, empty]).combine_chunks()
    ids = places["id"].combine_chunks()

    sound = _sound_edges(result, links, ids)
    lacking = ends_of(only(result.edits, "add_edge"), ids).T
    places = _with_blocks(places, len(kept), lacking)
    colors = _colors_of(lacking, places, sound)
    edges = pa.concat_tables([sound, _lacking_edges(lacking, colors, sound.schema)])
    places = _with_fibers(places, len(kept), edges)
    edges = _with_edge_fibers(edges, places)
    in_order = np.argsort(edge_keys(numbers(edges["tail"]), numbers(edges["head"])))

    # What was proved of the graph as it was then need not hold of the graph on another day.
    nulls = pa.nulls(len(result.components))
    components = with_columns(result.components, witness=nulls, lower_bound=nulls)
    run = result.run | {"within": None, "pinned": {"since": now}}
    small = components, result.factors, result.factor_edges, result.regions
    return _without_empty_components(Layout(places, edges.take(in_order), *small, run))


def _sound_edges(result: Tables, links: Vertices, ids: pa.Array) -> pa.Table:
    """The edges that the edits leave, each with the number of its parallel links."""
    linked, counts = np.unique(edge_keys(*links), return_counts=True)
    vertices = result.vertices["id"].combine_chunks()
    ends = ends_of(result.edges, vertices).T
    removed = edge_keys(*ends_of(only(result.edits, "remove_edge"), vertices).T)
    tails, heads = numbers(pc.index_in(vertices, ids))[ends]
    columns = {
        "tail": np.minimum(tails, heads),
        "head": np.maximum(tails, heads),
        "links": looked_up(linked, counts, edge_keys(*ends)).astype(np.int32),
    }
    edges = pa.table(columns | {name: result.edges[name] for name in EDGE_LABELS})
    return edges.filter(~np.isin(edge_keys(*ends), removed))


def _lacking_edges(ends: Array, colors: Array, schema: pa.Schema) -> pa.Table:
    """One link will do for an edge that had none when it was pinned."""
    known = [ends.min(axis=0), ends.max(axis=0), np.ones(len(colors), np.int32), optional(colors)]
    return pa.table(known + [pa.nulls(len(colors))] * (len(schema) - len(known)), schema=schema)


def _with_blocks(places: pa.Table, first_empty: int, lacking: Array) -> pa.Table:
    """In a lattice, an empty place lies in the block that most of its neighbors lie in."""
    block = numbers(places["region"]).copy()
    tails, heads = np.hstack([lacking, lacking[::-1]])
    while (is_vote := (tails >= first_empty) & (block[tails] < 0) & (block[heads] >= 0)).any():
        votes = np.column_stack([tails[is_vote], block[heads[is_vote]]])
        votes, counts = np.unique(votes, axis=0, return_counts=True)
        for place, voted in votes[np.argsort(counts)].tolist():  # the most votes are written last
            block[place] = voted
    block[np.array(places["coordinates"].is_null())] = -1
    return with_columns(places, region=optional(block))


def _colors_of(lacking: Array, places: pa.Table, sound: pa.Table) -> Array:
    """The axis of each lacking edge: the one coordinate in which its ends differ, or else -1.

    Round a twisted torus an edge changes several coordinates. It has the axis of the sound edges
    that take the same step.
    """
    cells, block = matrix(places["coordinates"], 1), numbers(places["region"])
    component = numbers(places["component"])

    def steps(tails: Array, heads: Array) -> Array:
        return np.column_stack([component[tails], block[tails], cells[heads] - cells[tails]])

    colored = sound.filter(sound["color"].is_valid())
    tails, heads = numbers(colored["tail"]), numbers(colored["head"])
    is_twisted = (cells[tails] != cells[heads]).sum(axis=1) > 1
    color_of_step: dict[tuple[int, ...], int] = {}
    for ends in ((tails, heads), (heads, tails)):
        twisted_steps = map(tuple, steps(*(end[is_twisted] for end in ends)).tolist())
        color_of_step.update(zip(twisted_steps, numbers(colored["color"])[is_twisted], strict=True))

    tails, heads = lacking
    differs = cells[tails] != cells[heads]
    twisted = [color_of_step.get(step, -1) for step in map(tuple, steps(tails, heads).tolist())]
    colors = np.where(differs.sum(axis=1) == 1, differs.argmax(axis=1), np.array(twisted, int))
    is_inside = (block[tails] == block[heads]) & (cells[lacking, 0] >= 0).all(axis=0)
    return np.where(is_inside, colors, -1)


def _with_fibers(places: pa.Table, first_empty: int, edges: pa.Table) -> pa.Table:
    """An empty place lies in the fibers that run through it. One with no node gets a new label."""
    if first_empty == len(places):
        return places
    has_axis = matrix(places["coordinates"]) >= 0
    fibers = matrix(places["fibers"], has_axis.shape[1]).astype(np.int64)
    tails, heads, colors = (numbers(edges[name]) for name in ("tail", "head", "color"))
    for axis in range(has_axis.shape[1]):
        along = colors == axis
        line = component_numbers(Adjacency.from_edges(len(places), tails[along], heads[along]))
        label = np.full(len(places), -1)
        np.maximum.at(label, line, fibers[:, axis])
        empty = first_empty + np.flatnonzero(has_axis[first_empty:, axis])
        unlabelled = np.unique(line[empty][label[line[empty]] < 0])
        label[unlabelled] = fibers.max() + 1 + np.arange(len(unlabelled))
        fibers[empty, axis] = label[line[empty]]
    return with_columns(places, fibers=lists(fibers, np.array(places["coordinates"].is_valid())))


def _with_edge_fibers(edges: pa.Table, places: pa.Table) -> pa.Table:
    """A lacking edge lies in the fiber that its ends have along its axis."""
    fibers, colors = numbers(edges["fiber"]).copy(), numbers(edges["color"])
    lacking = (colors >= 0) & (fibers < 0)
    fibers[lacking] = matrix(places["fibers"])[numbers(edges["tail"])[lacking], colors[lacking]]
    return with_columns(edges, fiber=optional(fibers))


def with_spares(layout: Layout, places: Array, keys: pa.Array) -> Layout:
    """The layout with these keys in these places. A lone place that such a key held is given up."""
    holders = layout.places["id"].combine_chunks()
    stays = ~np.array(pc.is_in(holders, keys))
    row = np.arange(len(holders))
    row[places] = len(holders) + np.arange(len(places))
    held = with_columns(layout.places, id=pa.concat_arrays([holders, keys]).take(row))
    tails, heads = (np.cumsum(stays) - 1)[layout.ends]
    edges = with_columns(layout.edges, tail=tails, head=heads)
    return _without_empty_components(replace(layout, places=held.filter(stays), edges=edges))


def _without_empty_components(layout: Layout) -> Layout:
    """Drop the components of the lone nodes that have moved into other components."""
    used = np.unique(numbers(layout.places["component"]))
    if len(used) == len(layout.components):
        return layout
    tables = Tables(
        vertices=layout.places,
        components=layout.components.filter(np.isin(numbers(layout.components["component"]), used)),
        factors=layout.factors,
        factor_edges=layout.factor_edges,
        regions=layout.regions,
        run=layout.run,
    )
    if not layout.run.get("keep_labels"):  # only kept labels may skip numbers
        tables = with_components(tables, used, np.arange(len(used)))
    small = tables.components, tables.factors, tables.factor_edges, tables.regions
    return Layout(tables.vertices, layout.edges, *small, layout.run)
