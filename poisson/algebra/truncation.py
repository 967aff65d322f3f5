"""Changing how far a series reaches, or is taken to be right."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, cast

from poisson.algebra import units, validity
from poisson.algebra.definition import limited_names
from poisson.algebra.units import Exponent
from poisson.errors import LimitError, PoissonError
from poisson.fields.scalars import shown
from poisson.storage.keys import ENTRY_LIMIT

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series


def is_complete(series: Series) -> bool:
    """Whether no term was dropped from it, by the ring or by a cut."""
    return validity.is_complete(series._valid) and not series._cuts


def deep_poles(series: Series) -> list[str]:
    """The variables by ever higher powers of which its dropped terms divide."""
    return [] if is_complete(series) else sorted(validity.deep_poles(series._valid))


def with_deep_poles(series: Series, names: list[str]) -> Series:
    from poisson.algebra.cut_series import CutSeries

    plain = series._ring._wrap(series._terms, validity.with_poles(series._valid, names))
    return CutSeries(plain, series._cuts) if series._cuts else plain


def known_degree(series: Series, value: Any, what: str) -> int:
    """A degree in units, which the series must reach."""
    degree = read_degree(value, series._ring._layout.denominators[0], what)
    if degree > series._valid[0]:
        raise PoissonError(f"the series is right through degree {series.order}, not {value}")
    return degree


def truncate_in(series: Series, order: Exponent, variables: Any) -> Series:
    ring = series._ring
    given = variables if isinstance(variables, (list, tuple)) else [variables]
    names = variables if isinstance(variables, str) else [ring._name(symbol) for symbol in given]
    name = " ".join(limited_names(ring.variable_names, names))
    if name not in ring.limits:
        return _tracking([name], truncate_in, series, order, name)
    grade = 1 + list(ring.limits).index(name)
    degree = read_degree(order, ring._layout.denominators[grade], "the order")
    if degree > series._valid[grade]:
        raise PoissonError(f"the series is right through degree {series.limits[name]} in {name}, not {order}")
    if degree > ring._caps[grade]:
        return series
    return _lowered(series, grade, degree)


def _lowered(series: Series, grade: int, degree: int) -> Series:
    valid = (*series._valid[:grade], degree, *series._valid[grade + 1 :])
    return series._ring._finish(series._terms, validity.inheriting(valid, series._valid))


def _tracking(names: list[str], function: Callable[..., Series], *arguments: Any) -> Series:
    from poisson.algebra.cut_series import Tracking

    return cast("Series", Tracking(names).call(function, *arguments))


def truncate(series: Series, order: Exponent) -> Series:
    degree = known_degree(series, order, "the order")
    if degree > series._ring._caps[0]:
        return series
    return _lowered(series, 0, degree)


def assume_order(
    series: Series, order: Exponent | None, limits: Mapping[str, Exponent | None] | None
) -> Series:
    ring = series._ring
    if limits is not None and not isinstance(limits, Mapping):
        raise PoissonError(f"limits must map names to integers, as in {{'e': 2}}, not be {shown(limits)}")
    valid = list(ring._complete if order is None else series._valid)
    valid[0] = _assumed(ring, 0, order, "the order")
    known = list(ring.limits)
    for given, bound in (limits or {}).items():
        name = " ".join(limited_names(ring.variable_names, given))
        if name not in known:
            return _tracking([name], assume_order, series, order, limits)
        grade = 1 + known.index(name)
        valid[grade] = _assumed(ring, grade, bound, f"the limit on {name}")
    bounds = tuple(valid)
    return ring._finish(
        series._terms, bounds if order is None else validity.inheriting(bounds, series._valid)
    )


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


def _assumed(ring: Ring, grade: int, bound: Exponent | None, what: str) -> float:
    if bound is None:
        return math.inf
    cap, scale = ring._caps[grade], ring._layout.denominators[grade]
    degree = read_degree(bound, scale, what)
    if degree > cap:
        raise PoissonError(
            f"{what} cannot be {bound}: the ring keeps nothing past {units.public_bound(cap, scale)}"
        )
    return degree


def read_degree(value: Exponent, scale: int, what: str) -> int:
    degree = units.stored(value, scale, what)
    if abs(degree) > ENTRY_LIMIT:
        raise LimitError(f"{what}, {shown(value)}, is past the limit of 2**53")
    return degree
