"""Timing, and the rows of the table."""

import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from unittest.mock import patch

import psutil

PFD = str(Path(sys.executable).with_name("pfd"))

Clock = Callable[[], float]


def seconds(
    work: Callable[[], object], repeats: int = 1, clock: Clock = time.perf_counter
) -> float:
    """The best of so many runs. Freeing the result is not timed."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = clock()
        result = work()
        times.append(clock() - start)
        del result
    return min(times)


def command(
    *args: object, repeats: int = 1, clock: Clock = time.perf_counter, **options: Any
) -> float:
    """The time of a whole process, by default on the wall clock."""
    words = list(map(str, args))
    return seconds(
        lambda: subprocess.run(words, check=True, capture_output=True, **options), repeats, clock
    )


def children_time() -> float:
    """A clock for `command`: the processor time of the child processes that have ended."""
    times = os.times()
    return times.children_user + times.children_system


def peak_memory(*args: str) -> int:
    """The most bytes that a process was seen to hold."""
    peak = 0
    with psutil.Popen(args, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, args)
    return peak


def side_by_side(
    works: Sequence[Callable[[], object]], rounds: int, clock: Clock = time.perf_counter
) -> list[float]:
    """The best time of each, taken in turns, so that a busy moment does not favor one."""
    times = [[seconds(work, clock=clock) for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def on_one_thread(works: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """`side_by_side` by processor time, which other programs on the machine disturb least."""
    with patch("pfd.support.threads.THREADS", 1):
        return side_by_side(works, rounds, time.process_time)


def heading(title: str, *columns: str) -> None:
    columns = columns or ("Work", "pfd", "Against", "Its time", "Ratio")
    print(f"\n## {title}\n\n| {' | '.join(columns)} |\n{'|---' * len(columns)}|")


def cells(*texts: str) -> None:
    print(f"| {' | '.join(texts)} |", flush=True)


def row(work: str, ours: float, against: str, theirs: float) -> None:
    """The ratio is pfd's time over the other's."""
    cells(work, f"{ours:.3g} s", against, f"{theirs:.3g} s", f"{ours / theirs:.3g}")
