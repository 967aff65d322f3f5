"""Lie-Deprit normalisation to any order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import poisson as ps
from poisson.canonical.bracket import (
    BracketFunction,
    CanonicalBracket,
    Operand,
    Pairs,
    SlopeBracket,
    choose_bracket,
    ring_of,
    sum_of_brackets,
)
from poisson.canonical.equilibrium.cartesian_solver import CartesianSolver, moving_cartesian_pairs
from poisson.canonical.homological import (
    AngleSolver,
    ResonanceError,
    angle_names,
    declaring_divisors,
    frequencies,
)
from poisson.canonical.orders import Deferred, Reach, hamiltonian_reach, join, parameter_name, resolved, split
from poisson.canonical.transform import LieTransform
from poisson.canonical.triangle import Triangle, transformed_term
from poisson.errors import PoissonError
from poisson.support.checks import whole_number
from poisson.support.progress import progress

if TYPE_CHECKING:
    from poisson.hints import Kept, Symbol, Symbols

Solver: TypeAlias = "Callable[[ps.Series], tuple[ps.Series, ps.Series]]"

HIGHEST_ORDER = 200


class NormalForm(LieTransform):
    """What `normalize` returns: the new Hamiltonian, and the `LieTransform` that leads to it.

    `terms` holds the new Hamiltonian's parts of order 0, 1, 2, ... The new variables have the names of the
    old ones. `direct` writes an old quantity in the new variables, and `inverse` goes the other way.

    >>> from poisson.canonical import normalize
    >>> R = ps.Ring("eps I", "a")
    >>> form = normalize(R("I^2/2 - eps cos a"), [("a", "I")], order=1, parameter="eps")
    >>> print(form.direct(R["I"]))
    eps*I**-1*cos(a) + I
    """

    def __init__(
        self,
        terms: Sequence[ps.Series],
        generators: Sequence[ps.Series | Deferred],
        *,
        parameter: str | None,
        bracket: BracketFunction,
        reach: Reach | None = None,
        first_ring: ps.Ring | None = None,
    ) -> None:
        super().__init__(generators, parameter=parameter, bracket=bracket)
        self.terms = tuple(terms)
        self._hamiltonian_reach = reach
        self._guessed_parameter = reach.parameter if reach else None
        self._first_ring = first_ring or self.ring

    @property
    def hamiltonian(self) -> ps.Series:
        """The new Hamiltonian: the sum of `terms`.

        >>> from poisson.canonical import normalize
        >>> R = ps.Ring("eps I", "a")
        >>> print(normalize(R("I + eps I cos(a)^2"), [("a", "I")], order=2, parameter="eps").hamiltonian)
        I + 1/2*eps*I - 1/8*eps**2*I
        """
        return join(self.terms, self._hamiltonian_reach)

    def __repr__(self) -> str:
        return f"NormalForm through order {len(self.terms) - 1}: {self.hamiltonian!r}"


def normalize(
    hamiltonian: ps.Series | Sequence[ps.Series],
    pairs: Pairs | None = None,
    *,
    order: int,
    parameter: Symbol | None = None,
    angles: Symbols | None = None,
    keep: Kept = False,
    bracket: BracketFunction | None = None,
    solver: Solver | None = None,
    amend: Callable[[ps.Series], ps.Series] | None = None,
    relegate: int | None = None,
    declare_divisors: bool = False,
) -> NormalForm:
    """Remove the angles from a Hamiltonian through `order`, with dq/dt = +dH/dp.

    The Hamiltonian is a series in the small `parameter`, or a list [H0, H1, ...] of its parts by order.
    `angles`, `keep` and `relegate` are those of `AngleSolver`. H0 may also hold w (q**2 + p**2)/2 or l q p
    in Cartesian pairs; `keep` then lists harmonics, with an integer for each pair that moves.
    `bracket(f, g)` replaces that of the `pairs`.
    `solver(known)` is called once for each order, and returns K and W with K = known + {H0, W}.
    From order 2 on, `amend(known)` may first give a term to add to the generator of the order before;
    its bracket with H0 must vanish. With `declare_divisors`, each frequency by which the ring cannot divide
    becomes a symbolic divisor, and the results belong to the wider ring `form.ring`.

    >>> from poisson.canonical import normalize
    >>> R = ps.Ring("eps I", "a")
    >>> print(normalize(R("I^2/2 - eps*cos(a)"), [("a", "I")], order=2, parameter="eps").terms[2])
    1/4*eps**2*I**-2
    """
    ring, name = ring_and_parameter(hamiltonian, parameter, order)
    named = None if pairs is None else CanonicalBracket(ring, pairs).pairs
    if named and any(name in pair for pair in named):
        raise PoissonError(f"the small parameter {name} cannot also be a canonical variable")
    if solver is None and named is None and not isinstance(bracket, SlopeBracket):
        raise PoissonError("give the canonical pairs, as in pairs=[(l, L)], or a bracket and a solver")
    if solver is not None and (angles is not None or keep is not False or relegate is not None):
        raise PoissonError(
            "angles, keep and relegate are settings of the default solver, which solver= replaces"
        )
    if declare_divisors and (bracket or solver or amend):
        raise PoissonError(
            "declare_divisors changes the ring, which your bracket, solver or amend cannot follow"
        )
    removed = angle_names(ring, angles)

    def run(wide: ps.Ring, given: Any) -> NormalForm:
        parts = split(wide, given, name, order)
        chosen = choose_bracket(wide, named, bracket)
        solve: Any = solver
        is_plain = solver is None and not isinstance(bracket, SlopeBracket)
        if is_plain and named and moving_cartesian_pairs(parts[0], named):
            solve = CartesianSolver(parts[0], named, keep)
            if angles is not None or relegate is not None:
                raise PoissonError(
                    "angles and relegate need an H0 in actions; with Cartesian pairs, use keep"
                )
        elif solver is None:
            of_rates = chosen if isinstance(chosen, SlopeBracket) else CanonicalBracket(wide, named or ())
            solve = AngleSolver(frequencies(parts[0], of_rates), angles=removed, keep=keep, relegate=relegate)
        terms, generators = _deprit(parts, chosen, solve, amend, declare_divisors)
        reach = hamiltonian_reach(wide, given, name, order)
        if reach and any(reach.parameter in pair for pair in named or ()):
            reach = None
        return NormalForm(terms, generators, parameter=name, bracket=chosen, reach=reach, first_ring=ring)

    return declaring_divisors(run, ring, hamiltonian) if declare_divisors else run(ring, hamiltonian)


def _deprit(
    parts: Sequence[ps.Series],
    bracket: BracketFunction,
    solver: Solver,
    amend: Callable[[ps.Series], ps.Series] | None,
    declares: bool,
) -> tuple[list[ps.Series], list[ps.Series | Deferred]]:
    ring = parts[0].ring
    triangle = Triangle(ring, parts[0], bracket)
    terms = [parts[0]]
    generators: list[ps.Series] = []
    operands: list[Operand] = []
    generator: ps.Series | Deferred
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
            # A subclass may solve otherwise, and is called like any other solver.
            if type(solver) is AngleSolver:
                term, generator = solver.split(known, order == len(parts) - 1, declares)
            else:
                term, generator = solver(known)
        except ResonanceError as error:
            raise ResonanceError(f"at order {order}, {error}", error.terms) from None
        terms.append(term)
        if order < len(parts) - 1:
            generators.append(resolved(generator))
            operands.append(Operand(order * generators[-1], bracket))
            steps[1] += order * (term - known)
            triangle.extend(steps)
    # The new Hamiltonian does not need the last generator.
    return terms, [*generators, generator]


def require_order(order: int) -> None:
    whole_number("the order of a normal form", order, 1, capacity=HIGHEST_ORDER)


def ring_and_parameter(
    hamiltonian: ps.Series | Sequence[ps.Series], parameter: Symbol | None, order: int
) -> tuple[ps.Ring, str | None]:
    """Check what every normalisation is given. The small parameter's name is None if a list needs none."""
    require_order(order)
    ring = ring_of(*hamiltonian) if isinstance(hamiltonian, tuple | list) else ring_of(hamiltonian)
    if parameter is None and not isinstance(hamiltonian, tuple | list):
        raise PoissonError('name the small parameter, as in parameter="eps", or give a list [H0, H1, ...]')
    return ring, parameter_name(ring, parameter)
