"""Exact Cartesian factors of shuffled edges, warm, the check of the answer included.

    python -m benchmarks.cartesian

The row for SageMath needs ``pip install passagemath-graphs``.
"""

from functools import partial
from importlib import import_module
from importlib.util import find_spec

import numpy as np

import pfd
from benchmarks.in_memory import floor, shuffled
from benchmarks.measuring import heading, row, seconds
from pfd.arrays.types import Array
from pfd.methods import Method
from pfd.methods.generate import generate
from pfd.methods.hint import other_product
from pfd.readers.objects import as_graph
from tests.cartesian.graphs import squares_everywhere


def edges_of(spec: str, product: str = "cartesian", edits: int = 0) -> Array:
    graph = generate(spec, shuffled=True, edits=edits, product=product)
    return np.random.default_rng(0).permutation(np.column_stack(graph.edges()).astype(np.int64))


def factoring(edges: Array, factors: int, repeats: int = 5) -> float:
    work = partial(pfd.factor, edges, product="cartesian")
    if len(found := work().to_dict()["components"][0]["factors"]) != factors:
        raise SystemExit(f"expected {factors} factors, and found {found}")
    return seconds(work, repeats)


def against_the_floor() -> None:
    for spec, factors in [
        ("P1000xP1000", 2),
        ("C100xC100xC100", 3),
        ("S1000xS1000", 2),
        ("K120xK120", 2),
        ("x".join(["K2"] * 18), 18),
    ]:
        edges = edges_of(spec)
        name = spec.replace("x", " □ ") if factors < 9 else f"The {factors}-cube"
        row(name, factoring(edges, factors), "the floor", seconds(partial(floor, edges), 5))


def hard_primes() -> None:
    """Every edge at the root starts with a color of its own, and all of them must merge."""
    for t in (7, 8):
        edges = shuffled(squares_everywhere(t))
        name = f"The Cayley graph of GF(2^{t})², {len(edges):,} edges"
        row(name, factoring(edges, 1, 2), "the floor", seconds(partial(floor, edges), 2))


def against_sage() -> None:
    if find_spec("sage"):
        sage, edges = import_module("sage.all__sagemath_graphs"), edges_of("P50xP50")
        graph = sage.Graph(edges.tolist(), format="list_of_edges")
        theirs = seconds(partial(graph.is_cartesian_product, certificate=True))
        row("P50 □ P50", factoring(edges, 2, 50), "SageMath", theirs)


def against_a_tenth() -> None:
    sides = 100, 316, 1000
    times = [factoring(edges_of(f"P{side}xP{side}"), 2, 7) for side in sides]
    for i in (1, 2):
        row(f"P{sides[i]}²", times[i], f"P{sides[i - 1]}²", times[i - 1])


def hints() -> None:
    """What the look for the other product adds to finding that a graph is prime."""
    rng = np.random.default_rng(0)
    for name, edges in [
        ("a random graph", rng.integers(100_000, size=(1_000_000, 2))),
        ("P300 ⊠ P300 with 3 edits", edges_of("P300xP300", "strong", 3)),
        ("P300 □ P300 with 3 edits", edges_of("P300xP300", edits=3)),
        ("P300 □ P300 with a cut link", edges_of("P300xP300")[1:]),
    ]:
        if other_product(result := Method().apply(as_graph(edges))):
            raise SystemExit(f"{name} was taken for a product")
        hint, prime = partial(other_product, result), partial(pfd.factor, edges)
        row(f"The hint, on {name}", seconds(hint, 3), "finding it prime", seconds(prime, 3))


def main() -> None:
    heading("The Cartesian product")
    against_the_floor()
    hard_primes()
    against_sage()
    against_a_tenth()
    hints()


if __name__ == "__main__":
    main()
