"""The value of a formula's tree in a ring."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

import poisson as ps
from poisson.algebra.truncation import is_complete
from poisson.errors import LimitError, PoissonError
from poisson.fields import field_of
from poisson.fields.scalars import Scalar, exact_value
from poisson.notation.half_angles import Waves, collected, product_terms, terms_of, wave_of
from poisson.notation.numerals import imaginary_names
from poisson.notation.quarter_turns import QuarterTurns
from poisson.notation.spelling import unknown
from poisson.notation.tree import (
    MOST_BITS,
    PI,
    ROOT_OF_MINUS_ONE,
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
from poisson.storage.gaussian import Gaussian

if TYPE_CHECKING:
    from poisson import Ring, Series

# Each is a quotient of two others, or a reciprocal.
_QUOTIENTS = {"tan": ("sin", "cos"), "cot": ("cos", "sin"), "sec": (None, "cos"), "csc": (None, "sin")}
_QUOTIENTS |= {"tanh": ("sinh", "cosh")}
_OF_SERIES = ("exp", "log", "ln", "asin", "atan", "sinh", "cosh")
FUNCTIONS = ("cos", "sin", "sqrt", *_OF_SERIES, *_QUOTIENTS)
LARGEST_EXPONENT = 2**62
HIGHEST_GROWING_POWER = 1000
UNIT = Gaussian(0, 1)

# A Gaussian here always has an imaginary part.
Exact: TypeAlias = Fraction | Gaussian


@dataclass(frozen=True)
class Argument:
    """Multiples of angles, plus a shift. The multiples need to be whole only under a cosine or sine."""

    multiples: Mapping[str, Exact]
    shift: Exact | Series = Fraction(0)

    @property
    def is_bare(self) -> bool:
        """A shift that the truncation has emptied equals 0, but counts: it still bounds the order."""
        return isinstance(self.shift, Fraction) and not self.shift


# Numbers stay exact as long as they can, so that no cutoff or rounding acts on half a coefficient.
Value: TypeAlias = "Exact | Series | Argument | Waves"
PlainTerm: TypeAlias = "tuple[Scalar, list[Any], list[int], str]"


class Evaluator:
    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.variables = {name: index for index, name in enumerate(ring.variable_names)}
        self.angles = {name: index for index, name in enumerate(ring.angle_names)}
        self.field = field_of(ring)
        self.roots = ring.roots
        self.units = imaginary_names(ring) if self.field.is_complex else []
        self.constants = [*self.units, "pi"]
        if self.field.is_exact and "π" in (*self.variables, *self.angles):
            self.constants.remove("pi")
        self.is_truncated = ring.order is not None or bool(ring.limits)

    def series(self, node: Node) -> Series:
        names_of_pi = [] if "pi" in self.variables or "pi" in self.angles else ["pi"]
        node = QuarterTurns(names_of_pi, self.units).removed(node)
        try:
            return self.as_series(self.sum(node.terms if isinstance(node, Sum) else [node]), node)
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
        if name in self.units:
            return UNIT
        if name in ("pi", PI):
            if self.field.is_exact:
                raise PoissonError(
                    "'pi' is not rational: an exact ring takes only multiples of pi/2, inside cos or sin. "
                    'Make it a variable, or use field="float"'
                )
            return Fraction(self.field.real.pi())
        raise unknown("name", name, [*self.variables, *self.angles])

    def as_series(self, value: Value, node: Node) -> Series:
        if isinstance(value, Waves):
            raise value.refusal
        if isinstance(value, Argument):
            raise PoissonError(
                f"{quote(node)} is not a Poisson series: an angle may stand only inside cos or sin, "
                "multiplied by a whole number"
            )
        return self.ring(self.coefficient(value)) if isinstance(value, Exact) else value

    def coefficient(self, number: Exact) -> Scalar:
        try:
            scalar = self.field.scalar(number)
        except PoissonError:
            raise OverflowError from None
        vanishes = not self.field.is_exact and (
            (number.real and not scalar.real) or (number.imag and not scalar.imag)
        )
        if vanishes and not self.ring.cutoff:
            raise LimitError("a number in the formula is too small for a float, and would become zero")
        return scalar

    def sum(self, nodes: Iterable[Node]) -> Value:
        plain_terms, values = [], []
        for node in self.distributed(nodes) if self.is_truncated else nodes:
            if term := self.plain_term(node):
                plain_terms.append(term)
            else:
                values.append(self.value(node))
        if plain_terms:
            values.append(self.ring.from_terms(plain_terms))
        return values[0] if len(values) == 1 else self.add(values)

    def distributed(self, nodes: Iterable[Node]) -> Iterator[Node]:
        """Powers taken into the written sum that they multiply, so e^-3 (1 + e^8) is whole at order 5."""
        for node in nodes:
            powers = powers_of(node) if isinstance(node, Product) else []
            sums = [base for base, _ in powers if isinstance(base, Sum) and not self.is_complex_number(base)]
            outside = [Power(base, Number(Fraction(k))) for base, k in powers if self.is_monomial(base)]
            if len(sums) != 1 or not outside or not self.is_written_out(node):
                yield node
                continue
            inner = Sum(tuple(Product((*outside, term)) for term in sums[0].terms))
            others = [(base, k) for base, k in powers if base is not sums[0] and not self.is_monomial(base)]
            yield Product((inner, *(Power(base, Number(Fraction(k))) for base, k in others)))

    def is_monomial(self, node: Node) -> bool:
        return node.name in self.variables if isinstance(node, Name) else self.root(node) is not None

    def is_written_out(self, node: Node) -> bool:
        """Whether a node is made of terms by sums and products alone."""
        for base, power in powers_of(node):
            if isinstance(base, Sum):
                if power != 1 or not all(map(self.is_written_out, base.terms)):
                    return False
            elif isinstance(base, Call) and base.function in ("cos", "sin"):
                if power != 1:
                    return False
            elif not (isinstance(base, Number) or self.is_monomial(base) or self.is_complex_number(base)):
                return False
        return True

    def add(self, values: Sequence[Value]) -> Value:
        if waves := [value for value in values if isinstance(value, Waves)]:
            rest = self.add([value for value in values if not isinstance(value, Waves)])
            if isinstance(rest, Argument | Waves):
                raise waves[0].refusal
            plain = self.ring(self.coefficient(rest)) if isinstance(rest, Exact) else rest
            terms = [term for value in waves for term in terms_of(value)]
            return collected([*terms, *terms_of(plain)], self.whole_wave, waves[0].refusal)
        multiples: dict[str, Exact] = {}
        number: Exact = Fraction(0)
        parts = []
        for value in values:
            if isinstance(value, Argument):
                for name, multiple in value.multiples.items():
                    multiples[name] = _checked(multiples.get(name, 0) + multiple)
                value = value.shift
            if isinstance(value, Exact):
                number = _checked(number + value)
            elif not isinstance(value, Waves):
                parts.append(value)
        shift = ps.total([*parts, self.ring(self.coefficient(number))]) if parts else number
        multiples = {name: multiple for name, multiple in multiples.items() if multiple}
        return Argument(multiples, shift) if multiples else shift

    def plain_term(self, node: Node) -> PlainTerm | None:
        """The node as one term, if it is written as one: a long sum of them is read in one pass."""
        number: Exact = Fraction(1)
        exponents: list[Any] = [0] * len(self.variables)
        harmonic = None
        for base, power in powers_of(node):
            match base:
                case Number(value):
                    number = _checked(number * _number_power(value, power, base))
                case Name(name) if name in self.variables and abs(power) < LARGEST_EXPONENT:
                    exponents[self.variables[name]] += power
                case Call("cos" | "sin", (argument,)) if power == 1 and not harmonic and _is_linear(argument):
                    harmonic = base
                case _ if (root := self.root(base)) and abs(root[1] * power) < LARGEST_EXPONENT:
                    exponents[self.variables[root[0]]] += root[1] * power
                case _ if self.is_complex_number(base) and isinstance(factor := self.value(base), Exact):
                    number = _checked(number * _number_power(factor, power, base))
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
            or not angle.is_bare
            or not angle.multiples.keys() <= self.angles.keys()
            or is_fractional(angle)
        ):
            return None
        multiples = whole_multiples(angle, harmonic.arguments[0])
        return self.coefficient(number), exponents, self.multipliers(multiples), harmonic.function

    def root(self, node: Node) -> tuple[str, Fraction] | None:
        """The variable and the exponent of a fractional power that the ring has, such as I**(3/2)."""
        match node:
            case Call("sqrt", (Name(name),)) if name in self.roots:
                exponent = Fraction(1, 2)
            case Power(Name(name), written) if name in self.roots:
                exponent = self.exponent(written)
            case _:
                return None
        return (name, exponent) if self.roots[name] % exponent.denominator == 0 else None

    def is_complex_number(self, node: Node) -> bool:
        """Whether a node is written as a + b*i, or is a part of that."""
        return self.field.is_complex and all(
            isinstance(base, Number) or base == ROOT_OF_MINUS_ONE or getattr(base, "name", "") in self.units
            for term in (node.terms if isinstance(node, Sum) else (node,))
            for base, _ in powers_of(term)
        )

    def multipliers(self, multiples: Mapping[str, int]) -> list[int]:
        return [multiples.get(name, 0) for name in self.angles]

    def product(self, powers: list[tuple[Node, int]], node: Node) -> Value:
        # Variables are gathered first, so that e**9/e**8 is e even in a ring of order 7.
        monomial: dict[str, Any] = dict.fromkeys(self.variables, 0)
        values, divisors = [], []
        for base, power in powers:
            if isinstance(base, Name) and base.name in self.variables:
                monomial[base.name] += _checked_exponent(power, base)
                continue
            if root := self.root(base):
                monomial[root[0]] += _checked_exponent(power, base) * root[1]
                continue
            value = self.value(base)
            if power == -1 and not isinstance(value, Exact):
                divisors.append(self.nonzero(value, base))
            else:
                values.append(self.power(value, Fraction(power), base))
        if any(monomial.values()):
            exponents = [monomial[name] for name in self.variables]
            values.append(self.ring.from_terms([(1, exponents, [0] * len(self.angles), "cos")]))
        product = self.multiply(values, node)
        # A quotient can be right further than a product with the reciprocal.
        for divisor in divisors:
            if isinstance(product, Waves):
                product = self.multiply([product, divisor**-1], node)
                continue
            dividend = self.as_series(product, node)
            product = dividend / divisor if len(dividend) else dividend * divisor**-1
        return product

    def nonzero(self, value: Value, node: Node) -> Series:
        """A divisor or a radicand."""
        return self.as_series(value, node)

    def multiply(self, values: Iterable[Value], node: Node) -> Value:
        number: Exact = Fraction(1)
        others = []
        for value in values:
            if isinstance(value, Exact):
                number = _checked(number * value)
            else:
                others.append(value)
        if not others:
            return number
        if len(others) == 1 and isinstance(angle := others[0], Argument):
            multiples = {name: _checked(number * multiple) for name, multiple in angle.multiples.items()}
            shift = self.multiply([number, angle.shift], node)
            return self.add([Argument(multiples), shift])
        if waves := [other for other in others if isinstance(other, Waves)]:
            rest = self.multiply([number, *(other for other in others if not isinstance(other, Waves))], node)
            total: Waves | Series = self.as_series(rest, node)
            for wave in waves:
                total = collected(product_terms(total, wave), self.whole_wave, wave.refusal)
            return total
        product, *factors = (self.as_series(other, node) for other in others)
        if not self.field.is_exact and not (-1 <= number.real <= 1 and -1 <= number.imag <= 1):
            # A large coefficient goes in before the cutoff can drop what it would have enlarged.
            product, number = product * self.coefficient(number), Fraction(1)
        for factor in factors:
            product = product * factor
        return product if number == 1 else product * self.coefficient(number)

    def exponent(self, node: Node) -> Fraction:
        value = self.value(node)
        number = None if isinstance(value, Argument | Waves) else constant_of(value)
        if number is None:
            raise PoissonError(
                f"an exponent must be a {'real ' * self.field.is_complex}number, not {quote(node)}"
            )
        return number

    def power(self, value: Value, exponent: Fraction, base: Node) -> Value:
        if exponent == 1:
            return value
        if isinstance(value, Waves) and exponent.denominator == 1:
            _checked_exponent(exponent.numerator, base)
            half, is_odd = divmod(exponent.numerator, 2)
            if half == -1 and is_odd:
                raise value.refusal
            even = (
                self.power(self.multiply([value, value], base), Fraction(half), base) if half else Fraction(1)
            )
            return self.multiply([even, value], base) if is_odd else even
        if isinstance(value, Exact):
            if exponent.denominator == 1:
                return _number_power(value, exponent.numerator, base)
            if value == -1 and exponent == Fraction(1, 2) and self.field.is_complex:
                return UNIT
            if not self.field.is_exact and (value if self.field.is_complex else value.real > 0):
                _checked_exponent(int(exponent), base)
                if scalar := self.coefficient(value):
                    return _checked(exact_value(self.field.power(scalar, exponent)))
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
        if self.field.is_exact:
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
        return self.apply(function, self.value(node), node)

    def apply(self, function: str, value: Value, node: Node) -> Value:
        if function == "sqrt":
            return self.power(value, Fraction(1, 2), node)
        if function in ("cos", "sin"):
            return self.wave(function, value, node)
        if function in _QUOTIENTS:
            above, below = _QUOTIENTS[function]
            reciprocal = self.power(self.apply(below, value, node), Fraction(-1), Call(below, (node,)))
            return self.multiply([self.apply(above, value, node), reciprocal], node) if above else reciprocal
        if function not in FUNCTIONS:
            raise unknown("function", function, FUNCTIONS)
        if function == "exp" and isinstance(value, Argument) and self.field.is_complex:
            return self.rotation(value, node)
        return getattr(ps, "log" if function == "ln" else function)(self.known(value, node))

    def known(self, value: Value, node: Node) -> Series:
        """A function's argument."""
        return self.as_series(value, node)

    def wave(self, kind: str, value: Value, node: Node) -> Value:
        """A cosine or sine. That of a fraction of an angle waits for a product to make it whole."""
        if not isinstance(value, Argument) or not self.must_wait(value):
            return self.circular(kind, value, node)
        multiples = {name: k.real for name, k in value.multiples.items()}
        name = next(name for name, k in multiples.items() if k.denominator != 1)
        refusal = PoissonError(
            f"the multiple of {name} in {quote(node)} must be a whole number, "
            f"or become one in a product, as in sin({name}/2)^2"
        )
        if value.is_bare:
            return Waves(dict([wave_of(kind, multiples, self.ring.one)]), refusal)
        cos, sin = (self.circular(part, value.shift, node) for part in ("cos", "sin"))
        of_cos, of_sin = (cos, -sin) if kind == "cos" else (sin, cos)
        return Waves(dict([wave_of("cos", multiples, of_cos), wave_of("sin", multiples, of_sin)]), refusal)

    def must_wait(self, argument: Argument) -> bool:
        return is_fractional(argument)

    def whole_wave(self, kind: str, multiples: Mapping[str, Fraction]) -> Series:
        written = Sum(tuple(Product((Number(k), Name(name))) for name, k in multiples.items()))
        return self.circular(kind, Argument(multiples), written)

    def rotation(self, exponent: Argument, node: Node) -> Series:
        """exp(i*l + x) is (cos l + i sin l) exp(x)."""
        if any(multiple.real for multiple in exponent.multiples.values()):
            raise PoissonError(
                f"in exp of {quote(node)}, each angle must be multiplied by the imaginary unit"
            )
        angle = Argument({name: Fraction(multiple.imag) for name, multiple in exponent.multiples.items()})
        turn = self.circular("cos", angle, node) + self.circular("sin", angle, node) * UNIT
        return turn * ps.exp(self.as_series(exponent.shift, node))

    def circular(self, kind: str, value: Value, node: Node) -> Series:
        function = ps.cos if kind == "cos" else ps.sin
        if not isinstance(value, Argument):
            return function(self.as_series(value, node))
        angle = self.ring.angle(self.multipliers(whole_multiples(value, node)))
        return function(angle if value.is_bare else angle + self.as_series(value.shift, node))


