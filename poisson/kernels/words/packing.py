"""Keys as integers, which add and compare as the keys do."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

import numpy as np

from poisson.storage.layout import Layout

MOST_WORDS = 12
_WORD = 2**64


class Packing:
    """Each row of a key is a signed digit of 8 or 16 bits, the degree being the most significant.

    A key is one Python integer, or `words` machine words from the least significant up. No digit passes
    `most`, so none ever carries into the next, and each word can be added on its own.
    """

    def __init__(self, rows: int, kind: int, angles: int, bits: int) -> None:
        self.rows, self.bits = rows, bits
        self._shape = rows, kind, angles
        self.words = -(-rows * bits // 64)
        self.most, self.mask = (1 << bits - 1) - 1, (1 << bits) - 1
        self.shifts = [bits * (rows - 1 - row) for row in range(rows)]
        self.kind_shift, self.angle_bits = self.shifts[kind], bits * angles
        self.sine, self.angle_mask = 1 << self.kind_shift, (1 << self.angle_bits) - 1
        # Adding the bias makes every digit positive, so that it can be read with a shift and a mask.
        self.bias = sum(self.most + 1 << shift for shift in range(0, 64 * self.words, bits))
        # For each row: the bias, the mask of its digit, that digit for 0, its shift, and the kind's bit.
        self.readers = [(self.bias, self.mask << s, self.most + 1 << s, s, self.sine) for s in self.shifts]
        self._word_bias = np.int64(self.bias % _WORD - _WORD)
        self._digit_type = np.int8 if bits == 8 else np.int16

    def holding(self, reach: int) -> Packing | None:
        """The narrowest packing of the same rows for entries up to this size, if there is one."""
        return _packing(*self._shape, 8 if reach < 2**7 else 16) if reach < 2**15 else None

    def top(self, degree: float, in_word: bool = False) -> int:
        """A key, or its leading word, that those up to this degree do not pass and all others do."""
        if degree >= self.most:
            return 2**63 - 1 if in_word else self.bias
        shift = self.shifts[0] % 64 if in_word else self.shifts[0]
        return (int(max(-self.most - 1, degree)) << shift) + (1 << shift >> 1)

    def key(self, entries: Sequence[int]) -> int:
        return sum(map(int.__lshift__, entries, self.shifts))

    def words_of_matrix(self, keys: np.ndarray) -> np.ndarray:
        digits = np.zeros((keys.shape[1], 64 * self.words // self.bits), self._digit_type)
        digits[:, self.rows - 1 :: -1] = keys.T
        return (digits.view(np.int64) ^ self._word_bias) - self._word_bias

    def digits_of_words(self, words: np.ndarray) -> np.ndarray:
        """One row to a key, from the last entry to the first and then zeros."""
        return np.bitwise_xor(words + self._word_bias, self._word_bias, order="C").view(self._digit_type)

    def matrix_of_words(self, words: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(self.digits_of_words(words)[:, self.rows - 1 :: -1].T)

    def words_of_integers(self, keys: Iterable[int]) -> np.ndarray:
        if self.words == 1:
            return np.fromiter(keys, np.int64)[:, None]
        bias, length = self.bias, 8 * self.words
        data = b"".join([(key + bias).to_bytes(length, "little") for key in keys])
        return np.frombuffer(data, np.int64).reshape(-1, self.words) - self._word_bias

    def integers_of_words(self, words: np.ndarray) -> list[int]:
        keys, *lower = words.T[::-1].tolist()
        for column in lower:
            keys = [(key << 64) + word for key, word in zip(keys, column, strict=True)]
        return keys


@lru_cache(maxsize=256)
def packing_of(layout: Layout) -> Packing | None:
    """The narrow packing of a ring's keys, unless it has too many symbols."""
    return _packing(layout.rows, layout.kind, layout.rows - layout.multipliers.start, 8)


@cache
def _packing(rows: int, kind: int, angles: int, bits: int) -> Packing | None:
    """One object for each shape, so that packings are compared by identity."""
    return Packing(rows, kind, angles, bits) if rows * bits <= 64 * MOST_WORDS else None
