"""How often the two approximate methods recover a planted product.

    python -m benchmarks.recovery curve --figure docs/recovery.svg
    python -m benchmarks.recovery holes
    python -m benchmarks.recovery tuned
    python -m benchmarks.recovery held-out
    python -m benchmarks.recovery scale
    python -m benchmarks.recovery weights --draws 4
    python -m benchmarks.recovery files FILE...

A draw is a shuffled, damaged product. Success is counted in two ways:

- *near*: `nearest` gives some product whose distance is at most the edits made. This judges the
  search, which is asked for nothing else.
- *planted*: the factors are isomorphic to the planted ones. This is what a user hopes for. It can
  fail with a perfect search, since heavy damage leaves a graph nearer to another product.

M1 to M5 give no distance, so only the second count applies, to their largest factors.
"""

import argparse
import time
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np

from pfd.approximate.method import approximate
from pfd.arrays.adjacency import Adjacency
from pfd.methods.generate import disturb, generate, shuffle
from pfd.methods.method import product_named
from pfd.model.graph import Graph
from pfd.model.product import Product
from pfd.model.result import Result
from pfd.nearest.budget import Budget
from pfd.nearest.method import nearest
from pfd.nearest.polish import polish
from pfd.nearest.strong import growth
from pfd.nearest.strong.squares import square_seeds
from pfd.nearest.strong.twins import with_twins
from pfd.nearest.strong.weights import Weights
from pfd.readers import read_graph
from pfd.strong.product import PRODUCT as STRONG
from pfd.support.text import equation, label

FAMILIES = {
    "grid": ["P20", "P20"],
    "torus": ["C15", "C21"],
    "tree ⊠ cycle": ["T20", "C12"],
    "two random graphs": ["G16,0.2", "G14,0.25"],
    "three factors": ["P6", "C7", "T8"],
    "K2 ⊠ path ⊠ cycle": ["K2", "P12", "C13"],
}
PERCENTS = [1, 2, 5, 10, 15, 20, 30]

NETWORKS: dict[str, Callable[[int], nx.Graph]] = {
    "Les Misérables": lambda seed: nx.les_miserables_graph(),
    "karate club": lambda seed: nx.karate_club_graph(),
    "Florentine families": lambda seed: nx.florentine_families_graph(),
    "Southern women": lambda seed: nx.davis_southern_women_graph(),
    "triangle mesh": lambda seed: nx.triangular_lattice_graph(6, 10),
    "caves": lambda seed: nx.connected_caveman_graph(6, 5),
    "ring of cliques": lambda seed: nx.ring_of_cliques(7, 4),
    "barbell": lambda seed: nx.barbell_graph(6, 4),
    "Krackhardt's kite": lambda seed: nx.krackhardt_kite_graph(),
    "small world": lambda seed: nx.connected_watts_strogatz_graph(36, 4, 0.1, seed=seed),
    "windmill": lambda seed: nx.windmill_graph(5, 4),
    "tree of hubs": lambda seed: nx.barabasi_albert_graph(40, 1, seed=seed),
    "uniform tree": lambda seed: nx.random_labeled_tree(120, seed=seed),
    "clustered network": lambda seed: nx.powerlaw_cluster_graph(50, 2, 0.8, seed=seed),
    "Petersen graph": lambda seed: nx.petersen_graph(),
    "lollipop": lambda seed: nx.lollipop_graph(6, 8),
    "wheel": lambda seed: nx.wheel_graph(12),
    "honeycomb": lambda seed: nx.hexagonal_lattice_graph(3, 4),
    "cubic graph": lambda seed: nx.frucht_graph(),
    "relaxed caves": lambda seed: _largest_part(nx.relaxed_caveman_graph(6, 5, 0.2, seed=seed)),
    "geometric graph": lambda seed: _largest_part(nx.random_geometric_graph(40, 0.25, seed=seed)),
    "line graph": lambda seed: nx.line_graph(nx.barabasi_albert_graph(30, 1, seed=seed)),
}

Damage = Callable[[Adjacency, np.random.Generator], tuple[Adjacency, int]]


def _largest_part(graph: nx.Graph) -> nx.Graph:
    return graph.subgraph(max(nx.connected_components(graph), key=len))


