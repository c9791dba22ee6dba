"""The ``pfd`` process."""

import gc
import sys

from pfd.cli import main, streams


def run() -> None:
    # Prefect and numba make a million lasting objects, which the collector would scan again and
    # again, and once more on the way out.
    gc.set_threshold(100_000)
    streams.set_up()
    status = main()
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    run()
