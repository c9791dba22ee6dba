"""Frames, arrays and containers: as Python objects, and in the files that they are saved to."""

import json
import pickle
import subprocess
import sys
from collections import namedtuple

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

from pfd.errors import InputError
from pfd.readers.objects import as_graph
from tests.readers.graphs import PEOPLE, PRODUCT, content, saved, spelled

FROM_0 = nx.convert_node_labels_to_integers(PRODUCT)
TUPLES = nx.strong_product(nx.path_graph(3), nx.cycle_graph(4))
Edge = namedtuple("Edge", "time source target")


def frame(graph, names=("source", "target"), **more):
    return pd.DataFrame(list(graph.edges), columns=names).assign(**more)


def neighbors(graph):
    return pd.DataFrame({"node": list(graph), "adj": [list(graph[v]) for v in graph]})


OF_ANY_IDS = {
    "pairs": lambda g: list(g.edges),
    "edge view": lambda g: g.edges,
    "generator": lambda g: (edge for edge in g.edges),
    "sets": lambda g: set(map(frozenset, g.edges)),
    "with data": lambda g: g.edges(data=True),
    "with keys": lambda g: nx.MultiGraph(g).edges(keys=True, data=True),
    "with weights": lambda g: g.edges(data="weight", default=1),
    "named tuples": lambda g: [Edge(0, u, v) for u, v in g.edges],
    "records": lambda g: [{"weight": 1, "source": u, "target": v} for u, v in g.edges],
    "dict of lists": nx.to_dict_of_lists,
    "dict of sets": lambda g: {v: set(g[v]) for v in g},
    "dict of dicts": nx.to_dict_of_dicts,
    "dict of weights": lambda g: nx.to_dict_of_dicts(g, edge_data=2.5),
    "weighted lists": lambda g: {v: [(u, 0.5) for u in g[v]] for v in g},
    "adjacency view": lambda g: g.adj,
    "keyed by edges": lambda g: dict.fromkeys(g.edges, 1.5),
    "keyed attributes": lambda g: dict(g.edges),
    "dict of columns": lambda g: frame(g).to_dict("list"),
    "node-link": nx.node_link_data,
    "adjacency data": nx.adjacency_data,
    "pandas": frame,
    "pandas unnamed": lambda g: frame(g, None),
    "pandas filtered": lambda g: frame(g, ["who", "whom"]).sample(frac=1, random_state=0),
    "pandas with time": lambda g: frame(g, ["p", "q"], time=pd.Timestamp(0))[["time", "p", "q"]],
    "pandas categories": lambda g: frame(g).astype("category"),
    "indexed by source": lambda g: frame(g, weight=1.5).set_index("source"),
    "indexed by a name": lambda g: frame(g, ["who", "whom"], km=0.5).set_index("who"),
    "index without a name": lambda g: frame(g, weight=2).set_index("source").rename_axis(None),
    "indexed by both": lambda g: frame(g, weight=1.5).set_index(["source", "target"]),
    "series": lambda g: frame(g).set_index("source")["target"],
    "series of lists": lambda g: frame(g).groupby("source")["target"].agg(list),
    "column of lists": neighbors,
}
OF_PLAIN_IDS = {
    "polars": lambda g: pl.from_pandas(frame(g, weight=0.5)[["weight", "target", "source"]]),
    "polars lists": lambda g: pl.DataFrame(neighbors(g).to_dict("list")),
    "arrow": lambda g: pa.Table.from_pandas(frame(g)),
    "arrow batch": lambda g: pa.RecordBatch.from_pandas(frame(g)),
    "pandas nullable": lambda g: frame(g).convert_dtypes(),
    "adjacency frame": nx.to_pandas_adjacency,
    "shuffled adjacency": lambda g: nx.to_pandas_adjacency(g).sample(frac=1, random_state=0) > 0,
    "adjacency with names": lambda g: nx.to_pandas_adjacency(g).reset_index(),
    "array": lambda g: np.array(g.edges),
    "edge index": lambda g: np.array(g.edges).T,
    "two lists": lambda g: list(zip(*g.edges, strict=True)),
    "record array": lambda g: frame(g).to_records(index=False),
    "igraph": lambda g: igraph.Graph.TupleList(g.edges),
}
OF_NUMBERS = {
    "dense": nx.to_numpy_array,
    "dense booleans": lambda g: nx.to_numpy_array(g) > 0,
    "dense lists": lambda g: nx.to_numpy_array(g).tolist(),
    "upper triangle": lambda g: np.triu(nx.to_numpy_array(g)),
    "nonzero": lambda g: np.nonzero(nx.to_numpy_array(g)),
    "weighted array": lambda g: np.c_[g.edges, np.linspace(0, 1, g.size())],
    "floats": lambda g: frame(g).astype({"target": float}),
    "unlabeled frame": lambda g: pd.DataFrame(nx.to_numpy_array(g)),
    "lists by place": lambda g: [list(g[v]) for v in g],
    "igraph without names": lambda g: igraph.Graph(list(g.edges)),
}
OBJECTS = [
    pytest.param(graph, make, id=f"{kind}-{type(next(iter(graph))).__name__}")
    for kinds, graphs in (
        (OF_ANY_IDS, (PRODUCT, PEOPLE, TUPLES)),
        (OF_PLAIN_IDS, (PRODUCT, PEOPLE)),
        (OF_NUMBERS, (FROM_0,)),
    )
    for kind, make in kinds.items()
    for graph in graphs
]


