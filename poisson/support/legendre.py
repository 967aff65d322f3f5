"""Legendre's recurrence, for anything that adds and multiplies: numbers, arrays and series alike."""

from __future__ import annotations

from collections.abc import Iterator
from math import prod
from typing import Any


def legendre_polynomials(x: Any, one: Any, highest: int, derivative: int = 0) -> Iterator[Any]:
    """That derivative of P_n(x), for n from `derivative` to `highest`. `one` is the 1 of x's kind."""
    m = derivative
    previous, current = 0 * one, prod(range(1, 2 * m, 2)) * one
    yield current
    for n in range(m, highest):
        previous, current = current, ((2 * n + 1) * x * current - (n + m) * previous) / (n - m + 1)
        yield current
