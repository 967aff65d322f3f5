"""From the disturbing function to Appendix A, in two approximations."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import poisson as ps
from theories.fisher_1963.constants import Constants, hansen_constants
from theories.fisher_1963.equations import Equations, Rates, Variables
from theories.fisher_1963.symbols import hansen_ring, slow_part, through


@dataclass(frozen=True, eq=False)
class Theory:
    """The periodic terms at first order, and the rates through the second.

    The divisors of `short` have c = g = 1; `forcing` is its derivative. The time is given by
    n t = `time_rate` v - (f - l) + `time_short` + `time_long` + a constant, where n is the mean motion that
    belongs to the energy.
    """

    ring: ps.Ring
    forcing: Variables
    short: Variables
    long: Variables
    constants: Constants
    rates: Rates
    time_rate: ps.Series
    time_short: ps.Series
    time_long: ps.Series

    @property
    def perturbations(self) -> Variables:
        """All that is added to the variables of the auxiliary ellipse."""
        return self.constants.as_variables().plus(self.short).plus(self.long)


def derive(choose_constants: Callable[[Variables], Constants] = hansen_constants) -> Theory:
    """The theory under J2, J3 and J4. The constants of integration are chosen from the short-period terms."""
    ring = hansen_ring()
    ellipse = Variables.unperturbed(ring)
    first = Equations(ellipse)
    rates = _steady_rates(first, Rates(ring.one, ring.one, ring.zero), order=1)
    forcing = Variables(*(each.part(1) for each in first.derivatives(rates)))
    short = Variables(*map(_short_period, forcing))
    constants = choose_constants(short)
    known = ellipse.plus(short).plus(constants.as_variables())

    # The long-period terms of x change the rates, and so drive the other variables. No other does.
    long_x = _long_period(_equations(known).derivatives(rates).x, rates)
    second = _equations(known._replace(x=known.x + long_x))
    long = Variables(*(_long_period(each, rates) for each in second.derivatives(rates)))

    time_rate = _equations(known.plus(long)).time_rate()
    return Theory(
        ring,
        forcing,
        short,
        long,
        constants,
        rates=_steady_rates(second, rates, order=2),
        time_rate=1 + through(time_rate, 2).average(),
        time_short=_short_period((time_rate - time_rate.average()).part(1)),
        time_long=_long_period(time_rate, rates),
    )


def _equations(variables: Variables) -> Equations:
    """Every force has a factor J, so variables through the first order give it through the second."""
    return Equations(Variables(*(each.truncate(1) for each in variables)))


def _steady_rates(equations: Equations, rates: Rates, order: int) -> Rates:
    """The rates corrected so that Y, A and B have no secular term of this order."""
    drift = Variables(*(each.part(order).average() for each in equations.derivatives(rates)))
    return Rates(rates.c - drift.Y / equations.ring["e0"], rates.g + drift.A, rates.node + drift.B)


def _short_period(derivative: ps.Series) -> ps.Series:
    return derivative.integrate_time({"xi": 1, "eta": 1})


def _long_period(derivative: ps.Series, rates: Rates) -> ps.Series:
    """Division by the perigee's rate brings slow terms of the second order down to the first."""
    slow = slow_part(derivative.part(2))
    return through((slow - slow.average()).integrate_time({"xi": rates.c, "eta": rates.g}), 1)
