"""The value of a formula's tree in a ring."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

import poisson as ps
from poisson.errors import LimitError, PoissonError
from poisson.notation.grammar import unknown
from poisson.notation.tree import (
    MOST_BITS,
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    bit_size,
    powers_of,
    quote,
    too_many_digits,
)

if TYPE_CHECKING:
    from poisson import Ring, Series

FUNCTIONS = ("cos", "sin", "tan", "exp", "log", "ln", "sqrt")
LARGEST_EXPONENT = 2**62
HIGHEST_GROWING_POWER = 1000


@dataclass(frozen=True)
class Argument:
    """Multiples of angles, plus a shift. The multiples need to be whole only under a cosine or sine."""

    multiples: Mapping[str, Fraction]
    shift: Fraction | Series = Fraction(0)


# Numbers stay exact as long as they can, so that no cutoff or rounding acts on half a coefficient.
Value: TypeAlias = "Fraction | Series | Argument"
PlainTerm: TypeAlias = "tuple[Fraction | float, list[int], list[int], str]"


class Evaluator:
    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.variables = {name: index for index, name in enumerate(ring.variable_names)}
        self.angles = {name: index for index, name in enumerate(ring.angle_names)}

    def series(self, node: Node) -> Series:
        try:
            return self.as_series(self.value(node), node)
        except OverflowError:
            raise LimitError(f"a number in {quote(node)} is too large") from None

    def value(self, node: Node) -> Value:
        match node:
            case Number(number):
                return number
            case Name(name):
                return self.name(name)
            case Sum(terms):
                return self.sum(terms)
            case Power(base, exponent) if not _is_whole(exponent):
                return self.power(self.value(base), self.exponent(exponent), base)
            case Product() | Power():
                return self.product(powers_of(node), node)
            case Call(function, (argument,)):
                return self.call(function, argument)
        raise PoissonError(f"the function in {quote(node)} takes one argument")

    def name(self, name: str) -> Value:
        if name in self.variables:
            return self.ring.variables[self.variables[name]]
        if name in self.angles:
            return Argument({name: Fraction(1)})
        if name == "pi" and self.ring.field == "float":
            return Fraction(math.pi)
        raise unknown("name", name, [*self.variables, *self.angles])

    def as_series(self, value: Value, node: Node) -> Series:
        if isinstance(value, Argument):
            raise PoissonError(
                f"{quote(node)} is not a Poisson series: an angle may stand only inside cos or sin, "
                "multiplied by a whole number"
            )
        return self.ring(self.coefficient(value)) if isinstance(value, Fraction) else value

    def coefficient(self, number: Fraction) -> Fraction | float:
        if self.ring.field != "float":
            return number
        rounded = float(number)
        if number and not rounded and not self.ring.cutoff:
            raise LimitError("a number in the formula is too small for a float, and would become zero")
        return rounded

    def sum(self, nodes: Iterable[Node]) -> Value:
        plain_terms, values = [], []
        for node in nodes:
            if term := self.plain_term(node):
                plain_terms.append(term)
            else:
                values.append(self.value(node))
        return self.add([*values, self.ring.from_terms(plain_terms)] if plain_terms else values)

    def add(self, values: Iterable[Value]) -> Value:
        multiples: dict[str, Fraction] = {}
        number, parts = Fraction(0), []
        for value in values:
            if isinstance(value, Argument):
                for name, multiple in value.multiples.items():
                    multiples[name] = _checked(multiples.get(name, 0) + multiple)
                value = value.shift
            if isinstance(value, Fraction):
                number = _checked(number + value)
            else:
                parts.append(value)
        shift = ps.total([*parts, self.ring(self.coefficient(number))]) if parts else number
        multiples = {name: multiple for name, multiple in multiples.items() if multiple}
        return Argument(multiples, shift) if multiples else shift

    def plain_term(self, node: Node) -> PlainTerm | None:
        """The node as one term, if it is written as one: a long sum of them is read in one pass."""
        number, exponents, harmonic = Fraction(1), [0] * len(self.variables), None
        for base, power in powers_of(node):
            match base:
                case Number(value):
                    number = _checked(number * _number_power(value, power, base))
                case Name(name) if name in self.variables and abs(power) < LARGEST_EXPONENT:
                    exponents[self.variables[name]] += power
                case Call("cos" | "sin", (argument,)) if power == 1 and not harmonic and _is_linear(argument):
                    harmonic = base
                case _:
                    return None
        if harmonic is None:
            return (
                (self.coefficient(number), exponents, [0] * len(self.angles), "cos")
                if any(exponents)
                else None
            )
        angle = self.value(harmonic.arguments[0])
        if (
            not isinstance(angle, Argument)
            or angle.shift != 0
            or not angle.multiples.keys() <= self.angles.keys()
        ):
            return None
        multiples = whole_multiples(angle, harmonic.arguments[0])
        return self.coefficient(number), exponents, self.multipliers(multiples), harmonic.function

    def multipliers(self, multiples: Mapping[str, int]) -> list[int]:
        return [multiples.get(name, 0) for name in self.angles]

    def product(self, powers: list[tuple[Node, int]], node: Node) -> Value:
        # Variables are gathered first, so that e**9/e**8 is e even in a ring of order 7.
        monomial: Counter[str] = Counter()
        values, divisors = [], []
        for base, power in powers:
            if isinstance(base, Name) and base.name in self.variables:
                monomial[base.name] += _checked_exponent(power, base)
                continue
            value = self.value(base)
            if power == -1 and not isinstance(value, Fraction):
                divisors.append(self.nonzero(value, base))
            else:
                values.append(self.power(value, Fraction(power), base))
        if any(monomial.values()):
            exponents = [monomial[name] for name in self.variables]
            values.append(self.ring.from_terms([(1, exponents, [0] * len(self.angles), "cos")]))
        product = self.multiply(values, node)
        # A quotient can be right further than a product with the reciprocal.
        for divisor in divisors:
            dividend = self.as_series(product, node)
            product = dividend / divisor if len(dividend) else dividend * divisor**-1
        return product

    def nonzero(self, value: Value, node: Node) -> Series:
        """A divisor or a radicand."""
        return self.as_series(value, node)

    def multiply(self, values: Iterable[Value], node: Node) -> Value:
        number, others = Fraction(1), []
        for value in values:
            if isinstance(value, Fraction):
                number = _checked(number * value)
            else:
                others.append(value)
        if not others:
            return number
        if len(others) == 1 and isinstance(angle := others[0], Argument):
            multiples = {name: _checked(number * multiple) for name, multiple in angle.multiples.items()}
            shift = self.multiply([number, angle.shift], node)
            return self.add([Argument(multiples), shift])
        product, *factors = (self.as_series(other, node) for other in others)
        if self.ring.field == "float" and abs(number) > 1:
            # A large coefficient goes in before the cutoff can drop what it would have enlarged.
            product, number = product * float(number), Fraction(1)
        for factor in factors:
            product = product * factor
        return product if number == 1 else product * self.coefficient(number)

    def exponent(self, node: Node) -> Fraction:
        value = self.value(node)
        number = None if isinstance(value, Argument) else constant_of(value)
        if number is None:
            raise PoissonError(f"an exponent must be a number, not {quote(node)}")
        return number

    def power(self, value: Value, exponent: Fraction, base: Node) -> Value:
        if exponent == 1:
            return value
        if isinstance(value, Fraction):
            if exponent.denominator == 1:
                return _number_power(value, exponent.numerator, base)
            if self.ring.field == "float" and value > 0:
                return Fraction(float(value) ** float(exponent))
        needs_leading_term = exponent < 0 or exponent.denominator != 1
        series = self.nonzero(value, base) if needs_leading_term else self.as_series(value, base)
        _checked_exponent(int(exponent), base)
        if exponent > HIGHEST_GROWING_POWER and self.grows(series):
            raise LimitError(
                f"the power of {quote(base)} is too large: in a formula, a power that no truncation "
                f"keeps short is at most {HIGHEST_GROWING_POWER}; in Python, ** on a series has no such bound"
            )
        if exponent.denominator == 1:
            return series**exponent.numerator
        if self.ring.field == "rational":
            _checked_exponent(exponent.denominator, base)
        return series**exponent

    def grows(self, series: Series) -> bool:
        """Whether each further power has more terms, whatever the ring's order."""
        if self.ring.limits or self.ring.cutoff or not len(series):
            return False
        lowest = series.degrees()[0]
        if self.ring.order is not None and lowest > 0:
            return False
        kept = series if self.ring.order is None else series.truncate(lowest)
        return len(kept) > 1 or any(any(term.multipliers) for term in kept.leading_terms(1))

    def call(self, function: str, node: Node) -> Value:
        value = self.value(node)
        if function == "sqrt":
            return self.power(value, Fraction(1, 2), node)
        if function in ("cos", "sin"):
            return self.circular(function, value, node)
        if function == "tan":
            secant = self.power(self.circular("cos", value, node), Fraction(-1), Call("cos", (node,)))
            return self.multiply([self.circular("sin", value, node), secant], node)
        if function not in FUNCTIONS:
            raise unknown("function", function, FUNCTIONS)
        return (ps.exp if function == "exp" else ps.log)(self.as_series(value, node))

    def circular(self, kind: str, value: Value, node: Node) -> Series:
        function = ps.cos if kind == "cos" else ps.sin
        if not isinstance(value, Argument):
            return function(self.as_series(value, node))
        angle = self.ring.angle(self.multipliers(whole_multiples(value, node)))
        is_bare = isinstance(value.shift, Fraction) and not value.shift
        return function(angle if is_bare else angle + self.as_series(value.shift, node))


