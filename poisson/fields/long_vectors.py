"""Many long floats, kept as the kernels' digits from one operation to the next.

Importing this module loads Numba. Its numbers are the same as those that `Rationals` would give.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from poisson.kernels.compiled import digit_rows
from poisson.kernels.compiled.long_integers import common_factor
from poisson.kernels.ledger import LEDGER
from poisson.storage.coefficients import Index, Runs
from poisson.storage.rationals import Fractions, Rationals, shared_denominator
from poisson.support.compiling import CompilationError

Method = TypeVar("Method", bound=Callable[..., Any])


def _or_inherited(method: Method) -> Method:
    """Where a kernel cannot be compiled, `Rationals` does the work."""

    @wraps(method)
    def attempt(self: DigitRationals, *arguments: Any, **named: Any) -> Any:
        try:
            return method(self, *arguments, **named)
        except CompilationError:
            LEDGER.close()
            plain = Rationals(self.integers, self.denominator, self.numerator)
            return getattr(plain, method.__name__)(*arguments, **named)

    return cast(Method, attempt)


class DigitRationals(Rationals):
    """Sums, scalings and derivatives make no Python integers. Other operations are inherited."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        # Whoever reads a pickle may not have the kernels.
        return Rationals, (self.integers, self.denominator, self.numerator)

    def _with(self, digits: np.ndarray, rounded_to: int = 0) -> DigitRationals:
        return DigitRationals(None, self.denominator, self.numerator, digits=digits, rounded_to=rounded_to)

    @_or_inherited
    def sizes(self) -> np.ndarray:
        if self.numerator.bit_count() != 1 or self.denominator.bit_count() != 1:
            return super().sizes()
        digits, sizes = self.digits, np.zeros(len(self.digits))
        exponent = self.numerator.bit_length() - self.denominator.bit_length()
        digit_rows.nearest_sizes(digits, exponent, np.empty(digits.shape[1], np.uint32), sizes)
        if len(subnormal := np.flatnonzero((sizes > 0) & (sizes <= sys.float_info.min))):
            sizes[subnormal] = Rationals.sizes(self.take(subnormal))
        return sizes

    def is_nonzero(self) -> np.ndarray:
        return np.asarray(self.digits.any(axis=1))

    def take(self, index: Index) -> DigitRationals:
        digits = self.digits[index] if isinstance(index, slice) else self.digits.take(index, axis=0)
        return self._with(np.ascontiguousarray(digits), self.rounded_to)

    @_or_inherited
    def followed_by(self, others: Sequence[Any]) -> Rationals | Fractions:
        parts = [self, *others]
        if (shared := _denominator_of(parts)) is None:
            return super().followed_by(others)
        return DigitRationals(None, shared, digits=_combined(parts, shared, is_sum=False))

    @_or_inherited
    def plus(self, other: Any) -> Rationals | Fractions:
        if (shared := _denominator_of([self, other])) is None:
            return super().plus(other)
        return DigitRationals(None, shared, digits=_combined([self, other], shared, is_sum=True))

    @_or_inherited
    def summed(self, runs: Runs) -> DigitRationals:
        sums = np.zeros((len(runs.starts), self.digits.shape[1] + 1), np.uint32)
        digit_rows.sum_runs(self.digits, runs.order, runs.starts, sums)
        return self._with(sums)

    def scaled(self, factor: Fraction | int) -> DigitRationals:
        if not factor:
            return DigitRationals(None, digits=np.zeros((len(self.digits), 1), np.uint32))
        held = super().scaled(factor)
        return DigitRationals(
            None, held.denominator, held.numerator, digits=self.digits, rounded_to=held.rounded_to
        )

    @_or_inherited
    def times(self, integers: np.ndarray, denominator: int = 1) -> Rationals:
        count, width = self.digits.shape
        if not (count and integers.dtype.kind == "i" and integers.shape == (count,)) or (
            max(int(integers.max()), -int(integers.min())) >= digit_rows.SHORT
        ):
            return super().times(integers, denominator)
        products = np.empty((count, width + 1), np.uint32)
        digit_rows.multiply_each(self.digits, integers.astype(np.int64), products)
        return DigitRationals(None, self.denominator * denominator, self.numerator, digits=products)

    def negated(self, mask: np.ndarray) -> Rationals:
        return self.times(1 - 2 * mask.astype(np.int8))

    @_or_inherited
    def in_lowest_terms(self) -> DigitRationals:
        cancelled = math.gcd(self.numerator, self.denominator)
        common, digits = common_factor(self.digits, self.denominator // cancelled)
        content = self.denominator // cancelled // common, self.numerator // cancelled
        return DigitRationals(None, *content, digits=digits, rounded_to=self.rounded_to)


def rounded_digits(vector: Rationals, precision: int) -> tuple[np.ndarray, int, int] | None:
    """The rounded numbers as digits times 2**exponent: the digits, the exponent and the greatest length.

    None if that needs a division by more than one digit.
    """
    numerator, up = _odd_part(vector.numerator)
    denominator, down = _odd_part(vector.denominator)
    if denominator >> 32:
        return None
    digits, exponent = np.ascontiguousarray(vector.digits), up - down
    if numerator != 1:
        digits = _combined([Rationals(None, 1, numerator, digits=digits)], 1, is_sum=False)
    if denominator != 1:
        # Even 1 / denominator gets two bits more than the precision.
        extra = (precision + denominator.bit_length() + 2) // 32 + 1
        quotients = np.zeros((len(digits), digits.shape[1] + extra + 1), np.uint32)
        digit_rows.divide_all(digits, denominator, extra, quotients)
        digits, exponent = quotients, exponent - 32 * extra
    sizes = np.empty_like(digits)
    lowest, longest = digit_rows.round_sizes(digits, precision, sizes)
    if not longest:
        return np.zeros((len(digits), 1), np.uint32), 0, 0
    result = np.empty((len(digits), (longest - lowest) // 32 + 1), np.uint32)
    digit_rows.shift_down(sizes, digits, lowest, result)
    return result, exponent + lowest, longest - lowest


def _odd_part(number: int) -> tuple[int, int]:
    zeros = (number & -number).bit_length() - 1
    return number >> zeros, zeros


def _denominator_of(parts: Sequence[Any]) -> int | None:
    """None if the parts cannot all be put in digits, over one denominator."""
    if all(isinstance(part, Rationals) and part.bits() for part in parts):
        return shared_denominator({part.denominator for part in parts})
    return None


def _combined(parts: Sequence[Rationals], denominator: int, is_sum: bool) -> np.ndarray:
    """The parts' numerators over a shared denominator, one after the other, or the sums of two parts'."""
    factors = [part.numerator * (denominator // part.denominator) for part in parts]
    rows = [np.ascontiguousarray(part.digits) for part in parts]
    width = max(
        own.shape[1] + (factor.bit_length() + is_sum + 31) // 32
        for own, factor in zip(rows, factors, strict=True)
    )
    out = np.zeros((len(rows[0]) if is_sum else sum(map(len, rows)), width), np.uint32)
    spare, start = np.empty(width, np.uint32), 0
    for own, factor in zip(rows, factors, strict=True):
        size = np.frombuffer(abs(factor).to_bytes(4 * (factor.bit_length() // 32 + 1), "little"), np.uint32)
        digit_rows.multiply_all(own, size, -(factor < 0), spare, out[start:])
        start += 0 if is_sum else len(own)
    return out
