"""What a product adds to the search. Everything else in this folder serves all products."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.arrays.types import Array, Flags
from pfd.model.product import Product
from pfd.model.result import Result
from pfd.nearest.budget import Budget
from pfd.nearest.common_neighbors import PairTables
from pfd.nearest.placement import Placement


@dataclass(frozen=True)
class Rules:
    # Where to start in a connected graph, the most promising first; nowhere if it is hopeless.
    seeds: Callable[[Adjacency, np.random.Generator, Budget], Iterator[Placement]]
    # Add layers while that pays and the budget lasts. Cells of the start may be empty.
    grow: Callable[[Placement, np.random.Generator, Budget], Placement]
    # For each argument, the edits that it proves each component of an exact result to need.
    lower_bounds: Callable[[Result], dict[str, Array]]
    # Whether a product is near enough to be reported.
    is_near: Callable[[Placement], bool]
    # (n, n) flags that cover every edge whose addition could make the graph a product.
    may_be_missing: Callable[[PairTables], Flags]
    # Given (k, 2) pairs and k vertices: whether each vertex shows the graph to be prime, once the
    # edge between its pair has been added or removed.
    are_witnesses: Callable[[PairTables, Array, Array], Flags]


def rules_of(product: Product) -> Rules:
    """They are the RULES of the module `rules` in the folder with the product's name."""
    rules: Rules = import_module(f"pfd.nearest.{product.name}.rules").RULES
    return rules