def whole_multiples(argument: Argument, node: Node) -> dict[str, int]:
    for name, multiple in argument.multiples.items():
        if multiple.denominator != 1:
            raise PoissonError(f"the multiple of {name} in {quote(node)} must be a whole number")
        if abs(multiple) >= LARGEST_EXPONENT:
            raise LimitError(f"the multiple of {name} in {quote(node)} is too large")
    return {name: multiple.numerator for name, multiple in argument.multiples.items()}


def is_complete(series: Series) -> bool:
    return series.order is None and all(limit is None for limit in series.limits.values())


def constant_of(value: Fraction | Series) -> Fraction | None:
    """The number that a value is, if it is exactly one."""
    if isinstance(value, Fraction):
        return value
    if len(value) > 1 or not is_complete(value):
        return None
    for coefficient, exponents, multipliers, _ in value.terms():
        return None if any(exponents) or any(multipliers) else Fraction(coefficient)
    return Fraction(0)


def _is_whole(node: Node) -> bool:
    return isinstance(node, Number) and node.value.denominator == 1


def _is_linear(node: Node) -> bool:
    """Whether a node is a sum of products of numbers and names, which costs nothing to evaluate."""
    terms = node.terms if isinstance(node, Sum) else (node,)
    return all(isinstance(base, Number | Name) for term in terms for base, _ in powers_of(term))


def _checked(number: Fraction) -> Fraction:
    if bit_size(number) > MOST_BITS:
        raise too_many_digits("a coefficient")
    return number


def _checked_exponent(power: int, base: Node) -> int:
    if abs(power) >= LARGEST_EXPONENT:
        raise LimitError(f"the power of {quote(base)} is too large")
    return power


def _number_power(number: Fraction, power: int, base: Node) -> Fraction:
    if power == 1:
        return number
    if not number and power < 0:
        raise PoissonError(f"division by zero: the formula divides by {quote(base)}")
    if (bit_size(number) - 1) * abs(power) > MOST_BITS:
        raise too_many_digits(f"the power of {quote(base)}")
    return number**power
