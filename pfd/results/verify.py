"""Check an export against a graph: its factors are prime, and multiply back. Nothing is trusted."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import component_numbers
from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array
from pfd.errors import MismatchError
from pfd.lattice import check as lattice
from pfd.methods import PRODUCTS, product_named
from pfd.model.factors import Factors
from pfd.model.graph import Graph
from pfd.model.labels import edge_labels, edge_numbers, labels_of, vertex_fibers
from pfd.model.periods import listed
from pfd.model.product import Product
from pfd.model.stencil import MOST_AXES
from pfd.results.blocks import periods_by_region
from pfd.results.numbering import compacted
from pfd.results.pinned.checking import check_faults
from pfd.results.restore import BY_FACTOR, factors_of, restore
from pfd.results.tables import Tables, id_texts, ids_after, matrix, numbers, only


def verify(graph: Graph, tables: Tables) -> None:
    """Raise MismatchError, with the cause, unless the tables hold the graph's prime factors."""
    _require(tables.product in PRODUCTS, "its product is unknown")
    product, method = product_named(tables.product), tables.run["method"]
    if tables.run.get("pinned"):
        check_faults(tables)
    ids, (tables, numbering) = id_texts(graph), compacted(tables)
    _require(
        len(tables.vertices) == graph.n,
        f"it has {len(tables.vertices):,} vertices, not {graph.n:,}",
    )
    _require(len(tables.edges) == graph.m, f"it has {len(tables.edges):,} edges, not {graph.m:,}")
    vertices = tables.vertices.take(_sorting(_places(tables.vertices["id"], ids), "a vertex"))
    tails, heads = _ends(tables.edges, ids).T
    _require(_are_edges(graph.adjacency, tails, heads), "it has an edge that the file lacks")
    edges = tables.edges.take(_sorting(edge_numbers(graph, tails, heads), "an edge"))

    count = len(tables.components)
    component = _below(vertices["component"], count, "a component")
    of_edges = component[graph.adjacency.edges()[0]]
    _check_columns("edges", edges, {"component": of_edges})
    is_approximate = method == "approximate"
    counted = {"component": np.arange(count), "vertices": np.bincount(component, minlength=count)}
    counted["edges"] = np.bincount(of_edges, minlength=count)
    if not is_approximate:
        edited = _below(tables.edits["component"], count, "an edit's component")
        counted["distance"] = np.bincount(edited, minlength=count)
    components = tables.components.sort_by("component")
    _check_columns("components", components, counted)
    _check_witnesses(graph.adjacency, ids, component, components["witness"], product, method)
    if method == "lattice":
        _check_lattice(graph, ids, replace(tables, vertices=vertices, edges=edges))
        return
    _check_regions(graph, vertices, product)
    if is_approximate:
        return  # its factors are not claimed to multiply back; its regions are

    factors = _factors(tables)
    coordinates = matrix(vertices["coordinates"], factors.counts.max(initial=0))
    removed_edges = _check_edited(graph, ids, component, coordinates, factors, tables)
    fibers = vertex_fibers(component, coordinates, factors)
    stated = matrix(vertices["fibers"], fibers.shape[1])
    follow = _is_renamed(fibers, stated) if numbering else np.array_equal(stated, fibers)
    _require(follow, "a vertex's fibers do not follow from its coordinates")
    removed = edge_numbers(graph, *removed_edges.T)
    colors, edge_fibers = edge_labels(*graph.adjacency.edges(), coordinates, stated, removed)
    _check_columns("edges", edges, {"color": colors, "fiber": edge_fibers})
    _require(_are_prime(factors.adjacency, product, method), "a factor is not prime")
    is_too_high = numbers(components["lower_bound"]) > counted["distance"]
    _require(not is_too_high[factors.counts > 1].any(), "a lower bound is above the distance")


def _check_lattice(graph: Graph, ids: pa.Array, tables: Tables) -> None:
    """The rows of vertices and edges are in the graph's order."""
    _check_block_rows(tables)
    _edited_graph(graph, ids, tables)
    result = restore(tables)
    assert result.blocks is not None
    blocks, coordinates, added = result.blocks, result.coordinates, result.edits.added_coordinates
    width = blocks.sizes.shape[1]
    _require(coordinates.shape[1] == added.shape[1] == width, "a vertex has too many coordinates")
    in_blocks = np.flatnonzero(tables.vertices["region"].is_valid())
    _require(np.all(blocks.region[in_blocks] >= 0), "a vertex's region is unknown")
    is_at_home = blocks.component[blocks.region[in_blocks]] == result.component[in_blocks]
    _require(is_at_home.all(), "a block lies in another component")
    if tables.run.get("pinned"):  # the blocks are the layout's, and any link of it may be missing
        lattice.check_cells(blocks, np.vstack([coordinates, added]))
    else:
        steps, seams = lattice.check(result)
        counted = {"vertices": blocks.vertices, "edges": steps, "seams": seams}
        _check_columns("regions", tables.regions, counted)

    fibers, colors, _ = labels_of(result)
    stated = matrix(tables.vertices["fibers"], width)
    _require(_is_renamed(fibers, stated), "a vertex's fibers do not follow from its coordinates")
    colored, edge_fibers = np.flatnonzero(colors >= 0), np.full(graph.m, -1)
    edge_fibers[colored] = stated[graph.adjacency.edges()[0][colored], colors[colored]]
    _check_columns("edges", tables.edges, {"color": colors, "fiber": edge_fibers})


