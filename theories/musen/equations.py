"""The right-hand sides of Musen's equations, for any trial solution, in float or literal series.

Units are a0 = n0 = G(M + m) = 1. Forces are divided by kappa, so that one cutoff suits every series.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import poisson as ps
from theories.musen.arguments import constant
from theories.musen.ellipse import Ellipse, Perturber, cayley_scheme, turned


class Unknowns(NamedTuple):
    """One series for each quantity that is iterated. Delta is h0/h - 1."""

    Delta: ps.Series
    Upsilon: ps.Series
    Psi: ps.Series
    lambda1: ps.Series
    lambda2: ps.Series
    lambda3: ps.Series
    lambda4: ps.Series
    n0dz: ps.Series

    @classmethod
    def rotating_ellipse(cls, ring: ps.Ring, sin_half: Any, cos_half: Any) -> Unknowns:
        """The start of the iteration, from the sine and cosine of I0/2."""
        zero = ring.zero
        return cls(zero, zero, zero, ring(sin_half), zero, zero, ring(cos_half), zero)


class Elements(NamedTuple):
    """One series for each unknown but n0dz: the force on it, the defect of its equation, or its change."""

    Delta: ps.Series
    Upsilon: ps.Series
    Psi: ps.Series
    lambda1: ps.Series
    lambda2: ps.Series
    lambda3: ps.Series
    lambda4: ps.Series


@dataclass(frozen=True)
class Problem:
    """What stays the same from pass to pass. `plane_motion` is sin i' dOmega'/dt, over kappa."""

    ellipse: Ellipse
    perturber: Perturber
    ratio: Any
    mass_factors: Mapping[int, Any]
    plane_motion: float = 0.0


class InPlane(NamedTuple):
    """The place in the orbit plane that goes with some unknowns."""

    barred: Ellipse
    h: ps.Series  # h/h0
    W: ps.Series
    stretch: ps.Series  # 1 + nu
    shrink: ps.Series  # 1 / (1 + nu)
    K: ps.Series  # Upsilon + 2 (h/h0) e0 / (1 - e0^2), the factor of y in (21)


def in_plane(ellipse: Ellipse, unknowns: Unknowns) -> InPlane:
    """W from Musen (57) and (62), and nu from (74)."""
    barred = ellipse.barred(unknowns.n0dz)
    h = 1 / (1 + unknowns.Delta)
    eccentric = ps.sum_of_products([(unknowns.Upsilon, barred.x), (unknowns.Psi, barred.y)])
    shrink = h * (h + eccentric / 2)
    W = 2 * (h - 1) - unknowns.Delta + eccentric
    return InPlane(barred, h, W, 1 / shrink, shrink, unknowns.Upsilon + h * (2 * ellipse.e / ellipse.b**2))


class Gradient(NamedTuple):
    """Derivatives of the disturbing function."""

    radial: ps.Series  # r dOmega/dr
    transverse: ps.Series  # dOmega/df
    normal: ps.Series  # dOmega/dZ, halved


def disturbing_forces(problem: Problem, unknowns: Unknowns, place: InPlane) -> Elements:
    """The paper's F3 (on Delta), F1 (on Upsilon), F2 (on Psi) and H1 to H4 (on the lambdas)."""
    barred = place.barred
    along, across = turned(place.stretch * barred.x, place.stretch * barred.y, barred.x.ring["omega"])
    gradient = _gradient(problem, unknowns, along, across, place.stretch * barred.radius)
    tilting = _forces_on_plane(unknowns, place.h * gradient.normal / barred.b, along, across)
    if problem.plane_motion:
        carried = _motion_of_reference_plane(unknowns, problem.plane_motion)
        tilting = [force + extra for force, extra in zip(tilting, carried, strict=True)]
    return Elements(*forces_in_plane(place, gradient), *tilting)


def _gradient(
    problem: Problem, unknowns: Unknowns, along: ps.Series, across: ps.Series, radius: ps.Series
) -> Gradient:
    """Musen (4), (5), (7') and (32)."""
    perturber = problem.perturber
    l1, l2, l3, l4 = unknowns.lambda1, unknowns.lambda2, unknowns.lambda3, unknowns.lambda4
    s1, s2, s3, s4, p = cayley_scheme(along, across, radius, perturber)
    c1, c2 = (l1 - l2) * (l1 + l2), -2 * l1 * l2
    c3, c4 = (l4 - l3) * (l4 + l3), -2 * l3 * l4
    s = ps.sum_of_products([(c1, s1), (c2, s2), (c3, s3), (c4, s4)])
    ds_df = ps.sum_of_products([(-c1, s2), (c2, s1), (-c3, s4), (c4, s3)])
    height = ps.sum_of_products(
        [
            (ps.sum_of_products([(l1, l3), (-l2, l4)]), perturber.along_node),
            (ps.sum_of_products([(-l1, l4), (-l2, l3)]), perturber.across_node),
        ]
    )
    p_squared = p * p
    by_s, inward = (perturber.nearness * total for total in _legendre_sums(problem, s, p_squared))
    return Gradient(ps.sum_of_products([(by_s, s), (-inward, p_squared)]), by_s * ds_df, by_s * height)


