"""Which names depend on which, and the chain rule through them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

import poisson as ps
from poisson.algebra.truncation import is_complete
from poisson.declared.expression import Derivative, Relation
from poisson.errors import PoissonError

if TYPE_CHECKING:
    from poisson import Ring, Series


class UnknownDerivativeError(PoissonError):
    """The chain rule has met a derivative that was declared as None."""


class Dependencies:
    """`arguments[name]` holds all that a name depends on, directly or not. Independent names are absent.

    The left side of a relation depends on its right side, unless derivatives are declared for it or the
    right side is declared to depend on it, as with G = L*eta. `further` adds arguments that the derivatives
    do not name.
    """

    def __init__(
        self,
        relations: Sequence[Relation],
        derivatives: Sequence[Derivative],
        further: Mapping[str, set[str]],
    ) -> None:
        self._stated: dict[str, list[Derivative]] = {}
        for derivative in derivatives:
            self._stated.setdefault(derivative.name, []).append(derivative)
        direct = {name: {each.argument for each in stated} for name, stated in self._stated.items()}
        for name in further.keys() & direct.keys():
            direct[name] |= further[name]
        used = {derivative.argument for derivative in derivatives}
        self._implied: dict[str, Relation] = {}
        for relation in relations:
            known = closure(direct) if relation.name in used else {}
            is_independent = any(relation.name in known.get(name, ()) for name in relation.value.variables)
            if relation.name not in direct and not is_independent:
                self._implied[relation.name] = relation
                direct[relation.name] = relation.value.variables
                used |= relation.value.variables
        self.arguments = closure(direct)
        self._inputs = closure({relation.name: relation.value.variables for relation in relations})
        self._totals: dict[tuple[Ring, str, str], Series] = {}

    def implies(self, relation: Relation) -> bool:
        """Whether the derivatives of the left side come from this relation."""
        return relation.name in self._implied

    def dependents(self, name: str) -> list[str]:
        return [dependent for dependent, arguments in self.arguments.items() if name in arguments]

    def tied_to(self, name: str) -> set[str]:
        """All that must change with a name: what depends on it, and what shares its definition."""
        shared = {name, *self._inputs.get(name, ())}
        defined = (other for other, inputs in self._inputs.items() if not shared.isdisjoint(inputs))
        return {*shared, *defined, *self.dependents(name)} - {name}

    @cached_property
    def linked(self) -> frozenset[str]:
        """Every name that takes part in a relation or a dependence."""
        return frozenset().union(
            self.arguments, self._inputs, *self.arguments.values(), *self._inputs.values()
        )

    def diff(self, series: Series, ring: Ring, name: str) -> Series:
        """The total derivative of a series of `ring.free` by an independent name, reduced in `ring`."""
        pieces = [series.diff(name)]
        dependents = self.dependents(name)
        # The dropped terms of a truncated series may hold what the kept ones do not.
        if dependents and is_complete(series):
            held = present(series)
            dependents = [dependent for dependent in dependents if dependent in held]
        for dependent in dependents:
            partial = series.diff(dependent)
            try:
                pieces.append(partial * self._total(ring, dependent, name))
            except UnknownDerivativeError:
                if partial:
                    raise
        return reduced(ps.total(pieces), ring)

    def _total(self, ring: Ring, dependent: str, name: str) -> Series:
        key = ring, dependent, name
        if key not in self._totals:
            self._totals[key] = self._find_total(ring, dependent, name).rebased(ring.free)
        return self._totals[key]

    def _find_total(self, ring: Ring, dependent: str, name: str) -> Series:
        free = ring.free
        if relation := self._implied.get(dependent):
            change = self.diff(relation.value.series(free), ring, name)
            if relation.power == 1:
                return change
            change = change.rebased(free)
            return reduced(change * free[dependent] ** (1 - relation.power) / relation.power, ring)
        total = free.zero
        for derivative in self._stated[dependent]:
            if derivative.argument != name and name not in self.arguments.get(derivative.argument, ()):
                continue
            if derivative.value is None:
                raise UnknownDerivativeError(
                    f"cannot differentiate by {name}: the derivative of {dependent} by "
                    f"{derivative.argument} is declared unknown"
                )
            slope = derivative.value.series(free)
            total += (
                slope if derivative.argument == name else slope * self._total(ring, derivative.argument, name)
            )
        return reduced(total, ring)


def present(series: Series) -> set[str]:
    """The variables and angles that occur in the series."""
    exponents, multipliers, _ = series.key_arrays()
    names = series.ring.variable_names + series.ring.angle_names
    return set(compress(names, np.count_nonzero(np.hstack([exponents, multipliers]), axis=0)))


def reduced(series: Series, ring: Ring) -> Series:
    """A series of `ring.free`, brought into `ring`."""
    return ring.declarations.reduce(series.rebased(ring))


def in_order(direct: Mapping[str, set[str]]) -> list[str]:
    """The keys, each after those that it depends on."""
    graph = {name: sorted(direct[name]) for name in sorted(direct)}
    try:
        return [name for name in TopologicalSorter(graph).static_order() if name in direct]
    except CycleError as error:
        raise PoissonError(f"a name cannot depend on itself, as in {' -> '.join(error.args[1])}") from None


def closure(direct: Mapping[str, set[str]]) -> dict[str, frozenset[str]]:
    found: dict[str, frozenset[str]] = {}
    for name in in_order(direct):
        found[name] = frozenset(direct[name]).union(*(found.get(argument, ()) for argument in direct[name]))
    return found
