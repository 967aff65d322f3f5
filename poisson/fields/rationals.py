"""Exact rational numbers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle
from typing import Any

import numpy as np

from poisson.errors import LimitError, PoissonError
from poisson.fields.field import Field
from poisson.fields.scalars import COEFFICIENT_BITS, as_fraction, irrational, require_real_power, shown
from poisson.storage.coefficients import Coefficients
from poisson.storage.rationals import Rationals, objects, of_fractions


class RationalField(Field):
    name = "rational"
    is_exact = True

    scalar = staticmethod(as_fraction)

    def power(self, base: Any, exponent: Fraction | float) -> Fraction:
        require_real_power(base, exponent)
        numerator, root = exponent.as_integer_ratio()
        if abs(base) == 1:
            return base if numerator % 2 else base * base
        if root > 1:
            rooted = Fraction(_integer_root(base.numerator, root), _integer_root(base.denominator, root))
            if rooted**root != base:
                raise irrational(f"({shown(base)})**({shown(exponent)})", f"divide by {shown(base)} first")
            base = rooted
        if abs(numerator) * (max(abs(base.numerator), base.denominator).bit_length() - 1) > COEFFICIENT_BITS:
            raise LimitError(
                f"({shown(base)})**{shown(numerator)} is longer than the limit of {COEFFICIENT_BITS:,} bits"
            )
        return base**numerator

    def function(self, name: str, argument: Any) -> Fraction:
        if name == "log":
            if argument == 1:
                return Fraction(0)
            raise irrational(f"log({shown(argument)})", f"divide by {shown(argument)} first")
        if argument:
            raise irrational(f"{name} of the constant {shown(argument)}", "give it a symbol of its own")
        return Fraction(name in ("exp", "cos", "cosh"))

    def pi(self) -> Fraction:
        raise PoissonError("pi is irrational, and an exact ring refuses it; use a ring with field='float'")

    def vector(self, scalars: Sequence[Any]) -> Coefficients:
        return of_fractions(scalars)

    def read_vector(self, given: Any, divisors: list[int]) -> Coefficients:
        numbers = given.tolist() if isinstance(given, np.ndarray) else list(given)
        is_whole = set(map(type, numbers)) == {int}
        if is_whole and len(divisors) == 1 and divisors[0] > 0:
            return Rationals(objects(numbers), divisors[0])
        if not is_whole:
            numbers = [self.scalar(number) for number in numbers]
        if is_whole or divisors != [1]:
            numbers = list(map(Fraction, numbers, cycle(divisors)))
        return of_fractions(numbers)


def _integer_root(number: int, degree: int) -> int:
    """The floor of the root, by Newton's method from above."""
    if number.bit_length() <= degree:
        return 1
    root = 1 << -(-number.bit_length() // degree)
    while (better := ((degree - 1) * root + number // root ** (degree - 1)) // degree) < root:
        root = better
    return root
