"""How far a series is right: for each grade, the highest value at which no term is missing.

The first grade is the weighted degree and the others are the ring's limits. Infinity means that nothing was
dropped for that grade.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from poisson.storage.terms import Terms

if TYPE_CHECKING:
    from poisson.algebra.series import Series

Validity = tuple[float, ...]


def lowest(validities: Iterable[Validity]) -> Validity:
    return tuple(map(min, zip(*validities, strict=True)))


def shifted(valid: Validity, change: Iterable[float]) -> Validity:
    return tuple(bound + step for bound, step in zip(valid, change, strict=True))


def is_complete(valid: Validity) -> bool:
    return min(valid) == math.inf


def truncated(terms: Terms, valid: Validity, caps: Validity) -> tuple[Terms, Validity]:
    """The terms that are both right and within the caps, and how far they are right."""
    bounds = list(valid)
    for grade, cap in enumerate(caps):
        top = min(cap, valid[grade])
        if top == math.inf:
            continue
        if len(terms) and (terms.bounds[1][grade] if grade else int(terms.keys[0, -1])) > top:
            terms = terms.where(terms.keys[grade] <= np.int64(max(top, -(2**62))))
            bounds[grade] = top
        elif valid[grade] < math.inf:
            bounds[grade] = top
    return terms, tuple(bounds)


def low_grades(series: Series) -> Validity:
    """The lowest value of each grade among the terms, or among the missing terms if there are no others."""
    if len(series._terms):
        return tuple(series._terms.bounds[0][: len(series._valid)])
    return tuple(bound + 1 for bound in series._valid)


def of_product(a: Series, b: Series, caps: Validity) -> Validity:
    a_low, b_low = _low_as_factor(a), _low_as_factor(b)
    bounds = []
    for grade, cap in enumerate(caps):
        bound = min(a._valid[grade] + b_low[grade], b._valid[grade] + a_low[grade])
        drops = len(a) and len(b) and a._terms.bounds[1][grade] + b._terms.bounds[1][grade] > cap
        bounds.append(min(bound, cap) if drops or bound < math.inf else bound)
    return tuple(bounds)


def _low_as_factor(series: Series) -> Validity:
    """Terms dropped for one grade may be lower in a limit than any term that was kept."""
    low, valid = low_grades(series), series._valid
    if len(valid) == 1:
        return low
    cut = [grade for grade, bound in enumerate(valid) if bound < math.inf]
    return tuple(
        min(value, 0) if grade and any(other != grade for other in cut) else value
        for grade, value in enumerate(low)
    )
