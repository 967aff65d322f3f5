"""Vectors of rational numbers: integers times one fraction, or, where that would be enormous, Fractions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from poisson.errors import PoissonError
from poisson.storage.coefficients import Coefficients, Index, Runs
from poisson.storage.digits import from_digits, to_digits

# A shared denominator is given up when it is this long, and this many times the longest of its parts.
SHARED_BITS = 2048
SHARED_GROWTH = 8


class Fractions(Coefficients):
    """Each number has a denominator of its own, as after division by many long frequencies."""

    __slots__ = ("values",)

    def __init__(self, values: np.ndarray) -> None:
        self.values = values

    def numbers(self) -> np.ndarray:
        return self.values

    def quotients(self) -> tuple[list[int], int | list[int]]:
        """The numerators, and one denominator or one for each."""
        return [x.numerator for x in self.values], [x.denominator for x in self.values]

    def floats(self) -> np.ndarray:
        return _floats(self.values, 1)

    def sizes(self) -> np.ndarray:
        return np.array([_size(x.numerator, x.denominator) for x in self.values], float)

    def is_nonzero(self) -> np.ndarray:
        return self.values.astype(bool)

    def bits(self) -> int:
        return max(((x.numerator * x.denominator).bit_length() for x in self.values), default=0)

    def equals(self, other: Coefficients) -> bool:
        return np.array_equal(self.values, other.numbers())

    def take(self, index: Index) -> Fractions:
        return Fractions(self.values[index])

    def followed_by(self, others: Sequence[Coefficients]) -> Fractions:
        return Fractions(np.concatenate([part.numbers() for part in (self, *others)]))

    def summed(self, runs: Runs) -> Fractions:
        return Fractions(np.add.reduceat(self.values[runs.order], runs.starts))

    def plus(self, other: Coefficients) -> Fractions:
        return Fractions(self.values + other.numbers())

    def scaled(self, factor: Fraction) -> Fractions:
        return Fractions(self.values * factor)

    def divided(self, divisor: Fraction) -> Fractions:
        return Fractions(self.values / divisor)

    def times(self, integers: np.ndarray, denominator: int = 1) -> Fractions:
        products = self.values * integers
        return Fractions(products if denominator == 1 else products / denominator)

    def over(self, integers: np.ndarray) -> Fractions:
        return Fractions(self.values / integers)

    def times_each(self, other: Coefficients) -> Fractions:
        return Fractions(self.values * other.numbers())

    def over_each(self, other: Coefficients) -> Fractions:
        return Fractions(self.values / other.numbers())

    def in_lowest_terms(self) -> Rationals | Fractions:
        return of_fractions(self.values.tolist())


class Rationals(Coefficients):
    """The numbers `integers * numerator / denominator`, so that scaling costs nothing.

    The integers are Python's, or the kernels' digits, or both: each form is made from the other when first
    asked for. They may share a factor with the denominator. `rounded_to` is a number of significant bits
    that each number is known to fit, or 0.
    """

    __slots__ = ("_digits", "_integers", "denominator", "numerator", "rounded_to")

    def __init__(
        self,
        integers: np.ndarray | None,
        denominator: int = 1,
        numerator: int = 1,
        *,
        digits: np.ndarray | None = None,
        rounded_to: int = 0,
    ) -> None:
        self._integers = integers
        self._digits = digits
        self.numerator = numerator
        self.denominator = denominator
        self.rounded_to = rounded_to

    @property
    def integers(self) -> np.ndarray:
        if self._integers is None:
            self._integers = from_digits(self.digits)
        return self._integers

    @property
    def digits(self) -> np.ndarray:
        if self._digits is None:
            self._digits = to_digits(self.integers.tolist())
        return self._digits

    def with_content(self, numerator: int, denominator: int) -> Rationals:
        """The same integers times another fraction."""
        return Rationals(self._integers, denominator, numerator, digits=self._digits)

    def numerators(self, denominator: int | None = None) -> np.ndarray:
        """The numerators over the own denominator, or over a multiple of it."""
        factor = self.numerator * (denominator // self.denominator if denominator else 1)
        return self.integers if factor == 1 else self.integers * factor

    def numbers(self) -> np.ndarray:
        denominator = self.denominator
        return objects([Fraction(value, denominator) for value in self.numerators().tolist()])

    def quotients(self) -> tuple[list[int], int | list[int]]:
        """The numerators, and one denominator or one for each."""
        return self.numerators().tolist(), self.denominator

    def floats(self) -> np.ndarray:
        return _floats(self.numerators(), self.denominator)

    def sizes(self) -> np.ndarray:
        try:
            return np.abs(self.floats())
        except PoissonError:
            return np.array([_size(value, self.denominator) for value in self.numerators()], float)

    def is_nonzero(self) -> np.ndarray:
        return np.asarray(self.digits.any(axis=1)) if self._integers is None else self._integers.astype(bool)

    def bits(self) -> int:
        if self._digits is not None:
            return 32 * self._digits.shape[1]
        return max(map(int.bit_length, self.integers.tolist()), default=0)

    def bits_per_power(self) -> float:
        lowest = self.in_lowest_terms()
        return math.log2(max(int(np.abs(lowest.numerators()).sum()), lowest.denominator))

    def equals(self, other: Rationals | Fractions) -> bool:
        if isinstance(other, Fractions):
            return other.equals(self)
        shared = math.lcm(self.denominator, other.denominator)
        return np.array_equal(self.numerators(shared), other.numerators(shared))

    def take(self, index: Index) -> Rationals:
        content = self.denominator, self.numerator
        if self._integers is not None:
            return Rationals(self._integers[index], *content, rounded_to=self.rounded_to)
        digits = self.digits[index] if isinstance(index, slice) else self.digits.take(index, axis=0)
        return Rationals(None, *content, digits=digits, rounded_to=self.rounded_to)

    def followed_by(self, others: Sequence[Rationals | Fractions]) -> Rationals | Fractions:
        parts = [self, *(part for part in others if isinstance(part, Rationals))]
        shared = shared_denominator({part.denominator for part in parts})
        if shared is None or len(parts) <= len(others):
            return Fractions(self.numbers()).followed_by(others)
        return Rationals(np.concatenate([part.numerators(shared) for part in parts]), shared)

    def summed(self, runs: Runs) -> Rationals:
        return Rationals(
            np.add.reduceat(self.integers[runs.order], runs.starts), self.denominator, self.numerator
        )

    def plus(self, other: Rationals | Fractions) -> Rationals | Fractions:
        if isinstance(other, Fractions):
            return other.plus(self)
        shared = math.lcm(self.denominator, other.denominator)
        return Rationals(self.numerators(shared) + other.numerators(shared), shared)

    def scaled(self, factor: Fraction | int) -> Rationals:
        numerator, denominator = factor.as_integer_ratio()
        if not numerator:
            return Rationals(np.zeros(len(self.integers if self._digits is None else self._digits), object))
        rounded_to = self.rounded_to if abs(numerator) == denominator else 0
        numerator, denominator = numerator * self.numerator, denominator * self.denominator
        common = math.gcd(numerator, denominator)
        return Rationals(
            self._integers,
            denominator // common,
            numerator // common,
            digits=self._digits,
            rounded_to=rounded_to,
        )

    def divided(self, divisor: Fraction) -> Rationals:
        return self.scaled(1 / Fraction(divisor))

    def times(self, integers: np.ndarray, denominator: int = 1) -> Rationals:
        return Rationals(self.integers * integers, self.denominator * denominator, self.numerator)

    def plain(self) -> tuple[np.ndarray, int]:
        lowest = self.in_lowest_terms()
        return lowest.numerators(), lowest.denominator

    def negated(self, mask: np.ndarray) -> Rationals:
        integers = self.integers.copy()
        np.negative(integers, out=integers, where=mask)
        return Rationals(integers, self.denominator, self.numerator, rounded_to=self.rounded_to)

    def over(self, integers: np.ndarray) -> Rationals | Fractions:
        different, places = np.unique(integers, return_inverse=True)
        reciprocals = of_fractions([Fraction(1, divisor) for divisor in different.tolist()])
        return self.times_each(reciprocals.take(places))

    def times_each(self, other: Rationals | Fractions) -> Rationals | Fractions:
        if isinstance(other, Fractions):
            return other.times_each(self)
        return Rationals(
            self.integers * other.integers,
            self.denominator * other.denominator,
            self.numerator * other.numerator,
        )

    def over_each(self, other: Rationals | Fractions) -> Rationals | Fractions:
        if isinstance(other, Fractions):
            return Fractions(self.numbers() / other.values)
        return self.scaled(Fraction(other.denominator, other.numerator)).over(other.integers)

    def in_lowest_terms(self) -> Rationals:
        if self.denominator == 1:
            return self
        cancelled = math.gcd(self.numerator, self.denominator)
        # The last terms have the highest degree, and as a rule the longest denominators.
        common = math.gcd(self.denominator // cancelled, *self.take(slice(-8, None)).integers.tolist())
        if common > 1:
            common = math.gcd(common, *self.integers.tolist())
        if common == cancelled == 1:
            return self
        return Rationals(
            self.integers // common if common > 1 else self.integers,
            self.denominator // cancelled // common,
            self.numerator // cancelled,
            rounded_to=self.rounded_to,
        )


def of_fractions(numbers: Sequence[Fraction]) -> Rationals | Fractions:
    denominators = {number.denominator for number in numbers}
    shared = shared_denominator(denominators)
    if shared is None:
        return Fractions(objects(numbers))
    factors = {denominator: shared // denominator for denominator in denominators}
    return Rationals(objects([number.numerator * factors[number.denominator] for number in numbers]), shared)


def objects(items: Sequence[object]) -> np.ndarray:
    return np.fromiter(items, object, len(items))


def shared_denominator(denominators: set[int]) -> int | None:
    longest = max(denominators, default=1)
    capacity = max(SHARED_BITS, SHARED_GROWTH * longest.bit_length())
    shared = 1
    for denominator in denominators:
        shared = math.lcm(shared, denominator)
        if shared.bit_length() > capacity:
            return None
    return shared


def _floats(numerators: np.ndarray, denominator: int) -> np.ndarray:
    try:
        return (numerators / denominator).astype(float)
    except OverflowError:
        raise PoissonError("an exact coefficient is too large to become a float") from None


def _size(numerator: int, denominator: int) -> float:
    try:
        return abs(numerator) / denominator
    except OverflowError:
        return math.inf
