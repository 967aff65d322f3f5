"""Arithmetic and rounding on integers held as rows of 32-bit two's-complement digits.

A row that is written is filled to its own width, which the caller has made enough for the result.
"""

from __future__ import annotations

import math

import numpy as np

from poisson.kernels.compiled.intrinsics import bit_length, trailing_zeros
from poisson.kernels.compiled.jit import inlined, kernel

_MASK = 2**32 - 1
# The integers of `multiply_each` are smaller than this.
SHORT = 2**30


@inlined
def _sign(row: np.ndarray) -> int:
    """-1 for a negative number, else 0."""
    return np.int64(np.int32(row[np.uint64(len(row) - 1)]) >> 31)


@inlined
def _write_with_sign(row: np.ndarray, sign: int, out: np.ndarray) -> None:
    """out = row, or -row if the sign is -1. `out` is no narrower, and may be the row itself."""
    carry, flip, fill = -sign, sign & _MASK, _sign(row) & _MASK
    for place in range(len(row)):
        carry += np.int64(row[place]) ^ flip
        out[place], carry = carry & _MASK, carry >> 32
    for place in range(np.uint64(len(row)), np.uint64(len(out))):
        carry += fill ^ flip
        out[place], carry = carry & _MASK, carry >> 32


@inlined
def _length(row: np.ndarray) -> int:
    """The bits of a number that is not negative."""
    top = len(row) - 1
    while top and not row[np.uint64(top)]:
        top -= 1
    return 32 * top + bit_length(np.int64(row[np.uint64(top)]))


@inlined
def _lowest_bit(row: np.ndarray) -> int:
    """Of a number that is not zero."""
    place = 0
    while not row[np.uint64(place)]:
        place += 1
    return 32 * place + trailing_zeros(np.int64(row[np.uint64(place)]))


@inlined
def _digit_from(row: np.ndarray, bit: int) -> int:
    """The 32 bits from this one up, of a number that is not negative."""
    place = bit >> 5
    low = np.int64(row[np.uint64(place)]) if 0 <= place < len(row) else 0
    high = np.int64(row[np.uint64(place + 1)]) if 0 <= place + 1 < len(row) else 0
    return (low | high << 32) >> (bit & 31) & _MASK


@kernel
def multiply_all(
    digits: np.ndarray, factor: np.ndarray, sign: int, spare: np.ndarray, out: np.ndarray
) -> None:
    """out += digits * factor, negated if the sign is -1. The factor has no sign; `spare` is one row."""
    for term in range(len(digits)):
        _write_with_sign(digits[term], sign, spare)
        row = out[term]
        for k in range(len(factor)):
            carry, digit = np.uint64(0), np.uint64(factor[k])
            for place in range(len(row) - k if digit else 0):
                at = np.uint64(place + k)
                carry += np.uint64(spare[place]) * digit + np.uint64(row[at])
                row[at], carry = carry & np.uint64(_MASK), carry >> np.uint64(32)


@kernel
def multiply_each(digits: np.ndarray, factors: np.ndarray, out: np.ndarray) -> None:
    """`out` is one digit wider."""
    width = digits.shape[1]
    for term in range(len(digits)):
        carry, factor = np.int64(0), factors[term]
        for place in range(width):
            carry += np.int64(digits[term, place]) * factor
            out[term, place], carry = carry & _MASK, carry >> 32
        out[term, width] = (carry + _sign(digits[term]) * factor) & _MASK


@kernel
def divide_all(digits: np.ndarray, digit: int, extra: int, out: np.ndarray) -> None:
    """Quotients with `extra` more low digits, in which a last bit of 1 stands for any remainder.

    `out` comes as zeros.
    """
    for term in range(len(digits)):
        row, sign, divisor = out[term], _sign(digits[term]), np.uint64(digit)
        _write_with_sign(digits[term], sign, row[extra:])
        remainder = np.uint64(0)
        for place in range(len(row) - 1, -1, -1):
            remainder = remainder << np.uint64(32) | np.uint64(row[np.uint64(place)])
            row[np.uint64(place)], remainder = remainder // divisor, remainder % divisor
        row[0] |= remainder != 0
        _write_with_sign(row, sign, row)


@kernel
def sum_runs(digits: np.ndarray, order: np.ndarray, starts: np.ndarray, out: np.ndarray) -> None:
    """`out` is one digit wider, and comes as zeros."""
    width = digits.shape[1]
    for run in range(len(starts)):
        for n in range(starts[run], starts[run + 1] if run + 1 < len(starts) else len(order)):
            row, carry = digits[order[n]], np.int64(0)
            for place in range(width):
                carry += np.int64(out[run, place]) + np.int64(row[place])
                out[run, place], carry = carry & _MASK, carry >> 32
            out[run, width] = (np.int64(out[run, width]) + carry + _sign(row)) & _MASK


@inlined
def _round_off(row: np.ndarray, bits: int) -> None:
    half_and_last, is_past_half = _digit_from(row, bits - 1) & 3, _lowest_bit(row) < bits - 1
    first, unit = bits >> 5, 1 << (bits & 31)
    for place in range(first):
        row[place] = 0
    row[first] &= -unit
    carry = unit * ((half_and_last == 3) | (half_and_last == 1) & is_past_half)
    for place in range(np.uint64(first), np.uint64(len(row))):
        carry += np.int64(row[place])
        row[place], carry = carry & _MASK, carry >> 32


@kernel
def round_sizes(digits: np.ndarray, precision: int, out: np.ndarray) -> tuple[int, int]:
    """The absolute values to nearest, ties to even. Returns the lowest bit in use and the greatest length.

    Read without a sign, they fit the same width.
    """
    lowest, longest = 32 * digits.shape[1], 0
    for term in range(len(digits)):
        row = out[term]
        _write_with_sign(digits[term], _sign(digits[term]), row)
        length = _length(row)
        if length > precision:
            _round_off(row, length - precision)
        if length:
            lowest, longest = min(lowest, _lowest_bit(row)), max(longest, _length(row))
    return lowest, longest


@kernel
def shift_down(sizes: np.ndarray, signed: np.ndarray, shift: int, out: np.ndarray) -> None:
    """out = sizes >> shift, with the signs of `signed`."""
    for term in range(len(sizes)):
        row, sign = sizes[term], _sign(signed[term])
        carry, flip = -sign, sign & _MASK
        for place in range(out.shape[1]):
            carry += _digit_from(row, shift + 32 * place) ^ flip
            out[term, place], carry = carry & _MASK, carry >> 32


@kernel
def nearest_sizes(digits: np.ndarray, exponent: int, spare: np.ndarray, out: np.ndarray) -> None:
    """The doubles nearest to abs(digits) * 2**exponent. A subnormal one is rounded twice."""
    for term in range(len(digits)):
        _write_with_sign(digits[term], _sign(digits[term]), spare)
        length = _length(spare)
        if length:
            low = length - 62
            top = _digit_from(spare, low + 32) << 32 | _digit_from(spare, low) | (_lowest_bit(spare) < low)
            out[term] = math.ldexp(float(top), low + exponent)
