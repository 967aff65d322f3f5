"""Laplace coefficients: (1 - 2 alpha cos x + alpha^2)^-s is half the sum of b_s^(j) cos jx over all j.

They are summed as b_s^(j) = 2 (s)_j / j! * sum over m of (s)_m (s + j)_m / ((j + 1)_m m!) * alpha^(j + 2m).
A derivative only multiplies each term by its exponent, so nothing cancels. The recurrences in j and in the
order of the derivative lose every digit near one end or the other of 0 < alpha < 1.
"""

from __future__ import annotations

import math
import numbers
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

import numpy as np

import poisson as ps
from poisson.errors import PoissonError
from poisson.support.checks import real_number, whole_number
from poisson.support.precision import context_of, converted, scratch_context

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


HIGHEST_INDEX = 100_000
HIGHEST_DERIVATIVE = 100
_HIGHEST_S = 1000
_MOST_TERMS = 1_000_000
_MOST_LONG_TERMS = 300_000
_GUARD_BITS = 40
# Under this, the first power of alpha is near to underflow, and the terms that follow it lose digits.
_SMALLEST_POWER = 1e-250


@overload
def laplace(s: float | Fraction, j: int, alpha: ps.Series, derivative: int = 0) -> ps.Series: ...
@overload
def laplace(s: float | Fraction, j: int, alpha: float | Fraction, derivative: int = 0) -> float: ...
@overload
def laplace(s: float | Fraction, j: ArrayLike, alpha: ArrayLike, derivative: int = 0) -> np.ndarray: ...
def laplace(s: Any, j: Any, alpha: Any, derivative: int = 0) -> Any:
    """The Laplace coefficient b_s^(j)(alpha), or its derivative of that order by alpha.

    `j` and `alpha` may be arrays, which broadcast. An mpmath number gives a result at its precision, and a
    small series gives the power series.

    >>> from fractions import Fraction
    >>> from poisson.planetary import laplace
    >>> round(laplace(Fraction(1, 2), 3, 0.63, derivative=2), 10)
    5.2682063798
    >>> print(laplace(Fraction(1, 2), 1, ps.Ring("alpha", order=4)["alpha"]))
    alpha + 3/8*alpha**3
    """
    if not abs(real_number("s", s)) <= _HIGHEST_S:
        raise ps.LimitError(f"the size of s must be at most {_HIGHEST_S:,}, not {s}")
    n = whole_number("derivative", derivative, 0, capacity=HIGHEST_DERIVATIVE)
    if isinstance(alpha, ps.Series):
        return _power_series(as_fraction(s), _index(j), alpha, n)
    try:
        indices, ratios = np.broadcast_arrays(np.asarray(j), np.asarray(alpha))
    except ValueError:
        raise PoissonError("j and alpha must be numbers, or arrays whose shapes broadcast") from None
    if ratios.dtype.kind in "iuf":
        for extreme in (ratios.min(), ratios.max()) if ratios.size else ():
            check_ratio(extreme.item())
    else:
        for ratio in ratios.ravel().tolist():
            check_ratio(ratio)
        if any(map(is_long, ratios.flat)):
            return np.frompyfunc(lambda k, x: _at_own_precision(s, _index(k), x, n), 2, 1)(indices, ratios)
    values, ratios = np.empty(ratios.shape), ratios.astype(float)
    for index in set(indices.ravel().tolist()):
        chosen = indices == index
        values[chosen] = _in_doubles(as_fraction(s), _index(index), ratios[chosen], n)
    return values if values.ndim else float(values)


def is_long(number: object) -> bool:
    """Whether it is an mpmath number."""
    return hasattr(number, "_mpf_")


def check_ratio(alpha: Any) -> None:
    if real_number("alpha", alpha) < 0:
        raise PoissonError(f"alpha is a ratio of semi-major axes, and cannot be negative: {alpha}")
    if alpha >= 1 or (not is_long(alpha) and float(alpha) == 1):
        raise PoissonError(
            f"alpha must be less than 1, not {alpha}: it is a/a', where the prime marks the outer body, and "
            "the series in it diverge from 1 on"
        )


def terms_needed(s: float, alpha: float, derivative: int, bits: int = 53) -> int:
    """Enough terms for these bits. The terms grow as m^(derivative + 2s) before the powers of alpha win."""
    growth, digits = derivative + 2 * abs(s), (bits + 8) * math.log(2)
    fall = -2 * math.log(min(max(alpha, 1e-300), 1 - 2**-53))
    return int((digits + growth + math.sqrt(2 * digits * growth)) / fall + derivative / 2 + abs(s) + 3)


def taylor_coefficients(s: float, j: int, count: int) -> np.ndarray:
    """Those of alpha^j, alpha^(j + 2) and so on, in doubles."""
    i, m = np.arange(j), np.arange(count - 1)
    first = 2 * np.prod((s + i) / (i + 1))
    return np.cumprod(np.concatenate([[first], (s + m) * (s + j + m) / ((j + 1 + m) * (m + 1))]))


def leading_coefficient(s: Fraction, j: int) -> Fraction:
    rising = math.prod(s.numerator + i * s.denominator for i in range(j))
    return Fraction(2 * rising, s.denominator**j * math.factorial(j))


