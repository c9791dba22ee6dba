"""The options of a run, and the hint of the other product."""

from dataclasses import replace

import networkx as nx
import pytest

from pfd.errors import InputError
from pfd.methods import PRODUCTS, Method, hint, product_named
from pfd.readers.objects import as_graph
from tests.cartesian.graphs import LOOKALIKES
from tests.graphs import times

GRID, KINGS = (times(nx.path_graph(4), nx.cycle_graph(5), product=p) for p in PRODUCTS[::-1])


def test_flags_are_laid_over_a_remembered_method():
    last = Method("nearest", seed=3, product="cartesian", keep_labels=True)
    assert last.overlaid({}) == last
    assert last.overlaid({"keep_labels": False}) == replace(last, keep_labels=False)
    assert last.overlaid({"name": "local"}) == Method(product="cartesian", keep_labels=True)
    with pytest.raises(InputError, match="means nothing for product cartesian"):
        last.overlaid({"name": "approximate"})


def hint_for(graph, **options):
    return hint.hint(Method(**options).apply(as_graph(graph)), Method(**options))


@pytest.mark.parametrize("name", ["local", "approximate", "nearest"])
def test_a_grid_is_pointed_to_the_cartesian_product(name):
    line = "This graph is the Cartesian product P4 □ C5; use --product cartesian, or --method auto"
    assert hint_for(GRID, name=name) == line
    assert hint_for(KINGS, name=name) is None


def test_and_the_other_way_and_among_components():
    assert hint_for(KINGS, product="cartesian").endswith(
        "⊠ C5; use --product strong, or --method auto"
    )
    assert hint_for(nx.disjoint_union(nx.path_graph(2), GRID)).startswith("Its largest component")
    for graph in (nx.Graph(), nx.empty_graph(2)):
        assert hint_for(graph) is None
    assert hint_for(LOOKALIKES["twisted torus"]) == hint.TRY_AUTO


@pytest.mark.parametrize("product", PRODUCTS)
def test_an_ordinary_prime_is_not_factored_again(product, monkeypatch):
    monkeypatch.setattr(hint, "product_named", lambda x: replace(product_named(x), factor=None))
    for graph in (nx.karate_club_graph(), nx.petersen_graph(), nx.random_regular_graph(5, 60, 0)):
        assert hint_for(graph, product=product) == hint.TRY_AUTO
