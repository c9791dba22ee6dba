"""DOT, read by Graphviz's own parser, so with its subgraphs, ports and chains of edges."""

import json
import re

from pfd.model.graph import Graph
from pfd.readers.building import listed
from pfd.readers.libraries.running import parsed
from pfd.readers.rows import texts_of
from pfd.readers.source import InputFile

_TOKEN = re.compile(rb'(?s)([{}])|"(?:[^"\\]++|\\.)*+"?|(?:#|//)[^\n]*+|/\*.*?(?:\*/|\Z)')


def parse(file: InputFile) -> Graph:
    text = file.text(in_lines=False, max_edges=_operators)
    _check_braces(file, text)
    found = parsed(file, "dot", text)
    names, ends = json.loads(found["names"].item()), found["ends"]
    if len(set(names)) < len(names):
        raise file.error("Graphviz takes a name that starts with % for none; rename the node")
    directions = len(ends) // 2 * bool(found["directed"])
    return listed(file, texts_of(names), ends[::2], ends[1::2], direction=directions)


def _check_braces(file: InputFile, text: bytes) -> None:
    """Graphviz stops after the first graph, and says nothing of what follows."""
    depth = 0
    for token in _TOKEN.finditer(text):
        if brace := token[1]:
            file.limit("max_depth", depth := depth + (1 if brace == b"{" else -1))
            if not depth:
                if rest := _TOKEN.sub(rb"\1", text[token.end() :]).strip(b"; \t\n"):
                    line = text.count(b"\n", 0, token.end()) + 1
                    if b"graph" in rest.lower():
                        raise file.several_graphs(line)
                    raise file.error("the graph ends here, but the text goes on; correct it", line)
                return


def _operators(block: bytes) -> int:
    return block.count(b"->") + block.count(b"--") - 2 * block.count(b"---")
