"""Integers and fractions as text, past Python's limit on their digits."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

# str() refuses integers past the process's limit, which may be as low as 640 digits.
MOST_BITS_FOR_STR = 2000


def integer_digits(integer: int) -> str:
    return str(integer) if integer.bit_length() < MOST_BITS_FOR_STR else f"{Decimal(integer):f}"


def fraction_digits(number: Fraction) -> str:
    numerator = integer_digits(number.numerator)
    return numerator if number.denominator == 1 else f"{numerator}/{integer_digits(number.denominator)}"


def fraction_repr(number: Fraction) -> str:
    return f"Fraction({integer_digits(number.numerator)}, {integer_digits(number.denominator)})"