def _legendre_sums(problem: Problem, s: ps.Series, p_squared: ps.Series) -> tuple[ps.Series, ps.Series]:
    """The sums over the degrees n of q_n ratio^(n-2) D_n and q_n ratio^(n-2) D_(n-1).

    D_n is the derivative by s of p^n P_n(s/p), so that n p^n P_n = s D_n - p^2 D_(n-1). The powers of the
    ratio go into the recurrence, where they keep the higher degrees short.
    """
    slope, lower = 3 * s, s.ring.one
    slopes, lowers = [], []
    for n, factor in problem.mass_factors.items():
        slopes.append(factor * slope)
        lowers.append(factor * lower)
        if n + 1 in problem.mass_factors:
            lower, lowest = problem.ratio * slope, problem.ratio * lower
            slope = ps.sum_of_products([((2 * n + 1) * lower, s), (-(n + 1) * lowest, p_squared)]) / n
    return ps.total(slopes), ps.total(lowers)


def forces_in_plane(place: InPlane, gradient: Gradient) -> list[ps.Series]:
    """Musen (14)-(16), which (18)-(26) restate with a division by e0."""
    barred = place.barred
    inverse_r = place.shrink * barred.inverse_radius
    turning = place.h * (place.h * gradient.transverse) / barred.b**2
    forward, outward = inverse_r * gradient.transverse + turning, inverse_r * gradient.radial
    on_upsilon = ps.sum_of_products([(forward, barred.cos_f), (outward, barred.sin_f)]) + barred.e * turning
    on_psi = ps.sum_of_products([(forward, barred.sin_f), (-outward, barred.cos_f)])
    return [gradient.transverse / barred.b, on_upsilon * (2 / barred.b), on_psi * (2 / barred.b)]


def _forces_on_plane(
    unknowns: Unknowns, pull: ps.Series, along: ps.Series, across: ps.Series
) -> list[ps.Series]:
    """Musen (27)-(30), which (37)-(40) restate. `pull` is (h/2) dOmega/dZ."""
    l1, l2, l3, l4 = unknowns.lambda1, unknowns.lambda2, unknowns.lambda3, unknowns.lambda4
    cos, sin = pull * along, pull * across
    return [
        ps.sum_of_products([(l4, cos), (-l3, sin)]),
        ps.sum_of_products([(-l3, cos), (-l4, sin)]),
        ps.sum_of_products([(l2, cos), (l1, sin)]),
        ps.sum_of_products([(-l1, cos), (l2, sin)]),
    ]


def _motion_of_reference_plane(unknowns: Unknowns, plane_motion: float) -> list[ps.Series]:
    """Musen (44)-(47)."""
    l1, l2, l3, l4 = unknowns.lambda1, unknowns.lambda2, unknowns.lambda3, unknowns.lambda4
    theta = l1.ring["theta"]
    cos, sin = ps.cos(theta) * (plane_motion / 2), ps.sin(theta) * (plane_motion / 2)
    return [-(l3 * cos + l4 * sin), l4 * cos - l3 * sin, l1 * cos + l2 * sin, l1 * sin - l2 * cos]


def with_levers(rates: Elements, unknowns: Unknowns, place: InPlane) -> tuple[tuple[ps.Series, float], ...]:
    """What y, alpha and eta each have to cancel, and the mean of the factor that they have there.

    They stand in dPsi/dt as -y K, in dlambda2/dt as -alpha lambda1, and in dlambda3/dt as +eta lambda4.
    """
    return (
        (rates.Psi, constant(place.K)),
        (rates.lambda2, constant(unknowns.lambda1)),
        (rates.lambda3, -constant(unknowns.lambda4)),
    )


def anomaly_rate(unknowns: Unknowns, place: InPlane, y: Any) -> ps.Series:
    """d(n0dz)/dt by Hill's formula, Musen (68). By (74) its second term is (h0/h) (nu / (1 + nu))^2."""
    fraction = 1 - place.shrink
    second_order = (1 + unknowns.Delta) * (fraction * fraction)
    return place.W + second_order - place.barred.radius_squared * (y / place.barred.b)
