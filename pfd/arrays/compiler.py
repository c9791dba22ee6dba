"""From a kernel to machine code, by ``numba.njit`` and ``numba.extending``.

A kernel's own code is compiled unchanged. Only the meaning of its global names changes: the
functions of `bits` become instructions, and a call of another kernel passes 64-bit integers, and
to an inlined kernel `spans` in place of arrays.
"""

import inspect
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import FunctionType
from typing import Any

import numba
from numba import types
from numba.extending import intrinsic

from pfd.arrays.cache import KernelFolder
from pfd.arrays.instructions import REPLACEMENTS
from pfd.arrays.reach import KernelCode, digest, is_kernel, is_unsigned, rebound
from pfd.arrays.spans import borrow, borrowed_type

# With NumPy's error model a division has no test for zero. No kernel is called from C.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def compiled(kernel: KernelCode, args: tuple[Any, ...]) -> Callable[..., Any]:
    """The kernel's machine code, for calls from Python with arguments of these types."""
    if not kernel.is_inlined:
        return _compiled_for(kernel, tuple(map(numba.typeof, args)))
    caller = _compiled_for(kernel, (numba.typeof(args),))
    return lambda *args: caller(args)


@cache
def _compiled_for(kernel: KernelCode, signature: tuple[Any, ...]) -> Callable[..., Any]:
    folder = KernelFolder(kernel)
    function = _caller_of(kernel) if kernel.is_inlined else _translated(kernel)
    # Numba names a cache file after the function. With one for each signature, two processes
    # that compile at once cannot mix up their entries.
    variant = digest(str(signature))
    function.__qualname__ = f"{function.__name__}_{variant}"
    if not folder.has_code(variant):
        _say_why_it_is_slow()
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    with suppress(OSError, RuntimeError):  # which is how Numba says that it can write nowhere
        function.__code__ = function.__code__.replace(co_filename=str(folder.source_file()))
        dispatcher = numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
    defaults = list(inspect.signature(function).parameters.values())[len(signature) :]
    signature += tuple(types.Omitted(parameter.default) for parameter in defaults)
    try:
        dispatcher.compile(signature)
    except (EOFError, pickle.UnpicklingError):
        dispatcher.recompile()  # forgets the damaged file
        dispatcher.compile(signature)
    except OSError:
        if not dispatcher.signatures:  # otherwise the code is there, and only saving it failed
            raise
    folder.note_code(variant)
    return dispatcher  # type: ignore[no-any-return]


@cache  # once in a process
def _say_why_it_is_slow() -> None:
    logging.getLogger("pfd").info("Compiling the kernels; later runs will reuse them")


def _translated(kernel: KernelCode) -> FunctionType:
    def translate(value: Any) -> Any:
        if is_kernel(value):
            return _callee(value)
        return next((new for old, new in REPLACEMENTS.items() if old is value), value)

    return rebound(kernel.function, translate)


def _caller_of(kernel: KernelCode) -> FunctionType:
    """A function that calls an inlined kernel with a tuple of arguments, so that it gets spans."""
    code = (lambda args: _callee(*args)).__code__  # here ``_callee`` is only a name to bind anew
    names = {"_callee": _callee(kernel), "__name__": kernel.function.__module__}
    return FunctionType(code, names, kernel.function.__name__)


@cache
def _callee(kernel: KernelCode) -> Any:
    """The kernel as other kernels call it."""
    jit = numba.njit(forceinline=kernel.is_inlined, no_cpython_wrapper=True, **_OPTIONS)
    dispatcher = jit(_translated(kernel))
    parameters = inspect.signature(kernel.function)

    def typed(context: Any, *args: Any, **named: Any) -> Any:
        bound = parameters.bind(*args, **named)
        bound.apply_defaults()
        given = [_widened(kind) for kind in bound.args]
        passed = given
        if kernel.is_inlined:
            passed = [borrowed_type(kind, is_unsigned(kernel.function)) for kind in given]
        callee = numba.typeof(dispatcher)
        call = context.resolve_function_type(callee, tuple(passed), {})

        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            changes = zip(values, given, call.args, strict=True)
            arguments = [borrow(context, builder, *change) for change in changes]
            implementation = context.get_function(callee, call)
            return implementation(builder, arguments)

        return call.return_type(*given), emit

    # `intrinsic` reads the names and defaults of the parameters from here.
    first = inspect.Parameter("_context", inspect.Parameter.POSITIONAL_ONLY)
    vars(typed)["__signature__"] = inspect.Signature([first, *parameters.parameters.values()])
    typed.__name__ = kernel.function.__name__
    return intrinsic(typed)


def _widened(kind: Any) -> Any:
    """Numba would compile a callee again for each width of integer, and for each constant."""
    kind = types.unliteral(kind if isinstance(kind, types.Type) else numba.typeof(kind))
    return types.int64 if isinstance(kind, types.Integer) else kind
