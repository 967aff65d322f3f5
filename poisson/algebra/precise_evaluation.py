"""The value of a series in as many bits as its cancellation takes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import mpmath
import numpy as np

from poisson.algebra.evaluation import Evaluator, in_context, private_context, singular_in
from poisson.errors import LimitError, PoissonError
from poisson.fields.scalars import exact_value
from poisson.kernels.long_summation import LongSummation
from poisson.storage.keys import distinct

_DOUBLE_BITS = 53
# A sum below 2**-1076 rounds to the double 0.
_ZERO_BITS = 1076
# An mpmath number has no such floor, so the search ends this far beyond its precision.
_LONG_ZERO_BITS = 4096
_FIRST_SPARE_BITS = 96
# Dependent values are magnified by their powers, and come from formulas that may cancel themselves.
_DEPENDENT_GUARD_BITS = 16
_MOST_SPARE_BITS = 2**17
_MOST_ANGLE_BITS = 2**14
_CHUNK_BITS = 2**24
_FEW_POINTS = 16


class PreciseEvaluator:
    """Gives mpmath numbers of `precision` bits, or doubles if that is None."""

    def __init__(self, terms: Evaluator, is_complex: bool, precision: int | None) -> None:
        self.terms = terms
        self.ring = terms.series._ring
        self.is_complex = is_complex
        self.precision = precision
        self.wanted = (precision or _DOUBLE_BITS) + 8

    @cached_property
    def context(self) -> Any:
        return private_context(self.wanted)

    def __call__(
        self, given: Mapping[str, np.ndarray], rounded: Mapping[str, np.ndarray], count: int
    ) -> np.ndarray:
        """Each array has an entry for each point, or no axis. `rounded` has the dependent values too."""
        terms = self.terms
        values = np.full(count, self._number(0, 0, 0), object)
        coefficients = terms.series._terms.coefficients.numbers()
        is_worth_asking = count > _FEW_POINTS or self.ring._declarations is None
        if not len(coefficients) or (
            is_worth_asking and self._vanishes(self._shared(given, rounded), coefficients)
        ):
            return values
        summation = LongSummation(
            coefficients.tolist(), terms.entries, terms.is_sine, terms.variable_count, self.is_complex
        )
        lost = summation.lost_bits + _DEPENDENT_GUARD_BITS
        pending, spare = np.arange(count), _FIRST_SPARE_BITS
        while len(pending):
            bits = self.wanted + lost + spare
            step = max(1, _CHUNK_BITS // (bits * len(coefficients)))
            unsettled = []
            for start in range(0, len(pending), step):
                index = pending[start : start + step]
                real, imag, tops = summation.at(self._points(given, index, bits), self.context)
                sums = np.broadcast(index, real, 0 * real if imag is None else imag, tops)
                for point, x, y, top in sums:
                    if (abs(x) | abs(y)).bit_length() > self.wanted + lost:
                        values[point] = self._number(x, y, int(top) - bits)
                    elif spare < self._spare_for_zero(top):
                        unsettled.append(point)
            if unsettled and spare >= _MOST_SPARE_BITS:
                raise LimitError(f"the terms cancel by more than {spare:,} bits, so their sum is not known")
            pending, spare = np.array(unsettled, int), 4 * spare
        return values

    def _spare_for_zero(self, top: float) -> float:
        """By how many bits terms of size 2**top must cancel for their sum to be given as zero."""
        if top == -math.inf:
            return 0
        return self.precision + _LONG_ZERO_BITS if self.precision else top + _ZERO_BITS

    def _points(self, given: Mapping[str, np.ndarray], index: np.ndarray, bits: int) -> list[list[Any]]:
        """A row of numbers for each symbol of the series. This also sets the context's precision."""
        ring, context, terms = self.ring, self.context, self.terms
        chosen = {name: array[index] if array.ndim else array for name, array in given.items()}
        # A large angle loses as many bits as its whole part has.
        context.prec = _DOUBLE_BITS
        angles = [x for name in ring.angle_names if name in chosen for x in _extremes(chosen[name])]
        lost = max([0, *(context.mag(in_context(context, angle)) for angle in angles)])
        context.prec = bits + min(lost, _MOST_ANGLE_BITS)
        values: Mapping[str, Any] = chosen
        if ring._declarations is not None:
            values = ring._declarations.complete(ring, chosen, terms.names, precision=context.prec)
        points = []
        for name, root in zip(terms.names, terms.roots, strict=True):
            row = [in_context(context, x) for x in np.ravel(values[name])]
            if name in terms.poles and not all(row):
                raise singular_in(name)
            points.append([context.root(x, root) for x in row] if root > 1 else row)
        context.prec = bits
        return points

    def _shared(self, given: Mapping[str, np.ndarray], rounded: Mapping[str, np.ndarray]) -> dict[str, int]:
        """The symbols that are exactly 0, 1 or -1 at all the points, as on the equator or at perigee."""
        shared = {name: k for name, array in rounded.items() for k in (0, 1, -1) if (array == k).all()}
        if not shared or self.ring._declarations is None:
            return shared
        # A dependent value may only round to that, as eta does to 1. The extreme points would show it.
        sizes = [abs(array) for array in given.values() if array.ndim]
        index = sorted({int(end) for size in sizes for end in (size.argmin(), size.argmax())})
        chosen = {name: array[index] if array.ndim else array for name, array in given.items()}
        exact = self.ring._declarations.complete(self.ring, chosen, list(shared), precision=2 * _ZERO_BITS)
        return {name: k for name, k in shared.items() if np.all(exact[name] == k)}

    def _vanishes(self, shared: Mapping[str, int], coefficients: np.ndarray) -> bool:
        """Whether these values make the series zero whatever the others are."""
        terms, others = self.terms, [self.terms.is_sine.astype(np.int64)]
        signs, has_argument = np.ones(len(coefficients), np.int64), np.zeros(len(coefficients), bool)
        for row, name in enumerate(terms.names):
            value, entries = shared.get(name), terms.entries[row]
            if row < terms.variable_count and value is not None and terms.roots[row] == 1:
                signs *= entries == 0 if value == 0 else np.where((entries % 2 == 1) & (value == -1), -1, 1)
            elif row < terms.variable_count:
                others.append(entries)
            elif value != 0:
                others.append(entries)
                has_argument |= entries != 0
        signs *= has_argument | ~terms.is_sine
        if len(others) > len(terms.names):
            return False
        totals: dict[int, Any] = {}
        places = distinct(np.array(others, np.int64))[1]
        for place, sign, number in zip(places.tolist(), signs.tolist(), coefficients.tolist(), strict=True):
            if sign:
                totals[place] = totals.get(place, 0) + exact_value(number) * sign
        return not any(totals.values())

    def _number(self, real: int, imag: int, exponent: int) -> Any:
        if self.precision:
            x, y = (mpmath.mpf((part, exponent), prec=self.precision) for part in (real, imag))
            return mpmath.mp.make_mpc((x._mpf_, y._mpf_)) if self.is_complex else x
        cut = max(0, (abs(real) | abs(imag)).bit_length() - 1000)
        try:
            x, y = (math.ldexp(part >> cut, exponent + cut) for part in (real, imag))
        except OverflowError:
            raise PoissonError(
                "the value is too large for a float; evaluate it with mpmath numbers"
            ) from None
        return complex(x, y) if self.is_complex else x


def _extremes(array: np.ndarray) -> list[Any]:
    """Entries among which is the largest."""
    return list(array.flat) if array.dtype == object else [float(abs(array).max())]
