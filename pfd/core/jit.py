"""The decorator that compiles a kernel on first use and keeps it in the user's cache folder."""

import contextlib
import hashlib
import inspect
import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import caching, event
from numba.core.runtime import rtsys
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# numba compiles a kernel anew for each constant and each width of integer that it is called with.
as_int = cast(Callable[[int], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile ``function``. It releases the GIL, so threads run kernels side by side."""
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    users_choice = numba.config.CACHE_DIR
    # numba reads this setting when caching is enabled, and offers no argument for it.
    numba.config.CACHE_DIR = str(_cache_folder(Path(inspect.getfile(function)).parent))
    try:
        with contextlib.suppress(RuntimeError):  # no folder is writable: compile on every run
            compiled._cache = _Cache(function)
    finally:
        numba.config.CACHE_DIR = users_choice
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a small helper into the kernels that call it, which spares them a call per step."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    # Without reference counts: a helper allocates nothing, and counting costs more than its work.
    return cast(Function, numba.njit(error_model="numpy", _nrt=False, **options)(function))


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """numba's own first sets up its whole compiler, which doubles the time of a short command."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # its allocator is all that a compiled kernel needs
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


class _Notice(event.Listener):  # type: ignore[misc]
    """Says once why the first run is slow. A kernel that is found in the cache raises no event."""

    is_due = True

    def on_start(self, compiling: Any) -> None:
        if self.is_due and compiling.data["dispatcher"].py_func.__module__.startswith("pfd."):
            self.is_due = False
            logging.getLogger("pfd").info("Compiling the kernels; later runs will reuse them")

    def on_end(self, compiling: Any) -> None:
        """Required by numba."""


event.register("numba:compile", _Notice())

_CACHE = Path(numba.config.CACHE_DIR or platformdirs.user_cache_path("pfd") / "kernels")


@cache
def _cache_folder(package: Path) -> Path:
    """Name the folder by the sources: numba misses a change to a callee in another file."""
    digest = hashlib.sha256()
    for folder in sorted({Path(__file__).parent, package}):
        for source in sorted(folder.glob("*.py")):
            digest.update(source.read_bytes())
    return _CACHE / digest.hexdigest()[:16]
