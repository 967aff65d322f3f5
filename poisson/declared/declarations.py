"""A ring's relations and derivatives, and the operations that must honour them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

from poisson.declared import powers, signs, values
from poisson.declared.canonical_form import CanonicalForm
from poisson.declared.dependencies import Dependencies, present
from poisson.declared.expression import Derivative, Relation
from poisson.errors import PoissonError

if TYPE_CHECKING:
    from poisson import Ring, Series


@dataclass(frozen=True)
class Declarations:
    """Each relation comes after those that define its right side. Tables that save work are built on use."""

    kind: ClassVar[str] = "general"
    # What a kind knows besides: more arguments, and which symbols may be negative.
    further_arguments: ClassVar[Mapping[str, set[str]]] = {}
    signed: ClassVar[tuple[str, ...]] = ()
    relations: tuple[Relation, ...] = ()
    derivatives: tuple[Derivative, ...] = ()

    @cached_property
    def dependencies(self) -> Dependencies:
        return Dependencies(self.relations, self.derivatives, self.further_arguments)

    @cached_property
    def _forms(self) -> dict[tuple[str, ...], CanonicalForm]:
        return {}

    def form(self, ring: Ring) -> CanonicalForm:
        names = ring.variable_names
        if names not in self._forms:
            self._forms[names] = CanonicalForm(names, self.relations)
        return self._forms[names]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.relations, self.derivatives)

    def moved(self, ring: Ring) -> Self:
        variables = {each.name for each in self.relations}
        angles: set[str] = set()
        for value in [each.value for each in self.relations] + [
            each.value for each in self.derivatives if each.value
        ]:
            variables |= value.variables
            angles |= value.angles
        either = {name for each in self.derivatives for name in (each.name, each.argument)}
        has_variables, has_angles = set(ring.variable_names), set(ring.angle_names)
        if (
            missing := (variables - has_variables)
            | (angles - has_angles)
            | (either - has_variables - has_angles)
        ):
            raise PoissonError(
                f"the declarations use {_listed(missing)}, which the ring does not have; start from ring.free"
            )
        if ring.order is not None:
            self._require_one_degree(
                ring.weights, "give the relation's variables weight 0, or weights that do"
            )
        for names in ring.limits:
            self._require_one_degree(dict.fromkeys(names.split(), 1), f"the ring cannot limit {names}")
        return self

    def reduce(self, series: Series) -> Series:
        ring = series.ring
        if series.order is not None and ring.order is None:
            self._require_one_degree(
                ring.weights, "give the relation's variables weight 0, or weights that do"
            )
        return self.form(ring).reduce(series)

    def restored(self, series: Series) -> Series:
        return self.form(series.ring).reduce(series)

    def power(self, series: Series, exponent: Fraction | float) -> Series | None:
        if not self.relations:
            return None
        return powers.power(self.form(series.ring), series, exponent, self._of_either_sign)

    @cached_property
    def _of_either_sign(self) -> set[str]:
        return signs.of_either_sign(self.relations, self.signed)

    def complete(
        self,
        ring: Ring,
        given: Mapping[str, Any],
        needed: Collection[str] | None = None,
        precision: int | None = None,
    ) -> Mapping[str, Any]:
        known = values.complete(ring, self.relations, values.as_arrays(ring, given, precision))
        return known if precision is None else values.renewed(self.relations, known)

    def diff(self, series: Series, name: str) -> Series:
        ring = series.ring
        if name in self.dependencies.arguments:
            self.require_separate(series, [name], "differentiate by")
        return self.dependencies.diff(series.rebased(ring.free), ring, name)

    def integrate(self, series: Series, name: str) -> Series:
        self.require_separate(series, [name], "integrate over")
        return self.reduce(series.rebased(series.ring.free).integrate(name).rebased(series.ring))

    def average(self, series: Series, names: Sequence[str]) -> Series:
        self.require_separate(series, names, "average over")
        return series.rebased(series.ring.free).average(*names).rebased(series.ring)

    def check_rates(self, series: Series, names: Sequence[str]) -> None:
        self.require_separate(series, names, "give a constant rate to")

    def check_powers(self, ring: Ring, powers: Mapping[str, int | None]) -> None:
        for relation in self.relations:
            if relation.name not in powers:
                continue
            power, is_alias = powers[relation.name], abs(relation.power) == len(relation.value.terms) == 1
            if (is_alias and power != 0) or (power is not None and power / relation.power >= 1):
                raise PoissonError(
                    f"the ring writes {relation} as {relation.value.series(ring.free)}, so no term holds it; "
                    "ask for the powers that the series shows"
                )

    def carried(self, series: Series, given: Mapping[str, Any], target: Ring) -> tuple[dict[str, Any], Ring]:
        # Widening a ring makes new declarations, so that module imports this one.
        from poisson.declared.carrying import carried

        return carried(series, given, target)

    def linked_names(self) -> frozenset[str]:
        return self.dependencies.linked

    def require_separate(self, series: Series, names: Iterable[str], action: str) -> None:
        """Refuse unless each name can vary while all else in the series is held still."""
        ring, held = series.ring, present(series)
        for name in names:
            arguments = self.dependencies.arguments.get(name)
            if arguments is not None and (
                name in ring.variable_names or arguments & held & set(ring.angle_names)
            ):
                free = _listed(arguments - self.dependencies.arguments.keys()) or "nothing"
                raise PoissonError(
                    f"cannot {action} {name}, which is not independent: it depends on {free}. "
                    "To treat it as free, convert the series with ring.free(series)"
                )
            if tied := held.intersection(self.dependencies.dependents(name)):
                raise PoissonError(
                    f"cannot {action} {name}: the series holds {_listed(tied)}, declared to depend on {name}"
                )

    def _require_one_degree(self, weights: Mapping[str, int], advice: str) -> None:
        """Rewriting must not carry terms across a truncation."""
        for relation in self.relations:
            if relation.value.degrees(weights) != {weights.get(relation.name, 0) * relation.power}:
                raise PoissonError(
                    f"under truncation, all terms of the relation for {relation} need one degree; {advice}"
                )


def _listed(names: Iterable[str]) -> str:
    return ", ".join(sorted(names))
