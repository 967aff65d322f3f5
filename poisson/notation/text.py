"""Series as plain text that the parser reads back, every digit kept."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from poisson.fields import field_of
from poisson.notation.numerals import imaginary_names, real_text

if TYPE_CHECKING:
    from poisson import Angle, Ring, Series, Term
    from poisson.fields.field import Field

LONGEST_WHOLE_PREVIEW = 100
PREVIEW_TERMS = 20


def format_series(series: Series) -> str:
    """The whole series, however long."""
    return _format_terms(series.ring, series.terms())


def format_preview(series: Series) -> str:
    """A short series in full; of a long one, the leading terms and a count."""
    if len(series) <= LONGEST_WHOLE_PREVIEW:
        return format_series(series)
    leading = _format_terms(series.ring, series.leading_terms(PREVIEW_TERMS))
    return f"{leading} + ... ({len(series) - PREVIEW_TERMS:,} more terms, {len(series):,} in all)"


def format_term(ring: Ring, term: Term) -> str:
    coefficient, exponents, multipliers, kind = term
    factors = [
        name if power == 1 else f"{name}**{power}" if power.denominator == 1 else f"{name}**({power})"
        for name, power in zip(ring.variable_names, exponents, strict=True)
        if power
    ]
    if any(multipliers):
        factors.append(f"{kind}({format_argument(ring.angle_names, multipliers)})")
    field = field_of(ring)
    number = field.scalar(coefficient)
    if not (field.is_complex and number.imag):
        return _product(field, number.real if field.is_complex else number, factors)
    unit = [*imaginary_names(ring), "sqrt(-1)"][0]
    if not number.real:
        return _product(field, number.imag, [unit, *factors])
    both = _signed_sum([_product(field, number.real, []), _product(field, number.imag, [unit])])
    return "*".join([f"({both})", *factors])


def _product(field: Field, number: Fraction | float, factors: list[str]) -> str:
    if (size := abs(number)) != 1 or not factors:
        factors = [real_text(field, size), *factors]
    return ("-" if number < 0 else "") + "*".join(factors)


def format_angle(angle: Angle) -> str:
    return format_argument(angle.ring.angle_names, angle.multipliers)


def format_argument(names: Sequence[str], multipliers: Sequence[int]) -> str:
    return _signed_sum(
        {1: name, -1: f"-{name}"}.get(multiplier) or f"{multiplier}*{name}"
        for name, multiplier in zip(names, multipliers, strict=True)
        if multiplier
    )


def _format_terms(ring: Ring, terms: Iterable[Term]) -> str:
    return _signed_sum(format_term(ring, term) for term in terms)


def _signed_sum(parts: Iterable[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ") or "0"
