"""The constant pi, kept exact so that every ring can shift an angle by a quarter turn."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from poisson.algebra.habits import Waves
from poisson.errors import PoissonError
from poisson.fields.scalars import exact_real, is_number
from poisson.support.integers import integer_digits

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series


@dataclass(frozen=True, slots=True, repr=False)
class PiMultiple(Waves):
    """`factor` * pi + `rest`, kept exact. `poisson.pi` is the one with the factor 1.

    Shifts of angles by multiples of pi/2 are exact in every ring. Beside a series of floats it is a number,
    to the precision of that ring.

    >>> l = ps.Ring(angles="l")["l"]
    >>> ps.cos(l + ps.pi / 2)
    -sin(l)
    """

    factor: Fraction
    rest: Any = 0

    def series(self, ring: Ring) -> Series:
        if self.factor and ring._field.is_exact:
            raise PoissonError(
                f"{self} is irrational: an exact ring holds pi only as a shift of an angle by a multiple of "
                "pi/2; give it a symbol of its own, or use a ring with field='float'"
            )
        value = ring._constant(self.factor * Fraction(ring._field.real.pi()) if self.factor else 0)
        return value + self.rest if self.rest else value

    def __add__(self, other: Any) -> Any:
        if isinstance(other, PiMultiple):
            return PiMultiple(self.factor + other.factor, self.rest + other.rest)
        if is_number(other):
            return PiMultiple(self.factor, self.rest + other)
        if not _is_series(other):
            return NotImplemented
        ring = other.ring
        if self.factor and ring._field.is_exact:
            return ring.angle([0] * len(ring.angle_names)) + other + self
        return other + self.series(ring)

    __radd__ = __add__

    def __neg__(self) -> PiMultiple:
        return PiMultiple(-self.factor, -self.rest)

    def __pos__(self) -> PiMultiple:
        return self

    def __sub__(self, other: Any) -> Any:
        return -(-self + other)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    @overload
    def __mul__(self, other: float | Fraction) -> PiMultiple: ...
    @overload
    def __mul__(self, other: Series) -> Series: ...
    def __mul__(self, other: Any) -> Any:
        if isinstance(other, numbers.Real):
            return PiMultiple(self.factor * exact_real(other, 53), self.rest and self.rest * other)
        if is_number(other) or isinstance(other, PiMultiple):
            raise _not_a_multiple()
        return other * self.series(other.ring) if _is_series(other) else NotImplemented

    __rmul__ = __mul__

    @overload
    def __truediv__(self, other: float | Fraction) -> PiMultiple: ...
    @overload
    def __truediv__(self, other: Series) -> Series: ...
    @overload
    def __truediv__(self, other: PiMultiple) -> Fraction: ...
    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, numbers.Real):
            if not other:
                raise PoissonError(f"division of {self} by zero")
            return self * (1 / exact_real(other, 53))
        if isinstance(other, PiMultiple) and other.factor and not (self.rest or other.rest):
            return self.factor / other.factor
        if not _is_series(other):
            raise _not_a_multiple()
        return self.series(other.ring) / other

    def __rtruediv__(self, other: Any) -> Any:
        if not _is_series(other):
            raise _not_a_multiple()
        return other / self.series(other.ring)

    def __pow__(self, other: Any) -> Any:
        raise _not_a_multiple()

    def __bool__(self) -> bool:
        return bool(self.factor or self.rest)

    def __float__(self) -> float:
        return float(self.factor * Fraction(math.pi) + self.rest)

    def __lt__(self, other: Any) -> Any:
        return float(self) < other

    def __le__(self, other: Any) -> Any:
        return float(self) <= other

    def __gt__(self, other: Any) -> Any:
        return float(self) > other

    def __ge__(self, other: Any) -> Any:
        return float(self) >= other

    def _not_for_numpy(self) -> str:
        return "takes no exact multiple of pi; use math.pi, or R(ps.pi) in a ring R of floats"

    def __repr__(self) -> str:
        top, bottom = map(integer_digits, self.factor.as_integer_ratio())
        text = {"0": "0", "1": "pi", "-1": "-pi"}.get(top, f"{top}*pi") + (
            f"/{bottom}" if bottom != "1" else ""
        )
        return f"{text} + {self.rest}" if self.rest else text


def _is_series(value: Any) -> bool:
    return hasattr(value, "_terms")


def _not_a_multiple() -> PoissonError:
    return PoissonError(
        "ps.pi stays exact only in sums and real multiples; write R(ps.pi) for its value in the ring R, "
        "or math.pi for a float"
    )


pi = PiMultiple(Fraction(1))
"""π. Shifts of angles by multiples of π/2 are exact in every ring; beside floats it is a number."""
