"""Floats of any precision, held as exact binary fractions so that the exact kernels serve.

The rounding rule: each operation is done exactly, and then each coefficient of its result is rounded to the
nearest number of `precision` significant bits, ties to even. So a coefficient keeps its relative precision
however small it is beside the others. Under a cutoff a product leaves out the pairs of terms that doubles
would, which together change no coefficient by as much as the cutoff.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from itertools import repeat
from operator import or_
from typing import Any

import numpy as np

from poisson.errors import LimitError, PoissonError
from poisson.fields.field import Field
from poisson.fields.rationals import RationalField
from poisson.fields.scalars import COEFFICIENT_BITS, exact_real, require_real_power, shown
from poisson.kernels.ledger import LEDGER
from poisson.storage.coefficients import Coefficients
from poisson.storage.rationals import Rationals, objects, of_fractions
from poisson.support.compiling import CompilationError

_GUARD_BITS = 20
WORTH_KERNELS = 64
# Rounding a number in Python takes as long as this many pairs of a product in NumPy.
_PAIRS_PER_ROUNDING = 4


class LongFloatField(Field):
    name = "float"
    precision: int

    def __init__(self, precision: int) -> None:
        self.precision = self.bits = precision
        self.epsilon = math.ldexp(1, 1 - precision)

    def scalar(self, value: Any) -> Fraction:
        return exact_real(value, self.precision + _GUARD_BITS)

    def public(self, scalar: Any) -> Any:
        import mpmath

        rounded = mpmath.libmp.from_rational(scalar.numerator, scalar.denominator, self.precision, "n")
        return mpmath.mp.make_mpf(rounded)

    def power(self, base: Any, exponent: Fraction | float) -> Fraction:
        require_real_power(base, exponent)
        return self.by_mpmath("power", base, Fraction(exponent))

    def function(self, name: str, argument: Any) -> Fraction:
        return self.by_mpmath(name, argument)

    def by_mpmath(self, name: str, *arguments: Any, is_complex: bool = False) -> Any:
        """A function of scalars, rounded. With `is_complex`, its real and its imaginary part."""
        import mpmath

        context = mpmath.mp.clone()
        # A large argument loses as many bits as it has.
        size = max(int(abs(x.real) + abs(x.imag)).bit_length() for x in arguments)
        context.prec = self.precision + _GUARD_BITS + min(size, 2**14)
        given = [
            context.mpc(*(context.mpf(part.numerator) / part.denominator for part in (x.real, x.imag)))
            for x in arguments
        ]
        value = getattr(context, name)(*(x if x.imag else x.real for x in given))
        if not context.isfinite(value) or (value.imag and not is_complex):
            raise PoissonError(f"{name}({', '.join(map(shown, arguments))}) is not a finite real number")
        context.prec = self.precision
        parts = self.scalar(+value.real), self.scalar(+value.imag)
        return parts if is_complex else parts[0]

    def vector(self, scalars: Sequence[Any]) -> Coefficients:
        return of_fractions(scalars)

    def read_vector(self, given: Any, divisors: list[int]) -> Coefficients:
        numbers = [number if type(number) is int else self.scalar(number) for number in given]
        return RationalField().read_vector(numbers, divisors)

    def public_vector(self, vector: Coefficients) -> np.ndarray:
        import mpmath

        held = self.rounded(vector)
        exponent, make = 1 - held.denominator.bit_length(), mpmath.libmp.from_man_exp
        return objects([mpmath.mp.make_mpf(make(x, exponent)) for x in held.numerators().tolist()])

    def _from_real(self, vector: Coefficients) -> Coefficients:
        numbers = None if hasattr(vector, "quotients") else vector.numbers().tolist()
        return vector if numbers is None else of_fractions(list(map(Fraction, numbers)))

    def rounded(self, vector: Any) -> Rationals:
        if 0 < getattr(vector, "rounded_to", 0) <= self.precision:
            return vector
        if _is_for_kernels(vector):
            from poisson.fields.long_vectors import DigitRationals, rounded_digits

            try:
                found = rounded_digits(vector, self.precision)
            except CompilationError:
                found = None
                LEDGER.close()
            if found:
                return DigitRationals(None, *_content(*found[1:]), digits=found[0], rounded_to=self.precision)
        numerators, denominators = vector.quotients()
        if isinstance(denominators, int) and denominators.bit_count() == 1:
            shift = denominators.bit_length() - 1
        else:
            numerators, shift = _binary_quotients(numerators, denominators, self.precision)
        integers = _rounded_integers(numerators, self.precision)
        union = reduce(or_, map(abs, integers), 0)
        zeros = (union & -union).bit_length() - 1 if union else shift
        content = _content(zeros - shift, union.bit_length() - zeros)
        return Rationals(objects(integers) >> zeros, *content, rounded_to=self.precision)


def _is_for_kernels(vector: Any) -> bool:
    """Both ways give the same numbers, so this decides only the time."""
    if not isinstance(vector, Rationals):
        return False
    count = len(vector.integers if vector._digits is None else vector._digits)
    return count >= WORTH_KERNELS and LEDGER.has_paid_for_kernels(_PAIRS_PER_ROUNDING * count)


def _content(exponent: int, length: int) -> tuple[int, int]:
    """2**exponent as a denominator and a numerator, for integers of this many bits."""
    if max(length, length + exponent, -exponent) > COEFFICIENT_BITS:
        raise LimitError(f"a coefficient is past the range of long floats, 2**±{COEFFICIENT_BITS:,}")
    return (1, 1 << exponent) if exponent >= 0 else (1 << -exponent, 1)


def _rounded_integers(integers: list[int], precision: int) -> list[int]:
    """Adding just under a half, and the last bit that is kept, rounds ties to even."""
    return [
        (x + (1 << extra - 1) - 1 + (x >> extra & 1)) >> extra << extra
        if (extra := x.bit_length() - precision) > 0
        else x
        for x in integers
    ]


def _binary_quotients(
    numerators: list[int], denominators: int | list[int], precision: int
) -> tuple[list[int], int]:
    """Integers over 2**shift that round as the quotients do: a last bit of 1 stands for any remainder."""
    pairs = list(zip(numerators, repeat(denominators) if isinstance(denominators, int) else denominators))  # noqa: B905
    shift = max(0, precision + 3 + max((d.bit_length() - n.bit_length() for n, d in pairs if n), default=0))
    quotients = (divmod(n << shift, d) for n, d in pairs)
    return [quotient | bool(remainder) for quotient, remainder in quotients], shift
