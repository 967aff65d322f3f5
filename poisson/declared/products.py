"""Nested products and sums, and their text and LaTeX: what a factored series is made of."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from poisson.notation.numerals import format_number, integer_digits
from poisson.notation.symbols import raised
from poisson.notation.text import format_argument


@dataclass(frozen=True)
class Harmonic:
    kind: str
    angles: tuple[str, ...]
    multipliers: tuple[int, ...]


@dataclass(frozen=True)
class Sum:
    terms: tuple[Product, ...]


Factor: TypeAlias = str | Sum | Harmonic


@dataclass(frozen=True)
class Product:
    number: Fraction
    factors: tuple[tuple[Factor, int], ...] = ()

    def __mul__(self, other: Product) -> Product:
        powers = dict(self.factors)
        for factor, power in other.factors:
            powers[factor] = powers.get(factor, 0) + power
        return Product(self.number * other.number, tuple(item for item in powers.items() if item[1]))

    def __pow__(self, exponent: int) -> Product:
        factors = tuple((factor, power * exponent) for factor, power in self.factors if exponent)
        return Product(self.number**exponent, factors)

    def power_of(self, factor: Factor) -> int:
        return dict(self.factors).get(factor, 0)


def gather(terms: Sequence[Product], keys: Sequence[Callable[[Product], Hashable]] = ()) -> Product:
    """The sum with its common factors outside; inside, the same for each group of terms with equal keys."""
    if len(terms) == 1:
        return terms[0]
    if keys:
        groups: dict[Hashable, list[Product]] = {}
        for term in terms:
            groups.setdefault(keys[0](term), []).append(term)
        terms = [gather(group, keys[1:]) for group in groups.values()]
        if len(terms) == 1:
            return terms[0]
    common = _common_factor(terms)
    inside = [part for term in terms for part in _unbracketed(term * common**-1)]
    return common * Product(Fraction(1), ((Sum(tuple(inside)), 1),))


def _common_factor(terms: Sequence[Product]) -> Product:
    numerator = math.gcd(*(term.number.numerator for term in terms))
    denominator = math.lcm(*(term.number.denominator for term in terms))
    shared = []
    for factor, _ in terms[0].factors:
        powers = [term.power_of(factor) for term in terms]
        if min(powers) > 0 or max(powers) < 0:
            shared.append((factor, min(powers)))
    return Product(Fraction(numerator if terms[0].number > 0 else -numerator, denominator), tuple(shared))


def _unbracketed(term: Product) -> list[Product]:
    match term.factors:
        case ((Sum(inner), 1),):
            return [Product(term.number) * part for part in inner]
    return [term]


@dataclass(frozen=True)
class Writer:
    """Writes sums of products. `symbols` holds the LaTeX of each name, in the order that factors take."""

    symbols: Mapping[str, str]

    def text(self, parts: Sequence[Product]) -> str:
        return _signed([(term.number, self._text(term)) for part in parts for term in _unbracketed(part)])

    def latex(self, parts: Sequence[Product]) -> str:
        return _signed([(term.number, self._latex(term)) for part in parts for term in _unbracketed(part)])

    def _text(self, product: Product) -> str:
        def written(factor: Factor, power: int) -> str:
            match factor:
                case Harmonic(kind, angles, multipliers):
                    base = f"{kind}({format_argument(angles, multipliers)})"
                case Sum(terms):
                    base = f"({_signed([(term.number, self._text(term)) for term in terms])})"
                case _:
                    base = factor
            return base if power == 1 else f"{base}**{power}"

        above, below, after = self._arranged(product, written)
        # On one line, a short polynomial after the divisor would look like a part of it.
        short = sum(_is_short(factor) for factor, power in product.factors if power > 0)
        above, after = above + after[:short], after[short:]
        number = abs(product.number)
        if below and number.denominator != 1:
            below.insert(0, integer_digits(number.denominator))
            number = Fraction(number.numerator)
        if number != 1 or not (above or (after and not below)):
            above.insert(0, format_number(number))
        front = "*".join(above)
        if below:
            front += "/" + (below[0] if len(below) == 1 else f"({'*'.join(below)})")
        return "*".join(filter(None, [front, *after]))

    def _latex(self, product: Product) -> str:
        def written(factor: Factor, power: int) -> str:
            match factor:
                case Harmonic(kind, angles, multipliers):
                    parts = [
                        (k, f"{abs(k) if abs(k) > 1 else ''}{self.symbols[name]}")
                        for name, k in zip(angles, multipliers, strict=True)
                        if k
                    ]
                    name = rf"\{kind}" + (f"^{{{power}}}" if power > 1 else "")
                    return f"{name} {_signed(parts)}" if len(parts) == 1 else f"{name}({_signed(parts)})"
                case Sum(terms):
                    inside = _signed([(term.number, self._latex(term)) for term in terms])
                    opener, closer = (("(", ")"), ("[", "]"), (r"\{", r"\}"))[(_depth(factor) - 1) % 3]
                    return rf"\left{opener}{inside}\right{closer}" + (f"^{{{power}}}" if power > 1 else "")
            return raised(self.symbols[factor], power)

        above, below, after = self._arranged(product, written)
        numerator, denominator = abs(product.number.numerator), product.number.denominator
        if denominator != 1:
            below.insert(0, integer_digits(denominator))
        if numerator != 1 or not (above or (after and not below)):
            above.insert(0, integer_digits(numerator))
        if len(below) == 1 and below[0].startswith(r"\left(") and below[0].endswith(r"\right)"):
            below = [below[0].removeprefix(r"\left(").removesuffix(r"\right)")]
        front = rf"\frac{{{' '.join(above)}}}{{{' '.join(below)}}}" if below else " ".join(above)
        return " ".join(filter(None, [front, *after]))

    def _arranged(
        self, product: Product, written: Callable[[Factor, int], str]
    ) -> tuple[list[str], list[str], list[str]]:
        """The symbols above the fraction bar, what is below it, and the sums and harmonic after it."""
        names = list(self.symbols)

        def rank(item: tuple[Factor, int]) -> tuple[int, ...]:
            match item[0]:
                case Harmonic():
                    return 2, len(item[0].angles)
                case Sum(terms):
                    return 1, _has_harmonic(item[0]), _depth(item[0]), len(terms)
            return 0, names.index(item[0])

        above, below, after = [], [], []
        for factor, power in sorted(product.factors, key=rank):
            if power < 0:
                below.append(written(factor, -power))
            elif isinstance(factor, str):
                above.append(written(factor, power))
            else:
                after.append(written(factor, power))
        return above, below, after


def _inner_factors(total: Sum) -> list[Factor]:
    return [factor for term in total.terms for factor, _ in term.factors]


def _depth(total: Sum) -> int:
    return 1 + max((_depth(factor) for factor in _inner_factors(total) if isinstance(factor, Sum)), default=0)


def _has_harmonic(factor: Factor) -> bool:
    return (
        any(map(_has_harmonic, _inner_factors(factor)))
        if isinstance(factor, Sum)
        else isinstance(factor, Harmonic)
    )


def _is_short(factor: Factor) -> bool:
    return isinstance(factor, Sum) and _depth(factor) == 1 and not _has_harmonic(factor)


def _signed(parts: Sequence[tuple[Fraction | int, str]]) -> str:
    joined = " ".join(f"{'-' if number < 0 else '+'} {text}" for number, text in parts)
    return joined[2:] if joined[0] == "+" else "-" + joined[2:]
