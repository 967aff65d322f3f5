"""Numbers as digits. Nothing here depends on the precision that mpmath is set to."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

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
    if isinstance(number, float):
        return repr(float(number))
    numerator = integer_digits(number.numerator)
    return numerator if number.denominator == 1 else f"{numerator}/{integer_digits(number.denominator)}"


def integer_digits(integer: int) -> str:
    # str() refuses integers of more than a few thousand digits.
    return str(integer) if integer.bit_length() < 2000 else f"{Decimal(integer):f}"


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
