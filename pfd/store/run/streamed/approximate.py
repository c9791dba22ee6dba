"""The approximate method on a graph that is never held.

The coordinator keeps the colored edges too. Regions are grown in parts of bounded size.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pfd.approximate.coloring import color_approximately
from pfd.approximate.method import Picked, pick_factors
from pfd.approximate.regions import grow_regions
from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array, Flags, Vertices
from pfd.methods import Method
from pfd.model.graph import Graph
from pfd.model.marks import Marks
from pfd.results.continuing import continued
from pfd.results.tables import (
    Tables,
    mark_columns,
    numbers,
    region_columns,
    table,
    with_columns,
)
from pfd.store.run.labels import edge_columns
from pfd.store.run.outcome import Outcome
from pfd.store.run.streamed.exact import Exact, factor_exactly, hint_for
from pfd.store.run.streamed.source import Neo4j
from pfd.store.run.streamed.streams import Subgraphs, factor_tables, have_hubs, outcome_of
from pfd.store.run.streamed.survey import Survey
from pfd.store.run.tasks import Tasks
from pfd.support.stopwatch import Stopwatch

MOST_ARCS = 2_000_000  # held at once to grow regions; a larger component is cut into such parts


class _Region(NamedTuple):
    vertices: Array
    coordinates: Array
    edges: int
    factors: list[str]  # their labels


def approximate(
    survey: Survey, tasks: Tasks, method: Method, old: Tables | None, watch: Stopwatch
) -> Outcome:
    exact = factor_exactly(survey, tasks, Stopwatch())
    watch.lap("exact factors")
    source = Neo4j(survey, survey.classes(collapsed=False), tasks)
    component, s_class = exact.assembly.component, exact.source.classes.s_class
    colored = color_approximately(source, s_class, method.threshold)
    watch.lap("coloring")
    are_large = have_hubs(component, survey.sizes)
    picked = pick_factors(
        source, exact.assembly, colored, method.threshold, method.pick, ~are_large
    )
    is_streamed = are_large & (picked.factors.counts == 0)
    watch.lap("pick factors")
    of_vertices, regions = _region_tables(exact, _regions(exact, colored.used))
    watch.lap("regions")

    everyone = np.arange(len(component))
    vertices = table(
        "vertices",
        survey.puller.directory.texts,
        component,
        s_class=s_class,
        backbone=exact.split.backbone,
        **mark_columns(colored.marks.of(everyone, everyone)),
        **of_vertices,
    )
    run = {"method": method.name, "subproducts": colored.subproducts, "seconds": watch.seconds}
    tables = Tables(
        vertices=vertices,
        components=with_columns(exact.components, distance=pa.nulls(len(is_streamed))),
        **factor_tables(picked.factors, is_streamed, exact.components, component, survey.sizes),
        regions=regions,
        run={"product": "strong", **run, "within": None},
    )
    firsts = offsets(numbers(exact.components["vertices"]))[component]
    rank_in_component = np.argsort(np.argsort(component, kind="stable")) - firsts
    return outcome_of(
        source,
        continued(tables, old) if old else tables,
        own_coordinates=np.where(is_streamed[component], rank_in_component, -1),
        labeller=partial(_look_up, picked, colored.marks),
        irregular=everyone >= 0,
        hint=hint_for(exact),
    )


def _regions(exact: Exact, used: Flags) -> list[_Region]:
    """Largest first. A component that is a product is one region."""
    (component, coordinates, factors), found = exact.assembly, []
    members = np.split(np.argsort(component, kind="stable"), offsets(np.bincount(component))[1:])
    edges, labels = numbers(exact.components["edges"]), factors.labels
    for c in np.flatnonzero(factors.counts > 1):
        own = labels[factors.first[c] : factors.first[c + 1]]
        found.append(_Region(members[c], coordinates[members[c], : len(own)], int(edges[c]), own))
    wanted = (factors.counts == 1) & (np.bincount(component, used, len(factors.counts)) > 0)
    for part in _parts(exact, np.flatnonzero(wanted[component])):
        for region in grow_regions(part, used[part.ids]):
            graph = region.graph
            found.append(_Region(graph.ids, region.coordinates, graph.m, region.factors.labels))

    def largest_first(region: _Region) -> tuple[int, int, int]:
        return -len(region.vertices), -region.edges, component[region.vertices[0]]

    return sorted(found, key=largest_first)


def _parts(exact: Exact, vertices: Array) -> Iterator[Graph]:
    """Whole components, pulled together while they fit; of a larger one, runs of BFS levels."""
    survey, component = exact.source.survey, exact.assembly.component
    vertices = vertices[np.lexsort((survey.rank[vertices], component[vertices]))]
    # Positions are counted in arcs: where each vertex begins, and where its component does.
    arcs = offsets(survey.sizes[vertices])[:-1]
    before = arcs[np.searchsorted(component[vertices], component[vertices])]
    begins = before + (arcs - before) // MOST_ARCS * MOST_ARCS  # where each vertex's part does
    pull_of_vertex = begins // MOST_ARCS
    for places in np.split(np.arange(len(vertices)), np.flatnonzero(np.diff(pull_of_vertex)) + 1):
        places = places[np.lexsort((vertices[places], begins[places]))]
        graph = Subgraphs(exact.source).induced(vertices[places])[0]
        bounds = [*np.unique(begins[places], return_index=True)[1].tolist(), len(places)]
        for low, high in pairwise(bounds):
            yield Graph(vertices[places[low:high]], graph.induced(np.arange(low, high))[0])


def _region_tables(exact: Exact, found: list[_Region]) -> tuple[dict[str, pa.Array], pa.Table]:
    component = exact.assembly.component
    region = np.full(len(component), -1, np.int32)
    width = max((len(each.factors) for each in found), default=0)
    coordinates, rows = np.full((len(component), width), -1, np.int32), []
    for r, (members, at, edges, labels) in enumerate(found):
        region[members], coordinates[members, : len(labels)] = r, at
        rows.append((r, component[members[0]], len(members), edges, labels))
    columns = list(map(list, zip(*rows, strict=True))) or [[]]
    return region_columns(region, coordinates), table("regions", *columns)


def _look_up(picked: Picked, marks: Marks, tails: Vertices, heads: Vertices) -> pa.Table:
    return edge_columns(*picked.labels(tails, heads), marks.of(tails, heads))
