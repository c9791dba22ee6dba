"""Wrote ``store.jsonl``, under pfd 0.2.0 (commit 888df40) and with an empty ``PFD_HOME``.

It stores what only format 2 can hold, then records the whole database and what commands print.
"""

import json
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import networkx as nx
from neo4j import GraphDatabase

import pfd
from pfd.cli import main
from pfd.servers import neo4j_endpoint


def store(db, cypher):
    # A Cartesian result with an edit.
    torus = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 6, periodic=True))
    torus.remove_edge(7, 8)
    db.load(torus, "old-torus")
    db.factor("old-torus", "nearest", product="cartesian")

    # A result with regions.
    grid = nx.convert_node_labels_to_integers(nx.strong_product(*map(nx.path_graph, (4, 6))))
    grid.remove_edge(0, 1)
    db.load(grid, "old-regions")
    db.factor("old-regions", "approximate")

    # A network of two labels and two types, whose kept labels have a gap where a ring was lost.
    cypher("UNWIND range(0, 19) AS k CREATE (:$(['OldSite', 'OldMast'][k % 2]) {code: k})")
    pipe = nx.cartesian_product(nx.path_graph(4), nx.cycle_graph(5))
    for (i, j), (k, m) in pipe.edges:
        kind = "OLD_RING" if i == k else "OLD_LINK"
        cypher(
            f"MATCH (v {{code: {5 * i + j}}}), (w {{code: {5 * k + m}}}) CREATE (v)-[:{kind}]->(w)"
        )
    db.attach("old-pipe", label=["OldSite", "OldMast"], type=["OLD_LINK", "OLD_RING"], key="code")
    db.factor("old-pipe", product="cartesian", keep_labels=True)
    cypher("MATCH (v) WHERE v.code < 5 DETACH DELETE v")
    db.refresh("old-pipe")


def contents(cypher):
    for kind in ("CONSTRAINTS YIELD *", "RANGE INDEXES YIELD * WHERE owningConstraint IS NULL"):
        for (text,) in cypher(f"SHOW {kind} RETURN createStatement"):
            yield {"define": text.replace("` FOR ", "` IF NOT EXISTS FOR ", 1)}
    place = {}
    for (node,) in cypher("MATCH (v) RETURN v"):
        place[node.element_id] = len(place)
        (label,) = node.labels
        yield {"label": label, "id": node.element_id, "properties": dict(node)}
    for (link,) in cypher("MATCH ()-[r]->() RETURN r"):
        ends = [place[node.element_id] for node in link.nodes]
        yield {"type": link.type, "ends": ends, "properties": dict(link)}


def answers():
    common = ["factors", "components", "edits", "colors", "runs", "changes"]
    placed = ["fiber --vertex 6 --factor 1", "at --coordinates 1,2"]
    recipes = {
        "old-torus": [*common, *placed, "suspect-edges"],
        "old-regions": [*common, "regions", "suspect-edges"],
        "old-pipe": [*common, *placed],
    }
    lines = [f"query {recipe} --graph {name}" for name in recipes for recipe in recipes[name]]
    for line in ["list", *lines]:
        command = [*line.split(), "--json"]
        with redirect_stdout(StringIO()) as out:
            assert main(command) == 0
        yield {"command": command, "printed": json.loads(out.getvalue())}


if __name__ == "__main__":
    server = neo4j_endpoint()
    driver = GraphDatabase.driver(server.uri, auth=(server.username, server.password))
    with driver, pfd.connect() as db:

        def cypher(text):
            return driver.execute_query(text).records

        store(db, cypher)
        records = [*contents(cypher), *answers()]
    lines = [json.dumps(x, default=str, ensure_ascii=False, separators=(",", ":")) for x in records]
    Path(__file__).with_name("store.jsonl").write_text("\n".join(lines) + "\n", encoding="utf-8")
