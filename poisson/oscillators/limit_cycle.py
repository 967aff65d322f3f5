"""The amplitude of a limit cycle: that at which the oscillation neither grows nor decays."""

from __future__ import annotations

import math
from fractions import Fraction

from poisson.algebra.series import Series
from poisson.errors import PoissonError
from poisson.oscillators.orders import Solver

_NEWTON_STEPS = 60
# An exact ring looks for an amplitude among the fractions with denominators up to this.
_DENOMINATOR = 10**6


def cycle_scale(solver: Solver, order: int) -> tuple[Series, int]:
    """The factor of the starting amplitude, as a series, and the degree through which it is known."""
    degree = _drift_degree(solver, order)
    scale, slope = _leading_scale(solver, degree)
    for step in range(1, order - degree + 1):
        drift = solver.solve(degree + step, scale).drift[0].part(degree + step)
        scale = (scale - drift / slope).assume_order(None)
    return scale, order - degree


def _drift_degree(solver: Solver, order: int) -> int:
    """The lowest degree at which the amplitude changes. Two are tried, since the start may be the cycle's."""
    system = solver.system
    for degree in range(system.degree + 1, order - system.probe_degree + 1):
        if any(solver.solve(degree, system.ring(scale)).drift_degree for scale in (1, Fraction(101, 97))):
            return degree
    raise PoissonError(
        f"no amplitude is singled out below degree {order}: raise the ring's order, or leave out limit_cycle"
    )


def _leading_scale(solver: Solver, degree: int) -> tuple[Series, Series]:
    """A root of the leading drift, and the slope there. Newton's method on drift/scale avoids the root 0."""
    system, ring = solver.system, solver.system.ring
    probe, further = system.probe, degree + system.probe_degree
    scale, is_last = ring.one, False
    for _ in range(_NEWTON_STEPS):
        drift, moved = (solver.solve(further, value).drift[0] for value in (scale, scale + probe))
        slope = ((moved - drift).part(further) / probe).assume_order(None)
        drift = drift.part(degree)
        if len(slope) and (is_last or not len(drift)):
            return scale, slope
        if len(divisor := slope - drift / scale) != 1:
            break
        step = (drift / divisor).assume_order(None)
        if len(step) != 1 or any(step.leading_terms(1)[0].exponents) or not len(scale := scale - step):
            break
        if system.rounding:
            is_last = step.norm() < math.sqrt(system.rounding) * scale.norm()
        else:
            scale = ring(Fraction(scale.leading_terms(1)[0].coefficient.real).limit_denominator(_DENOMINATOR))
            if not len(scale):
                break
    advice = "" if system.rounding else "; if its amplitude is irrational, use a ring of floats"
    raise PoissonError(f"no simple limit cycle of numerical amplitude was found from this start{advice}")
