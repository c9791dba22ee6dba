"""The numbers in a section of a Gmsh or legacy VTK file, which is either text or binary."""

import re

import numpy as np

from pfd.arrays.types import Array

_KEYWORD = re.compile(rb"\n\s*[$A-Za-z_]{4}|\Z")  # "nan" and "inf" are shorter


class Numbers:
    """Gives out the numbers from byte ``at`` on. The byte ``order`` is "<", ">", or "" for text."""

    def __init__(self, data: bytes, at: int, order: str) -> None:
        if not order:  # parsed at once, text is binary data in which every number is a double
            end = next(_KEYWORD.finditer(data, at - 1)).start()
            data, at = np.fromstring(data[at:end].strip(), sep=" ").tobytes(), 0
        self.data, self.at, self.order = data, at, order

    def records(self, count: int, *fields: tuple[str, int]) -> list[Array]:
        """Return an array with ``count`` rows for each field, which is a type and a width."""
        types = [self.order + code if self.order else "f8" for code, _ in fields]
        record = np.dtype(
            [("", kind, (width,)) for kind, (_, width) in zip(types, fields, strict=True)]
        )
        if not 0 <= count * record.itemsize <= len(self.data) - self.at:
            raise ValueError("a section has fewer numbers than it declares")
        items = np.frombuffer(self.data, record, count, self.at)
        self.at += items.nbytes
        with np.errstate(invalid="ignore"):  # NaN becomes a number that is refused later
            return [items[f"f{j}"].astype(code) for j, (code, _) in enumerate(fields)]

    def take(self, code: str, count: int) -> Array:
        return self.records(count, (code, 1))[0].ravel()

    def rest(self, code: str) -> Array:
        width = np.dtype(code if self.order else "f8").itemsize
        return self.take(code, (len(self.data) - self.at) // width)
