"""From the force function to the solution, by two of von Zeipel's transformations.

Brouwer's Hamiltonian F is minus the energy. The first transformation removes the mean anomaly, and the
second the argument of the perigee.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import poisson as ps
from poisson.canonical import ZeipelForm, von_zeipel
from poisson.closed_form import Delaunay
from poisson.elliptic import legendre
from poisson.support import whole_number

__all__ = ["Solution", "brouwer", "zonal"]

# The series grow as the fourth power of the degree.
HIGHEST_DEGREE = 30

# The paper's coefficients, and in them the B_n of the force function (mu/r)(1 + sum B_n P_n/r**n).
COEFFICIENTS = {2: "k2", 3: "A30", 4: "k4", 5: "A50"}
STRENGTHS = {2: "-2*k2", 3: "A30", 4: "8/3*k4", 5: "A50"}
_CRITICAL_DIVISOR = {"D": "1 - 5*theta**2"}


@dataclass(frozen=True)
class Solution:
    """What one harmonic adds to the motion: J2 through its square, and any other at first order.

    An element is one of L, G, H, l, g, h, a, e, I by name, or any series or angle of `orbit.ring`.
    """

    orbit: Delaunay
    degree: int
    strength: ps.Series
    oblateness: ps.Series

    @cached_property
    def force(self) -> ps.Series:
        """The harmonic's part of the force function, and so of F: Eq. 2."""
        return _harmonic(self.orbit, self.degree, self.strength)

    @cached_property
    def short(self) -> ZeipelForm:
        """The removal of l, which gives F* and S1: Eqs. 9-11."""
        return self._without_mean_anomaly(self.force, order=2 if self.degree == 2 else 1)

    @cached_property
    def long(self) -> ZeipelForm:
        """The removal of g, which gives F** and S1*: Eqs. 33, 34. Other harmonics count as second order."""
        terms = self.short.terms
        if self.degree != 2:
            main = self._without_mean_anomaly(_harmonic(self.orbit, 2, self.oblateness), order=1)
            terms = (*main.terms, terms[1])
        return von_zeipel(terms, self.orbit.pairs, order=2, angles="g")

    @property
    def secular(self) -> ps.Series:
        """The harmonic's part of F**. That of J2 includes the Keplerian term."""
        return self.long.hamiltonian if self.degree == 2 else self.long.terms[2]

    def rate(self, angle: str) -> ps.Series:
        """The secular rate of l, g or h: Eqs. 39-41."""
        if angle not in ("l", "g", "h"):
            raise ps.PoissonError(f"the angles with a secular rate are l, g and h, not {angle!r}")
        return -self.secular.diff(angle.upper())

    def short_period(self, element: str | ps.Series | ps.Angle) -> ps.Series:
        """The osculating value less the primed one: Eqs. 17-22."""
        return self._perturbation(self.short, element)

    def long_period(self, element: str | ps.Series | ps.Angle) -> ps.Series:
        """The primed value less the mean, double-primed one: Eqs. 35-38."""
        return self._perturbation(self.long, element)

    def _without_mean_anomaly(self, force: ps.Series, order: int) -> ZeipelForm:
        return von_zeipel([-self.orbit.kepler, force], self.orbit.pairs, order=order, angles="l")

    def _perturbation(self, form: ZeipelForm, element: str | ps.Series | ps.Angle) -> ps.Series:
        orbit = self.orbit
        if element == "I":
            return -form.perturbation(orbit.theta) / orbit.s
        if element == "a":
            return form.perturbation(orbit.a)
        return form.perturbation(orbit[element] if isinstance(element, str) else element)


def brouwer(degree: int = 2) -> Solution:
    """A harmonic of degree 2 to 5, in the paper's k2, A30, k4 and A50. All four share one ring."""
    degree = whole_number("the degree", degree, 2, max(COEFFICIENTS))
    orbit = Delaunay(list(COEFFICIENTS.values()), divisors=_CRITICAL_DIVISOR)
    return Solution(orbit, degree, orbit.ring(STRENGTHS[degree]), orbit.ring(STRENGTHS[2]))


def zonal(degree: int) -> Solution:
    """Any zonal harmonic, in J2, Jn (named J7 and so on) and the equatorial radius R."""
    degree = whole_number("the degree", degree, 2, HIGHEST_DEGREE)
    orbit = Delaunay([*dict.fromkeys(["J2", f"J{degree}"]), "R"], divisors=_CRITICAL_DIVISOR)
    strength, oblateness = (-orbit[f"J{n}"] * orbit["R"] ** n for n in (degree, 2))
    return Solution(orbit, degree, strength, oblateness)


def _harmonic(orbit: Delaunay, degree: int, strength: ps.Series) -> ps.Series:
    return orbit.mu * strength * orbit.r ** -(degree + 1) * legendre(degree, orbit.sin_latitude)