def draw_factor(name: str, rng: np.random.Generator) -> Adjacency:
    """As `pfd generate` names it, or one of the NETWORKS.

    Gn,p is a random graph, drawn until it is connected. "twins of X" has 1 to 3 copies of each
    vertex of X.
    """
    if name.startswith("twins of "):
        thin = draw_factor(name.removeprefix("twins of "), rng)
        return with_twins(thin, rng.integers(1, 4, thin.n))
    if name in NETWORKS:
        graph = nx.convert_node_labels_to_integers(NETWORKS[name](int(rng.integers(2**31))))
    elif name.startswith("G"):
        n, p = name[1:].split(",")
        while not nx.is_connected(graph := nx.gnp_random_graph(int(n), float(p), seed=rng)):
            pass
    else:
        return generate(name, seed=int(rng.integers(2**31)))
    return Adjacency.from_edges(len(graph), *np.array(graph.edges).T)


def edit_edges(percent: int, graph: Adjacency, rng: np.random.Generator) -> tuple[Adjacency, int]:
    edits = round(graph.m * percent / 100)
    return disturb(graph, edits, rng), edits


def delete_edges(percent: int, graph: Adjacency, rng: np.random.Generator) -> tuple[Adjacency, int]:
    edits = round(graph.m * percent / 100)
    kept = rng.permutation(graph.m)[edits:]
    rest = Adjacency.from_edges(graph.n, *(end[kept] for end in graph.edges()))
    # A vertex that is cut off is a component of its own, and the others' product must add it.
    return rest, edits + int(np.count_nonzero(np.diff(rest.starts) == 1))


def delete_vertices(
    percent: int, graph: Adjacency, rng: np.random.Generator
) -> tuple[Adjacency, int]:
    rest = graph.induced(np.sort(rng.permutation(graph.n)[round(graph.n * percent / 100) :]))[0]
    return rest, graph.n + graph.m - rest.n - rest.m


# Factors, the kind of damage and its percentage.
Case = tuple[list[str], Callable[..., tuple[Adjacency, int]], int]

# The search was tuned on these, and on the FAMILIES.
TUNED: list[Case] = [
    (["Les Misérables", "P8"], edit_edges, 2),
    (["twins of P8", "twins of C7"], edit_edges, 1),
    (["karate club", "C9"], edit_edges, 2),
    (["T120", "K2"], edit_edges, 5),
    (["uniform tree", "K2"], edit_edges, 5),
    (["tree of hubs", "T12"], edit_edges, 3),
    (["P25", "P20"], delete_edges, 20),
    (["T20", "C14"], delete_edges, 20),
    (["caves", "P7"], edit_edges, 2),
    (["ring of cliques", "T7"], edit_edges, 2),
]
# These were run during the tuning, and any that fell short was moved to the list above. So their
# counts are those of survivors.
WATCHED: list[Case] = [
    (["Florentine families", "C14"], edit_edges, 2),
    (["karate club", "Florentine families"], edit_edges, 2),
    (["Southern women", "P6"], edit_edges, 2),
    (["barbell", "C9"], edit_edges, 2),
    (["Krackhardt's kite", "T15"], edit_edges, 2),
    (["small world", "P7"], edit_edges, 2),
    (["windmill", "C8"], edit_edges, 2),
    (["clustered network", "T8"], edit_edges, 2),
    (["twins of T12", "twins of P6"], edit_edges, 1),
    (["Les Misérables", "K2"], edit_edges, 5),
    (["T60", "K3"], edit_edges, 5),
    (["triangle mesh", "C9"], delete_edges, 20),
]
# These were chosen after the tuning, before their counts were known. Whoever tunes on one must
# replace the whole list.
HELD_OUT: list[Case] = [
    (["Petersen graph", "P12"], edit_edges, 5),
    (["honeycomb", "P6"], edit_edges, 5),
    (["wheel", "C10"], edit_edges, 2),
    (["lollipop", "T10"], edit_edges, 2),
    (["relaxed caves", "P6"], edit_edges, 2),
    (["geometric graph", "C7"], edit_edges, 2),
    (["line graph", "P7"], edit_edges, 2),
    (["cubic graph", "T16"], delete_edges, 10),
    (["P7", "P8", "C9"], delete_vertices, 3),
]


class Draw(NamedTuple):
    graph: Graph  # damaged and shuffled
    edits: int  # that were made
    factors: list[Adjacency]  # as planted, so not always prime


class Counts(NamedTuple):
    planted_by_paper: int
    planted: int
    near: int


