"""Files that ask for too much are refused, in little memory and time."""

import contextlib
import gzip
import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.sparse

from pfd.readers.libraries import running
from tests.readers.graphs import PRODUCT, saved
from tests.readers.meshes.test_meshes import OBJ, SMALL
from tests.readers.test_round_trips import WRITERS

HUGE = 10**12
LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))


def repeated_in_parquet(name, rows):
    column = pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), [name])
    pq.write_table(pa.table({"u": column, "v": column}), file := io.BytesIO(), store_schema=False)
    return file.getvalue()


GREEDY = {  # by file: its content, and a part of its refusal
    "n.mtx": (f"%%MatrixMarket matrix coordinate pattern general\n{HUGE} {HUGE} 0", "--max-vert"),
    "m.mtx": (f"%%MatrixMarket matrix coordinate pattern general\n9 9 {HUGE}", "--max-edges"),
    "array.mtx": ("%%MatrixMarket matrix array real general\n9000000 9000000\n1", "declares"),
    "n.col": (f"p edge {HUGE} 1\ne 1 2", "--max-vertices"),
    "n.graph": (f"{HUGE} 1\n2\n1", "--max-vertices"),
    "n.net": (f"*Vertices {HUGE}\n*Edges\n1 2", "--max-vertices"),
    "n.konect": (f"% sym unweighted\n% 1 {HUGE} {HUGE}\n1 2", "--max-vertices"),
    "n.map": (f"type octile\nheight {HUGE}\nwidth {HUGE}\nmap\n.", "declares"),
    "n.g6": ("~~~~~~~~", "--max-vertices"),
    "n.s6": (":~~~~~~~~", "--max-vertices"),
    "deep.gml": ("graph [ " + "a [ " * 10**5, "--max-depth"),
    "deep.graphml": ("<graphml>" + "<a>" * 10**5, "--max-depth"),
    "deep.json": ("[" * 10**5, "--max-depth"),
    "laughs.graphml": (f'<!DOCTYPE g [<!ENTITY e0 "x">{LAUGHS}]><graphml a="&e12;"/>', "entities"),
    "deep.dot": ("graph " + "{" * 10**5, "--max-depth"),
    "lone.net": ("*Vertices 50000000\n*Edges\n1 2", "lists nothing for 49,999,998"),
    "lone.mtx": ("%%MatrixMarket matrix coordinate pattern\n50000000 50000000 0", "--max-vertices"),
    "lone.s6": (":~~?A}VA?", "lists nothing for"),
    "lone.npz": (saved(scipy.sparse.save_npz, scipy.sparse.coo_array((5 * 10**7,) * 2)), "--max-v"),
    "n.npy": (
        saved(np.save, np.eye(2)).replace(b"(2, 2), }" + b" " * 9, b"(99999, 999999), }"),
        "--max-bytes",
    ),
    "n.ply": (f"ply\nformat ascii 1.0\nelement vertex {HUGE}\nend_header\n", "--max-vertices"),
    "n.off": (f"OFF\n{HUGE} 1 0\n", "--max-vertices"),
    "n.vtk": ("# vtk DataFile Version 3.0\nx\nASCII\nDIMENSIONS 7000 7000 1\n", "--max-vertices"),
    "n.msh": (f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{HUGE}\n", "--max-vertices"),
    "n.vti": (
        '<VTKFile type="ImageData"><ImageData WholeExtent="0 6999 0 6999 0 0">',
        "--max-vert",
    ),
    "n.su2": (f"NDIME= 2\nNPOIN= {HUGE}\n", "--max-vertices"),
    "repeats.parquet": (repeated_in_parquet("x" * 10**5, 10**5), "--max-bytes"),
    "line.gz": (gzip.compress(b"1" * 2**24, 1) * 300, "--max-line"),
}

CAPPED = """
import json, resource, sys
import numba, psutil, pyarrow.compute, scipy.linalg
from pfd.errors import InputError
from pfd.readers import read_graph

most = psutil.Process().memory_info().vms + 2**31  # Arrow alone reserves half of that
resource.setrlimit(resource.RLIMIT_AS, (most, most))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in sys.argv[1:]:
    try:
        print(json.dumps(read_graph(path).n))
    except InputError as error:
        print(json.dumps(str(error)))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on memory")
def test_greedy_files_under_a_cap(tmp_path):
    for name, (data, _) in GREEDY.items():
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    (tmp_path / "ids.txt").write_text(f"1 {HUGE}\n1 {HUGE**3}\n")
    command = [sys.executable, "-c", CAPPED, *GREEDY, "ids.txt"]
    output = subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, check=True).stdout
    *messages, vertices = map(json.loads, output.splitlines())
    assert vertices == 3
    for message, (name, (_, expected)) in zip(messages, GREEDY.items(), strict=True):
        assert message.startswith(name)
        assert expected in message


@pytest.mark.parametrize(
    ("data", "limit", "needed"),
    [
        ("1 2\n2 3\n", "max_vertices", 3),
        ("1 2\n2 3\n", "max_edges", 2),
        ("1 2\n2 30\n", "max_line", 4),
        (gzip.compress(b"1 2\n" * 500), "max_bytes", 2000),
        ("graph [ node [ id 1 ] ]", "max_depth", 2),
        ("[[1, 2]]", "max_depth", 2),
        ("C~", "max_edges", 6),
    ],
    ids=lambda each: str(each)[:12],
)
def test_limits_are_exact_and_adjustable(load, refusal, data, limit, needed):
    assert load(data, **{limit: needed}).n
    assert f"raise --{limit.replace('_', '-')}" in refusal(data, **{limit: needed - 1})


FILES = {form: save(PRODUCT) for form, save, *_ in WRITERS} | SMALL | {"obj": OBJ}


@pytest.mark.parametrize("limit", ["max_vertices", "max_edges", "max_bytes"])
@pytest.mark.parametrize("kind", FILES)
def test_each_limit_holds_for_each_format(refusal, kind, limit):
    if limit == "max_bytes" and kind in ("graph6", "sparse6"):
        limit = "max_line"  # a stream may have any length
    assert f"raise --{limit.replace('_', '-')}" in refusal(FILES[kind], **{limit: 4})


# The start of a file, and what goes on without end. Each would fail to parse at its end.
ENDLESS = {
    "g.txt": ("", "1 2\n"),
    "g.csv": ("source,target\n", "a,b\n"),
    "matrix.txt": ("", "1 " * 999 + "\n"),
    "g.adjlist": ("", "1 2 3 4 5 6\n"),
    "g.sif": ("", "a pp b c d\n"),
    "g.net": ("*Vertices 2\n*Edges\n", "1 2\n"),
    "g.mtx": ("%%MatrixMarket matrix coordinate pattern\n2 2 1\n", "1 2\n"),
    "g.col": ("p edge 2 1\n", "e 1 2\n"),
    "g.graph": ("2 1\n", "2 " * 99 + "\n"),
    "g.json": ("[", "[1,2],"),
    "g.gml": ("graph [", "edge["),
    "g.graphml": ("<graphml>", "<edge "),
    "g.dot": ("graph {", "a--b;"),
    "g.obj": ("v 0 0 0\n", "f 1 1 1\n"),
    "g.off": ("OFF\n1 1 1\n", "3 0 0 0\n"),
}


@pytest.mark.parametrize("name", ENDLESS)
def test_edges_are_counted_before_the_text_is_held(monkeypatch, refusal, name):
    monkeypatch.setattr("pfd.readers.source.text._FEW", 1000)
    start, item = ENDLESS[name]
    data = gzip.compress((start + item * (2**21 // len(item))).encode(), 1)[:-20]
    assert "raise --max-edges" in refusal(data, name, max_edges=2000)


def test_early_count_spares_the_header(monkeypatch, load, refusal):
    monkeypatch.setattr("pfd.readers.source.text._FEW", 10)
    text = "# note\nTitle\nfrom,to\n" + "a,b\n\n" * 99
    assert load(text, max_edges=99).m == 1
    assert "--max-edges" in refusal(text + 'a,b\n"', max_edges=99)


def test_size_is_measured_ahead_of_the_text(refusal):
    lines = gzip.compress((b"#" * 999 + b"\n") * 20_000)
    binary = gzip.compress(bytes(10**7))  # decoding would refuse it
    assert "--max-bytes" in refusal(lines + binary * 2, max_bytes=3 * 10**7)


def test_strings_that_share_their_starts_in_parquet(refusal):
    column = ["x" * 10**4] * 1000
    options = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
    pq.write_table(pa.table({"u": column, "v": column}), file := io.BytesIO(), **options)
    assert "--max-bytes" in refusal(file.getvalue(), max_bytes=10**6)


def test_a_library_is_stopped_at_the_limits(monkeypatch, refusal):
    names = " ".join(map(str, range(9000)))
    text = f"graph {{ {{{names}}} -- {{{names}}} }}"
    monkeypatch.setattr(running, "_OWN_BYTES", 0)
    assert "--max-bytes" in refusal(text, max_bytes=10**8)
    monkeypatch.setattr(running, "_SECONDS", -0.5)
    assert "does not finish" in refusal(text)


@pytest.fixture
def launched(tmp_path, monkeypatch):
    """Run a program as the child of the parser's process, as a Windows venv's launcher does."""

    def launched(program):
        child = (
            f"import os; open({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid())); {program}"
        )
        launcher = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
        (tmp_path / "launcher.py").write_text(launcher)
        monkeypatch.setattr(running, "_WORKER", str(tmp_path / "launcher.py"))

    yield launched
    with contextlib.suppress(psutil.NoSuchProcess):
        assert psutil.Process(int((tmp_path / "pid").read_text())).status() == psutil.STATUS_ZOMBIE


def test_memory_is_watched_behind_a_launcher(launched, monkeypatch, refusal):
    launched("data = b'x' * 10**8; import time; time.sleep(60)")
    monkeypatch.setattr(running, "_OWN_BYTES", 0)
    assert "--max-bytes" in refusal("graph { a }", max_bytes=9 * 10**7)


def test_a_parser_that_only_waits_meets_a_deadline(launched, monkeypatch, refusal):
    launched("import time; time.sleep(60)")
    monkeypatch.setattr(running, "_PATIENCE", 3 / running._SECONDS)
    assert "does not finish" in refusal("graph { a }")


def test_entities_in_a_workbook_are_not_expanded(tmp_path, refusal):
    with zipfile.ZipFile(path := tmp_path / "book", "w") as book:
        for part in ("[Content_Types].xml", "xl/workbook.xml"):
            book.writestr(part, f'<!DOCTYPE a [<!ENTITY e0 "x">{LAUGHS}]><a>&e12;</a>')
    assert "EntitiesForbidden" in refusal(path.read_bytes())
