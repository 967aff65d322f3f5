"""The canonical transformation that a list of generators defines, in both directions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import poisson as ps
from poisson.canonical.bracket import (
    BracketFunction,
    Operand,
    Pairs,
    choose_bracket,
    ring_of,
    sum_of_brackets,
)
from poisson.canonical.orders import (
    Deferred,
    Reach,
    generator_of_order,
    growth,
    join,
    parameter_name,
    reach_of,
    resolved,
    split,
)
from poisson.canonical.triangle import Triangle, transformed_term
from poisson.declared.dependencies import is_complete

if TYPE_CHECKING:
    from poisson.hints import Symbol, Transformable


class LieTransform:
    """Deprit's transformation. `generators` are his W1, W2/2!, W3/3!, ..., so old = new + {new, W1} + ...

    The function to transform is a series, an angle, their sum, or a list of parts by order. With
    `parameter`, a series is split by the powers of that variable. Orders past the generators' are dropped.
    """

    def __init__(
        self,
        generators: Sequence[ps.Series | Deferred],
        pairs: Pairs | None = None,
        *,
        parameter: Symbol | None = None,
        bracket: BracketFunction | None = None,
    ) -> None:
        self._generators = tuple(generators)
        self.ring = ring_of(*(w.ring.zero if isinstance(w, Deferred) else w for w in self._generators))
        self._parameter = parameter_name(self.ring, parameter)
        self._bracket = choose_bracket(self.ring, pairs, bracket)
        self._guessed_parameter: str | None = None
        self._first_ring = self.ring

    @cached_property
    def generators(self) -> tuple[ps.Series, ...]:
        """The generator's parts of order 1, 2, 3, ...: Deprit's W1, W2/2!, W3/3!, ..."""
        return tuple(map(resolved, self._generators))

    def generator(self, order: int) -> ps.Series:
        """One of the `generators`, counted from 1, without the work of those after it."""
        return generator_of_order(self._generators, order, "the generators are known")

    @overload
    def direct(self, function: ps.Series | Sequence[ps.Series]) -> ps.Series: ...
    @overload
    def direct(self, function: ps.Angle | ps.Phase) -> ps.Phase: ...
    def direct(self, function: Transformable) -> ps.Series | ps.Phase:
        """A function of the old variables, written in the new ones.

        An angle gives a `Phase`: the new angle plus a series.

        >>> from poisson.canonical import LieTransform
        >>> R = ps.Ring("eps I", "a")
        >>> change = LieTransform([R("eps sin a")], [("a", "I")], parameter="eps")
        >>> print(change.direct(R["I"]))
        I - eps*cos(a)
        """
        return join([self._split(function)[0], *self.direct_terms(function)], self._reach(function))

    @overload
    def inverse(self, function: ps.Series | Sequence[ps.Series]) -> ps.Series: ...
    @overload
    def inverse(self, function: ps.Angle | ps.Phase) -> ps.Phase: ...
    def inverse(self, function: Transformable) -> ps.Series | ps.Phase:
        """A function of the new variables, written in the old ones.

        An angle gives a `Phase`: the old angle plus a series.

        >>> from poisson.canonical import LieTransform
        >>> R = ps.Ring("eps I", "a")
        >>> change = LieTransform([R("eps sin a")], [("a", "I")], parameter="eps")
        >>> print(change.inverse(R["I"]))
        I + eps*cos(a)
        """
        return join([self._split(function)[0], *self.inverse_terms(function)], self._reach(function))

    def direct_terms(self, function: Transformable) -> list[ps.Series]:
        """The parts of orders 1, 2, ... of `direct(function)`."""
        return self._carry(function, self._in_new_variables, 1)

    def inverse_terms(self, function: Transformable) -> list[ps.Series]:
        """The parts of orders 1, 2, ... of `inverse(function)`."""
        return self._carry(function, self._operands, -1)

    @cached_property
    def _in_new_variables(self) -> list[Operand]:
        """The direct image of W itself. This one triangle spares each transformed function its own."""
        first, *rest = self._operands
        triangle, images = Triangle(self.ring, first.value, self._bracket), [first]
        for operand in rest:
            steps = triangle.steps(operand.value, self._operands)
            images.append(Operand(transformed_term(steps), self._bracket))
            if operand is not rest[-1]:
                triangle.extend(steps)
        return images

    def _carry(self, function: Any, generator: Sequence[Operand], sign: int) -> list[ps.Series]:
        """Solve dF/d eps = sign {F, generator} order by order, starting from each part of the function."""
        parts = self._split(function)
        by_order = [[part] for part in parts]
        for start, part in enumerate(parts):
            if isinstance(part, ps.Series) and not part and is_complete(part):
                continue
            images = [Operand(part, self._bracket)]
            for n in range(1, len(parts) - start):
                rate = sum_of_brackets(zip(reversed(images), generator, strict=False))
                images.append(Operand(rate / (sign * n), self._bracket))
                by_order[start + n].append(images[-1].value)
        return [ps.total(summands) for summands in by_order[1:]]

    @cached_property
    def _operands(self) -> list[Operand]:
        return [Operand(n * chi, self._bracket) for n, chi in enumerate(self.generators, start=1)]

    def _split(self, function: Any) -> list[Any]:
        return split(self.ring, self._in_ring(function), self._parameter, len(self._generators))

    def _in_ring(self, function: Any) -> Any:
        """Functions may come from the Hamiltonian's ring, to which divisors have since been added."""
        if isinstance(function, tuple | list):
            return [self._in_ring(part) for part in function]
        if isinstance(function, ps.Phase):
            return self._in_ring(function.angle) + function.offset + self._in_ring(function.shift)
        if isinstance(function, ps.Series | ps.Angle) and function.ring != self.ring:
            ring_of(self._first_ring.zero, function)
            is_angle = isinstance(function, ps.Angle)
            return self.ring.angle(function.multipliers) if is_angle else self.ring(function)  # type: ignore[union-attr]
        return function

    def _reach(self, function: Any) -> Reach | None:
        name, order = self._parameter or self._guessed_parameter, len(self._generators)
        if name is None:
            return None
        step = growth([0, *self.generators], name)
        if self._parameter and not isinstance(function, tuple | list):
            return reach_of(name, order, 0, min(step, Fraction(1)))
        count = len(function) if isinstance(function, tuple | list) else 1
        parts = split(self.ring, self._in_ring(function), None, count)
        lowest = [
            (part.degrees(name)[0] if isinstance(part, ps.Series) else Fraction(0)) - n * step
            for n, part in enumerate(parts)
            if not isinstance(part, ps.Series) or part
        ]
        reach = reach_of(name, order, min(lowest, default=0), step)
        return reach._replace(kind="guess") if reach and not self._parameter else reach
