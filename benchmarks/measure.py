"""Timing and reporting, shared by the benchmarks."""

import resource
import statistics
import time
from collections.abc import Callable


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median wall time."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def peak_megabytes(children: bool = False) -> float:
    return resource.getrusage(resource.RUSAGE_CHILDREN if children else resource.RUSAGE_SELF).ru_maxrss / 1024


def report(what: str, value: float, unit: str, *, at_most: float | None = None, at_least: float | None = None) -> None:
    """One row of a Markdown table."""
    target = ""
    if at_most is not None:
        target = f"≤ {_figure(at_most)}"
    elif at_least is not None:
        target = f"≥ {_figure(at_least)}"
    missed = (at_most is not None and value > at_most) or (at_least is not None and value < at_least)
    print(f"| {what} | {_figure(value)} {unit} | {target}{' (missed)' if missed else ''} |", flush=True)


def _figure(value: float) -> str:
    """Return the value to three significant digits."""
    return f"{float(f'{value:.3g}'):g}"
