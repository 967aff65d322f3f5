"""Vectors of doubles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from poisson.storage.coefficients import Coefficients, Index, Runs


class Floats(Coefficients):
    """An overflow is kept as an infinity or a NaN, which the field reports when the operation ends."""

    __slots__ = ("values",)

    def __init__(self, values: np.ndarray) -> None:
        self.values = values

    def numbers(self) -> np.ndarray:
        return self.values

    def floats(self) -> np.ndarray:
        return self.values

    def sizes(self) -> np.ndarray:
        return np.abs(self.values)

    def is_nonzero(self) -> np.ndarray:
        return self.values != 0

    def bits(self) -> int:
        return 64

    def equals(self, other: Floats) -> bool:
        return np.array_equal(self.values, other.values)

    def take(self, index: Index) -> Floats:
        return Floats(self.values[index])

    def followed_by(self, others: Sequence[Floats]) -> Floats:
        return Floats(np.concatenate([part.values for part in (self, *others)]))

    def summed(self, runs: Runs) -> Floats:
        values, places = self.values[runs.order], runs.is_first.cumsum() - 1
        if runs.is_reversed is None:
            return Floats(np.bincount(places, values))
        sides = np.bincount(2 * places + runs.is_reversed[runs.order], values, 2 * len(runs.starts))
        return _quietly(np.add, sides[::2], sides[1::2])

    def plus(self, other: Floats) -> Floats:
        return _quietly(np.add, self.values, other.values)

    def scaled(self, factor: float) -> Floats:
        return _quietly(np.multiply, self.values, factor)

    def divided(self, divisor: float) -> Floats:
        return _quietly(np.divide, self.values, divisor)

    def times(self, integers: np.ndarray, denominator: int = 1) -> Floats:
        return _quietly(np.multiply, self.values, integers if denominator == 1 else integers / denominator)

    def over(self, integers: np.ndarray) -> Floats:
        return _quietly(np.divide, self.values, integers)

    def times_each(self, other: Floats) -> Floats:
        return _quietly(np.multiply, self.values, other.values)

    def over_each(self, other: Floats) -> Floats:
        return _quietly(np.divide, self.values, other.values)


def _quietly(operation: np.ufunc, values: np.ndarray, other: Any) -> Floats:
    with np.errstate(all="ignore"):
        return Floats(operation(values, other))
