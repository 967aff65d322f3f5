"""Substitution in a declared ring: divisors follow their definitions, and nothing tied is left behind."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from poisson.algebra.declarations import uncapped
from poisson.declared.dependencies import present
from poisson.declared.expression import Relation
from poisson.declared.on_demand import with_divisors
from poisson.errors import PoissonError

if TYPE_CHECKING:
    from poisson import Ring, Series


def carried(series: Series, given: Mapping[str, Any], target: Ring) -> tuple[dict[str, Any], Ring]:
    """The values with those of the divisors, and the target: a wider one if it is the series' own ring."""
    ring, held = series.ring, present(series)
    dependencies = ring.declarations.dependencies
    following = _following(ring, held, set(given), target)
    staying = held.union(*(each.value.variables for each in following))
    staying -= {*given, *(each.name for each in following)}
    for name in given:
        if left := dependencies.tied_to(name) & staying:
            raise PoissonError(
                f"cannot replace {name} and leave {', '.join(sorted(left))}, which the declarations tie to "
                "it; replace these too, with values that agree"
            )
    values, may_widen = dict(given), target == ring
    for relation in following:
        replaced = {name: values[name] for name in relation.value.variables & values.keys()}
        value = relation.value.series(uncapped(ring)).subs(replaced, into=target)
        if may_widen:
            target, values, value = with_divisors(target, [value], values, value)
        values[relation.name] = value if relation.power == 1 else 1 / value
    return values, target


def _following(ring: Ring, held: set[str], replaced: set[str], target: Ring) -> list[Relation]:
    """The divisors in use whose names would no longer stand for their values, each after those it holds."""
    divisors = [each for each in ring.declarations.relations if abs(each.power) == 1]
    used = set(held)
    for relation in reversed(divisors):
        if relation.name in used - replaced:
            used |= relation.value.variables
    theirs = {each.name: each for each in target.declarations.relations} if target.declarations else {}
    changed, following = set(replaced), []
    for relation in divisors:
        if relation.name in used and relation.name not in replaced:
            is_kept = (
                relation.name in target.variable_names and theirs.get(relation.name, relation) == relation
            )
            if not is_kept or changed & relation.value.variables:
                changed.add(relation.name)
                following.append(relation)
    return following