@pytest.mark.parametrize(("graph", "make"), OBJECTS)
def test_object_keeps_its_ids(graph, make):
    found = as_graph(make(graph))
    assert content(found) == content(graph)
    assert set(found.ids.tolist()) == set(graph)


@pytest.mark.parametrize(
    "make",
    [lambda each: each, pl.from_pandas, pa.Table.from_pandas, lambda f: f.to_dict("records")],
)
def test_source_and_target_pick_the_columns(make):
    table = make(frame(PEOPLE, ["x", "y"], source="a", target="b"))
    assert content(as_graph(table, "x", "y")) == content(PEOPLE)
    with pytest.raises(InputError, match="no column 'z'; pass one of 'x'"):
        as_graph(table, "x", "z")


def test_columns_without_names_count_from_0():
    triples = [(u, "knows", v) for u, v in PEOPLE.edges]
    with pytest.raises(InputError, match="source= and target="):
        as_graph(triples)
    assert content(as_graph(triples, 0, 2)) == content(PEOPLE)


def test_small_shapes():
    shuffled = pd.DataFrame([[1, 0, 0], [0, 1, 1], [1, 0, 0]], columns=[1, 0, 2])
    assert content(as_graph(shuffled)) == spelled("0-1 1-2")
    assert content(as_graph(np.array([[0, 1], [1, 2]]))) == spelled("0-1 1-2")
    assert content(as_graph(pd.DataFrame([[0, 1], [1, 2]]))) == spelled("0-1 1-2")
    assert content(as_graph([(0, 1, 1), (1, 2, 1), (2, 0, 1)])) == spelled("0-1 1-2 0-2")
    assert content(as_graph({0: [2, 3, 4], 1: [2, 3, 4]})) == spelled("0-2 0-3 0-4 1-2 1-3 1-4")
    assert content(as_graph({"start": ["end"], "end": ["start"]})) == spelled("start-end")
    assert content(as_graph({"a": ["b"], "c": []})) == spelled("a-b", "c")
    assert content(as_graph({})) == content(as_graph([])) == spelled("")


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (pd.DataFrame({"source": ["a", "b"], "target": ["b", pd.NA]}, dtype="string"), "NA as an"),
        (pd.DataFrame({"source": [1, 2], "target": [2, pd.NA]}, dtype="Int64"), "NA as an end"),
        (pl.DataFrame({"source": [1, 2], "target": [2, None]}), "NA as an end"),
        ([(1, pd.NA)], "NA as an end"),
        ([{"source": 1, "target": 2}, {"source": 2}], "NA as an end"),
        (pd.DataFrame({"p": [1], "q": [2], "r": [3]}), "source= and target="),
        (pd.DataFrame(np.eye(3), list("abc"), list("xyz")), "other labels"),
        (np.array([[1, 2, 5], [2, 3, 5], [3, 1, 5]]), "a matrix or edges"),
        (np.eye(9, 5), "no adjacency matrix"),
        (np.zeros((2, 2, 2)), "is no graph"),
        ({"p": ["a", "b", "c"], "q": ["d", "e", "f"]}, "columns or neighbors"),
        ({"0": [1], "1": [0]}, "use one type"),
        ([(1,), (2, 3)], "item 1 is no pair"),
        (pl.LazyFrame({"source": [1], "target": [2]}), "is no graph"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_doubt_is_refused(graph, expected):
    with pytest.raises(InputError, match=expected):
        as_graph(graph)


def test_no_library_of_frames_is_imported():
    code = "import sys, pfd; pfd.factor([{'from': 'a', 'to': 'b'}]); print(*sys.modules)"
    hidden = "import sys; sys.modules.update(pandas=None, polars=None, igraph=None); "
    subprocess.run([sys.executable, "-c", hidden + code], capture_output=True, check=True)


@pytest.mark.parametrize("graph", [PRODUCT, PEOPLE], ids=["numbers", "names"])
@pytest.mark.parametrize("names", [["source", "target"], ["who", "whom"], None], ids=str)
@pytest.mark.parametrize(
    "orient", ["columns", "index", "records", "split", "table", "values", "lines"]
)
def test_pandas_json(load, graph, names, orient):
    table, lines = frame(graph, names, weight=0.5), orient == "lines"
    assert content(
        load(table.to_json(orient="records" if lines else orient, lines=lines))
    ) == content(graph)


@pytest.mark.parametrize("orient", ["columns", "index", "split"])
def test_adjacency_frame_in_json(load, orient):
    assert content(load(nx.to_pandas_adjacency(PEOPLE).to_json(orient=orient))) == content(PEOPLE)


@pytest.mark.parametrize(
    "make",
    [
        nx.to_dict_of_lists,
        nx.to_dict_of_dicts,
        nx.adjacency_data,
        nx.cytoscape_data,
        lambda g: {"name": "g", "pairs": list(g.edges)},
        lambda g: {"edge_index": np.array(g.edges).T.tolist()},
        lambda g: {"vertices": list(g), "arcs": list(g.edges)},
        lambda g: [{"id": v, "neighbors": list(g[v])} for v in g],
        lambda g: [{"data": {"source": u, "target": v}} for u, v in g.edges],
        OF_ANY_IDS["weighted lists"],
        OF_NUMBERS["dense lists"],
    ],
)
def test_other_json(load, make):
    assert content(load(json.dumps(make(FROM_0)))) == content(FROM_0)


def test_two_spellings_of_a_string_are_warned_of(load, caplog):
    assert load('[["1", "2.0"], ["2", "3"]]').n == 4
    assert "item 1: '2.0' and another spelling" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        '[["a", "b "], [" b", "c"]]',
        '[{"source": "a", "target": "b "}, {"source": "b", "target": "c"}]',
        '{"a": [" b"], "b": ["c"]}',
        '{"nodes": ["a", "b ", "c"], "links": [["a", "b"], [" b", "c"]]}',
    ],
)
def test_blanks_around_a_name_in_json(load, text):
    assert content(load(text)) == spelled("a-b b-c")


