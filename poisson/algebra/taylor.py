"""Taylor series of a small series. Powers, logarithms, exponentials and sines all come from here."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra import arithmetic, building, growth, units, validity
from poisson.algebra.validity import Validity
from poisson.errors import PoissonError
from poisson.fields.scalars import Scalar

if TYPE_CHECKING:
    from poisson.algebra.series import Series

# Inside an expansion the cutoff is this much finer, since the terms dropped at each step add up.
FINER = 16
# A working cutoff must not underflow to zero, which means no cutoff.
FINEST = 1e-300


def reach(series: Series) -> Validity:
    """The grades beyond which nothing about the series is kept or known."""
    return validity.lowest([series._ring._caps, series._valid])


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


def taylor_terms(small: Series, ratio: Callable[[int], Scalar], what: str) -> Iterator[Series]:
    """t(k) = t(k - 1) * small * ratio(k) from k = 1, with t(0) = 1. The last is empty: it holds the order."""
    ring = small._ring
    term = arithmetic.scale(small, ring._field.scalar(ratio(1)))
    within = term._valid
    for step in count(2):
        yield term
        if not len(term):
            return
        if step > growth.STEP_LIMIT + 1:
            raise PoissonError(f"{what} does not converge in {growth.STEP_LIMIT:,} steps")
        factor = arithmetic.scale(small, ring._field.scalar(ratio(step)))
        if len(factor) < len(small):
            term = arithmetic.scale(arithmetic.multiply(term, small, within), ring._field.scalar(ratio(step)))
        else:
            term = arithmetic.multiply(term, factor, within)


def exponential_ratio(step: int) -> Fraction:
    return Fraction(1, step)
