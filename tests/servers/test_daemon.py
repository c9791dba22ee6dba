"""Finding, starting and stopping a server process. A few lines of Python play the server."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import psutil
import pytest

import pfd.servers.daemon
from pfd.errors import ServerError
from pfd.servers.daemon import LOOPBACK, Daemon, Launch
from pfd.servers.home import locked
from pfd.servers.processes import has_ended

LISTEN = """
import os, socket, sys, time
print(os.getpid(), file=open("starts", "a"), flush=True)
time.sleep(0.3)
held = [socket.create_server(("127.0.0.1", int(port))) for port in sys.argv[1:]]
time.sleep(60)
"""


def listener(ports, prelude=""):
    return Launch([sys.executable, "-c", prelude + LISTEN, *map(str, ports.values())])


def starts(daemon):
    return len((daemon.folder / "starts").read_text().split())


@pytest.fixture
def daemon(home, monkeypatch):
    monkeypatch.setattr(pfd.servers.daemon, "_POLL_SECONDS", 0.02)
    daemon = Daemon("Toy", home.path / "toy")
    yield daemon
    daemon.stop()


def test_a_server_starts_once_and_says_how_to_stop_it(daemon, caplog):
    assert daemon.serving() == {}
    ports = daemon.ensure({"toy"}, listener)
    socket.create_connection((LOOPBACK, ports["toy"])).close()
    assert daemon.ensure({"toy"}, listener) == daemon.serving() == ports
    assert starts(daemon) == 1
    assert caplog.messages == [
        f"Started Toy at toy://127.0.0.1:{ports['toy']}; `pfd db stop` stops it"
    ]


def test_commands_that_start_at_once_get_one_server(daemon):
    with ProcessPoolExecutor(3, get_context("spawn")) as commands:
        answers = list(commands.map(daemon.ensure, [{"toy"}] * 3, [listener] * 3))
    assert answers == [daemon.serving()] * 3  # and it has outlived them
    assert starts(daemon) == 1


def test_an_interrupted_start_is_announced_and_the_next_command_waits_for_it(
    daemon, monkeypatch, caplog
):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patched:
        patched.setattr(Daemon, "_await", interrupt)
        with pytest.raises(KeyboardInterrupt):
            daemon.ensure({"toy"}, listener)
    assert "`pfd db stop` stops it" in caplog.text
    assert daemon.ensure({"toy"}, listener)
    assert starts(daemon) == 1


def test_a_restart_keeps_the_port_unless_a_stranger_has_it(daemon):
    ports = daemon.ensure({"toy"}, listener)
    killed = daemon.process()
    killed.kill()
    assert has_ended(killed, within=30)
    assert daemon.ensure({"toy"}, listener) == ports
    daemon.stop()
    with socket.create_server((LOOPBACK, ports["toy"])):
        assert daemon.serving() == {}
        assert daemon.ensure({"toy"}, listener) != ports


def test_another_protocol_restarts_the_server_unless_that_cannot_be_prepared(daemon):
    def offline(_):
        raise ServerError("offline")

    ports = daemon.ensure({"toy"}, listener)
    with pytest.raises(ServerError, match="offline"):
        daemon.ensure({"toy", "http"}, offline)
    assert daemon.serving() == ports
    more = daemon.ensure({"toy", "http"}, listener)
    assert (more["toy"], len(more), starts(daemon)) == (ports["toy"], 2, 2)
    assert daemon.ensure({"toy"}, listener) == more


def test_a_server_that_dies_while_starting_leaves_its_log(daemon):
    with pytest.raises(ServerError, match="Toy stopped while starting") as error:
        daemon.ensure({"toy"}, lambda ports: listener(ports, "raise SystemExit('no room')"))
    assert str(daemon.log) in str(error.value)
    assert daemon.log.read_text() == "no room\n"


def test_a_server_behind_a_launcher_is_found_and_stopped(daemon):
    """In a virtual environment on Windows, python.exe runs the interpreter as its child."""
    launcher = [sys.executable, "-c", "import subprocess, sys; subprocess.run(sys.argv[1:])"]
    ports = daemon.ensure({"toy"}, lambda ports: Launch([*launcher, *listener(ports).command]))
    server = psutil.Process(int((daemon.folder / "starts").read_text()))
    assert server != daemon.process()
    assert daemon.serving() == ports
    daemon.stop()
    assert has_ended(server, within=0)


def test_the_wait_for_a_start_ends_and_the_server_is_left_to_recover(daemon):
    impatient = replace(daemon, start_seconds=0.1)
    with pytest.raises(ServerError, match=r"Toy is not ready after 0\.1 seconds"):
        impatient.ensure({"toy"}, listener)
    assert daemon.ensure({"toy"}, listener)
    assert starts(daemon) == 1


def test_the_wait_for_another_command_ends(daemon, monkeypatch):
    monkeypatch.setattr("pfd.servers.home._LOCK_SECONDS", 0.1)
    with locked(daemon.folder), ThreadPoolExecutor(1) as other_command:
        waiting = other_command.submit(daemon.ensure, {"toy"}, listener)
        with pytest.raises(ServerError, match="another pfd has kept"):
            waiting.result()


def test_a_server_is_asked_to_stop_before_it_is_killed(daemon, caplog):
    """The request is SIGTERM, or Ctrl-C on Windows. This server needs no port for the test."""
    orderly = (
        "import signal, sys, time\n"
        "for request in signal.SIGTERM, signal.SIGINT:\n"
        "    signal.signal(request, lambda *_: sys.exit('shut down'))\n"
        "print('up', flush=True)\n"
        "time.sleep(60)"
    )
    daemon.folder.mkdir(parents=True)
    process = daemon._spawn(Launch([sys.executable, "-c", orderly]), {})
    while not daemon.log.read_text():
        assert not has_ended(process, within=0.05)
    daemon.stop()
    assert daemon.log.read_text() == "up\nshut down\n"
    assert "killed" not in caplog.text


def test_a_server_that_will_not_stop_is_killed(daemon, monkeypatch, caplog):
    deaf = "from signal import *; signal(SIGTERM, SIG_IGN); signal(SIGINT, SIG_IGN)"
    daemon.ensure({"toy"}, lambda ports: listener(ports, deaf))
    process = daemon.process()
    monkeypatch.setattr(pfd.servers.daemon, "_STOP_SECONDS", 0.2)
    daemon.stop()
    assert has_ended(process, within=30)
    assert "did not stop, and is killed" in caplog.text


def test_a_stale_pid_never_leads_to_a_strangers_process(daemon):
    neighbor = Daemon("Toy", daemon.folder.with_name("another"))
    neighbor.ensure({"toy"}, listener)
    stranger = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
    daemon.folder.mkdir()
    try:
        for pid in (stranger.pid, neighbor.record().pid):
            daemon.record_file.write_text(json.dumps(vars(neighbor.record()) | {"pid": pid}))
            assert daemon.process() is None
            daemon.stop()
            assert daemon.ensure({"toy"}, listener) != neighbor.serving()
            daemon.stop()
        assert stranger.poll() is None
        assert neighbor.serving()
    finally:
        stranger.kill()
        stranger.wait()
        neighbor.stop()


@pytest.mark.parametrize("text", ["", "{", "[]", '{"pid": -1}', '{"pid": "x"}', '{"other": 1}'])
def test_a_damaged_record_is_no_server(daemon, text):
    daemon.folder.mkdir(parents=True)
    daemon.record_file.write_text(text)
    assert daemon.process() is None
    assert daemon.serving() == {}


def test_settings_for_the_users_own_servers_do_not_reach_it(daemon):
    os.environ.update(NEO4J_PASSWORD="theirs", PREFECT_API_KEY="theirs", OTHER="kept")
    daemon.ensure({"toy"}, listener)
    environment = daemon.process().environ()
    assert "theirs" not in environment.values()
    assert environment["OTHER"] == "kept"
