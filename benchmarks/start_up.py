"""Whole processes, on a small file."""

import os
import sys
from pathlib import Path

from benchmarks.measuring import PFD, command, heading, row

_TRIVIAL_FLOW = "from prefect import flow; flow(name='trivial')(lambda: None)()"


def measure(folder: Path) -> None:
    def python(code: str) -> float:
        return command(sys.executable, "-c", code, repeats=5)

    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command(PFD, "generate", "P5xC6", file := folder / "small.txt", "--shuffle")
    first = command(PFD, "factor", file, env=os.environ | {"NUMBA_CACHE_DIR": str(folder / "cold")})
    heading("Start-up")
    row(
        "`pfd --help`", command(PFD, "--help", repeats=5), "import numpy", python("import numpy"), 3
    )
    imports = "import networkx, numba, pyarrow"
    row("`pfd factor FILE`", command(PFD, "factor", file, repeats=5), imports, python(imports), 1.5)
    runs = [command(PFD, "run", file, "--graph", f"small-{i}") for i in range(5)]
    row("`pfd run FILE`, servers up", min(runs), "a trivial flow", python(_TRIVIAL_FLOW), 2)
    print(
        f"\nThe first `pfd factor`, which compiles the kernels, takes {first:.0f} s (target: 30)."
    )
