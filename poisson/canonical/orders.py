"""A power series in the small parameter, as one series and as the list of its orders."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import poisson as ps
from poisson.errors import PoissonError
from poisson.support.symbols import name_of


def parameter_name(ring: ps.Ring, parameter: Any) -> str | None:
    if parameter is None:
        return None
    name = name_of(ring, parameter)
    if name not in ring.variable_names:
        raise PoissonError(f"the small parameter must be a variable, and {name} is an angle")
    return name


def is_complete(series: ps.Series) -> bool:
    """Whether no term was dropped from it."""
    return series.order is None and all(bound is None for bound in series.limits.values())


def error_term(series: ps.Series) -> ps.Series:
    """An empty series that is right as far as this one. Adding it to another truncates that one alike."""
    return series.ring.zero.assume_order(series.order, series.limits)


def split(ring: ps.Ring, given: Any, parameter: str | None, order: int) -> list[Any]:
    """The parts of orders 0 to `order`. Each keeps its power of the parameter."""
    if isinstance(given, str) and given in ring.angle_names:
        given = ring[given]
    if isinstance(given, tuple | list):
        parts = [part if isinstance(part, ps.Angle | ps.Phase) else ring(part) for part in given]
    elif isinstance(given, ps.Phase):
        shift = split(ring, given.shift, parameter, order)
        parts = [given.angle + given.offset + shift[0], *shift[1:]]
    elif isinstance(given, ps.Angle):
        parts = [given]
    elif parameter is None:
        parts = [ring(given)]
    else:
        series = ring(given)
        powers = series.column(parameter)
        if (powers < 0).any():
            raise PoissonError(f"the series has a negative power of the small parameter {parameter}")
        if (powers % 1).any():
            raise PoissonError(
                f"the series has a fractional power of the small parameter {parameter}; "
                "make its root the parameter"
            )
        parts = [series.where(powers == n) for n in range(order + 1)]
    return [*parts, *[ring.zero] * order][: order + 1]


def join(parts: Sequence[Any], parameter: str | None) -> Any:
    """The sum of the parts of orders 0, 1, ..., of which the first may be an angle."""
    first, *rest = parts
    shift = ps.total(rest)
    return first + (shift if parameter is None else _right_through(shift, parameter, len(rest)))


def _right_through(series: ps.Series, parameter: str, order: int) -> ps.Series:
    """Record that higher powers of the parameter are missing: in the degree if that counts only them."""
    weights = series.ring.weights
    if weights[parameter] == sum(weights.values()) > 0:
        degree = (order + 1) * weights[parameter] - 1
        series = series.truncate(degree if series.order is None else min(degree, series.order))
        if parameter not in series.limits:
            return series
    bounds = (order, series.limits.get(parameter), series.ring.limits.get(parameter))
    try:
        return series.truncate(min(bound for bound in bounds if bound is not None), parameter)
    except PoissonError:
        # A declared relation mixes powers of the parameter, so the ring can record no cut in it.
        return series
