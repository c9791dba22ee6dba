"""The small tables of a result, as nodes of their own: one for each row."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import count

import numpy as np
import pyarrow as pa

from pfd.results.tables import SCHEMAS, numbers
from pfd.store import batches
from pfd.store.catalog import Network
from pfd.store.database import Row, Statement

LABELS = {
    "components": "PfdComponent",
    "factors": "PfdFactor",
    "factor_edges": "PfdFactorEdges",  # a prime graph is its own factor, so these go in chunks
    "edits": "PfdEdit",
    "regions": "PfdRegion",
    "faults": "PfdFault",
}
_CHUNK = 500  # edges in a node
_PAGE = 2000  # nodes in a transaction
_CHUNKS_IN_A_PAGE = 200


def read(network: Network, name: str) -> pa.Table:
    pages = []
    for first in count(0, _page_size(name)):
        rows = _page(network, name, first)
        is_chunked = name == "factor_edges"
        pages.append(_unchunked(rows) if is_chunked else pa.Table.from_pylist(rows, SCHEMAS[name]))
        if len(rows) < _page_size(name):
            break
    return pa.concat_tables(pages)


class Update:
    """What turns a stored table into one that comes in batches."""

    def __init__(self, network: Network, name: str, new: Iterable[pa.Table]) -> None:
        self._network, self._name, self._new = network, name, new
        self._cypher = partial(network.cypher, PfdRow=LABELS[name])
        self._length = 0

    def statements(self, room: int) -> list[Statement] | None:
        """The update as statements for one transaction, or None if it exceeds ``room`` rows."""
        rows: list[Row] = []
        for page in self._differing():
            rows += page
            if len(rows) * _PAGE > room * _page_size(self._name):  # a chunk counts as ten rows
                return None
        if _page(self._network, self._name, self._length + room):  # too many to delete
            return None
        return [self._put(rows), self._delete_rest(limit=room)]

    def write(self) -> None:
        for page in self._differing():
            batches.write(self._network, page, self._put)
        batches.exhaust(self._network, self._delete_rest())

    def _differing(self) -> Iterator[list[Row]]:
        """Page by page, the new rows that are not stored as they are. This counts all rows, too."""
        size, self._length = _page_size(self._name), 0
        tables = _in_chunks(self._new) if self._name == "factor_edges" else self._new
        for table in tables:
            for start in range(0, len(table), size):
                first = self._length
                old = {row["row"]: row for row in _page(self._network, self._name, first)}
                page = table.slice(start, size).to_pylist()
                rows = [self._as_node(row, number) for number, row in enumerate(page, first)]
                self._length += len(rows)
                yield [row for row in rows if row != old.get(row["row"])]

    def _as_node(self, row: Row, number: int) -> Row:
        """A node has no property for a null."""
        properties = {name: value for name, value in row.items() if value is not None}
        return properties | {"graph": self._network.name, "row": number}

    def _put(self, rows: list[Row]) -> Statement:
        return Statement(self._cypher("rows.put"), {"graph": self._network.name, "rows": rows})

    def _delete_rest(self, **limit: int) -> Statement:
        parameters = {"graph": self._network.name, "first": self._length}
        return Statement(self._cypher("rows.delete"), parameters | limit)


def delete_all(network: Network) -> None:
    for name in LABELS:
        Update(network, name, []).write()


def _page_size(name: str) -> int:
    return _CHUNKS_IN_A_PAGE if name == "factor_edges" else _PAGE


def _page(network: Network, name: str, first: int) -> list[Row]:
    cypher = network.cypher("rows.page", PfdRow=LABELS[name])
    given = {"graph": network.name, "first": first, "limit": _page_size(name)}
    return list(network.db.read(cypher, **given)[0]["rows"])


def _in_chunks(tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
    """The same chunks, however the edges come in batches."""
    rest = SCHEMAS["factor_edges"].empty_table()
    for table in tables:
        rest = pa.concat_tables([rest, table])
        whole = len(rest) // _CHUNK * _CHUNK
        yield _chunked(rest[:whole])
        rest = rest[whole:]
    yield _chunked(rest)


def _chunked(edges: pa.Table) -> pa.Table:
    begins = np.arange(len(edges)) % _CHUNK == 0
    for name in ("component", "factor"):
        begins[1:] |= np.diff(numbers(edges[name])) != 0
    firsts = np.flatnonzero(begins)
    offsets = np.append(firsts, len(edges)).astype(np.int32)
    chunks = edges.select(["component", "factor"]).take(firsts)
    for end in ("source", "target"):
        chunks = chunks.append_column(
            end + "s", pa.ListArray.from_arrays(offsets, numbers(edges[end]))
        )
    return chunks


def _unchunked(chunks: list[Row]) -> pa.Table:
    sizes = np.array([len(chunk["sources"]) for chunk in chunks], np.int64)
    owners = [
        np.repeat([chunk[name] for chunk in chunks], sizes) for name in ("component", "factor")
    ]
    ends = [[x for chunk in chunks for x in chunk[name]] for name in ("sources", "targets")]
    return pa.table(owners + ends, schema=SCHEMAS["factor_edges"])
