"""What a command's process does with its standard streams."""

import os
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from tests.commands import NO_UTF_8, generated, separately

PFD = [sys.executable, "-m", "pfd"]


@pytest.fixture(autouse=True)
def quick_start(monkeypatch):
    monkeypatch.delenv("PFD_KERNELS", raising=False)  # small graphs then need no machine code


@contextmanager
def closed_pipe():
    """The writing end of a pipe that nobody reads."""
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


def test_redirected_output_is_utf_8_in_any_locale():
    done = separately("factor", "-", input="C~\n", env=os.environ | NO_UTF_8)
    assert (done.status, done.out) == (0, "K2 ⊠ K2\n")


def test_a_process_that_pfd_starts_writes_as_pfd_does():
    program = (
        "import subprocess, sys; from pfd.cli import streams; streams.set_up(); streams.pass_on(); "
        "subprocess.run([sys.executable, '-c', 'print(chr(0x22a0))'])"
    )
    printed = subprocess.check_output([sys.executable, "-c", program], env=os.environ | NO_UTF_8)
    assert printed.decode().strip() == "⊠"


@pytest.mark.parametrize("command", ["--help", "generate P99xP99 -"])
def test_a_reader_that_leaves_is_no_failure(command):
    with closed_pipe() as pipe:
        done = subprocess.run([*PFD, *command.split()], stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_failure_keeps_its_status_when_nobody_reads_the_error(tmp_path):
    with closed_pipe() as pipe:
        done = subprocess.run([*PFD, "report", tmp_path], stdout=pipe, stderr=pipe)
    assert done.returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_a_failure():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*PFD, "db", "status"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1
    assert done.stderr.startswith(b"pfd: cannot write the output: No space left")
    assert done.stderr.count(b"\n") == 1


def test_an_encoding_that_is_asked_for_is_kept():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = separately("factor", "-", input="C~\n", env=environment)
    assert (done.status, done.out) == (0, "K2 \\u22a0 K2\n")


def test_a_terminal_shows_progress(tmp_path):
    pty = pytest.importorskip("pty", reason="Windows has no pseudo-terminals")
    ours, theirs = pty.openpty()
    command = [*PFD, "factor", generated(tmp_path, "P3xP4")]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=theirs, env=environment
    ) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # Linux's way to say that the terminal has closed
            while more := os.read(ours, 4096):
                shown += more
        os.close(ours)
        assert process.stdout.read().decode() == "P3 ⊠ P4\n"
    assert b"Factoring" in shown
