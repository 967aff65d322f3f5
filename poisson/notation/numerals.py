"""Numbers as digits. Nothing here depends on the precision that mpmath is set to."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from poisson.support.integers import MOST_BITS_FOR_STR, fraction_digits, fraction_repr, integer_digits

if TYPE_CHECKING:
    from poisson import Ring
    from poisson.fields.field import Field

# Each stands for the imaginary unit in a complex ring that has no symbol of that name.
IMAGINARY_NAMES = ("i", "I", "j")
DOUBLE_DIGITS = 17
# Past this power of two, finding the shortest decimal would cost more than it is worth.
_FARTHEST_SHORTENED = 2**16


def imaginary_names(ring: Ring) -> list[str]:
    return [
        name for name in IMAGINARY_NAMES if name not in ring.variable_names and name not in ring.angle_names
    ]


def format_number(number: Fraction | float) -> str:
    return repr(float(number)) if isinstance(number, float) else fraction_digits(number)


def printable(expression: Any) -> Any:
    """A SymPy expression in which each very long integer is a symbol named by its digits, for printing."""
    import sympy

    def spelled(number: Any) -> Any:
        above, below = (sympy.Symbol(integer_digits(k)) if k > 1 else k for k in (abs(number.p), number.q))
        return (-above if number.p < 0 else above) / below

    numbers = expression.atoms(sympy.Rational)
    long = {x: spelled(x) for x in numbers if max(abs(x.p), x.q).bit_length() >= MOST_BITS_FOR_STR}
    return expression.xreplace(long) if long else expression


def number_repr(number: Any) -> str:
    """What repr gives, however many digits the number has."""
    if isinstance(number, Fraction):
        return fraction_repr(number)
    return integer_digits(number) if type(number) is int else repr(number)


def real_text(field: Field, number: Any, digits: int | None = None) -> str:
    """A real scalar of the field: all that it takes to read it back, or a float to some digits."""
    if field.precision is not None:
        return long_decimal(number, field.precision, digits)
    return format_number(number) if digits is None or field.is_exact else f"{number:.{digits}g}"


def decimal_digits(bits: int) -> int:
    """As many digits as tell any two floats of this precision apart."""
    return math.ceil(bits * math.log10(2)) + 1


def long_decimal(number: Fraction, bits: int, digits: int | None = None) -> str:
    """The decimal of a float of this precision, without the last digits if it reads back without them."""
    from mpmath import libmp

    # mpmath takes long to strip many zeros itself.
    above, below = (max(0, (x & -x).bit_length() - 1) for x in (number.numerator, number.denominator))
    odd = libmp.from_rational(number.numerator >> above, number.denominator >> below, bits, "n")
    binary = libmp.mpf_shift(odd, above - below)

    def written(count: int) -> str:
        return libmp.to_str(binary, count, min_fixed=-5, max_fixed=max(count, 1))

    most = decimal_digits(bits)
    if digits is not None and digits < most:
        return written(digits)
    if abs(binary[2]) < _FARTHEST_SHORTENED + bits:
        for count in range(max(1, most - 3), most + 1):
            text = written(count)
            if libmp.from_rational(*Decimal(text).as_integer_ratio(), bits, "n") == binary:
                return text
    return written(most + 1)
