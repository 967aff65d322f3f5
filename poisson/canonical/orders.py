"""A power series in the small parameter, as one series and as the list of its orders."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

import poisson as ps
from poisson.algebra.validity import to_be_expanded
from poisson.declared.dependencies import is_complete
from poisson.errors import PoissonError
from poisson.support.symbols import name_of


def parameter_name(ring: ps.Ring, parameter: Any) -> str | None:
    if parameter is None:
        return None
    name = name_of(ring, parameter)
    if name not in ring.variable_names:
        raise PoissonError(f"the small parameter must be a variable, and {name} is an angle")
    return name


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


class Reach(NamedTuple):
    """The power of the parameter through which a result is right."""

    parameter: str
    power: int
    # "degree" is recorded as the weighted degree where that counts only the parameter, and "cut" never is.
    # "guess" is for a parameter that nobody named, and only corrects an order that the sum would claim.
    kind: Literal["degree", "cut", "guess"] = "degree"


def growth(parts: Sequence[Any], parameter: str, base: Fraction | int = 0) -> Fraction:
    """The least rise in the parameter's power with each order, from `base` at order 0."""
    rises = [
        Fraction(part.degrees(parameter)[0] - base, n)
        for n, part in enumerate(parts)
        if n and isinstance(part, ps.Series) and part
    ]
    return min(rises, default=Fraction(1))


def reach_of(parameter: str, order: int, base: Fraction | int, step: Fraction | int) -> Reach | None:
    """For a result whose part of order n starts at the power base + n step."""
    return Reach(parameter, math.ceil(base + step * (order + 1)) - 1) if step > 0 else None


def hamiltonian_reach(ring: ps.Ring, given: Any, parameter: str | None, order: int) -> Reach | None:
    if not isinstance(given, tuple | list):
        return None if parameter is None else Reach(parameter, order)
    parts = [ring(part) for part in given]
    name = parameter or _evident_parameter(ring, parts)
    if name is None:
        return None
    base = parts[0].degrees(name)[0]
    reach = reach_of(name, order, base, growth(parts, name, base))
    return reach._replace(kind="guess") if reach and parameter is None else reach


def _evident_parameter(ring: ps.Ring, parts: Sequence[ps.Series]) -> str | None:
    """A small variable that each part holds to the power of its order."""
    for name, weight in ring.weights.items():
        if weight > 0 and all(part.degrees(name) == (n, n) for n, part in enumerate(parts) if part):
            return name if any(parts[1:]) else None
    return None


def join(parts: Sequence[Any], reach: Reach | None) -> Any:
    """The sum of the parts of orders 0, 1, ..., of which the first may be an angle."""
    first, *rest = parts
    shift = ps.total(rest)
    if reach is None or (reach.kind == "guess" and is_complete(shift)):
        return first + shift
    # Each further order divides again by the frequencies, though the orders at hand may not show it.
    poles = to_be_expanded(shift).where([False] * len(shift))
    return first + _right_through(shift + poles, reach)


def _right_through(series: ps.Series, reach: Reach) -> ps.Series:
    parameter, power, kind = reach
    weights = series.ring.weights
    if kind == "degree" and weights[parameter] == sum(weights.values()) > 0:
        degree = (power + 1) * weights[parameter] - 1
        series = series.truncate(degree if series.order is None else min(degree, series.order))
        if parameter not in series.limits:
            return series
    bounds = (power, series.limits.get(parameter), series.ring.limits.get(parameter))
    try:
        return series.truncate(min(bound for bound in bounds if bound is not None), parameter)
    except PoissonError:
        # A declared relation mixes powers of the parameter, so the ring can record no cut in it.
        return series


class Deferred:
    """A series of `ring` that is computed when it is first asked for."""

    def __init__(self, ring: ps.Ring, function: Callable[..., ps.Series], *arguments: object) -> None:
        self.ring = ring
        self._function = function
        self._arguments = arguments

    @cached_property
    def value(self) -> ps.Series:
        return self._function(*self._arguments)


def resolved(series: ps.Series | Deferred) -> ps.Series:
    return series.value if isinstance(series, Deferred) else series


def generator_of_order(generators: Sequence[ps.Series | Deferred], order: int, known: str) -> ps.Series:
    """The generator of this order, counted from 1. `known` opens the message if there is none."""
    if order not in range(1, len(generators) + 1):
        raise PoissonError(f"{known} from order 1 to {len(generators)}, not {order}")
    return resolved(generators[order - 1])
