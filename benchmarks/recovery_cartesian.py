"""How `nearest` does on damaged Cartesian products, and how good its lower bounds are.

    python -m benchmarks.recovery_cartesian tuned | held-out | heavy | bounds

`benchmarks.recovery` says how success is counted. Only the families of `held-out` had no part in
the tuning.
"""

import argparse
from functools import partial

import numpy as np

from benchmarks.recovery import (
    Case,
    case_table,
    delete_edges,
    delete_vertices,
    edit_edges,
    header,
    plant,
    row,
)
from pfd.arrays.adjacency import Adjacency
from pfd.cartesian.product import PRODUCT as CARTESIAN
from pfd.methods.generate import disturb
from pfd.nearest.method import nearest
from pfd.strong.product import PRODUCT as STRONG
from pfd.support.text import equation

CASES: dict[str, list[Case]] = {
    "tuned": [
        (["P20", "P20"], edit_edges, 5),
        (["P60", "P60"], edit_edges, 5),
        (["C15", "C21"], edit_edges, 5),
        (["K2"] * 7, edit_edges, 5),
        (["K8", "K12"], edit_edges, 5),
        (["triangle mesh", "P8"], edit_edges, 5),
        (["C6", "C7", "C8"], edit_edges, 5),
        (["C4", "C4", "C4"], edit_edges, 5),
        (["C6", "C6", "C6"], delete_edges, 10),
        (["C4", "C4", "C4"], delete_edges, 10),
        (["P8", "P8", "P8"], delete_vertices, 3),
        (["T40", "P10"], edit_edges, 2),
        (["karate club", "P8"], edit_edges, 2),
        (["Les Misérables", "C6"], edit_edges, 2),
    ],
    # The search was never run on these while it was tuned.
    "held-out": [
        (["P12", "C25"], edit_edges, 5),
        (["K4", "K5", "K6"], edit_edges, 5),
        (["C4", "C4", "C4", "C4"], edit_edges, 5),
        (["C4", "C8", "C16"], delete_edges, 10),
        (["P5", "P10", "P20"], delete_vertices, 3),
        (["caves", "P7"], edit_edges, 2),
        (["windmill", "C8"], edit_edges, 2),
        (["clustered network", "C5"], edit_edges, 2),
        (["karate club", "Florentine families"], edit_edges, 2),
        (["T15", "T20"], edit_edges, 2),
    ],
    "heavy": [
        (["P20", "P20"], edit_edges, 15),
        (["P20", "P20"], delete_edges, 10),
        (["P20", "P20"], delete_edges, 15),
        (["P20", "P20"], delete_vertices, 10),
        (["C6", "C6", "C6"], delete_edges, 20),
        (["K2", "P40"], edit_edges, 5),
        (["T60", "K2"], edit_edges, 2),
    ],
}


def scattered(edits: int, graph: Adjacency, rng: np.random.Generator) -> tuple[Adjacency, int]:
    return disturb(graph, edits, rng), edits


def bounds(seeds: range) -> None:
    header("Factors", "Edits", f"Met, of {len(seeds)}", "Bound, mean", "Share of the time")
    for product in (STRONG, CARTESIAN):
        for edits in (3, 10, 100):
            met, proved, spent, total = 0, 0, 0.0, 0.0
            for seed in seeds:
                graph = plant(["P40", "C40"], partial(scattered, edits), seed, product)[0]
                result = nearest(graph, product)
                assert result.lower_bounds is not None
                met += result.lower_bounds[0] == result.distances[0]
                proved += result.lower_bounds[0]
                spent += result.seconds["lower bounds"]
                total += sum(result.seconds.values())
            mean, share = f"{proved / len(seeds):.1f}", f"{spent / total:.0%}"
            row(equation(["P40", "C40"], product.sign), edits, met, mean, share)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=[*CASES, "bounds"])
    parser.add_argument("--draws", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1000)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.draws)

    for product in (STRONG, CARTESIAN):  # load the kernels before timing
        nearest(plant(["P40", "C40"], partial(edit_edges, 5), 0, product)[0], product)
    if options.part == "bounds":
        bounds(seeds)
    else:
        case_table(CASES[options.part], seeds, CARTESIAN)


if __name__ == "__main__":
    main()
