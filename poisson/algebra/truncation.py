"""Changing how far a series reaches, or is taken to be right."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from poisson.algebra import units
from poisson.algebra.definition import limited_names
from poisson.errors import LimitError, PoissonError
from poisson.fields.scalars import shown
from poisson.storage.keys import ENTRY_LIMIT

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series


def truncate(series: Series, order: int) -> Series:
    degree = _degree(order, series._ring._layout.denominators[0], "the order")
    if degree > series._valid[0]:
        raise PoissonError(f"the series is right through degree {series.order}, not {order}")
    if degree > series._ring._caps[0]:
        return series
    return series._ring._finish(series._terms, (degree, *series._valid[1:]))


def assume_order(series: Series, order: int | None, limits: Mapping[str, int | None] | None) -> Series:
    ring = series._ring
    if limits is not None and not isinstance(limits, Mapping):
        raise PoissonError(f"limits must map names to integers, as in {{'e': 2}}, not be {shown(limits)}")
    valid = list(ring._complete if order is None else series._valid)
    valid[0] = _assumed(ring, 0, order, "the order")
    known = list(ring.limits)
    for given, bound in (limits or {}).items():
        name = " ".join(limited_names(ring.variable_names, given))
        if name not in known:
            raise PoissonError(f"the ring has no limit on {name}")
        grade = 1 + known.index(name)
        valid[grade] = _assumed(ring, grade, bound, f"the limit on {name}")
    return ring._finish(series._terms, tuple(valid))


def rebase(series: Series, ring: Ring) -> Series:
    if not isinstance(ring, type(series._ring)):
        raise PoissonError(f"expected a Ring, not {shown(ring)}")
    if ring._layout is not series._ring._layout and _structure(ring) != _structure(series._ring):
        raise PoissonError(f"{ring!r} and {series._ring!r} differ in more than their caps; convert with R(x)")
    return ring._finish(series._terms, series._valid)


def _structure(ring: Ring) -> tuple[object, ...]:
    return (
        ring.variable_names,
        ring.angle_names,
        ring.weights,
        ring.roots,
        list(ring.limits),
        ring.field,
        ring.precision,
    )


def _assumed(ring: Ring, grade: int, bound: int | None, what: str) -> float:
    if bound is None:
        return math.inf
    cap, scale = ring._caps[grade], ring._layout.denominators[grade]
    degree = _degree(bound, scale, what)
    if degree > cap:
        raise PoissonError(
            f"{what} cannot be {bound}: the ring keeps nothing past {units.public_bound(cap, scale)}"
        )
    return degree


def _degree(value: int, scale: int, what: str) -> int:
    degree = units.stored(value, scale, what)
    if abs(degree) > ENTRY_LIMIT:
        raise LimitError(f"{what}, {shown(value)}, is past the limit of 2**53")
    return degree
