"""Opens a path or standard input, and takes off its layers of compression."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import accumulate
from pathlib import Path, PurePosixPath
from typing import Any, cast

from pfd.readers.catalog import FORMATS, by_name, unpacked
from pfd.readers.options import ReadOptions
from pfd.readers.source.origin import Origin, shown
from pfd.readers.source.text import InputFile

_USUAL_RATIO, _GZIP_RATIO = 10, 1032  # by which packing shrinks a graph, and gzip anything
_LAYERS = 4  # an archive can hold itself
_COMPRESSED: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}
_UNREAD = {
    rb"\x28\xb5\x2f\xfd": "a zstd file; unpack it, or pipe it from zstdcat",
    rb"7z\xbc\xaf|Rar!\x1a": "an archive that pfd does not open; unpack it first",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as xlsx or CSV",
    rb"\x89HDF": "an HDF5 file; pass --format cgns or exodus if it is one, or save Parquet",
    rb"MATLAB \d": "a MATLAB file; save the matrix as Matrix Market",
    rb"\x80[\x02-\x05]": "a pickle, which pfd never loads; pass its graph to pfd.factor",
    rb"ARROW1\0": "an Arrow or Feather file; save it as Parquet",
    rb"SQLite format 3\0": "an SQLite database; export the edges as CSV",
    rb"RD[XA]\d\n|X\n\0\0\0": "an R object; save the edges with write.csv",
    rb"(?s)(\s*+/\*.*?\*/)?\s*FoamFile\s*\{": "an OpenFOAM file; convert the case with foamToVTK",
    rb"(\(\d+ \"[^\"]*\"\)\s*)++\(\d+ ": "a Fluent mesh; save it as CGNS",
    rb"\$NOD\s": "a Gmsh mesh of version 1; open it in Gmsh and save it again",
    rb"DZV\d": "a Neo4j dump; load it into a server, and use pfd attach",
}
_BESIDE_THE_GRAPH = re.compile(r"(?i)(.*/)?(__MACOSX/.*|\.[^/]*|(readme|licen[cs]e|meta\.)[^/]*)")


class _Rewound(io.BufferedIOBase):
    """A stream whose first bytes were looked at. A pipe cannot seek back to them."""

    def __init__(self, stream: io.BufferedIOBase) -> None:
        self.start = b""
        # A line end stops the wait: no signature has one, and a slow pipe may send no more yet.
        while len(self.start) < 262 and b"\n" not in self.start and (more := stream.read1(4096)):
            self.start += more
        self._unread, self._stream = io.BytesIO(self.start), stream

    def read1(self, size: int = -1) -> bytes:
        return self._unread.read(size) or self._stream.read1(size)

    def read(self, size: int | None = -1) -> bytes:
        start = self._unread.read(size)
        return start + self._stream.read(-1 if size is None or size < 0 else size - len(start))


class _SizeAhead:
    """Measures a file that unpacks to far more than its size: much quicker than to keep it all."""

    def __init__(self, path: Path, origin: Origin) -> None:
        self.path, self.origin = path, origin
        self.suspect: int | None = max(2**24, _USUAL_RATIO * path.stat().st_size)

    def __call__(self, taken: int) -> None:
        if self.suspect and taken > self.suspect:
            self.suspect = None
            with self.path.open("rb") as stream:
                if stream.read(2) == b"\x1f\x8b":  # gzip ends with its size, modulo 4 GiB
                    most = _GZIP_RATIO * stream.seek(-4, io.SEEK_END)
                    if (stated := int.from_bytes(stream.read(), "little")) <= most:
                        self.origin.limit("max_bytes", stated)
            with opened(self.path, self.origin.options) as again:
                for size in accumulate(map(len, again.chunks(2**16))):
                    self.origin.limit("max_bytes", size)


@contextmanager
def opened(path: str | Path, options: ReadOptions) -> Iterator[InputFile]:
    """Open the file. A failure to read or unpack it, now or later, is an `InputError`."""
    origin = Origin(path, options)
    damage = "the archive is damaged or cut off ({}); get the file again"
    with ExitStack() as stack:
        try:
            piped = str(path) == "-"
            stream = sys.stdin.buffer if piped else stack.enter_context(Path(path).open("rb"))
            file = InputFile(path, options, cast(io.BufferedIOBase, stream))
            _unpack(file, stack)
            if not piped and Path(path).is_file():
                file.look_ahead = _SizeAhead(Path(path), file)
            yield file
        except (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            raise origin.error(damage.format(error)) from None
        except MemoryError:
            cause = "too large for the memory here; read it where there is more"
            raise origin.error(cause) from None
        except OSError as error:  # gzip and bz2 raise it too, with no number
            cause = f"{error.strerror}; check the path" if error.errno else damage.format(error)
            raise origin.error(cause) from None


def _unpack(file: InputFile, stack: ExitStack) -> None:
    for _ in range(_LAYERS):
        file.stream = stream = _Rewound(file.stream)
        start = stream.start
        if openers := [how for mark, how in _COMPRESSED.items() if re.match(mark, start)]:
            file.stream = stack.enter_context(openers[0](stream))
        elif start.startswith((b"PK\3\4", b"PK\5\6")):
            if not _enter_zip(file, stack):
                return
        else:
            file.format = _by_magic(file, start)
            return
    raise file.error("archives inside archives; unpack it first")


def _by_magic(file: InputFile, start: bytes) -> str:
    """Return the format that the first bytes show, if any."""
    for name, form in FORMATS.items():
        if form.magic and re.match(form.magic, start):
            return name
    if start.startswith(b"\x89HDF"):  # a container, whose start does not show what it holds
        is_exodus = unpacked(file.member).suffix.lower() in (".e", ".g")  # or edges, if it is text
        meant = file.options.format or ("exodus" if is_exodus else by_name(file.member))
        if meant in ("exodus", "cgns"):
            return meant
    if start[257:262] == b"ustar" and b"\0" in start[:100]:
        raise file.error("a tar archive; unpack it and pass the graph's file")
    for mark, cause in _UNREAD.items():
        if re.match(mark, start):
            raise file.error(cause)
    return ""


def _enter_zip(file: InputFile, stack: ExitStack) -> bool:
    """Point the file at the archive's one graph. Return False if the format is a zip itself."""
    stream = stack.enter_context(file.seekable())
    # zipfile raises these for a password, an unknown method or a wrong offset.
    with file.blamed("the zip cannot be opened", RuntimeError, ValueError, fix="unpack it first"):
        archive = stack.enter_context(zipfile.ZipFile(stream))
        names = archive.namelist()
        arrays = len(names) > 1 and all(name.endswith(".npy") for name in names)
        if arrays or "xl/workbook.xml" in names:
            file.limit("max_bytes", sum(each.file_size for each in archive.infolist()))
            stream.seek(0)
            file.stream = cast(io.BufferedIOBase, stream)
            file.format = "npz" if arrays else "xlsx"
            return False
        file.member = _the_graph(file, names)
        file.stream = cast(io.BufferedIOBase, stack.enter_context(archive.open(file.member)))
    return True


def _the_graph(file: InputFile, names: list[str]) -> str:
    files = [each for each in names if each[-1:] != "/" and not _BESIDE_THE_GRAPH.fullmatch(each)]
    # A graph is often published with a description, NAME.txt beside NAME.gml.
    graphs = [each for each in files if by_name(each) not in (None, "edgelist")]
    described = {str(PurePosixPath(each).with_suffix(".txt")) for each in graphs}
    files = [each for each in files if each not in described]
    if len(files) != 1:
        listed = ", ".join(map(shown, files[:3])) + ", ..." * (len(files) > 3)
        raise file.error(f"the zip holds {listed or 'no graph'}; unpack it and pass one file")
    return files[0]
