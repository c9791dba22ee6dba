"""Any bytes give a graph or pfd's own error, and a file that shows it was cut off is refused."""

import random

import networkx as nx
import pytest

from pfd.errors import InputError
from pfd.readers import FORMATS
from tests.readers.graphs import PRODUCT
from tests.readers.meshes.test_meshes import OBJ
from tests.readers.meshes.test_meshes import SMALL as MESHES
from tests.readers.meshes.test_solvers import ABAQUS, NASTRAN
from tests.readers.tables.test_forms import READ
from tests.readers.test_round_trips import WRITERS, zipped
from tests.shared import CASES

PIECES = [
    *(bytes([each]) for each in b"\n\n\r\t \"',;|#%*:[](){}<>&\\-.~019\0\xff"),
    *(b"99999999999999999999", b"\xef\xbb\xbf", b"&#55296;", b"\\ud800", b"\xc2\xa0", b"\xd9\xa3"),
]
SMALL = nx.convert_node_labels_to_integers(nx.bull_graph(), first_label=1)
OF_NEO4J = ["apoc-all.csv", "apoc-rels.csv", "apoc-rels.json", "shell-plain-triples.txt"]
GMSH = (
    b"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n"
    b"$Elements\n1\n1 1 2 0 0 1 2\n$EndElements\n"
)
SAMPLES = [
    *((form, save(SMALL)) for form, save, _, _ in {each[0]: each for each in WRITERS}.values()),
    ("map", b"type octile\nheight 2\nwidth 3\nmap\n..@\n...\n"),
    ("pajek", b'*Vertices 3 1\n1 "a"\n*Arcslist\n1 2 3\n*Matrix\n1 0\n*Edges 1\n1 2\n'),
    ("matrix", b"Title\n,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n"),
    ("csv", b'# note\nTitle,,\n"",from,to\n1,"a, b",c\n2,c,d\n'),
    ("edgelist", b"% bip unweighted\n% 2 1 2\n1 1\n1 2\n"),
    ("edgelist", zipped(b"1 2\n2 3\n")),
    ("obj", OBJ.encode()),
    *((None, data if isinstance(data, bytes) else data.encode()) for data in MESHES.values()),
    *((None, READ[kind][1].encode()) for kind in ("python lists", "markdown", "psql", "epoch")),
    *((None, (CASES / "neo4j" / name).read_bytes()) for name in OF_NEO4J),
    ("json", b'{"a": ["b", "c"], "b": [["c", 1]], "c": null}'),
    ("json", b'{"columns": ["p", "q"], "index": [0, 1], "data": [[1, 2.0], [2, [3]]]}'),
    ("json", b'{"u": {"0": 1, "1": 2, "2": 3}, "v": {"0": 2, "1": 3, "2": null}}'),
    ("gmsh", GMSH),
    *((None, path.read_bytes()) for path in sorted(CASES.glob("meshes/parametric*"))),
    ("abaqus", ABAQUS.encode()),
    ("nastran", NASTRAN.encode()),
]
IN_PROCESS = [name for name, form in FORMATS.items() if form.module != "meshes.others"]


def mutated(data, rng):
    for _ in range(rng.randint(1, 4)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        piece = rng.choice([b"", rng.choice(PIECES), rng.randbytes(1), data[other : other + 12]])
        data = data[:at] + piece + data[at + rng.choice([0, 0, 1, 1, 5, len(data)]) :]
    return data


@pytest.mark.parametrize(("form", "data"), SAMPLES, ids=[str(form) for form, _ in SAMPLES])
def test_any_bytes_give_a_graph_or_one_line(load, form, data):
    rng = random.Random(str(form or data))
    for _ in range(4 if form == "dot" else 25):  # that starts a process
        chosen = rng.choice([None, None, form, form, rng.choice(IN_PROCESS)])
        message = ""
        try:
            graph = load(mutated(data, rng), format=chosen, max_vertices=10**5)
        except InputError as error:
            message = str(error)
        else:
            assert len(set(graph.ids.tolist())) == graph.n > graph.adjacency.heads.max(initial=-1)
        assert message.isprintable()


def test_damaged_parquet_metadata_does_not_abort_the_process(load, refusal):
    data = (CASES / "damaged-metadata.parquet").read_bytes()  # in its column "color"
    assert load(data).m == SMALL.size()
    assert "not a whole Parquet" in refusal(data, source="color", target="target")


SELF_CHECKING = {
    "xlsx",
    "parquet",
    "mtx",
    "graphml",
    "gexf",
    "gml",
    "dimacs",
    "metis",
    "json",
    "npy",
    "npz",
}


@pytest.mark.parametrize(
    ("form", "save"), {form: save for form, save, *_ in WRITERS if form in SELF_CHECKING}.items()
)
def test_cut_off_file_is_refused(load, refusal, form, save):
    data = save(PRODUCT)
    name = "g" + FORMATS[form].suffixes[0]
    assert load(data, name).m == PRODUCT.size()
    for end in random.Random(form).sample(range(len(data) - 8), 15):
        assert "; " in refusal(data[:end], name)
