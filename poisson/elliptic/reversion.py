"""Reversion of series."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from operator import methodcaller
from typing import TypeAlias, overload

import poisson as ps
from poisson.algebra import taylor
from poisson.algebra.cuts import keeps_cuts
from poisson.errors import PoissonError
from poisson.fields import field_of

MOST_PASSES = 500

Along: TypeAlias = "ps.Series | ps.Angle | str | Callable[[ps.Series], ps.Series]"


def revert(series: ps.Series, x: ps.Series | ps.Angle | str) -> ps.Series:
    """The inverse function, written in the same symbol.

    For a variable x and y = series(x), this is x as a series in y. For an angle x and
    y = x + series(x), it is x - y as a series in y: `revert(-e*sin(l), l)` solves Kepler's equation.

    >>> from poisson.elliptic import revert
    >>> revert(ps.Ring("x", order=4)("x - x^2"), "x")
    x + x**2 + 2*x**3 + 5*x**4
    """
    if not isinstance(series, ps.Series):
        raise PoissonError(f"revert takes a series, not {type(series).__name__}")
    ring = series.ring
    if isinstance(x, str):
        x = ring[x]
    if isinstance(x, ps.Angle) and x in ring.angles:
        return _iterate_numerically(series, x) if ring.cutoff else lagrange(series, x)
    if isinstance(x, ps.Series) and x in ring.variables:
        return _revert_variable(series, ring.variable_names[ring.variables.index(x)])
    raise PoissonError(f"revert needs a variable or an angle of the series' ring, not {x!r}")


@overload
def lagrange(shift: ps.Series, x: Along, function: ps.Series | None = None) -> ps.Series: ...
@overload
def lagrange(shift: ps.Series, x: Along, function: Sequence[ps.Series]) -> list[ps.Series]: ...
def lagrange(
    shift: ps.Series, x: Along, function: ps.Series | Sequence[ps.Series] | None = None
) -> ps.Series | list[ps.Series]:
    """Where y = x + shift(x) for a small shift, the change f(x) - f(y) as a series in y, written in x.

    This is Lagrange's series, the sum of (-1)^k / k! D^(k - 1) (shift^k Df). `x` is a variable, an angle, or
    a function that applies D, for an x on which the symbols depend. `function` is f, or a list of several;
    without it, f is x itself.

    >>> from poisson.elliptic import lagrange
    >>> R = ps.Ring("e", "l", order=2)
    >>> print(lagrange(R("-e*sin(l)"), "l"))
    e*sin(l) + 1/2*e**2*sin(2*l)
    """
    if not isinstance(shift, ps.Series):
        raise PoissonError(f"lagrange takes a series, not {type(shift).__name__}")
    ring = shift.ring
    derivative = x if callable(x) else methodcaller("diff", x)
    powers = _powers_over_factorials(shift)

    def change(f: object) -> ps.Series:
        """Nested, so that each derivative is taken once."""
        rate = None if f is None else derivative(ring(f))
        total = ring.zero
        for power in reversed(powers):
            total = derivative(total) + (power if rate is None else power * rate)
        return total

    if isinstance(function, list | tuple):
        return [change(f) for f in function]
    return change(function)


@keeps_cuts
def _powers_over_factorials(shift: ps.Series) -> list[ps.Series]:
    what = "Lagrange's series"
    if len(taylor.numerical_part(shift, what)):
        raise PoissonError(f"{what} would magnify what the cutoff drops from a numerical shift; use revert")
    return list(taylor.taylor_terms(shift, lambda k: Fraction(-1, k), what))


def _iterate_numerically(shift: ps.Series, angle: ps.Angle) -> ps.Series:
    """Iteration, since the derivatives in Lagrange's series would magnify what the cutoff drops."""
    inverse, least, stalled = -shift, math.inf, 0
    for _ in range(MOST_PASSES):
        previous, inverse = inverse, -shift.subs({angle: angle + inverse})
        change = float((inverse - previous).norm())
        stalled = 0 if change < least else stalled + 1
        least = min(least, change)
        noise = 10 * len(inverse) * max(shift.ring.cutoff, field_of(shift.ring).epsilon / 2 * inverse.norm())
        if not change or (stalled and change <= noise):
            return inverse
        if stalled > 3 + (shift.ring.order or 0):
            break
    raise PoissonError(f"the reversion does not converge: the series changes too fast with {angle}")


def _revert_variable(series: ps.Series, name: str) -> ps.Series:
    ring = series.ring
    x = ring[name]
    factors = series.collect(name)
    if min(factors, default=0) != 1:
        raise PoissonError(f"to be reverted, a series must start with the first power of {name}")
    slope = factors[1].assume_order(None)
    rest = series - slope * x
    inverse = x / slope
    if len(rest) and not any(name in names.split() for names in ring.limits):
        _require_rising_degree(rest, slope, name)
    for _ in range(MOST_PASSES):
        previous, inverse = inverse, (x - rest.subs({x: inverse})) / slope
        if inverse == previous:
            return inverse
    raise PoissonError(f"the reversion in {name} has not settled after {MOST_PASSES} passes")


def _require_rising_degree(rest: ps.Series, slope: ps.Series, name: str) -> None:
    """The ring's order ends the reversion only if each correction is of higher degree than the one before."""
    ring = rest.ring
    if ring.order is None or not ring.weights[name]:
        raise PoissonError(f"the reverted series does not end: give the ring an order, or {name} a limit")
    lowest = slope.degrees()[0]
    for power, factor in rest.collect(name).items():
        gain = factor.degrees()[0] - lowest + (power - 1) * (ring.weights[name] - lowest)
        if gain <= 0:
            raise PoissonError(
                f"the reverted series has endless terms of low degree, since the factor of {name} is small "
                f"beside that of {name}**{power}: give {name} a limit or a higher weight"
            )
