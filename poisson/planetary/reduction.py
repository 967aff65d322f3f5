"""The secular terms of degree 2n in the two Laplace coefficients b_(n + 1/2)^(0) and b_(n + 1/2)^(1).

Three recurrences do it: one lowers s, one raises the index, and one takes a derivative at the price of a
divisor 1 - alpha^2. The divisors cancel in each coefficient of the development.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

import poisson as ps

_RING = ps.Ring("alpha b0 b1")
_ALPHA, _B0, _B1 = _RING.variables
_DIVISOR = 1 - _ALPHA**2

_cached = lru_cache(maxsize=20_000)


def reduced(n: int, terms: Iterable[tuple[Fraction, int, int, int]]) -> ps.Series:
    """The sum of c * (alpha d/dalpha)^m [alpha^k b_(k + 1/2)^(i)] over the terms (c, k, i, m)."""
    numerator = ps.total([c * _numerator(n, k, abs(i), m) for c, k, i, m in terms], _RING)
    if not n or not numerator:
        return numerator
    lowest, highest = numerator.degrees("alpha")
    product = numerator * _reciprocal(2 * n, (highest - lowest) // 2)
    quotient = product.where(product.column("alpha") <= highest - 4 * n)
    if quotient * _DIVISOR ** (2 * n) != numerator:
        raise ArithmeticError(f"the divisor 1 - alpha^2 did not cancel at degree {2 * n}")
    return quotient


@_cached
def _reciprocal(power: int, last: int) -> ps.Series:
    return ps.total([math.comb(power - 1 + i, i) * _ALPHA ** (2 * i) for i in range(last + 1)])


@_cached
def _numerator(n: int, k: int, index: int, m: int) -> ps.Series:
    """Over the divisor that all the terms of degree 2n share."""
    return _derivative(n, k, index, m) * _DIVISOR ** (2 * n - m)


@_cached
def _derivative(n: int, k: int, index: int, m: int) -> ps.Series:
    """(1 - alpha^2)^m (alpha d/dalpha)^m [alpha^k b_(k + 1/2)^(index)]."""
    if not m:
        return _ALPHA**k * _coefficient(n, k, index)
    before, s = _derivative(n, k, index, m - 1), n + Fraction(1, 2)
    result = _DIVISOR * _ALPHA * before.diff(_ALPHA) + 2 * (m - 1) * _ALPHA**2 * before
    for j, b in enumerate((_B0, _B1)):
        slope = (j + (j + 2 * s) * _ALPHA**2) * b - 2 * (j - s + 1) * _ALPHA * _coefficient(n, n, j + 1)
        result += before.diff(b) * slope
    return result


@_cached
def _coefficient(n: int, k: int, j: int) -> ps.Series:
    """b_(k + 1/2)^(j)."""
    if k < n:
        below, same, above = (_coefficient(n, k + 1, abs(j + step)) for step in (-1, 0, 1))
        return (1 + _ALPHA**2) * same - _ALPHA * (below + above)
    if j < 2:
        return (_B0, _B1)[j]
    s, last, before = n + Fraction(1, 2), _coefficient(n, n, j - 1), _coefficient(n, n, j - 2)
    return ((j - 1) * (_ALPHA + 1 / _ALPHA) * last - (j + s - 2) * before) / (j - s)
