"""GML: keys and values in nested brackets. networkx refuses many such files that others write."""

import re
from collections.abc import Iterator
from html.entities import html5

from pfd.model.graph import Graph
from pfd.readers.building import Declarations
from pfd.readers.source import InputFile, counting, shown

# Some tools escape a quote with a backslash; in the others a string may end with one.
_STRING = r'"((?:[^"\\]++|\\"(?![ \t]*+$)|\\)*+)"'
_GAP = r"(?:\s++|#.*+)*+"
_ITEM = re.compile(
    rf'(?m){_GAP}(?:(\])|([^\s\[\]"]++){_GAP}(?:(\[)|{_STRING}|([^\s\[\]"]++))|(\S++)|\Z)'
)
_ENTITY = re.compile(r'&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w{1,32}));|\\"')


def parse(file: InputFile) -> Graph:
    declared = Declarations(file)
    labels: list[str | None] = []
    weights, whole = 0, None
    for path, values, line in _lists(file):
        if path == ["graph", "node"]:
            declared.node(values.get("id"), line)
            labels.append(values.get("label") or values.get("name"))
        elif path == ["graph", "edge"]:
            declared.edge(values.get("source"), values.get("target"), line)
            weights += "weight" in values or "value" in values
        elif path == ["graph"]:
            if whole is not None:
                raise file.several_graphs(line)
            whole = values
    if whole is None:
        raise file.error("no 'graph [ ... ]' in it; check --format")
    directions = len(declared.lines) * (whole.get("directed") == "1")
    return declared.graph(labels, direction=directions, weight=weights)


def _lists(file: InputFile) -> Iterator[tuple[list[str], dict[str, str], int]]:
    """Yield each list as it closes: the keys that lead to it, its values and its first line."""
    nodes, edges = counting.matches(rb"node\s*\["), counting.matches(rb"edge\s*\[")
    text = file.text(in_lines=False, max_vertices=nodes, max_edges=edges).decode()
    path: list[str] = []
    opened: list[tuple[dict[str, str], int]] = [({}, 1)]
    line, counted_to = 1, 0
    for item in _ITEM.finditer(text):
        closing, key, opening, string, bare, stray = item.groups()
        if stray or (closing and not path):
            cause = f"expected a key and a value, found {shown(stray or closing)}"
            line = text.count("\n", 0, item.end()) + 1
            raise file.error(f"{cause}; correct it, or get the whole file", line)
        if closing:
            yield path, *opened.pop()
            path.pop()
        elif opening:
            line += text.count("\n", counted_to, counted_to := item.start(2))
            path.append(key.lower())
            opened.append(({}, line))
            file.limit("max_depth", len(path), line)
        elif key:
            opened[-1][0].setdefault(key.lower(), bare or _ENTITY.sub(_character, string))
    if path:
        raise file.error(f"{shown(path[-1])} is not closed; get the whole file", opened[-1][1])


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    if name:
        return html5.get(name + ";", entity[0])
    code = int(decimal) if decimal else int(hexadecimal or "22", 16)
    return chr(code) if code < 0x110000 else entity[0]
