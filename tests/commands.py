"""Running pfd as a user does, and making files to run it on."""

import io
import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

import networkx as nx

from pfd.cli import main

# On POSIX these make Python's default encoding ASCII. On Windows it is a code page in any case.
NO_UTF_8 = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def attempt(*args):
    """Run a command in this process, which spares each test the imports."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            status = main(list(map(str, args)))
        except SystemExit as usage:
            status = usage.code
    return Outcome(status, out.getvalue(), err.getvalue())


def pfd(*args):
    """The output of a command that must succeed."""
    outcome = attempt(*args)
    assert outcome.status == 0, outcome.err
    return outcome.out.rstrip("\n")


def pfd_json(*args):
    return json.loads(pfd(*args, "--json"))


def refusal(*args, status=2):
    """The one line with which a command must fail."""
    outcome = attempt(*args)
    assert (outcome.status, outcome.out) == (status, ""), outcome
    assert "Traceback" not in outcome.err
    return outcome.err.splitlines()[-1]


def separately(*args, **options):
    """Run a command as a process of its own."""
    command = [sys.executable, "-m", "pfd", *map(str, args)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, **options)
    return Outcome(done.returncode, done.stdout, done.stderr)


def generated(folder, spec, *flags):
    path = folder / f"{spec}.txt"
    pfd("generate", spec, path, "--shuffle", *flags)
    return path


def saved(path, graph):
    """As GraphML, which keeps lone vertices and any ids."""
    nx.write_graphml(graph, path.with_suffix(".graphml"))
    return path.with_suffix(".graphml")