def cables(end):
    """PEOPLE's edges between ports, which each device numbers from 0."""
    return [[end(v, list(PEOPLE[v]).index(u)) for v, u in (e, e[::-1])] for e in PEOPLE.edges]


@pytest.mark.parametrize("device", ["chip", "name"])
@pytest.mark.parametrize(
    "shape",
    [
        lambda links: links,
        lambda links: links + [each[::-1] for each in links],
        lambda links: [{"from": u, "to": v} for u, v in links],
        lambda links: {"links": [{"source": u, "target": v} for u, v in links]},
    ],
)
def test_ends_with_ports_go_by_their_device(load, device, shape):
    links = shape(cables(lambda v, port: {"rack": 1, device: v, "port": port}))
    assert content(load(json.dumps(links))) == content(as_graph(links)) == content(PEOPLE)


def test_separate_edges_are_not_passed_over(load, refusal, caplog):
    text = json.dumps(cables(lambda v, port: {"p": v, "q": port}))
    assert "which of 'p', 'q' names the vertex" in refusal(text)
    text = json.dumps(cables(lambda v, port: {"chip": v, "port": port}))
    assert "no value for 'chip'" in refusal(text.replace('"Bob"', "null", 1))
    assert load(json.dumps(cables("{}:{}".format))).n == 72
    assert "no two edges share a vertex" in caplog.text


