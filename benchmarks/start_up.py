"""Whole processes on a small graph: with no machine code kept, and with all of it."""

import os
import sys
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

from benchmarks.measuring import PFD, cells, children_time, command, heading

PIPE = Path(__file__).parents[1] / "examples" / "pipe.csv"
_MESH = "import networkx as nx, pfd; g = nx.strong_product(nx.path_graph(6), nx.cycle_graph(8)); "
_NEAREST = _MESH + "g.remove_edge((2, 3), (2, 4)); pfd.factor(g, method='nearest').edits"
_LATTICE = (
    "import networkx as nx, pfd; g = nx.grid_2d_graph(6, 8); g.remove_edge((2, 3), (2, 4)); "
    "pfd.factor(g, method='nearest', product='cartesian').edits"
)

processor_time = partial(command, clock=children_time)


def measure(folder: Path) -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command(PFD, "generate", "C8xP12", tube := folder / "tube.txt", "--product", "cartesian")
    heading("The first answer", "Work", "Empty cache", "Compiled", "Ratio")
    compare("`pfd factor examples/pipe.csv`", folder, PFD, "factor", PIPE)
    compare("`pfd.factor` of P6 ⊠ C8", folder, sys.executable, "-c", _MESH + "pfd.factor(g)")
    compare("`nearest`, with an edge removed", folder, sys.executable, "-c", _NEAREST)
    compare("`pfd factor` of C8 □ P12", folder, PFD, "factor", tube, "--product", "cartesian")
    compare("Cartesian `nearest`, on P6 □ P8", folder, sys.executable, "-c", _LATTICE)
    compiling = processor_time(
        PFD, "factor", PIPE, env=empty_cache(folder) | {"PFD_KERNELS": "compiled"}
    )
    print(f"\nWith all that it needs to compile, `pfd factor` takes {compiling:.0f} s.")


def compare(name: str, folder: Path, *words: object) -> None:
    first = min(processor_time(*words, env=empty_cache(folder)) for _ in range(2))
    later = processor_time(*words, repeats=3, env=os.environ | {"PFD_KERNELS": "compiled"})
    cells(name, f"{first:.2f} s", f"{later:.2f} s", f"{first / later:.1f}")


def empty_cache(folder: Path) -> dict[str, str]:
    return os.environ | {"NUMBA_CACHE_DIR": mkdtemp(dir=folder), "PFD_KERNELS": "auto"}
