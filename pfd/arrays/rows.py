"""The rows of a table of integers."""

import numpy as np

from pfd.arrays.types import Array


def distinct_rows(table: Array) -> tuple[Array, Array]:
    """The distinct rows in the order of their first appearance, and each row's place among them."""
    # Sorting rows is slow, so a run of equal ones is sorted as one.
    begins_run = np.ones(len(table), bool)
    begins_run[1:] = (table[1:] != table[:-1]).any(axis=1)
    run_of_row = np.cumsum(begins_run) - 1
    distinct, first_runs, sorted_place = np.unique(
        table[begins_run], axis=0, return_index=True, return_inverse=True
    )
    by_appearance = np.argsort(first_runs)
    place_of_run = np.argsort(by_appearance)[sorted_place.ravel()]
    return distinct[by_appearance], place_of_run[run_of_row]
