"""Products made to order, such as ``P30xC8xK2``, with their ids shuffled and their edges edited."""

import math
import re

import numpy as np

from pfd.arrays.adjacency import Adjacency
from pfd.errors import InputError
from pfd.methods.products import PRODUCTS, product_named

MAX_EDGES = 200_000_000
_FACTOR = re.compile(r"(?ai)(P|C|S|T|K1,|K)(\d{1,9})")


def generate(
    spec: str,
    *,
    shuffled: bool = False,
    edits: float = 0,
    seed: int = 0,
    product: str = PRODUCTS[0],
) -> Adjacency:
    """The product that ``spec`` names. ``edits`` below 1 is a share of its edges."""
    for option, value in (("edits", edits), ("seed", seed)):
        if not 0 <= value < math.inf:
            raise InputError(f"{option} is {value}; it must be a number, 0 or more")
    rng = np.random.default_rng(seed)
    times = product_named(product)
    for other in map(product_named, PRODUCTS):
        if other is not times and other.sign in spec:
            raise InputError(
                f"{other.sign} is the {other.title} product; use --product {other.name}"
            )
    named = [_parse(part.strip(), spec) for part in re.split(f"[xX*{times.sign}]", spec)]
    if times.size((n, _edges(kind, n)) for kind, n in named)[1] > MAX_EDGES:
        raise InputError(f"{spec} has over {MAX_EDGES:,} edges; choose smaller factors")
    graph = times.multiply(*(_factor(kind, n, rng) for kind, n in named))
    if edits:
        graph = disturb(graph, round(edits * graph.m if edits < 1 else edits), rng)
    return shuffle(graph, rng) if shuffled else graph


def shuffle(graph: Adjacency, rng: np.random.Generator) -> Adjacency:
    number = rng.permutation(graph.n)
    tails, heads = graph.edges()
    return Adjacency.from_edges(graph.n, number[tails], number[heads])


def disturb(graph: Adjacency, edits: int, rng: np.random.Generator) -> Adjacency:
    """Edit so many edges, a third each: deleted, inserted at distance 2, inserted anywhere."""
    n, (starts, heads) = graph.n, graph
    insertions = min(2 * edits // 3, n * (n - 1) // 2 - graph.m)
    if edits - insertions > graph.m:
        raise InputError(f"a graph with {graph.m:,} edges cannot take {edits:,} edits; make fewer")

    def step(v: int) -> int:
        return int(heads[rng.integers(starts[v], starts[v + 1])])

    inserted: set[tuple[int, int]] = set()
    misses = 0  # in a dense graph the pairs at distance 2 can run out
    while len(inserted) < insertions:
        u = int(rng.integers(n))
        v = step(step(u)) if len(inserted) % 2 == 0 and misses < 1000 else int(rng.integers(n))
        pair = min(u, v), max(u, v)
        if pair in inserted or v in heads[starts[u] : starts[u + 1]]:
            misses += 1
        else:
            inserted.add(pair)
            misses = 0
    kept = np.column_stack(graph.edges())[rng.permutation(graph.m)[edits - insertions :]]
    edges = np.vstack([kept, np.array(sorted(inserted), np.int32).reshape(-1, 2)])
    return Adjacency.from_edges(n, edges[:, 0], edges[:, 1])


def _parse(part: str, spec: str) -> tuple[str, int]:
    """A factor's letter and its number of vertices."""
    if not (match := _FACTOR.fullmatch(part)):
        raise InputError(
            f"{part!r} in {spec!r} names no graph; join paths (P5), cycles (C5), complete graphs "
            "(K5), stars (K1,5) and random trees (T5) with x, as in P30xC8xK2"
        )
    kind, n = match[1].upper(), int(match[2])
    if n < (least := 3 if kind == "C" else 1):
        raise InputError(f"there is no {part}; the smallest is {kind}{least}")
    return ("S", n + 1) if kind in ("S", "K1,") else (kind, n)


def _edges(kind: str, n: int) -> int:
    return {"K": n * (n - 1) // 2, "C": n}.get(kind, n - 1)


def _factor(kind: str, n: int, rng: np.random.Generator) -> Adjacency:
    if kind == "K":
        return Adjacency.from_edges(n, *np.triu_indices(n, 1))
    vertices = np.arange(kind != "C", n)
    if kind == "T":
        return Adjacency.from_edges(n, vertices, rng.integers(vertices))
    return Adjacency.from_edges(n, vertices, 0 * vertices if kind == "S" else (vertices - 1) % n)
