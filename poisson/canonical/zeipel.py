"""Von Zeipel's method: a generating function in the new momenta and the old angles, to any order."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING, Any

import poisson as ps
from poisson.canonical.bracket import CanonicalBracket, Pairs, poisson_bracket
from poisson.canonical.homological import AngleSolver, ResonanceError, frequencies
from poisson.canonical.normal_form import ring_and_parameter
from poisson.canonical.orders import (
    Deferred,
    Reach,
    error_term,
    generator_of_order,
    hamiltonian_reach,
    join,
    resolved,
    split,
)
from poisson.declared.dependencies import is_complete
from poisson.errors import PoissonError
from poisson.support.symbols import name_of

if TYPE_CHECKING:
    from poisson.hints import Kept, Symbol, Symbols


class ZeipelForm:
    """The new Hamiltonian, by order in `terms`, and the generating function S = P·q + S1 + S2 + ...

    With q, p the old variables and Q, P the new ones, p = dS/dq and Q = dS/dP.
    """

    def __init__(
        self,
        terms: Sequence[ps.Series],
        generators: Sequence[ps.Series | Deferred],
        pairs: Pairs,
        reach: Reach | None = None,
    ) -> None:
        self.terms = tuple(terms)
        self._generators = generators
        self._pairs = pairs
        # As a cut, and never as a degree, so that a number may still be put in for the parameter.
        self._reach = reach._replace(kind="cut") if reach and reach.kind == "degree" else reach

    @property
    def hamiltonian(self) -> ps.Series:
        """The sum of `terms`."""
        return join(self.terms, self._reach)

    @cached_property
    def generators(self) -> tuple[ps.Series, ...]:
        """S1, S2, ... The new Hamiltonian does not need the last, so it is integrated only when asked for."""
        return tuple(map(resolved, self._generators))

    def generator(self, order: int) -> ps.Series:
        """One of S1, S2, ..., without the work of those after it.

        >>> from poisson.canonical import von_zeipel
        >>> R = ps.Ring("eps I", "a")
        >>> von_zeipel(R("I + eps cos 2a"), [("a", "I")], order=1, parameter="eps").generator(1)
        -1/2*eps*sin(2*a)
        """
        return generator_of_order(self._generators, order, "the generating function is known")

    def perturbation(self, quantity: ps.Series | ps.Angle | ps.Phase) -> ps.Series:
        """The old value less the new, at first order, of an angle or of any series in the variables.

        >>> from poisson.canonical import von_zeipel
        >>> R = ps.Ring("eps I", "a")
        >>> von_zeipel(R("I + eps cos 2a"), [("a", "I")], order=1, parameter="eps").perturbation(R["I"])
        -eps*cos(2*a)
        """
        return poisson_bracket(self.generator(1), quantity, self._pairs)

    def __repr__(self) -> str:
        return f"ZeipelForm through order {len(self.terms) - 1}: {self.hamiltonian!r}"


def von_zeipel(
    hamiltonian: ps.Series | Sequence[ps.Series],
    pairs: Pairs,
    *,
    order: int,
    parameter: Symbol | None = None,
    angles: Symbols | None = None,
    keep: Kept = False,
    relegate: int | None = None,
) -> ZeipelForm:
    """Remove `angles`, by default all, from a Hamiltonian through `order`. Its sign does not matter.

    The arguments are those of `normalize`. The angles may stand still under H0, as a Keplerian perigee
    does: then the first part that moves them gives the divisors, and S is known to fewer orders.

    >>> from poisson.canonical import von_zeipel
    >>> R = ps.Ring("eps I", "a")
    >>> form = von_zeipel(R("I^2/2 - eps cos a"), [("a", "I")], order=2, parameter="eps")
    >>> print(form.hamiltonian)
    1/4*eps**2*I**-2 + 1/2*I**2
    >>> print(form.generator(1))
    eps*I**-1*sin(a)
    """
    ring, name = ring_and_parameter(hamiltonian, parameter, order)
    parts = split(ring, hamiltonian, name, order)
    bracket = CanonicalBracket(ring, pairs)
    coordinates, momenta = zip(*bracket.pairs, strict=True)
    present = [q for q in coordinates if any(part.diff(q) for part in parts)]
    removed = _angles_to_remove(ring, angles, coordinates)
    reach = hamiltonian_reach(ring, hamiltonian, name, order)
    if reach and reach.parameter in (*coordinates, *momenta):
        if name:
            raise PoissonError(f"the small parameter {name} cannot also be a canonical variable")
        reach = None
    if not set(removed) & set(present):
        return ZeipelForm(parts, _empty_generators(parts, bracket), bracket.pairs, reach)
    driver = _driving_order(parts, bracket, present)
    rates = frequencies(parts[driver], bracket)
    if all(map(is_complete, parts)):
        # Otherwise an angle may stand in the dropped terms alone, and its rate decides how far S is right.
        rates = {q: rate for q, rate in rates.items() if q in present}
    solver = AngleSolver(rates, angles=removed, keep=keep, relegate=relegate)
    smooth_at = [
        origin
        for origin in bracket.origins
        if all(map(origin.is_smooth, parts)) and not any(map(origin.holds_action, rates.values()))
    ]

    terms = parts[: driver + 1]
    generators: list[Deferred] = []
    old = _Shifted(parts, momenta, lambda place, n: generators[n - 1].value.diff(coordinates[place]))
    new = _Shifted(terms, coordinates, lambda place, n: generators[n - 1].value.diff(momenta[place]))
    for n in range(driver + 1, order + 1):
        # H(P + dS/dq, q) = K(P, q + dS/dP), less the two unknown terms: Brouwer (1959), Eq. 11.
        known = parts[n] + old.change(driver, n - driver, lowest=2)
        for j in range(driver + 1, n):
            known += old.change(j, n - j) - new.change(j, n - j)
        try:
            term, generator = solver.split(known, is_last=n == order)
        except ResonanceError as error:
            raise ResonanceError(f"at order {n}, {error}", error.terms) from None
        if smooth_at and not any(part.key_arrays()[1].any() for part in (*terms, term)):
            # With no angle left this is Birkhoff's normal form, which has no poles but those of rounding.
            for origin in smooth_at:
                term = origin.smooth_part(term)
        terms.append(term)
        generators.append(Deferred(ring, _negated, generator))
    return ZeipelForm(terms, generators, bracket.pairs, reach)


def _empty_generators(parts: Sequence[ps.Series], bracket: CanonicalBracket) -> list[ps.Series]:
    """Nothing is there to remove, but dropped terms may be, and S would hold them over their frequencies."""
    errors = [error_term(part) for part in parts[1:]]
    rates = {q: parts[0].diff(p) for q, p in bracket.pairs if q in bracket.ring.angle_names}
    moving = {q: rate for q, rate in rates.items() if rate and not rate.key_arrays()[1].any()}
    return [error.integrate_time(moving) if moving and not is_complete(error) else error for error in errors]


def _negated(generator: Deferred) -> ps.Series:
    return -generator.value


class _Shifted:
    """Taylor's series of each `functions[j]` when `names[k]` grows by shift(k, 1) + shift(k, 2) + ..."""

    def __init__(
        self, functions: Sequence[ps.Series], names: Sequence[str], shift: Callable[[int, int], ps.Series]
    ) -> None:
        self._functions = functions
        self._names = names
        self._shift = cache(shift)
        self._derivative = cache(self._find_derivative)
        self._product = cache(self._find_product)

    def change(self, j: int, order: int, lowest: int = 1) -> ps.Series:
        """The part of that order in the shifts, from the derivatives of degree `lowest` and up."""
        pieces = [self._functions[j].ring.zero]
        for degree in range(lowest, order + 1):
            for places in combinations_with_replacement(range(len(self._names)), degree):
                derivative = self._derivative(j, places)
                if derivative or not is_complete(derivative):
                    repeats = math.prod(map(math.factorial, Counter(places).values()))
                    pieces.append(derivative * self._product(places, order) / repeats)
        return ps.total(pieces)

    def _find_derivative(self, j: int, places: tuple[int, ...]) -> ps.Series:
        return (
            self._derivative(j, places[:-1]).diff(self._names[places[-1]]) if places else self._functions[j]
        )

    def _find_product(self, places: tuple[int, ...], order: int) -> ps.Series:
        if len(places) == 1:
            return self._shift(places[0], order)
        return ps.total(
            self._product(places[:-1], order - n) * self._shift(places[-1], n)
            for n in range(1, order - len(places) + 2)
        )


def _angles_to_remove(ring: ps.Ring, angles: Any, coordinates: Sequence[str]) -> list[str]:
    if angles is None:
        return [q for q in coordinates if q in ring.angle_names]
    if isinstance(angles, str):
        angles = angles.replace(",", " ").split()
    names = [name_of(ring, angle) for angle in (angles if isinstance(angles, tuple | list) else [angles])]
    for name in names:
        if name not in coordinates or name not in ring.angle_names:
            raise PoissonError(f"{name} cannot be removed: it is not the angle of one of the canonical pairs")
    return names


def _driving_order(parts: Sequence[ps.Series], bracket: CanonicalBracket, present: Sequence[str]) -> int:
    """The lowest order at which one of the Hamiltonian's angles moves."""
    for order, part in enumerate(parts):
        if any(part.diff(p) for q, p in bracket.pairs if q in present):
            return order
        if any(part.diff(q) for q in present):
            break
    raise PoissonError(
        f"no term can be removed: {', '.join(present)} would not move without the perturbation"
    )
