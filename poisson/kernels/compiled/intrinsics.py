"""The few operations that Numba cannot express, in portable LLVM."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

_INT64 = ir.IntType(64)
_CACHE_LINE_WORDS = 8

# A tuple's length is known to the compiler, which makes one loop for each width of vector.
FOUR, EIGHT, TWELVE, SIXTEEN = ((0,) * lanes for lanes in (4, 8, 12, 16))


def aligned_zeros(count: int) -> np.ndarray:
    """64-bit zeros that begin on a cache line, so that no vector straddles two."""
    spare = np.zeros(count + _CACHE_LINE_WORDS, np.int64)
    start = -(spare.__array_interface__["data"][0] // 8) % _CACHE_LINE_WORDS
    return spare[start : start + count]


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, offset: Any, item: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), item.as_pointer())


@intrinsic
def multiply_add(
    typing: Any, width: Any, sums: Any, slot: Any, left: Any, i: Any, is_negated: Any, right: Any, j: Any
) -> Any:
    """sums[slot:] += left[i:] * right[j:], or minus that, over len(width) lanes of 32-bit values in 64."""
    vector = ir.VectorType(_INT64, width.count)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def at(position: int) -> Any:
            array, offset = arguments[position], arguments[position + 1]
            return _pointer(context, builder, signature.args[position], array, offset, vector)

        def low_half(value: Any) -> Any:
            # This pattern selects the widening multiply, which every x86 has and is fastest at.
            shift = ir.Constant(vector, [32] * width.count)
            return builder.ashr(builder.shl(value, shift), shift)

        factor = builder.load(at(3), align=8)
        factor.set_metadata("invariant.load", builder.module.add_metadata([]))
        factor = builder.select(arguments[5], builder.neg(factor), factor)
        product = builder.mul(low_half(factor), low_half(builder.load(at(6), align=8)))
        total = at(1)
        builder.store(builder.add(builder.load(total, align=8), product), total, align=8)

    index = types.int64
    return types.void(width, sums, index, left, index, types.boolean, right, index), generate


@intrinsic
def add_four_multiples(typing: Any, sums: Any, slot: Any, factor: Any, values: Any, j: Any) -> Any:
    """sums[slot:slot + 4] += factor * values[j:j + 4] in floats, rounded after each operation."""
    vector = ir.VectorType(ir.DoubleType(), 4)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        factors = ir.Constant(vector, ir.Undefined)
        for lane in range(4):
            factors = builder.insert_element(factors, arguments[2], _INT64(lane))
        given = builder.load(_pointer(context, builder, values, arguments[3], arguments[4], vector), align=8)
        total = _pointer(context, builder, sums, arguments[0], arguments[1], vector)
        builder.store(
            builder.fadd(builder.load(total, align=8), builder.fmul(factors, given)), total, align=8
        )

    return types.void(sums, types.int64, types.float64, values, types.int64), generate


@intrinsic
def add_complex_multiple(
    typing: Any, sums: Any, slot: Any, left: Any, i: Any, is_negated: Any, right: Any, j: Any
) -> Any:
    """sums[slot:] += left[i:] * right[j:], or minus that, in complex floats rounded after each operation."""
    vector = ir.VectorType(ir.DoubleType(), 2)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def at(position: int) -> Any:
            array, offset = arguments[position], arguments[position + 1]
            return _pointer(context, builder, signature.args[position], array, offset, vector)

        def picked(first: Any, second: Any, *lanes: int) -> Any:
            return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(ir.IntType(32), 2), lanes))

        factor, given, total = builder.load(at(2), align=8), builder.load(at(5), align=8), at(0)
        factor.set_metadata("invariant.load", builder.module.add_metadata([]))
        factor = builder.select(arguments[4], builder.fneg(factor), factor)
        straight = builder.fmul(picked(factor, factor, 0, 0), given)
        turned = builder.fmul(picked(builder.fneg(factor), factor, 1, 3), picked(given, given, 1, 0))
        product = builder.fadd(straight, turned)
        builder.store(builder.fadd(builder.load(total, align=8), product), total, align=8)

    index = types.int64
    return types.void(sums, index, left, index, types.boolean, right, index), generate


@intrinsic
def float_at(typing: Any, words: Any, index: Any) -> Any:
    """Floats and residues share one kind of buffer, so that one compiled kernel serves both."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(
            _pointer(context, builder, words, arguments[0], arguments[1], ir.DoubleType()), align=4
        )

    return types.float64(words, types.int64), generate


@intrinsic
def set_float(typing: Any, words: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(
            arguments[2],
            _pointer(context, builder, words, arguments[0], arguments[1], ir.DoubleType()),
            align=4,
        )

    return types.void(words, types.int64, types.float64), generate


@intrinsic
def trailing_zeros(typing: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


@intrinsic
def bit_length(typing: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(_INT64(64), builder.ctlz(arguments[0], ir.IntType(1)(0)))

    return types.int64(types.int64), generate


@intrinsic
def unlikely(typing: Any, condition: Any) -> Any:
    """Keeps a rare branch out of the way of a hot loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = builder.module.declare_intrinsic("llvm.expect", [bit], ir.FunctionType(bit, [bit, bit]))
        return builder.call(expect, [arguments[0], bit(0)])

    return types.boolean(types.boolean), generate
