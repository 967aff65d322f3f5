"""The coefficients of a saved series as columns: the real parts, and then any imaginary ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.fields.field import Field
from poisson.fields.scalars import COEFFICIENT_BITS
from poisson.files.columns import Columns, pack_floats, pack_integers, pack_size, pack_words
from poisson.kernels.resources import require_memory
from poisson.storage.gaussian import Gaussian

if TYPE_CHECKING:
    from poisson import Series

# Numbers, and one integer to divide them by, or one for each.
Quotients = tuple[Any, int | list[int]]


def pack_coefficients(series: Series) -> Iterator[bytes]:
    field = field_of(series.ring)
    if field.is_exact and not field.is_complex:
        yield from _pack_quotients(*series.integer_coefficients())
        return
    numbers = series.arrays().coefficients
    for name in ("real", "imag")[: 1 + field.is_complex]:
        if numbers.dtype != object:
            yield pack_floats(getattr(numbers, name))
            continue
        part = [getattr(number, name) for number in numbers]
        if field.is_exact:
            yield from _pack_quotients([x.numerator for x in part], [x.denominator for x in part] or 1)
        else:
            yield from _pack_long_floats(part)


def unpack_coefficients(columns: Columns, field: Field, count: int) -> Quotients:
    real = _unpack_part(columns, field, count)
    if not field.is_complex:
        return real
    imag = _unpack_part(columns, field, count)
    if isinstance(real[0], np.ndarray):
        return np.column_stack([real[0], imag[0]]).view(complex).ravel(), 1
    return list(map(Gaussian, _fractions(*real), _fractions(*imag))), 1


def _pack_quotients(numerators: Sequence[int], denominators: int | list[int]) -> list[bytes]:
    divisors = [denominators] if isinstance(denominators, int) else denominators
    return [*pack_integers(numerators), pack_size(len(divisors)), *pack_integers(divisors)]


def _pack_long_floats(numbers: Sequence[Any]) -> list[bytes]:
    stored = [number._mpf_ for number in numbers]
    mantissas = [int(-mantissa if sign else mantissa) for sign, mantissa, _, _ in stored]
    return [*pack_integers(mantissas), pack_words(np.array([parts[2] for parts in stored], np.int64))]


def _unpack_part(columns: Columns, field: Field, count: int) -> Quotients:
    if field.precision is not None:
        return _unpack_long_floats(columns, field.precision, count)
    if not field.is_exact:
        return columns.floats(count), 1
    numerators, denominators = columns.integers(count), columns.integers(columns.size())
    if len(denominators) not in (1, count) or min(denominators, default=1) < 1:
        raise PoissonError("its denominators do not fit its numerators")
    return numerators, denominators[0] if len(denominators) == 1 else denominators


def _unpack_long_floats(columns: Columns, precision: int, count: int) -> Quotients:
    mantissas, powers = columns.integers(count), columns.words(count).tolist()
    if max(map(int.bit_length, mantissas), default=0) > precision:
        raise PoissonError(f"a coefficient has more than its ring's {precision} bits")
    if max(map(abs, powers), default=0) > COEFFICIENT_BITS:
        raise PoissonError("a coefficient is past the range of long floats")
    shift = -min([0, *powers])
    require_memory((sum(powers) + count * shift) // 8, f"a series of {count:,} long floats")
    return [x << power + shift for x, power in zip(mantissas, powers, strict=True)], 1 << shift


def _fractions(numerators: list[int], denominators: int | list[int]) -> Iterator[Fraction]:
    return map(Fraction, numerators, repeat(denominators) if isinstance(denominators, int) else denominators)
