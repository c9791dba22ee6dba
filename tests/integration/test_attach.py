"""Networks that users keep under their own labels."""

import networkx as nx
import pytest

from tests.commands import generated, pfd, pfd_json, refusal, saved
from tests.integration.neo import assert_same_export, listed, whole_database

GRID = nx.convert_node_labels_to_integers(nx.strong_product(nx.path_graph(4), nx.cycle_graph(5)))


@pytest.mark.parametrize(
    "key",
    [lambda v: v - 3, lambda v: f"v{v}", lambda v: 2**63 - 1 - v if v % 2 else str(v)],
    ids=["integers", "strings", "mixed"],
)
def test_in_place_gives_what_a_file_gives(key, users, tmp_path, monkeypatch):
    monkeypatch.setattr("pfd.store.snapshot.BATCH", 60)  # pages of three vertices, then more
    graph = nx.relabel_nodes(GRID, key)
    users.create(graph).attach()
    assert pfd("factor", "--graph", users.name, "--out", tmp_path / "stored") == "P4 ⊠ C5"
    pfd("factor", saved(tmp_path / "grid", graph), "--out", tmp_path / "memory")
    assert_same_export(tmp_path / "stored", tmp_path / "memory")
    fiber = pfd_json("query", "fiber", "--graph", users.name, "--vertex", key(1), "--factor", 1)
    assert {row["vertex"] for row in fiber} == set(map(key, range(5)))


def test_each_parallel_relationship_gets_the_labels(users):
    users.create(GRID).join([(0, 1), (1, 0), (3, 3)])
    users.attach()
    assert pfd("factor", "--graph", users.name) == "P4 ⊠ C5"
    found = users.run("MATCH (v:L)-[r:T]-(w) WHERE v.K = 0 AND w.K = 1 RETURN r.pfd_color AS color")
    assert found == [{"color": 1}] * 3


def test_drop_leaves_the_database_as_it_was(users, cypher, tmp_path):
    pfd("load", generated(tmp_path, "P3xP3"), "--graph", users.name + "-other")
    users.create(GRID).join([(0, 1), (3, 3)])
    users.run("MATCH (v:L) WHERE v.K < 2 CREATE (v)-[:T]->(:Elsewhere), (v)-[:OWNS]->(v)")
    users.cut(5, 6)
    before = whole_database(cypher)
    users.attach()
    assert pfd("factor", "--graph", users.name, "--method", "nearest") == "P4 ⊠ C5 after 1 edit"
    nodes, links, _ = whole_database(cypher)
    for now, was in ((nodes, before[0]), (links, before[1])):
        own = {row["id"]: {k: x for k, x in row["p"].items() if k[:4] != "pfd_"} for row in now}
        assert all(
            own[row["id"]] == {k: x for k, x in row["p"].items() if k[:4] != "pfd_"} for row in was
        )
    assert len(links) == len(before[1])
    pfd("drop", users.name)
    assert whole_database(cypher) == before
    cypher("MATCH (v:Elsewhere) DETACH DELETE v")


def test_a_node_that_leaves_the_network_loses_its_labels(users, cypher):
    users.create(GRID).attach()
    pfd("factor", "--graph", users.name)
    users.run("MATCH (v:L) WHERE v.K >= 15 REMOVE v:L SET v:Retired")
    assert pfd("factor", "--graph", users.name) == "P3 ⊠ C5"
    left = cypher("MATCH (v:Retired)-[r]-() UNWIND keys(v) + keys(r) AS key RETURN DISTINCT key")
    assert {row["key"] for row in left} == {"the id", "note", "weight"}
    cypher("MATCH (v:Retired) DETACH DELETE v")


@pytest.mark.parametrize(
    ("damage", "example"),
    [
        ("REMOVE v.K", "{'note': 'mine'}"),
        ("SET v.K = 1.5", "has 1.5 as its 'the id'"),
        ("SET v.K = 8", "2 nodes"),
        ("SET v.K = '8'", "have '8' as their"),
    ],
)
def test_a_missing_or_repeated_key_is_refused(damage, example, users, cypher):
    users.create(GRID).attach()
    users.run(f"MATCH (v:L) WHERE v.K = 7 {damage}")
    assert example in refusal("factor", "--graph", users.name)
    assert listed(users.name)["last_run"]["outcome"] == "failed"
    pfd("drop", users.name)
    before = whole_database(cypher)
    assert example in refusal("attach", users.name, *users.flags)
    assert whole_database(cypher) == before


def test_two_networks_never_write_on_one_node(users, cypher):
    users.create(GRID).attach().attach()
    second = users.name + "-second"
    assert users.name in refusal("attach", second, *users.flags)

    # Two that are apart at first, until another program gives a node both labels.
    cypher("CREATE (:Apart {k: 'a'})-[:BY]->(:Apart {k: 'b'})")
    pfd("attach", second, "--label", "Apart", "--type", "BY", "--key", "k")
    users.run("MATCH (v:L) WHERE v.K = 0 SET v:Apart, v.k = 'c'")
    assert "would be overwritten" in refusal("factor", "--graph", second)
    cypher("MATCH (v:Apart) WHERE v.k <> 'c' DETACH DELETE v")


def test_what_cannot_be_attached(users, tmp_path):
    assert "no node has the label" in refusal("attach", users.name, *users.flags)
    for label in ("PfdVertex", "a\\u0060b", ""):
        assert "--label" in refusal("attach", users.name, *users.flags, "--label", label)
    users.create(GRID).attach()
    assert "is taken" in refusal("attach", users.name, *users.flags, "--type", "OTHER")
    file = generated(tmp_path, "P3xP3")
    assert "attached" in refusal("load", file, "--graph", users.name, "--replace")
