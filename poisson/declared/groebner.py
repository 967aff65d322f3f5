"""Rewriting rules for any relations, from a Gröbner basis in the variables and their inverses."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from operator import sub
from typing import Any

from poisson.declared.laurent import Equation, Monomial, Polynomial, shifted, unit_monomial
from poisson.errors import LimitError, PoissonError

# Comparisons of monomials, times their length: several seconds of work.
MOST_WORK = 400_000_000


class GroebnerRules:
    """The rules of equations, each of which defines its variable by earlier ones."""

    def __init__(self, size: int, equations: Sequence[Equation]) -> None:
        self._rules = _rules(size, equations)

    def rewrite(self, monomial: Monomial) -> Polynomial | None:
        """An equal and simpler polynomial, or None if the monomial is canonical."""
        for lead, tail in self._rules:
            if all(
                not low or (power * low > 0 and abs(power) >= abs(low))
                for power, low in zip(monomial, lead, strict=True)
            ):
                return shifted(tail, tuple(map(sub, monomial, lead)))
        return None


def _ranking(size: int, equations: Sequence[Equation]) -> list[tuple[int, int]]:
    """Each (variable, sign of its power), those to be avoided most coming first.

    Denominators outrank numerators, so a polynomial stays a polynomial. Divisors are the cheapest
    denominators, so what is regular at e = 0 is written with 1/(1 + eta) and never with 1/e.
    """
    defined = [equation.variable for equation in equations]
    base = [variable for variable in reversed(range(size)) if variable not in defined]
    latest_first = list(reversed(equations))

    def sign(equation: Equation) -> int:
        return 1 if equation.power > 0 else -1

    return [
        *((root.variable, -sign(root)) for root in latest_first if not root.is_divisor),
        *((variable, -1) for variable in base),
        *((divisor.variable, -sign(divisor)) for divisor in latest_first if divisor.is_divisor),
        *((equation.variable, sign(equation)) for equation in latest_first),
        *((variable, 1) for variable in base),
    ]


def _metered_order(count: int) -> Any:
    """The lexicographic order, which gives up once it has been asked too often: nothing else stops SymPy."""
    from sympy.polys.orderings import LexOrder

    work = 0

    class Metered(LexOrder):
        def __call__(self, monomial: Monomial) -> Monomial:
            nonlocal work
            work += len(monomial)
            if work > MOST_WORK:
                raise LimitError(
                    f"these {count} relations and divisors share variables, and their canonical form is too "
                    "costly to find. Declare fewer, or give each rate a variable of its own, so that the "
                    "divisors are of the first degree"
                )
            return monomial

    return Metered()


def _rules(size: int, equations: Sequence[Equation]) -> list[tuple[Monomial, Polynomial]]:
    from sympy.polys.domains import QQ
    from sympy.polys.groebnertools import groebner
    from sympy.polys.rings import PolyRing

    ranking = _ranking(size, equations)
    ring = PolyRing([f"x{place}" for place in range(len(ranking))], QQ, _metered_order(len(equations)))

    def lifted(polynomial: Polynomial) -> Any:
        return ring(
            {
                tuple(max(sign * monomial[variable], 0) for variable, sign in ranking): QQ(
                    *value.as_integer_ratio()
                )
                for monomial, value in polynomial.items()
            }
        )

    def power_of(variable: int, power: int) -> Any:
        return lifted({unit_monomial(size, variable, power): Fraction(1)})

    def lowered(exponents: Monomial) -> Monomial:
        monomial = [0] * size
        for (variable, sign), exponent in zip(ranking, exponents, strict=True):
            monomial[variable] += sign * exponent
        return tuple(monomial)

    inverses = [power_of(variable, 1) * power_of(variable, -1) - 1 for variable in range(size)]
    stated = [power_of(each.variable, each.power) - lifted(each.polynomial) for each in equations]
    rules = []
    for element in groebner(inverses + stated, ring):
        if element == 1:
            raise PoissonError("the relations contradict each other, or make a divisor zero")
        if element not in inverses:
            (lead, _), *rest = element.terms()
            tail = {
                lowered(term): -Fraction(int(value.numerator), int(value.denominator)) for term, value in rest
            }
            rules.append((lowered(lead), tail))
    return rules
