"""How work is cut into short transactions, and the one path of all batched writes.

Each batch checks the lock, the graph's state and its own count. On an attached network other
programs wait for the rows that a batch has locked, so there the batches are small and go one at a
time. Statements lock in Neo4j's own order, ``ORDER BY v``, as its creation of a relationship does.
"""

import threading
import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Protocol, Self, TypeVar

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.bfs import breadth_first
from pfd.arrays.types import Array
from pfd.store.catalog import Network
from pfd.store.database import BATCH, Statement, TooLarge

_SECONDS = 1.0  # of a transaction; operators' timeouts begin at a few seconds
_GUEST_SECONDS = 0.04  # of one that locks a user's nodes or relationships
_GUEST_BATCH = 2000

_one_writer = threading.Lock()


class _Sliceable(Protocol):
    def __len__(self) -> int: ...
    def __getitem__(self, rows: slice, /) -> Self: ...


Sliced = TypeVar("Sliced", bound=_Sliceable)
Answer = TypeVar("Answer")


@dataclass
class Pace:
    """The size of the next transaction, from the time that the last one took."""

    size: int
    most: int
    seconds: float = _SECONDS

    @classmethod
    def of_writes(cls, network: Network) -> Self:
        if network.is_attached:
            return cls(min(_GUEST_BATCH // 8, BATCH), min(_GUEST_BATCH, BATCH), _GUEST_SECONDS)
        return cls(min(5000, BATCH), BATCH)

    def step(self, transaction: Callable[[int], Answer]) -> tuple[Answer, int]:
        """Run a transaction of the present size, or smaller if the server finds it too large.

        Gives its answer, and the size at which it succeeded.
        """
        while True:
            size, began = self.size, time.monotonic()
            try:
                answer = transaction(size)
            except TooLarge:
                if size == 1:
                    raise
                self.most, self.size = size // 2, max(1, size // 4)
                continue
            self._adapt(size, seconds=time.monotonic() - began)
            return answer, size

    def _adapt(self, size: int, seconds: float) -> None:
        """Aim at the wanted time, but grow by no more than a factor of two."""
        fitting = int(size * self.seconds / max(seconds, 1e-6))
        # Below a twentieth of the most, the time is that of the round trips and not of the rows.
        least = max(1, min(size, self.most // 20))
        self.size = min(max(fitting, least), 2 * size, self.most)


def write(
    network: Network,
    rows: Sliced,
    statement_for: Callable[[Sliced], Statement],
    advance: Callable[[int], None] = lambda steps: None,
    exact: bool = True,
) -> int:
    """Write an array, list or table in slices, and sum the ``count`` that each statement returns.

    With ``exact``, a count below the slice's length raises `Shortfall` and rolls that slice back.
    """
    pace, done, written = Pace.of_writes(network), 0, 0

    def send(size: int) -> int:
        batch = rows[done : done + size]
        statement = statement_for(batch)
        return _count(network, statement._replace(at_least=len(batch)) if exact else statement)

    while done < len(rows):
        with _one_writer if network.is_attached else nullcontext():
            count, size = pace.step(send)
        advance(min(size, len(rows) - done))
        done, written = done + size, written + count
    return written


def exhaust(network: Network, statement: Statement) -> None:
    """Repeat a statement that works on ``$limit`` rows, until its ``count`` is 0."""

    def send(size: int) -> int:
        parameters = statement.parameters | {"limit": size}
        return _count(network, statement._replace(parameters=parameters))

    pace = Pace.of_writes(network)
    while pace.step(send)[0]:
        pass


def _count(network: Network, statement: Statement) -> int:
    return int(network.write_all([statement])[0][0]["count"])


def locality(graph: Adjacency) -> Array:
    """Each vertex's rank in BFS order. A batch of near vertices touches fewer records."""
    return np.argsort(breadth_first(*graph, np.ones(graph.n, bool), 0)[0])
