"""The series in numbers, for the Moon or another satellite."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import NamedTuple

import mpmath

import poisson as ps
from poisson.support import real_number
from theories.delaunay.notation import ARGUMENTS

# e^2 and gamma^2 count as small up to this share of m.
_SMALL_BESIDE_M = 0.25
# The perigee's coefficients grow about sixfold with each power of m.
_LARGEST_M = 0.15


class ConvergenceWarning(UserWarning):
    """The satellite's constants are not small in the way that the series assume."""


@dataclass(frozen=True, kw_only=True)
class Satellite:
    """Delaunay's constants. `dataclasses.replace` makes a changed copy.

    - `m` is n'/n, negative for a retrograde satellite, and `ratio` is a/a'.
    - `e` and `ep` are the eccentricities of the satellite and of the Sun. On an ellipse `gamma` is sin(i/2).
    - `sigma` is the satellite's share of its own and its planet's mass.
    - `nu` is the share of those two in the mass of all three bodies.
    """

    m: float  # n'/n, negative for a retrograde satellite
    e: float = 0.0
    ep: float = 0.0
    gamma: float = 0.0
    ratio: float = 0.0  # a/a'
    sigma: float = 0.0  # the satellite's share of its own and its planet's mass
    nu: float = 0.0  # the share of those two in the mass of all three bodies

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            value = real_number(name, getattr(self, name))
            object.__setattr__(self, name, value)
            if name != "m" and not 0 <= value < 1:
                raise ps.PoissonError(f"{name} must be at least 0 and below 1, not {value:g}")
        if not 0 < abs(self.m) < 1:
            raise ps.PoissonError(
                f"m must lie between -1 and 1, and not be 0, since the series divide by it; it is {self.m:g}"
            )

    @property
    def values(self) -> dict[str, float]:
        """A value for each variable that a series of the theory may hold."""
        return {
            "m": self.m,
            "mbar": self.m / (1 - self.m),
            "e": self.e,
            "ep": self.ep,
            "gamma": self.gamma,
            "alpha": (1 - 2 * self.sigma) * self.ratio,
            "beta": self.sigma * (1 - self.sigma) * self.ratio**2,
            "nu": self.nu,
        }


# The main problem of ELP 2000-82. e and gamma give its 22639.55" sin l and 18461.40" sin F, and the rest are
# those of theories.musen.MOON.
MOON = Satellite(
    m=129597742.34 / 1732559343.18,
    e=0.054900489061,
    ep=0.01670924,
    gamma=0.044886966838,
    ratio=0.002571881335,
    sigma=0.012150568,
    nu=3.0404e-06,
)
"""Delaunay's constants for the Moon."""


class Rates(NamedTuple):
    """The motions of perigee and node, in units of the mean motion."""

    perigee: float
    node: float


class Motion(NamedTuple):
    """The coordinates as float series in D, l, lp and F, and the two rates as numbers."""

    longitude: ps.Series
    latitude: ps.Series
    parallax: ps.Series
    perigee: float
    node: float


def motion(series: Mapping[str, ps.Series], satellite: Satellite, parameter: str) -> Motion:
    _require_choice("parameter", parameter, ("m", "hill"))
    _examine(satellite)
    longitude, latitude, parallax, perigee, node = (
        _summed(each, satellite, parameter) for each in series.values()
    )
    return Motion(longitude, latitude, parallax, float(perigee), float(node))


def rates(perigee: ps.Series, node: ps.Series, satellite: Satellite, method: str) -> Rates:
    _require_choice("method", method, ("m", "hill", "pade"))
    _examine(satellite)
    if method == "pade":
        return Rates(_by_pade(perigee, satellite), _by_pade(node, satellite))
    return Rates(float(_summed(perigee, satellite, method)), float(_summed(node, satellite, method)))


def in_hills_parameter(series: ps.Series) -> ps.Series:
    weights = {"mbar" if name == "m" else name: weight for name, weight in series.ring.weights.items()}
    ring = ps.Ring(list(weights), ARGUMENTS, weights=weights, order=series.ring.order)
    return series.subs(m=ring["mbar"] / (1 + ring["mbar"]), into=ring)


def _summed(series: ps.Series, satellite: Satellite, parameter: str) -> ps.Series:
    if parameter == "hill":
        series = in_hills_parameter(series)
    values = {name: satellite.values[name] for name in series.ring.variable_names}
    return series.assume_order(None).subs(values, into=ps.Ring(angles=ARGUMENTS, field="float"))


def _by_pade(rate: ps.Series, satellite: Satellite) -> float:
    """Each product of the other variables has its own series in m, and so its own approximants."""
    others = rate.ring.variable_names[1:]
    shares = []
    for powers, part in rate.split(*others).items():
        in_m = {term.exponents[0]: term.coefficient for term in part.terms()}
        lowest = min(in_m)
        highest = lowest + int(rate.order or 0) - int(part.degrees()[0])
        factor = math.prod(satellite.values[name] ** k for name, k in zip(others, powers, strict=True))
        coefficients = [in_m.get(k, 0) for k in range(lowest, highest + 1)]
        shares.append(factor * satellite.m**lowest * pade(coefficients, satellite.m))
    return math.fsum(shares)


def pade(coefficients: Sequence[Fraction | int], x: float) -> float:
    """The median at x of the three Padé approximants nearest to diagonal; with fewer, the plain sum.

    Any one of them may have a pole close to x that the function lacks. The other two then outvote it.
    """
    context = mpmath.MPContext()
    context.dps = 30 + 3 * len(coefficients)
    numbers = [context.mpf(c.numerator) / c.denominator for c in coefficients]
    degree = len(numbers) - 1

    def at_x(polynomial: Sequence[mpmath.mpf]) -> mpmath.mpf:
        return sum(c * x**k for k, c in enumerate(polynomial))

    values = []
    for below in sorted(range(degree + 1), key=lambda below: abs(2 * below - degree)):
        # mpmath has two ways of finding the equations singular.
        with suppress(ZeroDivisionError, TypeError):
            numerator, denominator = context.pade(numbers, degree - below, below)
            values.append(float(at_x(numerator) / at_x(denominator)))
        if len(values) == 3:
            return sorted(values)[1]
    return float(at_x(numbers))


def _examine(satellite: Satellite) -> None:
    if not isinstance(satellite, Satellite):
        raise ps.PoissonError(f"expected a delaunay.Satellite, such as MOON, not {type(satellite).__name__}")
    m = abs(satellite.m)
    doubts = [
        f"{name}^2 = {square:.3g} is not small beside m = {m:.3g}, as the long-period divisors assume"
        for name, square in (("e", satellite.e**2), ("gamma", satellite.gamma**2))
        if square > _SMALL_BESIDE_M * m
    ]
    if m > _LARGEST_M:
        doubts.append(f"m = {m:.3g} is past {_LARGEST_M}, near where the perigee's series diverges")
    for doubt in doubts:
        warnings.warn(f"{doubt}; the sums may be far from the motion", ConvergenceWarning, stacklevel=4)


def _require_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise ps.PoissonError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
