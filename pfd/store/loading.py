"""Storing, replacing and dropping a graph, in batches. A kill at any point can be mended."""

import numpy as np
import pyarrow.compute as pc

from pfd.arrays.types import Array
from pfd.errors import InputError
from pfd.model.graph import Graph
from pfd.results.tables import id_texts
from pfd.store import attaching, batches, bundles
from pfd.store.catalog import Network, State
from pfd.store.database import Statement
from pfd.store.run import rows
from pfd.store.run.content import content_hash
from pfd.store.run.snapshot import Snapshot
from pfd.support.progress import stage

_LONGEST_ID = 4000  # bytes; an index takes about twice that, with the graph's name


def load(network: Network, graph: Graph, replace: bool = False) -> bool:
    """Store the graph under the network's name. False if it was there already."""
    texts = id_texts(graph)
    if graph.ids.dtype == object and len(texts.unique()) < graph.n:
        raise InputError("two vertices have the same id as text; relabel the graph")
    if (pc.max(pc.binary_length(texts)).as_py() or 0) > _LONGEST_ID:
        raise InputError(f"Neo4j cannot index an id of over {_LONGEST_ID:,} bytes; shorten the ids")
    if network.is_attached:
        raise InputError(f"{network.name!r} is an attached network; choose another --graph")
    settle(network)
    if network.state in (State.LOADING, State.DROPPING):
        drop(network)
    counts = {"vertices": graph.n, "edges": graph.m}
    if network.state is None:
        network.update(state=State.LOADING.value, **counts)
        _create(network, network.name, graph)
        network.update(state=State.UNFACTORED.value)
        return True
    if Snapshot.read(network).hash == content_hash(graph):
        return False
    if not replace:
        raise InputError(
            f"another graph is named {network.name!r}; pass --replace, or choose another --graph"
        )
    # The old graph is not touched until the new one is stored whole beside it.
    network.update(incoming=True)
    _create(network, _incoming(network), graph)
    no_result = dict.fromkeys(("hash", "digest", "run"))
    network.update(state=State.CLEARING.value, incoming=None, **no_result, **counts)
    settle(network)
    return True


def settle(network: Network) -> None:
    """Undo a replacement that was not stored whole, and finish one that was."""
    if network.record.get("incoming"):
        _delete_graph(network, _incoming(network))
        network.update(incoming=None)
    if network.state == State.CLEARING:
        _delete_graph(network, network.name)
        rows.delete_all(network)
        network.update(state=State.SWAPPING.value)
    if network.state == State.SWAPPING:
        rename = network.statement("load.rename", graph=_incoming(network), name=network.name)
        batches.exhaust(network, rename)
        network.update(state=State.UNFACTORED.value)


def drop(network: Network) -> None:
    """Of an attached network, only what pfd added goes."""
    network.require_known()
    network.update(state=State.DROPPING.value, **dict.fromkeys(bundles.ROLES))
    if network.is_attached:
        with stage(f"Removing pfd's properties from {network.name}"):
            attaching.detach(network)
    else:
        _delete_graph(network, _incoming(network))
        _delete_graph(network, network.name)
    rows.delete_all(network)
    bundles.prune(network)
    last = network.statement("runs.forget", keep=0), network.statement("catalog.delete")
    network.write_all(last)
    network.record = {}


def _incoming(network: Network) -> str:
    """Where a replacement waits. No user's name holds a tab."""
    return f"{network.name}\t(incoming)"


def _create(network: Network, name: str, graph: Graph) -> None:
    texts, rank = id_texts(graph), batches.locality(graph.adjacency)
    tails, heads = graph.adjacency.edges()

    def of_vertices(batch: Array) -> Statement:
        return network.statement("load.vertices", graph=name, keys=texts.take(batch).to_pylist())

    def of_edges(batch: Array) -> Statement:
        vertices, places = np.unique([tails[batch], heads[batch]], return_inverse=True)
        ends = dict(zip(("tails", "heads"), places.reshape(2, -1).tolist(), strict=True))
        keys = texts.take(vertices).to_pylist()
        return network.statement("load.edges", graph=name, keys=keys, **ends)

    with stage("Storing the graph", graph.n + graph.m) as advance:
        batches.write(network, np.argsort(rank), of_vertices, advance)
        batches.write(network, np.argsort(rank[tails], kind="stable"), of_edges, advance)


def _delete_graph(network: Network, name: str) -> None:
    with stage("Deleting"):
        batches.exhaust(network, network.statement("load.delete_vertices", graph=name))
