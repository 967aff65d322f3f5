"""The development at a value of alpha.

A coefficient is a sum of Laplace coefficients and their derivatives, which cancel: at alpha = 0.001 no digit
of a double is left at order 8. So each is summed in doubles, beside the sum of its terms' sizes, and those
that lost too much are summed again in long integers.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

import poisson as ps
from poisson.planetary.factors import INDIRECT, OP, SP, WP, B, D, J, O, T, W, Z
from poisson.planetary.laplace_coefficients import (
    as_fraction,
    bits_below_one,
    is_long,
    leading_coefficient,
    long_terms,
    taylor_coefficients,
    terms_needed,
)
from poisson.support.precision import context_of

LARGEST_RATIO = 0.9999
_LARGEST_LOSS = 400
_GUARD_BITS = 24
_BITS_OF_J = 10
_TINY = 1e-280
# So near to 1 a long sum takes seconds, and a greater loss is accepted.
_NEAR_ONE, _LARGEST_LOSS_NEAR_ONE = 0.999, 100_000


@dataclass(frozen=True)
class _Summands:
    """Terms coefficient * j^power * D^derivative [alpha^k b_(k + 1/2)^(index)], in runs with one sum each."""

    sources: np.ndarray
    starts: np.ndarray
    j: int
    power: np.ndarray
    derivative: np.ndarray
    k: np.ndarray
    index: np.ndarray


class Evaluation:
    """The coefficients of one literal series, or their derivatives by log alpha, at one alpha."""

    def __init__(self, series: ps.Series, alpha: Any, log_derivative: int, indirect_power: Fraction) -> None:
        self._alpha, self._indirect_power = alpha, indirect_power
        self.precision: int | None = context_of(alpha).prec if is_long(alpha) else None
        self._order = int(series.ring.order or 0)
        self._exponents = exponents = series.key_arrays()[0]
        is_first = np.ones(len(series), bool)
        is_first[1:] = (exponents[1:, :B] != exponents[:-1, :B]).any(axis=1)
        self._run_of = np.cumsum(is_first) - 1
        self._monomials = exponents[is_first, :B].astype(np.int64)
        self._derivatives = exponents[:, D].astype(np.int64) + log_derivative
        self._depth = int(self._derivatives.max(initial=0)) + 1
        numerators, denominators = series.integer_coefficients()
        self._numerators = np.array(numerators, object)
        if isinstance(denominators, list):
            self._denominator = math.lcm(*set(denominators))
            self._numerators *= self._denominator // np.array(denominators, object)
        else:
            self._denominator = denominators
        self._coefficients = (self._numerators / self._denominator).astype(float)
        self._doubles: dict[tuple[int, int], np.ndarray] = {}
        self._integers: dict[tuple[int, int], tuple[int, np.ndarray]] = {}

    def terms(self, j: int = 0, harmonics: int | None = None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The coefficients, exponents and multipliers at this j, with at most `harmonics` of a longitude."""
        j1, rest = self._monomials[:, Z] + j, self._monomials[:, [WP, W, OP, O]]
        multipliers = np.column_stack([j1, -j1 - rest.sum(axis=1), rest])
        is_wanted = np.abs(multipliers[:, :2]).max(axis=1) <= (math.inf if harmonics is None else harmonics)
        values = np.zeros(len(j1), float if self.precision is None else object)
        is_unsure = is_wanted.copy()
        if self.precision is None and is_wanted.any():
            values[is_wanted], is_unsure[is_wanted] = self._in_doubles(self._summands(is_wanted, j))
        if is_unsure.any():
            values[is_unsure] = self._in_integers(self._summands(is_unsure, j))
        return values[is_wanted], self._monomials[is_wanted, : SP + 1], multipliers[is_wanted]

    def _summands(self, is_wanted: np.ndarray, j: int) -> _Summands:
        sources = is_wanted[self._run_of].nonzero()[0]
        starts = np.diff(self._run_of[sources], prepend=-1).nonzero()[0]
        k, shift, power = (self._exponents[:, column][sources].astype(np.int64) for column in (B, T, J))
        return _Summands(sources, starts, j, power, self._derivatives[sources], k, np.abs(shift + j))

    def _in_doubles(self, summands: _Summands) -> tuple[np.ndarray, np.ndarray]:
        """The sums, and which of them are not to be trusted."""
        functions, places = _different(summands)
        with np.errstate(all="ignore"):
            for function in functions:
                if function not in self._doubles:
                    self._doubles[function] = self._derivatives_in_doubles(*function)
            table = np.array([self._doubles[function] for function in functions])
            powers = float(summands.j) ** np.arange(self._order + 1)
            terms = self._coefficients[summands.sources] * powers[summands.power]
            terms *= table[places, summands.derivative]
            sums, sizes = (np.add.reduceat(part, summands.starts) for part in (terms, np.abs(terms)))
            loss = _LARGEST_LOSS_NEAR_ONE if self._alpha > _NEAR_ONE else _LARGEST_LOSS
            is_sure = (sizes <= loss * np.abs(sums)) & ((sizes > _TINY) | (sizes == 0))
        return sums, ~(is_sure & np.isfinite(sums))

    def _derivatives_in_doubles(self, k: int, index: int) -> np.ndarray:
        alpha = float(self._alpha)
        if k == INDIRECT:
            powers, weights = np.array([float(self._indirect_power)]), np.array([float(index == 0)])
        else:
            count = terms_needed(k + 0.5, alpha, self._depth)
            powers, weights = k + index + 2.0 * np.arange(count), taylor_coefficients(k + 0.5, index, count)
        return (powers ** np.arange(self._depth)[:, None] * (weights * alpha**powers)).sum(axis=1)

    def _in_integers(self, summands: _Summands) -> list[Any]:
        functions, places = _different(summands)
        for function in functions:
            if function not in self._integers:
                self._integers[function] = self._derivatives_in_integers(*function)
        found = [self._integers[function] for function in functions]
        point = max(own for own, _ in found)
        table = np.array([values << (point - own) for own, values in found], object)
        terms = self._numerators[summands.sources] * table[places, summands.derivative]
        if summands.power.any():
            terms *= np.array([summands.j**n for n in range(self._order + 1)], object)[summands.power]
        sums, scale = np.add.reduceat(terms, summands.starts).tolist(), self._denominator << point
        # What is left of a sum that is zero by an identity among the Laplace coefficients is rounding.
        sizes = np.add.reduceat(np.abs(terms), summands.starts).tolist()
        noise = self._bits - _GUARD_BITS
        sums = [total if abs(total) > size >> noise else 0 for total, size in zip(sums, sizes, strict=True)]
        if self.precision is not None:
            return [Fraction(total, scale) for total in sums]
        try:
            return [total / scale for total in sums]
        except OverflowError:
            raise ps.LimitError("a coefficient is too large for a double: give an mpmath alpha") from None

    @property
    def _bits(self) -> int:
        """The relative precision of the long values. Each order can cancel alpha^2, and a power of j."""
        per_order = 2 * bits_below_one(as_fraction(self._alpha)) + _BITS_OF_J
        return (self.precision or 53) + 2 * _GUARD_BITS + (self._order + 1) * per_order

    def _derivatives_in_integers(self, k: int, index: int) -> tuple[int, np.ndarray]:
        """The place of the binary point, and the integers."""
        alpha, bits = as_fraction(self._alpha), self._bits
        if k == INDIRECT:
            point = bits + bits_below_one(alpha) + self._depth
            square = alpha ** int(2 * self._indirect_power) * 4**point
            value = 0 if index else math.isqrt(int(square))
            return point, np.array([int(value * self._indirect_power**n) for n in range(self._depth)], object)
        s = Fraction(2 * k + 1, 2)
        point, terms = long_terms(s, index, alpha, self._depth, bits)
        first = leading_coefficient(s, index) * alpha ** (k + index)
        shift = bits + bits_below_one(first)
        scale = (first.numerator << shift) // first.denominator
        powers = np.array(range(k + index, k + index + 2 * len(terms), 2), object)
        weighted, values = np.array(terms, object), []
        for _ in range(self._depth):
            values.append(weighted.sum() * scale >> point)
            weighted *= powers
        return shift, np.array(values, object)


def _different(summands: _Summands) -> tuple[list[tuple[int, int]], np.ndarray]:
    """The pairs (k, index) that occur, and each term's place among them."""
    width = int(summands.index.max()) + 1
    codes = (summands.k - INDIRECT) * width + summands.index
    is_present = np.bincount(codes) > 0
    pairs = [(code // width + INDIRECT, code % width) for code in is_present.nonzero()[0].tolist()]
    return pairs, (np.cumsum(is_present) - 1)[codes]
