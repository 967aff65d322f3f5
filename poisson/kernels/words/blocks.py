"""Sums, derivatives and products of blocks: the room for each result, and the call to its loop.

Nothing overflows, because the width of a result is chosen before the call from the bit lengths of the
operands, so that the true value fits, and the loops work modulo 2**(64 * width). The loops narrow it after.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from poisson.kernels.words import loops
from poisson.kernels.words.body import Body, limbs_of, of_matrix
from poisson.kernels.words.packed import Packed
from poisson.storage.rationals import Rationals, objects

_SAMPLES = 16
_WORTH_DIVIDING = 2**48
_NOTHING = np.empty(0, np.int64)


def add(a: Body, p: int, b: Body, q: int, numerator: int, denominator: int, cutoff: float) -> Packed:
    """numerator / denominator * (p * a + q * b)"""
    left, right, words = a.as_block(), b.as_block(), a.packing.words
    reach = a.reach if a.reach > b.reach else b.reach
    if a.is_float:
        rows = np.empty((a.count + b.count) * (words + 1), np.int64)
        count, status = loops.merge_floats(left, float(p), right, float(q), rows, words, cutoff)
        return Packed(_emitted(a, rows, count, status, reach, cutoff), 1, 1)
    p_bits, q_bits = p.bit_length(), q.bit_length()
    width = (max(a.bits + p_bits, b.bits + q_bits) + 1) // 64 + 1
    size = (p_bits if p_bits > q_bits else q_bits) // 64 + 1
    rows = np.empty((a.count + b.count) * (words + width) + 2 * size, np.int64)
    if size > 1:
        rows[-2 * size :] = limbs_of([abs(p), abs(q)], size).reshape(-1)
        p, q = (1 if p > 0 else -1), (1 if q > 0 else -1)
    count, bits = loops.merge(left, a.bits, p, right, b.bits, q, size, rows, words, width)
    body = _emitted(a, rows, count, bits, reach, 0.0)
    return _lean(body, a.lean_bits if a.lean_bits > b.lean_bits else b.lean_bits, numerator, denominator)


def scaled(body: Body, factor: float) -> Body:
    rows = np.empty(len(body.block), np.int64)
    count, status = loops.merge_floats(body.block, factor, _NOTHING, 0.0, rows, body.packing.words, 0.0)
    return _emitted(body, rows, count, status, body.reach, 0.0)


def derive(body: Body, row: int, step: np.ndarray, is_turned: bool, reach: int, cutoff: float) -> Body:
    """Each term times its entry in this row. Its key is lowered by the words of `step`, or turned."""
    block, packing = body.as_block(), body.packing
    words = packing.words
    width = 1 if body.is_float else (body.bits + packing.bits) // 64 + 1
    rows = np.empty(body.count * (words + width) + 1, np.int64)
    kind_shift = packing.kind_shift if is_turned else -1
    count, bits = loops.derive(
        block,
        body.bits,
        packing.shifts[row],
        packing.bits,
        step,
        kind_shift,
        rows,
        width,
        body.is_float,
        cutoff,
    )
    if is_turned:
        rows = _sorted(rows, count, words, max(bits, 0) // 64 + 1)
    result = _emitted(body, rows, count, bits, reach, cutoff)
    result.lean_bits = body.lean_bits
    return result


def multiply(
    factors: Sequence[Any], reach: int, degree: float, sizes: tuple[float, float], most: int, *content: int
) -> Packed:
    """The sum over (left, right, is_mirrored, multiple), through a degree, times the fraction `content`.

    Pairs below the first of the `sizes` are skipped, and sums below the second dropped. `most` bounds the
    number of terms.
    """
    first, bits, lean_bits = factors[0][0], 0, 0
    packing, is_float = first.packing, first.is_float
    for left, right, is_mirrored, multiple in factors:
        left.as_block(), right.as_block()
        # A term of the result meets each left term once; or, with angles, up to twice at double weight.
        meetings = abs(multiple) * left.count * len(factors) << 2 * is_mirrored
        bits = max(bits, left.bits + right.bits + meetings.bit_length())
        lean_bits = max(lean_bits, left.lean_bits, right.lean_bits)
    # A double has two sums: of the direct arguments, and of the reversed ones.
    words, width = packing.words, 2 if is_float else bits // 64 + 1
    rows = np.empty((most + 1) * (words + width) + 2 * width, np.int64)
    slots = np.zeros(1 << (most + most // 2).bit_length(), np.int32)
    top, count = packing.top(degree, True), 0
    for left, right, is_mirrored, multiple in factors:
        size = (left.bits + multiple.bit_length()) // 64 + 1
        is_long = multiple.bit_length() > 63
        if is_long:
            rows[-width:] = limbs_of([abs(multiple)], width)[0]
        count = loops.accumulate(
            left.block,
            left.bits,
            right.block,
            right.bits,
            (1 if multiple > 0 else -1) if is_long else multiple,
            is_long,
            size,
            rows,
            count,
            slots,
            (words, width, top, packing.kind_shift, packing.angle_bits if is_mirrored else 0),
            is_float,
            sizes[0],
        )
        if count < 0:
            raise AssertionError("a product has more terms than pairs")
    count, bits = loops.close(rows, count, words, width, is_float, sizes[1])
    rows = _sorted(rows, count, words, max(bits, 0) // 64 + 1)
    return _lean(_emitted(first, rows, count, bits, reach, sizes[1]), lean_bits, *content)


def _sorted(rows: np.ndarray, count: int, words: int, width: int) -> np.ndarray:
    ordered = np.empty(count * (words + width), np.int64)
    loops.sort(rows, count, words, width, np.empty(5 * count + 1, np.int64), ordered)
    return ordered


def _emitted(like: Body, rows: np.ndarray, count: int, bits: int, reach: int, cutoff: float) -> Body:
    """For doubles the loops give 0 for the bits, or -1 if one is not finite."""
    body = Body(like.packing, reach, like.is_float, count, None)
    if bits > 0:
        body.bits = bits
    elif not bits:
        body.floor = cutoff
    length = count * (like.packing.words + body.bits // 64 + 1)
    body.block = rows[:length] if 3 * length > len(rows) else rows[:length].copy()
    return body


def _lean(body: Body, lean_bits: int, numerator: int, denominator: int) -> Packed:
    """Looks for a common factor only when the integers have grown by half, and first in a sample."""
    body.lean_bits = lean_bits
    if body.bits > 63 and 2 * body.bits > 3 * lean_bits:
        common = math.gcd(*body.integers(np.arange(-1, _SAMPLES) * 2654435761 % body.count))
        if common > _WORTH_DIVIDING:
            integers = body.integers(slice(None))
            if (common := math.gcd(common, *integers)) > _WORTH_DIVIDING:
                matrix = body.as_matrix().with_coefficients(Rationals(objects(integers) // common))
                body, numerator = of_matrix(body.packing, matrix, False), numerator * common
        body.lean_bits = body.bits
        common = math.gcd(numerator, denominator)
        numerator, denominator = numerator // common, denominator // common
    return Packed(body, numerator, denominator)
