"""Hansen's time element, which the paper defines and does not print.

The pseudo-time z makes c n0 z + l0 the mean anomaly of the auxiliary ellipse, and delta z is z - t.
"""

from __future__ import annotations

import poisson as ps
from poisson.closed_form import Delaunay
from theories.fisher_1963.derivation import Theory
from theories.fisher_1963.symbols import kappa


def anomaly_partials(ring: ps.Ring) -> tuple[ps.Series, ps.Series]:
    """Eqs. 14 and 16, from Kepler's equation: the derivatives of the true anomaly by l and by e."""
    e0, b, xi = ring["e0"], ring["b"], ring["xi"]
    cosine, sine = e0 + ps.cos(xi), b * ps.sin(xi)  # Of the eccentric anomaly E, times kappa.

    def eccentric_partial(symbol: str) -> ps.Series:
        """The derivative of E, times kappa."""
        return _over_kappa(cosine * sine.diff(symbol) - sine * cosine.diff(symbol))

    # dl = (b**2/kappa) dE - sin E de. These are the partial derivatives of l, times kappa**2.
    by_f = b**2 * eccentric_partial("xi")
    by_e = b**2 * eccentric_partial("e0") - sine * kappa(ring)
    return kappa(ring) ** 2 / by_f, -by_e / by_f


def time_element(theory: Theory) -> ps.Series:
    """kappa**2 n0 delta z at first order, which is a finite series."""
    ring, change = theory.ring, theory.perturbations
    phi, square = change.Y / ring["e0"], kappa(ring) ** 2
    _, by_e = anomaly_partials(ring)
    # n0 z is v - centre/c, and n0 t is v - (f - l)/time_rate + the periodic terms.
    change_in_centre = ring["b"] ** 3 * (phi + by_e * change.X) - square * phi
    of_rates = (1 / theory.time_rate - 1 / theory.rates.c).part(1) * ring["centre"]
    return change_in_centre + square * (of_rates - theory.time_short - theory.time_long)


def time_series(theory: Theory, order: int) -> ps.Series:
    """n0 delta z as a Fourier series, through this power of e0."""
    names = [name for name in theory.ring.variable_names if name not in ("b", "beta")]
    ring = ps.Ring(names, "xi eta", order=order, weights=dict.fromkeys(names, 0) | {"e0": 1})
    b = ps.sqrt(1 - ring["e0"] ** 2)
    values = {name: ring[name] for name in (*names, "xi", "eta")} | {"b": b, "beta": 1 / (1 + b)}
    numerator = time_element(theory).rebased(theory.ring.free).subs(values, into=ring)
    return theory.ring((numerator / kappa(ring) ** 2).assume_order(None))


def _over_kappa(series: ps.Series) -> ps.Series:
    orbit, ring = Delaunay(), series.ring
    there = series.subs({"e0": orbit.e, "b": orbit.eta, "beta": orbit.beta, "xi": orbit.f}, into=orbit.ring)
    back = {"e": ring["e0"], "eta": ring["b"], "beta": ring["beta"], "f": ring["xi"]}
    return orbit.divide(there).subs(back, into=ring)
