"""Doubles."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from poisson.errors import PoissonError
from poisson.fields.field import Field
from poisson.fields.scalars import as_float, evaluated, require_real_power, shown
from poisson.storage.coefficients import Coefficients
from poisson.storage.floats import Floats
from poisson.storage.terms import Terms


class FloatField(Field):
    name = "float"
    bits = sys.float_info.mant_dig
    epsilon = sys.float_info.epsilon

    def scalar(self, value: Any) -> float:
        return as_float(value)

    def power(self, base: Any, exponent: Fraction | float) -> float:
        require_real_power(base, exponent)
        numerator, root = exponent.as_integer_ratio()
        if abs(base) == 1:
            return base if numerator % 2 else base * base
        try:
            return float(base) ** (numerator if root == 1 else float(exponent))
        except OverflowError:
            raise PoissonError(f"{base!r} to the power {shown(exponent)} overflows a float") from None

    def function(self, name: str, argument: Any) -> float:
        return evaluated(math, name, argument)

    def vector(self, scalars: Sequence[Any]) -> Coefficients:
        return Floats(np.array(scalars, float))

    def read_vector(self, given: Any, divisors: list[int]) -> Coefficients:
        if not (isinstance(given, np.ndarray) and given.dtype.kind == "f"):
            given = np.array([as_float(number) for number in given])
        elif not np.isfinite(given).all():
            raise PoissonError("a coefficient is not a finite float")
        return Floats(given.astype(float)).over(np.array([as_float(divisor) for divisor in divisors]))

    def _from_real(self, vector: Coefficients) -> Coefficients:
        return Floats(vector.floats())

    def settled(self, terms: Terms, cutoff: float) -> Terms:
        known = terms.at_least(cutoff)
        return super().settled(terms, cutoff) if known is None else known

    def rounded(self, vector: Coefficients) -> Coefficients:
        if not np.isfinite(vector.floats()).all():
            raise PoissonError("a coefficient overflows a float; rescale, or use an exact ring")
        return vector
