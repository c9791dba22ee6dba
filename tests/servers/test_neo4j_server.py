"""How the managed Neo4j is launched. tests/integration/test_servers.py runs it."""

import os
import subprocess
import sys

import pytest

from pfd.servers import jars, neo4j_server

MOST_ON_WINDOWS = 32_767  # characters in a command line, or in a variable


def launch(home, monkeypatch, class_path):
    monkeypatch.setattr(jars, "fetch", lambda _: class_path)
    server = neo4j_server.daemon(home)
    return neo4j_server._configure(server, {"bolt": 20_000}, "secret", neo4j_server.Setup())


def test_a_long_cache_folder_leaves_the_command_short(home, monkeypatch):
    class_path = [home.path / ("x" * 100) / jar.path for jar in jars.pinned()]
    assert sum(len(str(path)) for path in class_path) > MOST_ON_WINDOWS
    recipe = launch(home, monkeypatch, class_path)
    assert len(" ".join([*recipe.command, *recipe.environment.values()])) < 2000


@pytest.mark.skipif(sys.platform == "win32", reason="Windows forbids these names")
def test_java_reads_the_class_path_as_it_is(home, monkeypatch):
    class_path = [home.path / name for name in ("a b.jar", '#"c".jar', "d\\n'.jar")]
    java, *arguments = launch(home, monkeypatch, class_path).command
    file = next(argument for argument in arguments if argument.startswith("@"))
    command = [java, file, "-XshowSettings:properties", "-version"]
    shown = subprocess.run(command, cwd=home.neo4j, capture_output=True, check=True).stderr
    assert all(os.fsencode(path) + b"\n" in shown.replace(b" \n", b"\n") for path in class_path)