def plant(names: list[str], damage: Damage, seed: int, product: Product = STRONG) -> Draw:
    rng = np.random.default_rng(seed)
    factors = [draw_factor(name, rng) for name in names]
    damaged, edits = damage(product.multiply(*factors), rng)
    return Draw(Graph(np.arange(damaged.n), shuffle(damaged, rng)), edits, factors)


def is_as_near(result: Result, draw: Draw) -> bool:
    # A prime answer has distance 0 too.
    return bool(result.factors.counts[0] > 1 and result.distances.sum() <= draw.edits)


def has_planted_factors(result: Result, draw: Draw) -> bool:
    """Whether the largest factors of the largest component are the planted factors' primes."""
    product = product_named(result.product)
    exact = [product.factor(Graph(np.arange(each.n), each), "local") for each in draw.factors]
    planted = [prime for each in exact for prime in _factor_graphs(each)]
    unmatched = _factor_graphs(result)[-len(planted) :]
    for prime in planted:
        match = next((each for each in unmatched if _are_isomorphic(prime, each)), None)
        if match is None:
            return False
        unmatched.remove(match)
    return True


def _factor_graphs(result: Result) -> list[nx.Graph]:
    factors = map(result.factors.graph, range(result.factors.counts[0]))
    return [nx.Graph(np.column_stack(factor.edges()).tolist()) for factor in factors]


def _are_isomorphic(a: nx.Graph, b: nx.Graph) -> bool:
    if not nx.faster_could_be_isomorphic(a, b):
        return False
    for graph in (a, b):  # without these colors, matching two trees can take hours
        nx.set_node_attributes(graph, "", "color")
        hashes = nx.weisfeiler_lehman_subgraph_hashes(graph, None, "color", iterations=len(graph))
        nx.set_node_attributes(graph, {v: each[-1] for v, each in hashes.items()}, "color")
    return bool(nx.vf2pp_is_isomorphic(a, b, node_label="color"))


def successes(names: list[str], damage: Damage, seeds: range) -> Counts:
    planted_by_paper = planted = near = 0
    for seed in seeds:
        draw = plant(names, damage, seed)
        result = nearest(draw.graph)
        planted_by_paper += has_planted_factors(approximate(draw.graph), draw)
        planted += has_planted_factors(result, draw)
        near += is_as_near(result, draw)
    return Counts(planted_by_paper, planted, near)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def table(
    families: Iterable[str], damages: dict[int, Damage], seeds: range
) -> dict[str, list[Counts]]:
    title = f"M1–M5 planted / nearest planted / nearest near, of {len(seeds)}"
    header(title, *(f"{percent}%" for percent in damages))
    counts = {}
    for family in families:
        counts[family] = [successes(FAMILIES[family], each, seeds) for each in damages.values()]
        row(family, *(" / ".join(map(str, each)) for each in counts[family]))
    return counts


def described(case: Case, product: Product = STRONG) -> tuple[str, str]:
    names, damage, percent = case
    done = {edit_edges: "edited", delete_edges: "deleted"}.get(damage, "of vertices deleted")
    return equation(names, product.sign), f"{percent}% {done}"


def case_table(cases: list[Case], seeds: range, product: Product = STRONG) -> None:
    header("Factors", "Damage", f"Near, of {len(seeds)}", "Planted", "CPU s, median")
    for names, damage, percent in cases:
        near, planted, times = 0, 0, []
        for seed in seeds:
            draw = plant(names, partial(damage, percent), seed, product)
            result, seconds = timed(partial(nearest, product=product), draw.graph)
            near += is_as_near(result, draw)
            planted += has_planted_factors(result, draw)
            times.append(seconds)
        case = described((names, damage, percent), product)
        row(*case, near, planted, f"{np.median(times):.1f}")


