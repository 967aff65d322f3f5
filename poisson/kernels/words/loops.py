"""The compiled loops over blocks. None allocates. A sign is 0 or -1, and a width counts 64-bit limbs.

Each loop is written once, for any number of words in a key, and inlined twice so that the compiler can
simplify it for one word.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from poisson.kernels.compiled.jit import has_cache, inlined, kernel

_GOLDEN = 0x9E3779B97F4A7C15 - 2**64
_WORD, _DOUBLE_WORD = ir.IntType(64), ir.IntType(128)
_ONE = np.int64(1)


@intrinsic
def _address(_: Any, array: Any) -> Any:
    """A pointer, whose indices are not tested for being negative."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.make_array(signature.args[0])(context, builder, values[0]).data

    return types.CPointer(array.dtype)(array), build


@intrinsic
def _multiply_add(_: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """The low and the high word of a * b + c + d, all taken as unsigned."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        a, b, c, d = (builder.zext(value, _DOUBLE_WORD) for value in values)
        total = builder.add(builder.add(builder.mul(a, b), c), d)
        halves = [builder.trunc(x, _WORD) for x in (total, builder.lshr(total, _DOUBLE_WORD(64)))]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(types.int64, 2)(*[types.int64] * 4), build


@intrinsic
def _bit_length(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.sub(_WORD(64), builder.ctlz(values[0], ir.IntType(1)(0)))

    return types.int64(types.int64), build


@intrinsic
def _as_double(_: Any, word: Any) -> Any:
    return types.float64(types.int64), lambda _, builder, __, x: builder.bitcast(x[0], ir.DoubleType())


@intrinsic
def _as_word(_: Any, double: Any) -> Any:
    return types.int64(types.float64), lambda _, builder, __, x: builder.bitcast(x[0], _WORD)


@inlined
def _add_product(
    out: Any, o: int, width: int, a: Any, i: int, a_width: int, b: Any, j: int, b_width: int, sign: int
) -> None:
    """out += ±a * b modulo 2**(64 * width), for a signed and b unsigned. All exact arithmetic is here."""
    if width == 1:
        out[o] += a[i] * ((b[j] ^ sign) - sign)
    elif width == 2:
        low, high = a[i] ^ sign, (a[i + 1] if a_width > 1 else a[i] >> 63) ^ sign
        out[o], carry = _multiply_add(low, b[j], out[o], b[j] & sign)
        out[o + 1] += carry + high * b[j] + ((low - sign) * b[j + 1] if b_width > 1 else 0)
    else:
        fill = a[i + a_width - 1] >> 63
        for t in range(min(b_width, width)):
            factor = b[j + t]
            carry = factor & sign
            for s in range(width - t):
                limb = (a[i + s] if s < a_width else fill) ^ sign
                out[o + s + t], carry = _multiply_add(limb, factor, out[o + s + t], carry)


@inlined
def _clear(out: Any, o: int, width: int) -> None:
    out[o] = 0
    # Short rows are spared the call to memset that the loop becomes.
    if width > 1:
        out[o + 1] = 0
        for place in range(2, width):
            out[o + place] = 0


@inlined
def _copy(out: Any, o: int, a: Any, i: int, length: int) -> None:
    out[o] = a[i]
    place = 1
    while place < length:
        out[o + place] = a[i + place]
        place += 1


@inlined
def _is_zero(a: Any, i: int, width: int) -> bool:
    place = 0
    while place < width and not a[i + place]:
        place += 1
    return place == width


@inlined
def _compared(a: Any, i: int, b: Any, j: int, words: int) -> tuple[bool, bool]:
    """Whether the key in a is not after that in b, and whether it is not before it."""
    word = words - 1
    while word and a[i + word] == b[j + word]:
        word -= 1
    return a[i + word] <= b[j + word], a[i + word] >= b[j + word]


@inlined
def _bit(a: Any, i: int, shift: int) -> int:
    """The lowest bit of the signed digit at this place of a key."""
    return a[i + (shift >> 6)] + (1 << (shift & 63) >> 1) >> (shift & 63) & 1


@inlined
def _narrow(out: Any, count: int, words: int, width: int) -> int:
    """Drop the limbs that no row needs, and give the bit length."""
    stride, bits = words + width, 0
    for place in range(width - 1, -1, -1):
        union = 0
        for row in range(count):
            union |= out[row * stride + words + place] ^ out[row * stride + stride - 1] >> 63
        if union:
            bits = 64 * place + _bit_length(union)
            break
    kept = words + bits // 64 + 1
    if kept < stride:
        for row in range(1, count):
            _copy(out, row * kept, out, row * stride, kept)
    return bits


@inlined
def _is_kept(value: float, cutoff: float) -> bool:
    """A NaN is kept, to be reported."""
    return (value != 0) & (not abs(value) < cutoff)


@kernel
def tidy(rows: np.ndarray, count: int, words: int, width: int) -> int:
    return _narrow(_address(rows), count, words, width)


@inlined
def _merge(
    left: Any,
    a_width: int,
    p: int,
    right: Any,
    b_width: int,
    q: int,
    size: int,
    rows: Any,
    words: int,
    width: int,
) -> int:
    a, b, out, factors = _address(left), _address(right), _address(rows), len(rows) - 2 * size
    i = j = o = count = 0
    while i < len(left) or j < len(right):
        from_a, from_b = i < len(left), j < len(right)
        if from_a and from_b:
            from_a, from_b = _compared(a, i, b, j, words)
        _clear(out, o + words, width)
        if from_a:
            _copy(out, o, a, i, words)
            _add_product(out, o + words, width, a, i + words, a_width, out, factors, size, p >> 63)
            i += words + a_width
        if from_b:
            _copy(out, o, b, j, words)
            _add_product(out, o + words, width, b, j + words, b_width, out, factors + size, size, q >> 63)
            j += words + b_width
        if not _is_zero(out, o + words, width):
            o, count = o + words + width, count + 1
    return count


@kernel
def merge(
    left: Any,
    a_bits: int,
    p: int,
    right: Any,
    b_bits: int,
    q: int,
    size: int,
    rows: Any,
    words: int,
    width: int,
) -> tuple[int, int]:
    """p * left + q * right. Factors of several limbs end `rows`, and p and q are then their signs."""
    if size == 1:
        rows[-2], rows[-1] = abs(p), abs(q)
    a_width, b_width = a_bits // 64 + 1, b_bits // 64 + 1
    if words == size == width == 1:
        count = _merge(left, _ONE, p, right, _ONE, q, _ONE, rows, _ONE, _ONE)
    else:
        count = _merge(left, a_width, p, right, b_width, q, size, rows, words, width)
    return count, _narrow(_address(rows), count, words, width)


@kernel
def merge_floats(
    left: Any, p: float, right: Any, q: float, rows: Any, words: int, cutoff: float
) -> tuple[int, int]:
    a, b, out = _address(left), _address(right), _address(rows)
    i = j = o = count = status = 0
    while i < len(left) or j < len(right):
        from_a, from_b, value = i < len(left), j < len(right), 0.0
        if from_a and from_b:
            from_a, from_b = _compared(a, i, b, j, words)
        if from_a:
            _copy(out, o, a, i, words)
            value, i = p * _as_double(a[i + words]), i + words + 1
        if from_b:
            _copy(out, o, b, j, words)
            value, j = value + q * _as_double(b[j + words]), j + words + 1
        if _is_kept(value, cutoff):
            out[o + words] = _as_word(value)
            o, count, status = o + words + 1, count + 1, status if np.isfinite(value) else -1
    return count, status


@inlined
def _derive(
    block: Any,
    a_width: int,
    shift: int,
    bits: int,
    step: Any,
    kind_shift: int,
    rows: Any,
    words: int,
    width: int,
    is_float: bool,
    cutoff: float,
) -> tuple[int, int]:
    a, out, lowered, spare = _address(block), _address(rows), _address(step), len(rows) - 1
    word, place = shift >> 6, shift & 63
    o = count = status = 0
    for i in range(0, len(block), words + a_width):
        entry = a[i + word] + (1 << place >> 1) >> place << 64 - bits >> 64 - bits
        if not entry:
            continue
        for w in range(words):
            out[o + w] = a[i + w] - lowered[w]
        if kind_shift >= 0:
            is_sine = _bit(a, i, kind_shift)
            out[o + (kind_shift >> 6)] += 1 - 2 * is_sine << (kind_shift & 63)
            entry *= 2 * is_sine - 1
        if is_float:
            value = entry * _as_double(a[i + words])
            if not _is_kept(value, cutoff):
                continue
            out[o + words], status = _as_word(value), status if np.isfinite(value) else -1
        else:
            _clear(out, o + words, width)
            out[spare] = abs(entry)
            _add_product(out, o + words, width, a, i + words, a_width, out, spare, _ONE, entry >> 63)
        o, count = o + words + width, count + 1
    return count, status


@kernel
def derive(
    block: Any,
    a_bits: int,
    shift: int,
    bits: int,
    step: Any,
    kind_shift: int,
    rows: Any,
    width: int,
    is_float: bool,
    cutoff: float,
) -> tuple[int, int]:
    words, a_width = len(step), a_bits // 64 + 1
    if words == 1:
        count, status = _derive(
            block, a_width, shift, bits, step, kind_shift, rows, _ONE, width, is_float, cutoff
        )
    else:
        count, status = _derive(
            block, a_width, shift, bits, step, kind_shift, rows, words, width, is_float, cutoff
        )
    return count, status if is_float else _narrow(_address(rows), count, words, width)


@inlined
def _argument(word: int, bits: int) -> int:
    """The signed low bits of a word."""
    return 0 if bits <= 0 else word if bits >= 64 else word << 64 - bits >> 64 - bits


@inlined
def _fold(out: Any, o: int, a: Any, i: int, b: Any, j: int, words: int, angle_bits: int, image: int) -> int:
    """The key of a term times another or its mirror image, turned so that it leads positive.

    Gives the sign that its argument had.
    """
    lead = 0
    for w in range(words - 1, -1, -1):
        alpha, beta = _argument(a[i + w], angle_bits - 64 * w), _argument(b[j + w], angle_bits - 64 * w)
        argument = alpha - beta if image else alpha + beta
        lead = lead or np.sign(argument)
        out[o + w] = a[i + w] - alpha + b[j + w] - beta + lead * argument
    return lead


@inlined
def _find(out: Any, count: int, words: int, stride: int, slots: Any) -> int:
    """The row with the key that stands in row `count`, which is that row itself if the key is new."""
    slot, last, new, scrambled = _address(slots), len(slots) - 1, count * stride, 0
    for w in range(words):
        scrambled = ((scrambled ^ scrambled >> 32) + out[new + w]) * _GOLDEN
    place = (scrambled ^ scrambled >> 29) * _GOLDEN >> 32 & last
    while slot[place]:
        row = slot[place] - 1
        not_after, not_before = _compared(out, row * stride, out, new, words)
        if not_after & not_before:
            return row
        place = place + 1 & last
    slot[place] = count + 1
    return count


@inlined
def _accumulate(
    left: Any,
    a_width: int,
    right: Any,
    b_width: int,
    sign: int,
    size: int,
    rows: Any,
    count: int,
    slots: Any,
    words: int,
    shape: Any,
    is_float: bool,
    threshold: float,
) -> int:
    _, width, top, kind_shift, angle_bits = shape
    a, b, out, stride, stop = _address(left), _address(right), _address(rows), words + width, len(right)
    multiple, scaled = len(rows) - width, len(rows) - 2 * width
    room = scaled // stride - 1
    for i in range(0, len(left), words + a_width):
        while stop and a[i + words - 1] + b[stop - b_width - 1] > top:
            stop -= words + b_width
        own_sign, x = a[i + words + a_width - 1] >> 63, _as_double(a[i + words])
        if not is_float:
            _clear(out, scaled, size)
            _add_product(out, scaled, size, a, i + words, a_width, out, multiple, size, own_sign)
        is_own_sine = _bit(a, i, kind_shift)
        for j in range(0, stop, words + b_width):
            is_other_sine = has_angle = 0
            if angle_bits:
                is_other_sine = _bit(b, j, kind_shift)
                for w in range(words):
                    has_angle |= _argument(b[j + w], angle_bits - 64 * w) != 0
            value = x * (_as_double(b[j + words]) * (0.5 if has_angle else 1.0)) if is_float else 0.0
            if abs(value) < threshold:
                continue
            # An exact term with no angle is its own mirror image, so that every pair has the same weight.
            for image in range(2 if has_angle or (angle_bits and not is_float) else 1):
                new, flip, lead = count * stride, 0, 1
                if angle_bits:
                    lead = _fold(out, new, a, i, b, j, words, angle_bits, image)
                    both, is_sine = is_own_sine & is_other_sine, is_own_sine ^ is_other_sine
                    if is_sine and not lead:
                        continue
                    out[new + (kind_shift >> 6)] -= 2 * both << (kind_shift & 63)
                    flip = -(both ^ (image & is_other_sine) ^ (is_sine & (lead < 0)))
                else:
                    for w in range(words):
                        out[new + w] = a[i + w] + b[j + w]
                o = _find(out, count, words, stride, slots) * stride + words
                if o > new:
                    if count == room:
                        return -1
                    _clear(out, o, width)
                    count += 1
                if is_float:
                    o += lead < 0
                    out[o] = _as_word(_as_double(out[o]) + (-value if flip else value))
                else:
                    _add_product(
                        out, o, width, b, j + words, b_width, out, scaled, size, sign ^ own_sign ^ flip
                    )
    return count


@kernel
def accumulate(
    left: Any,
    a_bits: int,
    right: Any,
    b_bits: int,
    multiple: int,
    is_long: bool,
    size: int,
    rows: Any,
    count: int,
    slots: Any,
    shape: Any,
    is_float: bool,
    threshold: float,
) -> int:
    """Add multiple * left * right to the first `count` rows, and give their new count, or -1 for no room.

    `slots` is an open hash table of row numbers, from 1. A multiple of several limbs ends `rows`, and the
    argument is then its sign.
    """
    words, width = shape[:2]
    if not is_long:
        _clear(_address(rows), len(rows) - width, width)
        rows[len(rows) - width] = abs(multiple)
    a_width, b_width, sign = a_bits // 64 + 1, b_bits // 64 + 1, multiple >> 63
    if words == 1:
        return _accumulate(
            left, a_width, right, b_width, sign, size, rows, count, slots, _ONE, shape, is_float, threshold
        )
    return _accumulate(
        left, a_width, right, b_width, sign, size, rows, count, slots, words, shape, is_float, threshold
    )


@kernel
def close(rows: Any, count: int, words: int, width: int, is_float: bool, cutoff: float) -> tuple[int, int]:
    """Drop the sums that are zero or small, and the spare limbs."""
    out, kept, status = _address(rows), 0, 0
    for i in range(0, count * (words + width), words + width):
        if is_float:
            value = _as_double(out[i + words]) + _as_double(out[i + words + 1])
            if _is_kept(value, cutoff):
                _copy(out, kept * (words + 1), out, i, words)
                out[kept * (words + 1) + words] = _as_word(value)
                kept, status = kept + 1, status if np.isfinite(value) else -1
        elif not _is_zero(out, i + words, width):
            if kept * (words + width) < i:
                _copy(out, kept * (words + width), out, i, words + width)
            kept += 1
    return kept, status if is_float else _narrow(out, kept, words, width)


@inlined
def _is_after(a: Any, pairs: Any, i: int, j: int, words: int) -> bool:
    """A pair is the leading word of a key, and the place of its row."""
    if words > 1 and pairs[i] == pairs[j]:
        return _compared(a, pairs[i + 1], a, pairs[j + 1], words)[1]
    return pairs[i] > pairs[j]


@kernel
def sort(rows: Any, count: int, words: int, width: int, scratch: Any, ordered: Any) -> None:
    """A merge sort of the runs that are in order already, as those of each left term of a product are."""
    a, pairs, out, stride = _address(rows), _address(scratch), _address(ordered), words + width
    source, target, ends, runs = 0, 2 * count, 4 * count, 0
    for row in range(count):
        pairs[2 * row], pairs[2 * row + 1] = a[row * stride + words - 1], row * stride
        if row and _is_after(a, pairs, 2 * row - 2, 2 * row, words):
            pairs[ends + runs], runs = 2 * row, runs + 1
    pairs[ends + runs], runs = 2 * count, runs + 1
    while runs > 1:
        start = 0
        for run in range(0, runs, 2):
            middle, stop = pairs[ends + run], pairs[ends + min(run + 1, runs - 1)]
            i, j, o = source + start, source + middle, target + start
            while i < source + middle and j < source + stop:
                second = int(_is_after(a, pairs, i, j, words))
                taken = j if second else i
                pairs[o], pairs[o + 1] = pairs[taken], pairs[taken + 1]
                i, j, o = i + 2 - 2 * second, j + 2 * second, o + 2
            rest = i if i < source + middle else j
            for place in range(target + stop - o):
                pairs[o + place] = pairs[rest + place]
            pairs[ends + run // 2] = start = stop
        source, target, runs = target, source, (runs + 1) // 2
    for row in range(count):
        _copy(out, row * stride, a, pairs[source + 2 * row + 1], stride)


def is_cached() -> bool:
    return has_cache(accumulate)
