"""GraphML and GEXF. Only nodes and edges are looked at, so odd attributes and namespaces pass."""

from collections import Counter
from typing import NamedTuple
from xml.parsers import expat

from pfd.model.graph import Graph
from pfd.readers.building import Declarations
from pfd.readers.source import InputFile, counting, shown

_STRUCTURE = {"graphml", "gexf", "graph", "nodes", "node", "edges", "edge"}
_COUNTS = {  # by element: the attributes that count its children
    "graph": {"parse.nodes": "node", "parse.edges": "edge"},
    "nodes": {"count": "node"},
    "edges": {"count": "edge"},
}


class _Element(NamedTuple):
    tag: str  # empty inside data, where any markup may stand
    attributes: dict[str, str]
    line: int
    children: Counter[str]


def parse(file: InputFile) -> Graph:
    return _Reader(file).graph()


class _Reader:
    def __init__(self, file: InputFile) -> None:
        self.file, self.declared = file, Declarations(file)
        self.open: list[_Element] = []
        self.weight_keys: set[str | None] = set()
        self.dropped = Counter(direction=0, weight=0)
        self.directed = False
        nodes, edges = counting.matches(b"<node "), counting.matches(b"<edge ")
        whole = file.text(in_lines=False, max_vertices=nodes, max_edges=edges)
        self.text = whole.lstrip()  # XML allows nothing before its declaration
        self.skipped = whole.count(b"\n", 0, len(whole) - len(self.text))
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartDoctypeDeclHandler = self.doctype
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end

    def graph(self) -> Graph:
        try:
            self.parser.Parse(self.text, True)
        except expat.ExpatError as error:
            reason, line = expat.ErrorString(error.code), error.lineno + self.skipped
            cause = f"broken XML ({reason}); correct it, or get the whole file"
            raise self.file.error(cause, line) from None
        return self.declared.graph((), **self.dropped)

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped

    def doctype(self, name: str, system: str | None, public: str | None, declares: bool) -> None:
        if declares:
            cause = "the DOCTYPE may declare XML entities, which pfd does not expand; remove it"
            raise self.file.error(cause, self.line)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], self.line
        if not self.open:
            if tag not in ("graphml", "gexf"):
                cause = f"the XML is {shown(tag)}; save it as GraphML or GEXF, or a mesh as VTU"
                raise self.file.error(cause, line)
        elif self.open[-1].tag in _STRUCTURE:
            self.open[-1].children[tag] += 1
            self.take(tag, attributes, line)
        else:
            tag = ""
        self.open.append(_Element(tag, attributes, line, Counter()))
        self.file.limit("max_depth", len(self.open), line)

    def take(self, tag: str, attributes: dict[str, str], line: int) -> None:
        get = attributes.get
        if tag == "node":
            self.declared.node(get("id"), line)
        elif tag == "edge":
            self.declared.edge(get("source"), get("target"), line)
            kind = get("directed") or get("type")
            self.dropped["direction"] += kind in ("true", "directed") if kind else self.directed
            self.dropped["weight"] += "weight" in attributes
        elif tag == "data" and self.open[-1].tag == "edge":
            self.dropped["weight"] += get("key") in self.weight_keys
        elif tag == "key" and get("attr.name", "").lower() == "weight":
            self.weight_keys.add(get("id"))
        elif tag == "graph" and len(self.open) == 1:  # a deeper one is a group of nodes
            if self.open[0].children[tag] > 1:
                raise self.file.several_graphs(line)
            self.directed = "directed" in (get("edgedefault"), get("defaultedgetype"))
        elif tag == "hyperedge":
            raise self.file.error("a hyperedge; replace it with plain edges", line)

    def end(self, name: str) -> None:
        tag, attributes, line, children = self.open.pop()
        for attribute, child in _COUNTS.get(tag, {}).items():
            if (count := attributes.get(attribute, "").strip()[:19]).isdecimal():
                self.file.expect(child, int(count), children[child], line)
