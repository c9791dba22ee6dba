"""pfd in somebody else's database: beside other data and writers, and within its limits."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import networkx as nx
import pytest

from pfd import schema
from pfd.errors import ServerError
from pfd.servers.connect import held
from pfd.store import batches, catalog
from pfd.store.database import Database, Shortfall, Statement, TooLarge
from tests.commands import attempt, generated, pfd, pfd_json, refusal
from tests.integration.backends import on_neo4j
from tests.integration.neo import assert_same_export, operators, recording, whole_database
from tests.integration.proxy import Proxy

limited = on_neo4j(settings={"db.transaction.timeout": "10s", "db.memory.transaction.max": "32m"})


def kings(*sides):
    return nx.convert_node_labels_to_integers(nx.strong_product(*map(nx.path_graph, sides)))


def test_no_statement_looks_at_other_data(users, cypher, monkeypatch):
    sent = recording(monkeypatch)
    users.run("UNWIND range(1, 2000) AS i CREATE (:Bystander)-[:T]->(:Bystander)")
    cypher("CALL db.clearQueryCaches()")
    users.create(kings(4, 5)).attach()
    assert pfd("factor", "--graph", users.name) == "P4 ⊠ P5"
    users.run("MATCH (v:L) WHERE v.K >= 15 REMOVE v:L SET v:Bystander")
    assert "P3 ⊠ P5" in pfd("refresh", "--graph", users.name)
    pfd("drop", users.name)
    statements = [each for _, transaction in sent for each in transaction]
    scans = {
        operator
        for text, parameters in {each.cypher: each.parameters for each in statements}.items()
        for operator in operators(cypher, text, parameters)
        if "Scan" in operator
    }
    cypher("MATCH (v:Bystander) DETACH DELETE v")
    assert "NodeByLabelScan" in scans
    assert scans <= {"NodeByLabelScan", "NodeIndexScan"}


@limited
@pytest.mark.parametrize(
    "waste",
    ["RETURN count(*) AS waste", "RETURN size(collect(toString(x))) AS waste"],
    ids=["time", "memory"],
)
def test_a_batch_past_the_operators_limit_is_tried_smaller(waste, users):
    text = (
        "CALL () { UNWIND range(1, CASE WHEN size($rows) > 100 THEN 2000000000 ELSE 1 END) AS x "
        f"WITH x WHERE toString(x * 1.5) <> '' {waste} }} "
        f"UNWIND $rows AS row CREATE (:{users.node} {{row: row}}) RETURN count(*) AS count"
    )
    users.create(kings(2, 2)).attach()
    with held(users.name) as network:
        written = batches.write(
            network, [*range(120)], lambda rows: Statement(text, {"rows": rows})
        )
    assert written == 120
    assert users.run("MATCH (v:L) RETURN count(v.row) AS rows") == [{"rows": 120}]


def test_a_row_that_no_transaction_can_hold_ends_the_tries():
    sizes = []

    def too_large(size):
        sizes.append(size)
        raise TooLarge

    with pytest.raises(TooLarge):
        batches.Pace(64, 64).step(too_large)
    assert sizes == [64, 16, 4, 1]


@limited
def test_the_neighborhoods_of_a_hub_fit_in_a_transaction(users):
    wheel = nx.wheel_graph(6001)
    users.create(wheel).attach()
    for recipe, *other in (["neighborhood"], ["edge-neighborhood", 1], ["n-star", 1]):
        flags = ["--vertex", 0, *(["--other", *other] if other else [])]
        rows = pfd_json("query", recipe, "--graph", users.name, *flags)
        assert {row["vertex"]: row["neighbors"] for row in rows} == {
            v: sorted(wheel[v]) for v in wheel
        }


def test_a_batch_that_falls_short_is_rolled_back(users):
    users.create(kings(2, 2)).attach()
    text = "MATCH (v:PfdVertex) WHERE v.id IN $keys SET v.seen = true RETURN count(*) AS count"
    with held(users.name) as network:

        def statement(keys):
            return Statement(network.fit(text), {"graph": users.name, "keys": keys})

        with pytest.raises(Shortfall):
            batches.write(network, [0, 1, 99], statement)
        assert users.run("MATCH (v:L) RETURN count(v.seen) AS seen") == [{"seen": 0}]
        assert batches.write(network, [0, 1, 99], statement, exact=False) == 2


def test_another_writer_meets_small_transactions_and_no_deadlock(users, cypher, monkeypatch):
    sent = recording(monkeypatch)
    graph, done, draw = kings(50, 60), Event(), random.Random(1)
    users.create(graph)
    nodes = [row["id"] for row in users.run("MATCH (v:L) RETURN elementId(v) AS id")]

    def write():
        with cypher.driver.session() as session:  # unmanaged, so a deadlock is not retried
            writes = 0
            while not done.wait(0.005):
                touch = "MATCH (v) WHERE elementId(v) = $v SET v.reading = rand()"
                session.run(touch, v=draw.choice(nodes)).consume()
                writes += 1
            return writes

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(write)
        try:
            assert pfd("factor", "--graph", users.attach().name) == "P50 ⊠ P60"
            pfd("drop", users.name)
        finally:
            done.set()
        assert writer.result() > 0
    locking = [
        each
        for writes, transaction in sent
        for each in transaction
        if writes and ("SET v" in each.cypher or "SET r" in each.cypher.replace("SET run", ""))
    ]
    lists = [x for each in locking for x in each.parameters.values() if isinstance(x, list)]
    assert 100 < max(map(len, lists)) <= 2000
    assert all("ORDER BY" in each.cypher for each in locking)


@pytest.mark.parametrize(
    "stale",
    [{"state": "clearing"}, {"state": "swapping"}, {"state": "loading"}, {"state": "dropping"}],
    ids=lambda stale: stale["state"],
)
def test_a_stale_catalog_deletes_nothing(stale, name, tmp_path, cypher, monkeypatch):
    file = generated(tmp_path, "P3xP4")
    pfd("run", file, "--graph", name)
    before, find = whole_database(cypher), catalog.find

    def lagging(*args, **options):
        network = find(*args, **options)
        network.record |= stale
        return network

    with monkeypatch.context() as patched:
        patched.setattr(catalog, "find", lagging)
        for command in (["factor", "--graph"], ["load", file, "--graph"], ["drop"]):
            assert attempt(*command, name).status == 1
    assert whole_database(cypher) == before


def test_a_lock_outlives_a_proxys_patience_and_its_loss_is_named(servers, users, cypher):
    users.create(kings(2, 2)).attach()
    holders = schema.statement("catalog.holders")
    with (
        Proxy(servers.endpoint.uri, idle=3) as proxy,
        Database(replace(servers.endpoint, uri=proxy.uri)) as db,
    ):
        with catalog.locked(db, users.name) as network:
            time.sleep(4.5)
            assert cypher(holders, graph=users.name, database=db.name)
            network.update(vertices=4)
            proxy.cut()
            with pytest.raises(ServerError, match=r"lost the connection .* that held the lock on"):
                network.update(vertices=5)
        with catalog.locked(db, users.name) as network:
            assert network.record["vertices"] == 4
            cypher(
                "SHOW TRANSACTIONS YIELD transactionId AS id, metaData "
                "WHERE metaData.pfd_lock = $graph "
                "TERMINATE TRANSACTIONS id YIELD message RETURN message",
                graph=users.name,
            )
            with pytest.raises(ServerError, match="Neo4j ended the transaction that held the lock"):
                network.update(vertices=5)


def test_a_read_only_database_can_be_tried_queried_and_exported(servers, users, tmp_path):
    users.create(kings(4, 5)).attach()
    graph = "--graph", users.name
    pfd("factor", *graph)
    with servers.restarted({"server.databases.default_to_read_only": "true"}):
        assert "the database is read-only" in refusal("factor", *graph, status=1)
        assert pfd("factor", *graph, "--no-write", "--out", tmp_path / "tried") == "P4 ⊠ P5"
        assert pfd("factor", *users.flags) == "P4 ⊠ P5"
        assert pfd("factor", *graph, "--around", 7, "--radius", 1) == "P3 ⊠ P3"
        assert len(pfd_json("query", "factors", *graph)) == 2
        pfd("export", *graph, "--out", tmp_path / "stored")
    assert_same_export(tmp_path / "tried", tmp_path / "stored")


def test_a_reader_asks_the_leader_whether_a_graph_is_locked(name, monkeypatch):
    with held(name, create=True) as network:
        network.update(state="loading")
    sent = recording(monkeypatch)
    with Database(network.db.endpoint) as db:
        assert catalog.at_rest(db, name).state == "loading"
    holders = schema.statement("catalog.holders")
    assert [on_leader for on_leader, (first, *_) in sent if first.cypher == holders] == [True]
