"""Small Laurent polynomials as dictionaries: what relations and their rewriting rules are made of."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from operator import add, sub
from typing import TypeAlias

Monomial: TypeAlias = tuple[int, ...]
Polynomial: TypeAlias = dict[Monomial, Fraction]
Shape: TypeAlias = tuple[Monomial, ...]


@dataclass(frozen=True)
class Equation:
    """variable**power = polynomial, with the variable given by its place in the monomials."""

    variable: int
    power: int
    polynomial: Polynomial

    @property
    def is_divisor(self) -> bool:
        return abs(self.power) == 1


def unit_monomial(size: int, variable: int, power: int = 1) -> Monomial:
    return (0,) * variable + (power,) + (0,) * (size - variable - 1) if variable >= 0 else (0,) * size


def times(left: Monomial, right: Monomial) -> Monomial:
    return tuple(map(add, left, right))


def shifted(polynomial: Polynomial, monomial: Monomial) -> Polynomial:
    return {times(term, monomial): coefficient for term, coefficient in polynomial.items()}


def shape(monomials: Iterable[Monomial]) -> Shape:
    """The monomials over the first of them, which is the same for a polynomial times any single term."""
    ordered = sorted(monomials)
    return tuple(tuple(map(sub, monomial, ordered[0])) for monomial in ordered)


def ratio(left: Polynomial, right: Polynomial, bits: int | None) -> Fraction | None:
    """The one ratio of the coefficients of two polynomials of a shape, to rounding if they have `bits`."""
    (a, b), *others = ((left[i], right[j]) for i, j in zip(sorted(left), sorted(right), strict=True))
    if bits is None:
        # Most candidates fail, and integers say so far sooner than fractions.
        top, bottom = a.numerator * b.denominator, a.denominator * b.numerator
        agrees = all(
            c.numerator * d.denominator * bottom == c.denominator * d.numerator * top for c, d in others
        )
        return a / b if agrees else None
    first = a / b
    slack = abs(first) / 2 ** max(bits - 6, bits // 2)
    return first if all(abs(c / d - first) <= slack for c, d in others) else None


def collected(terms: Iterable[tuple[Monomial, Fraction]]) -> Polynomial:
    total: Polynomial = {}
    for monomial, coefficient in terms:
        total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}
