"""Removing the poles at the apsides, which the paper does not do."""

from __future__ import annotations

from typing import TYPE_CHECKING

import poisson as ps
from poisson.elliptic import lagrange
from theories.popovic.derivation import ANOMALY, Approximation, keplerian_q

if TYPE_CHECKING:
    from poisson import Series


def regularised_form(printed: Approximation) -> Approximation:
    """The same motion as a function of the anomaly that solves the unperturbed Kepler equation.

    The time is K(w) + tau(w), with dK = dw/q^2. Lagrange's inversion theorem gives any f(w) in terms of the
    w* for which K(w*) is that time: f + sum of (-1)^n/n! D^(n-1) (tau^n Df), where D = q^2 d/dw.
    """
    if not isinstance(printed, Approximation) or "tau" not in printed.series:
        raise ps.PoissonError("regularised_form takes the result of printed_form")
    ring, series = printed.ring, printed.series
    q, tau = keplerian_q(ring), series["tau"]

    def by_time(f: Series) -> Series:
        return q**2 * ANOMALY.diff(f)

    functions = {"q": q, "z": series["z"], "eta": ring["x"] + series["eta"], "node": series["node"]}
    changes = zip(functions, lagrange(tau, by_time, list(functions.values())), strict=True)
    shifted = {name: change if name == "q" else series[name] + change for name, change in changes}
    regular = {name: ANOMALY.reduce(value) for name, value in shifted.items()}
    for name, value in regular.items():
        if ANOMALY.pole_order(value):
            raise ps.PoissonError(f"a pole of {name} does not cancel, so these series solve no orbit")
    return Approximation(printed.order, regular)
