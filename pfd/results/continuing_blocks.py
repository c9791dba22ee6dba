"""``--keep-labels`` for a lattice: its blocks and fibers take the numbers of those they continue.

The cells need no renaming, since the method itself continues from the old ones.
"""

from dataclasses import replace

import numpy as np

from pfd.arrays.types import Array
from pfd.results.matching import elect
from pfd.results.tables import Tables, lists, matrix, numbers, optional, with_columns


def with_block_labels(new: Tables, old: Tables, old_row: Array, unused: dict[str, int]) -> Tables:
    """``old_row`` is each vertex's row in the old result, or -1. This advances ``unused``."""
    known = np.flatnonzero(old_row >= 0)
    then = old.vertices.take(old_row[known])

    region = numbers(new.vertices["region"])
    highest = int(numbers(old.vertices["region"]).max(initial=-1))
    first = max(highest + 1, old.run.get("unused", {}).get("region", 0))
    region_name, unused["region"] = _names(region, known, numbers(then["region"]), first)

    fibers = matrix(new.vertices["fibers"])
    old_fibers = matrix(then["fibers"], fibers.shape[1])[:, : fibers.shape[1]]
    fiber_name, unused["fiber"] = _names(fibers, known, old_fibers, unused["fiber"])

    labels = {
        "region": optional(region_name[region]),
        "fibers": lists(fiber_name[fibers], region >= 0),
    }
    return replace(
        new,
        vertices=with_columns(new.vertices, **labels),
        edges=with_columns(new.edges, fiber=optional(fiber_name[numbers(new.edges["fiber"])])),
        regions=with_columns(new.regions, region=region_name[:-1]),
    )


def _names(labels: Array, known: Array, old_labels: Array, first_unused: int) -> tuple[Array, int]:
    """For each label, the old one of most of its vertices, or else a new number; then -1 for -1.

    Also gives the next unused number.
    """
    count = int(labels.max(initial=-1)) + 1
    is_vote = (labels[known] >= 0) & (old_labels >= 0)
    heirs, inherited = elect(labels[known][is_vote], old_labels[is_vote], np.ones(count))
    names = np.full(count + 1, -1)
    names[heirs] = inherited
    rest = np.flatnonzero(names[:-1] < 0)
    names[rest] = first_unused + np.arange(len(rest))
    return names, first_unused + len(rest)
