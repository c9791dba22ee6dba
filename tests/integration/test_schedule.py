"""Ticks, called directly and fired by a real Prefect server."""

import json
import signal
import subprocess
import sys
import time

import networkx as nx
import pytest

from pfd.errors import PfdError
from tests.commands import generated, pfd, pfd_json, refusal, saved
from tests.integration.neo import assert_same_export, listed, whole_database

TORUS = nx.convert_node_labels_to_integers(nx.strong_product(*map(nx.cycle_graph, (5, 6))))


def tick(*graphs, **options):
    from pfd.flows.refresh import refresh

    return [row["outcome"] for row in refresh(list(graphs), **options)]


def rewire(users):
    """Swap the ends of two edges, which keeps every count and degree. Gives the new graph."""
    graph = TORUS.copy()
    graph.remove_edges_from([(0, 1), (14, 15)])
    graph.add_edges_from([(0, 14), (1, 15)])
    assert dict(graph.degree) == dict(TORUS.degree)
    users.run(
        "MATCH (v:L)-[r:T]->(w:L), (x:L)-[s:T]->(y:L) WHERE [v.K, w.K, x.K, y.K] = [0, 1, 14, 15] "
        "CREATE (v)-[a:T]->(x), (w)-[b:T]->(y) SET a = properties(r), b = properties(s) DELETE r, s"
    )
    return graph


def test_a_tick_skips_what_is_unchanged(users, cypher, tmp_path):
    users.create(TORUS).attach()
    assert tick(users.name) == ["factored"]
    before = whole_database(cypher)
    assert tick(users.name) == ["unchanged"]
    assert whole_database(cypher) == before

    assert tick(users.name, out=str(tmp_path)) == ["unchanged"]
    assert (tmp_path / users.name / "vertices.parquet").exists()
    users.join([(1, 0)])  # the same graph, with a relationship to label
    assert tick(users.name) == ["factored"]
    rewire(users)
    assert tick(users.name) == ["factored"]
    assert "is prime" in listed(users.name)["last_run"]["answer"]


def test_a_tick_keeps_each_graphs_method(users):
    users.create(TORUS).attach()
    pfd("factor", "--graph", users.name, "--method", "nearest")
    users.cut(0, 1)
    assert tick(users.name) == ["factored"]
    assert listed(users.name)["last_run"]["answer"] == "C5 ⊠ C6 after 1 edit"


def test_one_failure_does_not_stop_the_others(users, tmp_path):
    from prefect.artifacts import Artifact

    users.create(TORUS).attach()
    users.run("CREATE (:L)")
    good = users.name + "/../good"
    pfd("load", generated(tmp_path, "P3xP4"), "--graph", good)
    with pytest.raises(PfdError, match=users.name):
        tick(users.name, good, out=str(tmp_path / "out"))
    assert listed(users.name)["last_run"]["outcome"] == "failed"
    assert listed(good)["state"] == "current"
    assert [path.name for path in (tmp_path / "out").iterdir()] == [f"{users.name}%2F..%2Fgood"]
    rows = json.loads(Artifact.get("pfd-refresh").data)
    assert [row["outcome"] for row in rows] == ["failed", "factored"]


def test_a_scheduled_run_fires_and_follows_an_edit(users, tmp_path):
    users.create(TORUS).attach()
    out, log = tmp_path / "out", tmp_path / "log"
    command = ["serve", "--every", "10", "--graph", users.name, "--out", out, "--name", users.name]

    def exported(graph):
        pfd("factor", saved(tmp_path / "graph", graph), "--out", tmp_path / "memory")
        deadline = time.monotonic() + 180
        while True:
            try:
                return assert_same_export(out / users.name, tmp_path / "memory")
            except (AssertionError, PfdError):
                assert server.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.5)

    with log.open("w") as file:
        pfd_serve = [sys.executable, "-m", "pfd", *command]
        server = subprocess.Popen(pfd_serve, stdout=file, stderr=file, cwd=tmp_path)
    try:
        exported(TORUS)
        exported(rewire(users))
    finally:
        server.send_signal(signal.SIGINT)
        server.wait(timeout=120)
    colors = users.run("MATCH ()-[r:T]->() RETURN DISTINCT r.pfd_color AS color")
    assert colors == [{"color": 0}]
    assert [run["outcome"] for run in pfd_json("query", "runs", "--graph", users.name)] == [
        "done"
    ] * 2
    assert "Traceback" not in log.read_text()


def test_wrong_schedules():
    assert "no cron expression" in refusal("serve", "--cron", "often")
    assert "no time zone" in refusal("serve", "--cron", "0 3 * * *", "--timezone", "Mars")
    assert "--every" in refusal("serve", "--every", "0")
