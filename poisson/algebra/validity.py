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


class _WithPoles(tuple[float, ...]):
    """A validity that also names the variables by ever higher powers of which the dropped terms divide.

    The kept terms need not show this: through degree 2, L**3 / (L + e) is a polynomial.
    """

    poles: frozenset[str]


def deep_poles(valid: Validity) -> frozenset[str]:
    return valid.poles if type(valid) is _WithPoles else frozenset()


def with_poles(valid: Validity, names: Iterable[str]) -> Validity:
    if not (poles := deep_poles(valid).union(names)):
        return valid
    marked = _WithPoles(valid)
    marked.poles = poles
    return marked


def inheriting(valid: Validity, *sources: Validity) -> Validity:
    """The bounds, with the deep poles of those that they were found from."""
    for source in sources:
        if type(source) is _WithPoles:
            valid = with_poles(valid, source.poles)
    return valid


def to_be_expanded(small: Series) -> Series:
    """A series all of whose powers will be summed, so that each of its poles is a deep one."""
    ring = small._ring
    lows = zip(ring.variable_names, small._terms.bounds[0][ring._layout.exponents], strict=True)
    return ring._wrap(small._terms, with_poles(small._valid, (name for name, low in lows if low < 0)))


def lowest(validities: Iterable[Validity]) -> Validity:
    given = list(validities)
    return inheriting(tuple(map(min, zip(*given, strict=True))), *given)


def shifted(valid: Validity, change: Iterable[float]) -> Validity:
    return inheriting(tuple(bound + step for bound, step in zip(valid, change, strict=True)), valid)


def is_complete(valid: Validity) -> bool:
    return min(valid) == math.inf


def truncated(terms: Terms, valid: Validity, caps: Validity) -> tuple[Terms, Validity]:
    """The terms that are both right and within the caps, and how far they are right."""
    bounds = list(valid)
    for grade, cap in enumerate(caps):
        top = min(cap, valid[grade])
        if top == math.inf:
            continue
        if len(terms) and (terms.bounds[1][grade] if grade else terms.degrees()[1]) > top:
            terms = (
                terms.where(terms.keys[grade] <= np.int64(max(top, -(2**62))))
                if grade
                else terms.through_degree(top)
            )
            bounds[grade] = top
        elif valid[grade] < math.inf:
            bounds[grade] = top
    return terms, tuple(bounds) if type(valid) is tuple else inheriting(tuple(bounds), valid)


def low_grades(series: Series) -> Validity:
    """The lowest value of each grade among the terms, or among the missing terms if there are no others."""
    terms, count = series._terms, len(series._valid)
    if len(terms):
        return terms.degrees()[:1] if count == 1 else tuple(terms.bounds[0][:count])
    return tuple(bound + 1 for bound in series._valid)


def of_product(a: Series, b: Series, caps: Validity) -> Validity:
    is_plain = type(a._valid) is type(b._valid) is tuple
    if is_plain and len(caps) == 1 and len(a._terms) and len(b._terms):
        # The same rule, for the common ring with no limits.
        (a_least, a_most), (b_least, b_most) = a._terms.degrees(), b._terms.degrees()
        bound = min(a._valid[0] + b_least, b._valid[0] + a_least)
        return (min(bound, caps[0]) if bound < math.inf or a_most + b_most > caps[0] else bound,)
    a_low, b_low = _low_as_factor(a), _low_as_factor(b)
    if not is_plain:
        # A deep pole brings back what an empty factor has dropped, so its degree counts too.
        a_low, b_low = (
            (0, *low[1:]) if low[0] == math.inf and not is_complete(factor._valid) else low
            for factor, low in ((a, a_low), (b, b_low))
        )
    bounds = []
    for grade, cap in enumerate(caps):
        bound = min(a._valid[grade] + b_low[grade], b._valid[grade] + a_low[grade])
        drops = len(a) and len(b) and a._terms.bounds[1][grade] + b._terms.bounds[1][grade] > cap
        bounds.append(min(bound, cap) if drops or bound < math.inf else bound)
    return tuple(bounds) if is_plain else inheriting(tuple(bounds), a._valid, b._valid)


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
