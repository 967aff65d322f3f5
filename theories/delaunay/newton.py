"""The series put into Newton's equations. Nothing here is shared with the derivation."""

from __future__ import annotations

from math import comb
from typing import TYPE_CHECKING

import poisson as ps

if TYPE_CHECKING:
    from theories.delaunay.theory import Theory


def residuals(theory: Theory) -> dict[str, ps.Series]:
    """What is left of the three equations in spherical coordinates, with n = a = 1.

    Each is right through the theory's order, and has no term if the theory is right.
    """
    ring = theory.ring.replace(order=theory.order)
    longitude, latitude, parallax, perigee, node = map(ring, theory.series.values())
    m = ring["m"]
    rates = {"D": 1 - m, "l": 1 - perigee, "lp": m, "F": 1 - node}

    r, cos_b, sin_b = 1 / parallax, ps.cos(latitude), ps.sin(latitude)
    turning, rising = 1 + longitude.diff_time(rates), latitude.diff_time(rates)
    eastward, square = cos_b * turning, r * r
    momentum = square * eastward
    outward, torque, lift = _sun(ring, longitude, r, cos_b, sin_b)
    falling = r.diff_time(rates).diff_time(rates) + parallax * parallax
    return {
        "radius": falling - r * (rising * rising + eastward * eastward) - outward,
        "longitude": (momentum * cos_b).diff_time(rates) - torque,
        "latitude": (square * rising).diff_time(rates) + momentum * (turning * sin_b) - lift,
    }


def _sun(ring: ps.Ring, *moon: ps.Series) -> list[ps.Series]:
    """The Sun's disturbing force along the radius, and its moments in longitude and in latitude."""
    # The force has the factor m^2.
    low = ring.replace(order=max(0, int(ring.order or 0) - 2))
    longitude, r, cos_b, sin_b = map(low, moon)
    beta, nu = (low[name] if name in low.variable_names else low.zero for name in ("beta", "nu"))
    nearness, centre = _solar_orbit(low)
    elongation = low["D"] + longitude - centre
    cosine, sine = ps.cos(elongation), ps.sin(elongation)
    c, rho = cos_b * cosine, r * nearness

    # The inverse cube of the distance from the Sun is the sum of C_j (alpha rho)^j, by Gegenbauer's
    # polynomials of index 3/2 in c. With the Sun's pull on the Earth taken off, the force is
    # m^2 r (a'/r')^3 times: `sunward` towards the Sun, and `inward` towards the Earth.
    sunward = inward = low.zero
    this, following, power = low.one, 3 * c, low.one
    for j in range(int(low.order or 0) // 2 + 1):
        size = ps.total(comb(j - i, i) * low["alpha"] ** (j - 2 * i) * beta**i for i in range(j // 2 + 1))
        factor = size * power
        sunward, inward = sunward + factor * following, inward + factor * this
        c, rho = (each.truncate(max(0, int(low.order or 0) - 2 * j - 2)) for each in (c, rho))
        this, following = following, ((2 * j + 5) * c * following - (j + 3) * this) / (j + 2)
        power *= rho

    strength = (1 - nu) * nearness**3 * r
    moment = strength * r * sunward
    forces = [
        strength * (sunward * (cos_b * cosine) - inward),
        -moment * (cos_b * sine),
        -moment * (sin_b * cosine),
    ]
    return [ring["m"] ** 2 * ring(force) for force in forces]


def _solar_orbit(ring: ps.Ring) -> tuple[ps.Series, ps.Series]:
    """a'/r' and the Sun's equation of the centre, from Kepler's equation and the law of areas."""
    ep, lp = ring["ep"], ring["lp"]
    shift = ring.zero.truncate(0)
    for _ in range(int(ring.order or 0)):
        shift = ep * ps.sin(lp + shift)
    nearness = 1 / (1 - ep * ps.cos(lp + shift))
    return nearness, (ps.sqrt(1 - ep**2) * nearness**2 - 1).integrate(lp)
