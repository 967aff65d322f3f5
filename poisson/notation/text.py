"""Formulas as plain text that the parser reads back, every digit kept."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from poisson.fields import field_of
from poisson.notation.grouping import Grouper
from poisson.notation.numerals import imaginary_names, real_text
from poisson.notation.products import (
    Exponent,
    Factor,
    Form,
    Harmonic,
    Product,
    Sum,
    arranged,
    depth,
    has_harmonic,
)
from poisson.support.integers import integer_digits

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
    return _format_terms(ring, [term])


def format_angle(angle: Angle) -> str:
    return format_argument(angle.ring.angle_names, angle.multipliers)


def format_argument(names: Sequence[str], multipliers: Sequence[Exponent]) -> str:
    return _signed_sum(
        ({1: name, -1: f"-{name}"}.get(k.numerator) or f"{k.numerator}*{name}")
        + (f"/{k.denominator}" if k.denominator != 1 else "")
        for name, k in zip(names, multipliers, strict=True)
        if k
    )


def _format_terms(ring: Ring, terms: Sequence[Term]) -> str:
    writer = TextWriter(field_of(ring), unit=[*imaginary_names(ring), "sqrt(-1)"][0])
    return writer.sum(Grouper(ring, group=None).products(terms))


@dataclass(frozen=True)
class TextWriter:
    """`names` gives the order of the symbols, in the forms that sort them."""

    field: Field
    form: Form = "flat"
    names: Sequence[str] = ()
    unit: str = "i"

    def sum(self, terms: Iterable[Product]) -> str:
        return _signed_sum(map(self._flat if self.form == "flat" else self._quotient, terms))

    @cached_property
    def _power(self) -> Callable[[Factor, Exponent], str]:
        # The same few powers and harmonics recur throughout a long series.
        return lru_cache(maxsize=4096)(self._new_power)

    def _new_power(self, factor: Factor, power: Exponent) -> str:
        if isinstance(factor, str):
            base = factor
        elif isinstance(factor, Harmonic):
            base = f"{factor.kind}({format_argument(factor.angles, factor.multipliers)})"
        else:
            base = f"({self.sum(factor.terms)})"
        return base if power == 1 else f"{base}**{power}" if power.denominator == 1 else f"{base}**({power})"

    def _flat(self, product: Product) -> str:
        number, factors = product.number, [self._power(*item) for item in product.factors]
        if not (self.field.is_complex and number.imag):
            return self._times(number.real if self.field.is_complex else number, factors)
        if not number.real:
            return self._times(number.imag, [self.unit, *factors])
        both = _signed_sum([self._times(number.real, []), self._times(number.imag, [self.unit])])
        return "*".join([f"({both})", *factors])

    def _times(self, number: Fraction | float, factors: list[str]) -> str:
        if (size := abs(number)) != 1 or not factors:
            factors = [real_text(self.field, size), *factors]
        return ("-" if number < 0 else "") + "*".join(factors)

    def _quotient(self, product: Product) -> str:
        above, below, after = (
            [self._power(*item) for item in side] for side in arranged(product, self.names)
        )
        # On one line, a short polynomial after the divisor would look like a part of it.
        short = sum(_is_short(factor) for factor, power in product.factors if power > 0)
        if self.form == "bar" or not above:
            above, after = above + after[:short], after[short:]
        number = product.number
        if not below:
            return self._times(number, above + after)
        if number.denominator != 1 and (self.form == "bar" or not above):
            below.insert(0, integer_digits(number.denominator))
            number = Fraction(number.numerator)
        divisor = below[0] if len(below) == 1 else f"({'*'.join(below)})"
        return "*".join([f"{self._times(number, above)}/{divisor}", *after])


def _is_short(factor: Factor) -> bool:
    return isinstance(factor, Sum) and depth(factor) == 1 and not has_harmonic(factor)


def _signed_sum(parts: Iterable[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ") or "0"
