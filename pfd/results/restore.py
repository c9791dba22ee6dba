"""From tables back to arrays. The tables are trusted, and their numbers have no gaps."""

from collections.abc import Hashable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array
from pfd.methods import product_named
from pfd.model.factors import Factors, Grids
from pfd.model.graph import Graph
from pfd.model.result import Around, Edits, PartialColoring, Result, Verdict
from pfd.results.blocks import blocks_in
from pfd.results.tables import Tables, ends_of, ids_after, matrix, numbers, only

BY_FACTOR = [("component", "ascending"), ("factor", "ascending")]


def restore(tables: Tables, ids: Sequence[Hashable] | None = None) -> Result:
    """All but the S-classes and marks. ``ids`` stand for the texts in the vertex table."""
    run, vertices, factors = tables.run, tables.vertices, factors_of(tables)
    texts, components = vertices["id"].combine_chunks(), tables.components.sort_by("component")
    graph = Graph(
        np.fromiter(texts.to_pylist() if ids is None else ids, object, len(texts)),
        Adjacency.from_edges(len(texts), *ends_of(tables.edges, texts).T),
    )
    is_approximate = run["method"] == "approximate"
    width = 0 if is_approximate else factors.counts.max(initial=0)
    width = matrix(tables.regions["size"], width).shape[1]
    edits = _edits(tables.edits, texts, width)
    bounds = components["lower_bound"]
    return Result(
        graph,
        tables.product,
        run["method"],
        numbers(vertices["component"]),
        matrix(vertices["coordinates"], width),
        factors,
        witnesses=numbers(pc.index_in(components["witness"], texts)),
        subproducts=run["subproducts"],
        seconds=run["seconds"],
        edits=edits,
        blocks=blocks_in(tables, edits.add_edges) if run["method"] == "lattice" else None,
        partial=_partial(tables, graph) if is_approximate else None,
        within=Verdict(**run["within"]) if run.get("within") else None,
        around=Around(**run["around"]) if run.get("around") else None,
        lower_bounds=numbers(bounds)
        if run["method"] == "nearest" and not bounds.null_count
        else None,
    )


def grids_of(tables: Tables) -> Grids:
    rows = tables.factors.sort_by(BY_FACTOR)
    first = np.searchsorted(numbers(rows["component"]), np.arange(len(tables.components) + 1))
    return Grids(first, offsets(numbers(rows["vertices"])))


def factors_of(tables: Tables) -> Factors:
    grids, links = grids_of(tables), tables.factor_edges
    low = grids.offsets[grids.first[numbers(links["component"])] + numbers(links["factor"])]
    ends = (low + numbers(links[end]) for end in ("source", "target"))
    return Factors(grids.first, grids.offsets, Adjacency.from_edges(grids.offsets[-1], *ends))


def _edits(edits: pa.Table, texts: pa.Array, width: int) -> Edits:
    added = only(edits, "add_vertex")

    def ends(op: str) -> Array:
        return ends_of(only(edits, op), texts)

    return Edits(
        add_edges=ends_of(only(edits, "add_edge"), ids_after(edits, texts)),
        remove_edges=ends("remove_edge"),
        remove_vertices=ends("remove_vertex")[:, 0],
        added_component=numbers(added["component"]),
        added_coordinates=matrix(added["coordinates"], width),
    )


def _partial(tables: Tables, graph: Graph) -> PartialColoring:
    """The tables name a region's factors and do not hold them, so it is factored again."""
    region, product = numbers(tables.vertices["region"]), product_named(tables.product)
    order = np.argsort(region, kind="stable")
    parts = np.split(order, np.cumsum(np.bincount(region + 1)))[1:-1]
    regions = [product.factor(Graph(graph.ids[vs], graph.adjacency.induced(vs)[0])) for vs in parts]
    return PartialColoring(numbers(tables.edges["color"]), numbers(tables.edges["fiber"]), regions)
