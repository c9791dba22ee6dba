"""Tables drawn for people: Markdown's, cypher-shell's, and those of other shells and printers."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from pfd.arrays.types import Array
from pfd.readers.rows import Cells
from pfd.readers.tables.header import TOP

_COUNT = re.compile(r"\(?(\d{1,18}) rows?\b")
_PARTS_COLUMNS = r"[|+\x{2502}-\x{254f}\x{2551}-\x{256c}]|[-=] +[-=]"  # with box-drawing strokes
_WHOLE = "print it whole, as with cypher-shell --format plain"


def unruled(lines: Cells) -> tuple[Cells, bool] | None:
    """Return the rows and whether the first is a header, or None if no rule parts columns."""
    top = lines[:TOP]
    if not (_are_rules(top) & top.match(_PARTS_COLUMNS)).any():
        return None
    typed = top.match("^│ --- +┆").any()  # Polars puts the columns' types under their names
    rules = _are_rules(lines)
    above = np.concatenate([rules[1:], [False]])[~rules]  # whether a rule follows
    lines = lines[~rules]
    lines = replace(lines, texts=pc.replace_substring_regex(lines.texts, "[│┆┃║]", "|"))
    # cypher-shell wraps or cuts what is wider than its first rows. Others leave out rows.
    lines.refuse(lines.match(r"^\\ .*\|\s*$|^\|\s+\\ "), f"a cell goes on in {{}}; {_WHOLE}")
    lines.refuse(lines.match(r"(…|\|\s*\.\.\.)\s*\|"), f"{{}} is cut short; {_WHOLE}")
    counts = lines.match(rf"^{_COUNT.pattern}[^|]*$")
    kept = _framed(lines) if lines.match(r"^\s*\|").sum() > 1 else ~counts & lines.match(r"\S")
    rows, above = lines[kept], above[kept]
    if typed and len(rows) > 1:
        kept = np.arange(len(rows)) != 1
        rows, above = rows[kept], above[kept]
    if counts.any() and (found := _COUNT.match(lines[counts].tolist()[0])):
        lines.origin.expect("row", int(found[1]), len(rows) - 1, lines[counts].lines[0])
    if rows.match(r"^\s*\|").all():
        bare = pc.replace_substring_regex(rows.texts, r"^\s*\||\|[ \t]*(\n?)$", r"\1")
        rows = replace(rows, texts=bare)
    return rows, bool(len(rows) > 1 and above[0] and rows[:1].match(r"[^\s|]")[0])


def _are_rules(lines: Cells) -> Array:
    only_strokes = lines.match(r"^[-=\s|+:\x{2500}-\x{257f}]*$")
    return np.asarray(only_strokes & lines.match(r"[-=─═━]{3}|[|+][ :]*-[-: ]*[|+]"))


def _framed(lines: Cells) -> Array:
    """Tell which lines are inside the frame. Any text may stand before and after it."""
    framed = lines.match(r"^\s*\|")
    inside = np.logical_or.accumulate(framed) & np.logical_or.accumulate(framed[::-1])[::-1]
    lines.refuse(inside & ~framed, "{} is no row of the table; keep one table in the file")
    closed = lines.match(r"\|\s*$")
    if closed[framed.argmax()]:
        lines.refuse(framed & ~closed, "the row {} has no end; get the whole file")
    return framed
