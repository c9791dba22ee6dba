"""Kept machine code is reused, and never after a change to anything that went into it."""

import os
import subprocess
import sys

import pytest

SOURCES = {
    "near/kernel.py": """
from pfd.arrays.jit import kernel
from far.callee import Pair, scaled

@kernel
def answer(pair: Pair):
    return scaled(pair.a)
""",
    "far/callee.py": """
from typing import NamedTuple
from pfd.arrays.jit import inlined

FACTOR = 2

class Pair(NamedTuple):
    a: int; b: int

@inlined
def scaled(x):
    return FACTOR * x
""",
}
PROGRAM = """
from far.callee import Pair
from near.kernel import answer
value = answer(Pair(a=3, b=5))
[code] = answer._compiled.values()
print(value, sum(code.stats.cache_hits.values()))
"""


@pytest.fixture
def run(tmp_path):
    """Gives the kernel's answer, and whether it came from the cache."""
    for name, text in SOURCES.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    settings = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DISABLE_JIT": "0"}
    settings |= {"PFD_KERNELS": "compiled", "XDG_CACHE_HOME": str(tmp_path / "cache")}
    return lambda: subprocess.check_output(
        [sys.executable, "-B", "-c", PROGRAM], cwd=tmp_path, env=os.environ | settings, text=True
    ).split()


def test_only_a_change_that_the_kernel_reaches_compiles_it_again(run, tmp_path):
    assert run() == ["6", "0"]
    callee = tmp_path / "far/callee.py"
    for old, new, outcome in [
        ("FACTOR = 2", "# a remark\nFACTOR = 2", ["6", "1"]),
        ("FACTOR = 2", "FACTOR = 7", ["21", "0"]),
        ("FACTOR * x", "FACTOR + x", ["10", "0"]),
        ("a: int; b: int", "b: int; a: int", ["10", "0"]),
    ]:
        callee.write_text(callee.read_text().replace(old, new))
        assert run() == outcome, new


def test_code_that_was_long_unused_is_removed_and_nothing_else(run, tmp_path):
    cache, digest = tmp_path / "cache", "0123456789" * 2
    ours = [f"pfd/kernels/old-{digest}", f"old-{digest}_{2 * digest}"]
    others = ["pfd/jars", "pfd/kernels/notes", f"backup-{digest}", f"other-{digest}_{2 * digest}"]
    recent = f"pfd/kernels/recent-{digest}"
    for name in [*ours, *others, recent]:
        (cache / name).mkdir(parents=True)
    for name in ours + others:
        os.utime(cache / name, (0, 0))
    run()
    assert [name for name in [*ours, *others, recent] if not (cache / name).exists()] == ours


def test_a_damaged_file_is_compiled_again(run, tmp_path):
    run()
    [code] = tmp_path.glob("cache/**/*.nbc")
    code.write_bytes(code.read_bytes()[:100])
    assert run() == ["6", "0"]
    assert run() == ["6", "1"]


def test_a_folder_that_cannot_be_made_costs_only_time(run, tmp_path):
    (tmp_path / "cache").touch()
    assert run() == ["6", "0"]
