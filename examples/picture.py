"""Remake docs/report.png: an L-shaped mesh, and the cut link and dead node that pfd finds in it."""

from pathlib import Path

import pfd

examples = Path(__file__).resolve().parent
figure = pfd.factor(examples / "fabric.csv", method="auto").draw()
figure.savefig(examples.parent / "docs" / "report.png", dpi=170)
