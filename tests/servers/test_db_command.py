"""``pfd db`` while nothing runs. tests/integration/test_servers.py has the rest."""

import json
import os
import subprocess
import sys


def db(*arguments):
    command = [sys.executable, "-m", "pfd", "db", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_status_starts_and_writes_nothing(home):
    status = json.loads(db("status", "--json").stdout)
    assert (status["running"], status["uri"], status["username"]) == (False, None, "neo4j")
    assert status["password_file"] == str(home.password_file)
    assert db("status").stdout.count("not running") == 2
    assert not home.path.exists()


def test_stopping_nothing_is_no_failure():
    done = db("stop")
    assert (done.returncode, done.stdout) == (0, "No server was running\n")


def test_a_start_that_cannot_work_gets_one_line(home):
    home.path.touch()
    done = db("start")
    assert done.returncode == 1
    assert done.stderr.startswith("pfd: cannot use the managed servers' files")
    assert done.stderr.count("\n") == 1


def test_a_failed_start_leaves_no_server_unannounced():
    os.environ["PFD_NEO4J_HEAP"] = "plenty"
    done = db("start")
    stopped = db("stop").stdout
    assert done.returncode == 2
    assert "pfd: PFD_NEO4J_HEAP is 'plenty'" in done.stderr
    assert "Traceback" not in done.stderr
    assert ("Started Prefect" in done.stderr) == (stopped == "Stopped Prefect\n")
