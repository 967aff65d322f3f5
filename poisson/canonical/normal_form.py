"""Lie-Deprit normalisation to any order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import poisson as ps
from poisson.canonical.bracket import (
    BracketFunction,
    CanonicalBracket,
    Operand,
    Pairs,
    choose_bracket,
    ring_of,
    sum_of_brackets,
)
from poisson.canonical.homological import AngleSolver, ResonanceError, frequencies
from poisson.canonical.orders import join, parameter_name, split
from poisson.canonical.transform import LieTransform
from poisson.canonical.triangle import Triangle, transformed_term
from poisson.errors import PoissonError
from poisson.support.checks import whole_number
from poisson.support.progress import progress

Solver: TypeAlias = "Callable[[ps.Series], tuple[ps.Series, ps.Series]]"

HIGHEST_ORDER = 200


class NormalForm(LieTransform):
    """A normalised Hamiltonian, by order in `terms`, with the transformation that leads to it."""

    def __init__(
        self,
        terms: Sequence[ps.Series],
        generators: Sequence[ps.Series],
        *,
        parameter: str | None,
        bracket: BracketFunction,
    ) -> None:
        super().__init__(generators, parameter=parameter, bracket=bracket)
        self.terms = tuple(terms)

    @property
    def hamiltonian(self) -> ps.Series:
        return join(self.terms, self._parameter)

    def __repr__(self) -> str:
        return f"NormalForm through order {len(self.generators)}: {self.hamiltonian!r}"


def normalize(
    hamiltonian: ps.Series | Sequence[ps.Series],
    pairs: Pairs | None = None,
    *,
    order: int,
    parameter: Any = None,
    angles: Any = None,
    keep: Any = False,
    bracket: BracketFunction | None = None,
    solver: Solver | None = None,
    amend: Callable[[ps.Series], ps.Series] | None = None,
) -> NormalForm:
    """Remove the angles from a Hamiltonian through `order`, with dq/dt = +dH/dp.

    The Hamiltonian is a series in the small `parameter`, or a list [H0, H1, ...] of its parts by order.
    `angles` and `keep` are those of `AngleSolver`. `bracket(f, g)` replaces that of the `pairs`.
    `solver(known)` is called once for each order, and returns K and W with K = known + {H0, W}.
    From order 2 on, `amend(known)` may first give a term to add to the generator of the order before;
    its bracket with H0 must vanish.
    """
    require_order(order)
    ring = ring_of(*hamiltonian) if isinstance(hamiltonian, tuple | list) else ring_of(hamiltonian)
    if parameter is None and not isinstance(hamiltonian, tuple | list):
        raise PoissonError('name the small parameter, as in parameter="eps", or give a list [H0, H1, ...]')
    name = parameter_name(ring, parameter)
    parts = split(ring, hamiltonian, name, order)
    canonical = None if pairs is None else CanonicalBracket(ring, pairs)
    if canonical and any(name in pair for pair in canonical.pairs):
        raise PoissonError(f"the small parameter {name} cannot also be a canonical variable")
    if solver is None:
        if canonical is None:
            raise PoissonError("give the canonical pairs, as in pairs=[(l, L)], or a bracket and a solver")
        solver = AngleSolver(frequencies(parts[0], canonical), angles=angles, keep=keep)
    elif angles is not None or keep is not False:
        raise PoissonError("angles and keep are settings of the default solver, which solver= replaces")
    bracket = bracket or canonical or choose_bracket(ring, None, None)
    terms, generators = _deprit(parts, bracket, solver, amend)
    return NormalForm(terms, generators, parameter=name, bracket=bracket)


def _deprit(
    parts: Sequence[ps.Series],
    bracket: BracketFunction,
    solver: Solver,
    amend: Callable[[ps.Series], ps.Series] | None,
) -> tuple[list[ps.Series], list[ps.Series]]:
    ring = parts[0].ring
    triangle = Triangle(ring, parts[0], bracket)
    terms = [parts[0]]
    generators: list[ps.Series] = []
    operands: list[Operand] = []
    for order in progress(range(1, len(parts)), "normalising", unit="order"):
        steps = triangle.steps(parts[order], operands)
        known = transformed_term(steps)
        if amend and generators:
            addition = amend(known)
            generators[-1] += addition
            operands[-1] = Operand((order - 1) * generators[-1], bracket)
            # Only the two entries of order 1 meet that generator at this order.
            change = Operand((order - 1) * addition, bracket)
            for column in (0, 1):
                steps[column + 1] += sum_of_brackets([(triangle.entry(1, column), change)])
            known = transformed_term(steps)
        try:
            term, generator = solver(known)
        except ResonanceError as error:
            raise ResonanceError(f"at order {order}, {error}", error.terms) from None
        terms.append(term)
        generators.append(generator)
        if order < len(parts) - 1:
            operands.append(Operand(order * generator, bracket))
            steps[1] += order * (term - known)
            triangle.extend(steps)
    return terms, generators


def require_order(order: int) -> None:
    whole_number("the order of a normal form", order, 1, capacity=HIGHEST_ORDER)
