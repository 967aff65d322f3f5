"""From closed forms to powers of the eccentricity and multiples of the mean anomaly."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import poisson as ps
from poisson.algebra.declarations import uncapped
from poisson.closed_form.declarations import VARIABLES
from poisson.declared import with_divisors
from poisson.declared.building import declared_ring
from poisson.declared.declarations import Declarations
from poisson.declared.dependencies import present
from poisson.declared.expression import Derivative, Relation
from poisson.elliptic import equation_of_centre, radius_cos

_EXPANDED = {"e", "eta", "beta", "r", "phi", "f"}


def expand(series: ps.Series, order: int) -> ps.Series:
    """The series of a Delaunay ring through e**order, in a ring of the same names where e is small."""
    ring, held = series.ring, present(series)
    target = _ring_of_expansions(series, order)
    # Negative powers of e cancel, so the parts are needed further.
    depth = max(order - min(int(series.degrees("e")[0]), 0), 1)
    working = _ring_of_expansions(series, depth)

    small = ps.Ring("e", "l", order=depth)
    e, l = small["e"], small["l"]
    eta = ps.sqrt(1 - e**2)
    values: dict[str, Any] = {"e": working["e"], "eta": working(eta), "beta": working(1 / (1 + eta))}
    if held & {"f", "phi", "r"}:
        centre = working(equation_of_centre(e, l))
        radius = working(radius_cos(1, 0, e, l)) * working["L"] ** 2 / working["mu"]
        values |= {"phi": centre, "f": working["l"] + centre, "r": radius}

    # A divisor that holds eta leaves another as its leading part.
    leading = [
        relation.value.series(uncapped(ring)).subs({"e": 0, "eta": 1}, into=uncapped(ring))
        for relation in ring.declarations.relations
        if relation.name in held - _EXPANDED and relation.value.variables & {"e", "eta"}
    ]
    working, values = with_divisors(working, leading, values)
    return with_divisors(target, leading)[0](series.subs(values, into=working))


def _ring_of_expansions(series: ps.Series, order: int) -> ps.Ring:
    ring = series.ring
    if ring.order is None and series.order is None:
        weights = dict.fromkeys(ring.variable_names, 0) | {"e": 1}
        free = ring.free.replace(order=order, weights=weights)
    else:
        free = ring.free.replace(limits=ring.limits | {"e": order})
    gone = set(_EXPANDED)
    relations: list[Relation] = []
    for relation in ring.declarations.relations:
        if gone & {relation.name, *relation.value.variables}:
            gone.add(relation.name)
        else:
            relations.append(relation)
    derivatives = [
        replace(each, value=None)
        if each.value and gone & (each.value.variables | each.value.angles)
        else each
        for each in ring.declarations.derivatives
        if each.name not in (*VARIABLES, "f")
    ]
    # G and H stay for the sake of `values`. As dependent names, they refuse a derivative that would be 0.
    derivatives += [Derivative("G", "e", None), Derivative("H", "e", None)]
    return declared_ring(free, Declarations, relations, derivatives)
