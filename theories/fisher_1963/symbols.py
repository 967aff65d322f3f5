"""The rings of the theory.

epsilon_n is Jn/p0**n with p0 = mu/h0**2, b = sqrt(1 - e0**2), beta = 1/(1 + b), C = cos i0, s = sin i0 and
D = 1 - 5 C**2. The angles are xi = c v - pi0 and eta = g v - theta0, and `centre` is the equation of the
centre of the auxiliary ellipse.
"""

from __future__ import annotations

import poisson as ps

DEGREES = (2, 3, 4)

# J3 and J4 are as small as the square of J2.
_SMALL = {"epsilon2": 1, "epsilon3": 2, "epsilon4": 2}
_PLAIN = ("mu", "h0", "e0", "b", "beta", "s", "C", "centre")


def hansen_ring() -> ps.Ring:
    """Series through the second order, closed in e0 and i0."""
    ring = ps.Ring([*_SMALL, *_PLAIN], "xi eta", order=2, weights=_SMALL | dict.fromkeys(_PLAIN, 0))
    relations = {"b**2": "1 - e0**2", "beta**-1": "1 + b", "s**2": "1 - C**2"}
    return ring.declare(relations=relations, divisors={"D": "1 - 5*C**2"})


def kappa(ring: ps.Ring) -> ps.Series:
    """p0/r in the auxiliary ellipse."""
    return 1 + ring["e0"] * ps.cos(ring["xi"])


def through(series: ps.Series, order: int) -> ps.Series:
    """The terms through one order, as a complete series."""
    return series.truncate(order).assume_order(None)


def slow_part(series: ps.Series) -> ps.Series:
    """The constant, and the terms in multiples of xi - eta, which turn with the perigee."""
    return series.secular({"xi": 1, "eta": 1})
