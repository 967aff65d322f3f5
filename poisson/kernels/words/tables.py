"""Sums, derivatives and products of dicts. They need no compiler, and are the quickest for a few terms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from poisson.kernels.words.body import Body
from poisson.kernels.words.packed import Packed
from poisson.kernels.words.packing import Packing

# A smaller common factor saves too little to be worth dividing by.
_WORTH_DIVIDING = 2**30

Table = dict[int, Any]


def add(a: Body, p: int, b: Body, q: int, numerator: int, denominator: int) -> Packed:
    """numerator / denominator * (p * a + q * b)"""
    table = a.table or a.as_table()
    table = table.copy() if p == 1 else {key: p * value for key, value in table.items()}
    for key, value in (b.table or b.as_table()).items():
        table[key] = table[key] + q * value if key in table else q * value
    return _finished(a, a.reach if a.reach > b.reach else b.reach, table, numerator, denominator)


def derive(body: Body, row: int, step: int, reach: int) -> Body:
    """Each term times its entry in this row. Its key is lowered by `step`, or turned if that is 0."""
    packing, table = body.packing, {}
    bias, field, steady, shift, sine = packing.readers[row]
    for key, value in (body.table or body.as_table()).items():
        if (digit := key + bias & field) != steady:
            value *= digit - steady >> shift
            if step:
                table[key - step] = value
            elif key + bias & sine:
                table[key - sine] = value
            else:
                table[key + sine] = -value
    return Body(packing, reach, body.is_float, len(table), table)


def multiply(
    factors: Sequence[Any], reach: int, degree: float, threshold: float, numerator: int, denominator: int
) -> Packed:
    """The sum over (left, right, is_mirrored, multiple), through a degree, times the fraction."""
    first = factors[0][0]
    packing = first.packing
    top = packing.top(degree)
    table: Table = {}
    reversed_sums = {} if first.is_float else table
    for left, right, is_mirrored, multiple in factors:
        # The order of the left terms is the order in which doubles are added.
        rows = sorted(left.as_table().items()) if first.is_float else left.as_table().items()
        if is_mirrored:
            share = 0.5 if first.is_float else 1
            waves = _waves(packing, rows, multiple, multiple)
            partners = _waves(packing, right.as_table().items(), share, 2 * share)
            _add_waves(table, reversed_sums, waves, partners, top, threshold)
            continue
        partners = right.as_table().items()
        for own, x in rows:
            x, room = x * multiple, top - own
            for key, y in partners:
                if key <= room and (not threshold or abs(x * y) >= threshold):
                    key += own
                    table[key] = table[key] + x * y if key in table else x * y
    if reversed_sums is not table:
        for key, value in reversed_sums.items():
            table[key] = table.get(key, 0.0) + value
    return _finished(first, reach, table, numerator, denominator)


def _waves(packing: Packing, items: Any, share: float, steady_share: float) -> list[Any]:
    """Each key as its monomial, its argument and its kind, with a share of its number."""
    mask, sine, bias = packing.angle_mask, packing.sine, packing.bias
    half = mask + 1 >> 1
    waves = []
    for key, value in items:
        argument, kind = (key + half & mask) - half, key + bias & sine
        waves.append((key - argument - kind, argument, kind, value * (share if argument else steady_share)))
    return waves


def _add_waves(
    direct: Table, reversed_sums: Table, waves: list[Any], partners: list[Any], top: int, threshold: float
) -> None:
    for own, alpha, own_kind, x in waves:
        for head, beta, other_kind, y in partners:
            head += own
            value = -x * y if own_kind & other_kind else x * y
            if head > top or (threshold and abs(value) < threshold):
                continue
            kind = own_kind ^ other_kind
            head += kind
            for argument in (alpha + beta, alpha - beta) if beta else (alpha,):
                if argument < 0:
                    key = head - argument
                    reversed_sums[key] = reversed_sums.get(key, 0) + (-value if kind else value)
                elif argument or not kind:
                    key = head + argument
                    direct[key] = direct.get(key, 0) + value
                if other_kind:
                    value = -value


def _finished(like: Body, reach: int, table: Table, numerator: int, denominator: int) -> Packed:
    if 0 in table.values():
        table = {key: value for key, value in table.items() if value}
    if denominator > _WORTH_DIVIDING and (common := math.gcd(*table.values())) > _WORTH_DIVIDING:
        table = {key: value // common for key, value in table.items()}
        cancelled = math.gcd(numerator * common, denominator)
        numerator, denominator = numerator * common // cancelled, denominator // cancelled
    return Packed(Body(like.packing, reach, like.is_float, len(table), table), numerator, denominator)
