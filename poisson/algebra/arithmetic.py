"""Sums and products of series of one ring."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from poisson.algebra import validity
from poisson.algebra.validity import Validity
from poisson.fields.scalars import Scalar
from poisson.kernels import everyday
from poisson.kernels.words.packed import Packed, packed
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
    present, terms = [part for part in kept if len(part)], None
    if ring._packing is not None and len(present) == 2:
        terms = everyday.add(ring._packing, present[0], present[1], 1, ring._definition.cutoff)
    elif ring._packing is not None and len(present) > 2:
        terms = everyday.total(ring._packing, present, ring._field.is_exact)
    return ring._finish(stored.add(kept) if terms is None else terms, valid)


def add_pair(a: Series, b: Series, sign: int) -> Series:
    """a + sign * b, by the shortest way where both are packed and equally far right."""
    x: Any = a._terms
    y: Any = b._terms
    ring, valid = a._ring, a._valid
    if type(x) is not Packed:
        x = x.other_form
    if type(y) is not Packed:
        y = y.other_form
    if valid == b._valid and type(b._valid) is tuple and x is not None and y is not None:
        if x.body.count and y.body.count:
            terms = everyday.add(x.body.packing, x, y, sign, ring._definition.cutoff)
        else:
            terms = x if x.body.count else y if sign > 0 else y.scaled(-1)
        if terms is not None:
            return ring._wrap(terms, valid) if ring._is_bare else ring._finish(terms, valid)
    return add(ring, [a, b if sign > 0 else negate(b)])


def negate(series: Series) -> Series:
    return series._ring._wrap(series._terms.scaled(-1), series._valid)


def scale(series: Series, factor: Scalar) -> Series:
    ring = series._ring
    if not factor:
        return ring.zero
    terms = series._terms
    if type(terms) is not Packed and ring._packing is not None and len(terms) <= everyday.ALWAYS_DICT:
        packed(ring._packing, terms)
    return (ring._wrap if ring._is_bare else ring._finish)(terms.scaled(factor), series._valid)


def divide(series: Series, divisor: Scalar) -> Series:
    """Floats are divided, not multiplied by a rounded reciprocal."""
    if type(divisor) is Fraction:
        return scale(series, 1 / divisor)
    terms = series._terms
    return series._ring._finish(terms.with_coefficients(terms.coefficients.divided(divisor)), series._valid)


def sum_products(
    ring: Ring, pairs: Sequence[tuple[Series, Series]], within: Validity | None = None
) -> Series:
    """sum(a * b), formed only as far as it is right, and no further than `within`."""
    caps = ring._caps if within is None else validity.lowest([ring._caps, within])
    valid = ring._complete
    if caps != valid or any(a._valid != valid or b._valid != valid for a, b in pairs):
        valid = validity.lowest([valid, *(validity.of_product(a, b, caps) for a, b in pairs)])
    present = [(a._terms, b._terms) for a, b in pairs if len(a._terms) and len(b._terms)]
    if not present:
        return ring._wrap(ring.zero._terms, valid)
    terms = ring._field.multiply(ring._layout, present, valid, ring.cutoff)
    return ring._reduce(ring._finish(terms, valid))


def multiply(a: Series, b: Series, within: Validity | None = None) -> Series:
    ring, x, y = a._ring, a._terms, b._terms
    if within is not None:
        return sum_products(ring, [(a, b)], within)
    valid = ring._complete
    if not (ring._caps == valid == a._valid == b._valid):
        valid = validity.of_product(a, b, ring._caps)
    if not len(x) or not len(y):
        return ring._wrap(y if len(x) else x, valid)
    terms = ring._field.multiply(ring._layout, [(x, y)], valid, ring._definition.cutoff)
    return ring._reduce(ring._finish(terms, valid))
