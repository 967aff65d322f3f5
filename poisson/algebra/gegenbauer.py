"""Powers and logarithms of a numerical Fourier series that comes near zero.

Where |s| <= r < 1, put r = 2b/(1 + b**2). Then 1 + s = (1 - 2bx + b**2)/(1 + b**2) with x = -s/r in [-1, 1].
Its powers are the generating function of Gegenbauer's polynomials in x, and its logarithm that of
Chebyshev's. The terms fall as b**n, where Taylor's fall as r**n: b = 0.99 has r = 0.99995. The sum converges
wherever |s| < 1, so an r that sampling has misjudged only slows it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra import arithmetic, growth, taylor
from poisson.fields.scalars import Scalar

if TYPE_CHECKING:
    from poisson.algebra.series import Series

# Steps times terms: some minutes of work.
_WORK_LIMIT = 3e9


def is_within_reach(numerical: Series, radius: float, cutoff: float) -> bool:
    """Judged by the steps, and by the number of independent arguments among the large terms."""
    if radius >= 1:
        return False
    steps = (math.log(min(cutoff, 0.5)) + math.log((1 - radius) / 1000)) / math.log(_ratio(radius))
    terms = numerical._terms
    sizes = terms.coefficients.sizes()
    large = terms.keys[numerical._ring._layout.multipliers][:, sizes > sizes.max() / 20]
    rank = int(np.linalg.matrix_rank(large.astype(float)))
    return steps < growth.STEP_LIMIT and steps * math.comb(int(steps) + rank, rank) < _WORK_LIMIT


def power(small: Series, exponent: Scalar, radius: float, what: str) -> Series:
    """(1 + small)**exponent."""
    field = small._ring._field
    square, slope = _square_and_slope(small, radius)
    p = Fraction(exponent)
    scale = field.power(field.scalar(1 + square), -exponent)
    # The sum is still to be scaled, and no more than the cutoff may be lost from it after that.
    slope = taylor.refined(slope, max(1.0, float(min(scale.real, 1e300))))
    one = slope._ring._constant(1)
    total = taylor.summed(one, _terms(one, slope * (-2 * p), 2, slope, square, p, what))
    return arithmetic.scale(total, scale)


def logarithm(small: Series, radius: float, what: str) -> Series:
    """log(1 + small). From the third term on, the recurrence is that of the power 0."""
    ring = small._ring
    square, slope = _square_and_slope(small, radius)
    first = -2 * slope
    second = first * slope + square
    constant = ring._constant(ring._field.function("log", ring._field.scalar(1 + square)))
    return taylor.summed(first - constant, _terms(first, second, 3, slope, square, Fraction(0), what))


def _ratio(radius: float) -> float:
    return radius / (1 + math.sqrt(1 - radius * radius))


def _square_and_slope(small: Series, radius: float) -> tuple[Fraction, Series]:
    """b**2, short enough for 1 + b**2 to be exact in a double, and bx."""
    square = Fraction(round(_ratio(radius) ** 2 * 2**40), 2**40)
    return square, small * (-(1 + square) / 2)


def _terms(
    before: Series, term: Series, start: int, slope: Series, square: Fraction, p: Fraction, what: str
) -> Iterator[Series]:
    """`term`, then from n = start: n t(n) = 2 (n - p - 1) bx t(n - 1) - (n - 2p - 2) b**2 t(n - 2)."""
    ring = term._ring
    for n in range(start, growth.STEP_LIMIT):
        yield term
        if not (len(term) or len(before)):
            return
        factors = slope * (2 * (n - p - 1) / n), ring._constant(square * (2 * p + 2 - n) / n)
        before, term = term, arithmetic.sum_products(ring, [(term, factors[0]), (before, factors[1])])
    raise growth.not_converging(what)
