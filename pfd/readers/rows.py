"""Text as rows of cells, held in Arrow arrays so that no step loops over lines in Python."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array
from pfd.readers.source import Origin, shown

Texts = Any  # an Arrow array of large strings; pyarrow has no type hints
QUOTED = "\0"  # no text holds it, so before a cell it can mark that it stood in quotes
NUMBER = r"^[-+]?((\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?|(?i:inf|infinity|nan))$"
ZERO = r"^[-+]?(0+[.,]?0*|[.,]0+)([eEdD][-+]?\d+)?$"


def texts_of(strings: Iterable[str]) -> Texts:
    return pa.array(strings, pa.large_string())


def to_numpy(values: Any) -> Array:
    return np.asarray(values.to_numpy(zero_copy_only=False))


def spans(starts: Array, lengths: Array) -> Array:
    """Return the ranges ``start, ..., start + length - 1``, one after the other."""
    shifts: Array = np.repeat(starts - offsets(lengths)[:-1], lengths)
    return shifts + np.arange(len(shifts))


@dataclass(frozen=True, eq=False)
class Cells:
    """Pieces of text, each with the line that it is from."""

    origin: Origin
    texts: Texts
    lines: Array

    @staticmethod
    def of_lines(origin: Origin, text: bytes) -> Cells:
        """Return the lines of a text, with their line ends."""
        ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1
        bounds = np.r_[0, ends] if text.endswith(b"\n") else np.r_[0, ends, len(text)]
        count = len(bounds) - 1
        texts = pa.LargeStringArray.from_buffers(count, pa.py_buffer(bounds), pa.py_buffer(text))
        return Cells(origin, texts, np.arange(1, count + 1))

    @staticmethod
    def of(origin: Origin, strings: Iterable[str]) -> Cells:
        texts = texts_of(strings)
        return Cells(origin, texts, np.arange(1, len(texts) + 1))

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, which: slice | Array) -> Cells:
        """Return a slice, or the cells that a mask picks."""
        texts = self.texts[which] if isinstance(which, slice) else self.texts.filter(which)
        return Cells(self.origin, texts, self.lines[which])

    def tolist(self) -> list[str]:
        return list(self.texts.to_pylist())

    def match(self, pattern: str) -> Array:
        return to_numpy(pc.match_substring_regex(self.texts, pattern))

    def among(self, values: Texts) -> Array:
        return to_numpy(pc.is_in(self.texts, values))

    def equal(self, text: str) -> Array:
        return to_numpy(pc.equal(self.texts, text))

    def are_numbers(self) -> Array:
        digits = to_numpy(pc.ascii_is_decimal(self.texts))
        return digits if digits.all() else self.match(NUMBER)

    def take(self, places: Array) -> Cells:
        return Cells(self.origin, self.texts.take(places), self.lines[places])

    def repeats(self) -> Array:
        """Tell which cells equal an earlier one."""
        codes = to_numpy(self.texts.dictionary_encode().indices)
        highest_before = np.maximum.accumulate(np.r_[-1, codes])[:-1]  # a new text gets a new code
        return np.asarray(codes <= highest_before)

    def places(self, ids: Texts) -> Array:
        """Return the place of each cell, an edge's end, among the ids of the nodes."""
        places = to_numpy(pc.index_in(self.texts, ids).fill_null(-1))
        cause = "an edge ends at {}, which is no node; declare it, or correct the edge"
        self.refuse(places < 0, cause)
        return places

    def refuse(self, wrong: Array, cause: str) -> None:
        """Raise at the first wrong cell, if any. ``{}`` in the cause stands for its text."""
        if wrong.any():
            first = int(wrong.argmax())
            text = shown(self.texts[first].as_py().strip())
            raise self.origin.error(cause.replace("{}", text), self.lines[first])

    def naturals(self, what: str) -> Array:
        """Return the cells as numbers, where each must be ``what``."""
        wrong = ~to_numpy(pc.ascii_is_decimal(self.texts))
        self.refuse(wrong, f"expected {what}, found {{}}; correct the line, or check --format")
        too_long = to_numpy(pc.binary_length(self.texts)) > 18  # for int64
        self.refuse(too_long, f"{{}} is too large for {what}; correct it")
        return to_numpy(pc.cast(self.texts, pa.int64()))

    def vertices(self, n: int) -> Array:
        """Return the vertex numbers 1..n as the positions 0..n-1."""
        numbers = self.naturals("a vertex number")
        outside = (numbers < 1) | (numbers > n)
        self.refuse(outside, f"vertex {{}} is not in 1..{n}; correct it, or the count")
        return numbers - 1

    def floats(self) -> Array:
        """Return the cells as numbers, or only NaN if one of them is no number."""
        try:
            return to_numpy(pc.cast(self.texts, pa.float64()))
        except pa.ArrowInvalid:
            return np.full(len(self), np.nan)

    def nonzero(self) -> Array:
        """Tell which values of a matrix are not zero. The text decides, so 1e-999 is not."""
        self.refuse(~self.are_numbers(), "expected a number, found {}; correct the line")
        return ~self.match(ZERO)


