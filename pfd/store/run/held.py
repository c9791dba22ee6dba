"""A run that holds the graph: by the methods that need all of it, or where two pulls disagreed."""

from functools import partial

import numpy as np
import pyarrow as pa

from pfd.arrays.types import Array, Vertices
from pfd.lattice.method import lattice
from pfd.lattice.resume import PreviousCells
from pfd.methods import Method, product_named
from pfd.methods.auto import is_plain_lattice
from pfd.methods.hint import hint
from pfd.methods.products import EITHER
from pfd.model.graph import Graph
from pfd.model.marks import edge_keys, looked_up
from pfd.model.result import Result
from pfd.nearest.resume import Previous, resume
from pfd.results.blocks import periods_by_region
from pfd.results.continuing import continued
from pfd.results.tables import Tables, matrix, numbers, optional, tabulate
from pfd.store.batches import locality
from pfd.store.run.labels import EDGE_LABELS, are_irregular
from pfd.store.run.outcome import Outcome
from pfd.store.run.snapshot import Snapshot


def factor_held(snapshot: Snapshot, method: Method, old: Tables | None) -> Outcome:
    """``old`` is the result to continue, with a row for each of today's vertices."""
    graph = snapshot.graph
    result = (old and _resumed(graph, method, old)) or method.apply(graph)
    tables = continued(tabulate(result), old) if old else tabulate(result)
    return held_outcome(snapshot, tables, hint(result, method))


def held_outcome(snapshot: Snapshot, tables: Tables, hint: str | None = None) -> Outcome:
    graph = snapshot.graph
    labels, ends = tables.edges.select(EDGE_LABELS.names), np.array(graph.adjacency.edges())
    irregular = np.full(graph.n, tables.run["method"] == "approximate")
    irregular[ends[:, are_irregular(labels)]] = True
    return Outcome(
        snapshot.directory,
        snapshot.hash,
        snapshot.tally,
        sizes=np.diff(graph.adjacency.starts),
        order=np.argsort(locality(graph.adjacency)).astype(np.int32),
        tables=tables,
        streams={},
        labeller=partial(_look_up, edge_keys(*ends), labels),
        irregular=irregular,
        hint=hint,
    )


def _resumed(graph: Graph, method: Method, old: Tables) -> Result | None:
    """The methods that search go on from the old result. So does ``auto``, if it picked one."""
    name = old.run["method"] if method.name == "auto" else method.name
    if method.product not in (old.product, EITHER):
        return None
    if name == old.run["method"] == "lattice":
        result = _resumed_lattice(graph, old)
        return result if method.name == "lattice" or is_plain_lattice(result) else None
    if name != "nearest" or method.within is not None or old.run["method"] == "lattice":
        return None
    components, distances = (numbers(old.components[x]).tolist() for x in ("component", "distance"))
    previous = Previous(
        numbers(old.vertices["component"]),
        matrix(old.vertices["coordinates"]),
        np.column_stack([numbers(column) for column in old.factor_edges.columns]),
        dict(zip(components, distances, strict=True)),
    )
    product = product_named(old.product)
    return resume(graph, product, previous, seed=method.seed, time_limit=method.time_limit)


def _resumed_lattice(graph: Graph, old: Tables) -> Result:
    previous = PreviousCells(
        numbers(old.vertices["region"]),
        matrix(old.vertices["coordinates"]),
        matrix(old.vertices["fibers"]),
        periods_by_region(old.regions),
    )
    return lattice(graph, product_named(old.product), previous)


def _look_up(keys: Array, labels: pa.Table, tails: Vertices, heads: Vertices) -> pa.Table:
    """A relationship that came after the read gets no labels."""
    rows = looked_up(keys, np.arange(len(keys)), edge_keys(tails, heads), -1)
    return labels.take(optional(rows))
