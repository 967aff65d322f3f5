"""The numerical values that relations determine, so that `evaluate` need not be given them all."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import evaluation
from poisson.declared.expression import NamedTerm, Relation
from poisson.errors import PoissonError

if TYPE_CHECKING:
    from poisson import Ring

# Values that are rounded to seven digits pass, and a value meant for another variable does not.
AGREEMENT = 1e-6


def as_arrays(ring: Ring, given: Mapping[str, Any], precision: int | None = None) -> dict[str, Any]:
    """The values as arrays of doubles, or of mpmath numbers if the result is one or `precision` is given."""
    if precision is not None:
        return _in_mpmath(given, precision + evaluation.GUARD_BITS)
    # This refuses what is not finite, or does not broadcast.
    ring.free.zero.evaluate(**given)
    arrays = {name: np.asarray(value) for name, value in given.items()}
    precision = evaluation.working_precision(ring, arrays.values())
    if precision is None:
        return {name: x.astype(complex if evaluation.is_complex(x) else float) for name, x in arrays.items()}
    # In any other ring the values set the precision of the result, so they cannot be given more.
    return _in_mpmath(arrays, precision + (evaluation.GUARD_BITS if ring.precision else 0))


def _in_mpmath(arrays: Mapping[str, Any], precision: int) -> dict[str, Any]:
    context = evaluation.private_context(precision)
    convert = np.frompyfunc(partial(evaluation.in_context, context), 1, 1)
    return {name: convert(array) for name, array in arrays.items()}


@np.errstate(under="ignore")
def complete(ring: Ring, relations: Sequence[Relation], arrays: Mapping[str, Any]) -> dict[str, Any]:
    """Solve each relation that lacks one value, where it can be, and hold the others to the values."""
    values, pending = dict(arrays), list(relations)
    while relation := next((each for each in pending if len(_unknown(each, values)) <= 1), None):
        pending.remove(relation)
        terms = _vanishing(relation)
        if any(k < 0 and _has_zero(values.get(name, 1)) for term in terms for name, k in term.powers):
            continue
        if unknown := _unknown(relation, values):
            (name,) = unknown
            if (value := _solve(terms, name, values, may_be_root=name == relation.name)) is not None:
                values[name] = value
            continue
        sizes = _evaluated(terms, values)
        if np.any(abs(sum(sizes)) > AGREEMENT * sum(map(abs, sizes))):
            raise PoissonError(f"the values contradict {relation} = {relation.value.series(ring.free)}")
    return values


def renewed(relations: Sequence[Relation], values: Mapping[str, Any]) -> dict[str, Any]:
    """Precise values that nearly agree, with one of each relation computed again from the others."""
    defined = {relation.name for relation in relations}
    # A root of independent variables may change one of them, so it comes before all that uses them.
    ordered = sorted(relations, key=lambda each: abs(each.power) == 1 or bool(each.value.variables & defined))
    ordered = [relation for relation in ordered if not _unknown(relation, values)]
    names = sorted({name for each in ordered for name in (each.name, *each.value.variables)})
    if not names:
        return dict(values)

    columns = np.broadcast_arrays(*(np.asarray(values[name], object) for name in names))
    found = {name: np.empty(columns[0].shape, object) for name in names}
    for index in np.ndindex(columns[0].shape):
        point = {name: column[index] for name, column in zip(names, columns, strict=True)}
        settled: set[str] = set()
        for relation in ordered:
            _renew(relation, point, settled)
            settled |= {relation.name, *relation.value.variables}
        for name, value in point.items():
            found[name][index] = value
    return {**values, **{name: column[()] for name, column in found.items()}}


def _renew(relation: Relation, point: dict[str, Any], settled: set[str]) -> None:
    """Of s**2 = 1 - theta**2 the larger is renewed: the smaller holds digits that the other has lost."""
    terms = _vanishing(relation)
    if any(k < 0 and not point[name] for term in terms for name, k in term.powers):
        return
    names = [relation.name]
    if abs(relation.power) > 1:
        sizes = list(zip(terms, _evaluated(terms, point), strict=True))
        names += sorted(relation.value.variables - settled)
        names.sort(key=lambda name: -abs(sum(dict(t.powers).get(name, 0) * size for t, size in sizes)))
    for name in names:
        new, old = _solve(terms, name, point, may_be_root=True), point[name]
        if new is None:
            continue
        if abs(relation.power) > 1:
            # The value that was given chooses among the roots.
            new = min(new, -new, key=lambda value: abs(value - old))
            if abs(new - old) > abs(old) / 4:
                continue
        point[name] = new
        return


def _vanishing(relation: Relation) -> list[NamedTerm]:
    return [NamedTerm(((relation.name, relation.power),), (), "cos", Fraction(-1)), *relation.value.terms]


def is_precise(value: Any) -> bool:
    return np.asarray(value).dtype == object


def is_real(value: Any) -> bool:
    return not evaluation.is_complex(np.asarray(value))


def root(value: Any, degree: int) -> Any:
    """The principal root, or None if a real value is negative."""
    if is_real(value) and np.any(value < 0):
        return None
    if not is_precise(value):
        return (value + 0) ** (1 / degree)
    return np.frompyfunc(lambda number: number.context.root(number, degree), 1, 1)(value)


def _unknown(relation: Relation, values: Mapping[str, Any]) -> set[str]:
    return {relation.name, *relation.value.variables} - values.keys()


def _solve(terms: list[NamedTerm], name: str, values: Mapping[str, Any], may_be_root: bool) -> Any:
    """The value for which the terms sum to zero, if they hold just two powers of it."""
    by_power: dict[int, list[NamedTerm]] = {}
    for term in terms:
        by_power.setdefault(dict(term.powers).get(name, 0), []).append(term)
    degree = max(by_power) - min(by_power)
    if len(by_power) != 2 or (degree > 1 and not may_be_root):
        return None
    low, high = (sum(_evaluated(by_power[power], {**values, name: 1})) for power in sorted(by_power))
    if _has_zero(high):
        return None
    return -low / high if degree == 1 else root(-low / high, degree)


def _evaluated(terms: Iterable[NamedTerm], values: Mapping[str, Any]) -> list[Any]:
    # A constant term takes the precision of the values.
    one = next(
        (np.ravel(value)[0].real ** 0 for value in values.values() if is_precise(value) and np.size(value)),
        1.0,
    )
    return [
        math.prod((values[name] ** k for name, k in term.powers), start=one)
        * term.coefficient.numerator
        / term.coefficient.denominator
        for term in terms
    ]


def _has_zero(value: Any) -> bool:
    return bool(np.any(value == 0))
