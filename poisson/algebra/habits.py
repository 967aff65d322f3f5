"""What Python, NumPy and SymPy ask of a number, answered for series and angles."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn, cast

import numpy as np

from poisson.errors import PoissonError
from poisson.fields.scalars import as_float, is_number, shown

if TYPE_CHECKING:
    from poisson.algebra.angle import Phase
    from poisson.algebra.series import Series
    from poisson.hints import Operand

# For each of NumPy's operators, the method of the right operand that answers it.
_REFLECTED = {
    np.add: "__radd__",
    np.subtract: "__rsub__",
    np.multiply: "__rmul__",
    np.divide: "__rtruediv__",
    np.floor_divide: "__rfloordiv__",
    np.remainder: "__rmod__",
    np.power: "__rpow__",
    np.equal: "__eq__",
    np.not_equal: "__ne__",
    np.less: "__gt__",
    np.less_equal: "__ge__",
    np.greater: "__lt__",
    np.greater_equal: "__le__",
}


class NotANumberError(PoissonError, TypeError):
    """Also a TypeError, by which libraries learn that an object is no number."""


def declined(other: object) -> Any:
    """NotImplemented, or a hint for an operand that stands for a series and has no operator of its own."""
    if isinstance(other, str) or getattr(other, "is_Symbol", None) is not None:
        raise NotANumberError(
            f"{shown(other)} is a {type(other).__name__}, not a series; R(x) reads it into the ring R, "
            "and str(series) or series.to_sympy() goes the other way"
        )
    return NotImplemented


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

    __mod__ = __divmod__ = __rfloordiv__ = __rmod__ = __rdivmod__ = __floordiv__


def _method(name: str) -> Callable[[Any], Series]:
    def method(self: Any) -> Series:
        from poisson.algebra import functions

        return getattr(functions, name)(self)

    method.__doc__ = (
        f"The same as `poisson.{name}(self)`. NumPy's function of this name calls it, also on arrays."
    )
    return method


class Waves(Symbolic):
    """NumPy's functions call the method of their own name, on an object and on each entry of an array."""

    __slots__ = ()

    cos, sin, tan = _method("cos"), _method("sin"), _method("tan")

    def __float__(self) -> float:
        raise NotANumberError(f"the angle {self} is no number; use ps.cos and ps.sin, not those of math")

    def __array_ufunc__(self: Any, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        """NumPy's own loop over objects, but for the functions that it would get wrong or not explain."""
        from poisson.algebra.pi import pi

        name = ufunc.__name__
        if any(isinstance(x, Waves) for x in (*options.get("out", ()), options.get("where"))):
            return NotImplemented
        is_scalar = isinstance(inputs[0], (np.generic, np.ndarray)) and not inputs[0].ndim
        is_scalar = is_scalar and inputs[0].dtype.kind in "iufc"
        if is_scalar and method == "__call__" and not options and ufunc in _REFLECTED:
            # In the loop a long double stays NumPy's, and its operator would come back here for ever.
            answer = getattr(self, _REFLECTED[ufunc], declined)(inputs[0][()])
            if answer is NotImplemented and name in ("equal", "not_equal"):
                return name == "not_equal"
            return answer
        # The loop would call Series.degrees, which is another thing.
        if name in ("degrees", "rad2deg"):
            return self * 180 / pi
        if name in ("radians", "deg2rad"):
            return self * pi / 180
        if name in ("arctan2", "hypot") and is_number(inputs[0]) and isinstance(self, NumberLike):
            inputs = (inputs[1].ring(inputs[0]), self)
        try:
            boxed = (np.array(x, object) if isinstance(x, Waves) else x for x in inputs)
            return getattr(ufunc, method)(*boxed, **options)
        except TypeError as error:
            if not isinstance(error.__cause__, AttributeError):
                raise
        raise NotANumberError(f"np.{name} {self._not_for_numpy()}")

    def _not_for_numpy(self) -> str:
        return f"takes no angle; {self} can stand only inside cos or sin"


class NumberLike(Waves):
    """The habits of a series. Those of a number hold for a constant, and any other series says what to do."""

    __slots__ = ()

    arcsin, arctan = _method("asin"), _method("atan")
    sinh, cosh = _method("sinh"), _method("cosh")
    exp, log, sqrt = _method("exp"), _method("log"), _method("sqrt")

    def arccos(self: Any) -> Series | Phase:
        """The inverse cosine, for `np.arccos`: pi/2 less the inverse sine. In an exact ring it is a
        `Phase`.
        """
        from poisson.algebra.pi import pi

        return pi / 2 - self.arcsin()

    def arctan2(self: Any, x: Operand) -> Series | Phase:
        """The polar angle of the point (x, self), for `np.arctan2`.

        >>> np.arctan2(ps.Ring("y", order=3)["y"], 1)
        y - 1/3*y**3
        """
        from poisson.algebra.elementary import polar_angle

        return polar_angle(self, self.ring.zero + x)

    def hypot(self: Any, other: Operand) -> Series:
        """The square root of self**2 + other**2, for `np.hypot`.

        >>> np.hypot(ps.Ring("x", order=2)["x"], 1)
        1 + 1/2*x**2
        """
        return (self * self + cast(Any, other) * other).sqrt()

    def arcsinh(self: Any) -> Series:
        """The inverse hyperbolic sine of a small series, for `np.arcsinh`."""
        from poisson.algebra.elementary import hyperbolic_arcsine

        return hyperbolic_arcsine(self)

    def arctanh(self: Any) -> Series:
        """The inverse hyperbolic tangent of a small series, for `np.arctanh`."""
        from poisson.algebra.elementary import hyperbolic_arctangent

        return hyperbolic_arctangent(self)

    def tanh(self: Any) -> Series:
        """The hyperbolic tangent of a small series, for `np.tanh`."""
        return self.sinh() / self.cosh()

    def _not_for_numpy(self) -> str:
        return "takes no series; write it with ps.exp, ps.log and **, or evaluate the series first"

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

    # Without these, math would round an exact constant to a float first.

    __trunc__ = __int__

    def __floor__(self) -> int:
        return math.floor(self._real("floor()", "evaluate it"))

    def __ceil__(self) -> int:
        return math.ceil(self._real("ceil()", "evaluate it"))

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
