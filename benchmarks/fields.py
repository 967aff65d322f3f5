"""One product in each inexact field: the Fourier series of the standard workloads, with and without a cutoff.

    python benchmarks/fields.py

The factors are scaled by a number and by its reciprocal. That fills every part and every bit of their
coefficients, and leaves the product as it was.
"""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from operator import mul
from typing import Any

from drivers.with_poisson import converted, load_kernels
from operands import fourier
from timing import least_times, print_heading, print_row, shown, use_threads

ROUNDS = 3
CUTOFF = 1e-12
TURN, FILLER = 0.6 + 0.8j, Fraction(100, 101)
FIELDS: dict[str, tuple[str, int | None, Any, Any]] = {
    "Doubles": ("float", None, 1, 1),
    "Complex doubles": ("complex", None, TURN, 1),
    "200 bits": ("float", 200, 1, FILLER),
    "Complex, 200 bits": ("complex", 200, TURN, FILLER),
}


def times(cutoff: float) -> list[float]:
    a, b = (converted(factor, field="float", cutoff=cutoff) for factor in fourier())
    calls = []
    for name, (field, precision, turn, filler) in FIELDS.items():
        ring = a.ring.replace(field=field, precision=precision)
        calls.append(partial(mul, ring(a) * turn * filler, ring(b) / turn / filler))
        if (calls[-1]() - ring(a * b)).chop(2 * cutoff or 1e-14):
            raise SystemExit(f"{name}: the product is not the real one")
    return least_times(calls, ROUNDS)


def main() -> None:
    use_threads(1)
    load_kernels()
    whole, cut = times(0.0), times(CUTOFF)
    print_heading("Coefficients", "Whole", "Over doubles", f"Cut at {CUTOFF}", "Over doubles")
    for name, x, y in zip(FIELDS, whole, cut, strict=True):
        print_row(name, shown(x), f"{x / whole[0]:.2g}", shown(y), f"{y / cut[0]:.2g}")


if __name__ == "__main__":
    main()
