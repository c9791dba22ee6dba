"""Run a kernel's own code in Python, with the results that its machine code gives.

Machine code widens each number that it reads to 64 bits, where numpy's scalars would keep their
width and add flags as ``or``. So a kernel sees its arrays as memoryviews, which give Python's
numbers, and are several times faster too.
"""

import itertools
import math
import threading
from collections.abc import Callable, Iterator
from functools import cache
from time import thread_time
from typing import Any

import numpy as np

from pfd.arrays.reach import KernelCode, is_kernel, rebound
from pfd.arrays.types import Array

_LOOPS_PER_LOOK = 256  # at the clock


class OutOfTime(Exception):
    """The call was given up half done."""


class _Clock(threading.local):
    deadline = math.inf


_clock, _loops = _Clock(), itertools.count()


def interpret(kernel: KernelCode, args: tuple[Any, ...], seconds: float = math.inf) -> Any:
    """Call the kernel. Raises `OutOfTime` after about so many seconds of work."""
    _clock.deadline = thread_time() + seconds
    return _outside(_function(kernel)(*_inside(args)))


def arrays_in(value: Any) -> Iterator[Array]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from arrays_in(part)


@cache
def _function(kernel: KernelCode) -> Callable[..., Any]:
    def translate(value: Any) -> Any:
        if is_kernel(value):
            return _function(value)
        return _timed_range if value is range else _Numpy() if value is np else _inside(value)

    return rebound(kernel.function, translate)


def _timed_range(*bounds: int) -> range:
    if not next(_loops) % _LOOPS_PER_LOOK and thread_time() > _clock.deadline:
        raise OutOfTime
    return range(*bounds)


class _Table:
    """An array of several dimensions. A memoryview has their cells, but not their rows."""

    __slots__ = "array", "cells", "shape"

    def __init__(self, array: Array) -> None:
        self.array, self.shape = array, array.shape
        self.cells: Any = array.data

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: Any) -> Any:
        try:
            return self.cells[index] if type(index) is tuple else _inside(self.array[index])
        except (TypeError, NotImplementedError):  # slices, or fewer indices than dimensions
            return _inside(self.array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        self.cells[index] = value


class _Numpy:
    """numpy, whose functions take and give what a kernel works with."""

    def __getattr__(self, name: str) -> Any:
        member = getattr(np, name)

        def call(*args: Any, **options: Any) -> Any:
            return _inside(member(*map(_outside, args), **options))

        found = call if callable(member) and not isinstance(member, type) else member
        setattr(self, name, found)
        return found


def _inside(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.data if value.ndim == 1 else _Table(value)
    if isinstance(value, np.generic):
        return value.item()
    return _each(_inside, value) if isinstance(value, tuple) else value


def _outside(value: Any) -> Any:
    if isinstance(value, memoryview):
        return np.asarray(value)
    if isinstance(value, _Table):
        return value.array
    return _each(_outside, value) if isinstance(value, tuple) else value


def _each(change: Callable[[Any], Any], struct: tuple[Any, ...]) -> Any:
    return getattr(struct, "_make", tuple)(map(change, struct))
