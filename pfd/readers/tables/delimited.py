"""Lines become rows: finds the delimiter, and keeps together what quotes or brackets enclose."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from pfd.readers.columns.names import recognized
from pfd.readers.rows import QUOTED, Cells, Rows, split_at_blanks, to_numpy
from pfd.readers.source import Origin

BLANKS = " "  # as a delimiter: any run of spaces and tabs
_BRACKETING = (BLANKS, ",", "|")  # the delimiters that tools leave bare inside brackets
_SAMPLE = 200
_QUOTED = r'"((?:[^"]++|"")*+)"'
_ESCAPED = r'"(?:[^"\\\n]++|\\"?)*+"'  # as cypher-shell writes a quote in a string


def _bracketed(depth: int) -> str:
    inner = rf'(?<=[ :,\[]){_ESCAPED}|[^(){{}}\[\]\n"]++|"'
    inner += f"|{_bracketed(depth - 1)}" if depth else ""
    return rf"[({{\[](?:{inner})*+[)}}\]]"


# networkx writes a vertex that is a tuple as Python prints it, spaces and all.
# Neo4j writes a path as (a)-[r]->(b).
TUPLE = f"(?:frozenset)?(?:{_bracketed(8)}(?:<?->?(?=[(\\[]))?)++"
_WORD = re.compile(rf'("(?:[^"\\]++|""|\\.)*+")(?!\S)|((?!\{{){TUPLE}\S*|\S+)')
_ENCLOSED = re.compile(rf'{_ESCAPED}(?!")|{_QUOTED}|{TUPLE}|(?<=\s)\{{[\'"].*')


def split(lines: Cells, delimiter: str) -> Rows:
    """Cells lose their quotes and the blanks around them."""
    if delimiter == BLANKS:
        rows = split_at_blanks(lines)
    else:
        rows = Rows.of_lists(lines.origin, pc.split_pattern(lines.texts, delimiter), lines.lines)
        rows = replace(rows, texts=pc.utf8_trim_whitespace(rows.texts))
    openers = ('"', "(", "[", "frozenset(") if delimiter in _BRACKETING else ('"',)
    opening = [each for each in openers if pc.any(pc.starts_with(rows.texts, each)).as_py()]
    if delimiter in ",|" and rows[:_SAMPLE].column(0).match(r"^\{").any():  # Cypher's maps
        opening.append("{")
    if not opening:
        return rows
    # R quotes every name. If no quotes held a delimiter, taking them off is all there is to do.
    wholly_quoted = '^("[^"]*"|[^"]*)$'
    if opening == ['"'] and to_numpy(pc.match_substring_regex(rows.texts, wholly_quoted)).all():
        bare = pc.utf8_trim_whitespace(pc.ascii_trim(rows.texts, '"'))
        return replace(rows, texts=bare, quoted=to_numpy(pc.starts_with(rows.texts, '"')))
    scanned = _words(lines) if delimiter == BLANKS else _fields(lines, delimiter)
    return Rows.collect(lines.origin, scanned)


def retabbed(lines: Cells) -> Cells:
    """Mend the lines that were typed with spaces into a file of tabs, if no name has a space."""
    tabbed = to_numpy(pc.match_substring(lines.texts, "\t"))
    typed = ~tabbed & np.logical_or.accumulate(tabbed)
    typed[typed] = lines[typed].match(r"\S +\S")
    if not typed.any() or lines[tabbed].match(r"^([^#%\t][^\t]*\t)?[^\t#%]*[^\s#%] +\S").any():
        return lines
    mended = pc.replace_substring_regex(lines[typed].texts, r"(\S) +", "\\1\t")
    return replace(lines, texts=pc.replace_with_mask(lines.texts, typed, mended))


def find_delimiter(lines: Cells) -> str:
    """Return the delimiter under which the first lines look most like edges."""
    sample = [line.lstrip(" ")[:2000] for line in lines[:_SAMPLE].tolist() if line.strip()]
    sample = [line for line in sample if line[0] not in "#%"] or sample
    # What is enclosed may hold any delimiter; what stands for it keeps equal names equal.
    tokens: dict[str, str] = {}
    text = "\n".join(line.rstrip("\n") for line in sample)
    text = _ENCLOSED.sub(lambda one: tokens.setdefault(one[0], _stand_in(one, len(tokens))), text)
    hidden = text.split("\n")
    tables: dict[str, list[list[str]]] = {}
    for delimiter in ("\t", ";", ",", "|", BLANKS):
        table = [line.split(delimiter.strip(" ") or None) for line in hidden]
        table = [[cell.strip() for cell in row] for row in table]
        wide = [row for row in table if len(row) > 1]
        if delimiter != BLANKS and any(recognized(row) for row in wide[:20]):
            return delimiter
        # Beside another delimiter, blanks that part the lines unevenly are inside names.
        in_names = delimiter == BLANKS and tables and len({len(row) for row in wide[1:]}) > 1
        if wide and 2 * len(wide) >= len(table) and not in_names:
            tables[delimiter] = wide
    if tokens and not tables:  # one column, of Neo4j's paths perhaps
        return ","
    fullest = sorted(tables, key=lambda each: len(tables[each]) < 0.8 * len(hidden))
    return next((each for each in fullest if _like_edges(tables[each])), [*fullest, BLANKS][0])


def _stand_in(found: re.Match[str], number: int) -> str:
    return found[0][1:-1] if re.fullmatch(r'"\w+"', found[0]) else f"_{number}"


def _like_edges(table: list[list[str]]) -> bool:
    """Tell whether two columns share names, or at least number their names alike."""
    if {row[0] for row in table} & {row[1] for row in table} - {""}:
        return True
    shapes = [[re.sub(r"\d+", "0", cell) for cell in row[:2]] for row in table]
    return 2 * sum(first == second and "0" in first for first, second in shapes) > len(table)


def _words(lines: Cells) -> Iterator[tuple[int, list[str]]]:
    for number, line in zip(lines.lines.tolist(), lines.tolist(), strict=True):
        cells: list[str] = []
        for quoted, bare in _WORD.findall(line):
            _check_closed(lines.origin, bare, cells, number)
            cells.append(bare or QUOTED + quoted[1:-1].replace('""', '"').replace('\\"', '"'))
        yield number, cells


def _fields(lines: Cells, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Python's csv module either refuses a blank after a quote or lets a stray quote eat lines."""
    end = re.escape(delimiter) + r"\n"
    unquoted = rf"(?:{TUPLE})?[^{end}]*+" if delimiter in _BRACKETING else f"[^{end}]*+"
    gap = rf"[^\S{end}]*+"
    field = re.compile(f"{gap}(?:{_QUOTED}{gap}|({_ESCAPED}){gap}|({unquoted}))([{end}])")
    first = line = int(lines.lines[0])
    cells: list[str] = []
    for found in field.finditer("".join(lines.tolist()) + "\n"):
        quoted, escaped, bare, after = found.groups()
        if bare is not None:
            _check_closed(lines.origin, bare, cells, line)
            cells.append(bare)
        elif escaped:
            cells.append(QUOTED + escaped[1:-1].replace('\\"', '"'))
        else:
            cells.append(QUOTED + quoted.replace('""', '"'))
            line += quoted.count("\n")
        if after == "\n":
            yield first, cells
            first = line = line + 1
            cells = []


def _check_closed(origin: Origin, bare: str, before: list[str], line: int) -> None:
    """A comment or networkx's attributes may hold any quotes; a name may not."""
    is_open = bare[:1] == '"' and bare.count('"') % 2
    if is_open and not any(cell[:1] in ("#", "%", "{") for cell in before[:3]):
        raise origin.error("a quote is not closed; close it, or get the whole file", line)
