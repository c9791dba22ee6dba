"""What is wrong with a graph, as one table under every method: that of a pinned network."""

import pyarrow as pa
import pyarrow.compute as pc

from pfd.results.tables import Tables, only, table

# The words of the command line, in the order in which faults are listed.
NAMES = {
    "dead_vertex": "dead node",
    "stray_vertex": "stray node",
    "missing_link": "missing link",
    "thin_link": "thin link",
    "stray_link": "stray link",
}


def faults_of(part: Tables) -> pa.Table:
    """The faults of one component. The links of a dead or a stray node are part of its fault."""
    if part.run.get("pinned"):
        return pa.concat_tables(of_kind(part.faults, kind) for kind in NAMES)
    dead, stray = only(part.edits, "add_vertex"), only(part.edits, "remove_vertex")
    edits_by_kind = {
        "dead_vertex": dead,
        "stray_vertex": stray,
        "missing_link": _not_at(only(part.edits, "add_edge"), dead),
        "stray_link": _not_at(only(part.edits, "remove_edge"), stray),
    }
    return pa.concat_tables(
        table("faults", [kind] * len(edits), edits["source"], edits["target"])
        for kind, edits in edits_by_kind.items()
    )


def of_kind(faults: pa.Table, kind: str) -> pa.Table:
    return faults.filter(pc.equal(faults["kind"], kind))


def _not_at(links: pa.Table, nodes: pa.Table) -> pa.Table:
    """The edits of links that have no end among the edited nodes."""
    ids = nodes["source"].combine_chunks()
    is_at_node = pc.or_(pc.is_in(links["source"], ids), pc.is_in(links["target"], ids))
    return links.filter(pc.invert(is_at_node))
