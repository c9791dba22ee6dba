"""What each format allows beyond a round trip, and how a malformed file is refused."""

import io

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.readers.graphs import content, spelled

MTX = "%%MatrixMarket matrix "
GRAPHML = "<graphml><graph>{}</graph></graphml>"
NODES = '<node id="a"/><node id="b"/>'

# The file, its edges and its lone vertices.
READ = {
    "mtx zero": (MTX + "coordinate real general\n3 3 2\n1 2 1e-999\n2 3 -0.0\n", "1-2", "3"),
    "mtx complex": (MTX + "coordinate complex hermitian\n2 2 1\n2 1 0 1\n", "1-2", ""),
    "mtx skew": (MTX + "array real skew-symmetric\n3 3\n0\n2\n0\n", "1-3", "2"),
    "dimacs arcs": ("p sp 3 2\na 1 2 7\na 2 1 7\n", "1-2", "3"),
    "dimacs twice": ("p col 2 1\nn 1 5\ne 1 2\ne 2 1\n", "1-2", ""),
    "dimacs pace": ("c pace\np tw 3 2\n1 2\n2 3\n", "1-2 2-3", ""),
    "metis": ("% weights\n3 1 11\n4 3 9\n4\n4 1 9\n", "1-3", "2"),
    "konect": ("% sym unweighted\n% 1 3 3\n1 3\n", "1-3", "2"),
    "pajek labels": ('*Vertices 3\n2 "b" 0.1\n1 a\n3 "d"\n*Edges\n1 3 2.5\n', "a-d", "b"),
    "pajek same labels": ('*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2\n', "1-2", ""),
    "pajek lists": ("*vertices 4\n*arcslist\n1 2 3\n*edges\n2 3\n", "1-2 1-3 2-3", "4"),
    "pajek matrix": ("*Vertices 3\n*Matrix\n0 1 0\n0 0 0\n0 0 0\n", "1-2", "3"),
    "pajek two modes": ("*Vertices 3 1\n*Matrix\n0 1\n", "1-3", "2"),
    "pajek project": ("*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n7\n7\n", "1-2", ""),
    "gml": (
        '# note\nCreator "x" graph [ node [ id 1 label "é&amp;&#93;" graphics [ id 9 ] ]\n'
        'node [ id 2 label "[\\"b\\"]" ] edge [ target 1 source 2 ] ]',
        'é&]-["b"]',
        "",
    ),
    "graphml groups": (
        GRAPHML.format(
            '<edge source="a" target="b"/><node id="g"><data><node id="x"/></data>'
            f"<graph>{NODES}</graph></node>"
        ),
        "a-b",
        "g",
    ),
    "graphml latin": (
        b'\n<?xml version="1.0" encoding="ISO-8859-2"?><!DOCTYPE graphml SYSTEM "graphml.dtd">'
        + GRAPHML.format('<node id="Ł"/>').encode("iso-8859-2"),
        "",
        "Ł",
    ),
    "json places": (
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}',
        "a-b",
        "",
    ),
    "json numbers": (
        '{"nodes": [{"id": 1}, {"id": 0}, {"id": 1e3}], "edges": [{"from": 0, "to": 1e3}]}',
        "0-1e3",
        "1",
    ),
    "json cytoscape": (
        '{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],'
        '"edges": [{"data": {"source": "a", "target": "b"}}]}}',
        "a-b",
        "",
    ),
    "dot": (
        '/* note */ digraph "g" { node [label="x -> y"]; a -> {b "é" + "f"} -> c:port:n // z -> y\n'
        'subgraph cluster { d; "a" -> b [weight=2] } }',
        "a-b a-éf b-c éf-c",
        "d",
    ),
    "json pairs": ("[[5, 7], [7, 9]]", "5-7 7-9", ""),
    "json records": ('[{"src": "a", "dst": "b"}]', "a-b", ""),
}


@pytest.mark.parametrize("kind", READ)
def test_read_by_content(load, kind):
    text, edges, lone = READ[kind]
    assert content(load(text, "g.txt")) == spelled(edges, lone)


