"""Division by kappa = 1 + e cos f, and the canonical form of powers of the radius r = p/kappa."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

import poisson as ps
from poisson.algebra.rekeying import rekeyed
from poisson.declared.blocks import HIGHEST_POWER
from poisson.errors import LimitError

if TYPE_CHECKING:
    from poisson import Ring, Series


def kappa(ring: Ring) -> Series:
    return 1 + ring["e"] * ps.cos(ring["f"])


def divide(series: Series) -> tuple[Series, Series]:
    """For a series free of r, the quotient by kappa and the remainder a + b sin f, with a and b free of f."""
    ring, multiples = series.ring, _multiples(series)
    if multiples.max(initial=0) > HIGHEST_POWER:
        raise LimitError(f"closed forms take multiples of f up to {HIGHEST_POWER}, not {multiples.max()}")
    over_e = ring["e"] ** -1
    rest = [series.where(multiples == j) for j in range(multiples.max(initial=1) + 1)]
    quotients = []
    while len(rest) > 2:
        # e cos f times a harmonic is half of the one above it and half of the one below.
        top = rest.pop()
        quotients.append(2 * _lowered(top) * over_e)
        rest[-1] -= quotients[-1]
        rest[-2] -= _lowered(top, 2)
    last = _lowered(rest[1]) * over_e
    return ps.total([*quotients, last]), rest[0] + rest[1] - kappa(ring) * last


def without_kappa(series: Series) -> tuple[int, Series]:
    """The highest power of kappa that divides a series free of r, and the quotient."""
    count = 0
    while series.degrees("f") != (0, 0):
        quotient, remainder = divide(series)
        if remainder:
            break
        series, count = quotient, count + 1
    return count, series


def remainder_parts(remainder: Series) -> tuple[Series, Series]:
    """a and b of a + b sin f."""
    return free_of_f(remainder), 2 * free_of_f(remainder * ps.sin(remainder.ring["f"]))


def free_of_f(series: Series) -> Series:
    return series.where(_multiples(series) == 0)


def reduce(series: Series) -> Series:
    """Partial fractions in kappa: 1/r is written out, and a power of r keeps only a factor a + b sin f."""
    ring = series.ring
    lowest, highest = series.degrees("r")
    if lowest == highest == 0:
        return series
    has_radius = series.key_arrays()[0][:, ring.variable_names.index("r")] != 0
    if lowest >= 0 and not _multiples(series)[has_radius].any():
        return series
    if max(-lowest, highest) > HIGHEST_POWER:
        raise LimitError(f"closed forms take powers of r up to {HIGHEST_POWER}")
    p, levels = _parameter(ring), series.collect("r")
    parts = [factor * (kappa(ring) / p) ** -power for power, factor in levels.items() if power <= 0]
    carried = series - series
    for power in range(int(highest), 0, -1):
        quotient, remainder = divide(levels.get(power, 0) + carried)
        parts.append((remainder.rebased(ring.free) * ring.free["r"] ** power).rebased(ring))
        carried = p * quotient
    return ps.total([*parts, carried])


def power(series: Series, exponent: Fraction | float) -> Series | None:
    """A power of a multiple of kappa, or None for another series."""
    if series.degrees("r") != (0, 0):
        return None
    ring, (count, rest) = series.ring, without_kappa(series)
    whole = int(count * exponent)
    if not whole or whole != count * exponent:
        return None
    return (ring["r"] / _parameter(ring)) ** -whole * rest**exponent


def where_cosine_is(cosine: Series) -> Series | None:
    """The radius where cos f has this value, if the ring can write it."""
    ring = cosine.ring
    if cosine == ps.cos(ring["f"]):
        return ring["r"]
    if cosine * cosine == 1:
        return ring["L"] ** 2 / ring["mu"] * (1 - ring["e"] * cosine)
    return _parameter(ring) if cosine == 0 else None


def _parameter(ring: Ring) -> Series:
    """p = a eta**2."""
    return ring["G"] ** 2 / ring["mu"]


def _multiples(series: Series) -> np.ndarray:
    return abs(series.key_arrays()[1][:, series.ring.angle_names.index("f")])


def _lowered(series: Series, steps: int = 1) -> Series:
    """Each multiplier of f moved toward zero."""
    column = series.ring.angle_names.index("f")
    exponents, multipliers, is_sine = series.key_arrays()
    multipliers[:, column] -= steps * np.sign(multipliers[:, column])
    return rekeyed(series, np.arange(len(series)), (exponents, multipliers, is_sine))
