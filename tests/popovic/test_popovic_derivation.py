from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

import poisson as ps
from poisson import orbits
from poisson.quadrature import NotIntegrableError
from theories.popovic import Satellite, printed_form, regularised_form
from theories.popovic.derivation import ANOMALY, CONSTANTS, motion
from theories.popovic.equations import Rates, inclination_sine


@pytest.fixture(scope="module")
def printed():
    return printed_form(2)


def test_the_exact_equations_are_those_of_the_cartesian_motion():
    planet = orbits.Planet(j2=0.02, j3=-0.01, j4=0.015, j5=0)
    state = orbits.Elements(14000, 0.4, 0.9, 0.5, 1.2, 0.4).to_state(planet.mu)
    satellite = Satellite(state, planet)
    e, p, start = satellite.e, satellite.p, satellite.osculating
    kappas = {n: j * (planet.radius / p) ** n for n, j in planet.zonals.items()}
    m0 = np.sin(start.i)

    def rates(w, unknowns):
        z, eta, _, _ = unknowns
        m, q = inclination_sine(m0, z), 1 + e * np.cos(w)
        at = Rates(kappas, m0, m, q, (e * np.sin(w)) ** -2, z, np.sin(eta), np.cos(eta))
        return [at.z_rate, at.eta_rate, at.node_rate, at.tau_rate]

    first = [1, satellite.w0 + satellite.eta1, 0, 0]
    z, eta, node, tau = solve_ivp(rates, (satellite.w0, 2.5), first, "DOP853", rtol=1e-12, atol=1e-14).y[
        :, -1
    ]
    i, node = np.arccos(np.cos(start.i) / np.sqrt(z)), start.node + node * np.cos(start.i)
    position = orbits.state_from_polar(p / (1 + e * np.cos(2.5)), eta, node, i, 0, 0)[:3]
    time = satellite.time(2.5) + tau * np.sqrt(p**3 / planet.mu)
    assert position == pytest.approx(orbits.integrate(state, time, planet)[:3], abs=1e-6)


def test_the_second_approximation_solves_the_equations_exactly(printed):
    rates = motion(printed.series["z"], printed.series["eta"])
    wanted = {"z": rates.z_rate, "tau": rates.tau_rate, "eta": rates.eta_rate - 1, "node": rates.node_rate}
    for name, rate in wanted.items():
        assert ANOMALY.diff(printed.series[name]) == ANOMALY.reduce(rate.truncate(4))


def test_the_printed_time_has_poles_of_order_one_and_three(printed):
    assert [ANOMALY.pole_order(printed.part("tau", n)) for n in (1, 2)] == [1, 3]


@pytest.mark.parametrize("order", [1, 2])
def test_regularisation_cancels_every_pole_symbolically(order):
    regular = regularised_form(printed_form(order))
    assert set(regular.series) == {"q", "z", "eta", "node"}
    for series in regular.series.values():
        assert series.order == 2 * order
        assert list(series.collect("csc_w")) == [0]


def test_neither_cancellation_survives_a_wrong_coefficient(printed):
    ring, series = printed.ring, printed.series
    slip = ring["kappa2"] * ps.sin(ring["w"]) / 1000
    with pytest.raises(ps.PoissonError, match="does not cancel"):
        regularised_form(replace(printed, series=series | {"tau": series["tau"] + slip}))
    with pytest.raises(NotIntegrableError):
        ANOMALY.integrate(motion(series["z"] + slip, series["eta"]).tau_rate)


def exactly(series, values):
    """At (cos, sin) w = (3/5, 4/5) and (cos, sin) eta1 = (12/13, 5/13), with J2 alone."""
    turns = [(3 + 4 * sympy.I) / 5, (12 + 5 * sympy.I) / 13]
    total = Fraction(0)
    for wave, size in series.harmonics():
        _, _, multipliers, kind = wave.terms()[0]
        point = sympy.prod(
            (t if k > 0 else t.conjugate()) ** abs(k) for t, k in zip(turns, multipliers, strict=True)
        )
        total += sympy.expand(point).as_real_imag()[kind == "sin"] * size.to_sympy().subs(values)
    return total


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("z", "0", "-101687589/84500000"),
        ("tau", "0", "3780591/6760000"),
        ("eta", "33/20", "11852790687/5408000000"),
        ("node", "-6/5", "-136179843/67600000"),
    ],
)
def test_exact_changes_over_one_revolution(printed, name, first, second):
    values = {"kappa2": 1, "kappa3": 0, "kappa4": 0, "x": 0}
    values |= {"e": Fraction(1, 4), "m0": Fraction(3, 5), "csc_w": Fraction(5, 4)}
    for unknown, letter in CONSTANTS.items():
        values[f"{letter}1"] = -exactly(printed.part(unknown, 1) - printed.ring[f"{letter}1"], values)
    factor = Fraction(4, 5) if name == "node" else 1
    for n, expected in ((1, first), (2, second)):
        by_power = printed.part(name, n).collect("x")
        found = {k: factor * exactly(series, values) for k, series in by_power.items() if k}
        assert found.pop(1, 0) == Fraction(expected)
        assert not any(found.values())


@pytest.mark.parametrize("order", [0, 4, 1.5])
def test_other_orders_are_refused(order):
    with pytest.raises(ps.PoissonError, match="from 1 to 3"):
        printed_form(order)
