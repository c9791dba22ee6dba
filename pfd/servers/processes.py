"""A server's processes, on POSIX and on Windows: their ports, and how they are ended.

The process that pfd starts need not be the one that serves. In a virtual environment on Windows,
``python.exe`` is a launcher whose child is the interpreter. So a server is a *family*: that
process and all its descendants.
"""

import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

# Arguments of `subprocess.Popen` that put a process out of reach of the terminal's Ctrl-C, and
# keep it alive when the terminal closes. On Windows it gets a hidden console of its own.
APART_FROM_THE_TERMINAL: dict[str, Any]
if sys.platform == "win32":
    APART_FROM_THE_TERMINAL = {"creationflags": subprocess.CREATE_NO_WINDOW}
else:
    APART_FROM_THE_TERMINAL = {"start_new_session": True}

_CTRL_C_PROGRAM = Path(__file__).with_name("ctrl_c.py")
_CTRL_C_SECONDS = 30
_POLL_SECONDS = 0.05


def family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return [process]


def listening_ports(process: psutil.Process) -> set[int]:
    """The ports of the process's family.

    The system is asked, since a stranger on one of the ports would answer a connection too.
    """
    ports = set[int]()
    for member in family(process):
        with suppress(psutil.Error):
            sockets = member.net_connections("tcp4")
            ports.update(each.laddr.port for each in sockets if each.status == psutil.CONN_LISTEN)
    return ports


def ask_to_stop(members: Sequence[psutil.Process]) -> bool:
    """Have a family shut down in good order. Gives whether the request could be delivered."""
    if sys.platform == "win32":  # where `terminate` kills at once, and Neo4j would have to recover
        command = [sys.executable, "-I", str(_CTRL_C_PROGRAM), *(str(m.pid) for m in members)]
        try:
            subprocess.run(
                command,
                check=True,
                capture_output=True,
                timeout=_CTRL_C_SECONDS,
                **APART_FROM_THE_TERMINAL,
            )
        except subprocess.SubprocessError:
            return False
    else:
        for member in members:
            with suppress(psutil.NoSuchProcess):
                member.terminate()
    return True


def kill(members: Sequence[psutil.Process]) -> None:
    for member in members:
        with suppress(psutil.NoSuchProcess):
            member.kill()


def has_ended(process: psutil.Process, within: float) -> bool:
    return have_ended([process], within)


def have_ended(members: Sequence[psutil.Process], within: float) -> bool:
    """Wait up to ``within`` seconds for the processes to let go of their files and ports.

    Unlike ``psutil.wait_procs``, this does not need them reaped, which in a container may never
    happen.
    """
    deadline = time.monotonic() + within
    while any(map(_is_alive, members)):
        if time.monotonic() >= deadline:
            return False
        time.sleep(_POLL_SECONDS)
    return True


def _is_alive(process: psutil.Process) -> bool:
    try:
        if not process.is_running():
            return False
        # A process counts as a zombie once its main thread has ended, though others may still run.
        return bool(process.status() != psutil.STATUS_ZOMBIE or process.num_threads() > 1)
    except psutil.NoSuchProcess:
        return False
