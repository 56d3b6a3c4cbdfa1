"""Mypy, as the project sets it up, rejects a wrong call of a formula and accepts every right one."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

CALLS = """
from typing import assert_type

from hazbound.arrays import FloatArray
from hazbound.graph.formula import Formula, formula
from hazbound.graph.nodes import Expr


@formula("P", label="Overpressure")
def overpressure(mass: Expr, distance: Expr, doubled: bool = False) -> Expr:
    return (2 if doubled else 1) * mass / distance


def calls(m: Expr, distances: FloatArray, bare: Formula) -> Formula:
    assert_type(overpressure(m, m), Expr)
    assert_type(overpressure(m, 30), Expr)
    assert_type(overpressure(m, distance=30.0), Expr)
    assert_type(overpressure(m, 30, doubled=True), Expr)
    assert_type(overpressure(6677, distances), FloatArray)
    assert_type(bare(m, 30, "any", name=m), Expr)
    assert_type(overpressure(*[m], 30), Expr)
    round(overpressure(6677, 30))
    overpressure(m)  # wrong
    overpressure(6677)  # wrong
    overpressure(m, distanse=30)  # wrong
    overpressure(m, 30, True, 1)  # wrong
    overpressure(m, "30")  # wrong
    overpressure(m, m > 30)  # wrong
    overpressure(m, 30, doubled=m)  # wrong
    return overpressure
"""


def test_mypy_rejects_the_wrong_calls_and_no_others(tmp_path):
    snippet = tmp_path / "calls.py"
    snippet.write_text(CALLS)
    # It runs in the project's folder, so that it finds the settings and reuses the cache of `make lint`.
    run = subprocess.run([sys.executable, "-m", "mypy", snippet], cwd=ROOT, capture_output=True, text=True)
    rejected = {int(number) for number in re.findall(r"calls\.py:(\d+): error", run.stdout)}
    wrong = {number for number, line in enumerate(CALLS.splitlines(), start=1) if line.endswith("# wrong")}
    assert rejected == wrong, run.stdout + run.stderr
