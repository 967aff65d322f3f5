"""Poisson brackets, of canonical pairs or of the user's own making."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import poisson as ps
from poisson.errors import PoissonError
from poisson.support.symbols import name_of

Pairs: TypeAlias = Iterable[Sequence[Any]]
BracketFunction: TypeAlias = "Callable[[Any, ps.Series], ps.Series]"


def poisson_bracket(f: Any, g: Any, pairs: Pairs) -> ps.Series:
    """The sum of df/dq dg/dp - df/dp dg/dq over the (q, p) pairs, given as generators or names.

    `f` and `g` are series, angles, or sums of an angle and a series.
    """
    return CanonicalBracket(ring_of(f, g), pairs)(f, g)


class Bracket(ABC):
    """A bracket in any coordinates x: {f, g} is the sum of df/dx {x, g}.

    A normalisation brackets each series with many others, and asks for its two halves only once.
    """

    @abstractmethod
    def gradient(self, f: Any) -> Sequence[ps.Series]:
        """df/dx for each coordinate."""

    @abstractmethod
    def flow(self, g: ps.Series) -> Sequence[ps.Series]:
        """{x, g} for each coordinate, in the same order."""

    def reduce(self, series: ps.Series) -> ps.Series:
        """Simplify a sum of brackets. By default nothing is done."""
        return series

    def __call__(self, f: Any, g: ps.Series) -> ps.Series:
        return self.reduce(ps.sum_of_products(zip(self.gradient(f), self.flow(g), strict=True)))


class CanonicalBracket(Bracket):
    """The bracket of (coordinate, momentum) pairs."""

    def __init__(self, ring: ps.Ring, pairs: Pairs) -> None:
        self.ring = ring
        self.pairs = _named_pairs(ring, pairs)

    def gradient(self, f: Any) -> Sequence[ps.Series]:
        return [self._derivative(f, name) for pair in self.pairs for name in pair]

    def flow(self, g: Any) -> Sequence[ps.Series]:
        return [rate for q, p in self.pairs for rate in (self._derivative(g, p), -self._derivative(g, q))]

    def _derivative(self, f: Any, name: str) -> ps.Series:
        if isinstance(f, ps.Phase):
            return self._derivative(f.angle, name) + f.shift.diff(name)
        if isinstance(f, ps.Angle):
            # Through its cosine and sine, so that an angle's declared derivatives are honoured.
            cosine, sine = ps.cos(f), ps.sin(f)
            return cosine * sine.diff(name) - sine * cosine.diff(name)
        return self.ring(f).diff(name)


def ring_of(*values: Any) -> ps.Ring:
    """The one ring that the series and angles among `values` belong to."""
    parts = [value.angle if isinstance(value, ps.Phase) else value for value in values]
    rings = [part.ring for part in parts if isinstance(part, ps.Series | ps.Angle)]
    if not rings:
        kinds = ", ".join(sorted({type(value).__name__ for value in values})) or "nothing"
        raise PoissonError(f"a series or an angle is needed, not {kinds}")
    for ring in rings[1:]:
        if ring != rings[0]:
            raise PoissonError(f"the rings {rings[0]} and {ring} differ; convert with R(x)")
    return rings[0]


def choose_bracket(ring: ps.Ring, pairs: Pairs | None, bracket: BracketFunction | None) -> BracketFunction:
    if bracket is not None:
        return bracket
    if pairs is None:
        raise PoissonError("give the canonical pairs, as in pairs=[(l, L)], or a bracket")
    return CanonicalBracket(ring, pairs)


def _named_pairs(ring: ps.Ring, pairs: Pairs) -> list[tuple[str, str]]:
    listed = list(pairs) if isinstance(pairs, Iterable) else []
    if not listed or not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in listed):
        raise PoissonError("pairs must be a list of (coordinate, momentum), as in [(l, L), (g, G)]")
    named = [(name_of(ring, q), name_of(ring, p)) for q, p in listed]
    names = [name for pair in named for name in pair]
    for name in names:
        if names.count(name) > 1:
            raise PoissonError(f"{name} stands more than once in the canonical pairs")
    return named