@dataclass(frozen=True, eq=False)
class Rows:
    """Row i is the ``widths[i]`` texts from ``starts[i]`` on."""

    origin: Origin
    texts: Texts
    starts: Array
    widths: Array
    lines: Array
    quoted: Array | None = None  # which texts stood in quotes

    @staticmethod
    def of_lists(origin: Origin, lists: Any, lines: Array) -> Rows:
        bounds = to_numpy(lists.offsets).astype(np.int64)
        return Rows(origin, lists.values, bounds[:-1], np.diff(bounds), lines)

    @staticmethod
    def collect(origin: Origin, lists: Iterator[tuple[int, list[str]]]) -> Rows:
        """Join lines' numbers and cells a part at a time, since Python's strings are large."""
        parts, lines, widths = [texts_of([])], [], []
        while part := list(islice(lists, 2**14)):
            parts.append(texts_of(chain.from_iterable(cells for _, cells in part)))
            lines += [line for line, _ in part]
            widths += [len(cells) for _, cells in part]
        counts = np.array(widths, np.int64)
        texts = pa.concat_arrays(parts)
        quoted = to_numpy(pc.starts_with(texts, QUOTED))
        texts = pc.utf8_trim_whitespace(pc.ascii_ltrim(texts, QUOTED))
        return Rows(origin, texts, offsets(counts)[:-1], counts, np.array(lines, np.int64), quoted)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, which: slice | Array) -> Rows:
        if not isinstance(which, slice) and which.all():
            return self
        starts, widths, lines = self.starts[which], self.widths[which], self.lines[which]
        return replace(self, starts=starts, widths=widths, lines=lines)

    def row(self, i: int) -> list[str]:
        return list(self.texts.slice(self.starts[i], self.widths[i]).to_pylist())

    def column(self, j: int | Array) -> Cells:
        """Return cell j of each row, which is empty where the row is shorter."""
        missing = self.widths <= j
        texts = self.texts.take(pa.array(self.starts + j, mask=missing if missing.any() else None))
        return Cells(self.origin, texts.fill_null("") if missing.any() else texts, self.lines)

    def coordinates(self, skip: int = 0) -> Array:
        return np.column_stack([self.column(skip + j).floats() for j in range(3)])

    def are_quoted(self, j: int) -> Array:
        if self.quoted is None:
            return np.zeros(len(self), bool)
        return np.asarray(self.quoted.take(self.starts + j, mode="clip") & (self.widths > j))

    def cells(self, skip: int = 0, step: int = 1) -> tuple[Array, Cells]:
        """Return the row that each cell is from, and ``row[skip::step]`` of all rows in turn."""
        counts = np.maximum(self.widths - skip + step - 1, 0) // step
        owners = np.repeat(np.arange(len(self)), counts)
        places = self.starts[owners] + skip + step * spans(np.zeros_like(counts), counts)
        return owners, Cells(self.origin, self.texts.take(places), self.lines[owners])

    @cached_property
    def filled(self) -> Array:
        """Count the cells of each row that are not empty."""
        full = to_numpy(pc.binary_length(self.texts)) > 0
        if full.all():
            return self.widths
        before = offsets(full)
        return np.asarray(before[self.starts + self.widths] - before[self.starts])

    def without(self, pattern: str) -> Rows:
        """Return the rows that are not blank, and whose first cell does not match."""
        return self[(self.filled > 0) & ~self.column(0).match(pattern)]

    def without_empty_columns(self) -> Rows:
        """Spreadsheets have margins and spacers. A title by itself does not fill a column."""
        for rows in (self[:100], self):  # the first rows mostly show that there are none
            rows = rows[rows.filled > 1]
            places = spans(np.zeros_like(rows.widths), rows.widths)
            full = ~rows.cells()[1].equal("")
            used = np.bincount(places, full, self.widths.max()) > 0
            if used[: rows.widths.max(initial=0)].all():
                return self
        owners, cells = self.cells()
        kept = used[spans(np.zeros_like(self.widths), self.widths)]
        widths = np.bincount(owners[kept], minlength=len(self))
        quoted = None if self.quoted is None else self.quoted[spans(self.starts, self.widths)][kept]
        starts = offsets(widths)[:-1]
        rows = Rows(self.origin, cells[kept].texts, starts, widths, self.lines, quoted)
        return rows[rows.filled > 0]

    def refuse(self, wrong: Array, cause: str) -> None:
        """Raise at the first wrong row, if any. ``{}`` in the cause stands for its text."""
        if wrong.any():
            first = int(wrong.argmax())
            text = shown(" ".join(self.row(first)))
            raise self.origin.error(cause.replace("{}", text), self.lines[first])

    def counts(self, expected: str, least: int, most: int, skip: int = 0) -> list[int]:
        """Return the numbers in the first row, a header of the form ``expected``."""
        if not len(self):
            raise self.origin.error(f"no line {expected!r}; get the whole file, or check --format")
        wrong = (self.widths[:1] < skip + least) | (self.widths[:1] > skip + most)
        self.refuse(wrong, f"expected {expected!r}, found {{}}; check --format")
        return list(self[:1].cells(skip)[1].naturals("a count").tolist())


def distinct(*columns: Cells) -> Texts:
    return pc.unique(pa.concat_arrays([each.texts for each in columns]))


def words(origin: Origin, text: bytes) -> Rows:
    """Return a row for each line, split at blanks."""
    return split_at_blanks(Cells.of_lines(origin, text))


def split_at_blanks(lines: Cells) -> Rows:
    lists = pc.utf8_split_whitespace(pc.utf8_trim_whitespace(lines.texts))
    return Rows.of_lists(lines.origin, lists, lines.lines)
