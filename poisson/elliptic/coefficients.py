"""Single Hansen coefficients, and the means over the orbit in closed form."""

from __future__ import annotations

import math
import numbers
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np

import poisson as ps
from poisson.elliptic import literal
from poisson.elliptic.arguments import arithmetic_value, check_eccentricity, is_mpmath, whole
from poisson.elliptic.powers import in_ring
from poisson.errors import LimitError
from poisson.support.precision import context_of, converted, scratch_context

if TYPE_CHECKING:
    import sympy
    from numpy.typing import ArrayLike

    from poisson.hints import FloatArray, Number, RealValue, Values

MOST_STEPS = 5_000_000
LARGEST_MEAN_INDEX = 1000
_FLOAT_BITS = 53


@overload
def hansen(n: int, m: int, k: int, e: ps.Series) -> ps.Series: ...
@overload
def hansen(n: int, m: int, k: int, e: Number) -> RealValue: ...  # type: ignore[overload-overlap]
@overload
def hansen(n: int, m: int, k: int, e: ArrayLike) -> FloatArray: ...
def hansen(n: int, m: int, k: int, e: Any) -> Any:
    """Hansen's X_k^(n,m)(e): the coefficient of exp(ikl) in (r/a)^n exp(imf).

    A small series `e` gives a series; a number or an array gives floats, and an mpmath number gives
    one at the working precision. Numbers are right to their last digits, however small they are.

    >>> from poisson.elliptic import hansen
    >>> hansen(-3, 2, 3, ps.Ring("e", order=3)["e"])
    7/2*e - 123/16*e**3
    >>> round(hansen(-3, 0, 0, 0.6), 10)
    1.953125
    """
    n, m, k = whole("n", n), whole("m", m), whole("k", k)
    if isinstance(e, ps.Series):
        no_angle = e.ring.angle([0] * len(e.ring.angle_names))
        return in_ring(partial(literal.hansen, n, m, k), e, no_angle, "cos", _last_power(n, m, k))
    if isinstance(e, np.ndarray | list | tuple):
        with np.errstate(under="ignore"):
            return np.vectorize(partial(hansen, n, m, k), otypes=[float])(e)
    check_eccentricity(e)
    if is_mpmath(e):
        return context_of(e).mpf(_numerical(n, m, k, e, context_of(e).prec))
    value = float(_numerical(n, m, k, e if isinstance(e, Fraction) else float(e), _FLOAT_BITS))
    if math.isinf(value):
        raise LimitError("this Hansen coefficient is too large for a float: give e as an mpmath number")
    return value


@overload
def mean_value(n: int, m: int, e: ps.Series, eta: ps.Series | None = None) -> ps.Series: ...
@overload
def mean_value(
    n: int, m: int, e: Values | sympy.Expr, eta: Values | sympy.Expr | None = None
) -> RealValue: ...
def mean_value(n: int, m: int, e: Any, eta: Any = None) -> Any:
    """The mean of (r/a)^n cos(m f) over the mean anomaly, in closed form.

    `e` is a series, a SymPy expression or a number. `eta` stands for sqrt(1 - e^2), which is the default;
    give a variable to keep the form closed in a ring.

    >>> from poisson.elliptic import mean_value
    >>> e, eta = ps.Ring("e eta").variables
    >>> mean_value(-4, 1, e, eta)
    e*eta**-5
    """
    n, m = whole("n", n, largest=LARGEST_MEAN_INDEX), abs(whole("m", m, largest=LARGEST_MEAN_INDEX))
    e = arithmetic_value("e", e)
    if isinstance(e, numbers.Real):
        check_eccentricity(e)
    if eta is None and isinstance(e, float | np.ndarray):
        return hansen(n, m, 0, e)
    value = _mean(n, m, e, eta)
    return value.astype(float) if isinstance(value, np.ndarray) else value


def _last_power(n: int, m: int, k: int) -> int | None:
    if (n, m) == (0, 0) or (not k and n <= -2 and abs(m) > -n - 2):
        return 0
    return n + 1 if not k and abs(m) <= n + 1 else None


