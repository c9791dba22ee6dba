"""Files that ask for too much are refused, in little memory and time."""

import gzip
import json
import subprocess
import sys
import zipfile

import pytest

HUGE = 10**12
LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))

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


def test_entities_in_a_workbook_are_not_expanded(tmp_path, refusal):
    with zipfile.ZipFile(path := tmp_path / "book", "w") as book:
        for part in ("[Content_Types].xml", "xl/workbook.xml"):
            book.writestr(part, f'<!DOCTYPE a [<!ENTITY e0 "x">{LAUGHS}]><a>&e12;</a>')
    assert "EntitiesForbidden" in refusal(path.read_bytes())
