"""The source that cuts subproducts from the graph in memory, on every core."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

from pfd.core.jit import Array
from pfd.core.patches import factor_batch
from pfd.core.subproducts import Batch, Coloring, Kind, Source
from pfd.core.thin import Quotient

Item = TypeVar("Item")
Answer = TypeVar("Answer", covariant=True)

THREADS = min(
    8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
)
_ARCS_WORTH_THREADS = 10_000


class Pending(Protocol[Answer]):
    def result(self) -> Answer: ...


def in_order(
    submit: Callable[[Item], Pending[Answer]], items: Iterable[Item], ahead: int
) -> Iterator[Answer]:
    """Map over the items with few of them under way, so that answers do not pile up."""
    pending: deque[Pending[Answer]] = deque()
    for item in items:
        pending.append(submit(item))
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def memory_source(quotient: Quotient, batch_size: int | None = None) -> Source:
    # A batch needs scratch for all n vertices, so their number must not grow with n.
    most = batch_size or max(8192, quotient.adjacency.n // 32)

    def source(kind: Kind, pairs: Array, threshold: int) -> Iterator[tuple[Array, Coloring]]:
        threads = THREADS if len(quotient.adjacency.heads) > _ARCS_WORTH_THREADS else 1
        # A few batches a thread, since patches beside hubs are far larger than the rest.
        size = most if threads == 1 else min(most, len(pairs) // (4 * threads) + 1)

        def factor(start: int) -> tuple[Array, Coloring]:
            batch = Batch.of(quotient, kind, pairs[start : start + size], threshold)
            region, arcs = quotient.adjacency.induced(batch.members)
            return arcs, factor_batch(region, batch)

        starts = range(0, len(pairs), size)
        if threads == 1:
            yield from map(factor, starts)
            return
        with ThreadPoolExecutor(threads) as pool:
            yield from in_order(lambda start: pool.submit(factor, start), starts, 2 * threads)

    return source
