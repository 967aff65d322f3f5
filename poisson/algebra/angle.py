"""Arguments of sines and cosines."""

from __future__ import annotations

import numbers
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NoReturn, Self, overload

from poisson.algebra.habits import NotANumberError, Waves, declined
from poisson.algebra.pi import PiMultiple
from poisson.errors import PoissonError
from poisson.fields.scalars import as_integer, is_number
from poisson.storage.keys import dtype_for

if TYPE_CHECKING:
    import numpy as np

    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series
    from poisson.hints import Operand

_NO_OFFSET = PiMultiple(Fraction(0))


class _Argument(Waves):
    """Subtraction and scaling, in terms of what each kind of argument defines."""

    __slots__ = ()

    def __add__(self, other: Any) -> Any:
        raise NotImplementedError

    def _scaled(self, factor: int) -> Any:
        raise NotImplementedError

    def __radd__(self, other: Operand | PiMultiple) -> Phase:
        return self.__add__(other)

    def __neg__(self) -> Self:
        return self._scaled(-1)

    def __pos__(self) -> Self:
        return self

    @overload
    def __sub__(self, other: Angle) -> Self: ...
    @overload
    def __sub__(self, other: Phase | Operand | PiMultiple) -> Phase: ...
    def __sub__(self, other: Any) -> Any:
        if isinstance(other, numbers.Integral):
            other = int(other)  # NumPy's integers can wrap when negated
        return self.__add__(-other) if hasattr(other, "__neg__") else declined(other)

    def __rsub__(self, other: Operand | PiMultiple) -> Phase:
        return (-self).__add__(other)

    def __mul__(self, factor: int | np.integer) -> Self:
        if type(factor) is int:
            return self._scaled(factor)
        if is_number(factor) or hasattr(factor, "ring") or isinstance(factor, PiMultiple):
            return self._scaled(as_integer(factor, f"a factor of the angle {self}"))
        return declined(factor)

    __rmul__ = __mul__

    def _divided(self, divisor: int) -> Any:
        """None if a multiplier would not be whole."""
        raise NotImplementedError

    def __truediv__(self, other: int | np.integer) -> Self:
        if isinstance(other, numbers.Integral) and other and (part := self._divided(int(other))) is not None:
            return part
        raise PoissonError(
            f"the angle {self} scales by integers only; declare the fraction of it as an angle"
        )

    def __rtruediv__(self, other: object) -> NoReturn:
        raise PoissonError(f"cannot divide by the angle {self}; it can stand only inside cos or sin")

    def __pow__(self, other: object) -> NoReturn:
        raise PoissonError(f"the angle {self} has no powers; it can stand only inside cos or sin")

    def __abs__(self) -> Any:
        raise NotANumberError(f"the angle {self} has no size; it can stand only inside cos or sin")

    def __lt__(self, other: Any) -> Any:
        raise NotANumberError(f"the angle {self} has no size to compare; sort angles by their multipliers")

    __le__ = __gt__ = __ge__ = __lt__


