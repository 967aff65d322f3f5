"""The tree of a formula. Sums and products are flat, so a long formula is not a deep one."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from poisson.errors import LimitError
from poisson.notation.numerals import format_number
from poisson.storage.gaussian import Gaussian

DEEPEST_NESTING = 60
MOST_DIGITS = 100_000
MOST_BITS = MOST_DIGITS * 10 // 3
LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Number:
    value: Fraction


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Sum:
    terms: tuple[Node, ...]


@dataclass(frozen=True)
class Product:
    factors: tuple[Node, ...]
    divisors: tuple[Node, ...] = ()


@dataclass(frozen=True)
class Power:
    base: Node
    exponent: Node


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple[Node, ...]


Node: TypeAlias = Number | Name | Sum | Product | Power | Call

# No symbol can have these names.
PI, EULER, IMAGINARY_UNIT, REMAINDER = "%pi", "%e", "%i", "%O"
MINUS_ONE = Number(Fraction(-1))
ROOT_OF_MINUS_ONE = Call("sqrt", (MINUS_ONE,))


def negated(node: Node) -> Node:
    match node:
        case Number(value):
            return Number(-value)
        case Product(factors, divisors):
            return Product((MINUS_ONE, *factors), divisors)
    return Product((MINUS_ONE, node))


def powers_of(node: Node) -> list[tuple[Node, int]]:
    """A product taken apart into bases and their literal integer powers."""
    match node:
        case Product(factors, divisors):
            parts = [(factor, 1) for factor in factors] + [(divisor, -1) for divisor in divisors]
        case Power(base, Number(value)) if value.denominator == 1:
            parts = [(base, value.numerator)]
        case _:
            return [(node, 1)]
    powers = []
    for part, outer in parts:
        inner = powers_of(part)
        # A division must not be cancelled before it is tried, or 1/(1/0) would pass for zero.
        hides_division = outer <= 0 and any(power < 0 and not isinstance(base, Name) for base, power in inner)
        powers += [(part, outer)] if hides_division else [(base, power * outer) for base, power in inner]
    return powers


def bit_size(number: Fraction | Gaussian) -> int:
    if isinstance(number, Gaussian):
        return max(bit_size(number.real), bit_size(number.imag))
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def too_many_digits(what: str) -> LimitError:
    return LimitError(f"{what} is too large: a number in a formula has at most {MOST_DIGITS:,} digits")


def too_deep() -> LimitError:
    return LimitError(f"the formula is nested more than {DEEPEST_NESTING} levels deep")


def quote(subject: Node | str) -> str:
    """A part of a formula, short enough for an error message."""
    text = subject if isinstance(subject, str) else _text(subject)
    return repr(text if len(text) <= LONGEST_QUOTE else text[: LONGEST_QUOTE - 3] + "...")


def _text(node: Node) -> str:
    match node:
        case Number(value):
            return format_number(value)
        case Name(name):
            return name.removeprefix("%")
        case Sum(terms):
            return " + ".join(map(_text, terms[:LONGEST_QUOTE])).replace("+ -", "- ")
        case Product(factors, divisors):
            sign, shown = ("-", factors[1:]) if factors[0] == MINUS_ONE and factors[1:] else ("", factors)
            above = "*".join(_operand(factor, Sum) for factor in shown[:LONGEST_QUOTE])
            below = [_operand(divisor, Sum, Product) for divisor in divisors[:LONGEST_QUOTE]]
            return "/".join([sign + above, *below])
        case Power(base, exponent):
            return "**".join(_operand(part, Sum, Product, Power) for part in (base, exponent))
        case Call(function, arguments):
            return f"{function}({', '.join(map(_text, arguments[:LONGEST_QUOTE]))})"


def _operand(node: Node, *looser: type) -> str:
    text = _text(node)
    is_plain = not isinstance(node, looser) and (not isinstance(node, Number) or text.isdigit())
    return text if is_plain else f"({text})"
