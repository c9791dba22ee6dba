"""Paths, standard input, archives and flags."""

import argparse
import gzip
import io
import json
import subprocess
import sys
import zipfile
from dataclasses import asdict

import pytest

from pfd.cli import reading
from pfd.errors import InputError
from pfd.readers import ReadOptions, read_graph, stem
from tests.readers.graphs import PRODUCT, content, lines, spelled
from tests.readers.test_formats import parquet, workbook

EDGES = lines(PRODUCT, "{u} {v}").encode()


def archive(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as packed:
        for name, data in members.items():
            packed.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [b"1 2", gzip.compress(b"1 2"), parquet(source=[1], target=[2]), workbook(S=[[1, 2]])],
    ids=["text", "gz", "parquet", "xlsx"],
)
def test_standard_input(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert content(read_graph("-")) == spelled("1-2")


def test_zip_holds_a_graph_beside_its_description(load):
    members = {"g.gml": "graph [ node [ id 1 ] ]", "g.txt": "About", "__MACOSX/._g.gml": "\0"}
    assert content(load(archive(members))) == spelled("", "1")


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (archive({"a.csv": EDGES, "b.csv": EDGES}), "holds 'a.csv', 'b.csv'"),
        (archive({"a.csv": EDGES})[:-30], "cut off"),
        (gzip.compress(EDGES)[:-9], "cut off"),
        (b"\x28\xb5\x2f\xfd\0", "zstd"),
    ],
    ids=["two graphs", "cut zip", "cut gz", "zstd"],
)
def test_unusable_archive_is_refused(refusal, data, expected):
    assert expected in refusal(data)


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match="check the path"):
            read_graph(path)


def test_stem():
    paths = ["a/roads.csv.gz", "v1.2.MTX", "out.grid", "-"]
    assert list(map(stem, paths)) == ["roads", "v1.2", "out.grid", "stdin"]


def parsed(*flags):
    reading.add_arguments(parser := argparse.ArgumentParser())
    return reading.options(parser.parse_args(flags))


def test_flags_become_options_that_survive_json():
    assert parsed() == ReadOptions()
    options = parsed("--no-header", "--source", "2", "--target", "3", "--max-edges", "9")
    assert options == ReadOptions(header=False, source="2", target="3", max_edges=9)
    assert ReadOptions(**json.loads(json.dumps(asdict(options)))) == options


@pytest.mark.parametrize(
    "flags", ["--source a", "--encoding x", "--encoding hex", "--delimiter ab", "--max-line 0"]
)
def test_bad_flag_is_refused(flags):
    with pytest.raises(InputError):
        parsed(*flags.split())


def test_flags_import_no_large_library():
    code = "import sys, pfd.cli.reading; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"numpy", b"numba", b"pyarrow", b"scipy", b"networkx"} & set(modules.split())
