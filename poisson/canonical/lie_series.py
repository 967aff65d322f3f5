"""The Lie series of one generator."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any, overload

import poisson as ps
from poisson.canonical.bracket import (
    Bracket,
    BracketFunction,
    Function,
    Operand,
    Pairs,
    choose_bracket,
    ring_of,
    sum_of_brackets,
)
from poisson.canonical.orders import error_term
from poisson.declared.dependencies import is_complete
from poisson.errors import PoissonError

# Where nothing proves that the series ends, it is given up after so many brackets.
_MOST_BRACKETS = 200
_SPARE_BRACKETS = 12


class LieSeries:
    """exp({., W}) f = f + {f, W} + {{f, W}, W}/2! + ..., which is f after the flow of W for a unit of time.

    W is differentiated once, for all the series that are carried. The sum ends with the first empty term:
    at the weighted degree `order`, or by the order, limits or cutoff of the ring, or by those of f.

    >>> from poisson.canonical import LieSeries
    >>> q, p = ps.Ring("q p").variables
    >>> print(LieSeries(q**2 * p, [(q, p)], order=4)(q))
    q + q**2 + q**3 + q**4
    """

    def __init__(
        self,
        generator: ps.Series,
        pairs: Pairs | None = None,
        *,
        order: int | Fraction | None = None,
        bracket: BracketFunction | None = None,
    ) -> None:
        if not isinstance(generator, ps.Series):
            raise PoissonError(f"the generator must be one series, not {type(generator).__name__}")
        self.generator = generator
        self._ring = ring = generator.ring
        self._bracket = choose_bracket(ring, pairs, bracket)
        self._operand = Operand(generator, self._bracket)
        self._order = order
        self._error = ring.zero if order is None else ring.zero.truncate(order)

    @overload
    def __call__(self, function: ps.Series, *, outside: ps.Series | None = None) -> ps.Series: ...
    @overload
    def __call__(self, function: ps.Angle | ps.Phase, *, outside: ps.Series | None = None) -> ps.Phase: ...
    def __call__(self, function: Function, *, outside: ps.Series | None = None) -> Function:
        """The function carried by the flow. An angle comes back as an angle plus a series.

        `outside` is {H0, W} for a further part H0 that is not held as a series. The result is then the image
        of H0 + function, less H0.
        """
        return self._sum(function, outside, 1)

    @overload
    def inverse(self, function: ps.Series) -> ps.Series: ...
    @overload
    def inverse(self, function: ps.Angle | ps.Phase) -> ps.Phase: ...
    def inverse(self, function: Function) -> Function:
        """The function carried back: the Lie series of -W."""
        return self._sum(function, None, -1)

    def _sum(self, function: Any, outside: ps.Series | None, sign: int) -> Any:
        ring_of(self.generator, function, outside)
        if isinstance(function, ps.Angle):
            function += self._ring.zero
        if not isinstance(function, ps.Phase):
            function = self._ring(function)
        start = function.shift if isinstance(function, ps.Phase) else function
        if self._order is not None:
            start = start.truncate(self._order)
        if isinstance(function, ps.Series) and (nested := self._nested(start, outside, sign)) is not None:
            return nested
        terms = list(self._terms(function, start, outside, sign))
        return function + ps.total(terms) if isinstance(function, ps.Phase) else ps.total([start, *terms])

    def _nested(self, start: ps.Series, outside: ps.Series | None, sign: int) -> ps.Series | None:
        """f + {f + {f + ..., W}/2, W} by Horner's rule, or None unless the degree alone ends the sum.

        Each inner sum is needed to a lower degree than the one around it, and so has far fewer terms.
        """
        outside = self._ring.zero if outside is None else outside
        reach, gain = start.order, self._gain
        is_plain = is_complete(self.generator) and is_complete(outside) and not start.limits
        if reach is None or gain is None or gain <= 0 or not (is_plain and start):
            return None
        lowest = min(part.degrees()[0] for part in (start, outside) if part)
        depth = (reach - lowest) // gain + 1
        inner = start.truncate(reach - depth * gain)
        for n in range(depth, 0, -1):
            order = reach - (n - 1) * gain
            change = sum_of_brackets([(Operand(inner, self._bracket), self._operand)], order) + outside
            inner = start.truncate(order) + (change if sign * n == 1 else change / (sign * n))
        return inner

    def _terms(
        self, term: Any, start: ps.Series, outside: ps.Series | None, sign: int
    ) -> Iterator[ps.Series]:
        error = error_term(start) + self._error
        for n in range(1, self._most_brackets(start) + 1):
            term = self._bracketed(term, error)
            if n == 1 and outside is not None:
                term += outside
            # What lies past the reach of the sum so far is of no use, and would never run out.
            term = (term if is_complete(error) else term + error) / (sign * n)
            yield term
            error = error_term(term)
            if not term:
                self._require_settled(error)
                return
        raise PoissonError(
            f"the Lie series has not ended after {n} brackets. Each bracket with the generator must raise "
            "a degree that is truncated: give order=, or a ring with an order, limits or a cutoff"
        )

    def _bracketed(self, term: Any, error: ps.Series) -> ps.Series:
        reach = self._ring.order if error.order is None else error.order
        if reach is not None and self._gain is not None and isinstance(term, ps.Series) and term:
            # The highest degrees are most of a series, and their brackets would all be dropped.
            useful = reach - self._gain
            if term.degrees()[1] > useful:
                term = term.truncate(useful)
        return sum_of_brackets([(Operand(term, self._bracket), self._operand)], self._order)

    @cached_property
    def _gain(self) -> Any:
        """The least that a bracket adds to the degree, as the tracked order of an unknown series shows it."""
        if not isinstance(self._bracket, Bracket):
            return None
        gradient = self._bracket.gradient(self._ring.zero.truncate(0))
        return ps.sum_of_products(zip(gradient, self._operand.flow, strict=True)).order

    def _most_brackets(self, start: ps.Series) -> int:
        ring = self._ring
        if is_complete(start) and ring.order is None and not (ring.limits or ring.cutoff):
            # Only a generator that uses up the function's powers ends the series; others grow without bound.
            powers = sum(max(-low, high) for low, high in map(start.degrees, ring.variable_names))
            return _SPARE_BRACKETS + 2 * math.ceil(powers)
        bounds = [ring.order, start.order, *ring.limits.values(), *start.limits.values(), start.degrees()[0]]
        steps = sum(abs(Fraction(bound)) for bound in bounds if bound)
        return _MOST_BRACKETS + math.ceil(steps * math.lcm(*ring.roots.values()))

    def _require_settled(self, error: ps.Series) -> None:
        """The terms after an empty one are empty too, but each must be right at least as far."""
        if is_complete(error):
            return
        later = sum_of_brackets([(Operand(error, self._bracket), self._operand)]) + error
        if (later.order, later.limits) != (error.order, error.limits):
            raise PoissonError(
                "a bracket with this generator lowers a degree that is truncated, so the dropped terms would "
                "reach every term of the Lie series; give the canonical variables lower weights or no limit"
            )
