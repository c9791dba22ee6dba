"""A file being read: its bytes or its text, within the limits."""

from collections.abc import Callable, Iterable, Iterator
from io import BufferedIOBase
from itertools import chain
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from pfd.readers.options import ReadOptions
from pfd.readers.source.decoding import decode
from pfd.readers.source.origin import Origin

CHUNK = 2**20
_HEAD = 2**16
_IN_MEMORY = 2**27  # more waits on disk, so that a file past the limit is refused in little memory
_FEW = 2**20  # so many edges are cheap to parse, and are then counted exactly
_EMPTY = "the file is empty; pass one that holds a graph"

Count = Callable[[bytes], float]  # of the edges or the vertices in a block of text


class InputFile(Origin):
    """The unpacked content of a file. It can be taken once: as bytes, as text or in blocks."""

    def __init__(self, path: str | Path, options: ReadOptions, stream: BufferedIOBase) -> None:
        super().__init__(path, options)
        self.stream = stream
        self.member = str(path)  # in a zip, the name of the file inside
        self.format = ""
        self.look_ahead: Callable[[int], None] = lambda taken: None  # may refuse what is to come
        self._head = bytearray()
        self._decoded = decode(self.chunks(), self)

    def seekable(self) -> IO[bytes]:
        """Return the bytes, in a file that can seek as a pipe cannot."""
        return self._spooled(self.chunks())

    def content(self) -> bytes:
        with self.seekable() as stream:
            if not (data := stream.read()):
                raise self.error(_EMPTY)
        return data

    def head(self, size: int = _HEAD) -> bytes:
        """Return the start of the text: at least its first line and ``size`` bytes, if any."""
        while len(self._head) < (size if b"\n" in self._head else _HEAD):
            if (chunk := next(self._decoded, None)) is None:
                break
            self._head += chunk
        if len(self._head) < _HEAD and not self._head.strip():
            if size < _HEAD:
                return self.head()
            raise self.error(_EMPTY)
        return bytes(self._head[:_HEAD])

    def text(self, *, in_lines: bool = True, spare: int = 0, **counts: Count) -> bytes:
        """Return the text, as UTF-8 with Unix line ends. XML or JSON may be one long line.

        Each keyword names a limit, and says how to count toward it before anything is parsed.
        ``spare`` is by how much that may be too high, as it is by a header.
        """
        blocks = self._lines() if in_lines else self._rest()
        for limit, count in counts.items():
            blocks = self._counted(blocks, limit, count, -spare)
        with self._spooled(blocks) as file:
            return file.read()

    def blocks(self) -> Iterator[tuple[int, bytes]]:
        """Yield runs of whole lines as they arrive, each with its first line's number."""
        line, pending = 1, bytearray()
        step = min(CHUNK, self.options.max_line)  # so only a line that spans pieces can be too long
        for chunk in self._rest():
            for piece in (chunk[low : low + step] for low in range(0, len(chunk), step)):
                end = piece.rfind(b"\n") + 1
                first_length = len(pending) + (piece.find(b"\n") if end else len(piece))
                self.limit("max_line", first_length, line)
                if end:
                    yield line, bytes(pending) + piece[:end]
                    line += piece.count(b"\n")
                    pending.clear()
                pending += piece[end:]
        if pending:
            yield line, bytes(pending)

    def chunks(self, size: int = CHUNK) -> Iterator[bytes]:
        """Yield the bytes as they arrive."""
        while chunk := self.stream.read1(size):
            yield chunk

    def _rest(self) -> Iterator[bytes]:
        self.head(1)
        return chain([bytes(self._head)], self._decoded)

    def _lines(self) -> Iterator[bytes]:
        for line, block in self.blocks():
            self.limit("max_edges", line - self.options.max_vertices, line)
            yield block

    def _counted(
        self, blocks: Iterator[bytes], limit: str, count: Count, total: float
    ) -> Iterator[bytes]:
        for block in blocks:
            if (total := total + count(block)) > _FEW:
                self.limit(limit, int(total))
            yield block

    def _spooled(self, chunks: Iterable[bytes]) -> IO[bytes]:
        file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115 (the caller closes it)
        try:
            for chunk in chunks:
                self.limit("max_bytes", file.tell() + len(chunk))
                self.look_ahead(file.tell())
                file.write(chunk)
        except BaseException:
            file.close()
            raise
        file.seek(0)
        return file
