"""A result as tables of ids and labels: the form in which it is stored, exported and drawn."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array
from pfd.errors import InputError
from pfd.model.factors import Grids
from pfd.model.graph import Graph
from pfd.model.ids import id_text
from pfd.model.labels import has_coordinates, labels_of
from pfd.model.marks import Kind
from pfd.model.result import Result
from pfd.results.outline import Outline, Run, outline, product_of

_INT, _LONG, _TEXT, _BOOL = pa.int32(), pa.int64(), pa.string(), pa.bool_()
_MARKS = {"checked": _BOOL, "checked_by": _TEXT}
_COLUMNS = {
    "vertices": {
        "id": _TEXT,
        "component": _INT,
        "coordinates": pa.list_(_INT),
        "fibers": pa.list_(_LONG),
        "s_class": _INT,
        "backbone": _BOOL,
        **_MARKS,
        "region": _INT,
        "region_coordinates": pa.list_(_INT),
    },
    "edges": {
        "source": _TEXT,
        "target": _TEXT,
        "component": _INT,
        "color": _INT,
        "fiber": _LONG,
        **_MARKS,
    },
    "components": {
        "component": _INT,
        "vertices": _LONG,
        "edges": _LONG,
        "distance": _LONG,
        "witness": _TEXT,
        "lower_bound": _LONG,
    },
    "factors": {
        "component": _INT,
        "factor": _INT,
        "vertices": _LONG,
        "edges": _LONG,
        "name": _TEXT,
    },
    "factor_edges": {"component": _INT, "factor": _INT, "source": _INT, "target": _INT},
    "edits": {
        "component": _INT,
        "op": _TEXT,
        "source": _TEXT,
        "target": _TEXT,
        "coordinates": pa.list_(_INT),
    },
    "regions": {
        "region": _INT,
        "component": _INT,
        "vertices": _LONG,
        "edges": _LONG,
        "factors": pa.list_(_TEXT),
        # These belong to the blocks of a lattice, whose periods stand end to end in one list.
        "size": pa.list_(_INT),
        "periods": pa.list_(_INT),
        "seams": _LONG,
    },
    "faults": {
        "kind": _TEXT,
        "source": _TEXT,
        "target": _TEXT,
        "coordinates": pa.list_(_INT),
        "axis": _INT,
        "since": _TEXT,
        "component": _INT,
        "region": _INT,
        "links": _INT,
        "pinned_links": _INT,
    },
}
SCHEMAS = {name: pa.schema(columns) for name, columns in _COLUMNS.items()}

_CHUNK = 2**21  # rows; an Arrow array holds at most 2 GB of text


@dataclass(frozen=True, eq=False, kw_only=True)
class Tables:
    """A table that a caller has no use for, or sends in batches, may be left empty."""

    vertices: pa.Table = field(default_factory=SCHEMAS["vertices"].empty_table)  # in id order
    edges: pa.Table = field(default_factory=SCHEMAS["edges"].empty_table)  # sorted by their ends
    components: pa.Table
    factors: pa.Table
    factor_edges: pa.Table = field(default_factory=SCHEMAS["factor_edges"].empty_table)
    edits: pa.Table = field(default_factory=SCHEMAS["edits"].empty_table)
    regions: pa.Table = field(default_factory=SCHEMAS["regions"].empty_table)
    faults: pa.Table = field(default_factory=SCHEMAS["faults"].empty_table)  # if it is pinned
    run: Run

    @property
    def product(self) -> str:
        return product_of(self.run)

    @property
    def m(self) -> int:
        """The number of edges, whether or not their table is at hand."""
        return int(numbers(self.components["edges"]).sum())

    @property
    def format(self) -> int:
        """The oldest format that holds it: 1 knows neither another product nor kept labels."""
        if self.run.get("pinned"):
            return 3
        if self.run.get("method") == "lattice":
            return 3
        if pc.any(_are_added(self.vertices["id"], self.edits)).as_py():
            return 3  # the first in which an added vertex may have the id of a lone one
        return 1 if self.product == product_of({}) and not self.run.get("keep_labels") else 2

    def outline(self) -> Outline:
        small = self.components, self.factors, self.regions, self.edits
        components, factors, regions, edits = (each.to_pydict() for each in small)
        return Outline(components, factors, regions, edits, self.run)


def tabulate(result: Result) -> Tables:
    ids, component, coordinates = id_texts(result.graph), result.component, result.coordinates
    vertices, (tails, heads) = np.arange(result.graph.n), result.graph.adjacency.edges()
    fibers, *labels = labels_of(result)
    marks, small = result.marks, outline(result)
    return Tables(
        vertices=vertex_table(
            ids,
            component,
            coordinates,
            fibers,
            has_coordinates(result, vertices),
            s_class=result.s_class,
            backbone=result.backbone,
            **mark_columns(marks and marks.of(vertices, vertices)),
            **_region_columns_of(result),
        ),
        edges=edge_table(
            ids, tails, heads, component, *labels, **mark_columns(marks and marks.of(tails, heads))
        ),
        components=table("components", **small.components),
        factors=table("factors", **small.factors),
        factor_edges=factor_edge_table(result.factors, *result.factors.adjacency.edges()),
        edits=table("edits", **small.edits),
        regions=table("regions", **small.regions),
        run=small.run,
    )


def table(name: str, /, *columns: Any, **named: Any) -> pa.Table:
    """The first columns in order, and others by name. Those left out, or None, are null."""
    schema = SCHEMAS[name]
    given = dict(zip(schema.names, columns, strict=False)) | named
    nulls = pa.nulls(len(next(iter(given.values()))))
    return pa.table(
        [nulls if given.get(x) is None else given[x] for x in schema.names], schema=schema
    )


def with_columns(rows: pa.Table, **columns: Any) -> pa.Table:
    return pa.table([columns.get(x, rows[x]) for x in rows.column_names], schema=rows.schema)


def vertex_table(
    ids: pa.Array, component: Array, coordinates: Array, fibers: Array, placed: Array, **others: Any
) -> pa.Table:
    """``coordinates`` and ``fibers`` are (n, k), padded with -1, and null unless ``placed``."""
    labels = lists(coordinates, placed), lists(fibers, placed)
    return table("vertices", ids, component, *labels, **others)


def edge_table(
    ids: pa.Array,
    tails: Array,
    heads: Array,
    component: Array,
    colors: Array,
    fibers: Array,
    **others: Any,
) -> pa.Table:
    """Of any batch of edges. ``ids`` and ``component`` are per vertex."""
    ends = texts_at(ids, tails), texts_at(ids, heads)
    return table("edges", *ends, component[tails], optional(colors), optional(fibers), **others)


def factor_edge_table(grids: Grids, tails: Array, heads: Array) -> pa.Table:
    """Of any batch of the factors' edges, whose ends are numbered as in `Factors.adjacency`."""
    f = np.searchsorted(grids.offsets, tails, "right") - 1
    ends = tails - grids.offsets[f], heads - grids.offsets[f]
    return table("factor_edges", grids.component[f], grids.index[f], *ends)


