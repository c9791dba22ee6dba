"""The two hashes by which a stored result names its graph.

The content *hash* is of the simple graph, and needs its edges in sorted order. The *digest* is of
the relationships and of which labels are there. A tick can sum it up batch by batch, in any order.
"""

import hashlib
from collections.abc import Iterable
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.arrays.types import Arcs, Array, Vertices
from pfd.model.graph import Graph
from pfd.model.marks import edge_keys
from pfd.results.tables import id_texts
from pfd.strong.digests import mixed


def content_hash(graph: Graph, texts: pa.Array | None = None) -> str:
    """SHA-256 of the ids and the edges, which is all that a result depends on."""
    texts = id_texts(graph) if texts is None else texts
    return hash_of(texts, graph.adjacency.starts, [graph.adjacency.heads.data])


def hash_of(texts: pa.Array, starts: Arcs, heads: Iterable[bytes | memoryview]) -> str:
    """The content hash from the parts of an adjacency, whose heads may come in pieces."""
    n = len(texts)
    m = (starts[-1] - n) // 2  # each edge is two arcs, and each vertex has a loop
    joined_texts = pc.binary_join(pa.ListArray.from_arrays([0, n], texts), "")[0].as_buffer()
    text_lengths = np.array(pc.binary_length(texts), "<i8")
    digest = hashlib.sha256(np.array([n, m], "<i8").data)
    for part in chain([joined_texts, text_lengths.data, starts.data], heads):
        digest.update(part)
    return digest.hexdigest()


def tally(tails: Vertices, heads: Vertices) -> Array:
    """128 bits for some relationships. Tallies add up, so they can be taken in any order."""
    keys = edge_keys(tails, heads)
    return np.array([mixed(keys, salt).sum() for salt in (1, 2)], np.uint64)


def digest_of(hash: str, texts: pa.Array, total: Array, absent_labels: int, unlabelled: int) -> str:
    """What a tick compares: the ids, the relationships' tally, and how many labels are absent.

    It begins with the result's ``hash``, so it lapses if a pfd that keeps no digest writes another.
    """
    counts = f"{absent_labels} {unlabelled}".encode()
    return hash + hash_of(texts, np.zeros(1, np.int64), [counts, total.data])
