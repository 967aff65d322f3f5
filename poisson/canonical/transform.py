"""The canonical transformation that a list of generators defines, in both directions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import poisson as ps
from poisson.canonical.bracket import (
    BracketFunction,
    Operand,
    Pairs,
    choose_bracket,
    ring_of,
    sum_of_brackets,
)
from poisson.canonical.orders import is_complete, join, parameter_name, split
from poisson.canonical.triangle import Triangle, transformed_term


class LieTransform:
    """Deprit's transformation. `generators` are his W1, W2/2!, W3/3!, ..., so old = new + {new, W1} + ...

    The function to transform is a series, an angle, their sum, or a list of parts by order. With
    `parameter`, a series is split by the powers of that variable. Orders past the generators' are dropped.
    """

    def __init__(
        self,
        generators: Sequence[ps.Series],
        pairs: Pairs | None = None,
        *,
        parameter: Any = None,
        bracket: BracketFunction | None = None,
    ) -> None:
        self.generators = tuple(generators)
        self._ring = ring_of(*self.generators)
        self._parameter = parameter_name(self._ring, parameter)
        self._bracket = choose_bracket(self._ring, pairs, bracket)
        self._operands = [Operand(n * chi, self._bracket) for n, chi in enumerate(self.generators, start=1)]

    def direct(self, function: Any) -> Any:
        """A function of the old variables, written in the new ones."""
        return join([self._split(function)[0], *self.direct_terms(function)], self._parameter)

    def inverse(self, function: Any) -> Any:
        """A function of the new variables, written in the old ones."""
        return join([self._split(function)[0], *self.inverse_terms(function)], self._parameter)

    def direct_terms(self, function: Any) -> list[ps.Series]:
        """The parts of orders 1, 2, ... of `direct(function)`."""
        return self._carry(function, self._in_new_variables, 1)

    def inverse_terms(self, function: Any) -> list[ps.Series]:
        """The parts of orders 1, 2, ... of `inverse(function)`."""
        return self._carry(function, self._operands, -1)

    @cached_property
    def _in_new_variables(self) -> list[Operand]:
        """The direct image of W itself. This one triangle spares each transformed function its own."""
        first, *rest = self._operands
        triangle, images = Triangle(self._ring, first.value, self._bracket), [first]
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

    def _split(self, function: Any) -> list[Any]:
        ring_of(self.generators[0], *(function if isinstance(function, tuple | list) else [function]))
        return split(self._ring, function, self._parameter, len(self.generators))
