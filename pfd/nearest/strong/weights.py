"""What decides the close calls of growth, where a predicted edge counts 1, or -1 if it is absent.

The weights were tuned on the benchmarks' families. `python -m benchmarks.recovery weights` shows
how many fewer growths succeed without each.
"""

from typing import NamedTuple


class Weights(NamedTuple):
    # Neighborhoods are most alike along Cartesian edges. So a vertex should be like its parents'
    # vertices in the same cell, and like its own layer's vertices in the cells next to it.
    like_parents: float = 4.0
    like_layer: float = 8.0
    # This is taken off each likeness within the layer, so that an empty cell nearby is no loss.
    usual_likeness: float = 0.7
    # This counts against each edge to a placed vertex that is not predicted.
    stray_edge: float = 1.0
    # This lets half the edges be enough for a cell in a layer of two or three.
    tiny_layer: float = 1.0
    # Divided by a layer's length, this is the doubt of a flawless layer. It alone orders the
    # growth of an exact region.
    short_layer: float = 0.1


WEIGHTS = Weights()
