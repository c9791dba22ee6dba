"""What a kernel reaches through its global names: other kernels, structs and constants."""

import builtins
import hashlib
from collections.abc import Callable, Iterator
from enum import Enum
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any, Protocol

import numpy as np


class KernelCode(Protocol):
    """A kernel, as the compiler, the interpreter and the cache see it."""

    function: FunctionType
    is_inlined: bool

    def __hash__(self) -> int: ...


def is_kernel(value: object) -> bool:
    return hasattr(value, "is_inlined")


def is_unsigned(function: FunctionType) -> bool:
    """Whether its module promises that no index is negative."""
    return bool(function.__globals__.get("UNSIGNED_INDICES"))


def rebound(function: FunctionType, translate: Callable[[Any], Any]) -> FunctionType:
    """The same code, in which each global name means the translation of what it meant."""
    names = {name: translate(value) for name, value in _globals(function).items()}
    names["__name__"] = function.__module__
    return FunctionType(function.__code__, names, None, function.__defaults__)


@cache
def reached(kernel: KernelCode) -> frozenset[KernelCode]:
    """The kernel, and all that it calls directly or not."""
    callees = filter(is_kernel, _globals(kernel.function).values())
    return frozenset([kernel]).union(*map(reached, callees))


@cache
def fingerprint(kernel: KernelCode) -> str:
    """A hash of a kernel's code, and of every kernel and constant that it reaches."""
    function = kernel.function
    text = [
        (code.co_code, code.co_names, [_described(c) for c in code.co_consts])
        for code in _nested(function.__code__)
    ]
    values = *_globals(function).values(), function.__defaults__, *function.__annotations__.values()
    options = kernel.is_inlined, is_unsigned(function)
    return digest(function.__module__, options, text, *map(_described, values))


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def _globals(function: FunctionType) -> dict[str, Any]:
    known = vars(builtins) | function.__globals__
    names = sorted({name for code in _nested(function.__code__) for name in code.co_names})
    return {name: known[name] for name in names if name in known}


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _described(value: Any) -> object:
    """What of a value ends up in machine code. Libraries are covered by numba's version."""
    if isinstance(value, ModuleType) and value.__name__.partition(".")[0] == "pfd":
        raise TypeError(f"a kernel imports what it uses by name, not through {value.__name__}")
    if isinstance(value, type) and issubclass(value, Enum):
        return list(map(repr, value))
    if isinstance(value, type) and hasattr(value, "_fields"):  # a struct is read by position
        return value.__module__, value._fields, _described(tuple(value.__annotations__.values()))
    if is_kernel(value):
        return fingerprint(value)
    if isinstance(value, tuple | frozenset):
        parts = [str(_described(each)) for each in value]
        return parts if isinstance(value, tuple) else sorted(parts)
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype, value.shape, value.tobytes()
    return value if isinstance(value, int | float | str | bytes) else getattr(value, "__name__", "")
