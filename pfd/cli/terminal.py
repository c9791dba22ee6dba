"""Notices and progress bars on standard error."""

from __future__ import annotations

import io
import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from pfd.support import progress
from pfd.support.text import printable

if TYPE_CHECKING:
    from rich.progress import Progress


@contextmanager
def attached() -> Iterator[None]:
    """Print pfd's notices during the enclosed work, and show its progress on a terminal."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # not every encoding has ⊠, or users' ids
        sys.stdout.reconfigure(errors="backslashreplace")
    logger, handler = logging.getLogger("pfd"), _Notices()
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    logger.propagate = False  # or Prefect's handlers would repeat each line
    try:
        if sys.stderr.isatty():
            with progress.shown_on(_Bars().show):
                yield
        else:
            yield
    finally:
        logger.removeHandler(handler)
        logger.propagate = True


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Looked up each time: while bars show, rich stands in for sys.stderr.
        print(printable(record.getMessage()), file=sys.stderr)


class _Bars:
    """One line for each open stage. The display is up only while there is one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._bars: Progress | None = None

    @contextmanager
    def show(self, name: str, total: int | None) -> Iterator[progress.Advance]:
        with self._lock:
            if self._bars is None:
                self._bars = _start_bars()
            bars = self._bars
            task = bars.add_task(printable(name), total=total, note="")
        try:
            yield lambda steps, note="": bars.update(task, advance=steps, note=note)
        finally:
            with self._lock:
                bars.remove_task(task)
                if not bars.tasks:
                    bars.stop()
                    self._bars = None


def _start_bars() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    bars = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[note]}", markup=False),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    )
    bars.start()
    return bars
