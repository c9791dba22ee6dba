"""What ticks say of a network that is not pinned. tests/store/test_changes.py has more cases."""

import networkx as nx

import pfd
from pfd.exports import parquet
from pfd.readers.objects import as_graph
from pfd.results.verify import verify

TORUS = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 7, periodic=True))


def test_an_outage_is_told_by_the_keys_of_the_network(users, tmp_path):
    users.create(TORUS).attach()
    with pfd.connect() as db:

        def tick():
            return db.refresh(users.name)[0]["changes"]

        db.factor(users.name, "nearest", product="cartesian", keep_labels=True)

        users.run("MATCH (v:L) WHERE v.K = 10 DETACH DELETE v")
        users.run("MATCH (v:L)-[r:T]-() WHERE v.K = 30 DELETE r")
        assert tick().startswith("10 new edits (add_vertex ")
        result = db.result(users.name)
        assert {edit.source for edit in result.edits if edit.op == "add_vertex"} == {10, 30}
        damaged = nx.Graph(nx.restricted_view(TORUS, [10], TORUS.edges(30)))
        db.export(users.name, tmp_path)
        verify(as_graph(damaged), parquet.read(tmp_path))

        users.run("MATCH (v:L) WHERE v.K = 11 DETACH DELETE v")
        users.join(TORUS.edges(30))
        new, healed = tick().split("; ")
        assert new.startswith("4 new edits (add_vertex 11, ")
        assert healed.startswith("5 healed edits (add_vertex 30, ")

        users.run("MATCH (v:L) DETACH DELETE v")
        assert tick().startswith("9 edits no longer listed, with no repair seen (")
        rows = db.query("changes", graph=users.name)
        assert {row["change"] for row in rows if row["kind"] == "edit"} == {"dropped"}

        users.create(nx.restricted_view(TORUS, [20], []))
        news = tick()
        assert news.startswith("5 new edits (add_vertex 20, ")
        assert news.endswith("2 new factors (C6, C7)")


def test_auto_names_the_first_dead_node_and_a_lattice_its_lost_block(users):
    users.create(TORUS).attach()
    with pfd.connect() as db:
        assert db.factor(users.name, "auto").distance == 0
        users.run("MATCH (v:L) WHERE v.K = 10 DETACH DELETE v")
        assert db.refresh(users.name)[0]["changes"].startswith("5 new edits (add_vertex 10, ")

        db.factor(users.name, "lattice", product="cartesian")
        users.run("MATCH (v:L) WHERE v.K >= 35 DETACH DELETE v")
        news = db.refresh(users.name)[0]["changes"]
        assert "1 lost block (6 × 7 cells with 2 periods); 7 dead nodes that no edit names" in news
