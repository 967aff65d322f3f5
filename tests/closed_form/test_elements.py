"""Expansions, elements and Lagrange's equations, and the manual's examples against Cartesian dynamics."""

import re
from pathlib import Path

import numpy as np
import pytest
import sympy
from numpy.polynomial import Legendre
from scipy.optimize import brentq

import poisson as ps
from poisson import elliptic
from poisson.closed_form import Delaunay
from poisson.orbits import true_from_mean

d = Delaunay("J R", divisors={"D": "1 - 5*theta**2"})
ZONAL = -d.mu * d["J"] * d["R"] ** 3 / d.r**4 * elliptic.legendre(3, d.sin_latitude)


def example(heading):
    page = (Path(__file__).parents[2] / "docs" / "closed-form.md").read_text(encoding="utf-8")
    code = re.search(rf"### Example: {heading}.*?```python\n(.*?)```", page, re.DOTALL)[1]
    assert len(code.splitlines()) <= 25
    exec(code, namespace := {})
    return namespace


def gauss(zonals, a, e, i, g, f):
    """The rates of a, e, i, g and h from the force, with mu = R = 1."""
    p, u = a * (1 - e**2), f + g
    r, h, z = p / (1 + e * np.cos(f)), np.sqrt(p), np.sin(i) * np.sin(u)
    radial = sum((k + 1) * J * Legendre.basis(k)(z) / r ** (k + 2) for k, J in zonals.items())
    north = sum(-J * Legendre.basis(k).deriv()(z) / r ** (k + 2) for k, J in zonals.items())
    along, normal = north * np.sin(i) * np.cos(u), north * np.cos(i)
    node = r * np.sin(u) * normal / (h * np.sin(i))
    return {
        "a": 2 * a**2 / h * (e * np.sin(f) * radial + p / r * along),
        "e": (p * np.sin(f) * radial + ((p + r) * np.cos(f) + r * e) * along) / h,
        "i": r * np.cos(u) * normal / h,
        "g": (-p * np.cos(f) * radial + (p + r) * np.sin(f) * along) / (h * e) - node * np.cos(i),
        "h": node,
        "l": a**-1.5
        + (1 - e**2) ** 0.5 / (h * e) * ((p * np.cos(f) - 2 * r * e) * radial - (p + r) * np.sin(f) * along),
    }


def test_lagranges_equations_agree_with_gausss():
    values = d.values(a=1.4, e=0.3, i=0.8, l=1.1, g=0.5)
    want = gauss({3: 0.1}, 1.4, 0.3, 0.8, 0.5, values["f"])
    got = {name: rate.evaluate(J=0.1, R=1, **values) for name, rate in d.planetary_equations(ZONAL).items()}
    assert got == pytest.approx(want, rel=1e-10)


def test_the_frozen_eccentricity_stops_the_perigee_under_the_force_itself():
    found = example("a frozen orbit")
    earth, l = found["earth"], np.arange(64) * np.pi / 32
    zonals, a = {k: earth[f"J{k}"] for k in (2, 3, 5)}, 7078.137 / earth["R"]

    def drift(e):
        return gauss(zonals, a, e, np.radians(98.2), np.pi / 2, true_from_mean(l, e))["g"].mean()

    assert found["frozen"] == pytest.approx(brentq(drift, 1e-4, 1e-2, xtol=1e-14), rel=1e-8)


def test_the_libration_period_is_that_of_the_equilibrium_in_the_rotating_frame():
    found = example("libration")
    x, y = sympy.symbols("x y")
    strength = 3 * 1.8155e-6 * 6378.137**2 / (found["mu"] / found["rotation"] ** 2) ** (2 / 3)
    r = sympy.sqrt(x**2 + y**2)
    potential = r**2 / 2 + 1 / r + strength * (x**2 - y**2) / r**5
    height = sympy.nsolve(potential.diff(y).subs(x, 0), y, 1)
    hessian = np.array(sympy.hessian(potential, (x, y)).subs({x: 0, y: height}), float)
    motion = np.block([[np.zeros((2, 2)), np.eye(2)], [hessian, np.array([[0, 2], [-2, 0]])]])
    slowest = abs(np.linalg.eigvals(motion)).min() * found["rotation"]
    assert found["days"] == pytest.approx(2 * np.pi / slowest / 86400, rel=1e-5)
    assert round(found["days"], 1) == 815.5


@pytest.mark.parametrize("order", [0, 1, 6])
@pytest.mark.parametrize(
    "closed, formula",
    [
        ((d.r / d.a) ** 4 * ps.cos(4 * d.f), "r**4*cos(4*f)"),
        (d.a_over_r**3 * ps.sin(2 * d.f - d.l), "sin(2*f - l)/r**3"),
        (d.phi**2 * d.beta / d.e**2, "(f - l)**2/(1 + eta)/e**2"),
        (d.ring(3), "3"),
    ],
)
def test_an_expansion_is_that_of_elliptic_motion(closed, formula, order):
    want = elliptic.expand(formula, order)
    got = d.expand(closed, order)
    assert got.order is None or got.order == order
    assert not want.ring(got) - want


@pytest.mark.parametrize("truncation", [None, 2])
def test_an_expansion_keeps_parameters_and_divisors(truncation):
    own = Delaunay(
        "J w", order=truncation, weights={"w": 0}, divisors={"D": "1 - 5*theta**2", "E": "w - eta"}
    )
    closed = own.ring("J*r**2*s*cos(3*f + g)/(D*E) + G")
    if truncation:
        closed += 1 / (1 - own["J"])
    got = own.expand(closed, 6)
    assert (got.order, got.limits) == ((2, {"e": 6}) if truncation else (6, {}))
    values = own.values(a=1.2, e=0.01, i=0.4, l=0.9, g=0.3) | {"J": 0.1, "w": 3}
    periodic = values["r"] ** 2 * values["s"] * np.cos(3 * values["f"] + 0.3)
    want = 0.1 * periodic / (values["D"] * (3 - values["eta"])) + values["G"] + (1.11 if truncation else 0)
    assert got.evaluate(**values) == pytest.approx(want, abs=1e-13)


def test_an_expansion_refuses_the_momenta_that_it_no_longer_shows():
    expanded = d.expand(d.G, 3)
    assert not expanded.diff("e") + expanded.ring("L*e")
    with pytest.raises(ps.PoissonError, match="cannot differentiate by G"):
        expanded.diff("G")


def test_results_in_elements_have_the_same_value():
    a, e, i, mu = 1.4, 0.3, 0.8, 2.0
    values = d.values(a=a, e=e, i=i, l=1.1, g=0.5, mu=mu) | {"J": 0.1, "R": 0.9}
    elements = {name: float(values[name]) for name in ("e", "eta", "f", "g", "r", "J", "R")}
    elements |= {"a": a, "i": i, "n": (mu / a**3) ** 0.5, "p": a * (1 - e**2), "cos": np.cos, "sin": np.sin}
    for series in (*d.planetary_equations(ZONAL.average(d.l)).values(), ZONAL / d["D"], d.G / d.s + d.r):
        assert eval(d.in_elements(series).text, elements) == pytest.approx(series.evaluate(**values))
    assert d.in_elements(d.s * d.theta**2 * d.G**2 / d.mu).latex == r"p \sin i \cos^{2} i"
    assert d.in_elements((d.r**2).average(d.l)).text == "1/2*a**2*(2 + 3*e**2)"
    with pytest.raises(ps.PoissonError, match="its own n"):
        d.in_elements(Delaunay("n")["n"])
