"""Time against the term pairs that survive truncation, and memory against the size of the result.

    python benchmarks/scaling.py

Each product runs on one thread in a process of its own, whose peak memory
includes Python, Numba and the factors.
"""

from __future__ import annotations

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from timing import least_times, shown, use_threads

import poisson as ps


def lunar(order: int) -> tuple[ps.Series, ps.Series]:
    ring = ps.Ring("e ep gamma m", "l lp F D", order=order)
    return (
        ring("1/(1 - e*cos(l) - ep*cos(lp)/2 - gamma**2*cos(2*F) - m*(1 + cos(2*D))/3)"),
        ring("exp(e*sin(l) + ep*sin(lp) + gamma**2*sin(2*F) + m*(1 + sin(2*D)))"),
    )


def sparse(power: int) -> tuple[ps.Series, ps.Series]:
    ring = ps.Ring("x y z t u")
    return (
        ring("1 + x + y + 2*z**2 + 3*t**3 + 5*u**5") ** power,
        ring("1 + u + t + 2*z**2 + 3*y**3 + 5*x**5") ** power,
    )


def measure(family: str, size: int) -> str:
    a, b = {"lunar": lunar, "sparse": sparse}[family](size)
    degrees = [factor.key_arrays()[0].sum(axis=1) for factor in (a, b)]
    pairs = (
        len(a) * len(b)
        if a.order is None
        else int(np.searchsorted(degrees[1], size - degrees[0], "right").sum())
    )
    terms = len(a * b)
    (seconds,) = least_times([lambda: a * b], 2)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    cells = (
        f"{pairs:,}",
        f"{terms:,}",
        shown(seconds),
        f"{seconds / pairs * 1e9:.2f} ns",
        f"{peak:.2f} GB",
    )
    return f"| {family}, {size} | {' | '.join(cells)} |"


def main() -> None:
    use_threads(1)
    print("| Product | Pairs | Terms | Time | Per pair | Peak memory |\n" + "| --- " * 6 + "|")
    for case in ("lunar", 15), ("lunar", 18), ("lunar", 22), ("sparse", 12), ("sparse", 14):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            print(process.submit(measure, *case).result(), flush=True)


if __name__ == "__main__":
    main()
