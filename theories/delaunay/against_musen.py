"""The same problem solved in numbers by Musen's method, to measure the literal series against."""

from __future__ import annotations

from dataclasses import replace

from scipy.optimize import brentq

import poisson as ps
from theories import musen
from theories.delaunay.notation import ARGUMENTS, delaunay_ring
from theories.delaunay.orbit import Motion, Satellite
from theories.delaunay.problem import ellipse

# The elliptic coefficients that define e and gamma are then right to a double's last digit.
_ELLIPTIC_ORDER = 13


def moon_by_musen(masses: bool, cutoff: float = 1e-13) -> tuple[Satellite, Motion]:
    """Musen's Moon, and the constants of Delaunay's that it has. Without `masses`, both leave them out."""
    orbit = musen.MOON.replace(max_degree=8)
    if not masses:
        orbit = orbit.replace(sigma=0, kappa=orbit.n_prime**2, ratio=(1 - 2 * orbit.sigma) * orbit.ratio)
    solution = musen.solve(orbit, cutoff=cutoff)
    # Musen's units are the anomalistic mean motion and the distance that goes with it.
    n = 1 + solution.perigee_rate
    a = n ** (-2 / 3)
    longitude, latitude, distance = solution.spherical_series()
    ring = ps.Ring(angles=ARGUMENTS, field="float")
    parallax = a / (distance / orbit.a0)
    motion = Motion(
        ring(longitude), ring(latitude), ring(parallax), solution.perigee_rate / n, solution.node_rate / n
    )

    satellite = Satellite(
        m=orbit.n_prime / n,
        ep=orbit.e_prime,
        ratio=a * orbit.ratio,
        sigma=orbit.sigma,
        nu=1 - orbit.kappa / orbit.n_prime**2,
    )
    undisturbed = ellipse(delaunay_ring(_ELLIPTIC_ORDER))
    satellite = _fitted(satellite, "e", undisturbed.longitude, motion.longitude, "sin(l)")
    return _fitted(satellite, "gamma", undisturbed.latitude, motion.latitude, "sin(F)"), motion


def _fitted(satellite: Satellite, name: str, elliptic: ps.Series, found: ps.Series, term: str) -> Satellite:
    coefficient, wanted = elliptic.coefficient(term), float(found.coefficient(term))
    others = {"e": satellite.e, "gamma": satellite.gamma}
    root = brentq(lambda value: coefficient.evaluate(others | {name: value}) - wanted, 0, 0.5, xtol=1e-16)
    return replace(satellite, **{name: root})


def worst_term(series: ps.Series, other: ps.Series) -> float:
    """The largest difference between two float series in the coefficient of one argument."""
    return float(max(abs(term.coefficient) for term in (series - series.ring(other)).terms()))
