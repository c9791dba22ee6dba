"""Where a graph comes from, its limits, and the one way to say what is wrong with it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pfd.errors import InputError
from pfd.readers.options import LIMITS, ReadOptions, flag
from pfd.support.text import counted, printable

log = logging.getLogger("pfd")

SAVE_AGAIN = "get the whole file, or save it again"
_LONE, _LONE_SHARE = 10**6, 40  # a bare count may add so many vertices, or one in 40 of the limit


class LimitError(InputError):
    """The file may be sound, but is larger than a limit allows."""


def shown(text: str) -> str:
    """Return a piece of a file, fit to quote in a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


class Origin:
    """A file's name and options: all that a message about it needs."""

    is_file = True  # an object is in memory already, so no limit applies to it

    def __init__(self, path: str | Path, options: ReadOptions) -> None:
        self.name = "standard input" if str(path) == "-" else printable(str(path))
        self.options = options
        self.unit = "line"

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self.placed(cause, line))

    def warn(self, cause: str, line: int | None = None) -> None:
        log.warning("%s", self.placed(cause, line))

    def note(self, fact: str, line: int | None = None) -> None:
        log.info("%s", self.placed(fact, line))

    @contextmanager
    def blamed(self, cause: str, *kinds: type[Exception], fix: str = SAVE_AGAIN) -> Iterator[None]:
        """Blame the file for these kinds of error, which a parser raises where it is damaged."""
        try:
            yield
        except (InputError, MemoryError):
            raise
        except kinds as error:
            reason = str(error.__cause__ or error).partition("\n")[0][:80]
            reason = "".join(filter(str.isprintable, reason))  # it may quote the file
            raise self.error(f"{cause} ({reason}); {fix}") from None

    def several_graphs(self, line: int | None = None) -> InputError:
        return self.error("holds more than one graph; put the one to read in its own file", line)

    def limit(self, limit: str, amount: int, line: int | None = None) -> None:
        """Refuse an ``amount`` past the option named ``limit``."""
        if self.is_file and amount > (most := getattr(self.options, limit)):
            cause = f"more than {most:,} {LIMITS[limit]}; raise {flag(limit)}"
            raise LimitError(self.placed(cause, line))

    def declares(self, n: int, edges: int, line: int | None = None) -> None:
        """Check a count. Vertices that no listed edge touches take memory, but no bytes."""
        self.limit("max_vertices", n, line)
        lone = n - 2 * edges
        if self.is_file and lone > max(self.options.max_vertices // _LONE_SHARE, _LONE):
            cause = f"declares {n:,} vertices, but lists nothing for {lone:,} of them"
            way_out = f"correct the count, or raise --max-vertices to {_LONE_SHARE * lone}"
            raise self.error(f"{cause}; {way_out}", line)

    def expect(self, noun: str, declared: int, found: int, line: int | None) -> None:
        """Refuse a count in a header that the body does not bear out."""
        if declared != found:
            many = {"vertex": "vertices", "entry": "entries"}.get(noun, "")
            way_out = "get the whole file" if found < declared else "check the file"
            cause = f"declares {counted(declared, noun, many)}, but the file has {found:,}"
            raise self.error(f"{cause}; {way_out}, or correct the count", line)

    def placed(self, text: str, line: int | None) -> str:
        place = self.name if line is None else f"{self.name}, {self.unit} {line}"
        return f"{place}: {printable(text)}"