def plot(counts: dict[str, list[Counts]], draws: int, path: Path) -> None:
    import matplotlib.pyplot as plt

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "pfd", "font.size": 9})
    figure, panels = plt.subplots(2, 3, figsize=(8, 4.4), sharex=True, sharey=True)
    for panel, (family, curve) in zip(panels.flat, counts.items(), strict=True):
        by_paper, planted, near = 100 * np.array(curve).T / draws
        panel.plot(PERCENTS, near, ":", color="gray", label="nearest, as near")
        panel.plot(PERCENTS, planted, "o-", label="nearest, planted")
        panel.plot(PERCENTS, by_paper, "s--", label="M1–M5, planted", markersize=4)
        panel.set(title=family, xticks=[1, 5, 10, 15, 20, 30], ylim=(-6, 106))
    panels[0, 0].legend(frameon=False)
    figure.supxlabel("Edits, % of the edges")
    figure.supylabel(f"% of {draws} draws")
    figure.tight_layout()
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def factors_of(result: Result, most: int = 4) -> str:
    """The largest factors of the largest component."""
    table, count = result.factors, int(result.factors.counts[0])
    labels = [label(table.names[f], table.vertices[f], table.edges[f]) for f in range(count)]
    shown = equation(labels[-most:], product_named(result.product).sign)
    return shown + (f" and {count - most} smaller" if count > most else "")


def timed(method: Callable[[Graph], Result], graph: Graph) -> tuple[Result, float]:
    start = time.process_time()
    return method(graph), time.process_time() - start


def scale(seed: int) -> None:
    """CPU times, the best of five, with 1% of the edges edited."""

    def best_time(method: Callable[[Graph], Result], graph: Graph) -> float:
        return min(timed(method, graph)[1] for _ in range(5))

    header("Grid", "Edits made", "Distance", "nearest", "Exact, undamaged", "Ratio")
    for product in (STRONG, product_named("cartesian")):
        for side in (95, 300):
            names, search = [f"P{side}"] * 2, partial(nearest, product=product)
            damaged, edits, _ = plant(names, partial(edit_edges, 1), seed, product)
            whole = plant(names, partial(edit_edges, 0), seed, product).graph
            near, exact = best_time(search, damaged), best_time(product.factor, whole)
            times = f"{near:.2g} s", f"{exact:.2g} s", f"{near / exact:.0f}"
            row(equation(names, product.sign), edits, search(damaged).distances.sum(), *times)


def weights(seeds: range) -> None:
    """With each weight at 0: the single growths that end within 5% of the edges of the truth."""
    cases = [(names, edit_edges, 15) for names in FAMILIES.values()] + TUNED[3:7]
    planted = [plant(names, partial(how, p), seed) for names, how, p in cases for seed in seeds]
    header("Taken out", f"Good growths, of {3 * len(planted)}")
    for name in (None, *Weights._fields):
        growth.WEIGHTS, good = Weights(**{name: 0.0} if name else {}), 0  # type: ignore[attr-defined]
        for graph, edits, _ in planted:
            rng = np.random.default_rng(0)
            for start in islice(square_seeds(graph.adjacency, rng), 3):
                found = polish(growth.grow(start, rng, Budget()))
                good += found.distance <= edits + graph.m / 20
        row(name or "none", good)


def files(paths: list[Path]) -> None:
    header("File", "Edges", "nearest", "Distance", "CPU s", "M1–M5", "Largest region")
    for path in paths:
        graph = read_graph(path)
        (near, seconds), paper = timed(nearest, graph), approximate(graph)
        assert paper.partial
        found = (factors_of(near), near.distances[0]) if near.factors.counts[0] > 1 else ("–", "–")
        owners = paper.component[graph.adjacency.edges()[0]]
        colored = factors_of(paper, 2) if (paper.partial.colors[owners == 0] >= 0).any() else "–"
        region = next(map(factors_of, paper.partial.regions), "–")
        row(path.name, graph.m, *found, f"{seconds:.1f}", colored, region)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "part", choices=["curve", "holes", "tuned", "held-out", "scale", "weights", "files"]
    )
    parser.add_argument("paths", nargs="*", type=Path)
    parser.add_argument("--draws", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--figure", type=Path, help="where to draw the curve")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.draws)

    successes(FAMILIES["tree ⊠ cycle"], partial(edit_edges, 5), range(1))  # compile before timing
    if options.part == "curve":
        counts = table(FAMILIES, {each: partial(edit_edges, each) for each in PERCENTS}, seeds)
        if options.figure:
            plot(counts, len(seeds), options.figure)
    elif options.part == "holes":
        table(["grid", "torus"], {each: partial(delete_vertices, each) for each in (5, 10)}, seeds)
    elif options.part == "tuned":
        case_table(TUNED + WATCHED, seeds)
    elif options.part == "held-out":
        case_table(HELD_OUT, seeds)
    elif options.part == "weights":
        weights(seeds)
    elif options.part == "scale":
        scale(seeds[0])
    else:
        files(options.paths)


if __name__ == "__main__":
    main()
