"""Terms whose coefficients are integers or doubles, in up to three forms."""

from __future__ import annotations

from itertools import chain
from typing import Any

import numpy as np

from poisson.kernels.words.packing import Packing
from poisson.storage.digits import from_digits, to_digits
from poisson.storage.floats import Floats
from poisson.storage.rationals import Rationals, objects
from poisson.storage.terms import Terms


class Body:
    """Each form is made from another when first asked for, and kept.

    - `table`: a dict from packed key to number, in any order.
    - `block`: sorted rows, end to end in one array. A row is the words of a key, and then the 64-bit limbs of
      an integer in two's complement, or the bits of a double.
    - `matrix`: plain `Terms`.

    No entry of a key passes `reach`. No integer of the block passes 2**bits, and each has `bits // 64 + 1`
    limbs. The integers had `lean_bits` when they were last searched for a common factor. Doubles are known to
    be finite, not zero, and at least `floor` in size, unless that is negative.
    """

    block: Any = None
    matrix: Any = None
    bits = lean_bits = 0
    floor = -1.0
    _degrees: tuple[int, int] | None = None
    _has_angles: bool | None = None

    def __init__(self, packing: Packing, reach: int, is_float: bool, count: int, table: Any) -> None:
        self.packing = packing
        self.reach = reach
        self.is_float = is_float
        self.count = count
        self.table = table

    def as_table(self) -> dict[int, Any]:
        if self.table is None:
            vector = self.as_matrix().coefficients if self.block is None else self._block_coefficients()
            values = vector.floats() if self.is_float else vector.integers
            keys = self.packing.integers_of_words(self._words())
            self.table = dict(zip(keys, values.tolist(), strict=True))
        return self.table

    def as_matrix(self) -> Any:
        if self.matrix is None:
            if self.table is not None and self.block is None:
                words, vector = self._sorted_table()
            else:
                words, vector = self._words(), self._block_coefficients()
            self.matrix = Terms(self.packing.matrix_of_words(words), vector)
        return self.matrix

    def as_block(self) -> np.ndarray:
        if self.block is None and self.table and self.packing.words == 1 and not self.is_float:
            bits = max(map(int.bit_length, self.table.values()))
            if bits < 64:
                self.bits = self.lean_bits = bits
                self.block = np.fromiter(
                    chain.from_iterable(sorted(self.table.items())), np.int64, 2 * self.count
                )
        if self.block is None:
            from poisson.kernels.words.loops import tidy

            words, vector = (
                self._sorted_table() if self.matrix is None else (self._words(), self.matrix.coefficients)
            )
            limbs = vector.floats().view(np.int64)[:, None] if self.is_float else _limbs(vector.digits)
            block = np.concatenate([words, limbs], axis=1).reshape(-1)
            if not self.is_float:
                self.bits = tidy(block, self.count, self.packing.words, limbs.shape[1])
                self.lean_bits = self.bits
            self.block = block[: self.count * (self.packing.words + self.bits // 64 + 1)]
        return self.block

    def degrees(self) -> tuple[int, int]:
        """The lowest and the highest, for a body that is not empty."""
        if self._degrees is None:
            shift = self.packing.shifts[0]
            if self.block is not None:
                shift, words = shift % 64, self.packing.words
                low, high = self.block.item(words - 1), self.block.item(-2 - self.bits // 64)
            elif self.table is not None:
                low, high = min(self.table), max(self.table)
            else:
                shift, low, high = 0, self.matrix.keys.item(0, 0), self.matrix.keys.item(0, -1)
            half = 1 << shift >> 1
            self._degrees = low + half >> shift, high + half >> shift
        return self._degrees

    def has_angles(self) -> bool:
        if self._has_angles is None:
            packing = self.packing
            if self.table is not None:
                self._has_angles = any(map(packing.angle_mask.__and__, self.table))
            else:
                words, angles = self._words(), packing.angle_bits // packing.bits
                # The last terms nearly always settle it.
                parts = (packing.digits_of_words(part)[:, :angles] for part in (words[-4:], words))
                self._has_angles = any(part.any() for part in parts)
        return self._has_angles

    def measured_reach(self) -> int:
        """`reach` grows with every product, so it is measured before a wider packing is taken."""
        if self.matrix is not None:
            self.reach = self.matrix.largest_entry
        else:
            self.reach = int(np.abs(self.packing.digits_of_words(self._words())).max(initial=0))
        return self.reach

    def repacked(self, packing: Packing) -> Body:
        return self if packing is self.packing else of_matrix(packing, self.as_matrix(), self.is_float)

    def with_block(self, block: np.ndarray, count: int, reach: int, bits: int) -> Body:
        """Other terms of the same kind."""
        body = Body(self.packing, reach, self.is_float, count, None)
        body.bits, body.block = bits, block
        return body

    def _words(self) -> np.ndarray:
        packing = self.packing
        if self.block is not None:
            return self.block.reshape(-1, packing.words + self.bits // 64 + 1)[:, : packing.words]
        if self.matrix is not None:
            return packing.words_of_matrix(self.matrix.keys)
        return packing.words_of_integers(self.table)

    def _block_coefficients(self) -> Any:
        words = self.packing.words
        limbs = np.ascontiguousarray(self.block.reshape(-1, words + self.bits // 64 + 1)[:, words:])
        if self.is_float:
            return Floats(limbs.view(float).reshape(-1))
        digits = limbs.view(np.uint32)
        return Rationals(None, digits=np.ascontiguousarray(digits[:, : max(2, self.bits // 32 + 1)]))

    def _sorted_table(self) -> tuple[np.ndarray, Any]:
        keys = sorted(self.table)
        values = list(map(self.table.__getitem__, keys))
        vector = Floats(np.array(values, float)) if self.is_float else Rationals(objects(values))
        return self.packing.words_of_integers(keys), vector

    def integers(self, places: Any) -> list[int]:
        """Some of the integers of the block."""
        limbs = self.block.reshape(self.count, -1)[places, self.packing.words :]
        return from_digits(np.ascontiguousarray(limbs).view(np.uint32)).tolist()


def of_matrix(packing: Packing, terms: Terms, is_float: bool) -> Body:
    body = Body(packing, terms.largest_entry, is_float, len(terms), None)
    body.matrix = terms
    body._has_angles = terms.uses(slice(packing.rows - packing.angle_bits // packing.bits, None))
    return body


def limbs_of(integers: list[int], width: int) -> np.ndarray:
    return to_digits(integers, 2 * width).view(np.int64)


def _limbs(digits: np.ndarray) -> np.ndarray:
    if digits.shape[1] % 2:
        signs = (digits[:, -1:].view(np.int32) >> 31).view(np.uint32)
        digits = np.concatenate([digits, signs], axis=1)
    return np.ascontiguousarray(digits).view(np.int64)