def _check_block_rows(tables: Tables) -> None:
    regions = tables.regions
    _require(not len(tables.factors) + len(tables.factor_edges), "a lattice has no factors")
    _require(pc.count_distinct(regions["region"]).as_py() == len(regions), "it lists a block twice")
    most_axes = MOST_AXES[bool(product_named(tables.product).diagonals)]
    for row in regions.to_pylist():
        size, periods = row["size"], row["periods"]
        has_size = size and len(size) <= most_axes and all(x and x > 0 for x in size)
        _require(has_size, "a block's size is wrong")
        are_whole = periods is not None and None not in periods and len(periods) % len(size) == 0
        _require(are_whole, "a block's periods are wrong")
    for periods, stated in zip(
        periods_by_region(regions).values(), regions["periods"], strict=True
    ):
        is_normal = np.ravel(listed(periods)).tolist() == stated.as_py()
        _require(is_normal, "a block's periods are not in their normal form")


def _are_prime(graphs: Adjacency, product: Product, method: str) -> bool:
    """Whether each component is, by the exact method that the named one does not rest on."""
    other = "local" if method == "classical" else "classical"
    counts = product.factor(Graph(np.arange(graphs.n), graphs), other).factors.counts
    return bool(np.all(counts == 1)) and (
        not product.second_opinion or product.second_opinion(graphs)
    )


def _check_witnesses(
    graph: Adjacency,
    ids: pa.Array,
    component: Array,
    witnesses: pa.ChunkedArray,
    product: Product,
    method: str,
) -> None:
    """A witness lies in its component, and its closed neighborhood is prime."""
    if not len(vertices := _places(witnesses.drop_null(), ids)):
        return
    _require(product.is_local, f"a witness proves nothing of the {product.title} product")
    is_at_home = np.array_equal(component[vertices], np.flatnonzero(witnesses.is_valid()))
    _require(is_at_home, "a witness lies in another component")
    neighborhoods = graph.induced(np.sort(graph.heads[np.isin(graph.tails(), vertices)]))[0]
    _require(_are_prime(neighborhoods, product, method), "a witness's neighborhood is not prime")


def _is_renamed(right: Array, stated: Array) -> bool:
    """Whether the stated labels differ from the right ones only by a one-to-one renaming."""
    if not np.array_equal(right >= 0, stated >= 0):
        return False
    name = np.full(right.max(initial=0) + 2, -1)  # the last is for the padding
    name[right] = stated
    names = name[name >= 0]
    return (
        np.array_equal(name[right], stated)
        and name[-1] == -1
        and len(np.unique(names)) == len(names)
    )


def _factors(tables: Tables) -> Factors:
    count = len(tables.components)
    rows = tables.factors.sort_by(BY_FACTOR)
    links = tables.factor_edges
    room = len(tables.vertices) + len(tables.edits)
    counts = np.bincount(_below(rows["component"], count, "a factor's component"), minlength=count)
    sizes = _below(rows["vertices"], room + 1, "a factor's size")
    _require(sizes.sum() <= room, "the factors are too large")
    _require(np.all(sizes >= 2), "a factor has fewer than two vertices")
    c = _below(links["component"], count, "a factor edge's component")
    f = offsets(counts)[c] + _below(links["factor"], counts[c], "a factor edge's factor")
    for end in ("source", "target"):
        _below(links[end], sizes[f], "a factor edge")

    factors = factors_of(tables)
    _require(factors.adjacency.m == len(links), "a factor edge is a loop or a repeat")
    parts = component_numbers(factors.adjacency).max(initial=-1) + 1
    _require(parts == len(factors), "a factor is not connected")
    _check_columns("factors", rows, {"factor": factors.index, "edges": factors.edges})
    _require(rows["name"].to_pylist() == factors.names, "a factor's name is wrong")
    return factors


