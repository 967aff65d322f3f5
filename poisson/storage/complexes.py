"""Vectors of complex numbers, as two real vectors on the same keys."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from poisson.storage.coefficients import Coefficients, Index, Runs
from poisson.storage.gaussian import Gaussian
from poisson.storage.rationals import objects


class Complexes(Coefficients):
    __slots__ = ("imag", "real")

    def __init__(self, real: Coefficients, imag: Coefficients) -> None:
        self.real = real
        self.imag = imag

    def mapped(self, change: Callable[[Coefficients], Coefficients]) -> Complexes:
        return Complexes(change(self.real), change(self.imag))

    def conjugate(self) -> Complexes:
        return Complexes(self.real, self.imag.scaled(-1))

    def numbers(self) -> np.ndarray:
        real = self.real.numbers()
        return (
            objects(list(map(Gaussian, real, self.imag.numbers()))) if real.dtype == object else self.floats()
        )

    def floats(self) -> np.ndarray:
        values = self.real.floats().astype(complex)
        values.imag = self.imag.floats()
        return values

    def sizes(self) -> np.ndarray:
        with np.errstate(all="ignore"):
            return np.hypot(self.real.sizes(), self.imag.sizes())

    def is_nonzero(self) -> np.ndarray:
        return self.real.is_nonzero() | self.imag.is_nonzero()

    def bits(self) -> int:
        return self.real.bits() + self.imag.bits()

    def bits_per_power(self) -> float:
        return max(self.real.bits_per_power(), self.imag.bits_per_power())

    def equals(self, other: Complexes) -> bool:
        return self.real.equals(other.real) and self.imag.equals(other.imag)

    def take(self, index: Index) -> Complexes:
        return self.mapped(lambda part: part.take(index))

    def followed_by(self, others: Sequence[Complexes]) -> Complexes:
        return Complexes(
            self.real.followed_by([other.real for other in others]),
            self.imag.followed_by([other.imag for other in others]),
        )

    def summed(self, runs: Runs) -> Complexes:
        return self.mapped(lambda part: part.summed(runs))

    def plus(self, other: Complexes) -> Complexes:
        return Complexes(self.real.plus(other.real), self.imag.plus(other.imag))

    def scaled(self, factor: Any) -> Complexes:
        x, y = factor.real, factor.imag
        if not y:
            return self.mapped(lambda part: part.scaled(x))
        turned = Complexes(self.imag.scaled(-y), self.real.scaled(y))
        return turned.plus(self.scaled(x)) if x else turned

    def divided(self, divisor: Any) -> Complexes:
        x, y = divisor.real, divisor.imag
        if not y:
            return self.mapped(lambda part: part.divided(x))
        if not x:
            return Complexes(self.imag.divided(y), self.real.divided(-y))
        # The reciprocal of a tiny double would overflow where the quotient does not.
        larger = max(abs(x), abs(y))
        return self.scaled(1 / type(divisor)(x / larger, y / larger)).divided(larger)

    def times(self, integers: np.ndarray, denominator: int = 1) -> Complexes:
        return self.mapped(lambda part: part.times(integers, denominator))

    def negated(self, mask: np.ndarray) -> Complexes:
        return self.mapped(lambda part: part.negated(mask))

    def over(self, integers: np.ndarray) -> Complexes:
        return self.mapped(lambda part: part.over(integers))

    def times_each(self, other: Complexes) -> Complexes:
        turned = Complexes(self.imag.scaled(-1), self.real).mapped(lambda part: part.times_each(other.imag))
        return turned.plus(self.mapped(lambda part: part.times_each(other.real)))

    def over_each(self, other: Complexes) -> Complexes:
        if not other.imag.is_nonzero().any():
            return self.mapped(lambda part: part.over_each(other.real))
        if not other.real.is_nonzero().any():
            return Complexes(self.imag, self.real.scaled(-1)).mapped(lambda part: part.over_each(other.imag))
        # Dividing first by the larger part keeps the square of a double from overflowing.
        count = np.arange(len(is_steep := other.imag.sizes() > other.real.sizes()))
        is_steep |= ~other.real.is_nonzero()
        larger = other.real.followed_by([other.imag]).take(count + len(count) * is_steep)
        unit = other.mapped(lambda part: part.over_each(larger)).conjugate()
        square = other.times_each(unit).real
        return self.times_each(unit).mapped(lambda part: part.over_each(square))

    def in_lowest_terms(self) -> Complexes:
        return self.mapped(lambda part: part.in_lowest_terms())
