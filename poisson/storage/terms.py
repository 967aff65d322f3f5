"""Sorted terms, and the two ways to make them: collecting raw terms and adding sorted ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from poisson.storage.coefficients import Coefficients, Index, Runs
from poisson.storage.keys import dtype_for, leading_signs, narrowed, sort_into_runs
from poisson.storage.layout import Layout


class Terms:
    """Keys and their coefficients. Neither array is ever written to.

    `other_form` keeps the same terms with packed keys, once the kernels have made them.
    """

    __slots__ = ("_bounds", "_sizes", "coefficients", "keys", "other_form")

    def __init__(self, keys: np.ndarray, coefficients: Coefficients) -> None:
        self.keys = keys
        self.coefficients = coefficients
        self._bounds: tuple[list[int], list[int]] | None = None
        self.other_form: Any = None
        self._sizes: np.ndarray | None = None

    @staticmethod
    def joined(parts: Sequence[Terms]) -> Terms:
        """One after the other, in new arrays."""
        keys = np.concatenate([part.keys for part in parts], axis=1)
        return Terms(keys, parts[0].coefficients.followed_by([part.coefficients for part in parts[1:]]))

    def __len__(self) -> int:
        return self.keys.shape[1]

    @property
    def bounds(self) -> tuple[list[int], list[int]]:
        """The lowest and the highest entry of each row."""
        if self._bounds is None:
            keys = self.keys if len(self) else np.zeros((len(self.keys), 1), np.int8)
            self._bounds = keys.min(axis=1).tolist(), keys.max(axis=1).tolist()
        return self._bounds

    @property
    def sorted_sizes(self) -> np.ndarray:
        """The sizes of the coefficients, ascending."""
        if self._sizes is None:
            self._sizes = np.sort(self.coefficients.sizes())
        return self._sizes

    @property
    def largest_entry(self) -> int:
        low, high = self.bounds
        return max(max(high), -min(low))

    def degrees(self) -> tuple[int, int]:
        """The lowest and the highest, of terms that are not empty."""
        return self.keys.item(0, 0), self.keys.item(0, -1)

    def through_degree(self, degree: float) -> Terms:
        return self.where(self.keys[0] <= np.int64(max(degree, -(2**62))))

    def at_least(self, cutoff: float) -> Terms | None:
        """Doubles already known to be finite, less those below the cutoff; None if they must be looked at."""
        return None

    def uses(self, rows: slice) -> bool:
        low, high = self.bounds
        return any(high[rows]) or any(low[rows])

    def take(self, index: Index) -> Terms:
        """Some of the terms. An array holds their indices."""
        keys = self.keys[:, index] if isinstance(index, slice) else self.keys.take(index, axis=1)
        return Terms(keys, self.coefficients.take(index))

    def where(self, mask: np.ndarray) -> Terms:
        index = mask.nonzero()[0]
        return self if len(index) == len(self) else self.take(index)

    def emptied(self) -> Terms:
        return self.take(slice(0, 0))

    def scaled(self, factor: Any) -> Terms:
        if self.other_form is not None:
            return self.other_form.scaled(factor)
        return self.with_coefficients(self.coefficients.scaled(factor))

    def with_coefficients(self, coefficients: Coefficients) -> Terms:
        terms = Terms(self.keys, coefficients)
        terms._bounds = self._bounds
        return terms


def collect(layout: Layout, keys: np.ndarray, coefficients: Coefficients) -> Terms:
    """Canonical terms from any: first multipliers positive, like terms added. Overwrites `keys`."""
    multipliers = keys[layout.multipliers]
    leading = leading_signs(multipliers)
    is_reversed = leading < 0
    multipliers *= leading
    # The sine of a reversed argument changes sign, and the sine of nothing vanishes.
    changes = keys[layout.kind] * (leading - 1)
    if changes.any():
        coefficients = coefficients.times(changes + 1)
    return add_like_terms(keys, coefficients, is_reversed)


def add_like_terms(
    keys: np.ndarray, coefficients: Coefficients, is_reversed: np.ndarray | None = None
) -> Terms:
    """Sorted terms with no repeat and no zero."""
    order, is_first = sort_into_runs(keys)
    starts = is_first.nonzero()[0]
    if len(starts) == len(order):
        sums = coefficients.take(order)
    else:
        sums = coefficients.summed(Runs(order, is_first, starts, is_reversed))
    kept = sums.is_nonzero().nonzero()[0]
    if len(kept) < len(starts):
        starts, sums = starts[kept], sums.take(kept)
    return Terms(keys.take(order[starts], axis=1), sums.in_lowest_terms())


def shifted(terms: Terms, step: Terms) -> Terms:
    """The terms times the monomial of `step`, which leaves them in order."""
    if not step.largest_entry:
        return terms
    wide = dtype_for(min(terms.largest_entry + step.largest_entry, 2**15))
    keys = np.add(terms.keys, step.keys, dtype=wide, casting="unsafe")
    return Terms(narrowed(keys) if wide is np.int64 else keys, terms.coefficients)


def add(parts: Sequence[Terms]) -> Terms:
    present = [part for part in parts if len(part)]
    if len(present) < 2:
        return (present or parts)[0]
    joined = Terms.joined(present)
    return add_like_terms(joined.keys, joined.coefficients)
