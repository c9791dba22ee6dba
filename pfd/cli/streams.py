"""The standard output and error of the ``pfd`` process, where they go to a file or a pipe."""

import errno
import io
import os
import sys
from typing import Any, TextIO

from pfd.errors import PfdError


class ReaderLeft(Exception):  # no OSError, which a command might take for a fault of its own file
    """The pipe on standard output was closed at its other end, as in ``pfd factor | head``."""


def set_up() -> None:
    """Have redirected streams write UTF-8, and fail without a traceback.

    Python would use the locale's encoding, which on Windows has neither ⊠ nor many users' ids.
    An encoding that ``PYTHONIOENCODING`` names is kept.
    """
    sys.stdout = _reopened(sys.stdout, _Results)
    sys.stderr = _reopened(sys.stderr, _Notices)


def pass_on() -> None:
    """Have the Python processes that this one starts, which share its streams, write as it does."""
    os.environ["PYTHONIOENCODING"] = f"{sys.stdout.encoding}:backslashreplace"


class _Notices(io.FileIO):
    """Standard error. The work goes on if its notices cannot be written."""

    _has_failed = False

    def write(self, data: Any, /) -> int:
        if not self._has_failed:  # after a failure, Python would fail again in its last flush
            try:
                return super().write(data)
            except OSError as error:
                self._has_failed = True
                self._report(error)
        return len(data)

    def _report(self, error: OSError) -> None:
        """There is nowhere left to say it."""


class _Results(_Notices):
    """Standard output, whose failures can be told from those of any other file or socket."""

    def _report(self, error: OSError) -> None:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno in (errno.EPIPE, errno.EINVAL):
            raise ReaderLeft from error
        raise PfdError(f"cannot write the output: {error.strerror}; send it elsewhere") from error


def _reopened(stream: TextIO | None, kind: type[io.FileIO]) -> TextIO:
    if stream is None:  # the process was started with this stream closed
        return io.TextIOWrapper(io.FileIO(os.devnull, "w"), encoding="utf-8", errors="replace")
    if not isinstance(stream, io.TextIOWrapper) or stream.isatty():
        return stream
    return io.TextIOWrapper(
        io.BufferedWriter(kind(stream.fileno(), "w", closefd=False)),
        encoding=stream.encoding if os.environ.get("PYTHONIOENCODING") else "utf-8",
        errors="backslashreplace",
        # PYTHONUNBUFFERED sets `write_through`.
        line_buffering=stream.line_buffering or stream.write_through,
    )
