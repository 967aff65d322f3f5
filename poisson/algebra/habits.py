"""What Python, NumPy and SymPy ask of a number, answered for series and angles."""

from __future__ import annotations

import operator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn

from poisson.errors import PoissonError
from poisson.fields.scalars import as_float

if TYPE_CHECKING:
    from poisson.algebra.series import Series


class NotANumberError(PoissonError, TypeError):
    """Also a TypeError, by which libraries learn that an object is no number."""


class Symbolic:
    """An object that has `__float__`, and that SymPy must not take for a float."""

    __slots__ = ()

    def _sympy_(self) -> NoReturn:
        from sympy import SympifyError

        raise SympifyError(f"a {type(self).__name__} is no SymPy expression; a series has to_sympy()")

    def __xor__(self, other: object) -> NoReturn:
        raise NotANumberError('in Python a power is written **, as in e**2; ^ serves only in text: R("e^2")')

    __rxor__ = __xor__

    def __floordiv__(self, other: object) -> NoReturn:
        raise NotANumberError("// and % are for numbers; divide with /, or evaluate first")

    __mod__ = __floordiv__


def _method(name: str) -> Any:
    def method(self: Any) -> Series:
        from poisson.algebra import functions

        return getattr(functions, name)(self)

    method.__doc__ = f"`poisson.{name}`, under the name that NumPy calls."
    return method


class Waves(Symbolic):
    """NumPy's functions call the method of their own name, on an object and on each entry of an array."""

    __slots__ = ()

    cos, sin, tan = _method("cos"), _method("sin"), _method("tan")

    def __float__(self) -> float:
        raise NotANumberError(f"the angle {self} is no number; use ps.cos and ps.sin, not those of math")


class NumberLike(Waves):
    """The habits of a series. Those of a number hold for a constant, and any other series says what to do."""

    __slots__ = ()

    arcsin, arctan = _method("asin"), _method("atan")
    sinh, cosh = _method("sinh"), _method("cosh")
    exp, log, sqrt = _method("exp"), _method("log"), _method("sqrt")

    def arccos(self: Any) -> Any:
        """pi/2 less the inverse sine, which in an exact ring is a `Phase`."""
        from poisson.algebra.pi import pi

        return pi / 2 - self.arcsin()

    def arctan2(self: Any, x: Any) -> Any:
        from poisson.algebra.elementary import polar_angle

        return polar_angle(self, self.ring.zero + x)

    def hypot(self: Any, other: Any) -> Series:
        return (self * self + other * other).sqrt()

    def arcsinh(self: Any) -> Series:
        return (self + self.hypot(1)).log()

    def arctanh(self: Any) -> Series:
        return ((1 + self).log() - (1 - self).log()) / 2

    def tanh(self: Any) -> Series:
        return self.sinh() / self.cosh()

    def _number(self: Any, what: str, advice: str) -> Any:
        from poisson.algebra.parts import as_number

        if (number := as_number(self)) is None:
            raise NotANumberError(f"{what} needs a constant, and this series holds symbols; {advice}")
        return number

    def _real(self, what: str, advice: str) -> Fraction | float:
        number = self._number(what, advice)
        if number.imag:
            raise NotANumberError(f"{what} needs a real constant; take .real or .imag first")
        return number.real

    def __float__(self) -> float:
        return as_float(self._real("float()", "evaluate it, or use the functions of poisson, not of math"))

    def __complex__(self) -> complex:
        number = self._number("complex()", "evaluate it")
        return complex(as_float(number.real), as_float(number.imag))

    def __int__(self) -> int:
        return int(self._real("int()", "evaluate it"))

    def __abs__(self: Any) -> Series:
        return -self if self._real("abs()", "norm() is the sum of the coefficients' sizes") < 0 else self

    def __round__(self, digits: int | None = None) -> Any:
        return round(self._real("round()", "chop(size) drops the small terms"), digits)

    def __format__(self, style: str) -> str:
        if not style:
            return str(self)
        number = self._number(f"the format {style!r}", "format str(series), or evaluate it")
        return format(complex(self) if number.imag else float(self), style)

    def _compared(self, other: Any) -> tuple[Any, Any]:
        advice = "compare its norm(), or its value from evaluate"
        mine = self._real("a comparison", advice)
        return mine, other._real("a comparison", advice) if isinstance(other, NumberLike) else other

    def __lt__(self, other: Any) -> Any:
        return operator.lt(*self._compared(other))

    def __le__(self, other: Any) -> Any:
        return operator.le(*self._compared(other))

    def __gt__(self, other: Any) -> Any:
        return operator.gt(*self._compared(other))

    def __ge__(self, other: Any) -> Any:
        return operator.ge(*self._compared(other))
