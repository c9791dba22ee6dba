"""Edges as a file lists them become a simple graph, and one line says what that dropped."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array
from pfd.model.graph import Graph
from pfd.model.texts import id_order
from pfd.readers.rows import Cells, Texts, texts_of, to_numpy
from pfd.readers.source import Origin, shown
from pfd.support.text import counted


def named(
    origin: Origin, sources: Texts, targets: Texts, lone: Texts = (), **dropped: int
) -> Graph:
    """Return the graph on the ids that the edges name, and on the ``lone`` ones."""
    origin.limit("max_edges", m := len(sources))
    if not len(lone):
        if (tails := _naturals(sources)) is not None and (heads := _naturals(targets)) is not None:
            return _checked(origin, Graph.from_id_pairs(tails, heads), tails, heads, dropped)
        lone = sources[:0]
    ids = [sources, targets, lone]
    if len({each.type for each in ids}) > 1 or not pa.types.is_integer(lone.type):
        ids = [each.cast(pa.large_string()) for each in ids]
    coded = pa.concat_arrays(ids).dictionary_encode()
    tails, heads = np.split(to_numpy(coded.indices)[: 2 * m], 2)
    return listed(origin, coded.dictionary, tails, heads, **dropped)


def from_one(origin: Origin, n: int, sources: Array, targets: Array, **dropped: int) -> Graph:
    """Return the graph on the ids 1..n, with edges given by their positions 0..n-1."""
    origin.declares(n, len(sources))
    return listed(origin, pa.array(np.arange(1, n + 1)), sources, targets, **dropped)


def listed(origin: Origin, ids: Texts, sources: Array, targets: Array, **dropped: int) -> Graph:
    """Return the graph on distinct ids, with edges given by their positions among them."""
    origin.limit("max_vertices", len(ids))
    origin.limit("max_edges", len(sources))
    if (numbers := _naturals(ids)) is not None:
        graph = Graph.from_edges(numbers, sources, targets)
    else:
        graph = _on_names(ids.cast(pa.large_string()), sources, targets)
    return _checked(origin, graph, sources, targets, dropped)


class Declarations:
    """Collects the nodes and edges of a format that declares its nodes and refers to them by id."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.nodes: dict[str, None] = {}  # a set that keeps its order
        self.ends: list[str] = []  # source, target, source, ...
        self.lines: list[int] = []

    def node(self, key: str | None, line: int) -> None:
        if key is None:
            raise self.origin.error("a node has no id; give it one", line)
        if key in self.nodes:
            raise self.origin.error(f"two nodes have the id {shown(key)}; rename one", line)
        self.nodes[key] = None
        self.origin.limit("max_vertices", len(self.nodes), line)

    def edge(self, source: str | None, target: str | None, line: int) -> None:
        if source is None or target is None:
            raise self.origin.error("an edge lacks its source or target; give it both", line)
        self.ends += (source, target)
        self.lines.append(line)
        self.origin.limit("max_edges", len(self.lines), line)

    def graph(self, labels: Sequence[str | None] = (), **dropped: int) -> Graph:
        """Vertices go by their ``labels`` where those tell them all apart."""
        try:
            ends = Cells(self.origin, texts_of(self.ends), np.repeat(self.lines, 2))
            ids = texts_of(self.nodes)
            names = labeled(self.origin, ids, labels)
        except UnicodeError:
            raise self.origin.error("an id holds half a character; correct its escape") from None
        if not self.nodes:
            return named(self.origin, ends.texts[::2], ends.texts[1::2], **dropped)
        places = ends.places(ids)
        return listed(self.origin, names, places[::2], places[1::2], **dropped)


def labeled(origin: Origin, ids: Texts, labels: Sequence[str | None]) -> Texts:
    """Return the labels if every vertex has one of its own, or else the ids."""
    if all(labels) and len(set(labels)) == len(ids):
        return texts_of(map(str, labels))
    if any(labels):
        origin.note("labels are missing or repeated, so vertices go by their ids")
    return ids


def _on_names(ids: Texts, sources: Array, targets: Array) -> Graph:
    order, number = id_order(ids), np.empty(len(ids), np.int32)
    number[order] = np.arange(len(ids))
    adjacency = Adjacency.from_edges(len(ids), number[sources], number[targets])
    return Graph(to_numpy(ids.take(order)), adjacency)


def _naturals(ids: Texts) -> Array | None:
    """Return the ids as int64, if each is a natural number that prints as it was written."""
    if pa.types.is_integer(ids.type):
        fit = pc.greater_equal(ids, pa.scalar(0, ids.type))
    elif pc.all(fit := pc.ascii_is_decimal(ids), min_count=0).as_py():
        fit = pc.or_(pc.invert(pc.starts_with(ids, "0")), pc.equal(ids, "0"))
    if pc.all(fit, min_count=0).as_py():
        with suppress(pa.ArrowInvalid):  # past int64
            return to_numpy(ids.cast(pa.int64()))
    return None


def _checked(
    origin: Origin, graph: Graph, sources: Array, targets: Array, dropped: dict[str, int]
) -> Graph:
    origin.limit("max_vertices", graph.n)
    if not graph.n:
        raise origin.error("holds no vertices; pass a file with a graph, or check --format")
    loops = int(np.count_nonzero(sources == targets))
    report(origin, **dropped, loop=loops, repeated_edge=len(sources) - loops - graph.m)
    return graph


def report(origin: Origin, **dropped: int) -> None:
    """Say what was dropped: each keyword is a noun, such as ``direction`` or ``stored_zero``."""
    parts = [counted(count, noun.replace("_", " ")) for noun, count in dropped.items() if count]
    if parts:
        origin.note("dropped " + ", ".join(parts))
