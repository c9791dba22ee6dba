"""A graph without labels, in the format that the file's suffix names."""

from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
from pyarrow import csv, parquet

from pfd.arrays.adjacency import Adjacency
from pfd.errors import InputError
from pfd.exports.folder import staged

_SUFFIXES = (
    "",
    ".txt",
    ".edges",
    ".edgelist",
    ".el",
    ".csv",
    ".tsv",
    ".mtx",
    ".g6",
    ".s6",
    ".parquet",
)
_MOST_IN_GRAPH6 = 5000  # vertices: it spells out the whole matrix


def write(graph: Adjacency, path: Path) -> None:
    if (suffix := path.suffix.lower()) not in _SUFFIXES or path.is_dir():
        raise InputError(
            f"cannot write {path}; name a file that ends in {', '.join(_SUFFIXES[1:])}"
        )
    with staged(path.parent) as stage, (stage / path.name).open("wb") as file:
        write_to(file, graph, suffix)


def write_to(file: BinaryIO, graph: Adjacency, suffix: str) -> None:
    tails, heads = graph.edges()
    if suffix in (".g6", ".s6"):
        file.write(_nauty(graph, suffix))
    elif suffix == ".mtx":
        file.write(b"%%MatrixMarket matrix coordinate pattern symmetric\n")
        file.write(f"{graph.n} {graph.n} {graph.m}\n".encode())
        _write_rows(file, pa.table({"row": heads + 1, "column": tails + 1}), " ")
    else:
        # A list of edges can name an isolated vertex only by a loop.
        neighborhood_sizes = np.diff(graph.starts)  # closed ones, so each vertex counts itself
        lone = np.flatnonzero(neighborhood_sizes == 1)
        edges = pa.table({"source": np.append(tails, lone), "target": np.append(heads, lone)})
        if suffix == ".parquet":
            parquet.write_table(edges, file)
            return
        delimiter = {".csv": ",", ".tsv": "\t"}.get(suffix, " ")
        if delimiter != " ":
            file.write(f"source{delimiter}target\n".encode())
        _write_rows(file, edges, delimiter)


def _write_rows(file: BinaryIO, rows: pa.Table, delimiter: str) -> None:
    csv.write_csv(rows, file, csv.WriteOptions(include_header=False, delimiter=delimiter))


def _nauty(graph: Adjacency, suffix: str) -> bytes:
    """The graph in graph6 or sparse6, the formats of nauty."""
    import networkx as nx

    if suffix == ".g6" and graph.n > _MOST_IN_GRAPH6:
        raise InputError(f"{graph.n:,} vertices are too many for graph6; write a .s6 file")
    copy = nx.empty_graph(graph.n)
    copy.add_edges_from(np.column_stack(graph.edges()).tolist())
    encode = nx.to_graph6_bytes if suffix == ".g6" else nx.to_sparse6_bytes
    return bytes(encode(copy, header=False))
