"""A run that holds the graph: by the methods that need all of it, or where two pulls disagreed."""

from functools import partial

import numpy as np
import pyarrow as pa

from pfd.arrays.types import Array, Vertices
from pfd.methods import Method, product_named
from pfd.methods.hint import other_product
from pfd.model.graph import Graph
from pfd.model.marks import edge_keys, looked_up
from pfd.model.result import Result
from pfd.nearest.resume import Previous, resume
from pfd.results.continuing import continued
from pfd.results.tables import Tables, matrix, numbers, optional, tabulate
from pfd.store.batches import locality
from pfd.store.run.labels import EDGE_LABELS, are_unusual
from pfd.store.run.outcome import Outcome
from pfd.store.run.snapshot import Snapshot


def factor_held(snapshot: Snapshot, method: Method, old: Tables | None) -> Outcome:
    """``old`` is the result to continue, with a row for each of today's vertices."""
    graph = snapshot.graph
    result = (old and _resumed(graph, method, old)) or method.apply(graph)
    tables = continued(tabulate(result), old) if old else tabulate(result)
    return held_outcome(snapshot, tables, other_product(result))


def held_outcome(snapshot: Snapshot, tables: Tables, hint: str | None = None) -> Outcome:
    graph = snapshot.graph
    labels, ends = tables.edges.select(EDGE_LABELS.names), np.array(graph.adjacency.edges())
    unusual = np.full(graph.n, tables.run["method"] == "approximate")
    unusual[ends[:, are_unusual(labels)]] = True
    return Outcome(
        snapshot.directory,
        snapshot.hash,
        snapshot.tally,
        sizes=np.diff(graph.adjacency.starts),
        order=np.argsort(locality(graph.adjacency)).astype(np.int32),
        tables=tables,
        streams={},
        labeller=partial(_look_up, edge_keys(*ends), labels),
        unusual=unusual,
        hint=hint,
    )


def _resumed(graph: Graph, method: Method, old: Tables) -> Result | None:
    if method.name != "nearest" or method.within is not None or old.product != method.product:
        return None
    components, distances = (numbers(old.components[x]).tolist() for x in ("component", "distance"))
    previous = Previous(
        numbers(old.vertices["component"]),
        matrix(old.vertices["coordinates"]),
        np.column_stack([numbers(column) for column in old.factor_edges.columns]),
        dict(zip(components, distances, strict=True)),
    )
    product = product_named(method.product)
    return resume(graph, product, previous, seed=method.seed, time_limit=method.time_limit)


def _look_up(keys: Array, labels: pa.Table, tails: Vertices, heads: Vertices) -> pa.Table:
    """A relationship that came after the read gets no labels."""
    rows = looked_up(keys, np.arange(len(keys)), edge_keys(tails, heads), -1)
    return labels.take(optional(rows))
