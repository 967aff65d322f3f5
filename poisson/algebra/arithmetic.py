"""Sums and products of series of one ring."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from poisson.algebra import validity
from poisson.algebra.validity import Validity
from poisson.fields.scalars import Scalar
from poisson.storage import terms as stored

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series


def add(ring: Ring, parts: Sequence[Series]) -> Series:
    if not parts:
        return ring.zero
    valid = validity.lowest(part._valid for part in parts)
    kept = [
        part._terms if part._valid == valid else validity.truncated(part._terms, valid, ring._caps)[0]
        for part in parts
    ]
    return ring._finish(stored.add(kept), valid)


def negate(series: Series) -> Series:
    return series._ring._wrap(series._terms.scaled(-1), series._valid)


def scale(series: Series, factor: Scalar) -> Series:
    ring, terms = series._ring, series._terms
    if not factor:
        return ring.zero
    return ring._finish(terms.scaled(factor), series._valid)


def divide(series: Series, divisor: Scalar) -> Series:
    """Floats are divided, not multiplied by a rounded reciprocal."""
    terms = series._terms
    return series._ring._finish(terms.with_coefficients(terms.coefficients.divided(divisor)), series._valid)


def sum_products(
    ring: Ring, pairs: Sequence[tuple[Series, Series]], within: Validity | None = None
) -> Series:
    """sum(a * b), formed only as far as it is right, and no further than `within`."""
    caps = ring._caps if within is None else validity.lowest([ring._caps, within])
    valid = validity.lowest([ring._complete, *(validity.of_product(a, b, caps) for a, b in pairs)])
    present = [(a._terms, b._terms) for a, b in pairs if len(a) and len(b)]
    if not present:
        return ring._wrap(ring.zero._terms, valid)
    terms = ring._field.multiply(ring._layout, present, valid, ring.cutoff)
    return ring._reduce(ring._finish(terms, valid))


def multiply(a: Series, b: Series, within: Validity | None = None) -> Series:
    return sum_products(a._ring, [(a, b)], within)
