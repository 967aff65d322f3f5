"""Chooses the route for sums, derivatives and moderate products: dicts, machine words, or neither.

Each function gives None for work that it leaves to the key matrix: coefficients that are not plain rationals
or doubles, keys that cannot be packed, and long series while the kernels are not loaded.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from poisson.kernels.job import ordered, skip_threshold
from poisson.kernels.ledger import LEDGER
from poisson.kernels.words import tables
from poisson.kernels.words.body import Body
from poisson.kernels.words.packed import Packed, packed
from poisson.kernels.words.packing import Packing
from poisson.storage.layout import Layout
from poisson.storage.rationals import shared_denominator
from poisson.storage.terms import Terms
from poisson.support.compiling import CompilationError

# Terms or pairs up to which a dict is quickest: always; for terms not yet in words; and beside NumPy.
ALWAYS_DICT = 12
STILL_DICT = 64
DICT_BEFORE_NUMPY = 500
# What a call to NumPy's route costs, in the ledger's units.
_NUMPY_CALL = 200
# In a sum of so many terms, a part with less than this share of them is short.
_WORTH_REDUCING = 5000
_SHORT_SHARE = 8


class Slope(NamedTuple):
    """How a derivative changes the key of a term."""

    row: int
    step: tuple[int, ...]  # taken from each key; all zero for an angle
    reach: int
    packed_steps: dict[Packing, tuple[int, np.ndarray]]

    @staticmethod
    def of(layout: Layout, row: int) -> Slope:
        step, unit = [0] * layout.rows, layout.denominators[row]
        if row < layout.multipliers.start:
            step[layout.grades] = [unit * x for x in layout.grading[:, row - layout.exponents.start].tolist()]
            step[row] = unit
        return Slope(row, tuple(step), max(step), {})


@cache
def _blocks() -> Any:
    """Numba loads with it."""
    from poisson.kernels.words import blocks

    return blocks


def _can_pack(work: int) -> bool:
    return (
        LEDGER.has_paid_for_words(work + _NUMPY_CALL * (work > DICT_BEFORE_NUMPY))
        or work <= DICT_BEFORE_NUMPY
    )


def _takes_dicts(work: int, is_in_words: bool) -> bool:
    return not LEDGER.has_words or (work <= STILL_DICT and not is_in_words)


def add(packing: Packing, x: Any, y: Any, sign: int, cutoff: float) -> Terms | None:
    """x + sign * y, where neither is empty."""
    if type(x) is not Packed or type(y) is not Packed:
        if not _can_pack(len(x) + len(y)):
            return None
        x, y = packed(packing, x), packed(packing, y)
        if x is None or y is None:
            return None
    a, b = x.body, y.body
    if a.packing is not b.packing:
        wide = max(a.packing, b.packing, key=lambda each: each.bits)
        a, b = a.repacked(wide), b.repacked(wide)
    numerator, denominator = x.numerator, x.denominator
    if numerator == y.numerator and denominator == y.denominator:
        p, q = 1, sign
    else:
        numerator, denominator = math.gcd(numerator, y.numerator), math.lcm(denominator, y.denominator)
        p = x.numerator // numerator * (denominator // x.denominator)
        q = sign * y.numerator // numerator * (denominator // y.denominator)
    work = a.count + b.count
    if work > ALWAYS_DICT:
        if not (LEDGER.has_words or _can_pack(work)):
            return None
        if not _takes_dicts(work, a.block is not None and b.block is not None):
            try:
                return _blocks().add(a, p, b, q, numerator, denominator, cutoff)
            except CompilationError:
                LEDGER.close()
                return None
    return tables.add(a, p, b, q, numerator, denominator)


def total(packing: Packing, parts: Sequence[Terms], is_exact: bool) -> Terms | None:
    """The sum of three or more that are not empty. Exact ones are added in pairs, and doubles in turn."""
    work = sum(map(len, parts))
    if not _can_pack(work) or not (is_exact or len(parts) * work <= 8 * max(work, DICT_BEFORE_NUMPY)):
        return None
    if is_exact and work > _WORTH_REDUCING:
        # A needless factor in a short part's denominator would lengthen every number of the long ones.
        parts = [_in_lowest_terms(part) if _SHORT_SHARE * len(part) < work else part for part in parts]
    sums: list[Any] = [packed(packing, part) for part in parts]
    if any(part is None for part in sums) or not shared_denominator({part.denominator for part in sums}):
        return None
    while len(sums) > 1:
        x, y = sums[:2]
        both = add(packing, x, y, 1, 0.0) if len(x) and len(y) else (x if len(x) else y)
        if both is None:
            return None
        sums = [*sums[2:], both] if is_exact else [both, *sums[2:]]
    return sums[0]


def _in_lowest_terms(terms: Terms) -> Terms:
    lowest = terms.coefficients.in_lowest_terms()
    return terms if lowest is terms.coefficients else terms.with_coefficients(lowest)


def derivative(packing: Packing, x: Any, slope: Slope, cutoff: float) -> Terms | None:
    """Each term times its entry in the slope's row, and lowered or turned."""
    if type(x) is not Packed:
        x = packed(packing, x) if x.other_form is not None or _can_pack(len(x)) else None
        if x is None:
            return None
    body = x.body
    row, step, growth, steps = slope
    if body.reach + growth > body.packing.most:
        if (wide := packing.holding(body.measured_reach() + growth)) is None:
            return None
        body = body.repacked(wide)
    try:
        key, words = steps[body.packing]
    except KeyError:
        key = body.packing.key(step)
        words = np.ascontiguousarray(body.packing.words_of_integers([key])[0])
        steps[body.packing] = key, words
    if body.count > ALWAYS_DICT:
        if not (LEDGER.has_words or _can_pack(body.count)):
            return None
        if not _takes_dicts(2 * body.count, body.block is not None):
            try:
                result = _blocks().derive(body, row, words, not key, body.reach + growth, cutoff)
                return Packed(result, x.numerator, x.denominator)
            except CompilationError:
                LEDGER.close()
                return None
    return Packed(tables.derive(body, row, key, body.reach + growth), x.numerator, x.denominator)


