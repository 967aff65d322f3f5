"""Declaring just the divisors that a calculation meets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

import poisson as ps
from poisson.declared import powers
from poisson.declared.building import MOST_DIVISORS, declare, too_many_divisors
from poisson.declared.declarations import Declarations
from poisson.declared.laurent import Polynomial, Shape, ratio, shape
from poisson.fields import field_of


def with_divisors(
    ring: ps.Ring, frequencies: Iterable[ps.Series | float | str], *values: object
) -> tuple[Any, ...]:
    """A ring that can divide by each frequency, followed by the `values` moved into it.

    The new divisors are named D1, D2, and so on. If none is needed, the ring is the one given. A value is a
    series, an angle, or a list, tuple or dict of them.

    >>> from poisson.declared import with_divisors
    >>> R = ps.Ring("n m", "x")
    >>> wider, wave = with_divisors(R, ["2*n - 4*m", "n - 2*m", "m"], R("cos(x)"))
    >>> wider.variable_names
    ('n', 'm', 'D1')
    >>> wave / wider("n - 2*m") == wider("cos(x)/D1")
    True
    """
    form = (ring.declarations or Declarations()).form(ring)
    bits = field_of(ring).bits
    found: list[Polynomial] = []
    by_shape: dict[Shape, list[Polynomial]] = {}
    for frequency in frequencies:
        if divisor := powers.missing_divisor(form, ring(frequency)):
            alike = by_shape.setdefault(shape(divisor), [])
            if not any(ratio(divisor, other, bits) for other in alike):
                alike.append(divisor)
                found.append(divisor)
        if len(found) > MOST_DIVISORS:
            raise too_many_divisors()
    if not found:
        return ring, *values
    taken = {*ring.variable_names, *ring.angle_names}
    names = (name for k in count(1) if (name := f"D{k}") not in taken)
    wider = declare(ring, divisors={next(names): powers.as_series(ring, divisor) for divisor in found})
    return wider, *(_moved(value, wider) for value in values)


def _moved(value: Any, ring: ps.Ring) -> Any:
    if isinstance(value, ps.Series):
        return ring(value)
    if isinstance(value, ps.Angle):
        return ring.angle(value.multipliers)
    if isinstance(value, ps.Phase):
        return _moved(value.angle, ring) + value.offset + ring(value.shift)
    if isinstance(value, Mapping):
        return {_moved(key, ring): _moved(item, ring) for key, item in value.items()}
    if isinstance(value, list | tuple):
        items = [_moved(item, ring) for item in value]
        return items if isinstance(value, list) else tuple(items)
    return value
