"""The strong product as the search sees it."""

from pfd.nearest.placement import Placement
from pfd.nearest.rules import Rules
from pfd.nearest.strong.bounds import lower_bounds
from pfd.nearest.strong.growth import grow
from pfd.nearest.strong.sieve import are_witnesses, may_be_missing
from pfd.nearest.strong.twins import seeds


def is_near(placement: Placement) -> bool:
    """Whether the edits are at most a third of the edges; a quarter for K2 ⊠ H.

    Pairing similar vertices makes a rough K2 ⊠ H of any clustered graph.
    """
    smaller = min(factor.n for factor in placement.factors)
    return (4 if smaller == 2 else 3) * placement.distance <= placement.graph.m


RULES = Rules(seeds, grow, lower_bounds, is_near, may_be_missing, are_witnesses)
