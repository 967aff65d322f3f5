"""Sums of terms to any number of bits, at many points.

The numbers are arrays of Python integers with binary exponents, some forty times quicker than mpmath's.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from poisson.storage.keys import distinct

_bit_length = np.frompyfunc(int.bit_length, 1, 1)


class Longs(NamedTuple):
    """The numbers (real + i imag) * 2**(exponent - bits), where no part is much above 2**bits."""

    real: np.ndarray
    imag: np.ndarray | None
    exponent: np.ndarray

    def take(self, index: np.ndarray) -> Longs:
        return Longs(self.real[index], None if self.imag is None else self.imag[index], self.exponent[index])


class LongSummation:
    """Terms ready to be summed. The rows of `entries` are variables and then angles.

    A coefficient is anything whose real and imaginary parts have `as_integer_ratio`.
    """

    def __init__(
        self,
        coefficients: Sequence[Any],
        entries: np.ndarray,
        is_sine: np.ndarray,
        variable_count: int,
        is_complex: bool,
    ) -> None:
        parts = (
            [[x.real for x in coefficients], [x.imag for x in coefficients]] if is_complex else [coefficients]
        )
        self._ratios = [np.array([x.as_integer_ratio() for x in part], object).T for part in parts]
        self._is_sine = is_sine[:, None]
        self._is_complex = is_complex
        self._variable_count = variable_count
        padding = np.zeros((1, len(is_sine)), np.int64)
        self._monomials, self._monomial_of = distinct(np.concatenate([entries[:variable_count], padding]))
        self._arguments, self._argument_of = distinct(np.concatenate([entries[variable_count:], padding]))
        largest = int(np.abs(entries.astype(np.int64)).max(initial=0))
        self._exponent_type: Any = object if largest > 2**24 else np.int64
        # What rounding can cost the sum, in bits of its largest term.
        self.lost_bits = 6 + (len(is_sine) * (len(entries) + 1) * (largest + 1)).bit_length()
        self._coefficients: dict[int, Longs] = {}

    def at(self, points: Sequence[Sequence[Any]], context: Any) -> Longs:
        """The sums, to the precision of an mpmath context. Each exponent is that of the largest term.

        A row of `points` holds numbers of that context: one for each point, or one for all.
        """
        bits = context.prec
        variables, angles = points[: self._variable_count], points[self._variable_count :]
        sizes = self._products(variables, self._monomials, bits).take(self._monomial_of)
        terms = _times(sizes, self._coefficients_to(bits), bits)
        is_zero = (terms.real == 0) if terms.imag is None else (terms.real == 0) & (terms.imag == 0)
        if len(angles):
            terms = _times(terms, self._waves(angles, context), bits)
        exponents = np.where(is_zero, terms.exponent.min(), terms.exponent)
        top = exponents.max(axis=0)
        shifts = np.minimum(top - exponents, 2 * bits).astype(object)
        imag = None if terms.imag is None else (terms.imag >> shifts).sum(axis=0)
        return Longs(
            (terms.real >> shifts).sum(axis=0),
            imag,
            np.where(is_zero.all(axis=0), -np.inf, top.astype(object)),
        )

    def _coefficients_to(self, bits: int) -> Longs:
        if bits not in self._coefficients:
            sizes = [np.where(n == 0, -(2**60), _bit_length(n) - _bit_length(d)) for n, d in self._ratios]
            exponent = reduce(np.maximum, sizes) + 1
            up, down = np.maximum(bits - exponent, 0), np.maximum(exponent - bits, 0)
            real, *imag = (((n << up) // (d << down))[:, None] for n, d in self._ratios)
            self._coefficients[bits] = Longs(
                real, imag[0] if imag else None, exponent.astype(self._exponent_type)[:, None]
            )
        return self._coefficients[bits]

    def _waves(self, angles: Sequence[Sequence[Any]], context: Any) -> Longs:
        """The cosine or sine of each term."""
        bits, units = context.prec, [[context.expj(angle) for angle in row] for row in angles]
        forward = self._products(units, self._arguments, bits, True).take(self._argument_of)
        if not self._is_complex:
            return Longs(np.where(self._is_sine, forward.imag, forward.real), None, forward.exponent)  # type: ignore[arg-type]
        backward = self._products(units, -self._arguments.astype(np.int64), bits).take(self._argument_of)
        top = np.maximum(forward.exponent, backward.exponent)
        (a, b), (c, d) = (
            [part >> np.minimum(top - each.exponent + 1, 2 * bits).astype(object) for part in each[:2]]
            for each in (forward, backward)
        )
        return Longs(np.where(self._is_sine, b - d, a + c), np.where(self._is_sine, c - a, b + d), top)

    def _products(
        self, bases: Sequence[Sequence[Any]], keys: np.ndarray, bits: int, is_complex: bool = False
    ) -> Longs:
        """For each column of the keys, the product of those powers of the bases."""
        is_complex |= self._is_complex
        product = self._read([1], bits, is_complex).take(np.zeros((keys.shape[1], 1), int))
        for index, (row, entries) in enumerate(zip(bases, keys, strict=False)):
            powers, places = np.unique(entries, return_inverse=True)
            factor = self._powers(row, powers.tolist(), bits, is_complex).take(places)
            product = _normalized(_times(product, factor, bits), bits) if index else factor
        return product

    def _powers(self, row: Sequence[Any], powers: list[int], bits: int, is_complex: bool) -> Longs:
        known = {0: self._read([1] * len(row), bits, is_complex), 1: self._read(row, bits, is_complex)}
        if powers[0] < 0:
            known[-1] = self._read([1 / number for number in row], bits, is_complex)

        def power(n: int) -> Longs:
            if n not in known:
                half = n // 2
                known[n] = _normalized(_times(power(half), power(n - half), bits), bits)
            return known[n]

        real, imag, exponent = zip(*map(power, powers), strict=True)
        return Longs(np.stack(real), np.stack(imag) if is_complex else None, np.stack(exponent))

    def _read(self, row: Sequence[Any], bits: int, is_complex: bool) -> Longs:
        real, imag, exponents = np.array([_split(number, bits) for number in row], object).T
        return Longs(real, imag if is_complex else None, exponents.astype(self._exponent_type))


def _split(number: Any, bits: int) -> tuple[int, int, int]:
    """The fields of `Longs` for an mpmath number, or for the integer 1."""
    if isinstance(number, int):
        return 1 << (bits - 1), 0, 1
    parts = number._mpc_ if hasattr(number, "_mpc_") else (number._mpf_, (0, 0, 0, 0))
    top = max((exponent + length for _, digits, exponent, length in parts if digits), default=0)
    real, imag = (
        (int(-digits if sign else digits) << bits) >> (top - exponent) if digits else 0
        for sign, digits, exponent, _ in parts
    )
    return real, imag, top


def _times(a: Longs, b: Longs, bits: int) -> Longs:
    exponent = a.exponent + b.exponent
    if a.imag is None or b.imag is None:
        return Longs((a.real * b.real) >> bits, None, exponent)
    return Longs(
        (a.real * b.real - a.imag * b.imag) >> bits, (a.real * b.imag + a.imag * b.real) >> bits, exponent
    )


def _normalized(number: Longs, bits: int) -> Longs:
    real, imag, exponent = number
    length = _bit_length(real if imag is None else np.maximum(abs(real), abs(imag)))
    # A complex product can be longer than its factors, and a shift cannot be negative.
    shift = bits + 2 - length
    return Longs(
        (real << shift) >> 2,
        None if imag is None else (imag << shift) >> 2,
        exponent + (2 - shift).astype(exponent.dtype),
    )
