"""Fractional exponents and degrees, which keys hold as whole numbers of a unit 1/denominator.

`Layout.denominators` has the denominator of each row. All else inside the engine counts in these units.
"""

from __future__ import annotations

import math
import numbers
from fractions import Fraction
from typing import Any

import numpy as np

from poisson.errors import PoissonError
from poisson.fields.scalars import as_integer, shown

Exponent = int | Fraction


def public(count: int, denominator: int) -> Any:
    """An int if the value is whole, and otherwise a Fraction."""
    return Fraction(count, denominator) if count % denominator else count // denominator


def public_bound(bound: float, denominator: int) -> Any:
    return None if bound == math.inf else public(int(bound), denominator)


def stored_bound(bound: Any, denominator: int) -> float:
    return math.inf if bound is None else int(bound * denominator)


def public_rows(rows: np.ndarray, denominators: tuple[int, ...]) -> np.ndarray:
    """Rows of keys as an object array of ints and Fractions."""
    values = rows.astype(object)
    for index, denominator in enumerate(denominators):
        if denominator > 1:
            counts, places = np.unique(rows[index], return_inverse=True)
            values[index] = np.array([public(k, denominator) for k in counts.tolist()], object)[places]
    return values


def stored(value: Any, denominator: int, what: str) -> int:
    """A user's exponent or degree in units."""
    if isinstance(value, numbers.Rational) and not isinstance(value, numbers.Integral):
        count = Fraction(int(value.numerator), int(value.denominator)) * denominator
    elif denominator > 1 and isinstance(value, float) and math.isfinite(value):
        count = Fraction(value) * denominator
    else:
        return as_integer(value, what) * denominator
    if count.denominator > 1:
        wanted = "an integer" if denominator == 1 else f"a multiple of 1/{denominator}"
        raise PoissonError(f"{what} must be {wanted}, not {shown(value)}")
    return count.numerator
