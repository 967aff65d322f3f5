"""Columns of numbers as bytes. Each column starts with a byte that says how it is stored."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poisson.errors import PoissonError

_WIDTHS = (1, 2, 4, 8)
_ANY_WIDTH = 0
_SIZE_BYTES = 8
_BATCH = 4096  # long integers converted at a time, so that their bytes stay in the cache


def pack_size(size: int) -> bytes:
    return size.to_bytes(_SIZE_BYTES, "little")


def pack_floats(values: NDArray[Any]) -> bytes:
    return values.astype("<f8", copy=False).tobytes()


def pack_words(values: NDArray[Any]) -> bytes:
    """Integers of at most 64 bits, row by row, in the narrowest width that holds them all."""
    largest = max(int(values.max(initial=0)), ~int(values.min(initial=0)))
    width = next(width for width in _WIDTHS if largest.bit_length() < 8 * width)
    return bytes([width]) + values.astype(f"<i{width}", copy=False).tobytes()


def pack_integers(values: Sequence[int]) -> list[bytes]:
    """Integers of any size, in pieces to be joined."""
    with suppress(OverflowError):
        return [pack_words(np.array(values, dtype=np.int64))]
    sizes = np.fromiter(map(int.bit_length, values), dtype=np.int64, count=len(values)) // 8 + 1
    pieces = [bytes([_ANY_WIDTH]), pack_words(sizes)]
    for start in range(0, len(values), _BATCH):
        batch = zip(values[start : start + _BATCH], sizes[start : start + _BATCH].tolist(), strict=True)
        pieces.append(b"".join([value.to_bytes(size, "little", signed=True) for value, size in batch]))
    return pieces


class Columns:
    """Reads columns in turn. Nothing is allocated for numbers that the file does not hold."""

    def __init__(self, data: memoryview) -> None:
        self._rest = data

    @property
    def is_finished(self) -> bool:
        return not self._rest

    def take(self, size: int) -> memoryview:
        if not 0 <= size <= len(self._rest):
            raise PoissonError("it holds less than it declares")
        taken, self._rest = self._rest[:size], self._rest[size:]
        return taken

    def size(self) -> int:
        return int.from_bytes(self.take(_SIZE_BYTES), "little")

    def floats(self, count: int) -> NDArray[np.float64]:
        return np.frombuffer(self.take(8 * count), dtype="<f8").astype(np.float64)

    def words(self, *shape: int) -> NDArray[np.int64]:
        width = self.take(1)[0]
        if width not in _WIDTHS:
            raise PoissonError(f"a column has integers of {width} bytes")
        stored = np.frombuffer(self.take(width * math.prod(shape)), dtype=f"<i{width}")
        return stored.astype(np.int64).reshape(shape)

    def integers(self, count: int) -> list[int]:
        if self._rest[:1] != bytes([_ANY_WIDTH]):
            return self.words(count).tolist()
        self.take(1)
        sizes = self.words(count).tolist()
        if min(sizes, default=1) < 1:
            raise PoissonError("an integer has no bytes")
        values, from_bytes = [], int.from_bytes
        for start in range(0, count, _BATCH):
            batch = sizes[start : start + _BATCH]
            read = io.BytesIO(self.take(sum(batch))).read
            values += [from_bytes(digits, "little", signed=True) for digits in map(read, batch)]
        return values
