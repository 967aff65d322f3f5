"""Division by literal frequencies, for all the arguments of a series at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra import validity
from poisson.kernels.resources import require_memory
from poisson.storage.keys import distinct, dtype_for, largest_entry, narrowed
from poisson.storage.terms import Terms, add, add_like_terms

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series

# Past these, each argument is divided alone, under the guards on powers. Below, no key can overflow.
_DEEPEST = 200
_LARGEST_ENTRY = 2**20


class Frequencies:
    """The frequency of each distinct argument. `places` gives each term of the series its argument's number.

    `table` holds the terms of all the frequencies, by argument and then in order. Being free of angles, their
    keys have room for the argument's number in the row of the kind.
    """

    def __init__(self, ring: Ring, rates: Sequence[Series], multipliers: np.ndarray) -> None:
        self.ring, self._row = ring, ring._layout.kind
        arguments, self.places = distinct(multipliers)
        self.count = arguments.shape[1]
        self.valid = np.full((len(ring._caps), self.count), math.inf)
        for rate, row in zip(rates, arguments, strict=True):
            self.valid = np.minimum(self.valid, np.where(row != 0, np.array(rate._valid)[:, None], math.inf))
        self._origins = [rate._valid for rate in rates]
        self.table = self._combined(rates, arguments)
        self.starts = np.searchsorted(self.table.keys[self._row], np.arange(self.count + 1))
        self.is_zero = np.diff(self.starts) == 0

    def _combined(self, rates: Sequence[Series], arguments: np.ndarray) -> Terms:
        field = self.ring._field
        monomials, columns = distinct(np.concatenate([rate._terms.keys for rate in rates], axis=1))
        width = monomials.shape[1]
        if not (width and self.count):
            return self.ring._nothing
        require_memory(self.count * width * (8 * len(monomials) + 64 * len(rates)), "the frequencies")
        owners, places = np.divmod(np.arange(self.count * width), width)
        shares = []
        for rate, row in zip(rates, arguments, strict=True):
            sources = np.full(width, len(rate))
            sources[columns[: len(rate)]], columns = np.arange(len(rate)), columns[len(rate) :]
            padded = field.vector([*rate._terms.coefficients.numbers().tolist(), field.scalar(0)])
            shares.append(padded.take(sources[places]).times(row[owners]))
        total = reduce(lambda a, b: a.plus(b), shares)
        keys = monomials.astype(np.int64).take(places, axis=1)
        keys[self._row] = owners
        is_known = (keys[: len(self.valid)] <= self.valid[:, owners]).all(axis=0)
        return Terms(keys, total).where(field.survives(total, shares) & is_known)

    def of(self, argument: int) -> Series:
        terms = self.table.take(slice(*self.starts[argument : argument + 2]))
        keys = terms.keys.copy()
        keys[self._row] = 0
        valid = tuple(bound if bound == math.inf else int(bound) for bound in self.valid[:, argument])
        valid = validity.inheriting(valid, *self._origins)
        # The cutoff is for amplitudes: a frequency below it is slow, not zero.
        ring = self.ring._working(self.ring._caps, 0) if self.ring.cutoff else self.ring
        return ring._finish(Terms(narrowed(keys), terms.coefficients.in_lowest_terms()), valid)

    def sizes(self) -> np.ndarray:
        """For each argument, the size of the terms of lowest degree, whose powers a quotient divides by."""
        degrees, owners = self.table.keys[0], self.table.keys[self._row]
        is_lowest = degrees == degrees[self.starts[owners]]
        return np.bincount(owners, np.where(is_lowest, self.table.coefficients.sizes(), 0), self.count)

    def quotient(self, series: Series, bound: float) -> Series | None:
        """Each term over its frequency, which is not zero, no further than the degree `bound`.

        None unless the degree alone truncates, and each frequency has a single term of its lowest degree.
        """
        ring, terms, table, row = self.ring, series._terms, self.table, self._row
        if len(ring._caps) > 1 or ring._declarations is not None or not len(terms):
            return None
        if max(terms.largest_entry, table.largest_entry - self.count) > _LARGEST_ENTRY:
            return None
        leading = table.take(self.starts[:-1])
        is_rest = np.ones(len(table), bool)
        is_rest[self.starts[:-1]] = False
        rest = table.where(is_rest)
        owners = rest.keys[row]
        steps = rest.keys - leading.keys[:, owners]
        steps[row] = owners
        lows = np.full(self.count, terms.degrees()[1])
        np.minimum.at(lows, self.places, terms.keys[0])
        lows -= leading.keys[0]
        bound = min(bound, (lows + self.valid[0] - leading.keys[0]).min())
        if len(rest):
            bound = min(bound, ring._caps[0])
            if not steps[0].all() or bound - lows.min() > _DEEPEST:
                return None
        inverse = Terms(-leading.keys, ring._field.vector([ring._field.scalar(1)]).take(0 * lows))
        inverse.keys[row] = np.arange(self.count)
        coefficients = terms.coefficients.over_each(leading.coefficients.take(self.places))
        # In a truncated series, most arguments have no room for the later terms of their frequency.
        if len(fitting := (steps[0] <= bound - lows[owners]).nonzero()[0]):
            ratios = rest.coefficients.take(fitting).over_each(leading.coefficients.take(owners[fitting]))
            ratio = self._rounded(Terms(steps.take(fitting, axis=1), ratios.scaled(-1)))
            inverse = self._geometric(inverse, ratio, bound - lows - leading.keys[0])
        product = self._products(Terms(terms.keys, coefficients), self.places, inverse, bound)
        valid = validity.inheriting(
            (bound if bound == math.inf else int(bound),), series._valid, *self._origins
        )
        is_pole = (steps[ring._layout.exponents] < 0).any(axis=1)
        return ring._finish(product, validity.with_poles(valid, compress(ring.variable_names, is_pole)))

    def _geometric(self, first: Terms, ratio: Terms, tops: np.ndarray) -> Terms:
        """first * (1 + ratio + ratio**2 + ...), each argument through its own top degree."""
        powers = [first.take(np.unique(ratio.keys[self._row]))]
        while len(last := powers[-1]):
            owners = last.keys[self._row]
            powers.append(self._rounded(self._products(last, owners, ratio, tops[owners])))
        if len(powers) < 3:
            return first
        total = Terms.joined([first, add(powers[1:])])
        return total.take(total.keys[self._row].argsort(kind="stable"))

    def _rounded(self, terms: Terms) -> Terms:
        return self.ring._field.settled(terms, 0)

    def _products(self, left: Terms, owners: np.ndarray, table: Terms, tops: np.ndarray | float) -> Terms:
        """The sum of each term of `left` times its owner's part of a table, through the top degrees."""
        lowest = int(table.keys[0].min(initial=0))
        span = int(table.keys[0].max(initial=0)) - lowest + 1
        ranks = table.keys[self._row].astype(np.int64) * span + table.keys[0] - lowest
        room = np.clip(tops - left.keys[0].astype(float) - lowest + 1, 0, span).astype(np.int64)
        bases = owners.astype(np.int64) * span
        firsts = np.searchsorted(ranks, np.arange(self.count) * span)[owners]
        counts = np.searchsorted(ranks, bases + room) - firsts
        size = int(counts.sum())
        if not size:
            return self.ring._nothing
        require_memory(size * (8 * len(left.keys) + 100 + left.coefficients.bits() / 2), "the integral")
        mine = np.repeat(np.arange(len(left)), counts)
        theirs = np.arange(size) + np.repeat(firsts + counts - counts.cumsum(), counts)
        steps = table.keys.copy()
        steps[self._row] = 0
        steps = narrowed(steps)
        wide = dtype_for(left.largest_entry + largest_entry(steps))
        keys = np.add(left.keys.take(mine, axis=1), steps.take(theirs, axis=1), dtype=wide, casting="unsafe")
        return add_like_terms(keys, left.coefficients.take(mine).times_each(table.coefficients.take(theirs)))
