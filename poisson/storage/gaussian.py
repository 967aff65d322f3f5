"""Exact complex rationals."""

from __future__ import annotations

import math
import numbers
import sys
from fractions import Fraction
from typing import Any

from poisson.errors import PoissonError
from poisson.support.integers import fraction_digits, fraction_repr


class Gaussian:
    """An exact complex rational, real + imag * i: a coefficient of a ring with `field="gaussian"`.

    >>> from poisson import Gaussian
    >>> Gaussian(1, 2) / Gaussian(0, 2)
    Gaussian(1, Fraction(-1, 2))
    """

    __slots__ = ("_imag", "_real")

    def __init__(self, real: int | Fraction = 0, imag: int | Fraction = 0) -> None:
        self._real, self._imag = _rational(real), _rational(imag)

    @property
    def real(self) -> Fraction:
        """The real part, as a Fraction."""
        return self._real

    @property
    def imag(self) -> Fraction:
        """The imaginary part, as a Fraction."""
        return self._imag

    def conjugate(self) -> Gaussian:
        """The complex conjugate, real - imag * i."""
        return Gaussian(self._real, -self._imag)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, (Gaussian, numbers.Rational)):
            return complex(self) + other if isinstance(other, (float, complex)) else NotImplemented
        x, y = _parts(other)
        return Gaussian(self._real + x, self._imag + y)

    __radd__ = __add__

    def __neg__(self) -> Gaussian:
        return Gaussian(-self._real, -self._imag)

    def __pos__(self) -> Gaussian:
        return self

    def __sub__(self, other: Any) -> Any:
        return self.__add__(-other) if isinstance(other, numbers.Complex) else NotImplemented

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, (Gaussian, numbers.Rational)):
            return complex(self) * other if isinstance(other, (float, complex)) else NotImplemented
        x, y = _parts(other)
        return Gaussian(self._real * x - self._imag * y, self._real * y + self._imag * x)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        if not isinstance(other, (Gaussian, numbers.Rational)):
            return complex(self) / other if isinstance(other, (float, complex)) else NotImplemented
        return self * Gaussian(*_parts(other)) ** -1

    def __rtruediv__(self, other: Any) -> Any:
        return (self**-1).__mul__(other)

    def __pow__(self, exponent: int) -> Gaussian:
        if not isinstance(exponent, numbers.Integral):
            return NotImplemented
        base, result = self, Gaussian(1)
        if exponent < 0:
            base = self.conjugate() * (1 / (self._real**2 + self._imag**2))
        for bit in bin(abs(exponent))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result

    def __abs__(self) -> Fraction | float:
        """Exact on either axis."""
        return (
            math.hypot(self._real, self._imag) if self._real and self._imag else abs(self._real + self._imag)
        )

    def __bool__(self) -> bool:
        return bool(self._real or self._imag)

    def __complex__(self) -> complex:
        return complex(self._real, self._imag)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, numbers.Complex):
            return NotImplemented
        return self._real == other.real and self._imag == other.imag

    def __hash__(self) -> int:
        """That of an equal Fraction or complex float."""
        half = 2 ** (sys.hash_info.width - 1)
        combined = (hash(self._real) + sys.hash_info.imag * hash(self._imag) + half) % (2 * half) - half
        return -2 if combined == -1 else combined

    def __repr__(self) -> str:
        parts = [
            fraction_digits(x) if x.denominator == 1 else fraction_repr(x) for x in (self._real, self._imag)
        ]
        return f"Gaussian({', '.join(parts)})"

    def __str__(self) -> str:
        real, imag = fraction_digits(self._real), fraction_digits(self._imag)
        if not self._imag:
            return real
        imag = {"1": "i", "-1": "-i"}.get(imag, f"{imag}*i")
        return f"({real} + {imag})".replace("+ -", "- ") if self._real else imag

    def __reduce__(self) -> tuple[Any, ...]:
        return Gaussian, (self._real, self._imag)


numbers.Complex.register(Gaussian)


def _parts(number: Any) -> tuple[Fraction, Fraction]:
    return _rational(number.real), _rational(number.imag)


def _rational(part: Any) -> Fraction:
    if type(part) is Fraction:
        return part
    if not isinstance(part, numbers.Rational):
        raise PoissonError(f"each part of a Gaussian is an integer or a Fraction, not {part!r}")
    return Fraction(int(part.numerator), int(part.denominator))
