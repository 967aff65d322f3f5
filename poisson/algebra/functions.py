"""The functions of series that the package exports."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING, Any

from poisson.algebra import arithmetic, elementary, means, powers, taylor, truncation, waves
from poisson.algebra.angle import Angle, Phase
from poisson.algebra.cuts import keeps_cuts
from poisson.algebra.pi import PiMultiple
from poisson.algebra.ring import Ring
from poisson.algebra.series import Series
from poisson.algebra.units import Exponent
from poisson.errors import PoissonError
from poisson.fields.scalars import as_list, shown

if TYPE_CHECKING:
    from poisson.hints import Operand


@keeps_cuts
def cos(argument: Angle | Phase | Series | PiMultiple) -> Series:
    """The cosine of an angle, of a small series, of a multiple of `pi / 2`, or of their sum.

    A series is small if each term has a positive degree. With floats, any constant may be added.

    >>> R = ps.Ring("e", "l", order=4)
    >>> ps.cos(R["l"]) ** 2
    1/2 + 1/2*cos(2*l)
    >>> ps.cos(R["e"])
    1 - 1/2*e**2 + 1/24*e**4
    """
    return _wave(argument, is_sine=False)


@keeps_cuts
def sin(argument: Angle | Phase | Series | PiMultiple) -> Series:
    """The sine of an angle, of a small series, of a multiple of `pi / 2`, or of their sum.

    A series is small if each term has a positive degree. With floats, any constant may be added.

    >>> R = ps.Ring("e", "l", order=2)
    >>> ps.sin(R["l"] + R["e"])
    sin(l) + e*cos(l) - 1/2*e**2*sin(l)
    >>> ps.sin(R["l"] + ps.pi / 2)
    cos(l)
    """
    return _wave(argument, is_sine=True)


@keeps_cuts
def tan(argument: Phase | Series) -> Series:
    """The tangent of a small series; with floats, of a constant + a small series.

    >>> ps.tan(ps.Ring("x", order=5)["x"])
    x + 1/3*x**3 + 2/15*x**5
    """
    quarters, series = 0, argument
    if isinstance(argument, Phase) and not any(argument.angle.multipliers):
        quarters, series = _quarters_and_shift(argument)
    series = _require_series(series, "tan")
    cosine, sine = waves.turned(*waves.cosine_and_sine(taylor.refined(series, taylor.FINER**2)), quarters)
    try:
        return powers.quotient(sine, cosine).rebased(series.ring)
    except PoissonError as error:
        raise type(error)(f"cannot expand tan, as the sine over the cosine: {error}") from None


@keeps_cuts
def atan(series: Series) -> Series:
    """The inverse tangent of a small series; with floats, of a constant + a small series.

    >>> ps.atan(ps.Ring("x", order=5)["x"])
    x - 1/3*x**3 + 1/5*x**5
    """
    return elementary.arctangent(_require_series(series, "atan"))


@keeps_cuts
def asin(series: Series) -> Series:
    """The inverse sine of a small series; with floats, of a constant + a small series.

    >>> ps.asin(ps.Ring("x", order=5)["x"])
    x + 1/6*x**3 + 3/40*x**5
    """
    return elementary.arcsine(_require_series(series, "asin"))


@keeps_cuts
def sinh(series: Series) -> Series:
    """The hyperbolic sine of a small series; with floats, of a constant + a small series.

    >>> ps.sinh(ps.Ring("x", order=5)["x"])
    x + 1/6*x**3 + 1/120*x**5
    """
    return waves.cosine_and_sine(_require_series(series, "sinh"), is_hyperbolic=True)[1].rebased(series.ring)


@keeps_cuts
def cosh(series: Series) -> Series:
    """The hyperbolic cosine of a small series; with floats, of a constant + a small series.

    >>> ps.cosh(ps.Ring("x", order=4)["x"])
    1 + 1/2*x**2 + 1/24*x**4
    """
    return waves.cosine_alone(_require_series(series, "cosh"), is_hyperbolic=True)


@keeps_cuts
def power_series(coefficients: Callable[[int], object] | Iterable[object], series: Series) -> Series:
    """The sum of c(k) * series**k from k = 0, for a small series. Give the function c, or its values.

    Values that end before the truncation does lower the `order` of the result.

    >>> from poisson import Ring, power_series
    >>> print(power_series(lambda k: k + 1, Ring("x", order=2)["x"]))
    1 + 2*x + 3*x**2
    """
    if callable(coefficients):
        coefficients = map(coefficients, count())
    if not isinstance(coefficients, Iterable) or isinstance(coefficients, (str, Mapping, set)):
        raise PoissonError(
            f"power_series takes a list of coefficients or a function of k first, not {shown(coefficients)}"
        )
    return elementary.power_series(iter(coefficients), _require_series(series, "power_series"))


@keeps_cuts
def exp(series: Series) -> Series:
    """The exponential of a small series; with floats, of a constant + a small series.

    >>> ps.exp(ps.Ring("x", order=3)["x"])
    1 + x + 1/2*x**2 + 1/6*x**3
    """
    return waves.exponential(_require_series(series, "exp"))


@keeps_cuts
def log(series: Series) -> Series:
    """The natural logarithm of 1 + a small series; with floats, of a positive constant + a small series.

    >>> ps.log(1 + ps.Ring("x", order=3)["x"])
    x - 1/2*x**2 + 1/3*x**3
    """
    return powers.logarithm(_require_series(series, "log"))


@keeps_cuts
def sqrt(series: Series) -> Series:
    """The square root of one term free of angles times 1 + a small series. Variables count as positive.

    In an exact ring the root of that term's coefficient must be rational.

    >>> ps.sqrt(ps.Ring("e", order=4)("1 - e^2"))
    1 - 1/2*e**2 - 1/8*e**4
    """
    return powers.power(_require_series(series, "sqrt"), Fraction(1, 2))


def total(parts: Iterable[Operand], ring: Ring | None = None) -> Series:
    """The sum of many series in one pass, where `sum` takes one pass for each. `ring` allows an empty sum.

    >>> e = ps.Ring("e")["e"]
    >>> ps.total(e**k / k for k in (1, 2, 3))
    e + 1/2*e**2 + 1/3*e**3
    """
    return _total(as_list(parts, "several series to add"), ring)


@keeps_cuts
def _total(given: list[Any], ring: Ring | None) -> Series:
    ring = _ring_of(given, ring)
    return arithmetic.add(ring, [_member(ring, part) for part in given])


def sum_of_products(
    pairs: Iterable[tuple[Operand, Operand]],
    ring: Ring | None = None,
    *,
    order: Exponent | None = None,
    average: bool | str | Angle | Sequence[str | Angle] = False,
) -> Series:
    """The sum of a * b over the pairs, without forming each product. `ring` allows an empty sum.

    `order` truncates the sum, and `average` takes its mean: over an angle, a list of them, or all if True.
    The terms that these would drop are never formed.

    >>> from poisson import Ring, cos, sin, sum_of_products
    >>> l = Ring(angles="l")["l"]
    >>> print(sum_of_products([(cos(l), cos(l) + sin(2 * l))], average=l))
    1/2
    """
    given = []
    for pair in as_list(pairs, "pairs of series"):
        if len(members := as_list(pair, "a pair of series")) != 2:
            raise PoissonError(f"expected a pair of series, not {len(members)} of them")
        given += members
    return _sum_of_products(given, ring, order, average)


@keeps_cuts
def _sum_of_products(given: list[Any], ring: Ring | None, order: Exponent | None, average: Any) -> Series:
    ring = _ring_of(given, ring)
    factors = [_member(ring, factor) for factor in given]
    pairs = list(zip(factors[::2], factors[1::2], strict=True))
    if order is None and average is False:
        return arithmetic.sum_products(ring, pairs)
    within = ring._complete
    if order is not None:
        within = (truncation.read_degree(order, ring._layout.denominators[0], "the order"), *within[1:])
    if average is False:
        result = arithmetic.sum_products(ring, pairs, within)
    else:
        angles = average if isinstance(average, (list, tuple)) else [] if average is True else [average]
        names = [ring._name(angle) for angle in angles] or ring.angle_names
        result = means.mean_of_products(ring, pairs, names, within)
    return result if order is None else truncation.truncate(result, order)


def _wave(argument: Angle | Phase | Series | PiMultiple, is_sine: bool) -> Series:
    if isinstance(argument, Angle):
        return waves.harmonic(argument.ring, argument.multipliers, is_sine)
    if isinstance(argument, PiMultiple) and not (argument.rest or 2 * argument.factor % 1):
        return waves.turned(1, 0, int(2 * argument.factor))[is_sine]
    if not isinstance(argument, Phase):
        series = _require_series(argument, "sin" if is_sine else "cos")
        waves.check_mean_motion(series)
        return (
            waves.cosine_and_sine(series)[1].rebased(series.ring) if is_sine else waves.cosine_alone(series)
        )
    quarters, shift = _quarters_and_shift(argument)
    cosine, sine = waves.turned(*waves.cosine_and_sine(shift), quarters)
    same, other = _wave(argument.angle, is_sine), _wave(argument.angle, not is_sine)
    return arithmetic.sum_products(argument.ring, [(same, cosine), (other if is_sine else -other, sine)])


def _quarters_and_shift(phase: Phase) -> tuple[int, Series]:
    quarters = 2 * phase.offset.factor
    if quarters.denominator == 1:
        return int(quarters), phase.shift
    return 0, phase.shift + PiMultiple(phase.offset.factor % 2).series(phase.ring)


def _require_series(value: Any, function: str) -> Series:
    if isinstance(value, (Angle, Phase)):
        raise PoissonError(f"{function} takes a series; the angle {value} can stand only inside cos or sin")
    if not isinstance(value, Series):
        raise PoissonError(f"{function} takes a series, not {shown(value)}; make one in the ring R with R(x)")
    return value


def _ring_of(values: list[Any], ring: Ring | None) -> Ring:
    found = ring or next((value.ring for value in values if isinstance(value, Series)), None)
    if found is None:
        raise PoissonError("a sum with no series in it has no ring; give it as ring=")
    if not isinstance(found, Ring):
        raise PoissonError(f"ring must be a Ring, not {shown(found)}")
    return found


def _member(ring: Ring, value: Any) -> Series:
    series = ring._operand(value)
    if series is None:
        raise PoissonError(f"expected a series or a number, not {shown(value)}")
    return series
