"""Files of many graphs, against networkx's decoder."""

import io
import random
import sys

import networkx as nx
import pytest

from pfd.readers import read, read_graphs
from tests.readers.graphs import content, spelled


def test_many_graphs_of_both_kinds(tmp_path):
    rng = random.Random(6)
    # sparse6 pads differently at powers of two, and a size past 62 takes four characters.
    sizes = [*range(1, 10), 16, 17, 32, 62, 63, 64, 130] * 6
    graphs = [nx.gnp_random_graph(n, rng.random() ** 2, seed=rng) for n in sizes]
    encoders = rng.choices([nx.to_graph6_bytes, nx.to_sparse6_bytes], k=len(graphs))
    path = tmp_path / "many"
    path.write_bytes(b"".join(encode(each) for encode, each in zip(encoders, graphs, strict=True)))
    assert list(map(content, read_graphs(path))) == list(map(content, graphs))
    (batch,) = read(path)
    assert batch.sizes.tolist() == sizes
    assert content(batch.graph) == content(nx.disjoint_union_all(graphs))


class Pipe(io.BufferedIOBase):
    """Gives a line for each read, as a slow program does."""

    def __init__(self, lines):
        self.lines, self.buffer = lines, self

    def read1(self, size=-1):
        return self.lines.pop(0) if self.lines else b""


def test_a_graph_is_given_before_the_next_arrives(monkeypatch):
    monkeypatch.setattr(sys, "stdin", pipe := Pipe([b"Bw\n", b"C~\n", b"A_\n"]))
    graphs = read_graphs("-")
    assert next(graphs).m == 3
    assert len(pipe.lines) == 2
    assert [graph.m for graph in graphs] == [6, 1]


def test_digraph6_loses_its_directions(load, caplog):
    assert content(load("&DI?AO?\n")) == spelled("0-2 0-4 1-3 3-4")
    assert "4 directions" in caplog.text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Bw\nBw\n", "more than one graph"),
        ("Bw\nKuNLMZ\n", "line 2: the line's length"),
        ("B1\n", "line 1: a character"),
        ("B~\n", "line 1: bits are set past"),
        ("~?\n", "line 1: the line ends inside"),
    ],
)
def test_malformed_line_is_refused(refusal, text, expected):
    assert expected in refusal(text, "g.g6")
