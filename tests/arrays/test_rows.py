import numpy as np
import pytest

from pfd.arrays.rows import distinct_rows


@pytest.mark.parametrize("count", [0, 1, 200])
def test_distinct_rows_are_numbered_by_their_first_appearance(count):
    table = np.random.default_rng(0).integers(-1, 2, (count, 2))
    expected = list(map(list, dict.fromkeys(map(tuple, table.tolist()))))
    distinct, places = distinct_rows(table)
    assert distinct.tolist() == expected
    assert places.tolist() == [expected.index(row) for row in table.tolist()]
