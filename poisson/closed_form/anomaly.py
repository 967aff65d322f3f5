"""Means and integrals over the mean anomaly l of series in the true anomaly f, the radius r and phi = f - l.

Any such series is the derivative of another, plus powers of phi times a constant and times sin(f)/r.
The constant is the mean. The rest needs a logarithm or a dilogarithm, unless it vanishes by symmetry.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import poisson as ps
from poisson.closed_form import radius
from poisson.declared.blocks import HIGHEST_POWER
from poisson.errors import LimitError, PoissonError

if TYPE_CHECKING:
    from poisson import Series


class NoClosedFormError(PoissonError):
    """The result exists, but is not a finite series in f, r and f - l."""


class _Leftover(NamedTuple):
    """What has no periodic integral: a constant, even in l, and a multiple of sin(f)/r, odd in l."""

    even: Series
    odd: Series


def mean(series: Series) -> Series:
    """The mean over l."""
    _, leftovers = _by_parts(series)
    for power, leftover in leftovers.items():
        # phi is odd in l, and an odd product has no mean.
        if power and (rest := leftover.odd if power % 2 else leftover.even):
            raise _no_closed_form("mean", rest, power)
    return leftovers[0].even


def integral(series: Series) -> Series:
    """The integral over l of a series with zero mean.

    An integral in f and phi has no constant, as in Brouwer (1959), Eq. 15. One that holds r has zero mean,
    since the constant that partial fractions would leave is singular at e = 0.
    """
    total, leftovers = _by_parts(series)
    if secular := leftovers[0].even:
        raise PoissonError(
            f"integrating over l would give a secular term from the mean {_example(secular)}; "
            "subtract series.average(l) first"
        )
    for power, leftover in leftovers.items():
        if rest := leftover.even + leftover.odd:
            raise _no_closed_form("integral", rest, power)
    if total.degrees("r")[1]:
        total -= _by_parts(total)[1][0].even
    return total


def _by_parts(series: Series) -> tuple[Series, dict[int, _Leftover]]:
    """A periodic integral, and what it leaves beside each power of phi, from the highest down."""
    phi, levels = series.ring["phi"], series.collect("phi")
    lowest, highest = series.degrees("phi")
    if lowest < 0:
        raise NoClosedFormError("a negative power of phi = f - l has no mean or integral over l")
    if highest > HIGHEST_POWER:
        raise LimitError(f"closed forms take powers of phi up to {HIGHEST_POWER}, not {highest}")
    total = carried = series - series
    leftovers = {}
    for power in range(int(highest), -1, -1):
        outer, rest = _integrate_radius(levels.get(power, 0) + carried)
        inner, phi_factor, leftovers[power] = _integrate_harmonics(rest)
        total += phi**power * (outer + inner + phi_factor * phi / (power + 1))
        if power:
            carried = -power * (outer + inner) * phi.diff("l")
    return total, leftovers


def _integrate_radius(series: Series) -> tuple[Series, Series]:
    """An integral of the powers of r, and the series free of r that it leaves."""
    ring, total = series.ring, series.ring.zero
    for power in range(int(series.degrees("r")[1]), 0, -1):
        plain, sine = radius.remainder_parts(series.coefficient_of(r=power))
        # The derivative of this has the given terms in r**power, and otherwise lower powers only.
        piece = ring["r"] ** power * (sine * _sine_integral(ring) - plain * _kepler(ring)) / (power + 1)
        total, series = total + piece, series - piece.diff("l")
    return total, series


def _integrate_harmonics(series: Series) -> tuple[Series, Series, _Leftover]:
    """A periodic integral of a series free of r and phi, the factor of phi in it, and what is left."""
    ring = series.ring
    eta, f = ring["eta"], ring["f"]
    once, first_remainder = radius.divide(series)
    twice, second_remainder = radius.divide(once)
    # The law of areas: kappa**2 dl = eta**3 df, and df = dphi + dl.
    in_f = eta**3 * twice
    steady = radius.free_of_f(in_f)
    total = (in_f - steady).rebased(ring.free).integrate("f").rebased(ring)

    constant, sine = radius.remainder_parts(first_remainder)
    of_kappa, logarithmic = radius.remainder_parts(second_remainder)
    if sine or of_kappa:
        # kappa dl = eta**2 dE.
        total += sine * _sine_integral(ring) + of_kappa * eta**2 * _kepler(ring)
    even = steady + constant + of_kappa * eta**2
    return total, steady, _Leftover(even, logarithmic * radius.kappa(ring) * ps.sin(f))


def _sine_integral(ring: ps.Ring) -> Series:
    """The integral of sin f, which is eta r/(e a)."""
    return ring["eta"] * ring["r"] * ring["mu"] / (ring["e"] * ring["L"] ** 2)


def _kepler(ring: ps.Ring) -> Series:
    """E - l, which is e sin E = e r sin(f)/(a eta)."""
    return ring["e"] * ring["r"] * ps.sin(ring["f"]) * ring["mu"] / (ring["L"] ** 2 * ring["eta"])


def _no_closed_form(what: str, rest: Series, power: int) -> NoClosedFormError:
    needed = _example(rest * rest.ring["phi"] ** power)
    return NoClosedFormError(
        f"the {what} over l has no closed form without logarithms: it needs that of {needed}"
    )


def _example(series: Series) -> str:
    shown = series.ring.free.from_terms(series.leading_terms(2))
    return str(shown) + (" + ..." if len(series) > 2 else "")
