"""How a run's work is cut into batches, and who runs them."""

import math
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np

from pfd.arrays.types import Array, Numbers, Vertices
from pfd.store.catalog import Network
from pfd.support.threads import in_order

Answer = TypeVar("Answer")
# A function of the network and one batch. It goes to Dask's workers, so it must be picklable.
Work = Callable[[Network, Any], Answer]

ARCS_IN_A_BATCH = 250_000  # a task costs tens of milliseconds, so each gets much to do
THREADS = 2  # one computes while the other waits for Neo4j

_GUESSED_DEGREE = 64  # sizes a sweep's first batch


class Tasks(Protocol):
    def map(
        self, name: str, work: Work[Answer], batches: Iterable[Any], alone: bool = False
    ) -> Iterator[Answer]:
        """Yield each batch's answer, in order. With ``alone``, no two batches run at once."""


@dataclass(frozen=True)
class Threads:
    """Runs the batches on plain threads, for work outside a Prefect flow."""

    network: Network

    def map(
        self, name: str, work: Work[Answer], batches: Iterable[Any], alone: bool = False
    ) -> Iterator[Answer]:
        with ThreadPoolExecutor(THREADS) as pool:
            ahead = 0 if alone else THREADS
            yield from in_order(
                lambda batch: pool.submit(work, self.network, batch), batches, ahead
            )


def by_arcs(items: Array, arcs: Numbers) -> list[Array]:
    """Split the items into batches with about equally many arcs. Item i has ``arcs[i]``."""
    if not len(items):
        return []
    arcs_so_far = np.cumsum(arcs)
    total = arcs_so_far[-1]
    batch_count = math.ceil(total / ARCS_IN_A_BATCH)
    batch_of_item = (arcs_so_far - 1) * batch_count // total  # the batch of its last arc
    batch_starts = np.flatnonzero(np.diff(batch_of_item)) + 1
    return np.split(items, batch_starts)


class Sweep:
    """Batches of all vertices in id order, for when their degrees are not known yet.

    The caller reports each batch that it has read with `saw`, which sizes the next ones.
    """

    def __init__(self, count: int) -> None:
        self._count = count
        self._size = max(1, ARCS_IN_A_BATCH // _GUESSED_DEGREE)

    def __iter__(self) -> Iterator[Vertices]:
        done = 0
        while done < self._count:
            start, done = done, min(self._count, done + self._size)
            yield np.arange(start, done, dtype=np.int32)

    def saw(self, vertices: int, arcs: int) -> None:
        self._size = max(1, ARCS_IN_A_BATCH * vertices // (vertices + arcs))
