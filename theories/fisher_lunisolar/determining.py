"""The satellite's part of the determining function, in closed form (Fisher, Eqs. 11-16, 21 and 22)."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import poisson as ps

RING = ps.Ring(variables="e eta a_over_r", angles="E")


class Pair(NamedTuple):
    """The factors of the cosine and of the sine of a slow argument."""

    cosine: ps.Series
    sine: ps.Series


def ellipse(ring: ps.Ring) -> tuple[ps.Series, ps.Series, ps.Series]:
    """Eq. 13: r/a, (r/a) cos f and (r/a) sin f in the eccentric anomaly."""
    e, eta, E = ring["e"], ring["eta"], ring["E"]
    return 1 - e * ps.cos(E), ps.cos(E) - e, eta * ps.sin(E)


def reduced(series: ps.Series) -> ps.Series:
    """The series with 1 - e^2 for eta^2."""
    return series.ring(_with_eta(series.ring)(series))


@cache
def _with_eta(ring: ps.Ring) -> ps.Ring:
    return ring.declare(relations={"eta**2": "1 - e**2"})


def radial_factors(degree: int, q: int) -> Pair:
    """Eq. 16: (r/a)^n cos(q f + psi) as factors of cos psi and sin psi."""
    radius, x, y = ellipse(RING)
    cosine, sine = radius ** (degree - q), RING.zero
    for _ in range(q):
        cosine, sine = cosine * x + sine * y, sine * x - cosine * y
    return Pair(reduced(cosine), reduced(sine))


def periodic_part(series: ps.Series) -> ps.Series:
    """Eq. 11: the series less its mean over the mean anomaly."""
    radius, _, _ = ellipse(series.ring)
    return series - (series * radius).average("E")


def determining_factors(degree: int, q: int) -> Pair:
    """Eqs. 12 and 15: T0 for degree 2 and q = 0; T1 and T2 for q = 2.

    As in the paper there is no term free of E, so the mean of T2 over the mean anomaly is not zero.
    """
    radius, _, _ = ellipse(RING)
    return Pair(*((periodic_part(factor) * radius).integrate("E") for factor in radial_factors(degree, q)))


def by_eccentricity(series: ps.Series) -> ps.Series:
    """Eq. 22: the derivative by e at a fixed mean anomaly, where dE/de = (a/r) sin E."""
    e, eta, a_over_r = RING.variables
    explicit = (
        reduced(eta * series.diff(e) - e * series.diff(eta)) / eta if _has_eta(series) else series.diff(e)
    )
    return explicit + a_over_r * ps.sin(RING["E"]) * series.diff("E")


def element_partials() -> dict[tuple[str, str], ps.Series]:
    """Eq. 21: the derivatives of a, e and c = cos i by L, G and H, in n, a, e, eta and c."""
    delaunay = ps.Ring(variables="mu L G H")
    mu, L, G, H = delaunay.variables
    kepler = ps.Ring(variables="n a e eta c")
    n, a, e, eta, c = kepler.variables
    values = {mu: n**2 * a**3, L: n * a**2, G: n * a**2 * eta, H: n * a**2 * eta * c}
    # The eccentricity is differentiated through its square.
    elements: dict[str, tuple[ps.Series, ps.Series | int]] = {
        "a": (L**2 / mu, 1),
        "e": (1 - G**2 / L**2, 2 * e),
        "c": (H / G, 1),
    }
    return {
        (name, momentum): element.diff(momentum).subs(values, into=kepler) / divisor
        for name, (element, divisor) in elements.items()
        for momentum in "LGH"
    }


def _has_eta(series: ps.Series) -> bool:
    return len(series.diff("eta")) > 0
