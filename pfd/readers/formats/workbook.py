"""Excel workbooks: the one sheet that holds a graph is read as a table."""

import warnings
from typing import IO, Any

import openpyxl

from pfd.model.graph import Graph
from pfd.readers.columns.names import listing, position, recognized
from pfd.readers.rows import Rows
from pfd.readers.source import InputFile, shown
from pfd.readers.tables import lists, table

Sheet = list[tuple[int, list[str]]]  # the rows that are not empty, each with its number
_EXCEL_ROWS = 2**20


def parse(file: InputFile) -> Graph:
    file.unit = "row"
    blamed = file.blamed("not a whole xlsx workbook", Exception)  # openpyxl has no error of its own
    with file.seekable() as stream, warnings.catch_warnings(action="ignore"), blamed:
        sheets = _sheets(file, stream)
    sheet = _the_graph(file, sheets)
    width = max(len(cells) for _, cells in sheet)
    file.limit("max_edges", width * len(sheet) // 2)
    padded = ((number, cells + [""] * (width - len(cells))) for number, cells in sheet)
    rows = Rows.collect(file, padded)
    if form := lists.FORMS.get(file.options.format or ""):
        return form(rows)
    return table.graph(rows)[0]


def _sheets(file: InputFile, stream: IO[bytes]) -> dict[str, Sheet]:
    sheets = openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets
    if (wanted := file.options.sheet) is not None:
        titles = [sheet.title for sheet in sheets]
        if (found := position(wanted, titles)) is None:
            raise file.error(f"no sheet {shown(wanted)}; pass one of {listing(titles)}")
        sheets = [sheets[found]]
    return {sheet.title: rows for sheet in sheets if (rows := _rows(file, sheet))}


def _rows(file: InputFile, sheet: Any) -> Sheet:
    sheet.reset_dimensions()  # those that a file states are often too small
    rows: Sheet = []
    seen = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if number > _EXCEL_ROWS:
            raise file.error("more rows than Excel allows; save the table as CSV", number)
        file.limit("max_edges", (seen := seen + len(values)) // 2, number)
        cells = [_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((number, cells))
    return rows


def _text(value: object) -> str:
    """Excel keeps every number as a float, and shows 7.0 as 7."""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value).strip()


def _the_graph(file: InputFile, sheets: dict[str, Sheet]) -> Sheet:
    if not sheets:
        raise file.error("the workbook is empty; pass one that holds a graph")
    titles = list(sheets)
    if len(titles) > 1:
        headed = [each for each in titles if any(recognized(row) for _, row in sheets[each][:30])]
        if len(headed) != 1:
            raise file.error(f"which of {listing(titles)} holds the edges is unclear; pass --sheet")
        file.note(f"read sheet {shown(headed[0])}; for another, pass --sheet")
        titles = headed
    return sheets[titles[0]]
