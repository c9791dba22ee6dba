import random

import pytest

from tests.graphs import (
    HARD,
    assert_multiplies_back,
    both_methods,
    factor,
    graph_of,
    shuffled,
    verified,
)


def sizes(result):
    factors = result.factors
    return " ".join(f"{n}/{m}" for n, m in zip(factors.vertices, factors.edges, strict=True))


@both_methods
@pytest.mark.parametrize("row", HARD, ids=lambda row: f"{row['kind']}: {row['name']}")
def test_a_row_gives_its_factors(row, method):
    graph = graph_of(row)
    result = verified(graph, method)
    assert sizes(result) == row["factors"]
    assert_multiplies_back(graph, result)


@pytest.mark.parametrize("kind", sorted({row["kind"] for row in HARD}))
def test_the_factors_do_not_depend_on_the_vertex_order(kind):
    rng = random.Random(kind)
    for row in HARD:
        if row["kind"] == kind:
            assert sizes(factor(shuffled(graph_of(row), rng))) == row["factors"], row["name"]
