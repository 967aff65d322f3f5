"""One pass of Musen's iteration, from a trial solution to a better one.

The paper integrates each right-hand side afresh. Here the defect of each equation, right side less left,
is integrated and added to the trial. That gives the same result, and lets a term be left as it is.

This file holds the paper's step. What we add to it, for terms with small divisors, is in `safeguards`, and
enters only through `guard`. Forces, and the defects of the elements, are divided by kappa.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

import poisson as ps
from theories.musen.arguments import amplitude, angle_rates, constant, periodic
from theories.musen.ellipse import Ellipse, Perturber
from theories.musen.equations import (
    Elements,
    InPlane,
    Problem,
    Unknowns,
    anomaly_rate,
    disturbing_forces,
    in_plane,
    with_levers,
)
from theories.musen.orbit import Orbit
from theories.musen.safeguards import Divisors, Safeguards


class Motions(NamedTuple):
    """The secular motions, in units of n0."""

    y: float
    alpha: float
    eta: float


def pose(orbit: Orbit, ring: ps.Ring) -> Problem:
    tilting = math.sin(math.radians(orbit.i_prime)) * orbit.node_rate_prime if orbit.plane_moves else 0.0
    return Problem(
        Ellipse.expand(orbit.e0, ring["g"]),
        Perturber.expand(orbit.e_prime, ring),
        orbit.ratio,
        orbit.mass_factors,
        tilting / orbit.kappa,
    )


def half_inclination(orbit: Orbit) -> tuple[float, float]:
    """The sine and cosine of I0/2."""
    half = math.radians(orbit.I0) / 2
    return math.sin(half), math.cos(half)


def improve(orbit: Orbit, problem: Problem, trial: Unknowns) -> tuple[Unknowns, Motions]:
    """The next approximation, and the secular motions that go with the trial."""
    kappa = orbit.kappa
    place = in_plane(problem.ellipse, trial)
    forces = disturbing_forces(problem, trial, place)

    # 1. Choose y, alpha and eta so that Psi, lambda2 and lambda3 get no secular term.
    over_kappa = Motions(*(constant(force) / lever for force, lever in with_levers(forces, trial, place)))
    motions = Motions(*(kappa * motion for motion in over_kappa))
    divisors = Divisors(angle_rates(orbit, *motions), orbit.n_prime, kappa)

    # 2. Integrate the equations of the elements.
    defects = _defects(trial, place, forces, over_kappa, divisors)
    guard = Safeguards(trial, place, defects, divisors)
    changes = Elements(*(kappa * divisors.integral(defect) for defect in guard.trusted_defects()))

    # 3. Form the equation of n0dz, Musen (68), with the new elements.
    defect = anomaly_rate(trial, place, motions.y) - trial.n0dz.diff_time(divisors.rates)
    slopes = _slopes_of_w(place)
    defect = guard.less_swings(defect) + ps.sum_of_products(
        [(changes.Delta, slopes.Delta), (changes.Upsilon, slopes.Upsilon), (changes.Psi, slopes.Psi)]
    )

    # 4. Choose the constants of Delta and Upsilon so that n0dz gets no secular term and no sin g.
    c1, c2 = _constants_of_integration(defect, slopes)
    into_delta = c1 - guard.as_if_constant(defect) / constant(slopes.Delta)
    defect = ps.total([defect, into_delta * slopes.Delta, c2 * slopes.Upsilon])
    changes = changes._replace(Delta=changes.Delta + into_delta, Upsilon=changes.Upsilon + c2)

    # 5. Integrate it, add the changes to the trial, and restore the constants that define e0 and I0.
    step = Unknowns(*changes, n0dz=divisors.integral(guard.trusted_in_anomaly(defect, changes)))
    parts = zip(trial, step, guard.swings, guard.swings_with_anomaly(step.n0dz), strict=True)
    return normalised(Unknowns(*map(ps.total, parts)), orbit), motions


def _defects(x: Unknowns, place: InPlane, forces: Elements, motions: Motions, divisors: Divisors) -> Elements:
    """Right side less left of Musen (24), (18), (21) and (48)-(51)."""
    y, alpha, eta = motions

    def defect(element: ps.Series, *right_side: ps.Series) -> ps.Series:
        return ps.total([*right_side, (element * (-1 / divisors.kappa)).diff_time(divisors.rates)])

    return Elements(
        Delta=defect(x.Delta, forces.Delta),
        Upsilon=defect(x.Upsilon, forces.Upsilon, y * x.Psi),
        Psi=defect(x.Psi, forces.Psi, -y * place.K),
        lambda1=defect(x.lambda1, forces.lambda1, alpha * x.lambda2),
        lambda2=defect(x.lambda2, forces.lambda2, -alpha * x.lambda1),
        lambda3=defect(x.lambda3, forces.lambda3, eta * x.lambda4),
        lambda4=defect(x.lambda4, forces.lambda4, -eta * x.lambda3),
    )


class _Slopes(NamedTuple):
    """The derivatives of W, which is the leading term of d(n0dz)/dt, by the elements in it."""

    Delta: ps.Series
    Upsilon: ps.Series
    Psi: ps.Series


def _slopes_of_w(place: InPlane) -> _Slopes:
    """From W = 2 (h/h0 - 1) - Delta + Upsilon x + Psi y, where h/h0 = 1/(1 + Delta): Musen (57), (62)."""
    return _Slopes(Delta=-1 - 2 * place.h * place.h, Upsilon=place.barred.x, Psi=place.barred.y)


def _constants_of_integration(defect: ps.Series, slopes: _Slopes) -> list[float]:
    """Musen (73): the changes of c1 and c2 that free the defect of n0dz of a constant and of cos g."""
    multiples_of_g = [(0,), (1,)]
    matrix = [[amplitude(slopes.Delta, k), amplitude(slopes.Upsilon, k)] for k in multiples_of_g]
    return np.linalg.solve(matrix, [-amplitude(defect, k) for k in multiples_of_g]).tolist()


def normalised(x: Unknowns, orbit: Orbit) -> Unknowns:
    """With no sin g in n0dz, which defines e0, and the constants of Musen (76)-(81), which define I0."""
    A, B = plane_constants(x, orbit)
    sin_half, cos_half = half_inclination(orbit)
    return x._replace(
        lambda1=periodic(x.lambda1) + (sin_half + (A + B) / 2),
        lambda4=periodic(x.lambda4) + (cos_half + (A - B) / 2),
        n0dz=x.n0dz - amplitude(x.n0dz, (1,)) * ps.sin(x.n0dz.ring["g"]),
    )


def plane_constants(x: Unknowns, orbit: Orbit) -> tuple[float, float]:
    """A and B, the roots of Musen (80) and (81) that are nearer zero."""
    l1, l4 = periodic(x.lambda1), periodic(x.lambda4)
    sin_half, cos_half = half_inclination(orbit)
    return (
        _small_root(cos_half + sin_half, _mean_square(l1 + l4) + _mean_square(x.lambda2 - x.lambda3)),
        _small_root(sin_half - cos_half, _mean_square(l1 - l4) + _mean_square(x.lambda2 + x.lambda3)),
    )


def _small_root(p: float, q: float) -> float:
    """Of x^2 + 2 p x + q = 0."""
    if q > p * p:
        raise ps.PoissonError("the orbit plane swings so far that no constants give it the inclination I0")
    return -q / (p + math.copysign(math.sqrt(p * p - q), p))


def _mean_square(series: ps.Series) -> float:
    """Of a series without a constant term."""
    coefficients = series.arrays().coefficients
    return float(coefficients @ coefficients) / 2
