"""Remake docs/report.png: a shuffled product with six wrong edges, and what pfd finds in it."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pfd

with tempfile.TemporaryDirectory() as folder:
    file = Path(folder) / "mesh.txt"
    generate = ["generate", "P8xP20", str(file), "--shuffle", "--edits", "6", "--seed", "3"]
    subprocess.run([sys.executable, "-m", "pfd", *generate], check=True)
    figure = pfd.factor(file, method="nearest").draw()

figure.savefig(Path(__file__).parents[1] / "docs" / "report.png", dpi=170)
