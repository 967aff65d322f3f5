"""Negative and fractional powers of what is a single term in disguise, such as 1 - e**2 or a divisor."""

from __future__ import annotations

import math
from collections.abc import Collection
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra.declarations import uncapped
from poisson.algebra.truncation import is_complete
from poisson.declared.canonical_form import CanonicalForm
from poisson.declared.dependencies import reduced
from poisson.declared.expression import rational
from poisson.declared.factors import as_divisor, as_single_term, spellings, split
from poisson.declared.laurent import Monomial, Polynomial, shifted
from poisson.declared.signs import warn_of_assumed
from poisson.errors import PoissonError
from poisson.fields import Field, field_of

if TYPE_CHECKING:
    from poisson import Ring, Series


def power(
    form: CanonicalForm, series: Series, exponent: Fraction | float, signed: Collection[str]
) -> Series | None:
    """The power, or None where the relations add nothing. The `signed` names may be negative."""
    ring, leading = series.ring, _leading_part(series)
    exponents, multipliers, _ = leading.key_arrays()
    if not leading or multipliers.any() or not exponents.any():
        return None
    if len(leading) == 1 and exponent == int(exponent):
        return None

    scale, polynomial = _scaled(leading)
    single = _single_term(form, polynomial, exponent == int(exponent), field_of(ring).bits)
    if single is None:
        divisor = as_series(ring, split(form, polynomial)[1])
        raise PoissonError(
            f"cannot take the power {exponent} of {leading!r}: it is not a product of variables and "
            f'divisors. Declare the factor, as in divisors={{"{_unused_name(ring)}": "{divisor!r}"}}'
        )
    monomial, coefficient = single[0], single[1] * (scale if scale.imag else Fraction(scale.real))
    factor = reduced(_root(form, ring, monomial, coefficient, exponent).rebased(ring.free), ring)
    if exponent != int(exponent):
        fraction = exponent if isinstance(exponent, Fraction) else rational(exponent, field_of(ring))
        warn_of_assumed(dict(zip(ring.variable_names, monomial, strict=True)), fraction, signed)
    rest = series - leading
    if not rest and is_complete(rest):
        return factor
    inverse = reduced(_root(form, ring, monomial, coefficient, -1).rebased(ring.free), ring)
    return factor * (1 + rest * inverse) ** exponent


def missing_divisor(form: CanonicalForm, series: Series) -> Polynomial | None:
    """What must be declared before the series has a reciprocal, if anything would help."""
    leading = _leading_part(series)
    if len(leading) < 2 or leading.key_arrays()[1].any():
        return None
    _, polynomial = _scaled(leading)
    if _single_term(form, polynomial, True, field_of(series.ring).bits):
        return None
    if len(rest := split(form, polynomial)[1]) != len(polynomial):
        polynomial = rest
    # Only what every term has is taken out, so that frequencies stay linear in the same rates.
    common = tuple(-max(min(k), 0) - min(max(k), 0) for k in zip(*polynomial, strict=True))
    scale = polynomial[max(polynomial)]
    if field_of(series.ring).is_exact:
        scale /= math.lcm(*((value / scale).denominator for value in polynomial.values()))
    return {monomial: value / scale for monomial, value in shifted(polynomial, common).items()}


def as_series(ring: Ring, polynomial: Polynomial) -> Series:
    """The polynomial in the free ring, uncut."""
    still = (0,) * len(ring.angle_names)
    return uncapped(ring).from_terms(
        (value, monomial, still, "cos") for monomial, value in polynomial.items()
    )


def _scaled(series: Series) -> tuple[Any, Polynomial]:
    """The first coefficient of a series free of angles, and the polynomial that it multiplies."""
    field, terms = field_of(series.ring), series.terms()
    scale = field.scalar(terms[0].coefficient)
    return scale, {term.exponents: rational(_ratio(field, term.coefficient, scale), field) for term in terms}


def _single_term(
    form: CanonicalForm, polynomial: Polynomial, is_whole_power: bool, bits: int | None
) -> tuple[Monomial, Fraction] | None:
    # A root needs all the factors, and a divisor may hide some.
    if is_whole_power:
        return as_divisor(form, polynomial, bits) or as_single_term(form, polynomial)
    return as_single_term(form, polynomial) or as_divisor(form, polynomial, bits)


def _ratio(field: Field, coefficient: Any, scale: Any) -> Any:
    """The quotient, without an imaginary part that is only rounding."""
    ratio = field.scalar(coefficient) / scale
    is_real = field.bits and abs(Fraction(ratio.imag)) * 2**field.bits <= 8 * abs(Fraction(ratio.real))
    return ratio.real if is_real else ratio


def _leading_part(series: Series) -> Series:
    """The terms that are lowest in each of the truncations."""
    ring = series.ring
    gradings = [[name in names.split() for name in ring.variable_names] for names in ring.limits]
    if ring.order is not None or series.order is not None:
        gradings.insert(0, list(ring.weights.values()))  # type: ignore[arg-type]
    for weights in gradings if series else ():
        grades = series.key_arrays()[0] @ np.array(weights, dtype=np.int64)
        series = series.where(grades == grades.min())
    return series


def _root(
    form: CanonicalForm, ring: Ring, monomial: Monomial, coefficient: Fraction, exponent: Fraction | float
) -> Series:
    if exponent == -1:
        return _term(ring, tuple(-k for k in monomial), 1 / coefficient)
    errors = []
    degree = (exponent if isinstance(exponent, Fraction) else rational(exponent, field_of(ring))).denominator
    for spelled in spellings(form, monomial, coefficient, degree):
        try:
            return _term(ring, *spelled) ** exponent
        except PoissonError as error:
            errors.append(error)
    raise errors[0]


def _term(ring: Ring, monomial: Monomial, coefficient: Fraction) -> Series:
    return as_series(ring, {monomial: coefficient})


def _unused_name(ring: Ring) -> str:
    taken = {*ring.variable_names, *ring.angle_names}
    return next(name for name in ("D", *(f"D{k}" for k in range(1, len(taken) + 2))) if name not in taken)
