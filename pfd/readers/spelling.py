"""Names that are read as they stand, but are seldom meant so."""

import re
import unicodedata

from pfd.model.graph import Graph
from pfd.readers.rows import Cells, texts_of
from pfd.readers.source import shown

NULLS = ("NULL", "null", "None", "NA", "NaN", "nan", "<NA>", "\\N")
_AS_FLOAT = r"^\d+(\.0+|(\.\d+)?[eE]\+\d\d?)$"  # a whole number, as pandas and R may write it


def warn_of_odd_names(graph: Graph, sources: Cells, targets: Cells) -> None:
    """A total below numbered edges, or 7.0 beside 7, is read as a name but seldom meant as one."""
    if graph.ids.dtype != object:
        return
    names = Cells.of(sources.origin, ids := graph.ids.tolist())
    odd = names[~names.are_numbers()].texts
    cause = "is read as a vertex, though the others are numbers"
    if not 0 < len(odd) <= len(ids) // 5:
        spelled = names[names.match(_AS_FLOAT + "|[^ -~]")].tolist()
        known = set(ids) if spelled else set()
        odd = texts_of([each for each in spelled if each != _plainly(each) in known])
        cause = "and another spelling of it are read as two vertices"
    if not len(odd) and len(null := names[names.among(texts_of(NULLS))]) == 1:
        odd = null.texts if not sources.among(null.texts).any() else odd
        cause = "is read as a vertex, though it may mean none"
    for column in (sources, targets):
        if len(odd) and len(found := column[column.among(odd)]):
            name = shown(found[:1].tolist()[0])
            column.origin.warn(f"{name} {cause}; check the line", found.lines[0])
            return


def _plainly(name: str) -> str:
    if re.match(_AS_FLOAT, name, re.ASCII):
        return f"{float(name):.0f}"
    return unicodedata.normalize("NFKC", name)
