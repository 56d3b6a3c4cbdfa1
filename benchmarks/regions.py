"""The paving beside codac's `sivia`, and the time and memory of `hazbound regions`."""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import hazbound
from hazbound.regions.paving import Paving
from hazbound.regions.request import Request
from measure import peak_megabytes, report, seconds

EXAMPLES = Path(__file__).parents[1] / "examples"

# The Ukrainian category A for a gas of 50 MJ/kg and 0.7 kg/m³: ΔP > 5 kPa at 30 m, or a flammable zone past 30 m.
HEAT, DENSITY = 50, 0.7
RANGES = {"mass": (0.1, 20), "participation": (0.1, 1), "substance.lfl": (0.8, 15)}
GAS = {"molar_mass": DENSITY * 22.413, "lfl": 5, "heat_of_combustion": HEAT}
CATEGORY_A = {
    "case": {
        "ruleset": "ua-outdoor",
        "air_temperature": 0,
        "sources": [{"id": "gas", "kind": "gas", "mass": 1, "substance": GAS}],
    },
    "axes": [{"input": f"sources.0.{name}", "min": low, "max": high} for name, (low, high) in RANGES.items()],
}


def by_codac(precision: float) -> tuple[float, float, float]:
    """Seconds, the share proved to be category A, and the share left undecided.

    The axes are scaled to a unit cube, because `sivia` cuts the widest side and would else waste its boxes.
    """
    import codac

    unit = codac.VectorVar(3)
    mass, z, lfl = (low + (high - low) * unit[axis] for axis, (low, high) in enumerate(RANGES.values()))
    reduced = HEAT / 4.52 * mass * z
    pressure = 101 * (0.8 * reduced**0.33 / 30 + 3 * reduced**0.66 / 30**2 + 5 * reduced / 30**3)
    zone = 14.5632 * (mass / (DENSITY * lfl)) ** 0.333
    criterion = codac.AnalyticFunction([unit], codac.max(pressure - 5, zone - 30))
    started = time.perf_counter()
    paving = codac.sivia(codac.IntervalVector([[0, 1]] * 3), criterion, codac.Interval(0, codac.oo), precision)
    elapsed = time.perf_counter() - started
    inner, border = (
        sum(box.volume() for box in paving.boxes(kind)) for kind in (codac.PavingInOut.inner, codac.PavingInOut.bound)
    )
    return elapsed, inner, border


def by_hazbound(undecided: float) -> tuple[float, float]:
    """From reading the request to the last box: the shares of category A and of what is left undecided."""
    space, _study = Request(CATEGORY_A).space()
    paving = Paving(space, 10**10).refine(undecided)
    label = space.outcomes.index("A")
    inner = sum(cells.volumes[labels == label].sum() for cells, labels in paving.decided)
    return float(inner), paving.undecided_volume


def beside_codac(precision: float) -> None:
    theirs, their_inner, undecided = by_codac(precision)
    inner, left = by_hazbound(undecided)
    # Both enclose the true share, so they must overlap, or the two functions are not the same.
    assert left <= undecided
    assert max(inner, their_inner) <= min(inner + left, their_inner + undecided)
    ours = seconds(lambda: by_hazbound(undecided), 9)
    report(f"codac `sivia`, to {100 * undecided:.2f} % undecided", theirs, "s")
    report(f"Hazbound, to {100 * left:.2f} % undecided", ours, "s")
    report("Speed against codac", theirs / ours, "times", at_least=50)


def command(name: str, what: str, at_most: float) -> None:
    """The whole command, from its start, with the estimate and the pictures' data."""
    arguments = [sys.executable, "-m", "hazbound_service", "regions", str(EXAMPLES / "regions" / name), "--json"]
    outputs = []
    taken = seconds(lambda: outputs.append(subprocess.run(arguments, capture_output=True, check=True).stdout), 3)
    undecided = json.loads(outputs[0])["paving"]["undecided"]
    report(f"`hazbound regions`, {what}, to {100 * undecided:.2f} % undecided", taken, "s", at_most=at_most)


def advice() -> None:
    case = json.loads((EXAMPLES / "methane-receiver.json").read_text(encoding="utf-8"))
    times = [seconds(lambda on=on: hazbound.check(case, advice=on), 31) for on in (True, False)]
    report("Advice and map of a questionable gas case", 1000 * float(np.subtract(*times)), "ms")


if __name__ == "__main__":
    # The commands come first: a child's peak memory is never less than its parent's was when it started.
    command("teslenko-coarse.json", "the paper's three factors, figure 11", 2)
    command("teslenko-fine.json", "the paper's three factors, figure 12", 2)
    command("six-factors.json", "six factors", 15)
    report("Peak memory of those commands", peak_megabytes(children=True), "MB", at_most=500)
    advice()
    for precision in (2**-6, 2**-7):
        beside_codac(precision)
