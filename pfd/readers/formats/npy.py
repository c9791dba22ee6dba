"""NumPy's .npy, and .npz as NumPy and SciPy write it. Nothing is ever unpickled."""

import math
import warnings
import zipfile
from typing import IO

import numpy as np
import pyarrow as pa

from pfd.arrays.types import Array
from pfd.model.graph import Graph
from pfd.readers.building import listed
from pfd.readers.columns.names import listing, recognized
from pfd.readers.source import InputFile
from pfd.readers.values.edges import as_text
from pfd.readers.values.tables import of_array, of_columns

_OF_A_GRAPH = ("edge_index", "edges", "adjacency", "adj")


def parse(file: InputFile) -> Graph:
    file.unit = "row"
    blamed = file.blamed("not a whole NumPy file", Exception)  # NumPy may raise nearly anything
    with file.seekable() as stream, warnings.catch_warnings(action="ignore"), blamed:
        if file.format == "npy":
            return as_text(file, of_array(file, _array(file, stream)))
        return _of_archive(file, stream)


def _array(file: InputFile, stream: IO[bytes]) -> Array:
    """The header is compared with the limit before the data is read, and never trusted."""
    old = np.lib.format.read_magic(stream) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, by_column, dtype = header(stream)
    if dtype.hasobject:
        raise file.error("holds pickled objects, which pfd never loads; save numbers or strings")
    file.limit("max_bytes", size := math.prod(shape) * max(dtype.itemsize, 1))
    if len(shape) == 2 and shape[0] != shape[1]:
        file.limit("max_edges", max(shape))
    file.expect("byte", size, len(data := stream.read(size)), None)
    return np.frombuffer(data, dtype).reshape(shape, order="F" if by_column else "C")


def _of_archive(file: InputFile, stream: IO[bytes]) -> Graph:
    with zipfile.ZipFile(stream) as archive:
        members = archive.namelist()
        arrays = {name.removesuffix(".npy"): _array(file, archive.open(name)) for name in members}
    if {"format", "shape", "data"} <= set(arrays):
        return _of_sparse(file, stream, arrays)
    lists = {name: each for name, each in arrays.items() if each.ndim == 1}
    if file.options.source or recognized(list(lists)):
        return as_text(file, of_columns(file, list(lists), list(lists.values())))
    names = list(arrays) if len(arrays) == 1 else [name for name in _OF_A_GRAPH if name in arrays]
    if len(names) != 1:
        cause = f"which of {listing(list(arrays))} is the graph is unclear"
        raise file.error(f"{cause}; save it alone, or pass --source and --target")
    return as_text(file, of_array(file, arrays[names[0]]))


def _of_sparse(file: InputFile, stream: IO[bytes], arrays: dict[str, Array]) -> Graph:
    """SciPy trusts the shape and the indices, so they are checked before and after it loads."""
    import scipy.sparse

    n, *others = arrays["shape"].tolist()
    if others != [n]:
        raise file.error(f"the matrix has the shape {(n, *others)}; a graph needs a square one")
    data, form = arrays["data"], str(arrays["format"].astype(str))
    file.declares(n, data.size)
    file.limit("max_edges", int((data != 0).sum()) if form in ("dia", "bsr") else data.size)
    stream.seek(0)
    matrix = scipy.sparse.load_npz(stream)
    if matrix.format in ("csr", "csc", "bsr"):
        matrix.check_format(full_check=True)
    sources, targets = matrix.nonzero()
    weights = int(np.count_nonzero((data != 0) & (data != 1)))
    return listed(file, pa.array(np.arange(n)), sources, targets, weight=weights)
