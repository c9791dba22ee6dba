"""Work on several cores, whose answers come back in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer", covariant=True)


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # on Linux, a process may be confined to some cores
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


_MOST_THREADS = 8
THREADS = min(_MOST_THREADS, _usable_cores())
_STEPS_WORTH_A_THREAD = 100_000  # a few times as long as it takes to start one


class Pending(Protocol[Answer]):
    def result(self) -> Answer: ...


def in_order(
    submit: Callable[[Item], Pending[Answer]], items: Iterable[Item], ahead: int
) -> Iterator[Answer]:
    """Submit the items, and yield their answers in the same order.

    At most ``ahead`` items are under way besides the awaited one, so answers do not pile up.
    """
    pending: deque[Pending[Answer]] = deque()
    for item in items:
        pending.append(submit(item))
        if len(pending) > ahead:
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


def in_shares(work: Callable[[int, int], Answer], count: int, steps: int) -> list[Answer]:
    """Split ``count`` items into ranges, and call ``work(low, high)`` for each on its own thread.

    ``steps`` estimates the whole work. Little work gets fewer threads, or just the calling one.
    """
    shares = max(1, min(THREADS, steps // _STEPS_WORTH_A_THREAD))
    if shares == 1:
        return [work(0, count)]
    bounds = [count * i // shares for i in range(shares + 1)]
    with ThreadPoolExecutor(shares - 1) as pool:
        others = pool.map(work, bounds[1:-1], bounds[2:])
        return [work(0, bounds[1]), *others]
