"""What is kept of a kernel between runs: its machine code, or the time spent interpreting it.

Numba's cache goes by the file that a function comes from, and so misses a change to a callee or to
a constant in another file. So each version of a kernel gets a folder, named after all that it
reaches, and Numba is told that the function comes from a file in there. A change then recompiles
just the kernels that reach it. Where nothing can be written, each run starts afresh.
"""

import os
import re
import shutil
import sys
import time
import uuid
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

from pfd.arrays.reach import KernelCode, digest, fingerprint

_CHOSEN = os.environ.get("NUMBA_CACHE_DIR")
FOLDER = (Path(_CHOSEN, "pfd") if _CHOSEN else platformdirs.user_cache_path("pfd")) / "kernels"
KEPT_SECONDS = 30 * 86400  # since the last use; two installs may share the folder

_OWN_NAME = re.compile(r"\w+-[0-9a-f]{20}")  # a kernel's name and its digest
_SECONDS = "seconds"
_SOURCE_DATE = 10**9  # any fixed one: Numba drops the code of a file whose date has changed


class KernelFolder:
    """The folder of one version of one kernel."""

    def __init__(self, kernel: KernelCode) -> None:
        self._function = kernel.function
        self._path = FOLDER / f"{kernel.function.__name__}-{digest(fingerprint(kernel), _tools())}"

    def source_file(self) -> Path:
        """A copy of the kernel's module, for Numba to cache by and to quote in its errors."""
        original = Path(self._function.__code__.co_filename)
        if not (self._path / original.name).exists():
            self._write(original.name, original.read_bytes(), _SOURCE_DATE)
        return self._path / original.name

    def has_code(self, variant: str = "*") -> bool:
        """Whether machine code has been kept, for one variant of the arguments or for any."""
        with suppress(OSError):
            return any(self._path.glob(f"{variant}.compiled"))
        return False

    def note_code(self, variant: str) -> None:
        """Record that this variant's machine code is kept, and was used just now."""
        with suppress(OSError):
            if not self.has_code(variant):
                self._write(f"{variant}.compiled", b"")
            os.utime(self._path)

    def seconds_interpreted(self) -> float:
        with suppress(OSError, ValueError):
            return float((self._path / _SECONDS).read_bytes())
        return 0

    def note_interpreted(self, seconds: float) -> None:
        with suppress(OSError):
            self._write(_SECONDS, b"%f" % (self.seconds_interpreted() + seconds))

    def _write(self, name: str, content: bytes, date: int | None = None) -> None:
        """Another process sees the whole file or none of it."""
        self._path.mkdir(parents=True, exist_ok=True)
        partial = self._path / uuid.uuid4().hex
        partial.write_bytes(content)
        if date:
            os.utime(partial, (date, date))
        partial.replace(self._path / name)
        _remove_unused()


@cache
def _tools() -> str:
    """A hash of all that goes into machine code besides the kernels."""
    modules = "compiler.py", "instructions.py", "spans.py"
    ours = [Path(__file__).with_name(name).read_bytes() for name in modules]
    settings = [os.environ.get(name) for name in ("NUMBA_BOUNDSCHECK", "NUMBA_OPT")]
    return digest(sys.version, version("numba"), ours, settings)


@cache  # once in a process
def _remove_unused() -> None:
    """Remove the kernels' folders that were long unused, and nothing else that lies among them."""
    for path in FOLDER.iterdir():
        with suppress(OSError):  # another process may be at it too
            if _OWN_NAME.fullmatch(path.name) and path.stat().st_mtime < time.time() - KEPT_SECONDS:
                # Under NUMBA_CACHE_DIR, Numba keeps the code there, in a folder named after ours.
                code = list(Path(_CHOSEN).glob(f"{path.name}_*")) if _CHOSEN else []
                for folder in [*code, path]:
                    shutil.rmtree(folder)
