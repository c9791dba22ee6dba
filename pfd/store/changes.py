"""What a run has to tell, beside the result before it.

An edit can vanish without any repair, because the network now lies nearer to another product. So
each edit that has vanished is looked up in the network before it is called healed.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.methods import Method
from pfd.results.roster import Roster
from pfd.results.succession import placeholders, succession
from pfd.results.tables import Tables, matrix, numbers
from pfd.store.catalog import Network
from pfd.store.database import Row, Statement
from pfd.support.text import counted, label

_MOST_NAMED = 3  # rows of each kind in the line
_LARGEST_ROSTER = 4 * 2**20  # bytes, since it goes into one transaction: over a million edges
_METHODS_WITHOUT_EDITS = ("local", "classical", "approximate")
_ENDS = ("source", "target")

_ADVICE = "which an outage can cause; `pfd pin` holds a network to its layout and names what broke"


@dataclass(frozen=True)
class Memory:
    """What a run knows of the vertices of the result before it, and leaves for the next."""

    successors: Mapping[str, str] = field(default_factory=dict)  # as in a `Succession`
    unlisted: Sequence[str] = ()  # likewise
    roster: bytes | None = None  # to store in place of the last one


@dataclass(frozen=True)
class Changes:
    """Rows of the two tables, each with its ``change``.

    That is ``new``; ``gone``, for a lost factor or an edit that has been made in the network; or
    ``dropped``, for an edit that is no longer listed although it has not been made.
    """

    edits: list[Row]
    factors: list[Row]
    is_first: bool  # there was no result, so everything is new and nothing is news
    remarks: list[str] = field(default_factory=list)  # on the result as a whole
    roster: bytes | None = None  # as in a `Memory`
    faults: list[Row] = field(default_factory=list)  # of a pinned network; a remark names them

    def statements(self, network: Network) -> list[Statement]:
        """For the transaction that ends a write-back. No change leaves the last one standing."""
        statements = []
        if self.line or self.is_first:
            statements.append(network.statement("runs.changes", lists=self._lists, line=self.line))
        if self.roster is not None:
            statements.append(network.statement("roster.write", roster=self.roster))
        return statements

    @property
    def line(self) -> str | None:
        """The news, such as ``1 new edit (add_edge 3 4)``."""
        if self.is_first:
            return None

        def edits(change: str, verb: str = "") -> list[str]:
            rows = (row for row in self.edits if row["change"] == change)
            return [_edit_name(row) for row in rows if row["op"].startswith(verb)]

        def factors(change: str) -> list[str]:
            return [row["name"] for row in self.factors if row["change"] == change]

        parts = [
            _listed(edits("new"), "new edit"),
            _listed(edits("gone", "add"), "healed edit"),
            _listed(edits("gone", "remove"), "edit", " carried out"),
            _listed(edits("dropped"), "edit", " no longer listed, with no repair seen"),
            _listed(factors("new"), "new factor"),
            _listed(factors("gone"), "lost factor"),
            *self.remarks,
        ]
        return "; ".join(filter(None, parts)) or None

    @property
    def _lists(self) -> dict[str, list[object]]:
        """The rows as a list for each column. A list in Neo4j holds no nulls."""
        return {
            f"{kind}_{column}s": ["" if row[column] is None else row[column] for row in rows]
            for kind, rows, columns in (
                ("edit", self.edits, ("change", "component", "op", "source", "target")),
                ("factor", self.factors, ("change", "component", "name")),
                ("fault", self.faults, ("change", "component", "kind", "source", "target")),
            )
            for column in columns
        }


def recalled(network: Network, method: Method, new: Tables, old: Tables) -> tuple[Tables, Memory]:
    """Name the dead nodes of the new result by the keys that they had.

    ``method`` is the one that was asked for. Under ``auto`` a sound network may get an exact
    result, and its roster is needed all the same when the first node dies.
    """
    if method.name in _METHODS_WITHOUT_EDITS:
        return new, Memory()
    rows = network.db.read(network.cypher("roster.read"), graph=network.name) if old.run else []
    stored = rows[0]["roster"] if rows else None
    found = succession(new, old, Roster.from_bytes(stored) if stored else Roster.empty())
    memory = Memory(found.successors, found.unlisted)
    if old.run and not len(found.roster.keys):
        return found.tables, memory  # the last roster outlasts a total outage
    roster = found.roster.to_bytes()
    if len(roster) > _LARGEST_ROSTER:
        roster = b""
    return found.tables, memory if roster == stored else replace(memory, roster=roster)


def between(
    old: Tables, new: Tables, edges: Iterable[pa.Table] | None = None, memory: Memory | None = None
) -> Changes:
    """Compare two results. ``edges`` are the new ones in batches, if its table lacks them."""
    memory = memory or Memory()
    edits = _edit_changes(old.edits, new.edits, memory.successors, edges or [new.edges])
    factors = _factor_changes(old.factors, new.factors)
    new_blocks, lost_blocks = _difference(_blocks(old), _blocks(new), _block_identity)
    has_lost_shape = bool(lost_blocks) or any(row["change"] == "gone" for row in factors)
    has_coordinates = new.run["method"] != "approximate"
    # Without kept labels any run may renumber the vertices, so that alone is no news.
    is_worth_counting = has_coordinates and (has_lost_shape or new.run.get("keep_labels"))
    renumbered = _count_renumbered(old.vertices, new.vertices) if is_worth_counting else 0

    remarks = [
        _listed(list(map(_block_name, new_blocks)), "new block"),
        _listed(list(map(_block_name, lost_blocks)), "lost block"),
        _listed(_replacements(old.edits, new.edits, memory.successors), "dead node", " replaced"),
        _listed(memory.unlisted, "dead node", " that no edit names"),
        f"{counted(renumbered, 'vertex', 'vertices')} renumbered" if renumbered else "",
    ]
    if not (edits or factors) and bool(len(old.components)) != bool(len(new.components)):
        remarks.append("the graph is " + ("no longer empty" if len(new.components) else "empty"))

    # A lattice also changes within one block, when it takes dead nodes for a hole.
    hides_faults = memory.unlisted or any(row["change"] == "dropped" for row in edits)
    has_changed = has_lost_shape if _has_product(old) else lost_blocks or hides_faults
    may_be_outage = new.m < old.m or (has_lost_shape and renumbered)
    if has_changed and may_be_outage and has_coordinates:
        remarks.append(f"the {'product' if _has_product(old) else 'shape'} has changed, {_ADVICE}")
    return Changes(edits, factors, not old.run, list(filter(None, remarks)), memory.roster)


def _has_product(tables: Tables) -> bool:
    """Whether some component has more than one factor."""
    return len(tables.factors) > len(tables.factors["component"].unique())


def _factor_changes(old: pa.Table, new: pa.Table) -> list[Row]:
    if old.equals(new):
        return []
    added, lost = _difference(old.to_pylist(), new.to_pylist(), _factor_identity)
    return [
        row | {"change": change, "name": label(row["name"], row["vertices"], row["edges"])}
        for change, rows in (("new", added), ("gone", lost))
        for row in rows
    ]


def _edit_changes(
    old: pa.Table, new: pa.Table, successors: Mapping[str, str], edges: Iterable[pa.Table]
) -> list[Row]:
    # A placeholder without a successor is another vertex than today's placeholder of that name.
    unknown = placeholders(old) - successors.keys()

    def in_todays_keys(row: Row) -> Row:
        is_unknown = not unknown.isdisjoint(row[end] for end in _ENDS)
        ends = {end: successors.get(row[end], row[end]) for end in _ENDS}
        return row | ends | ({"change": "dropped"} if is_unknown else {})

    was = [in_todays_keys(row) for row in old.to_pylist()]
    added, vanished = _difference(was, new.to_pylist(), _edit_identity)
    present = _present({row[end] for row in vanished for end in _ENDS} - {None}, edges)

    def fate(row: Row) -> str:
        is_made = (_subject(row) in present) == row["op"].startswith("add")
        return "gone" if is_made else "dropped"

    return [{"change": "new"} | row for row in added] + [
        {"change": fate(row)} | row for row in vanished
    ]


def _present(keys: set[str], edges: Iterable[pa.Table]) -> set[frozenset[str]]:
    """The links at these keys, and those of the keys that have a link, each as a `_subject`."""
    if not keys:
        return set()  # without reading the edges, which may have to be pulled again
    wanted = pa.array(list(keys), pa.string())
    present: set[frozenset[str]] = set()
    for batch in edges:
        links = batch.filter(pc.or_(*(pc.is_in(batch[end], wanted) for end in _ENDS)))
        for u, v in zip(*(links[end].to_pylist() for end in _ENDS), strict=True):
            present.update(map(frozenset, ([u], [v], [u, v])))
    return present


def _replacements(old: pa.Table, new: pa.Table, successors: Mapping[str, str]) -> list[str]:
    """The dead nodes whose places other nodes have taken, each as ``old by new``."""

    def dead(edits: pa.Table) -> set[str]:
        return set(edits.filter(pc.field("op") == "add_vertex")["source"].to_pylist())

    were_dead, are_dead = dead(old) - placeholders(old), dead(new)
    return [
        f"{key} by {successor}"
        for key, successor in successors.items()
        if key in were_dead and successor not in are_dead
    ]


def _count_renumbered(old: pa.Table, new: pa.Table) -> int:
    """How many vertices had a place in a product, and now have other coordinates."""
    old = old.take(pc.index_in(new["id"], old["id"].combine_chunks()))
    now = matrix(new["coordinates"], 2)
    then = matrix(old["coordinates"], now.shape[1])
    now = matrix(new["coordinates"], then.shape[1])
    has_both = (then[:, 1] >= 0) & (now[:, 0] >= 0)
    has_moved = (then != now).any(axis=1) | (numbers(old["component"]) != numbers(new["component"]))
    return int(np.count_nonzero(has_both & has_moved))


def _difference(
    old: list[Row], new: list[Row], identity: Callable[[Row], Hashable]
) -> tuple[list[Row], list[Row]]:
    """The rows that only the new list has, and those that only the old has. Repeats count."""

    def surplus(own: list[Row], other: list[Row]) -> list[Row]:
        unmatched, rows = Counter(map(identity, other)), []
        for row in own:
            unmatched[identity(row)] -= 1
            if unmatched[identity(row)] < 0:
                rows.append(row)
        return rows

    return surplus(new, old), surplus(old, new)


def _factor_identity(row: Row) -> Hashable:
    """Not its number, since a factor that grows can overtake the others."""
    return row["name"], row["vertices"], row["edges"]


def _blocks(tables: Tables) -> list[Row]:
    """The blocks of a lattice, which stand where other results have factors."""
    return list(tables.regions.to_pylist()) if tables.run.get("method") == "lattice" else []


def _block_identity(block: Row) -> Hashable:
    """Not the order of its axes, which a run without kept labels chooses afresh."""
    return tuple(sorted(block["size"])), len(block["periods"])


def _block_name(block: Row) -> str:
    """Such as ``5 × 6 cells with 2 periods``."""
    cells = " × ".join(map(str, block["size"])) + " cells"
    periods = len(block["periods"]) // len(block["size"])
    return f"{cells} with {counted(periods, 'period')}" if periods else cells


def _edit_identity(row: Row) -> Hashable:
    return row["op"], _subject(row), row.get("change")


def _subject(edit: Row) -> frozenset[str]:
    """The key of the vertex that an edit is about, or the two keys of its edge."""
    return frozenset(edit[end] for end in _ENDS if edit[end] is not None)


def _edit_name(row: Row) -> str:
    return " ".join(row[part] for part in ("op", *_ENDS) if row[part] is not None)


def _listed(names: Sequence[str], noun: str, rest: str = "") -> str:
    """Such as ``4 new factors (P2, P3, P4, …)``; nothing if there are no names."""
    shown = [*names[:_MOST_NAMED], "…"] if len(names) > _MOST_NAMED else names
    return f"{counted(len(names), noun)}{rest} ({', '.join(shown)})" if names else ""