class Angle(_Argument):
    """An integer combination of a ring's angles: the argument of a cosine or a sine.

    Get one from `ring.angles`. Angles add and subtract, and scale by integers. Adding a series gives a
    `Phase`. An angle is not a series, and can stand only inside `cos` or `sin`.

    >>> l, g = ps.Ring(angles="l g").angles
    >>> ps.sin(g - 2 * l)
    -sin(2*l - g)
    """

    __slots__ = ("_multipliers", "_ring")

    def __init__(self, ring: Ring, multipliers: tuple[int, ...]) -> None:
        dtype_for(max(map(abs, multipliers), default=0))
        self._ring = ring
        self._multipliers = multipliers

    @property
    def ring(self) -> Ring:
        """The ring whose angles are combined."""
        return self._ring

    @property
    def multipliers(self) -> tuple[int, ...]:
        """An integer for each of the ring's angles, in the order of `ring.angle_names`.

        >>> l, g = ps.Ring(angles="l g").angles
        >>> (g - 2 * l).multipliers
        (-2, 1)
        """
        return self._multipliers

    @overload
    def __add__(self, other: Angle) -> Angle: ...
    @overload
    def __add__(self, other: Phase | Operand | PiMultiple) -> Phase: ...
    def __add__(self, other: Any) -> Any:
        if isinstance(other, Angle):
            self._ring._require_same(other._ring)
            return Angle(self._ring, tuple(map(int.__add__, self._multipliers, other._multipliers)))
        if isinstance(other, numbers.Rational) and other == 0:
            return self
        if isinstance(other, PiMultiple):
            return Phase(self, self._ring.zero) + other
        shift = self._ring._member(other)
        return declined(other) if shift is None else Phase(self, shift)

    def _scaled(self, factor: int) -> Angle:
        return Angle(self._ring, tuple(factor * multiplier for multiplier in self._multipliers))

    def _divided(self, divisor: int) -> Angle | None:
        if any(multiplier % divisor for multiplier in self._multipliers):
            return None
        return Angle(self._ring, tuple(multiplier // divisor for multiplier in self._multipliers))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Angle):
            return NotImplemented
        return self._multipliers == other._multipliers and self._ring == other._ring

    def __hash__(self) -> int:
        return hash((self._ring, self._multipliers))

    def __repr__(self) -> str:
        from poisson.notation.text import format_angle

        return format_angle(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._ring.angle, (self._multipliers,)


class Phase(_Argument):
    """An angle plus a series, as in `l + e * sin(l)`, and perhaps a multiple of pi.

    It is `angle + shift + offset`. Its cosine and sine are expanded in powers of the shift, which must
    be small.

    >>> R = ps.Ring("e", "l", order=1)
    >>> ps.cos(R["l"] + R("e sin l"))
    cos(l) - 1/2*e + 1/2*e*cos(2*l)
    """

    __slots__ = ("_angle", "_offset", "_shift")

    def __init__(self, angle: Angle, shift: Series, offset: PiMultiple = _NO_OFFSET) -> None:
        self._angle = angle
        self._shift = shift
        self._offset = offset

    @property
    def ring(self) -> Ring:
        """The ring of the angle and of the shift."""
        return self._angle.ring

    @property
    def angle(self) -> Angle:
        """The part that is an integer combination of the ring's angles.

        >>> R = ps.Ring("e", "l")
        >>> (2 * (R["l"] + R("e sin l"))).angle
        2*l
        """
        return self._angle

    @property
    def shift(self) -> Series:
        """The series that is added to the angle.

        >>> R = ps.Ring("e", "l")
        >>> (2 * (R["l"] + R("e sin l"))).shift
        2*e*sin(l)
        """
        return self._shift

    @property
    def offset(self) -> PiMultiple:
        """The multiple of `pi` that is added to the angle. It is no part of `shift`."""
        return self._offset

    def __add__(self, other: Angle | Phase | Operand | PiMultiple) -> Phase:
        if isinstance(other, Phase):
            return Phase(self._angle + other._angle, self._shift + other._shift, self._offset + other._offset)
        if isinstance(other, Angle):
            return Phase(self._angle + other, self._shift, self._offset)
        if isinstance(other, PiMultiple):
            return Phase(self._angle, self._shift + other.rest, self._offset + PiMultiple(other.factor))
        shift = self.ring._member(other)
        return declined(other) if shift is None else Phase(self._angle, self._shift + shift, self._offset)

    def _scaled(self, factor: int) -> Phase:
        return Phase(factor * self._angle, factor * self._shift, factor * self._offset)

    def _divided(self, divisor: int) -> Phase | None:
        angle = self._angle._divided(divisor)
        return None if angle is None else Phase(angle, self._shift / divisor, self._offset / divisor)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Phase):
            return NotImplemented
        return self._angle == other._angle and self._shift == other._shift and self._offset == other._offset

    def __hash__(self) -> int:
        return hash((self._angle, self._shift))

    def __repr__(self) -> str:
        if not self._offset:
            return f"{self._angle!r} + ({self._shift!r})"
        pieces = [repr(self._angle)] * any(self._angle.multipliers) + [repr(self._offset)]
        return " + ".join(pieces + [f"({self._shift!r})"] * bool(len(self._shift))).replace("+ -", "- ")

    def __reduce__(self) -> tuple[Any, ...]:
        return Phase, (self._angle, self._shift, self._offset)
