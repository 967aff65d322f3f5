"""The arguments of the series: their rates, Musen (8) and (9), and their names."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

import poisson as ps
from theories.musen.orbit import Orbit

ANGLES = ("g", "g_prime", "omega", "omega_prime")
_SHOWN = ("g", "g'", "omega", "omega'", "theta")


class Divisor(NamedTuple):
    """An argument, by its multipliers of g, g', omega, omega' (and theta), with its rate in units of n0."""

    multipliers: tuple[int, ...]
    rate: float

    def __str__(self) -> str:
        parts = [
            f"{'-' if k < 0 else '+'} {f'{abs(k)} ' if abs(k) > 1 else ''}{name}"
            for k, name in zip(self.multipliers, _SHOWN, strict=False)
            if k
        ]
        return " ".join(parts).removeprefix("+ ") or "0"


def float_ring(orbit: Orbit, cutoff: float) -> ps.Ring:
    return ps.Ring(angles=(*ANGLES, "theta") if orbit.plane_moves else ANGLES, field="float", cutoff=cutoff)


def advances(y: Any, alpha: Any, eta: Any) -> dict[str, Any]:
    """What the three secular motions add to each angle."""
    return {"omega": y + alpha - eta, "omega_prime": alpha + eta, "theta": -(alpha + eta)}


def angle_rates(orbit: Orbit, y: float, alpha: float, eta: float) -> dict[str, float]:
    """The rate of each angle of the ring, in the ring's order."""
    added = advances(y, alpha, eta)
    rates = {
        "g": 1.0,
        "g_prime": orbit.n_prime,
        "omega": added["omega"],
        "omega_prime": orbit.y_prime + added["omega_prime"],
    }
    if orbit.plane_moves:
        rates["theta"] = added["theta"] - math.cos(math.radians(orbit.i_prime)) * orbit.node_rate_prime
    return rates


def frequencies(series: ps.Series, rates: Mapping[str, float]) -> np.ndarray:
    """The size of the rate of each term's argument."""
    return np.abs(series.arrays().multipliers @ np.array(list(rates.values())))


def sizes(series: ps.Series) -> np.ndarray:
    return np.abs(series.arrays().coefficients)


def largest(series: ps.Series) -> float:
    return float(sizes(series).max(initial=0.0))


def is_periodic(series: ps.Series) -> np.ndarray:
    return np.asarray(series.arrays().multipliers.any(axis=1))


def constant(series: ps.Series) -> float:
    return amplitude(series, ())


def amplitude(series: ps.Series, multipliers: Sequence[int]) -> float:
    """An argument's coefficient in a series of cosines alone or sines alone. Missing multipliers are 0."""
    terms = series.arrays()
    wanted = np.zeros(len(series.ring.angle_names), int)
    wanted[: len(multipliers)] = multipliers
    sign = -1 if next(filter(None, multipliers), 0) < 0 else 1
    found = (terms.multipliers == sign * wanted).all(axis=1)
    return float(terms.coefficients[found] @ np.where(terms.is_sine[found], sign, 1))


def periodic(series: ps.Series) -> ps.Series:
    """The series less its constant term."""
    return series.where(is_periodic(series))