def _check_edited(
    graph: Graph,
    ids: pa.Array,
    component: Array,
    coordinates: Array,
    factors: Factors,
    tables: Tables,
) -> Array:
    """Apply the edits and multiply back. Gives the removed edges."""
    edited, stays, removed = _edited_graph(graph, ids, tables)
    new = only(tables.edits, "add_vertex")
    added = matrix(new["coordinates"], coordinates.shape[1])
    _require(added.shape[1] == coordinates.shape[1], "an added vertex has too many coordinates")
    component = np.concatenate([component, numbers(new["component"])])
    coordinates = np.vstack([coordinates, added])
    lengths = np.where(stays, factors.counts[component], 0)
    is_placed = np.arange(coordinates.shape[1]) < lengths[:, None]
    _require(
        np.array_equal(coordinates >= 0, is_placed), "a vertex has a wrong number of coordinates"
    )
    product_named(tables.product).check(edited, component[stays], coordinates[stays], factors)
    return removed


def _edited_graph(graph: Graph, ids: pa.Array, tables: Tables) -> tuple[Adjacency, Array, Array]:
    """The graph after the edits; which vertices, added ones too, it has; and the removed edges."""
    ops = "remove_edge", "remove_vertex", "add_vertex", "add_edge"
    cut, gone, new, joined = (only(tables.edits, op) for op in ops)
    _require(sum(map(len, (cut, gone, new, joined))) == len(tables.edits), "an edit is unknown")

    edited_ids = ids_after(tables.edits, ids)
    lone = edited_ids[: graph.n].filter(np.diff(graph.adjacency.starts) == 1)
    is_distinct = pc.count_distinct(edited_ids).as_py() + lone.null_count == len(edited_ids)
    _require(is_distinct, "an added vertex has the id of another")
    stays = np.ones(len(edited_ids), bool)
    stays[_places(gone["source"], ids)] = False

    removed = _ends(cut, ids)
    _require(_are_edges(graph.adjacency, *removed.T), "a removed edge is not in the file")
    kept = np.delete(np.column_stack(graph.adjacency.edges()), edge_numbers(graph, *removed.T), 0)
    edges = np.vstack([kept, _ends(joined, edited_ids)])
    _require(stays[edges].all(), "a removed vertex keeps an edge")
    edited = Adjacency.from_edges(int(stays.sum()), *(np.cumsum(stays) - 1)[edges].T)
    _require(edited.m == graph.m - len(cut) + len(joined), "an edit of an edge is repeated")
    return edited, stays, removed


def _check_regions(graph: Graph, vertices: pa.Table, product: Product) -> None:
    """Each region must be the product of its projections, and they prime."""
    region = numbers(vertices["region"])
    if not len(members := np.flatnonzero(region >= 0)):
        return
    region = np.unique(region[members], return_inverse=True)[1].astype(np.int32)
    coordinates = matrix(vertices["region_coordinates"])[members]
    tails, heads = graph.adjacency.induced(members)[0].edges()
    inside = region[tails] == region[heads]
    tails, heads = tails[inside], heads[inside]

    sizes = np.zeros((region.max() + 1, coordinates.shape[1]), np.int64)
    np.maximum.at(sizes, region, coordinates + 1)
    is_placed = np.array_equal(coordinates >= 0, sizes[region] > 0)
    _require(is_placed and sizes.sum() <= len(members), "a region's coordinates are out of range")
    bounds = offsets(sizes[sizes > 0])
    at = (np.cumsum(sizes).reshape(sizes.shape) - sizes)[region] + coordinates
    used = coordinates[tails] >= 0
    projections = Adjacency.from_edges(bounds[-1], at[tails][used], at[heads][used])
    factors = Factors(offsets((sizes > 0).sum(axis=1)), bounds, projections)
    inner = Adjacency.from_edges(len(members), tails, heads)
    product.check(inner, region, coordinates, factors)
    _require(_are_prime(projections, product, "local"), "a region's factor is not prime")


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise MismatchError(otherwise)


def _check_columns(name: str, rows: pa.Table, right: dict[str, Array]) -> None:
    for column, values in right.items():
        _require(np.array_equal(numbers(rows[column]), values), f"{name} has a wrong {column!r}")


def _below(column: pa.ChunkedArray, limit: int | Array, what: str) -> Array:
    values = numbers(column)
    _require(np.all((values >= 0) & (values < limit)), f"{what} is out of range")
    return values


def _places(texts: pa.ChunkedArray, ids: pa.Array) -> Array:
    places = numbers(pc.index_in(texts, ids))
    if len(unknown := np.flatnonzero(places < 0)):
        raise MismatchError(f"its vertex {texts[unknown[0]].as_py()!r} is not in the file")
    return places


def _ends(rows: pa.Table, ids: pa.Array) -> Array:
    return np.column_stack([_places(rows["source"], ids), _places(rows["target"], ids)])


def _are_edges(adjacency: Adjacency, us: Array, vs: Array) -> bool:
    return bool(np.all((adjacency.arcs(us, vs) >= 0) & (us != vs)))


def _sorting(places: Array, what: str) -> Array:
    """The order that sorts a permutation."""
    order = np.full(len(places), -1)
    order[places] = np.arange(len(places))
    _require(np.all(order >= 0), f"it lists {what} twice")
    return order
