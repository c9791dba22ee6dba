"""Runs `worker` on a file's bytes, within the limit on bytes and a limit on time."""

import os
import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from pfd.arrays.types import Array
from pfd.readers.source import SAVE_AGAIN, Origin

_WORKER = str(Path(__file__).with_name("worker.py"))
_OWN_BYTES = 2**28  # what Python and the libraries take before they read anything
_SECONDS, _BYTES_A_SECOND = 20, 10**5  # of the processor; a tenth of the slowest parser's speed
_PATIENCE = 10  # a parser that only waits may take so many times as long on the clock
# Graphviz, VTK and meshio print these when they skip a part of the file, and then go on.
_ERROR = r"(?:^Error: |ERR\| (?:\w+ \(\w+\): )?)([^\x1b\n]*)"
_LOST = re.compile(rf"(?m){_ERROR}|^.*(cannot handle|not closed|splits into two).*")


def parsed(origin: Origin, form: str, data: bytes, way_out: str = SAVE_AGAIN) -> dict[str, Array]:
    """Return the arrays that the worker makes of the data."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        file, result, log = (Path(folder, name) for name in (f"in.{form}", "out.npz", "log"))
        file.write_bytes(data)
        command = [sys.executable, "-P", _WORKER, form, str(file), str(result)]
        settings = os.environ | {"OPENBLAS_NUM_THREADS": "1", "COLUMNS": "999", "NO_COLOR": "1"}
        with log.open("wb") as output:
            worker = psutil.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=settings
            )
        try:
            _watch(origin, worker, _SECONDS + len(data) / _BYTES_A_SECOND)
        finally:
            _stop(worker)
        said = log.read_text(errors="replace").strip()
        if "MemoryError" in said:
            origin.limit("max_bytes", sys.maxsize)
        if (lost := _LOST.search(said)) or worker.returncode:
            reason = (lost[1] or lost[0]) if lost else said.rpartition("\n")[2] or "it stopped"
            reason = reason.replace(str(file), "the file")[:120]
            raise origin.error(f"not read as {form} ({reason}); {way_out}")
        with np.load(result, allow_pickle=False) as arrays:
            return dict(arrays)


def _watch(origin: Origin, worker: psutil.Popen, seconds: float) -> None:
    deadline = time.monotonic() + _PATIENCE * seconds
    while worker.poll() is None:
        memory = processor_time = 0
        for process in _family(worker):
            with suppress(psutil.Error):
                memory += process.memory_info().rss
                processor_time += sum(process.cpu_times()[:2])
        origin.limit("max_bytes", memory - _OWN_BYTES)
        if processor_time > seconds or time.monotonic() > deadline:
            raise origin.error(f"its parser does not finish; {SAVE_AGAIN}")
        time.sleep(0.02)


def _stop(worker: psutil.Popen) -> None:
    for process in (family := _family(worker)):
        with suppress(psutil.Error):
            process.kill()
    psutil.wait_procs(family, timeout=1)


def _family(worker: psutil.Popen) -> list[psutil.Process]:
    """In a Windows venv `sys.executable` is only a launcher, and the parser is its child."""
    with suppress(psutil.Error):
        return [*worker.children(recursive=True), worker]
    return []
