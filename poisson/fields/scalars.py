"""Reading the numbers that users give."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from poisson.errors import LimitError, PoissonError
from poisson.storage.gaussian import Gaussian

# A Fraction, a float, a complex or a Gaussian, as the field has it.
Scalar = Any
COEFFICIENT_BITS = 2**22


def is_number(value: object) -> bool:
    return isinstance(value, (int, float, Fraction, numbers.Number))


def shown(value: object) -> str:
    """A value for a message, however long it is."""
    try:
        text = str(value) if isinstance(value, (Fraction, Gaussian)) else repr(value)
    except ValueError:
        return "a number of thousands of digits"
    return text if len(text) <= 60 else text[:57] + "..."


def as_integer(value: Any, what: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        if isinstance(value, numbers.Rational) and value.denominator == 1:
            return int(value.numerator)
        raise PoissonError(f"{what} must be an integer, not {shown(value)}") from None


def as_list(values: Any, what: str) -> list[Any]:
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise PoissonError(f"expected {what}, not {shown(values)}")
    return list(values)


def as_fraction(value: Any) -> Fraction:
    if type(value) is Fraction:
        numerator, denominator = value.as_integer_ratio()
        if type(numerator) is type(denominator) is int:
            return value
    if isinstance(value, (int, numbers.Rational)):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal) and value.is_finite():
        if abs(value.adjusted()) > COEFFICIENT_BITS // 4:
            raise LimitError(f"{shown(value)} is past the limit on the length of a coefficient")
        return Fraction(value)
    number = as_float(value)
    advice = Fraction(repr(number))
    written = f"Fraction({advice.numerator}, {advice.denominator})"
    if len(written) > 40:
        written = f"Fraction('{number!r}')"
    raise PoissonError(
        f"an exact ring refuses the float {number!r}; write {written}, or use a ring with field='float'"
    )


def as_float(value: Any) -> float:
    if not isinstance(value, (float, int, numbers.Real, Decimal)):
        advice = "; a complex one needs field='complex' or 'gaussian'" * isinstance(value, numbers.Complex)
        raise PoissonError(f"expected a real number, not {shown(value)}{advice}")
    try:
        number = float(value)
    except (OverflowError, ValueError):
        number = math.inf
    if not math.isfinite(number):
        raise PoissonError(f"{shown(value)} is not a finite float")
    return number


def exact_real(value: Any, precision: int) -> Fraction:
    """Any real number, without rounding. Only a constant such as `mpmath.pi` needs the precision."""
    if isinstance(value, (numbers.Rational, Decimal)):
        return as_fraction(value)
    if isinstance(value, numbers.Real) and callable(value):
        value = value(prec=precision)
    if not hasattr(value, "_mpf_"):
        as_float(value)
        return Fraction(*value.as_integer_ratio())
    sign, mantissa, exponent, length = value._mpf_
    if exponent and not mantissa:
        raise PoissonError(f"{shown(value)} is not a finite float")
    if abs(exponent + length) > COEFFICIENT_BITS:
        raise LimitError(f"{shown(value)} is past the range of long floats, 2**±{COEFFICIENT_BITS:,}")
    return int(-mantissa if sign else mantissa) * Fraction(2) ** int(exponent)


def exact_value(number: Any) -> Any:
    """A finite number as the Fraction or Gaussian that equals it; anything else as it is."""
    try:
        if isinstance(number, numbers.Real):
            return exact_real(number, 53)
        if isinstance(number, numbers.Complex):
            return Gaussian(exact_real(number.real, 53), exact_real(number.imag, 53))
    except PoissonError:
        pass
    return number


def require_real_power(base: Scalar, exponent: Fraction | float) -> None:
    if base < 0 and exponent != int(exponent):
        raise PoissonError(f"the power {shown(exponent)} of the negative number {shown(base)} is not real")


def irrational(what: str, advice: str) -> PoissonError:
    return PoissonError(
        f"{what} is irrational, and an exact ring refuses it; {advice}, or use a ring with field='float'"
    )


def evaluated(library: Any, name: str, argument: Scalar) -> Scalar:
    """A function of `math` or `cmath`."""
    try:
        return getattr(library, name)(argument)
    except OverflowError:
        raise PoissonError(f"{name}({argument:.6g}) overflows a float") from None
    except ValueError:
        raise PoissonError(f"{name}({argument:.6g}) is not a finite real number") from None


def is_complex_number(value: object) -> bool:
    """Whether its type is a complex one, even if its imaginary part is 0."""
    return isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
