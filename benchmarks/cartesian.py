"""Exact Cartesian factors of shuffled edges, warm, the check of the answer included.

    python -m benchmarks.cartesian

The row for SageMath needs ``pip install passagemath-graphs``.
"""

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec

import numpy as np

import pfd
from benchmarks.in_memory import Work, compare, floor, shuffled
from benchmarks.measuring import heading
from pfd.arrays.jit import compiling
from pfd.arrays.types import Array
from pfd.methods import Method
from pfd.methods.generate import generate
from pfd.methods.hint import other_product
from pfd.readers.objects import as_graph
from tests.cartesian.graphs import squares_everywhere


def edges_of(spec: str, product: str = "cartesian", edits: int = 0) -> Array:
    graph = generate(spec, shuffled=True, edits=edits, product=product)
    return np.random.default_rng(0).permutation(np.column_stack(graph.edges()).astype(np.int64))


def factoring(edges: Array, factors: int) -> Work:
    work = partial(pfd.factor, edges, product="cartesian")
    if len(found := work().to_dict()["components"][0]["factors"]) != factors:
        raise SystemExit(f"expected {factors} factors, and found {found}")
    return work


def graphs() -> Iterator[tuple[str, Array, int]]:
    """Each with its name and its number of factors."""
    for spec in "P1000xP1000", "C100xC100xC100", "S1000xS1000", "K120xK120":
        yield spec.replace("x", " □ "), edges_of(spec), spec.count("x") + 1
    yield "The 18-cube", edges_of("x".join(["K2"] * 18)), 18
    for t in (7, 8):  # every edge at the root starts with a color of its own, and all must merge
        yield f"The Cayley graph of GF(2^{t})²", shuffled(squares_everywhere(t)), 1


def against_the_floor() -> None:
    for name, edges, factors in graphs():
        name = f"{name}, {len(edges) / 10**6:.1f} million edges"
        compare(name, factoring(edges, factors), "the floor", partial(floor, edges), 2)


def against_sage() -> None:
    if find_spec("sage"):
        sage, edges = import_module("sage.all__sagemath_graphs"), edges_of("P50xP50")
        graph = sage.Graph(edges.tolist(), format="list_of_edges")
        theirs = partial(graph.is_cartesian_product, certificate=True)
        compare("P50 □ P50", factoring(edges, 2), "SageMath", theirs, 1)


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
        compare(f"The hint, on {name}", hint, "finding it prime", prime)


def main() -> None:
    heading("The Cartesian product")
    with compiling():
        against_the_floor()
        against_sage()
        hints()


if __name__ == "__main__":
    main()
