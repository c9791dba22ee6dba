"""The Cartesian product as the search sees it."""

from pfd.nearest.cartesian.bounds import lower_bounds
from pfd.nearest.cartesian.growth import grow
from pfd.nearest.cartesian.sieve import are_witnesses, may_be_missing
from pfd.nearest.cartesian.squares import seeds
from pfd.nearest.placement import Placement
from pfd.nearest.rules import Rules


def is_near(placement: Placement) -> bool:
    """Whether the edits are at most a third of the edges; a quarter for K2 □ H.

    They must also be fewer than the product's independent cycles, its only evidence. Otherwise
    a square with a chord would count.
    """
    a, b = placement.factors
    cycles = a.n * b.m + a.m * b.n - a.n * b.n + 1
    share = 4 if min(a.n, b.n) == 2 else 3
    return placement.distance < cycles and share * placement.distance <= placement.graph.m


RULES = Rules(seeds, grow, lower_bounds, is_near, may_be_missing, are_witnesses)
