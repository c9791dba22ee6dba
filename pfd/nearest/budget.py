"""What a search may spend."""

import math
import time
from dataclasses import dataclass

import numpy as np

from pfd.arrays.adjacency import Adjacency

_STEPS = 150_000_000  # that any graph gets

# The reserve is earned in proportion to the share of the graph that a product explains. It has a
# fixed part, and a part for each walk of two steps in the graph, which is enough for a few growths.
_RESERVE = 1_000_000_000
_STEPS_PER_WALK = 200
# A nearly whole product earns so many times more: regrowing around large holes pays.
_MORE_IF_NEAR = 6


@dataclass
class Budget:
    """Work is counted in steps, about one for each arc read, so that results repeat.

    Only a time limit, which the user asks for, makes them depend on the machine. The reserve has
    to be earned, so a large product gets the steps that it needs and a social network does not.
    """

    steps: float = math.inf
    deadline: float = math.inf
    walks: float = 0
    explained: float = 0  # the largest share of the edges that a product has accounted for

    @staticmethod
    def for_graph(graph: Adjacency, deadline: float) -> "Budget":
        walks = float(np.square(np.diff(graph.starts)).sum())
        return Budget(_STEPS, deadline, walks)

    @property
    def earned(self) -> float:
        per_walk = _STEPS_PER_WALK * (1 + _MORE_IF_NEAR * self.explained**2)
        return self.explained * (_RESERVE + per_walk * self.walks)

    @property
    def is_late(self) -> bool:
        return time.monotonic() >= self.deadline

    @property
    def is_spent(self) -> bool:
        return self.steps + self.earned <= 0 or self.is_late

    @property
    def share_spent(self) -> float:
        """From 0 to 1. It has a meaning only for a budget that `for_graph` made."""
        return min(1, (_STEPS - self.steps) / (_STEPS + self.earned))

    def charge(self, copies: list["Budget"]) -> None:
        """Take over what was spent and earned on copies of this budget."""
        self.steps -= sum(self.steps - copy.steps for copy in copies)
        self.explained = max(copy.explained for copy in copies)


def deadline_of(time_limit: float | None) -> float:
    return math.inf if time_limit is None else time.monotonic() + time_limit
