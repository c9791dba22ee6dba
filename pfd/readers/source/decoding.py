"""Bytes in any encoding and with any line end become UTF-8 with Unix line ends, as they arrive."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import chain

from pfd.readers.source.origin import Origin

_MARKS = {  # the longer first: UTF-32's mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# cp1252 with its five gaps filled, so that names in any one-byte code page stay distinct.
_WINDOWS = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)}
_UTF8 = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x80")  # unlikely in a code page: the file is a mix


def decode(chunks: Iterator[bytes], origin: Origin) -> Iterator[bytes]:
    first = next(chunks, b"")
    encoding = origin.options.encoding or _marked(first) or _declared(first, origin)
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")()
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    line, only_ascii, as_cp1252 = 1, True, False
    for chunk in chain([first], chunks, [b""]):
        try:
            text = chunk.decode("latin-1") if as_cp1252 else decoder.decode(chunk, not chunk)
        except UnicodeDecodeError as error:
            good = error.object[: error.start]
            before = good.decode(encoding or "utf-8", "replace")
            place = line + len(re.findall(r"\r\n?|\n", before))
            if encoding or not (only_ascii and good.isascii()) or _UTF8.search(error.object):
                cause = f"not {encoding or 'UTF-8'} text; name its encoding with --encoding"
                raise origin.error(cause, place) from None
            text, as_cp1252 = error.object.decode("latin-1"), True
            if "\0" not in text:
                cause = "not UTF-8, so read as cp1252; if names look wrong, pass --encoding"
                origin.warn(cause, place)
        except UnicodeError as error:
            raise origin.error(f"{error}; name the encoding with --encoding", line) from None
        only_ascii = only_ascii and text.isascii()
        text = line_ends.decode(text.translate(_WINDOWS) if as_cp1252 else text, not chunk)
        if "\0" in text:
            cause = "binary data in no format that pfd reads; if it is text, pass --encoding"
            raise origin.error(cause, line + text.count("\n", 0, text.index("\0")))
        line += text.count("\n")
        # Joined files have byte-order marks inside, and DOS ends a file with Ctrl-Z.
        yield text.replace("\ufeff", "").replace("\x1a", "").encode(errors="backslashreplace")


def _marked(start: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or for UTF-16 the zeros beside ASCII."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(start[:4096]) // 20):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _declared(start: bytes, origin: Origin) -> str | None:
    """Return the encoding that an XML declaration names."""
    found = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", start[:200])
    if not found:
        return None
    encoding = found[1].decode()
    try:
        # An editor that saves a file in another encoding leaves its "UTF-8" or "UTF-16" standing.
        return None if "<".encode(encoding) != b"<" or "utf" in encoding.lower() else encoding
    except (LookupError, ValueError):
        raise origin.error(f"unknown encoding {encoding!r}; name it with --encoding", 1) from None