def is_fractional(argument: Argument) -> bool:
    multiples = argument.multiples.values()
    return not any(k.imag for k in multiples) and any(k.real.denominator != 1 for k in multiples)


def whole_multiples(argument: Argument, node: Node) -> dict[str, int]:
    for name, multiple in argument.multiples.items():
        if isinstance(multiple, Gaussian) or multiple.denominator != 1:
            raise PoissonError(f"the multiple of {name} in {quote(node)} must be a whole number")
        if abs(multiple) >= LARGEST_EXPONENT:
            raise LimitError(f"the multiple of {name} in {quote(node)} is too large")
    return {name: multiple.real.numerator for name, multiple in argument.multiples.items()}


def constant_of(value: Exact | Series) -> Fraction | None:
    """The real number that a value is, if it is exactly one."""
    if isinstance(value, Exact):
        return None if value.imag else value.real
    if len(value) > 1 or not is_complete(value):
        return None
    for coefficient, exponents, multipliers, _ in value.terms():
        return None if any(exponents) or any(multipliers) else constant_of(exact_value(coefficient))
    return Fraction(0)


def _is_whole(node: Node) -> bool:
    return isinstance(node, Number) and node.value.denominator == 1


def _is_linear(node: Node) -> bool:
    """Whether a node is a sum of products of numbers and names, which costs nothing to evaluate."""
    terms = node.terms if isinstance(node, Sum) else (node,)
    return all(isinstance(base, Number | Name) for term in terms for base, _ in powers_of(term))


def _checked(number: Exact) -> Exact:
    if bit_size(number) > MOST_BITS:
        raise too_many_digits("a coefficient")
    return number.real if isinstance(number, Gaussian) and not number.imag else number


def _checked_exponent(power: int, base: Node) -> int:
    if abs(power) >= LARGEST_EXPONENT:
        raise LimitError(f"the power of {quote(base)} is too large")
    return power


def _number_power(number: Exact, power: int, base: Node) -> Exact:
    if power == 1:
        return number
    if not number and power < 0:
        raise PoissonError(f"division by zero: the formula divides by {quote(base)}")
    # 1 + i grows with its powers, though neither of its parts does.
    if (bit_size(number) - 1 + bool(number.real and number.imag)) * abs(power) > MOST_BITS:
        raise too_many_digits(f"the power of {quote(base)}")
    result = number**power
    return result if result.imag else result.real
