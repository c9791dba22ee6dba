"""Rows on standard output: as a table, CSV or JSON."""

import csv
import json
import sys
from collections.abc import Iterable
from typing import Any

from pfd.support.text import inert, printable


def print_rows(columns: list[str], rows: list[list[Any]], style: str) -> None:
    if style == "json":
        print(json.dumps([dict(zip(columns, row, strict=True)) for row in rows], default=str))
    elif style == "csv":
        print_csv([columns, *rows])
    else:
        cells = [[printable(_cell(x)) for x in row] for row in [columns, *rows]]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for row in cells:
            print("  ".join(map(str.ljust, row, widths)).rstrip())


def print_csv(rows: Iterable[Iterable[Any]]) -> None:
    escape = printable if sys.stdout.isatty() else str
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerows([escape(inert(_cell(x))) for x in row] for row in rows)


def _cell(value: Any) -> str:
    if isinstance(value, bool | list | tuple | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return "" if value is None else str(value)
