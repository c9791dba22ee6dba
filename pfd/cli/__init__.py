"""The ``pfd`` command. Commands only parse and print, and import what they need when they run."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress

import pfd
from pfd.cli import db, factoring, files, query, serve, stored, terminal
from pfd.cli.streams import ReaderLeft
from pfd.errors import PfdError
from pfd.support.text import printable

_SERVER_OF_LIBRARY = {"httpx": "Prefect", "distributed": "Dask"}


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="pfd",
        description="Split graphs into prime factors under the strong or the Cartesian product.",
        epilog="To begin: pfd generate P4xC5 grid.txt && pfd factor grid.txt",
    )
    top.add_argument("--version", action="version", version=f"pfd {pfd.__version__}")
    commands = top.add_subparsers(metavar="COMMAND", required=True)
    for module in (factoring, stored, serve, query, files, db):
        module.register(commands)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and give its exit status. A failure is one line on standard error."""
    try:
        return _run(argv)
    except ReaderLeft:
        return 0
    except PfdError as error:
        print(f"pfd: {printable(str(error))}", file=sys.stderr)
        return error.exit_status
    except MemoryError:
        print("pfd: out of memory; use a larger machine or a smaller graph", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("pfd: interrupted", file=sys.stderr)
        return 130
    except Exception as error:
        if not (server := _lost_server(error)):
            raise
        cause = printable(str(error).partition("\n")[0] or type(error).__name__)
        print(f"pfd: {server} failed: {cause}; check that it is up, and run again", file=sys.stderr)
        return 1


def _run(argv: Sequence[str] | None) -> int:
    try:
        args = parser().parse_args(argv)
        with terminal.attached():
            status: int | None = args.handler(args)
    except BaseException:
        # A command that has failed keeps its own error, whatever becomes of its output.
        with suppress(ReaderLeft, PfdError):
            sys.stdout.flush()
        raise
    sys.stdout.flush()
    return status or 0


def _lost_server(error: BaseException) -> str | None:
    """The server that the error, or one of its causes, is about.

    Prefect and Dask raise their own errors from anywhere inside a flow, so they are known by the
    library that defines them.
    """
    library = type(error).__module__.partition(".")[0]
    if library in _SERVER_OF_LIBRARY:
        return _SERVER_OF_LIBRARY[library]
    return _lost_server(error.__cause__) if error.__cause__ else None
