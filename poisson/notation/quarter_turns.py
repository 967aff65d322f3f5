"""Multiples of pi/2 taken out of the arguments in a tree, so that no ring has to hold or round pi."""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction

from poisson.notation.tree import (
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
    negated,
    powers_of,
)

_ZERO, _ONE, _TWO = (Number(Fraction(k)) for k in range(3))
# The function after an odd number of quarter turns, and the sign after 0, 1, 2 and 3.
_TURNED = {"cos": ("sin", "+--+"), "sin": ("cos", "++--"), "tan": ("cot", "+-+-")}
_TURNED |= {"sec": ("csc", "+--+"), "csc": ("sec", "++--"), "cot": ("tan", "+-+-")}
_MOST_BITS = 10_000


class QuarterTurns:
    def __init__(self, names_of_pi: Collection[str], units: Collection[str]) -> None:
        self.pi = [Name(name) for name in (PI, *names_of_pi)]
        self.units = [ROOT_OF_MINUS_ONE, *map(Name, units)]

    def removed(self, node: Node) -> Node:
        return self._rewritten(node) if self._has_pi(node) else node

    def _has_pi(self, node: Node) -> bool:
        match node:
            case Sum(parts) | Call(_, parts):
                return any(map(self._has_pi, parts))
            case Product(factors, divisors):
                return any(map(self._has_pi, factors + divisors))
            case Power(base, exponent):
                return self._has_pi(base) or self._has_pi(exponent)
        return isinstance(node, Name) and node in self.pi

    def _rewritten(self, node: Node) -> Node:
        match node:
            case Sum(terms):
                return Sum(tuple(map(self._rewritten, terms)))
            case Product(factors, divisors):
                return Product(tuple(map(self._rewritten, factors)), tuple(map(self._rewritten, divisors)))
            case Power(Call("cos" | "sin" as kind, (argument,)), Number(power)) if (
                power % 2 == 0 and (self._split(argument, False)[0] * 2).denominator == 2
            ):
                # An eighth of a turn is a quarter in the double angle.
                double = self._rewritten(Call("cos", (Product((_TWO, argument)),)))
                square = Product((Sum((_ONE, double if kind == "cos" else negated(double))),), (_TWO,))
                return Power(square, Number(power / 2))
            case Power(base, exponent):
                return Power(self._rewritten(base), self._rewritten(exponent))
            case Call(function, (argument,)):
                return self._call(function, self._rewritten(argument))
        return node

    def _call(self, function: str, argument: Node) -> Node:
        multiple, rest = self._split(argument, function == "exp")
        if function not in (*_TURNED, "exp") or rest is argument or (2 * multiple).denominator != 1:
            return Call(function, (argument,))
        quarters = int(2 * multiple) % 4
        if function == "exp":
            turned = Call("exp", (rest,))
            result: Node = Product((ROOT_OF_MINUS_ONE, turned)) if quarters % 2 else turned
            return negated(result) if quarters > 1 else result
        turned_function, signs = _TURNED[function]
        result = Call(turned_function if quarters % 2 else function, (rest,))
        return negated(result) if signs[quarters] == "-" else result

    def _split(self, node: Node, is_imaginary: bool) -> tuple[Fraction, Node]:
        """The multiple of pi, or of i pi, in a sum, and the rest. With none, the rest is the same object."""
        if isinstance(node, Sum):
            multiples, rests = zip(*(self._split(term, is_imaginary) for term in node.terms), strict=True)
            if all(rest is term for rest, term in zip(rests, node.terms, strict=True)):
                return Fraction(0), node
            return sum(multiples, Fraction(0)), Sum(tuple(r for r in rests if r is not _ZERO) or (_ZERO,))
        scale, others = Fraction(1), []
        units: list[Node] = []
        for base, power in powers_of(node):
            if isinstance(base, Number) and (base.value or power > 0):
                if bit_size(scale) + bit_size(base.value) * abs(power) > _MOST_BITS:
                    return Fraction(0), node
                scale *= base.value**power
            elif is_imaginary and not units and power == 1 and base in self.units:
                units.append(base)
            else:
                others.append((base, power))
        match others:
            case [(Name() as name, 1)] if name in self.pi and is_imaginary == bool(units):
                return scale, _ZERO
            case [(Sum() as inner, 1)]:
                multiple, rest = self._split(inner, is_imaginary and not units)
                if rest is not inner:
                    return scale * multiple, Product((Number(scale), *units, rest))
        return Fraction(0), node
