"""Relations sorted into blocks that share no variable, each with a table of canonical monomials."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from poisson.declared.expression import Relation
from poisson.declared.groebner import GroebnerRules
from poisson.declared.laurent import Equation, Monomial, Polynomial, collected, times
from poisson.declared.linear_divisors import LinearDivisorRules, are_linear_divisors
from poisson.declared.monomial_divisors import MonomialDivisorRules, are_monomial_divisors
from poisson.errors import LimitError

# Rewriting takes a step for each power, and (1 - e**2)**n has n terms.
HIGHEST_POWER = 1000
MOST_MONOMIALS = 500_000
# Up to here a Gröbner basis is quick, and it keeps negative powers of the variables lower.
_FEW_EQUATIONS = 3


class Block:
    """The canonical form of monomials in some of a ring's variables, which stand in `columns`."""

    def __init__(self, names: Sequence[str], columns: Sequence[int], equations: Sequence[Equation]) -> None:
        self.names = tuple(names[column] for column in columns)
        self.columns = list(columns)
        self.is_alias = _is_alias(equations[0])
        # A monomial that is free of these is canonical.
        self.defined = [equations[0].variable] if self.is_alias else self.columns
        local = [
            Equation(
                self.columns.index(equation.variable),
                equation.power,
                {self._part(monomial): value for monomial, value in equation.polynomial.items()},
            )
            for equation in equations
        ]
        self._rewrite = _rewriter(len(columns), local)
        self._known: dict[Monomial, Polynomial] = {}

    def canonical(self, monomial: Monomial) -> Polynomial:
        if monomial not in self._known:
            self._learn(monomial)
        return self._known[monomial]

    def reduce(self, polynomial: Polynomial) -> Polynomial:
        """The same for a polynomial in all the ring's variables."""
        terms = []
        for monomial, value in polynomial.items():
            part = self._part(monomial)
            form = self.canonical(part)
            if part in form:
                terms.append((monomial, value))
            else:
                terms += [(self._with_part(monomial, new), value * weight) for new, weight in form.items()]
        return collected(terms)

    def _learn(self, monomial: Monomial) -> None:
        known, pending = self._known, [monomial]
        capacity = len(known) + MOST_MONOMIALS
        while pending:
            current = pending.pop()
            if current in known:
                continue
            simpler = self._rewrite(current)
            if simpler is None:
                known[current] = {current: Fraction(1)}
            elif not self.is_alias and (max(map(abs, current)) > HIGHEST_POWER or len(known) > capacity):
                powers = "*".join(f"{name}**{k}" for name, k in zip(self.names, monomial, strict=True) if k)
                raise LimitError(f"{powers} is too high a power to reduce by the ring's relations")
            elif unknown := [term for term in simpler if term not in known]:
                pending += [current, *unknown]
            else:
                known[current] = collected(
                    (part, value * weight)
                    for term, value in simpler.items()
                    for part, weight in known[term].items()
                )

    def _part(self, monomial: Monomial) -> Monomial:
        return tuple(map(monomial.__getitem__, self.columns))

    def _with_part(self, monomial: Monomial, part: Monomial) -> Monomial:
        changed = list(monomial)
        for column, power in zip(self.columns, part, strict=True):
            changed[column] = power
        return tuple(changed)


def sort_into_blocks(
    names: Sequence[str], relations: Sequence[Relation]
) -> tuple[list[Block], list[Equation]]:
    """The blocks in the order to apply them, and the equations that are more than an alias.

    An alias such as G = L*eta comes first and alone: it would otherwise tie unrelated blocks together.
    """
    aliases: list[Block] = []
    equations: list[Equation] = []
    for relation in relations:
        polynomial = relation.value.polynomial(names)
        for alias in aliases:
            polynomial = alias.reduce(polynomial)
        equation = Equation(names.index(relation.name), relation.power, polynomial)
        if _is_alias(equation):
            aliases.append(Block(names, sorted(_variables(equation)), [equation]))
        else:
            equations.append(equation)

    groups: list[set[int]] = []
    for equation in equations:
        variables = _variables(equation)
        joined = variables.union(*(group for group in groups if group & variables))
        groups = [*(group for group in groups if not group & variables), joined]
    blocks = [
        Block(names, sorted(group), [equation for equation in equations if equation.variable in group])
        for group in groups
    ]
    return aliases + blocks, equations


def _is_alias(equation: Equation) -> bool:
    return equation.is_divisor and len(equation.polynomial) == 1


def _variables(equation: Equation) -> set[int]:
    used = {place for monomial in equation.polynomial for place, power in enumerate(monomial) if power}
    return used | {equation.variable}


def _rewriter(size: int, equations: Sequence[Equation]) -> Callable[[Monomial], Polynomial | None]:
    first = equations[0]
    if not _is_alias(first):
        if are_linear_divisors(equations):
            return LinearDivisorRules(size, equations).rewrite
        if len(equations) > _FEW_EQUATIONS and are_monomial_divisors(equations):
            return MonomialDivisorRules(size, equations).rewrite
        return GroebnerRules(size, equations).rewrite
    ((value, coefficient),) = first.polynomial.items()
    step = tuple(-1 if place == first.variable else power * first.power for place, power in enumerate(value))

    def substitute(monomial: Monomial) -> Polynomial | None:
        power = monomial[first.variable]
        if abs(coefficient) != 1 and abs(power) > HIGHEST_POWER:
            raise LimitError(f"a power of {power} is too high to reduce by the ring's relations")
        if not power:
            return None
        return {times(monomial, tuple(power * k for k in step)): coefficient ** (power * first.power)}

    return substitute
