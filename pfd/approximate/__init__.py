"""The paper's modifications M1 to M5 for disturbed strong products, and regions that factor
exactly.
"""

from typing import Literal

Pick = Literal["min", "max", "any"]  # which piece of a color M5 takes for its factor
