"""Bessel functions and Legendre polynomials of a series."""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from functools import partial
from math import factorial
from typing import TYPE_CHECKING, Any, overload

import poisson as ps
from poisson.elliptic.arguments import arithmetic_value, whole
from poisson.elliptic.literal import Expansion
from poisson.elliptic.powers import in_ring
from poisson.errors import PoissonError
from poisson.support.legendre import legendre_polynomials

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from poisson.hints import FloatArray, Number, RealValue

HIGHEST_LEGENDRE_DEGREE = 1000


def bessel(k: int, x: ps.Series) -> ps.Series:
    """Bessel's J_k(x), for any integer k and a small series x.

    >>> from poisson.elliptic import bessel
    >>> bessel(1, ps.Ring("x", order=5)["x"])
    1/2*x - 1/16*x**3 + 1/384*x**5
    """
    k = whole("k", k)
    if not isinstance(x, ps.Series):
        raise PoissonError(f"bessel takes a series, not {type(x).__name__}; for numbers use scipy.special.jv")
    return in_ring(partial(_bessel, k), x, x.ring.angle([0] * len(x.ring.angle_names)), "cos")


@overload
def legendre(n: int, x: ps.Series, derivative: int = 0) -> ps.Series: ...
@overload
def legendre(n: int, x: Number, derivative: int = 0) -> RealValue: ...  # type: ignore[overload-overlap]
@overload
def legendre(n: int, x: ArrayLike, derivative: int = 0) -> FloatArray: ...
def legendre(n: int, x: Any, derivative: int = 0) -> Any:
    """Legendre's P_n(x), or one of its derivatives, of a series, a number or an array.

    The associated function P_n^m(sin phi) is cos(phi)**m * legendre(n, sin(phi), derivative=m).

    >>> from poisson.elliptic import legendre
    >>> legendre(2, ps.Ring("x")["x"])
    -1/2 + 3/2*x**2
    """
    n, m = whole("n", n, 0, HIGHEST_LEGENDRE_DEGREE), whole("derivative", derivative, 0)
    x = arithmetic_value("x", x)
    if isinstance(x, int):
        x = Fraction(x)
    one = x.ring.one if isinstance(x, ps.Series) else x**0
    if m > n:
        return 0 * one
    return deque(legendre_polynomials(x, one, n, m), maxlen=1).pop()


def _bessel(k: int, degree: int) -> Expansion:
    size, denominator = abs(k), factorial(degree) << degree
    sign = -1 if k < 0 and k % 2 else 1
    numerators = {
        (power, 0): sign * (-1) ** j * (denominator // (factorial(j) * factorial(j + size) << power))
        for j, power in enumerate(range(size, degree + 1, 2))
    }
    return Expansion(numerators, denominator)
