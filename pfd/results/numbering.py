"""Kept labels skip numbers. Here the gaps are opened, and closed again for code that counts."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pfd.arrays.ranges import offsets
from pfd.arrays.types import Array
from pfd.results.tables import Tables, numbers, with_columns

_WITH_COMPONENTS = "vertices", "edges", "components", "factors", "factor_edges", "edits", "regions"
_NOWHERE = 2**31 - 1  # for a number that the tables do not define; out of every range


class Numbering(NamedTuple):
    components: Array  # the number of each component
    coordinates: Array  # the number of each vertex of each factor, as `Factors` orders them


def with_components(tables: Tables, old: Array, new: Array) -> Tables:
    """Each ``old`` component number, of which there are no two alike, replaced by the ``new``."""
    parts = {}
    for name in _WITH_COMPONENTS:
        rows = getattr(tables, name)
        places = numbers(pc.index_in(rows["component"], pa.array(old, pa.int32())))
        parts[name] = with_columns(rows, component=np.append(new, _NOWHERE)[places])
    return replace(tables, **parts)


def compacted(tables: Tables) -> tuple[Tables, Numbering | None]:
    """The tables with components and coordinates counted from 0, and the numbers that they had.

    Fiber labels stay. The tables need not be right: what is wrong in them stays wrong.
    """
    if not tables.run.get("keep_labels"):
        return tables, None
    components = numbers(tables.components["component"])
    components = np.unique(components[components >= 0])
    tables = with_components(tables, components, np.arange(len(components)))
    if tables.run["method"] == "lattice":  # its cells are places, and a gap among them is shape
        return tables, Numbering(components, np.empty(0, np.int64))

    owners = np.sort(numbers(tables.factors["component"]))

    def keys(component: Array, factor: Array, coordinate: Array) -> Array:
        f = np.searchsorted(owners, component) + np.clip(factor, -1, len(owners))
        return np.where((coordinate < 0) | (factor < 0), -1, (f << 31) + coordinate)

    links = tables.factor_edges
    owner = numbers(links["component"]), numbers(links["factor"])
    ends = {end: keys(*owner, numbers(links[end])) for end in ("source", "target")}
    known = np.unique(np.concatenate(list(ends.values())))
    known = known[known >= 0]

    def ranks(wanted: Array) -> Array:
        at = np.searchsorted(known, wanted)
        is_known = np.append(known, -2)[at] == wanted
        return np.where(is_known, at - np.searchsorted(known, wanted >> 31 << 31), _NOWHERE)

    def ranked(rows: pa.Table) -> pa.Table:
        column = rows["coordinates"].combine_chunks()
        bounds = offsets(numbers(column.value_lengths().fill_null(0)))
        row = np.repeat(np.arange(len(rows)), np.diff(bounds))
        factor = np.arange(len(row)) - bounds[row]
        values = ranks(keys(numbers(rows["component"])[row], factor, numbers(column.flatten())))
        lists = pa.ListArray.from_arrays(bounds.astype(np.int32), values, mask=column.is_null())
        return with_columns(rows, coordinates=lists)

    dense = replace(
        tables,
        vertices=ranked(tables.vertices),
        edits=ranked(tables.edits),
        factor_edges=with_columns(links, **{end: ranks(each) for end, each in ends.items()}),
    )
    return dense, Numbering(components, known & _NOWHERE)
