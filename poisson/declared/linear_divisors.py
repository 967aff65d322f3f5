"""Rewriting rules for divisors of the first degree, such as k·n.

A theory may have dozens of these, far more than a Gröbner basis can be computed for. Their partial
fractions need only linear algebra, and each rule is found when a term first needs it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from poisson.declared.laurent import Equation, Monomial, Polynomial, collected, shifted, times, unit_monomial

Vector: TypeAlias = list[Fraction]
# The linear form 1 stands beside the variables, under this number.
_ONE = -1


def are_linear_divisors(equations: Sequence[Equation]) -> bool:
    defined = {equation.variable for equation in equations}
    return all(
        equation.power == 1
        and all(
            min(monomial) >= 0 and sum(monomial) <= 1 and not any(monomial[place] for place in defined)
            for monomial in equation.polynomial
        )
        for equation in equations
    )


class LinearDivisorRules:
    """A canonical term has independent denominators, the earliest that span the same forms (no "broken
    circuit"), and a numerator in variables that are independent of them."""

    def __init__(self, size: int, equations: Sequence[Equation]) -> None:
        self._size = size
        self._divisors = {equation.variable: equation.polynomial for equation in equations}
        self._base = [variable for variable in range(size) if variable not in self._divisors]
        self._order = [_ONE, *self._base, *self._divisors]
        axes = [self._monomial(form) for form in (_ONE, *self._base)]
        polynomials = {form: {self._monomial(form): Fraction(1)} for form in self._order} | self._divisors
        self._vectors = {
            form: [polynomial.get(axis, Fraction(0)) for axis in axes]
            for form, polynomial in polynomials.items()
        }
        self._integers = np.array([_whole(self._vectors[form]) for form in self._order], object)
        self._spans: dict[tuple[int, ...], list[int]] = {}
        self._rules: dict[tuple[int, ...], dict[int, Polynomial]] = {}

    def rewrite(self, monomial: Monomial) -> Polynomial | None:
        """An equal and simpler polynomial, or None if the monomial is canonical."""
        for divisor, polynomial in self._divisors.items():
            if monomial[divisor] > 0:
                return shifted(polynomial, times(monomial, self._monomial(divisor, -1)))
        poles = tuple(form for form in self._order[1:] if monomial[form] < 0)
        if poles not in self._rules:
            self._rules[poles] = self._rules_for(poles)
        for form, unity in self._rules[poles].items():
            if form == _ONE or monomial[form] > 0:
                return shifted(unity, monomial)
        return None

    def _rules_for(self, poles: tuple[int, ...]) -> dict[int, Polynomial]:
        """Ways to write 1, each under the variable whose presence in a numerator calls for it."""
        places = [self._order.index(pole) for pole in poles]
        for count, (start, end) in enumerate(pairwise([0, *places])):
            later = poles[count:]
            for form in self._spanned(later):
                if start <= form < end and (unity := self._unity(self._order[form], later)):
                    return {_ONE: unity}
        basis, rules = [*poles, _ONE], {}
        for variable in self._base:
            if variable not in poles:
                if unity := self._unity(variable, basis):
                    rules[variable] = unity
                else:
                    basis.append(variable)
        return rules

    def _spanned(self, forms: tuple[int, ...]) -> list[int]:
        """The places in the order of all forms that are combinations of these, by elimination in integers."""
        if forms not in self._spans:
            rows = self._integers
            for form in forms:
                pivot = rows[self._order.index(form)]
                for axis in np.flatnonzero(pivot)[:1]:
                    rows = rows * pivot[axis] - np.outer(rows[:, axis], pivot)
            self._spans[forms] = np.flatnonzero(~(rows != 0).any(axis=1)).tolist()
        return self._spans[forms]

    def _unity(self, form: int, others: Sequence[int]) -> Polynomial | None:
        """1 as (a combination of the other forms)/form, if there is such a combination."""
        weights = combination(self._vectors[form], [self._vectors[other] for other in others])
        if weights is None:
            return None
        total = collected(zip(map(self._monomial, others), weights, strict=True))
        return shifted(total, self._monomial(form, -1))

    def _monomial(self, form: int, power: int = 1) -> Monomial:
        return unit_monomial(self._size, form, power)


def _whole(vector: Vector) -> list[int]:
    scale = math.lcm(*(value.denominator for value in vector))
    return [int(value * scale) for value in vector]


def combination(target: Vector, vectors: Sequence[Vector]) -> Vector | None:
    """Weights that combine the vectors into the target, by Gauss–Jordan elimination."""
    pending = [[*(vector[axis] for vector in vectors), value] for axis, value in enumerate(target)]
    solved: dict[int, Vector] = {}
    for column in range(len(vectors)):
        pivot = next((row for row in pending if row[column]), None)
        if pivot is None:
            continue
        pending.remove(pivot)
        pivot = [value / pivot[column] for value in pivot]
        for row in (*pending, *solved.values()):
            if factor := row[column]:
                row[:] = [value - factor * step for value, step in zip(row, pivot, strict=True)]
        solved[column] = pivot
    if any(row[-1] for row in pending):
        return None
    return [solved[column][-1] if column in solved else Fraction(0) for column in range(len(vectors))]
