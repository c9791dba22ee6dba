"""A server process that outlives the command that starts it: find it, start it, stop it."""

import json
import logging
import os
import random
import socket
import subprocess
import threading
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import psutil

from pfd.errors import ServerError
from pfd.servers import processes
from pfd.servers.home import locked, write_private
from pfd.servers.processes import has_ended
from pfd.support.progress import stage

LOOPBACK = "127.0.0.1"

# Set in a server's environment to its folder. Pids are reused; this tells ours from a stranger.
_MARK = "PFD_SERVER_FOLDER"
# Below the ports that systems give to outgoing connections, one of which could take ours in the
# seconds between choosing it and the server's binding it.
_PORTS = range(20_000, 32_768)
_POLL_SECONDS = 0.2
_SLOW_START_SECONDS = 90
_STOP_SECONDS = 120

Ports = dict[str, int]
_log = logging.getLogger("pfd")


@dataclass(frozen=True)
class Launch:
    """What to run, and what to add to its environment."""

    command: Sequence[str]
    environment: Mapping[str, str] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Record:
    """The last start: its pid, the protocols that it serves, and every port given out so far."""

    pid: int = 0
    protocols: list[str] = field(default_factory=list)
    ports: Ports = field(default_factory=dict)


@dataclass(frozen=True)
class Daemon:
    """The server that lives in ``folder``. It is ready once it listens on all its ports."""

    name: str
    folder: Path
    start_seconds: float = 300  # how long a command waits for it to be ready

    @property
    def log(self) -> Path:
        return self.folder / "server.log"

    @property
    def record_file(self) -> Path:
        return self.folder / "process.json"

    def record(self) -> Record:
        try:
            return Record(**json.loads(self.record_file.read_bytes()))
        except (OSError, ValueError, TypeError):
            return Record()

    def process(self) -> psutil.Process | None:
        """The server's process, whether it is starting, ready or stopping.

        If another program has since been given the recorded pid, there is none.
        """
        with suppress(psutil.Error, OSError, ValueError, TypeError):  # the pid may be no pid
            process = psutil.Process(self.record().pid)
            if process.environ().get(_MARK) == str(self.folder):
                return process
        return None

    def serving(self) -> Ports:
        """The port of each protocol if the server is ready, or else nothing."""
        record, process = self.record(), self.process()
        ports = {protocol: record.ports[protocol] for protocol in record.protocols}
        if process and processes.listening_ports(process).issuperset(ports.values()):
            return ports
        return {}

    def ensure(self, protocols: set[str], launch: Callable[[Ports], Launch]) -> Ports:
        """Have the server serve ``protocols``, starting it with ``launch(ports)`` if need be."""
        if (ports := self.serving()).keys() >= protocols:
            return ports
        with stage(f"Waiting for {self.name}"), locked(self.folder):
            # Another command may have started it meanwhile, or been interrupted while waiting.
            if process := self.process():
                ports = self._await(process)
                if ports.keys() >= protocols:
                    return ports
            ports = self._choose_ports(protocols)
            prepared = launch(ports)  # may fail, so it comes before stopping a server that works
            self.stop()
            # Python's exit waits for an executor, so no server is left unrecorded or unannounced.
            with ThreadPoolExecutor(1) as uninterrupted:
                process = uninterrupted.submit(self._spawn, prepared, ports).result()
            if not self._await(process):
                raise ServerError(f"{self.name} stopped while starting; see {self.log}")
        return ports

    def stop(self) -> None:
        """Stop the server and wait until it is gone. Takes no lock, so it ends a hung start too."""
        if not (process := self.process()):
            return
        with stage(f"Stopping {self.name}"):
            family = processes.family(process)
            if processes.ask_to_stop(family) and processes.have_ended(family, _STOP_SECONDS):
                return
            _log.warning("%s did not stop, and is killed; see %s", self.name, self.log)
            processes.kill(family)
            processes.have_ended(family, _STOP_SECONDS)

    def _choose_ports(self, protocols: Collection[str]) -> Ports:
        """Keep each protocol's last port unless a stranger has it, since clients remember it."""
        last = self.record().ports
        being_served = self.serving()
        ports: Ports = {}
        for protocol in protocols:
            if protocol in being_served or (protocol in last and _is_free(last[protocol])):
                ports[protocol] = last[protocol]
            else:
                ports[protocol] = free_port({*last.values(), *ports.values()})
        return ports

    def _spawn(self, launch: Launch, ports: Ports) -> psutil.Process:
        # Settings meant for the user's own servers must not reach ours.
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("NEO4J_", "PREFECT_", "UVICORN_"))
        }
        with suppress(FileNotFoundError):
            self.log.replace(f"{self.log}.1")
        with self.log.open("ab") as log:
            child = subprocess.Popen(
                launch.command,
                env={**inherited, **launch.environment, _MARK: str(self.folder)},
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                **processes.APART_FROM_THE_TERMINAL,
            )
        process = psutil.Process(child.pid)
        threading.Thread(target=child.wait, daemon=True).start()  # leaves no zombie
        try:
            record = Record(child.pid, list(ports), self.record().ports | ports)
            write_private(self.record_file, json.dumps(asdict(record)))
        except BaseException:
            child.kill()  # no later command could find it
            raise
        # The notice comes before the server is ready, because the server stays even if this command
        # fails first. It is a warning because Python shows those where no handler is installed.
        addresses = " and ".join(address(protocol, ports) for protocol in sorted(ports))
        _log.warning("Started %s at %s; `pfd db stop` stops it", self.name, addresses)
        return process

    def _await(self, process: psutil.Process) -> Ports:
        """The ports once the server is ready; none if it dies.

        A server that is not ready in time is left running, since it may be recovering its data.
        """
        began, has_remarked = time.monotonic(), False
        while not (ports := self.serving()) and not has_ended(process, within=_POLL_SECONDS):
            waited = time.monotonic() - began
            if waited > self.start_seconds:
                raise ServerError(
                    f"{self.name} is not ready after {self.start_seconds:g} seconds; see "
                    f"{self.log}, then run this again to wait longer, or run `pfd db stop`"
                )
            if waited > _SLOW_START_SECONDS and not has_remarked:
                has_remarked = True
                _log.info("%s is slow to start, as after a crash; see %s", self.name, self.log)
        return ports


def address(protocol: str, ports: Ports) -> str:
    return f"{protocol}://{LOOPBACK}:{ports[protocol]}"


def free_port(excluded: Collection[int] = ()) -> int:
    """A port that nothing listens on at this moment."""
    for port in random.SystemRandom().sample(_PORTS, 100):
        if port not in excluded and _is_free(port):
            return port
    raise ServerError(f"found no free port on {LOOPBACK}; set NEO4J_URI and PREFECT_API_URL")


def _is_free(port: int) -> bool:
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError:
        return False
    return True
