"""The faults of a pinned network, each named once, and what is new or repaired among them."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from pfd.arrays.types import Array
from pfd.results.pinned.comparison import Comparison
from pfd.results.tables import SCHEMAS, numbers, table
from pfd.support.text import counted

Fault = dict[str, Any]  # a row of the table `faults`

_MOST_NAMED = 3


@dataclass(frozen=True)
class News:
    """How a pinned network differs from the last comparison."""

    faults: list[Fault]  # each with its ``change``: "new", "worse" or "repaired"
    replaced: dict[str, str]  # the key of each spare, by that of the node whose place it took

    @property
    def line(self) -> str | None:
        """Such as ``1 new fault (missing_link 3 4)``."""
        groups = {
            f"{change} fault": [_name(each) for each in self.faults if each["change"] == change]
            for change in ("new", "worse", "repaired")
        }
        groups["replaced node"] = [f"{old} by {new}" for old, new in self.replaced.items()]
        parts = [
            f"{counted(len(names), noun)} ({_first_few(names)})"
            for noun, names in groups.items()
            if names
        ]
        return "; ".join(parts) or None


def list_faults(comparison: Comparison, earlier: pa.Table, now: str) -> tuple[pa.Table, News]:
    """Today's faults. Those among the ``earlier`` keep their times, and the rest get ``now``."""
    before = {_identity(each, comparison.replaced): each for each in earlier.to_pylist()}
    faults, changed = _faults(comparison).to_pylist(), []
    for fault in faults:
        old = before.pop(_identity(fault, {}), None)
        fault["since"] = old["since"] if old else now
        if not old:
            changed.append({"change": "new", **fault})
        elif fault["kind"] == "thin_link" and fault["links"] < old["links"]:
            changed.append({"change": "worse", **fault})

    dead = {each["source"] for each in faults if each["kind"] == "dead_vertex"}
    missing = {_ends(each, {}) for each in faults if each["kind"] == "missing_link"}
    for (kind, ends), fault in before.items():
        # A fault also leaves the list when a graver one takes it in, and that is no repair.
        is_taken_in = ends & dead or (kind == "thin_link" and ends in missing)
        if not is_taken_in:
            changed.append({"change": "repaired", **fault})
    return pa.Table.from_pylist(faults, SCHEMAS["faults"]), News(changed, comparison.replaced)


def _faults(comparison: Comparison) -> pa.Table:
    """The links of a dead or a stray vertex are part of its fault, and are not listed as well."""
    layout, place_of = comparison.layout, comparison.place_of
    found, pinned = comparison.links_found, numbers(layout.edges["links"])
    are_alive = ~comparison.is_dead[layout.ends].any(axis=0)

    def at_places(kind: str, places: Array, **columns: Any) -> pa.Table:
        rows = layout.places.take(places)
        where = {name: rows[name] for name in ("coordinates", "component", "region")}
        return table("faults", [kind] * len(rows), rows["id"], **where, **columns)

    def of_links(kind: str, ends: Array, **columns: Any) -> pa.Table:
        return at_places(kind, ends[0], target=layout.places["id"].take(ends[1]), **columns)

    def of_layout_edges(kind: str, chosen: Array) -> pa.Table:
        counts = {"links": found[chosen], "pinned_links": pinned[chosen]}
        axes = layout.edges["color"].filter(chosen)
        return of_links(kind, layout.ends[:, chosen], axis=axes, **counts)

    places = place_of[comparison.ends]
    is_stray_link = (comparison.layout_rows < 0) & (places >= 0).all(axis=0)
    extra = comparison.links[is_stray_link]
    strays = np.flatnonzero(place_of < 0)
    parts = [
        at_places("dead_vertex", np.flatnonzero(comparison.is_dead)),
        of_layout_edges("missing_link", are_alive & (found == 0)),
        of_layout_edges("thin_link", (found > 0) & (found < pinned)),
        of_links("stray_link", places[:, is_stray_link], links=extra, pinned_links=0 * extra),
        table(
            "faults",
            ["stray_vertex"] * len(strays),
            comparison.ids.take(strays),
            component=comparison.component[strays],
        ),
    ]
    return pa.concat_tables(parts)


def _identity(fault: Fault, replaced: Mapping[str, str]) -> tuple[str, frozenset[Hashable]]:
    return fault["kind"], _ends(fault, replaced)


def _ends(fault: Fault, replaced: Mapping[str, str]) -> frozenset[Hashable]:
    """A fault belongs to its place, so it passes to the spare that takes the place."""
    keys = (fault[end] for end in ("source", "target"))
    return frozenset(replaced.get(key, key) for key in keys if key is not None)


def _name(fault: Fault) -> str:
    return " ".join(fault[x] for x in ("kind", "source", "target") if fault[x] is not None)


def _first_few(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED))
