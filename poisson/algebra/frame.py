"""The frame of a ring: what its series are held to, and the ways in which an operation can end.

The invariant. Every series that leaves the engine has terms that are

1. *canonical*: sorted by key, with no repeat, no zero, no sine of nothing, and first multipliers positive;
2. *truncated*: within the ring's caps, and within the series' own tracked order;
3. *settled*: rounded to the field, finite, and not below the cutoff;
4. *reduced*: in the normal form of the ring's declarations.

`storage` and the kernels give 1. An operation that keeps 2 and 3, as selecting terms does, ends with `_wrap`.
Any other ends with `_finish`. One that can make new monomials passes that result to `_reduce`.
"""

from __future__ import annotations

import math
from typing import Any, Self

import numpy as np

from poisson.algebra import building, units, validity
from poisson.algebra.declarations import Declarations
from poisson.algebra.definition import Definition
from poisson.algebra.series import Series
from poisson.algebra.validity import Validity
from poisson.fields import field_named
from poisson.kernels.everyday import Slope
from poisson.kernels.words.packed import constant
from poisson.kernels.words.packing import packing_of
from poisson.storage.layout import Layout
from poisson.storage.terms import Terms


class Frame:
    """The part of `Ring` that the operations use."""

    __slots__ = (
        "_caps",
        "_complete",
        "_declarations",
        "_definition",
        "_field",
        "_is_bare",
        "_layout",
        "_nothing",
        "_packing",
        "_slopes",
    )

    def _set(self, definition: Definition, layout: Layout, declarations: Declarations | None) -> None:
        self._definition = definition
        self._layout = layout
        self._declarations = declarations
        self._field = field_named(definition.field, definition.precision)
        order = math.inf if definition.order is None else definition.order
        self._caps: Validity = (order, *(cap for _, cap in definition.limits))
        if layout.has_roots:
            scaled = zip(self._caps, layout.denominators, strict=False)
            self._caps = tuple(cap if cap == math.inf else int(cap * scale) for cap, scale in scaled)
        self._complete: Validity = (math.inf,) * len(self._caps)
        # In a bare ring, the result of an operation on complete series needs no finishing.
        self._is_bare = self._caps == self._complete and self._field.is_exact
        self._packing = None if self._field.is_complex else packing_of(layout)
        self._slopes: dict[str, Slope] = {}
        self._nothing = Terms(np.empty((layout.rows, 0), np.int8), self._field.vector([]))

    def _working(self, caps: Validity, cutoff: float) -> Self:
        """The same symbols under other caps and another cutoff, for the inside of an expansion."""
        definition = self._definition
        order, *others = map(units.public_bound, caps, self._layout.denominators)
        limits = tuple(
            (names, math.inf if cap is None else cap)
            for (names, _), cap in zip(definition.limits, others, strict=False)
        )
        changed = definition._replace(order=order, limits=limits, cutoff=cutoff)  # type: ignore[arg-type]
        ring = object.__new__(type(self))
        ring._set(changed, self._layout, self._declarations)
        return ring

    def _wrap(self: Any, terms: Terms, valid: Validity) -> Series:
        return Series(self, terms, valid)

    def _finish(self: Any, terms: Terms, valid: Validity) -> Series:
        """A series of canonical terms, truncated and settled."""
        if valid != self._complete or self._caps != valid:
            terms, valid = validity.truncated(terms, valid, self._caps)
        return Series(self, self._field.settled(terms, self._definition.cutoff), valid)

    def _reduce(self, series: Series) -> Series:
        return series if self._declarations is None else self._declarations.reduce(series)

    def _constant(self: Any, number: Any) -> Series:
        """A number as an operand, which neither the cutoff nor rounding touches."""
        scalar = self._field.scalar(number)
        if scalar and self._packing is not None:
            return Series(self, constant(self._packing, scalar), self._complete)
        return Series(self, building.single_term(self, scalar) if scalar else self._nothing, self._complete)
