"""The tree that every formula is written from: nested sums and products, set out as they will be read."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias

Exponent: TypeAlias = int | Fraction
# "flat" keeps the factors in their order, with negative powers. "bar" puts those under a fraction bar with
# the number's denominator. "apart" does too, but leaves the number in front as a fraction of its own.
Form: TypeAlias = Literal["flat", "bar", "apart"]


@dataclass(frozen=True, slots=True)
class Harmonic:
    kind: str
    angles: tuple[str, ...]
    multipliers: tuple[Exponent, ...]


@dataclass(frozen=True, slots=True)
class Sum:
    terms: tuple[Product, ...]
    is_square: bool = False


Factor: TypeAlias = str | Sum | Harmonic
Powers: TypeAlias = Sequence[tuple[Factor, int]]


@dataclass(frozen=True, slots=True)
class Product:
    """`number` is a scalar of the ring's field. Only the flat form takes any but a fraction."""

    number: Any
    factors: tuple[tuple[Factor, int], ...] = ()

    @classmethod
    def of(cls, factor: Factor, power: int = 1) -> Product:
        return cls(Fraction(1), ((factor, power),) if power else ())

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


def gather(
    terms: Sequence[Product], keys: Sequence[Callable[[Product], Hashable]] = (), inside: Collection[str] = ()
) -> Product:
    """The sum with its common factors outside; inside, the same for each group of terms with equal keys.

    The symbols in `inside` are never taken out.
    """
    if len(terms) == 1:
        return terms[0]
    if keys:
        groups: dict[Hashable, list[Product]] = {}
        for term in terms:
            groups.setdefault(keys[0](term), []).append(term)
        terms = [gather(group, keys[1:], inside) for group in groups.values()]
        if len(terms) == 1:
            return terms[0]
    common = _common_factor(terms, inside)
    return common * Product.of(Sum(tuple(unbracketed(term * common**-1 for term in terms))))


def _common_factor(terms: Sequence[Product], inside: Collection[str]) -> Product:
    numerator = math.gcd(*(term.number.numerator for term in terms))
    denominator = math.lcm(*(term.number.denominator for term in terms))
    shared = []
    for factor, _ in terms[0].factors:
        powers = [term.power_of(factor) for term in terms]
        if (min(powers) > 0 or max(powers) < 0) and factor not in inside:
            shared.append((factor, min(powers)))
    return Product(Fraction(numerator if terms[0].number > 0 else -numerator, denominator), tuple(shared))


def unbracketed(terms: Iterable[Product]) -> list[Product]:
    """The terms, with each that is only a number times a bracket multiplied out."""
    result = []
    for term in terms:
        match term.factors:
            case ((Sum(inner), 1),):
                result += [Product(term.number) * part for part in inner]
            case _:
                result.append(term)
    return result


def arranged(product: Product, names: Sequence[str]) -> tuple[Powers, Powers, Powers]:
    """The symbols above the fraction bar, what is below it, and the sums and harmonics after it."""

    def rank(item: tuple[Factor, int]) -> tuple[int, ...]:
        match item[0]:
            case Harmonic(kind, angles):
                return 2, len(angles), names.index(angles[0]), kind == "cos"
            case Sum(terms):
                return 1, has_harmonic(item[0]), depth(item[0]), len(terms)
        return 0, names.index(item[0])

    ranked = sorted(product.factors, key=rank)
    return (
        [(factor, power) for factor, power in ranked if power > 0 and isinstance(factor, str)],
        [(factor, -power) for factor, power in ranked if power < 0],
        [(factor, power) for factor, power in ranked if power > 0 and not isinstance(factor, str)],
    )


def inner_factors(total: Sum) -> list[Factor]:
    return [factor for term in total.terms for factor, _ in term.factors]


def depth(total: Sum) -> int:
    return 1 + max((depth(factor) for factor in inner_factors(total) if isinstance(factor, Sum)), default=0)


def has_harmonic(factor: Factor) -> bool:
    if isinstance(factor, Sum):
        return any(map(has_harmonic, inner_factors(factor)))
    return isinstance(factor, Harmonic)
