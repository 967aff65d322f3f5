"""Terms as a fraction times a body, with keys and coefficients made only for code that asks for them."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

import numpy as np

from poisson.kernels.words.body import Body, of_matrix
from poisson.kernels.words.packing import Packing
from poisson.storage.coefficients import Coefficients
from poisson.storage.floats import Floats
from poisson.storage.rationals import Rationals
from poisson.storage.terms import Terms
from poisson.support.compiling import OBSTACLES, CompilationError

_FEW = 24


class Packed(Terms):
    """numerator / denominator * body. For doubles the fraction is 1."""

    __slots__ = ("_vector", "body", "denominator", "numerator")

    def __init__(self, body: Body, numerator: int, denominator: int) -> None:
        self.body = body
        self.numerator = numerator
        self.denominator = denominator
        self._vector: Any = None

    @property
    def keys(self) -> np.ndarray:  # type: ignore[override]
        return self.body.as_matrix().keys

    @property
    def coefficients(self) -> Coefficients:  # type: ignore[override]
        vector = self.body.as_matrix().coefficients
        if self.body.is_float:
            return vector
        if self._vector is None:
            self._vector = vector.with_content(self.numerator, self.denominator)
        return self._vector

    @property
    def bounds(self) -> tuple[list[int], list[int]]:
        return self.body.as_matrix().bounds

    @property
    def sorted_sizes(self) -> np.ndarray:
        return (
            self.body.as_matrix().sorted_sizes if self.body.is_float else np.sort(self.coefficients.sizes())
        )

    def with_coefficients(self, coefficients: Coefficients) -> Terms:
        return self.body.as_matrix().with_coefficients(coefficients)

    def __len__(self) -> int:
        return self.body.count

    def degrees(self) -> tuple[int, int]:
        return self.body.degrees()

    def through_degree(self, degree: float) -> Terms:
        body, packing = self.body, self.body.packing
        if body.block is not None:
            stride = len(body.block) // body.count
            count = int(
                body.block[packing.words - 1 :: stride].searchsorted(packing.top(degree, True), "right")
            )
            kept = body.with_block(body.block[: count * stride].copy(), count, body.reach, body.bits)
        elif body.table is not None:
            top = packing.top(degree)
            table = {key: value for key, value in body.table.items() if key <= top}
            kept = Body(packing, body.reach, body.is_float, len(table), table)
        else:
            return super().through_degree(degree)
        kept.floor, kept.lean_bits = body.floor, body.lean_bits
        return Packed(kept, self.numerator, self.denominator)

    def scaled(self, factor: Any) -> Terms:
        body = self.body
        if not body.is_float:
            numerator, denominator = factor.as_integer_ratio()
            if not numerator:
                return self.with_coefficients(self.coefficients.scaled(0))
            numerator *= self.numerator
            denominator *= self.denominator
            common = math.gcd(numerator, denominator)
            return Packed(body, numerator // common, denominator // common)
        factor = float(factor)
        if body.count > _FEW and body.block is not None and factor and not OBSTACLES:
            from poisson.kernels.words.blocks import scaled

            with suppress(CompilationError):
                return Packed(scaled(body, factor), 1, 1)
        if body.count > _FEW and body.table is None:
            return self.with_coefficients(self.coefficients.scaled(factor))
        table = {key: factor * value for key, value in body.as_table().items()}
        return Packed(Body(body.packing, body.reach, True, body.count, table), 1, 1)

    def at_least(self, cutoff: float) -> Terms | None:
        """Doubles that are finite, without zeros and those below the cutoff; or None to leave it to NumPy."""
        body = self.body
        if body.floor >= cutoff:
            return self
        if body.table is None or not math.isfinite(sum(body.table.values())):
            return None
        if min(map(abs, body.table.values()), default=math.inf) <= cutoff:
            table = {key: x for key, x in body.table.items() if x and abs(x) >= cutoff}
            body = Body(body.packing, body.reach, True, len(table), table)
        body.floor = cutoff
        return self if body is self.body else Packed(body, 1, 1)


def packed(packing: Packing, terms: Any) -> Packed | None:
    """The terms in the narrowest packing that holds them, or None if they cannot be packed."""
    if type(terms) is Packed:
        return terms
    if terms.other_form is None:
        vector = terms.coefficients
        if not (
            isinstance(vector, (Floats, Rationals)) and (fitting := packing.holding(terms.largest_entry))
        ):
            return None
        if isinstance(vector, Floats):
            terms.other_form = Packed(of_matrix(fitting, terms.with_coefficients(vector), True), 1, 1)
        else:
            body = of_matrix(fitting, terms.with_coefficients(vector.with_content(1, 1)), False)
            terms.other_form = Packed(body, vector.numerator, vector.denominator)
    return terms.other_form


def constant(packing: Packing, number: Any) -> Packed:
    """A Fraction or a double that is not zero."""
    if type(number) is float:
        return Packed(Body(packing, 0, True, 1, {0: number}), 1, 1)
    return Packed(Body(packing, 0, False, 1, {0: 1}), number.numerator, number.denominator)
