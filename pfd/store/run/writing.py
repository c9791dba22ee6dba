"""Writing back the labels that differ: in one transaction if they fit one, or else in batches.

A node or relationship that is gone by then is passed over. The next tick sees that it is.
"""

import json
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array, Flags, Vertices
from pfd.methods import Method
from pfd.store import alerts, attaching, batches, bundles, database, migrate
from pfd.store.catalog import Network, State
from pfd.store.changes import Changes
from pfd.store.database import Row, Statement, TooLarge
from pfd.store.run import labels, rows
from pfd.store.run.content import digest_of
from pfd.store.run.directory import Directory
from pfd.store.run.outcome import Labeller, Outcome
from pfd.store.run.tasks import Tasks, Work, by_arcs
from pfd.support.progress import stage

_ARCS_A_VERTEX = 10  # its labels cost about as much to write
_HUB = 200  # |N[v]| from which a vertex's relationships may need several transactions


class _Edges(NamedTuple):
    """What a batch found of the relationships at its vertices."""

    changed: pa.Table | None  # the ends and new labels of those that differ, unless written
    size: int  # how many those are
    bare: int  # relationships that are to have no labels


class WriteBack:
    def __init__(
        self, network: Network, tasks: Tasks, outcome: Outcome, changed: Flags, tails: Flags | None
    ) -> None:
        """The ``changed`` vertices get new labels.

        The relationships that start at ``tails``, or else all, are compared with their new labels.
        """
        self.network, self.tasks, self.outcome = network, tasks, outcome
        order = outcome.order
        self.vertices = order[changed[order]]
        self.tails = order if tails is None else order[tails[order]]
        if not network.types:  # a pattern that names no relationship to label
            self.tails = order[:0]

    def run(self, method: Method, found: Changes, properties: Row) -> int:
        """The last transaction stores what was ``found``, and sets ``properties`` on the record.

        Gives the number of nodes and relationships that were labelled.
        """
        network, tables = self.network, self.outcome.tables
        properties = properties | {"options": migrate.admit(network.db, method)}
        if tables.format > 2:  # the method alone does not tell
            migrate.open_format(network.db, at_least=tables.format)
        properties |= alerts.with_alert(network, found, tables)
        if network.pattern:
            properties["edge_labels"] = self._store_edge_labels()
        count = None
        with suppress(TooLarge):
            count = self._at_once(found, properties)
        if count is None:
            count = self._in_steps(found, properties)
        if network.record.keys() & bundles.ROLES:
            bundles.prune(network)
        if network.is_attached:
            attaching.release(network)
        return count

    def _store_edge_labels(self) -> str:
        """A path may have no relationship of its own to carry them, yet an export needs them."""
        names = labels.EDGE_LABELS.names
        edges = (batch.select(names) for batch in self.outcome.batches("edges"))
        return bundles.write(self.network, edges=chain([labels.EDGE_LABELS.empty_table()], edges))

    def _in_steps(self, found: Changes, properties: Row) -> int:
        """Meanwhile the graph's state is ``writing``, so that no reader takes it for a result."""
        network, options = self.network, properties["options"]
        is_first = network.state == State.UNFACTORED
        # A worker that outlives this run finds another's name here, and stops.
        network.update(state=State.WRITING.value, options=options, writer=uuid.uuid4().hex)
        self._rows("factor_edges").write()  # first: where it is streamed, it may meet a change
        self._label_vertices()
        with stage("Labelling edges", len(self.tails)) as advance:
            count = bare = 0
            is_usual = ~self.outcome.unusual & (self.outcome.sizes < _HUB) & is_first
            usual, rest = (self.tails[is_usual[self.tails] == each] for each in (True, False))
            for size, part in chain(self._usual_edges(usual), self._edges(rest, write=True)):
                count, bare = count + part.size, bare + part.bare
                advance(size)
        for name in rows.LABELS.keys() - {"factor_edges"}:
            self._rows(name).write()
        network.write_all(found.statements(network), **self._record(bare), **properties)
        return len(self.vertices) + count

    def _at_once(self, found: Changes, properties: Row) -> int | None:
        """Readers then see the old result or the new one. Gives None if it does not fit."""
        network, directory = self.network, self.outcome.directory
        room, parts = batches.Pace.of_writes(network).most - len(self.vertices), []
        for _, part in self._edges(self.tails, write=False) if room >= 0 else ():
            parts.append(part)
            if (room := room - part.size) < 0:
                break
        if room < 0:
            return None
        statements = found.statements(network)  # pfd's own nodes first: no one waits for those
        for name in rows.LABELS:
            if (own := self._rows(name).statements(database.BATCH)) is None:
                return None
            statements += own
        statements.append(_of_vertices(directory, network, self._labelled(self.vertices)))
        if parts:
            edges = pa.concat_tables(part.changed for part in parts)
            statements.append(_of_edges(directory, network, edges))
        network.write_all(
            statements, **self._record(sum(part.bare for part in parts)), **properties
        )
        return len(self.vertices) + sum(part.size for part in parts)

    def _label_vertices(self) -> None:
        cut = by_arcs(self.vertices, np.full(len(self.vertices), _ARCS_A_VERTEX))
        work, alone = partial(_write_vertices, self.outcome.directory), self.network.is_attached
        with stage("Labelling vertices", len(self.vertices)) as advance:
            for count in self.tasks.map("label-vertices", work, map(self._labelled, cut), alone):
                advance(count)

    def _labelled(self, vertices: Vertices) -> pa.Table:
        own = self.outcome.tables.vertices.select(labels.VERTEX_LABELS.names).take(vertices)
        return own.append_column("vertex", pa.array(vertices))

    def _usual_edges(self, tails: Vertices) -> Iterator[tuple[int, _Edges]]:
        """With no old labels to compare, these need not be read: Neo4j derives them."""
        outcome = self.outcome
        is_marked = outcome.tables.vertices["checked"].null_count < len(outcome.directory)
        work = partial(_derive_edges, outcome.directory, outcome.sizes, is_marked)
        return self._in_batches(work, tails, write=True)

    def _edges(self, tails: Vertices, write: bool) -> Iterator[tuple[int, _Edges]]:
        work = partial(_label_edges, self.outcome.directory, self.outcome.labeller, write)
        return self._in_batches(work, tails, write)

    def _in_batches(
        self, work: Work[_Edges], tails: Vertices, write: bool
    ) -> Iterator[tuple[int, _Edges]]:
        cut, alone = by_arcs(tails, self.outcome.sizes[tails]), write and self.network.is_attached
        yield from zip(map(len, cut), self.tasks.map("label-edges", work, cut, alone), strict=True)

    def _rows(self, name: str) -> rows.Update:
        return rows.Update(self.network, name, self.outcome.batches(name))

    def _record(self, bare: int) -> Row:
        outcome, n = self.outcome, len(self.outcome.directory)
        blank = int(labels.blanks(outcome.tables.vertices).sum())
        return {
            "state": State.CURRENT.value,
            "writer": None,
            "hash": outcome.hash,
            "digest": digest_of(outcome.hash, outcome.directory.texts, outcome.tally, blank, bare),
            "run": json.dumps(outcome.tables.run),
            "vertices": n,
            "edges": (int(outcome.sizes.sum()) - n) // 2,
        }


