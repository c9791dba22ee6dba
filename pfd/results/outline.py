"""The small tables of a result as plain columns: all that a summary needs, and no Arrow."""

from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from pfd.model.blocks import Blocks
from pfd.model.factors import Factors
from pfd.model.ids import id_text
from pfd.model.labels import added_ids
from pfd.model.result import Result

Columns = dict[str, list[Any]]
Run = dict[str, Any]


class Outline(NamedTuple):
    components: Columns
    factors: Columns
    regions: Columns
    edits: Columns
    # product, method, subproducts by kind, seconds by stage, the verdict of --within; and where
    # they apply, around, and keep_labels with the first unused numbers
    run: Run


def outline(result: Result) -> Outline:
    count = len(result.witnesses)
    ids, bounds = result.graph.ids, result.lower_bounds
    components = {
        "component": list(range(count)),
        "vertices": result.component_vertices.tolist(),
        "edges": result.component_edges.tolist(),
        "distance": [None] * count if result.partial else result.distances.tolist(),
        "witness": [id_text(ids[v]) if v >= 0 else None for v in result.witnesses.tolist()],
        "lower_bound": [None] * count if bounds is None else bounds.tolist(),
    }
    run = {
        "product": result.product,
        "method": result.method,
        "subproducts": result.subproducts,
        "seconds": result.seconds,
        "within": result.within and result.within._asdict(),
    }
    if result.around:
        run["around"] = result.around._asdict()
    regions = _region_columns(result) if result.blocks is None else _block_columns(result.blocks)
    return Outline(components, factor_columns(result.factors), regions, _edit_columns(result), run)


def _region_columns(result: Result) -> Columns:
    regions = result.partial.regions if result.partial else []
    return {
        "region": list(range(len(regions))),
        "component": [int(result.component[members[0]]) for members in result.region_members],
        "vertices": [each.graph.n for each in regions],
        "edges": [each.graph.m for each in regions],
        "factors": [each.factors.labels for each in regions],
    }


def _block_columns(blocks: Blocks) -> Columns:
    rows = range(len(blocks))
    return {
        "region": list(rows),
        "component": blocks.component.tolist(),
        "vertices": blocks.vertices.tolist(),
        "edges": blocks.edges.tolist(),
        "size": [list(blocks.size(row)) for row in rows],
        "periods": [list(chain(*blocks.period_list(row))) for row in rows],
        "seams": blocks.seams.tolist(),
    }


def _edit_columns(result: Result) -> Columns:
    """The edits, in an order in which they can be applied."""
    edits, n, added = result.edits, result.graph.n, added_ids(result)
    cells = [[x for x in row if x >= 0] for row in edits.added_coordinates.tolist()]
    rows: list[tuple[Any, ...]] = [
        *(("remove_edge", u, v, None) for u, v in edits.remove_edges.tolist()),
        *(("remove_vertex", v, None, None) for v in edits.remove_vertices.tolist()),
        *(("add_vertex", n + i, None, cell) for i, cell in enumerate(cells)),
        *(("add_edge", u, v, None) for u, v in edits.add_edges.tolist()),
    ]
    ops, sources, targets, coordinates = ([row[i] for row in rows] for i in range(4))

    def text(v: int | None) -> str | None:
        return None if v is None else id_text(result.graph.ids[v]) if v < n else added[v - n]

    return {
        "component": np.append(result.component, edits.added_component)[sources].tolist(),
        "op": ops,
        "source": list(map(text, sources)),
        "target": list(map(text, targets)),
        "coordinates": coordinates,
    }


def factor_columns(factors: Factors) -> Columns:
    return {
        "component": factors.component.tolist(),
        "factor": factors.index.tolist(),
        "vertices": factors.vertices.tolist(),
        "edges": factors.edges.tolist(),
        "name": factors.names,
    }


def product_of(run: Run) -> str:
    """Format 1 knew one product, and did not name it."""
    return str(run.get("product", "strong"))