def long_terms(s: Fraction, j: int, alpha: Fraction, derivative: int, bits: int) -> tuple[int, list[int]]:
    """The terms over the first, in fixed point, and the place of the point. Derivatives keep `bits`."""
    count = terms_needed(float(s), float(alpha), derivative, bits)
    # Terms are cut to whole numbers, and then grow: by their own ratios, and by powers of their exponents.
    point = bits + (derivative + math.ceil(2 * abs(s)) + 2) * (j + 2 * count).bit_length()
    p, q = s.numerator, s.denominator
    above, below = alpha.numerator**2, (q * alpha.denominator) ** 2
    terms = [1 << point]
    for m in range(count - 1):
        rise, fall = (p + q * m) * (p + q * (j + m)), (j + 1 + m) * (m + 1)
        terms.append(terms[-1] * (rise * above) // (fall * below))
    return point, terms


def bits_below_one(number: Fraction) -> int:
    return max(number.denominator.bit_length() - number.numerator.bit_length() + 1, 0)


def as_fraction(number: Any) -> Fraction:
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    if not is_long(number):
        return Fraction(float(number))
    sign, mantissa, exponent, _ = (+number)._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent


def _index(j: object) -> int:
    return abs(whole_number("j", j, capacity=HIGHEST_INDEX, accept_float=True))


def _power_series(s: Fraction, j: int, alpha: ps.Series, n: int) -> ps.Series:
    found: list[Fraction] = []

    def coefficient(power: int) -> Fraction:
        last, is_odd = divmod(power + n - j, 2)
        if last < 0 or is_odd:
            return Fraction(0)
        if not found:
            found.append(leading_coefficient(s, j))
        for m in range(len(found) - 1, last):
            found.append(found[m] * (s + m) * (s + j + m) / ((j + 1 + m) * (m + 1)))
        return found[last] * math.perm(power + n, n)

    return ps.power_series(coefficient, alpha)


def _in_doubles(s: Fraction, j: int, ratios: np.ndarray, n: int) -> np.ndarray:
    values = np.full(len(ratios), np.nan)
    waiting = np.argsort(-ratios)
    with np.errstate(all="ignore"):
        while len(waiting):
            count = terms_needed(float(s), ratios[waiting[0]], n)
            batch, waiting = np.split(waiting, [max(_MOST_TERMS // count, 1)])
            if count <= _MOST_TERMS:
                powers = j + 2.0 * np.arange(count)
                weights = taylor_coefficients(float(s), j, count)
                for step in range(n):
                    weights *= powers - step
                # A rounded alpha^2, raised to the power m, would lose two digits at alpha = 0.999.
                values[batch] = (ratios[batch, None] ** np.maximum(powers - n, 0) * weights).sum(axis=1)
        is_tiny = (ratios ** max(j - n, 0) < _SMALLEST_POWER) & (ratios > 0)
    for place in np.flatnonzero(is_tiny | ~np.isfinite(values)):
        values[place] = float(_long_value(s, j, Fraction(ratios[place]), n, 53))
        if math.isinf(values[place]):
            raise ps.LimitError("this Laplace coefficient is too large for a double: give an mpmath alpha")
    return values


def _at_own_precision(s: Any, j: int, alpha: Any, n: int) -> Any:
    context = context_of(alpha)
    return context.mpf(_long_value(as_fraction(s), j, as_fraction(alpha), n, context.prec))


def _long_value(s: Fraction, j: int, alpha: Fraction, n: int, bits: int) -> Any:
    if not alpha or terms_needed(float(s), float(alpha), n, bits) > _MOST_LONG_TERMS:
        return _hypergeometric(s, j, alpha, n, bits)
    # A derivative past the jth removes the first terms, and the rest are smaller.
    point, terms = long_terms(s, j, alpha, n, bits + _GUARD_BITS + (n + 1) * bits_below_one(alpha) * (n > j))
    total = sum(term * math.perm(j + 2 * m, n) for m, term in enumerate(terms))
    context = scratch_context(bits + _GUARD_BITS)
    first = 2 * context.rf(converted(context, s), j) / context.factorial(j)
    return first * converted(context, alpha) ** (j - n) * context.ldexp(total, -point)


def _hypergeometric(s: Fraction, j: int, alpha: Fraction, n: int, bits: int) -> Any:
    """The same sum as alpha^j F(s, s + j; j + 1; alpha^2), which mpmath can take near alpha = 1 as well."""
    context = scratch_context(2 * bits + _GUARD_BITS)
    x, a = converted(context, alpha), converted(context, s)
    # The nth derivative is the sum over k of weights[k] * alpha^(j + 2k - n) * (the kth derivative of F).
    weights = [1]
    for step in range(n):
        padded = [0, *weights, 0]
        weights = [(j + 2 * k - step) * padded[k + 1] + 2 * padded[k] for k in range(step + 2)]
    factor, total = 2 * context.rf(a, j) / context.factorial(j), context.zero
    for k, weight in enumerate(weights):
        if weight and factor:
            value = context.hyp2f1(a + k, a + j + k, j + 1 + k, x * x, maxterms=_MOST_TERMS)
            total += weight * factor * x ** (j + 2 * k - n) * value
        factor *= (a + k) * (a + j + k) / (j + 1 + k)
    return total
