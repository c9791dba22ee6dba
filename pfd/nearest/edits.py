"""From placements to a result: list the edits, apply them, and factor what they give."""

from dataclasses import replace

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array
from pfd.model.components import in_order
from pfd.model.graph import Graph
from pfd.model.product import Product
from pfd.model.result import Edits, Result
from pfd.nearest.placement import Placement
from pfd.nearest.ties import finest
from pfd.support.stopwatch import Stopwatch


def edited(
    exact: Result, placements: dict[int, Placement], watch: Stopwatch, product: Product
) -> Result:
    """Turn these components of ``exact`` into their products, and multiply them back.

    The stages are those of the watch, which the caller has stopped after the search. The marks
    and the subproducts are those of the edited graph.
    """
    if not placements:
        return replace(exact, method="nearest", seconds=watch.seconds)
    graph, edits = exact.graph, _edits(exact, {c: finest(x) for c, x in placements.items()})
    target, kept = apply_edits(graph.adjacency, edits)
    of_edited = product.factor(Graph(kept, target), "local")
    watch.lap("factor the edited graph")

    # The edits change the components' sizes, but components keep the numbers of the input's.
    component = np.append(exact.component, edits.added_component)
    edited_component = np.empty(len(exact.witnesses), np.int64)
    edited_component[component[kept]] = of_edited.component
    factors = in_order(of_edited.factors, edited_component)
    product.check(target, component[kept], of_edited.coordinates, factors)

    def spread(values: Array, blank: int) -> Array:
        """From the edited graph's vertices to the input's and the added ones."""
        full = np.full((len(component), *values.shape[1:]), blank, values.dtype)
        full[kept] = values
        return full

    coordinates, marks = spread(of_edited.coordinates, -1), of_edited.marks
    if marks:
        place = spread(marks.place, -1)[: graph.n]
        marks = marks._replace(place=place).without(*edits.remove_edges.T)
    watch.lap("multiply back")
    return replace(
        exact,
        method="nearest",
        coordinates=coordinates[: graph.n],
        factors=factors,
        subproducts=of_edited.subproducts,
        seconds=watch.seconds,
        marks=marks,
        witnesses=np.where(factors.counts > 1, -1, exact.witnesses),
        edits=edits._replace(added_coordinates=coordinates[graph.n :]),
    )


def apply_edits(graph: Adjacency, edits: Edits) -> tuple[Adjacency, Array]:
    """The edited graph, and the old or added vertex that each of its vertices is."""
    n = graph.n + len(edits.added_component)
    stays = graph.tails() < graph.heads
    stays[graph.arcs(*edits.remove_edges.T)] = False
    tails = np.append(graph.tails()[stays], edits.add_edges[:, 0])
    heads = np.append(graph.heads[stays], edits.add_edges[:, 1])
    kept = np.delete(np.arange(n), edits.remove_vertices)
    return Adjacency.from_edges(n, tails, heads).induced(kept)[0], kept


def _edits(exact: Result, placements: dict[int, Placement]) -> Edits:
    """The edits of all components, in the graph's own vertices. Added ones are numbered from n."""
    order = np.argsort(exact.component, kind="stable")
    members_of = np.split(order, np.cumsum(exact.component_vertices))
    parts, next_vertex = [], exact.graph.n
    for c, placement in sorted(placements.items()):
        members, is_empty = members_of[c], placement.holder < 0
        added = int(np.count_nonzero(is_empty))
        vertex_in_cell = members[placement.holder]
        vertex_in_cell[is_empty] = next_vertex + np.arange(added)
        next_vertex += added

        add_edges = np.sort(vertex_in_cell[placement.missing], axis=1)
        remove_edges, remove_vertices = members[placement.extra], members[placement.cell < 0]
        parts.append((add_edges, remove_edges, remove_vertices, np.full(added, c)))
    return Edits(*(np.concatenate(part).astype(np.int32) for part in zip(*parts, strict=True)))
