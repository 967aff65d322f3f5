"""Integer, negative and fractional powers, quotients and logarithms."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from poisson.algebra import arithmetic, building, gegenbauer, growth, parts, taylor, validity
from poisson.algebra.building import Term
from poisson.algebra.sampling import sampled_range
from poisson.algebra.validity import Validity
from poisson.errors import PoissonError
from poisson.fields.scalars import Scalar, as_fraction, is_number, shown
from poisson.storage.gaussian import Gaussian
from poisson.support.progress import late_progress

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series

# Squaring does more work than repeated multiplication on a short series in several symbols.
_REPEAT_UP_TO = 64
# A power whose numerical part can raise it by more than e to this is formed by halves.
_LARGEST_SWING = 200
_TOO_SMALL_TO_OVERFLOW = 8
# From this radius on, Gegenbauer's series needs less than half the steps of Taylor's.
_WIDE_RADIUS = 0.8


class _Split(NamedTuple):
    """A series as leading * (1 + small). `radius` bounds the numerical part of `small`.

    `is_wide` says that this part is real, and swings so widely that a Taylor series would be slow.
    """

    leading: Term
    small: Series
    radius: float
    is_wide: bool = False


def power(base: Series, given: Any, within: Validity | None = None) -> Series:
    ring = base._ring
    exponent = _read_exponent(ring, given)
    if exponent >= 0 and exponent == int(exponent):
        return _whole_power(base, int(exponent))
    if ring._declarations is not None and (declared := ring._declarations.power(base, exponent)) is not None:
        return declared
    if not len(base):
        return _power_of_nothing(base, exponent)
    what = f"the power {shown(exponent)}"
    leading, small, radius, is_wide = _split(base, what)
    if ring.cutoff and abs(exponent) > _TOO_SMALL_TO_OVERFLOW and not any(leading.exponents):
        swing = exponent * math.log1p(radius if exponent > 0 else -radius)
        if swing > _LARGEST_SWING:
            return _power_by_halves(base, exponent, swing + exponent * _log_size(leading.coefficient))
    factor = _monomial_power(ring, leading, exponent)
    caps = ring._caps if within is None else validity.lowest([ring._caps, within])
    relative_caps = tuple(
        max(0, cap - low) for cap, low in zip(caps, validity.low_grades(factor), strict=True)
    )
    cutoff = ring.cutoff
    if cutoff:
        margin = math.exp(-_log_gain(small, radius, exponent, relative_caps)) / taylor.FINER
        cutoff = max(min(cutoff * margin / (factor.norm() or 1), margin), taylor.FINEST)
    working = ring._working(relative_caps, cutoff)
    small = small.rebased(working)
    taylor.numerical_part(small, what)
    if is_wide:
        expansion = gegenbauer.power(small, exponent, radius, what)
    else:
        binomial = taylor.taylor_terms(small, lambda k: (exponent - k + 1) / k, what)
        expansion = taylor.summed(working._constant(1), binomial)
    return arithmetic.sum_products(ring, [(expansion, factor)])


def _log_gain(small: Series, radius: float, exponent: Scalar, caps: Validity) -> float:
    """The logarithm of how much (1 + small)**exponent can magnify a term that is dropped on the way."""
    p = float(min(max(exponent, -(2**53)), 2**53))
    gain = max(-p, 1) * -math.log1p(-radius) + max(p - 1, 0) * math.log1p(radius)
    is_literal = small._terms.keys[small._ring._layout.exponents].any(axis=0)
    size = small.where(is_literal).norm() / (1 - radius)
    depth = min(
        sum(cap for cap in validity.lowest([caps, small._valid]) if cap < math.inf), growth.STEP_LIMIT
    )
    # The largest term of the binomial series in the literal part.
    term = largest = 0.0
    for k in range(1, int(depth) + 1):
        if not (step := abs(p - k + 1) / k * size):
            break
        term += math.log(step)
        largest = max(largest, term)
    return gain + largest


def _log_size(number: Scalar) -> float:
    size = Fraction(number.real) ** 2 + Fraction(number.imag) ** 2
    return (math.log(size.numerator) - math.log(size.denominator)) / 2


def _power_by_halves(base: Series, exponent: Scalar, log_peak: float) -> Series:
    """Where the power of the constant part would underflow, and that of the rest overflow."""
    finer = taylor.refined(base, taylor.FINER * math.exp(min(max(log_peak, 0), 700)))
    half = int(exponent / 2)
    root = power(finer, half)
    return (root * power(finer, exponent - 2 * half) * root).rebased(base._ring)


def quotient(numerator: Series, divisor: Series) -> Series:
    ring = numerator._ring
    number = parts.as_number(divisor) if validity.is_complete(divisor._valid) else None
    if number:
        return arithmetic.divide(numerator, number)
    # The reciprocal may need terms that the ring would drop, or fewer than it would keep.
    low = [0 if grade == math.inf else grade for grade in validity.low_grades(numerator)]
    caps = validity.shifted(ring._caps, [-grade if i == 0 else -min(grade, 0) for i, grade in enumerate(low)])
    cutoff = ring.cutoff and max(ring.cutoff / max(1.0, numerator.norm()), math.ulp(0))
    working = ring._working(caps, cutoff)
    needed = validity.shifted(numerator._valid, [-grade for grade in low])
    spare = [max(0, -grade) if grade < math.inf else 0 for grade in validity.low_grades(divisor)]
    within = validity.shifted(needed, spare) if len(divisor) > 1 and len(caps) == 1 else None
    reciprocal = power(working._wrap(divisor._terms, divisor._valid), -1, within)
    return arithmetic.sum_products(ring, [(numerator, reciprocal)])


def logarithm(series: Series) -> Series:
    ring, what = series._ring, "the logarithm"
    if not len(series):
        raise PoissonError("the logarithm of zero does not exist")
    leading, small, radius, is_wide = _split(series, what)
    if any(leading.exponents):
        raise PoissonError(
            "the logarithm of a variable is not a Poisson series; divide by the leading monomial"
        )
    if not ring._field.is_complex and leading.coefficient < 0:
        raise PoissonError("the logarithm of a negative series is not real")
    number = ring._field.function("log", leading.coefficient)
    working = ring._working(ring._caps, ring.cutoff * (1 - radius) / taylor.FINER)
    small = small.rebased(working)
    taylor.numerical_part(small, what)
    if is_wide:
        return (gegenbauer.logarithm(small, radius, what) + working._constant(number)).rebased(ring)
    terms = taylor.taylor_terms(small, lambda k: Fraction(1 - k, k) if k > 1 else Fraction(1), what)
    constant = working._constant(number)
    return taylor.summed(constant, terms).rebased(ring)


def _read_exponent(ring: Ring, given: Any) -> Scalar:
    is_complete = hasattr(given, "_terms") and validity.is_complete(given._valid)
    number = parts.as_number(given) if is_complete else given
    if not is_number(number):
        raise PoissonError(f"an exponent must be a number, not {shown(given)}; for a series, use exp and log")
    if isinstance(number, (complex, Gaussian)):
        if number.imag:
            raise PoissonError(f"an exponent must be real, not {shown(number)}; use exp and log")
        number = number.real
    return as_fraction(number) if hasattr(number, "denominator") else ring._field.real.scalar(number)


def _whole_power(base: Series, exponent: int) -> Series:
    ring = base._ring
    if exponent < 2:
        return base if exponent else ring.one
    if (
        len(base) == 1
        and validity.is_complete(base._valid)
        and not base._terms.uses(ring._layout.multipliers)
    ):
        for grade, (low, cap) in enumerate(zip(validity.low_grades(base), ring._caps, strict=True)):
            if low * exponent > cap:
                return ring._wrap(
                    ring.zero._terms, (*ring._complete[:grade], cap, *ring._complete[grade + 1 :])
                )
        monomial = _monomial_power(ring, building.term_at(ring, base._terms), Fraction(exponent))
        return ring._reduce(ring._finish(monomial._terms, monomial._valid))
    # Terms of negative degree bring others back from beyond the order.
    spare = [
        min(max(0, -low) * (exponent - 1), 2**62) if len(base) else 0 for low in validity.low_grades(base)
    ]
    if exponent > 2 and any(spare):
        base = ring._working(validity.shifted(ring._caps, spare), ring.cutoff)._wrap(base._terms, base._valid)
    if ring.cutoff and exponent > 2:
        # The later products magnify what the earlier ones drop.
        gain = math.log(exponent) + min(exponent - 2, 2**53) * math.log(max(1, base.norm()))
        if gain > math.log(taylor.FINER):
            base = taylor.refined(base, math.exp(min(gain, 700)))
    growth.require_power(base._ring, base._terms, exponent, f"the power {shown(exponent)}")
    result = _repeated_product(base, exponent)
    return result if result._ring is ring else result.rebased(ring)


def _repeated_product(base: Series, exponent: int) -> Series:
    ring, result = base._ring, base
    if exponent <= _REPEAT_UP_TO and 3 < len(base) <= _REPEAT_UP_TO and taylor.reach(base) == ring._complete:
        for _ in late_progress(range(exponent - 1), "power", unit="product"):
            result = arithmetic.multiply(result, base)
        return result
    for bit in late_progress(bin(exponent)[3:], "power", unit="squaring"):
        result = arithmetic.multiply(result, result)
        if bit == "1":
            result = arithmetic.multiply(result, base)
    return result


def _power_of_nothing(base: Series, exponent: Scalar) -> Series:
    if exponent < 0:
        known = "" if base.order is None else f" through degree {base.order}, as far as it is known"
        raise PoissonError(f"division by a series that is zero{known}")
    valid = tuple(b if b == math.inf else math.ceil((b + 1) * exponent) - 1 for b in base._valid)
    return base._ring._finish(base._terms, validity.inheriting(valid, base._valid))


def _monomial_power(ring: Ring, term: Term, exponent: Scalar) -> Series:
    """An exact series of one term, which no cap or cutoff has touched."""
    powers = [power * exponent for power in term.exponents]
    for name, value, root in zip(ring.variable_names, powers, ring._definition.roots, strict=True):
        if value != int(value):
            kind = "integers" if root == 1 else f"multiples of 1/{root}"
            raise PoissonError(
                f"the power {shown(exponent)} would leave {name}**({shown(value / root)}), "
                f"and its exponents are {kind}; give the ring roots=, or make the root a variable of its own"
            )
    coefficient = ring._field.power(term.coefficient, exponent)
    return ring._wrap(
        building.single_term(ring, coefficient, [int(value) for value in powers]), ring._complete
    )


def _split(series: Series, what: str) -> _Split:
    ring, terms, layout = series._ring, series._terms, series._ring._layout
    capped = [grade for grade, cap in enumerate(taylor.reach(series)) if cap < math.inf]
    # The leading term is the lowest in the capped grades; among those, one with no angle and few variables.
    has_angle = np.asarray(terms.keys[layout.multipliers].any(axis=0))
    index = int(
        np.lexsort([terms.keys[layout.exponents].any(axis=0), has_angle, *terms.keys[capped[::-1]]])[0]
    )
    if has_angle[index]:
        term = building.described(ring, terms, index)
        cause = (
            "it does not converge, since it has no constant part"
            if ring.cutoff
            else "it is not free of angles"
        )
        raise PoissonError(f"cannot expand {what} of a series that begins with {term}: {cause}")
    leading = building.term_at(ring, terms, index)
    unbounded = ring.free._working(ring._complete, 0)
    monomial = _monomial_power(ring, leading._replace(coefficient=ring._field.scalar(1)), Fraction(-1))
    scaled = arithmetic.sum_products(unbounded, [(series, monomial)])
    ratio = arithmetic.divide(scaled, leading.coefficient)
    small = validity.to_be_expanded(ratio.where(ratio._terms.keys.any(axis=0)))
    if not ring.cutoff:
        return _Split(leading, small, 0.0)
    numerical = small.where(~small._terms.keys[layout.exponents].any(axis=0))
    if numerical.norm() < 0.5:
        return _Split(leading, small, numerical.norm())
    if len(numerical.imag):
        if numerical.norm() >= 1:
            raise PoissonError(f"{what} of a complex series needs a constant part that outweighs the rest")
        return _Split(leading, small, numerical.norm())
    centre, radius = _centre(numerical, ring.cutoff, what)
    coefficient = leading.coefficient * ring._field.scalar(centre)
    return _Split(
        leading._replace(coefficient=coefficient), ratio / centre - 1, radius, radius > _WIDE_RADIUS
    )


def _centre(numerical: Series, cutoff: float, what: str) -> tuple[float, float]:
    """The value about which powers of 1 + numerical converge, and the ratio of convergence."""
    least, greatest = sampled_range(numerical)
    # A sample may miss the true maximum, and the expansion diverges beyond twice its centre.
    greatest = min(numerical.norm(), 1.5 * greatest + 0.5)
    centre = 1 + (least + greatest) / 2
    radius = (greatest - least) / (2 * centre) if least > -1 else 1.0
    is_near_zero = radius**growth.STEP_LIMIT >= min(cutoff, 0.5) ** 4
    if is_near_zero and not gegenbauer.is_within_reach(numerical, radius, cutoff):
        raise PoissonError(
            f"{what} does not converge: the series comes to zero, or close to it, at some angles"
        )
    return centre, radius
