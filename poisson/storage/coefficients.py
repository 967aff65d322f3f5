"""What every vector of coefficients can do, whatever its numbers are."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

Index = np.ndarray | slice


class Runs(NamedTuple):
    """How raw terms fall into runs of one key."""

    order: np.ndarray  # sorts the terms
    is_first: np.ndarray  # at each sorted place where a run begins
    starts: np.ndarray  # the same places, as indices
    is_reversed: np.ndarray | None  # for each raw term, whether its argument was turned round


class Coefficients(ABC):
    """An immutable vector of numbers. The two sides of an operation are of the same field."""

    __slots__ = ()

    @abstractmethod
    def numbers(self) -> np.ndarray:
        """Floats, complex floats, or an object array of exact numbers."""

    @abstractmethod
    def floats(self) -> np.ndarray:
        """The nearest doubles, real or complex. A number too large for one is an error."""

    @abstractmethod
    def sizes(self) -> np.ndarray:
        """The absolute values as doubles, which are 0 or infinite where a double cannot hold them."""

    @abstractmethod
    def is_nonzero(self) -> np.ndarray: ...

    @abstractmethod
    def bits(self) -> int:
        """The room that the longest coefficient takes."""

    @abstractmethod
    def equals(self, other: Any) -> bool: ...

    @abstractmethod
    def take(self, index: Index) -> Coefficients: ...

    @abstractmethod
    def followed_by(self, others: Sequence[Any]) -> Coefficients: ...

    @abstractmethod
    def summed(self, runs: Runs) -> Coefficients:
        """The sum of each run.

        Floats are added in the order given, those of reversed arguments apart and last. Every route of the
        product keeps that order, so all give the same bits.
        """

    @abstractmethod
    def plus(self, other: Any) -> Coefficients: ...

    @abstractmethod
    def scaled(self, factor: Any) -> Coefficients:
        """All times one number."""

    @abstractmethod
    def divided(self, divisor: Any) -> Coefficients:
        """All over one number. Floats are divided, not multiplied by a rounded reciprocal."""

    @abstractmethod
    def times(self, integers: np.ndarray, denominator: int = 1) -> Coefficients:
        """Each times its integer over the denominator."""

    @abstractmethod
    def over(self, integers: np.ndarray) -> Coefficients:
        """Each over its integer."""

    @abstractmethod
    def times_each(self, other: Any) -> Coefficients: ...

    @abstractmethod
    def over_each(self, other: Any) -> Coefficients: ...

    def plain(self) -> tuple[np.ndarray, int]:
        """An array of plain numbers, and the integer to divide them by."""
        return self.numbers(), 1

    def conjugate(self) -> Coefficients:
        return self

    def negated(self, mask: np.ndarray) -> Coefficients:
        """With the other sign where the mask is true."""
        return self.times(1 - 2 * mask.astype(np.int8))

    def in_lowest_terms(self) -> Coefficients:
        """The same numbers, without a factor that the numerators share with their denominator."""
        return self

    def bits_per_power(self) -> float:
        """About how much longer the coefficients grow with each power of their series."""
        return 0.0
