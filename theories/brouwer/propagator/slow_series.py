"""The series of averaging.py with a planet's constants put in, and the geometry of their variables.

Units have mu = radius = 1. A point is a row of VARIABLES, for an orbit mirrored to be direct.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

import poisson as ps
from poisson.orbits import Elements, Planet, state_from_polar
from theories.brouwer.propagator.averaging import FACTORS, HARMONICS, averaged
from theories.brouwer.propagator.cache import Arrays, stored
from theories.brouwer.propagator.motion import RETROGRADE
from theories.brouwer.propagator.slow_loops import sum_series

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

PSI, M, G, GAP = 4, 5, 6, 7


class Sums:
    """One series for each variable, from the arrays that `_laid_out` makes of them."""

    def __init__(self, coefficients: Floats, columns: NDArray[np.int64], planet: Planet) -> None:
        rows, powers, of_harmonics, described = np.split(
            columns.copy(), np.cumsum([1, len(FACTORS), len(HARMONICS)]), axis=1
        )
        sizes = coefficients * np.prod(np.array([*planet.zonals.values()]) ** of_harmonics, axis=1)
        powers[:, FACTORS.index("G")] *= -1
        if (powers < 0).any():
            raise ArithmeticError("a derived term is singular on a circular or an equatorial orbit")
        monomials, monomial = np.unique(powers, axis=0, return_inverse=True)
        waves, wave = np.unique(described, axis=0, return_inverse=True)
        labels = np.column_stack([rows, monomial.ravel(), wave.ravel()])
        terms, merged = np.unique(labels, axis=0, return_inverse=True)
        self._arrays = (np.bincount(merged.ravel(), sizes), terms, monomials, waves)

    def __call__(self, points: Floats, constants: Floats) -> Floats:
        return sum_series(*self._arrays, points, constants)


def rates_and_corrections(planet: Planet, order: int) -> tuple[Sums, Sums]:
    higher_zonals = any((planet.j3, planet.j4, planet.j5))

    def derive() -> Arrays:
        series = averaged(order, higher_zonals)
        return _laid_out("rates", series.rates) | _laid_out("periodic", series.corrections)

    arrays = stored("averaged", order, higher_zonals, derive)
    rates, periodic = (Sums(arrays[x], arrays[f"{x}_columns"], planet) for x in ("rates", "periodic"))
    return rates, periodic


def _laid_out(name: str, series: Sequence[ps.Series]) -> Arrays:
    """The coefficients, and for each its series, exponents, multipliers of f and u, and flag for a sine."""
    parts = zip(*(x.arrays() for x in series), strict=True)
    exact, exponents, multipliers, is_sine = map(np.concatenate, parts)
    rows = np.repeat(np.arange(len(series)), [len(x) for x in series])
    columns = np.column_stack([rows, exponents, multipliers[:, :2], is_sine]).astype(np.int64)
    return {name: exact.astype(float), f"{name}_columns": columns}


def points_of(states: Floats, planet: Planet) -> tuple[Floats, Floats, Floats]:
    """The point, the constants H and sqrt(-2 E), and the sense of each state. `planet` is in these units."""
    momentum = np.cross(states[:, :3], states[:, 3:])
    size = np.linalg.norm(momentum, axis=-1)
    sense = np.where(momentum[:, 2] < RETROGRADE * size, -1.0, 1.0)
    r = np.linalg.norm(states[:, :3], axis=-1)
    out = states[:, :3] / r[:, None]
    ahead = np.cross(momentum, out) / size[:, None]
    excess = 2 * r * r * (planet.potential(states[:, :3]) + 1 / r)
    Phi = np.sqrt(size**2 + excess)
    root = np.sqrt(-2 * planet.energy(states))

    e_cos_f, e_sin_f, eta = Phi**2 / r - 1, Phi * np.vecdot(out, states[:, 3:]), Phi * root
    centre = eta * e_sin_f / (1 + e_cos_f) + 2 * np.arctan2(e_sin_f, 1 + eta + e_cos_f)
    psi = np.arctan2(sense * out[:, 1] - ahead[:, 0], out[:, 0] + sense * ahead[:, 1])
    points = [e_cos_f, e_sin_f, ahead[:, 2], out[:, 2], psi, centre, size, -excess / (size + Phi)]
    return np.column_stack(points), np.column_stack([sense * momentum[:, 2], root]), sense


def advanced(points: Floats, angle: Floats) -> Floats:
    """The points further along their Kepler ellipses, by this much true anomaly."""
    moved = points.copy()
    moved.view(complex)[:, :2] *= np.exp(1j * angle)[:, None]
    moved[:, PSI : M + 1] += angle[:, None]
    return moved


def distance(points: Floats) -> Floats:
    return (points[:, G] - points[:, GAP]) ** 2 / (1 + points[:, 0])


def states_of(points: Floats, H: float, sense: float) -> Floats:
    r, (i, u) = distance(points), _plane(points, H)
    radial = points[:, 1] / (points[:, G] - points[:, GAP])
    states = state_from_polar(r, u, points[:, PSI] - u, i, radial, points[:, G] / r)
    states[:, 1::3] *= sense
    return states


def elements_of(points: Floats, constants: Floats, sense: Floats) -> Elements:
    """The elements whose actions are those of the points, and whose mean anomaly is f - m."""
    Lambda = 1 / constants[:, 1]
    L, Phi = Lambda + points[:, GAP], points[:, G] - points[:, GAP]
    # From L - G = Lambda - Phi, with no difference of nearly equal numbers.
    e = np.hypot(points[:, 0], points[:, 1]) * Lambda / L * np.sqrt((L + points[:, G]) / (Lambda + Phi))
    f, (i, u) = np.arctan2(points[:, 1], points[:, 0]), _plane(points, constants[:, 0])
    angles = np.array([sense * (points[:, PSI] - u), u - f, f - points[:, M]])
    return Elements(L * L, e, np.where(sense > 0, i, np.pi - i), *angles % (2 * np.pi) % (2 * np.pi))


def _plane(points: Floats, H: Floats | float) -> tuple[Floats, Floats]:
    """The inclination and the argument of latitude."""
    s = np.hypot(points[:, 2], points[:, 3])
    return np.arctan2(s, H / points[:, G]), np.arctan2(points[:, 3], points[:, 2])
