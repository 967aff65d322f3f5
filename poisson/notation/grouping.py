"""The terms of a series as a tree of products: apart, or grouped by argument or by order."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, TypeAlias

from poisson.fields import field_of
from poisson.notation.products import Factor, Harmonic, Product, Sum

if TYPE_CHECKING:
    from poisson import Ring, Term

Grouping: TypeAlias = Literal["harmonic", "order"] | None
Factoring: TypeAlias = bool | Literal["variables"]


@dataclass(frozen=True)
class Grouper:
    ring: Ring
    group: Grouping = "harmonic"
    factor: Factoring = False

    def products(self, terms: Sequence[Term]) -> list[Product]:
        # Even the negative of an mpmath number is rounded to the precision in force. A scalar's is not.
        scalar = field_of(self.ring).scalar
        if self.group is None and not self.factor:
            return [Product(scalar(term.coefficient), self._factors(term)) for term in terms]
        return self._grouped([term._replace(coefficient=scalar(term.coefficient)) for term in terms])

    def _grouped(self, terms: Sequence[Term]) -> list[Product]:
        groups = self._groups(terms)
        shared = self._shared_exponents(terms) if len(groups) > 1 else ()
        if not any(shared):
            return [product for group in groups for product in self._group(group)]
        inner = self._grouped([_divided(term, 1, shared) for term in terms])
        return [Product(1, (*self._powers(shared), (Sum(tuple(inner), is_square=True), 1)))]

    def _groups(self, terms: Sequence[Term]) -> list[list[Term]]:
        if self.group is None:
            return [[term] for term in terms]
        weights = [self.ring.weights[name] for name in self.ring.variable_names]

        def by_order(term: Term) -> tuple:
            degree = sum(weight * power for weight, power in zip(weights, term.exponents, strict=True))
            return degree, tuple(-power for power in term.exponents)

        def by_harmonic(term: Term) -> tuple:
            size = sum(map(abs, term.multipliers))
            return size, tuple(-multiplier for multiplier in term.multipliers), term.kind

        outer, inner = (by_harmonic, by_order) if self.group == "harmonic" else (by_order, by_harmonic)
        groups: dict[tuple, list[Term]] = {}
        for term in terms:
            groups.setdefault(outer(term), []).append(term)
        return [sorted(groups[key], key=inner) for key in sorted(groups)]

    def _shared_exponents(self, terms: Sequence[Term]) -> tuple[int, ...]:
        columns = zip(*(term.exponents for term in terms), strict=True)
        return tuple(max(min(column), 0) + min(max(column), 0) if self.factor else 0 for column in columns)

    def _content(self, terms: Sequence[Term]) -> Fraction | int:
        first = terms[0].coefficient
        sign = -1 if (first.real or first.imag) < 0 else 1
        if self.factor is not True or not field_of(self.ring).is_exact:
            return sign
        numbers = [part for term in terms for part in (term.coefficient.real, term.coefficient.imag)]
        common = math.gcd(*(number.numerator for number in numbers))
        return Fraction(sign * common, math.lcm(*(number.denominator for number in numbers)))

    def _group(self, terms: Sequence[Term]) -> list[Product]:
        first = terms[0]
        exponents = first.exponents if self.group == "order" else self._shared_exponents(terms)
        harmonic = self._harmonic(first) if self.group == "harmonic" else ()
        content = self._content(terms)
        if len(terms) == 1 or not (harmonic or any(exponents) or abs(content) != 1):
            return [Product(term.coefficient, self._factors(term)) for term in terms]
        rest = [_divided(term, content, exponents) for term in terms]
        inner = tuple(
            Product(term.coefficient, self._powers(term.exponents) if harmonic else self._factors(term))
            for term in rest
        )
        return [Product(content, (*self._powers(exponents), (Sum(inner), 1), *harmonic))]

    def _factors(self, term: Term) -> tuple[tuple[Factor, int], ...]:
        return self._powers(term.exponents) + self._harmonic(term)

    def _powers(self, exponents: Sequence[int]) -> tuple[tuple[Factor, int], ...]:
        return tuple([pair for pair in zip(self.ring.variable_names, exponents, strict=True) if pair[1]])

    def _harmonic(self, term: Term) -> tuple[tuple[Factor, int], ...]:
        if not any(term.multipliers):
            return ()
        return ((Harmonic(term.kind, self.ring.angle_names, term.multipliers), 1),)


def _divided(term: Term, number: Fraction | int, exponents: Sequence[int]) -> Term:
    lowered = tuple(power - shared for power, shared in zip(term.exponents, exponents, strict=True))
    return term._replace(coefficient=term.coefficient / number, exponents=lowered)
