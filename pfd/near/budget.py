"""What a search may spend."""

import math
import time
from dataclasses import dataclass


@dataclass
class Budget:
    """Work is counted in steps, about one for each arc read, so that results repeat.

    Only a time limit, which the user asks for, makes them depend on the machine.
    """

    steps: float = math.inf
    deadline: float = math.inf

    @property
    def is_spent(self) -> bool:
        return self.steps <= 0 or time.monotonic() >= self.deadline


def deadline_of(time_limit: float | None) -> float:
    return math.inf if time_limit is None else time.monotonic() + time_limit
