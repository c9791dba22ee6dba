"""One read of each relationship of a network. It shows a change, or gives the whole graph.

Neo4j isolates no long read. The graph as read has the vertices that were listed first, and the
relationships between them that were there when their start node's turn came.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array, Flags, Vertices
from pfd.methods import Method, product_named
from pfd.model.graph import Graph
from pfd.store.catalog import Network, State
from pfd.store.database import Row
from pfd.store.run.content import content_hash, digest_of, tally
from pfd.store.run.directory import Directory
from pfd.store.run.tasks import Sweep, Tasks, Threads
from pfd.support.progress import stage


class _Part(NamedTuple):
    vertices: int
    ends: Vertices  # (2, relationships)
    irregular: Vertices
    unlabelled: int


@dataclass(frozen=True, eq=False)
class Snapshot:
    record: Row  # the graph's, when it was read
    directory: Directory
    ends: Vertices | None  # (2, relationships) if they were kept; parallel ones too, but no loops
    tally: Array
    irregular: Flags  # per vertex: whether an irregular relationship starts at it; see `labels`
    unlabelled: int  # relationships without labels

    @staticmethod
    def read(
        network: Network, hold: bool = True, claim: bool = True, tasks: Tasks | None = None
    ) -> "Snapshot":
        """The edges are kept only with ``hold``. Without ``claim`` nothing is written."""
        directory = Directory.read(network, claim)
        sweep, irregular = Sweep(len(directory)), np.zeros(len(directory), bool)
        ends, total, unlabelled = [np.empty((2, 0), np.int32)], np.zeros(2, np.uint64), 0
        with stage(f"Reading {network.name}", len(directory)) as advance:
            for part in (tasks or Threads(network)).map("read", partial(_read, directory), sweep):
                sweep.saw(part.vertices, 2 * part.ends.shape[1])
                total, unlabelled = total + tally(*part.ends), unlabelled + part.unlabelled
                irregular[part.irregular] = True
                if hold:
                    ends.append(part.ends)
                advance(part.vertices)
        held = np.hstack(ends) if hold else None
        return Snapshot(network.record, directory, held, total, irregular, unlabelled)

    @cached_property
    def graph(self) -> Graph:
        assert self.ends is not None
        ids = np.array(self.directory.keys(np.arange(len(self.directory))), object)
        return Graph(ids, Adjacency.from_edges(len(ids), *self.ends))

    @cached_property
    def hash(self) -> str:
        return content_hash(self.graph, self.directory.texts)

    @property
    def is_unchanged(self) -> bool:
        """Whether the stored result is for this network, and no label of it is missing."""
        record, directory = self.record, self.directory
        if record.get("state") != State.CURRENT:
            return False
        absent_labels = int(directory.absent_labels.sum())
        now = digest_of(record["hash"], directory.texts, self.tally, absent_labels, self.unlabelled)
        if _has_digest(record):
            return bool(record["digest"] == now)
        return self.hash == record["hash"] and not self.unlabelled


def is_streamed(method: Method) -> bool:
    """Whether a run by this method can do without holding the graph."""
    return method.name in ("local", "approximate") and product_named(method.product).is_local


def read_for_tick(network: Network) -> Snapshot:
    """A tick's read. It keeps the edges if the run that may follow would need all of them."""
    is_held = network.is_pinned or not is_streamed(network.method)
    return Snapshot.read(network, hold=is_held or not _has_digest(network.record))


def _has_digest(record: Row) -> bool:
    """pfd 0.1.0 stores no digest, and leaves that of an earlier result in place."""
    return "hash" in record and str(record.get("digest")).startswith(record["hash"])


def _read(directory: Directory, network: Network, vertices: Vertices) -> _Part:
    pages = list(directory.pull(network, "relationships", vertices))
    tails, heads, irregular = (
        np.concatenate([page[name] for page in pages]) for name in ("tails", "heads", "irregular")
    )
    ends = np.array([tails, heads])[:, heads >= 0]
    unlabelled = sum(page["unlabelled"] for page in pages) if network.types else 0
    return _Part(len(vertices), ends, irregular, unlabelled)