def _write_vertices(directory: Directory, network: Network, vertices: pa.Table) -> int:
    batches.write(network, vertices, partial(_of_vertices, directory, network), exact=False)
    return len(vertices)


def _derive_edges(
    directory: Directory, sizes: Array, is_marked: bool, network: Network, vertices: Vertices
) -> _Edges:
    marks = {"checked": is_marked or None, "checked_by": "neighborhood" if is_marked else None}

    def statement(rows: Array) -> Statement:
        return network.statement(
            "labels.usual_edges",
            keys=directory.keys(rows[rows >= 0]),
            owner=_owner(network),
            **marks,
        )

    firsts = offsets(sizes[vertices])
    rows = np.full(firsts[-1], -1)  # one for each arc, since those set a transaction's size
    rows[firsts[:-1]] = vertices
    return _Edges(None, batches.write(network, rows, statement, exact=False), 0)


def _label_edges(
    directory: Directory, labeller: Labeller, write: bool, network: Network, vertices: Vertices
) -> _Edges:
    tails, heads, old = labels.read_edges(directory, network, vertices)
    new = labeller(tails, heads)
    changed = new.append_column("tail", pa.array(tails)).append_column("head", pa.array(heads))
    changed = changed.filter(labels.differ(old, new))
    if write:
        batches.write(network, changed, partial(_of_edges, directory, network), exact=False)
    return _Edges(None if write else changed, len(changed), labels.count_bare(new))


def _of_vertices(directory: Directory, network: Network, vertices: pa.Table) -> Statement:
    keys = directory.keys(np.array(vertices["vertex"]))
    return network.statement("labels.vertices", keys=keys, **vertices.drop("vertex").to_pydict())


def _of_edges(directory: Directory, network: Network, edges: pa.Table) -> Statement:
    places: dict[int, dict[str, int]] = {}
    targets = directory.texts.take(edges["head"]).to_pylist()
    for e, (tail, target) in enumerate(zip(edges["tail"].to_pylist(), targets, strict=True)):
        places.setdefault(tail, {})[target] = e
    keys = directory.keys(np.fromiter(places, np.int32, len(places)))
    own = edges.select(labels.EDGE_LABELS.names).to_pydict()
    return network.statement(
        "labels.edges", keys=keys, places=list(places.values()), owner=_owner(network), **own
    )


def _owner(network: Network) -> str | None:
    """Only a pattern's relationships name their graph. Others are found from their nodes."""
    return network.name if network.pattern else None
