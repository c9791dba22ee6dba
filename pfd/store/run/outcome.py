"""What a run found, in a form that can be written and exported without all edges at hand."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import pyarrow as pa

from pfd.arrays.types import Array, Flags, Vertices
from pfd.results.tables import Tables
from pfd.store.changes import Memory
from pfd.store.run.directory import Directory

# The labels of the edges between these ends, as columns of the edges' table. It must pickle.
Labeller = Callable[[Vertices, Vertices], pa.Table]
Stream = Callable[[], Iterator[pa.Table]]


@dataclass(frozen=True, eq=False)
class Outcome:
    directory: Directory
    hash: str  # of the graph as it was read
    tally: Array
    sizes: Array  # |N[v]|
    order: Vertices  # all of them, near ones together
    tables: Tables  # without those that are streamed
    streams: dict[str, Stream]
    labeller: Labeller
    unusual: Flags  # as in a `Snapshot`, for the new labels
    hint: str | None = None  # of another product
    memory: Memory | None = None

    def batches(self, name: str) -> Iterator[pa.Table]:
        return self.streams[name]() if name in self.streams else iter([getattr(self.tables, name)])

    def whole(self) -> Tables:
        empty = {name: getattr(self.tables, name)[:0] for name in self.streams}
        return replace(
            self.tables, **{x: pa.concat_tables([empty[x], *self.batches(x)]) for x in empty}
        )
