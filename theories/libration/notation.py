"""How the theory's numbers and formulas are shown."""

from __future__ import annotations

import math
from decimal import Decimal

import mpmath

import poisson as ps
from poisson.declared import factored
from poisson.tabulation import Formula

_MOST_DIGITS = 25


def trusted(value: float | mpmath.mpf, digits: float) -> Decimal | None:
    """The value to the digits that rounding has left, or None if it has left none."""
    count = int(min(digits, _MOST_DIGITS))
    if count < 1:
        return None
    return Decimal(
        f"{value:.{count - 1}e}" if isinstance(value, float) else mpmath.nstr(value, count, strip_zeros=False)
    )


def without_residues(series: ps.Series, precision: int) -> list[ps.Term]:
    """The terms, but for those that rounding has left where the true coefficient is zero."""
    parts = series.parts().values()
    return [term for part in parts for term in part.chop(math.ldexp(part.norm(), 10 - precision)).terms()]


def in_factors(series: ps.Series) -> Formula:
    factors = factored(series)
    return Formula(factors.text, factors.latex)
