"""The body's plane referred to the ecliptic (Fisher, Eq. 24) with no approximation, for any degree.

With z = exp(i N), the rotation from the body's orbit to the equator has the Cayley-Klein parameters

    a = cos(eps/2) cos(J/2) - sin(eps/2) sin(J/2) / z,    b = sin(eps/2) cos(J/2) + cos(eps/2) sin(J/2) z,

for which |a| = cos(i'/2), |b| = sin(i'/2) and 2ab = sin i' exp(i h'). So A' exp(i m h') is a Laurent
polynomial in z over a power of the conjugate of a. That has a one-sided series, and each Fourier
coefficient is a finite sum.
"""

from __future__ import annotations

import math
from fractions import Fraction

import poisson as ps
from theories.fisher_lunisolar.inclination import InclinationFunction


def complete_harmonics(
    function: InclinationFunction, obliquity: float, inclination: float, highest: int
) -> dict[int, float]:
    """The coefficient of exp(i p N) in A' exp(i m h'), for |p| <= `highest`.

    The sums are made in exact arithmetic, so the smallest coefficients keep all their digits.
    """
    (Ce, Se), (CJ, SJ) = _half_angle(obliquity), _half_angle(inclination)
    # The series converges in powers of z if eps + J < 180 degrees, and in powers of 1/z beyond that.
    sense = 1 if Ce * CJ >= Se * SJ else -1
    ring = ps.Ring(variables="x")
    x = ring["x"]
    z = x**sense
    a, a_conjugate = Ce * CJ - Se * SJ / z, Ce * CJ - Se * SJ * z
    b, b_conjugate = Se * CJ + Ce * SJ * z, Se * CJ + Ce * SJ / z

    cos_i = a * a_conjugate - b * b_conjugate
    series = (2 * a * b) ** function.sine * (a * a_conjugate) ** function.half_cosine
    series *= (a * b**2) ** function.half_sine * function.polynomial_at(cos_i)
    if function.half_sine and len(series):
        shift = ring.one if sense == 1 else x
        truncated = ring.replace(order=highest + max(0, -series.degrees()[0]) + 1)
        inverse = truncated(a_conjugate * shift) ** -function.half_sine
        series *= ring(inverse.assume_order(None)) * shift**function.half_sine
    found = {sense * term.exponents[0]: term.coefficient for term in series.terms()}
    return {p: float(found.get(p, 0)) for p in range(-highest, highest + 1)}


def _half_angle(angle: float) -> tuple[Fraction, Fraction]:
    # The cosine is taken as a sine, which makes 90 and 180 degrees exact.
    return Fraction(math.sin((math.pi - angle) / 2)), Fraction(math.sin(angle / 2))