def mark_columns(kinds: Array | None) -> dict[str, Any]:
    if kinds is None:
        return {}
    names = pa.array([kind.name.lower() for kind in Kind])
    return {"checked": kinds > 0, "checked_by": texts_at(names, kinds.astype(np.int8) - 1)}


def region_columns(region: Array, coordinates: Array) -> dict[str, Any]:
    return {"region": optional(region), "region_coordinates": lists(coordinates, region >= 0)}


def id_texts(graph: Graph) -> pa.Array:
    if graph.ids.dtype == object:
        return distinct(pa.array(map(id_text, graph.ids), _TEXT, size=graph.n))
    return pa.array(graph.ids).cast(_TEXT)


def distinct(ids: pa.Array) -> pa.Array:
    """Tables know a vertex by its text alone, which 1 and "1" share."""
    if len(ids.unique()) < len(ids):
        raise InputError("two vertices have the same id as text; relabel the graph")
    return ids


def texts_at(texts: pa.Array, places: Array) -> pa.ChunkedArray:
    """``texts[places]``, with null for -1."""
    chunks = (places[at : at + _CHUNK] for at in range(0, len(places), _CHUNK))
    return pa.chunked_array([texts.take(optional(chunk)) for chunk in chunks], _TEXT)


def ends_of(rows: pa.Table, ids: pa.Array) -> Array:
    """(m, 2): where each row's source and target stand among the ids, or -1."""
    return np.column_stack([numbers(pc.index_in(rows[end], ids)) for end in ("source", "target")])


def only(edits: pa.Table, op: str) -> pa.Table:
    return edits.filter(pc.equal(edits["op"], op))


def ids_after(edits: pa.Table, ids: pa.Array) -> pa.Array:
    """The ids, then those of the added vertices: what the ends of the added edges refer to.

    An added vertex that stands for a node without links has that node's id, which is null here.
    """
    own = pc.if_else(_are_added(ids, edits), pa.scalar(None, _TEXT), ids)
    return pa.concat_arrays([own, only(edits, "add_vertex")["source"].combine_chunks()])


def _are_added(ids: pa.Array | pa.ChunkedArray, edits: pa.Table) -> pa.Array:
    return pc.is_in(ids, only(edits, "add_vertex")["source"].combine_chunks())


def numbers(column: pa.ChunkedArray) -> Array:
    """An integer column, with -1 for null."""
    return np.array(column.fill_null(-1))


def matrix(column: pa.ChunkedArray, width: int = 0) -> Array:
    """A column of lists as rows padded with -1, at least so wide."""
    whole = column.combine_chunks()
    lengths = np.array(whole.value_lengths().fill_null(0))
    values = numbers(whole.flatten())
    rows = np.full((len(whole), lengths.max(initial=width)), -1, values.dtype)
    rows[np.arange(rows.shape[1]) < lengths[:, None]] = values
    return rows


def lists(rows: Array, present: Array) -> pa.Array:
    """Rows padded with -1 as a column of lists, null where not ``present``."""
    bounds = offsets((rows >= 0).sum(axis=1)).astype(np.int32)
    return pa.ListArray.from_arrays(bounds, rows[rows >= 0], mask=pa.array(~present))


def optional(values: Array) -> pa.Array:
    return pa.array(values, mask=values < 0)


def _region_columns_of(result: Result) -> dict[str, Any]:
    """Each vertex's block, or else its exact region and its coordinates there."""
    if result.blocks is not None:
        return {"region": optional(result.blocks.region)}
    regions = result.partial.regions if result.partial else []
    width = max((each.coordinates.shape[1] for each in regions), default=0)
    region = np.full(result.graph.n, -1, np.int32)
    coordinates = np.full((result.graph.n, width), -1, np.int32)
    for r, (each, members) in enumerate(zip(regions, result.region_members, strict=True)):
        region[members] = r
        coordinates[members, : each.coordinates.shape[1]] = each.coordinates
    return region_columns(region, coordinates)
