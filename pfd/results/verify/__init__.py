"""Checking an export against a graph. Nothing in the export is trusted."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from pfd.arrays.types import Array
from pfd.errors import require
from pfd.methods import PRODUCTS, product_named
from pfd.model.graph import Graph
from pfd.model.labels import edge_numbers
from pfd.results.numbering import compacted
from pfd.results.pinned.checking import check_faults
from pfd.results.tables import Tables, id_texts
from pfd.results.verify.lattices import check_lattice
from pfd.results.verify.products import check_product, check_regions, check_witnesses
from pfd.results.verify.rows import (
    check_columns,
    ends_among,
    numbers_below,
    places_of,
    sorting_order,
)


def verify(graph: Graph, tables: Tables) -> None:
    """Raise MismatchError, with the cause, unless the tables are a true result for the graph."""
    require(tables.product in PRODUCTS, "its product is unknown")
    product, method = product_named(tables.product), tables.run["method"]
    if tables.run.get("pinned"):
        check_faults(tables)
    ids = id_texts(graph)
    tables, numbering = compacted(tables)
    tables = _in_the_order_of(graph, ids, tables)
    component = _checked_components(graph, tables)
    check_witnesses(graph.adjacency, ids, component, tables.components["witness"], product, method)
    if method == "lattice":
        check_lattice(graph, ids, tables)
        return
    check_regions(graph, tables.vertices, product)
    if method != "approximate":  # whose factors are not claimed to multiply back
        check_product(graph, ids, component, tables, keeps_labels=numbering is not None)


def _in_the_order_of(graph: Graph, ids: pa.Array, tables: Tables) -> Tables:
    """The tables with their rows sorted. They must list each vertex and edge of the graph once."""
    for rows, count, noun in (
        (tables.vertices, graph.n, "vertices"),
        (tables.edges, graph.m, "edges"),
    ):
        require(len(rows) == count, f"it has {len(rows):,} {noun}, not {count:,}")
    vertex_order = sorting_order(places_of(tables.vertices["id"], ids), "a vertex")
    tails, heads = ends_among(tables.edges, ids).T
    require(graph.adjacency.are_edges(tails, heads).all(), "it has an edge that the file lacks")
    edge_order = sorting_order(edge_numbers(graph, tails, heads), "an edge")
    return replace(
        tables,
        vertices=tables.vertices.take(vertex_order),
        edges=tables.edges.take(edge_order),
        components=tables.components.sort_by("component"),
    )


def _checked_components(graph: Graph, tables: Tables) -> Array:
    """Each vertex's component, once the counts of every component are found right."""
    count = len(tables.components)
    component = numbers_below(tables.vertices["component"], count, "a component")
    of_edges = component[graph.adjacency.edges()[0]]
    check_columns("edges", tables.edges, {"component": of_edges})
    counted = {
        "component": np.arange(count),
        "vertices": np.bincount(component, minlength=count),
        "edges": np.bincount(of_edges, minlength=count),
    }
    if tables.run["method"] != "approximate":
        of_edits = numbers_below(tables.edits["component"], count, "an edit's component")
        counted["distance"] = np.bincount(of_edits, minlength=count)
    check_columns("components", tables.components, counted)
    return component
