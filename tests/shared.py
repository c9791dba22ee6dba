"""The public graphs kept beside the checkout. They belong to others, so they may be absent."""

import csv
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
DATA = Path(__file__).parents[2] / "shared" / "data"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="no public graphs in ../shared/data")


def rows(table):
    """The rows of a tab-separated table as dicts; none if it is absent."""
    if not table.exists():
        return []
    with table.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