def multiply(
    packing: Packing,
    pairs: Sequence[tuple[Terms, Terms]],
    degree: float,
    cutoff: float,
    most: int | None = None,
) -> Terms | None:
    """sum(a * b) through a degree. `most` bounds the pairs that count, mirror images included."""
    factors: list[Any] = []
    numerator, denominator, reach, work, rows = 0, 1, 0, 0, 0
    is_in_words = is_narrow = True
    for pair in pairs:
        x, y = packed(packing, pair[0]), packed(packing, pair[1])
        if x is None or y is None or (cutoff and not x.body.is_float):
            return None
        a, b = x.body, y.body
        if a.count > b.count or (a.is_float and a.count == b.count and _is_swapped(x, y)):
            a, b = b, a
        is_mirrored = bool(packing.angle_bits) and a.has_angles() and b.has_angles()
        own, under = x.numerator * y.numerator, x.denominator * y.denominator << (is_mirrored > a.is_float)
        factors.append([a, b, is_mirrored, (own, under)])
        numerator, denominator = math.gcd(numerator, own), math.lcm(denominator, under)
        reach, work, rows = (
            max(reach, a.reach + b.reach),
            work + (a.count * b.count << is_mirrored),
            rows + a.count,
        )
        is_in_words, is_narrow = (
            is_in_words and b.block is not None,
            is_narrow and a.packing is b.packing is packing,
        )
    if (reach > packing.most or not is_narrow) and (reach := _fit(packing, factors)) < 0:
        return None
    for factor in factors:
        own, under = factor[3]
        factor[3] = own // numerator * (denominator // under)
    common = math.gcd(numerator, denominator)
    content = numerator // common, denominator // common
    threshold = cutoff and skip_threshold(cutoff, rows)
    if work <= 2 * ALWAYS_DICT or _takes_dicts(work, is_in_words):
        return tables.multiply(factors, reach, degree, threshold, *content)
    try:
        return _blocks().multiply(
            factors, reach, degree, (threshold, cutoff), min(work, most or work), *content
        )
    except CompilationError:
        LEDGER.close()
        return None


def _is_swapped(x: Packed, y: Packed) -> bool:
    """The tie between doubles of one length is broken as on the other routes."""
    if x.body.table is not None and y.body.table is not None:
        first, second = (table[min(table)] for table in (x.body.table, y.body.table))
        if first != second:
            return first > second
    return x is not y and ordered(x, y)[0] is y


def _fit(packing: Packing, factors: list[Any]) -> int:
    """Put all factors in one packing that holds their products. Gives the reach, or -1 if there is none."""
    reach = max(a.measured_reach() + b.measured_reach() for a, b, *_ in factors)
    if (wide := packing.holding(reach)) is None:
        return -1
    for factor in factors:
        bodies: list[Body] = factor[:2]
        factor[:2] = [body.repacked(wide) for body in bodies]
    return reach
