"""Declarations as plain lists and dicts, for files."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from poisson.declared.building import declared_ring
from poisson.declared.expression import Derivative, Expression, Named, NamedTerm, Relation
from poisson.declared.kinds import kind_named
from poisson.errors import PoissonError

if TYPE_CHECKING:
    from poisson import Ring

_FRACTION = re.compile(r"-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?")


def to_data(ring: Ring) -> dict[str, Any] | None:
    """The ring's declarations, ready for JSON, or None if it has none."""
    declarations = ring.declarations
    if declarations is None:
        return None
    return {
        "kind": declarations.kind,
        "relations": [[each.name, each.power, _terms(each.value)] for each in declarations.relations],
        "derivatives": [
            [each.name, each.argument, each.value and _terms(each.value)] for each in declarations.derivatives
        ],
    }


def from_data(ring: Ring, data: Any) -> Ring:
    """The ring with the declarations that `to_data` gave. They are checked as if newly declared."""
    if data is None:
        return ring.free
    try:
        relations = [
            Relation(_typed(name, str), _typed(power, int), _expression(terms))
            for name, power, terms in data["relations"]
        ]
        derivatives = [
            Derivative(
                _typed(name, str), _typed(argument, str), None if terms is None else _expression(terms)
            )
            for name, argument, terms in data["derivatives"]
        ]
        kind = kind_named(data["kind"])
    except (KeyError, TypeError, ValueError):
        raise PoissonError("the ring's declarations are damaged") from None
    return declared_ring(ring.free, kind, relations, derivatives)


def _terms(expression: Expression) -> list[list[Any]]:
    return [
        [str(term.coefficient), dict(term.powers), dict(term.multipliers), term.kind]
        for term in expression.terms
    ]


def _expression(terms: Any) -> Expression:
    read = []
    for coefficient, powers, multipliers, kind in terms:
        if kind not in ("cos", "sin") or not _FRACTION.fullmatch(coefficient) or not Fraction(coefficient):
            raise ValueError(coefficient)
        read.append(NamedTerm(_named(powers), _named(multipliers), kind, Fraction(coefficient)))
    if len({term[:3] for term in read}) < len(read) or any(
        t.kind == "sin" and not t.multipliers for t in read
    ):
        raise ValueError(terms)
    return Expression(tuple(sorted(read)))


def _named(integers: Any) -> Named:
    return tuple(sorted((name, k) for name, k in _typed(integers, dict).items() if _typed(k, int)))


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError(value)
    return value
