"""Whether the faults of a pinned result follow from its edits, which are checked elsewhere."""

from collections import Counter

import pyarrow as pa
import pyarrow.compute as pc

from pfd.errors import MismatchError
from pfd.results.tables import Tables, only

_Subject = frozenset[str]  # the key of a vertex, or the two keys of a link


def check_faults(tables: Tables) -> None:
    """A graph has no parallel links, so of a ``thin_link`` this checks only that it is sound."""
    faults = tables.faults
    is_thin = pc.equal(faults["kind"], "thin_link")
    others = faults.filter(pc.invert(is_thin))
    stated = Counter(zip(others["kind"].to_pylist(), _subjects(others), strict=True))
    if len(faults) != tables.run["pinned"].get("faults") or stated != Counter(_implied(tables)):
        raise MismatchError("its faults do not follow from its edits")

    thin = set(_subjects(faults.filter(is_thin)))
    stray = set(_subjects(only(tables.edits, "remove_edge")))
    if not thin <= _links_at(tables, set().union(*thin)) - stray:
        raise MismatchError("a thin link is no link of the layout")

    places = pa.concat_tables(
        rows.select([key, "coordinates"]).rename_columns(["key", "coordinates"])
        for rows, key in ((tables.vertices, "id"), (only(tables.edits, "add_vertex"), "source"))
    )
    rows = pc.index_in(faults["source"], places["key"].combine_chunks())
    if faults["coordinates"].to_pylist() != places["coordinates"].take(rows).to_pylist():
        raise MismatchError("a fault has other coordinates than its source")


def _implied(tables: Tables) -> list[tuple[str, _Subject]]:
    ops = "add_vertex", "add_edge", "remove_vertex", "remove_edge"
    gone, lacking, strays, extra = (_subjects(only(tables.edits, op)) for op in ops)
    lack_links = set[str]().union(*lacking)
    have_links = set[str]().union(*_links_at(tables, lack_links))
    dead = (lack_links - have_links).union(*gone)
    stray = set[str]().union(*strays)
    return [
        *(("dead_vertex", frozenset([key])) for key in dead),
        *(("missing_link", link) for link in lacking if not link & dead),
        *(("stray_vertex", vertex) for vertex in strays),
        *(("stray_link", link) for link in extra if not link & stray),
    ]


def _links_at(tables: Tables, keys: set[str]) -> set[_Subject]:
    edges, wanted = tables.edges, pa.array(list(keys), pa.string())
    is_wanted = pc.or_(pc.is_in(edges["source"], wanted), pc.is_in(edges["target"], wanted))
    return set(_subjects(edges.filter(is_wanted)))


def _subjects(rows: pa.Table) -> list[_Subject]:
    ends = zip(rows["source"].to_pylist(), rows["target"].to_pylist(), strict=True)
    return [frozenset(pair) - {None} for pair in ends]
