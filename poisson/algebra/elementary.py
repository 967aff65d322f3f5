"""Tangents, inverse sines and tangents, and any function that is given by its Taylor coefficients."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from itertools import count, islice
from typing import TYPE_CHECKING, Any

from poisson.algebra import arithmetic, growth, powers, taylor, validity
from poisson.algebra.pi import pi
from poisson.errors import PoissonError
from poisson.fields.scalars import Scalar, is_number, shown

if TYPE_CHECKING:
    from poisson.algebra.series import Series

# A numerical argument is brought below this size, where each term gains a bit or more.
_QUICK_SIZE = 0.5
# Under a cutoff, a sum ends when this many coefficients in a row leave nothing above it.
_LOOK_AHEAD = 16


def arctangent(argument: Series, what: str = "atan") -> Series:
    ring = argument._ring
    constant, varying = taylor.without_constant(argument)
    ring._field.function("atan", constant)
    is_numerical = len(taylor.numerical_part(varying, what))
    x, halvings = taylor.refined(argument, taylor.FINER**2), 0
    while is_numerical and abs(constant) + taylor.numerical_part(varying, what).norm() > _QUICK_SIZE:
        x, halvings = x / (1 + powers.power(1 + x * x, Fraction(1, 2))), halvings + 1
        constant, varying = taylor.without_constant(x)
    if constant:
        x = taylor.without_constant(x)[1] / (1 + arithmetic.scale(x, constant))
    result = _odd_series(x, lambda k: Fraction(2 - k, k), what)
    if constant:
        result += x._ring._constant(ring._field.function("atan", constant))
    return (result * 2**halvings).rebased(ring)


def arcsine(argument: Series) -> Series:
    ring = argument._ring
    constant, varying = taylor.without_constant(argument)
    value = ring._field.function("asin", constant)
    if not len(varying) and validity.is_complete(argument._valid):
        return ring._finish(ring._constant(value)._terms, argument._valid)
    size = taylor.numerical_part(varying, "asin").norm()
    x = taylor.refined(argument, taylor.FINER**2)
    if not constant and size <= _QUICK_SIZE:
        return _odd_series(x, _arcsine_ratio, "asin").rebased(ring)
    try:
        if constant * constant == 1:
            raise PoissonError("the slope is infinite")
        cosine = powers.power(1 - x * x, Fraction(1, 2))
    except PoissonError as error:
        if type(error) is not PoissonError:
            raise
        raise PoissonError("cannot expand asin of a series that comes to 1 or -1, or close to it") from error
    if ring._field.is_complex and not constant.imag and abs(constant.real) > 1:
        # On the branch cut, the side must be that of the constant's own value.
        agreement = ring._field.function("cos", value).imag * taylor.without_constant(cosine)[0].imag
        cosine = cosine if agreement > 0 else -cosine
    return (2 * arctangent(x / (1 + cosine), "asin")).rebased(ring)


def _arcsine_ratio(k: int) -> Fraction:
    return Fraction((k - 2) ** 2, k * (k - 1))


def hyperbolic_arcsine(x: Series) -> Series:
    if taylor.without_constant(x)[0].real < 0:
        # The sum in the logarithm would cancel.
        return -hyperbolic_arcsine(-x)
    return _with_constant((x + x.hypot(1)).log(), "asinh", x)


def hyperbolic_arctangent(x: Series) -> Series:
    return _with_constant(((1 + x).log() - (1 - x).log()) / 2, "atanh", x)


def _with_constant(result: Series, function: str, x: Series) -> Series:
    """A logarithm near 1 loses a small constant, so the function of the constant itself replaces it."""
    constant, varying = taylor.without_constant(x)
    if not constant or abs(constant) >= _QUICK_SIZE or len(taylor.numerical_part(varying, function)):
        return result
    ring = x._ring
    return taylor.without_constant(result)[1] + ring._constant(ring._field.function(function, constant))


def polar_angle(y: Series, x: Series) -> Any:
    """The angle of the constant parts, in (-pi, pi], plus that by which the rest turns the point."""
    x0, y0 = taylor.without_constant(x)[0], taylor.without_constant(y)[0]
    if x0.imag or y0.imag or not (x0 or y0):
        raise PoissonError("arctan2 needs series whose constant parts are real, and not both zero")
    x0, y0 = x0.real, y0.real
    side = -1 if y0 < 0 else 1
    if not x0:
        return side * pi / 2 - (x / y).arctan()
    size = max(abs(x0), abs(y0))
    cosine, sine = x0 / size, y0 / size
    turn = ((y * cosine - x * sine) / (x * cosine + y * sine)).arctan()
    turn += x._ring._field.real.function("atan", y0 / x0)
    return turn if x0 > 0 else turn + side * pi


def _odd_series(x: Series, ratio: Any, what: str) -> Series:
    """x + ..., where `ratio(k)` is the coefficient of x**k over that of x**(k - 2)."""
    square = arithmetic.multiply(x, x)
    return taylor.summed(x, taylor.taylor_terms(square, lambda k: ratio(2 * k + 1), what, first=x))


def power_series(coefficients: Iterator[Any], argument: Series) -> Series:
    ring, what = argument._ring, "the power series"
    x = taylor.refined(argument, taylor.FINER)
    return taylor.summed(x._ring.zero, _weighted_powers(coefficients, x, what)).rebased(ring)


def _weighted_powers(coefficients: Iterator[Any], x: Series, what: str) -> Iterator[Series]:
    """Each coefficient times its power of x, and last an empty series that holds the order."""
    ring, x = x._ring, validity.to_be_expanded(x)
    is_numerical = len(taylor.numerical_part(x, what))
    numbers = (_coefficient(x, given) for given in coefficients)
    ahead = deque(islice(numbers, _LOOK_AHEAD if ring.cutoff else 1))
    if not ahead:
        raise PoissonError("a power series needs at least one coefficient")
    # The power is held times `scale`, the size of the next coefficients, so that the cutoff judges it fairly.
    power, scale, within = ring._constant(1), ring._field.scalar(1), None
    for step in count():
        if not len(power):
            yield power
            return
        if not ahead:
            yield _remainder(power, bool(is_numerical), step)
            return
        if step > growth.STEP_LIMIT or (is_numerical and power.norm() > 1e150):
            raise PoissonError(f"{what} does not converge")
        yield arithmetic.scale(power, ahead.popleft() / scale)
        ahead.extend(islice(numbers, 1))
        if ring.cutoff and (size := max((max(abs(c.real), abs(c.imag)) for c in ahead), default=0)):
            power, scale = _rescaled(power, size / scale.real), ring._field.scalar(size)
        power = arithmetic.multiply(power, x, within)
        within = within or power._valid


def _rescaled(series: Series, factor: Scalar) -> Series:
    """Not cut for size, since a product is still to come."""
    return series._ring._wrap(series._terms.scaled(series._ring._field.scalar(factor)), series._valid)


def _coefficient(x: Series, given: Any) -> Scalar:
    field = x._ring._field
    if not is_number(given):
        if getattr(given, "is_number", False) is not True:
            raise PoissonError(f"a Taylor coefficient must be a number, not {shown(given)}")
        return taylor.without_constant(x._ring._working(x._ring._caps, 0)(given))[0]
    return field.scalar(given)


def _remainder(power: Series, is_numerical: bool, known: int) -> Series:
    """What the first power with no coefficient leaves of the order."""
    ring, low = power._ring, validity.low_grades(power)
    grades = [grade for grade, cap in enumerate(taylor.reach(power)) if cap < math.inf and low[grade] > 0]
    if is_numerical or not grades:
        raise PoissonError(f"{known} Taylor coefficients are too few to reach the truncation; give more")
    valid = tuple(low[grade] - 1 if grade == grades[0] else bound for grade, bound in enumerate(power._valid))
    return ring._wrap(ring._nothing, validity.inheriting(valid, power._valid))