def test_a_number_has_one_spelling_in_json(load):
    assert content(load('[[1, 2.0], [2, 1e3], [1000, 1.50], [1.5, "007"]]')) == spelled(
        "1-2 2-1000 1000-1.5 1.5-007"
    )


@pytest.mark.parametrize(
    "text",
    [
        '{"name": "x", "version": "1"}',
        '{"a": {"b": 1}, "c": {"d": [2]}}',
        '{"nodes": [1, 2]}',
        "[1, 2]",
    ],
)
def test_json_without_a_graph_is_refused(refusal, text):
    assert "node-link form" in refusal(text, "g.json")


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "bsr", "dia"])
def test_scipy_npz(load, form):
    matrix = nx.to_scipy_sparse_array(FROM_0).asformat(form)
    assert content(load(saved(scipy.sparse.save_npz, matrix))) == content(FROM_0)


def test_numpy_files(load, refusal):
    edges = np.array(PRODUCT.edges)
    for array in (edges, edges.T, edges.astype(">f4"), edges.astype("S2"), edges.astype("u8")):
        assert content(load(saved(np.save, array))) == content(PRODUCT)
    for arrays in (
        {"a": edges},
        {"x": edges, "edge_index": edges.T},
        {"src": edges[:, 0], "dst": edges[:, 1]},
    ):
        assert content(load(saved(np.savez_compressed, **arrays))) == content(PRODUCT)
    assert "which of 'a', 'b' is the graph" in refusal(saved(np.savez, a=edges, b=edges))


def test_indices_of_a_sparse_matrix_are_checked(refusal):
    parts = {"format": "csr", "shape": [2, 2], "data": [1], "indices": [10**6], "indptr": [0, 1, 1]}
    assert "not a whole NumPy file" in refusal(saved(np.savez, **parts))


def test_pickles_are_never_loaded(refusal, tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    array = np.array([[Trap(), 1]], object)
    for data in (saved(np.save, array), saved(np.savez, a=array, b=array), pickle.dumps(array)):
        assert "never loads" in refusal(data)
    assert not (tmp_path / "sprung").exists()


def test_parquet_from_frames(load, refusal):
    for table in (neighbors(PEOPLE), frame(PEOPLE, ["p", "q"], km=0.5).set_index("p")):
        assert content(load(table.to_parquet())) == content(PEOPLE)
    unnamed = frame(PEOPLE, weight=1).set_index("source").rename_axis(None)
    assert "--source and --target" in refusal(unnamed.to_parquet())
    assert "part of a matrix" in refusal(nx.to_pandas_adjacency(PEOPLE).to_parquet())
