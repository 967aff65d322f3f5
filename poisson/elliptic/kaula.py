"""Kaula's inclination and eccentricity functions, which put a spherical harmonic into orbital elements."""

from __future__ import annotations

import math
import numbers
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, overload

import numpy as np

import poisson as ps
from poisson.elliptic.arguments import is_mpmath, whole
from poisson.elliptic.coefficients import hansen
from poisson.errors import LimitError, PoissonError
from poisson.support.precision import context_of, converted, scratch_context

if TYPE_CHECKING:
    import sympy
    from numpy.typing import ArrayLike

    from poisson.hints import FloatArray, Number, RealValue, Values

HIGHEST_DEGREE = 200


@overload
def inclination_function(
    l: int, m: int, p: int, inclination: ps.Angle | tuple[ps.Series, ps.Series]
) -> ps.Series: ...
@overload
def inclination_function(l: int, m: int, p: int, inclination: Values | sympy.Expr) -> RealValue: ...
def inclination_function(l: int, m: int, p: int, inclination: Any) -> Any:
    """Kaula's F_lmp(i), not normalised: F_201 is 3/4 sin(i)^2 - 1/2.

    The inclination is an angle of a ring, a number or array in radians, or a SymPy expression. A pair
    (sin i, cos i), of variables for instance, gives the polynomial in those.

    >>> from poisson.elliptic import inclination_function
    >>> inclination_function(2, 0, 1, ps.Ring("s c").variables)
    -1/2 + 3/4*s**2
    """
    l = whole("l", l, 0, HIGHEST_DEGREE)
    m, p = _index("m", m, l), _index("p", p, l)
    if isinstance(inclination, tuple) and len(inclination) == 2:
        return _evaluate(l, m, p, *inclination)
    if isinstance(inclination, ps.Angle | ps.Phase | ps.Series):
        return _evaluate(l, m, p, ps.sin(inclination), ps.cos(inclination))
    if isinstance(inclination, np.ndarray | list):
        with np.errstate(under="ignore"):
            return np.vectorize(partial(inclination_function, l, m, p), otypes=[float])(inclination)
    if hasattr(inclination, "free_symbols"):
        import sympy

        return _evaluate(l, m, p, sympy.sin(inclination), sympy.cos(inclination))
    if not isinstance(inclination, numbers.Real) or not math.isfinite(inclination):
        raise PoissonError(
            f"the inclination must be an angle, a finite number or (sin, cos), not {inclination!r}"
        )
    is_long = is_mpmath(inclination)
    # Near i = 0 and i = pi the terms cancel down to a power of sin(i), which may be as high as 2l.
    lost = 2 * l * (2 - math.frexp(math.sin(inclination))[1])
    context = scratch_context(max(context_of(inclination).prec if is_long else 0, 53) + 30 + lost)
    angle = converted(context, inclination if is_long else float(inclination))
    value = _evaluate(l, m, p, context.sin(angle), context.cos(angle))
    if is_long:
        return context_of(inclination).mpf(value)
    if math.isinf(float(value)):
        raise LimitError(
            f"F({l}, {m}, {p}) is too large for a float: give the inclination as an mpmath number"
        )
    return float(value)


@overload
def eccentricity_function(l: int, p: int, q: int, e: ps.Series) -> ps.Series: ...
@overload
def eccentricity_function(l: int, p: int, q: int, e: Number) -> RealValue: ...  # type: ignore[overload-overlap]
@overload
def eccentricity_function(l: int, p: int, q: int, e: ArrayLike) -> FloatArray: ...
def eccentricity_function(l: int, p: int, q: int, e: Any) -> Any:
    """Kaula's G_lpq(e): a Hansen coefficient, for the same kinds of `e` as `hansen`.

    >>> from poisson.elliptic import eccentricity_function
    >>> eccentricity_function(2, 0, 0, ps.Ring("e", order=4)["e"])
    1 - 5/2*e**2 + 13/16*e**4
    """
    l = whole("l", l, 0)
    p, q = _index("p", p, l), whole("q", q)
    return hansen(-l - 1, l - 2 * p, l - 2 * p + q, e)


def _index(name: str, value: int, degree: int) -> int:
    if whole(name, value, 0) > degree:
        raise PoissonError(f"{name} runs from 0 to l = {degree}, and cannot be {value}")
    return int(value)


def _evaluate(l: int, m: int, p: int, sine: Any, cosine: Any) -> Any:
    terms = _coefficients(l, m, p).items()
    value = sum((sine**a * cosine**b * coefficient for (a, b), coefficient in terms if coefficient), 0 * sine)
    return value.astype(float) if isinstance(value, np.ndarray) else value


def _coefficients(l: int, m: int, p: int) -> dict[tuple[int, int], Fraction]:
    """Kaula's triple sum, keyed by the powers of sin i and cos i."""
    k = (l - m) // 2
    coefficients = {}
    for t in range(min(p, k) + 1):
        power = l - m - 2 * t
        below = math.factorial(t) * math.factorial(l - t) * math.factorial(power) * 4 ** (l - t)
        for s in range(m + 1):
            inner = sum(
                (-1) ** ((c - k) % 2) * math.comb(power + s, c) * math.comb(m - s, p - t - c)
                for c in range(p - t + 1)
            )
            coefficients[power, s] = Fraction(math.factorial(2 * l - 2 * t) * math.comb(m, s) * inner, below)
    return coefficients
