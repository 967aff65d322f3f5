"""Taylor series of a small series. Powers, logarithms, exponentials and sines all come from here."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra import arithmetic, building, growth, parts, units, validity
from poisson.algebra.validity import Validity
from poisson.errors import PoissonError
from poisson.fields.scalars import Scalar
from poisson.kernels.resources import require_memory
from poisson.support.progress import late_progress

if TYPE_CHECKING:
    from poisson.algebra.series import Series

# Inside an expansion the cutoff is this much finer, since the terms dropped at each step add up.
FINER = 16
# A working cutoff must not underflow to zero, which means no cutoff.
FINEST = 1e-300
# A sum is brought up to date when this many terms wait for it, so that memory holds few Taylor terms.
_WAITING_TERMS = 200_000
# An expansion is mostly one step of work that has a bar of its own, so it waits this many times as long.
_PATIENCE = 5


def reach(series: Series) -> Validity:
    """The grades beyond which nothing about the series is kept or known."""
    return validity.lowest([series._ring._caps, series._valid])


def refined(series: Series, gain: float) -> Series:
    """The series in a ring whose cutoff, if it has one, is finer by this factor."""
    ring = series._ring
    if not ring.cutoff:
        return series
    return ring._working(ring._caps, max(ring.cutoff / gain, FINEST))._wrap(series._terms, series._valid)


def without_constant(series: Series) -> tuple[Scalar, Series]:
    """The constant term, and the others."""
    is_varying = series._terms.keys.any(axis=0)
    return parts.as_number(series.where(~is_varying)), series.where(is_varying)


def summed(first: Series, others: Iterable[Series]) -> Series:
    ring, waiting, size = first._ring, [first], 0
    for term in late_progress(others, "expansion", patience=_PATIENCE):
        waiting.append(term)
        size += len(term)
        if size > max(_WAITING_TERMS, len(waiting[0])):
            bytes_each = 2 * ring._layout.rows + 48 + term._terms.coefficients.bits() / 3
            require_memory((size + len(waiting[0])) * bytes_each, "the sum of the expansion")
            waiting, size = [arithmetic.add(ring, waiting)], 0
    return arithmetic.add(ring, waiting)


def numerical_part(small: Series, what: str, has_factorials: bool = False) -> Series:
    """The terms that no truncation makes small. Only a cutoff can, so without one there must be none."""
    ring, terms, layout = small._ring, small._terms, small._ring._layout
    caps = reach(small)
    capped = [grade for grade, cap in enumerate(caps) if cap < math.inf]
    low = validity.low_grades(small)
    for grade in capped:
        if low[grade] > 0:
            growth.require_expansion(ring, terms, caps, has_factorials)
            return ring.zero
        if not len(small):
            degree = units.public_bound(caps[grade], layout.denominators[grade])
            raise PoissonError(f"cannot expand {what}: nothing is known of its terms past degree {degree}")
    grades = terms.keys[capped]
    is_numerical = ~np.asarray(terms.keys[layout.exponents].any(axis=0))
    is_small = (grades >= 0).all(axis=0) & (grades > 0).any(axis=0)
    for index in (~(is_small | is_numerical & bool(ring.cutoff))).nonzero()[0]:
        if is_numerical[index] and not ring._field.is_exact:
            advice = "a numerical series needs a ring with a cutoff"
        elif not capped and not is_numerical[index]:
            advice = "it needs a degree limit, as in Ring(..., order=7)"
        else:
            advice = "each term must have a positive degree"
        term = building.described(ring, terms, int(index))
        raise PoissonError(f"cannot expand {what}: the term {term} is not small; {advice}")
    growth.require_expansion(ring, terms, caps, has_factorials)
    return small.where(is_numerical)


def taylor_terms(
    small: Series, ratio: Callable[[int], Scalar], what: str, first: Series | None = None
) -> Iterator[Series]:
    """t(k) = t(k - 1) * small * ratio(k) from k = 1; t(0) is `first` or 1. The last, empty, has the order."""
    ring, small = small._ring, validity.to_be_expanded(small)
    term = small if first is None else arithmetic.multiply(first, small)
    term = arithmetic.scale(term, ring._field.scalar(ratio(1)))
    within = term._valid
    for step in count(2):
        yield term
        if not len(term):
            return
        if step > growth.STEP_LIMIT + 1:
            raise growth.not_converging(what)
        factor = arithmetic.scale(small, ring._field.scalar(ratio(step)))
        if len(factor) < len(small):
            term = arithmetic.scale(arithmetic.multiply(term, small, within), ring._field.scalar(ratio(step)))
        else:
            term = arithmetic.multiply(term, factor, within)


def exponential_ratio(step: int) -> Fraction:
    return Fraction(1, step)