REFUSED = [
    (MTX + "coordinate pattern general\n2 3 1\n1 2\n", "line 2: the matrix is 2 by 3"),
    (MTX + "coordinate pattern general\n2 2 1\n0 1\n", "line 3: vertex '0' is not in 1..2"),
    (MTX + "coordinate pattern general\n2 2 1\n1 2\n2 1\n", "line 2: declares 1 entry"),
    (MTX + "coordinate real general\n2 2 2\n1 2 1\n2 1", "line 4: expected 3 numbers"),
    ("p edge 3 2\ne 1 2\n", "line 1: declares 2 edges, but the file has 1"),
    ("p edge 3 1\ne 1 x\n", "line 2: expected a vertex number"),
    ("p cnf 2 1\n1 2 0\n", "line 1: expected 'p edge"),
    ("*Vertices 2\n1 a\n", "line 2: ends before *Edges"),
    ("*Vertices 2\n*Edges\n1 2\n1", "line 4: expected a vertex number"),
    ("*Vertices 2\n*Edges 2\n1 2\n", "line 2: declares 2 edges"),
    ("*Vertices 2\n*Matrix\n0 1\n", "line 2: the matrix is not 2 by 2"),
    ("*Vertices 2\n*Matrix\n", "line 2: the matrix is not 2 by 2"),
    ("*Vertices 2\n*Edges\n*Vertices 2\n", "line 3: holds more than one graph"),
    ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: two nodes have the id '1'"),
    ("graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 2: an edge ends at '2'"),
    ("graph [ node [ id 1 ] ]\ngraph [ ]", "line 2: holds more than one graph"),
    (GRAPHML.format('\n<edge source="a"/>'), "line 2: an edge lacks"),
    (GRAPHML.format(NODES + "<hyperedge/>"), "line 1: a hyperedge"),
    (GRAPHML.format(NODES + "</graph>\n<graph>"), "line 2: holds more than one graph"),
    (f'<gexf><graph><nodes count="3">{NODES}</nodes></graph></gexf>', "declares 3 nodes"),
    ('<?xml version="1.0"?>\n<svg width="1" height="1"/>\n', "line 2: the XML is 'svg'"),
    ('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}', "link 1: an edge ends"),
    ('{"nodes": [], "links": []}\n{"nodes": [], "links": []}', "more than one graph"),
    ('{"source": 1, "target": 2}\n{"source": 2, "tar', "line 2: broken JSON"),
    ("type octile\nheight 2\nwidth 2\nmap\n..\n", "line 2: declares 2 rows"),
    ("type octile\nheight 1\nwidth 2\nmap\n.?\n", "line 5: a cell is neither"),
    ("graph G {\n  a -- b\n  b -> c\n}\n", "syntax error in line 3"),
    ("graph { a -- b }\ngraph { b -- c }\n", "holds more than one graph"),
    ("graph { a -- b }\n b -- c\n", "line 1: the graph ends here"),
    ("graph { 1a -- b }", "splits into two"),
    ("graph TD\n a --> b\n", "Mermaid"),
    ("<http://x/a> <http://x/p> <http://x/b> .\n", "RDF"),
    (b"\x89HDF\r\n\x1a\n\0", "HDF5"),
]


@pytest.mark.parametrize(("text", "expected"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_malformed_file_is_refused(refusal, text, expected):
    assert expected in refusal(text)


def test_metis_lists_each_edge_at_both_ends(refusal):
    assert "line 2: vertex '2' does not list this one" in refusal("3 1\n2\n3\n\n", "g.graph")


def test_stored_zeros_are_counted(load, caplog):
    load(READ["mtx zero"][0])
    assert "dropped 1 weight, 1 stored zero" in caplog.text


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_sheet_with_edges_is_found(load):
    data = workbook(Nodes=[["Id", "Label"], [1, "x"]], Links=[["From", "To"], [1.0, "007"]])
    assert content(load(data)) == spelled("1-007")


def test_sheets_alike_need_a_choice(load, refusal):
    data = workbook(A=[[1, 2]], B=[[3, 4]])
    assert "--sheet" in refusal(data)
    assert "no sheet 'C'" in refusal(data, sheet="C")
    assert content(load(data, sheet="b")) == spelled("3-4")


def test_matrix_in_a_workbook(load):
    data = workbook(M=[[None, "a", "b", "c"], ["a", None, 1], ["b", 1], ["c"]])
    assert content(load(data)) == spelled("a-b", "c")


def parquet(**columns):
    file = io.BytesIO()
    pq.write_table(pa.table(columns), file)
    return file.getvalue()


def test_parquet_columns_of_any_type(load):
    data = parquet(u=[1.0, 2.0], v=pa.array(["2", "x"]).dictionary_encode())
    assert content(load(data)) == spelled("1-2 2-x")


def test_parquet_doubts(load, refusal):
    assert "row 2: no value in column 'to'" in refusal(parquet(**{"from": [1, 2], "to": [2, None]}))
    data = parquet(a=[1], b=[2], c=[3])
    assert "--source and --target" in refusal(data)
    assert content(load(data, source="c", target="a")) == spelled("1-3")