def _mean(n: int, m: int, e: Any, eta: Any) -> Any:
    def eta_to(power: int) -> Any:
        return (1 - e**2) ** Fraction(power, 2) if eta is None else eta**power

    if n <= -2:
        # The mean over f of (1 + e cos f)^(-n - 2) cos(m f).
        if m > -n - 2:
            return 0 * e
        weights = {
            p: Fraction(math.comb(-n - 2, p) * math.comb(p, (p - m) // 2), 2**p) for p in range(m, -n - 1, 2)
        }
        return sum(e**p * weight for p, weight in weights.items()) * eta_to(2 * n + 3)
    if m <= n + 1:
        # A hypergeometric series in e^2 that ends.
        weight, terms = Fraction((-1) ** m * math.comb(n + m + 1, m), 2**m), []
        for j in range((n + 1 - m) // 2 + 1):
            terms.append(e ** (m + 2 * j) * weight)
            weight *= Fraction((n + 1 - m - 2 * j) * (n - m - 2 * j), 4 * (j + 1) * (m + j + 1))
        return sum(terms)
    # The constant term of z^m (1 + beta^2)^(-n - 1) (1 - beta z)^(n + 1 - m) (1 - beta/z)^(n + 1 + m).
    beta = (1 - eta) / e if isinstance(eta, ps.Series) and eta.order is None else e / (1 + eta_to(1))
    along = literal.binomials(n + 1 - m, n + 2)
    total = sum(along[j] * math.comb(n + 1 + m, m + j) * beta ** (2 * j + m) for j in range(n + 2))
    return total * (1 + eta_to(1)) ** (n + 1) * Fraction((-1) ** m, 2 ** (n + 1))


def _numerical(n: int, m: int, k: int, e: Any, bits: int) -> Any:
    """The sums may cancel, so precision rises until two of them agree."""
    if not e or (n, m) == (0, 0):
        return int(k == m)
    previous, guard = None, 20
    while guard < 100_000:
        context = scratch_context(bits + guard)
        precise = converted(context, e)
        is_closed = not k and max(abs(n), abs(m)) <= LARGEST_MEAN_INDEX
        eta = context.sqrt((1 - precise) * (1 + precise))
        value = _mean(n, abs(m), precise, eta) if is_closed else _bessel_sum(n, m, k, precise, eta)
        if previous is not None and abs(value - previous) <= context.ldexp(abs(value), -bits):
            return value
        previous, guard = value, 2 * guard
    raise LimitError(f"the Hansen coefficient ({n}, {m}, {k}) cannot be told from zero at e = {e}")


def _bessel_sum(n: int, m: int, k: int, e: Any, eta: Any) -> Any:
    """The coefficient of z^(k - m) in (r/a)^(n + 1) exp(im(f - E)) times the sum of J_j(ke) z^j."""
    beta = e / (1 + eta)
    upward, downward = n + 1 - m, n + 1 + m
    passes = abs(upward) + abs(downward)
    reach = abs(k - m) + abs(k) + passes + 4 + int(e.context.prec / -e.context.log(beta, 2))
    if reach * (passes + 1) > MOST_STEPS:
        raise LimitError(f"the Hansen coefficient ({n}, {m}, {k}) at e = {e} needs too many terms")
    row = _bessel_row(k * e, reach)
    row = _times_binomial(row, beta, upward)
    row = _times_binomial(row[::-1], beta, downward)[::-1]
    return row[reach + k - m] / (1 + beta**2) ** (n + 1)


def _bessel_row(x: Any, reach: int) -> list[Any]:
    """J_j(x) for j from -reach to reach, by Miller's downward recurrence."""
    if not x:
        return [0] * reach + [1] + [0] * reach
    falling: list[Any] = [0, 1]
    step = 2 / x
    for j in range(reach, 0, -1):
        falling.append(j * step * falling[-1] - falling[-2])
    rising = falling[:0:-1]
    scale = 1 / (2 * sum(rising[::2]) - rising[0])
    rising = [scale * value for value in rising]
    return [-rising[j] if j % 2 else rising[j] for j in range(reach, 0, -1)] + rising


def _times_binomial(row: list[Any], beta: Any, power: int) -> list[Any]:
    """The coefficients, in rising powers of z, of the row times (1 - beta z)^power."""
    row = list(row)
    for _ in range(power):
        for index in range(len(row) - 1, 0, -1):
            row[index] -= beta * row[index - 1]
    for _ in range(-power):
        for index in range(1, len(row)):
            row[index] += beta * row[index - 1]
    return row
