import json
import math
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from zonal_reference import Quadruple, follow

import poisson as ps
from theories.brouwer.high_order.capacity import HIGHEST_PERIODIC_ORDER
from theories.brouwer.high_order.periodic import periodic_terms
from theories.brouwer.high_order.secular import secular_terms

derived = cache(periodic_terms)


def intermediary_orbit(terms, k2, eccentric_anomaly):
    """The time, and 1/r, dr/dt, G, u and h, with mu = G = 1, e near 0.45 and I near 41 degrees."""
    energy, H = mpmath.mpf("-0.4"), mpmath.mpf("0.75")

    def momentum(energy, G, H):
        values = {"x": 1 + 2 * energy * G**2, "G": G, "D": 1 - 5 * (H / G) ** 2}
        q = sum(k2**n * term.evaluate(**values) for n, term in enumerate(terms.intermediary, start=1))
        return mpmath.sqrt(G**2 + 2 * q)

    point = (energy, mpmath.mpf(1), H)
    Phi = momentum(*point)
    by_E, by_G, by_H = (mpmath.diff(momentum, point, orders) for orders in np.eye(3, dtype=int).tolist())
    a, e = -1 / (2 * energy), mpmath.sqrt(1 + 2 * energy * Phi**2)
    f = 2 * mpmath.atan(mpmath.sqrt((1 + e) / (1 - e)) * mpmath.tan(mpmath.mpf(eccentric_anomaly) / 2))
    time = a**1.5 * (eccentric_anomaly - e * mpmath.sin(eccentric_anomaly)) - by_E * f
    inverse_r, r_dot = (1 + e * mpmath.cos(f)) / Phi**2, e * mpmath.sin(f) / Phi
    return (
        time,
        H,
        {"inverse_r": inverse_r, "r_dot": r_dot, "G": point[1], "u": 0.7 + by_G * f, "h": by_H * f},
    )


def states_by_order(terms, k2, H, variables):
    """The Cartesian state with the periodic terms through order 1, through order 2, and so on."""
    e, f = mpmath.polar(mpmath.mpc(variables["inverse_r"] - 1, variables["r_dot"]))
    values = {"e": e, "f": f, "u": variables["u"], "G": variables["G"], "H": H, "D": 1 - 5 * H**2}
    for n in range(len(terms.intermediary) - 1):
        variables = {
            name: value + k2 ** (n + 1) * terms.corrections[name][n].evaluate(**values)
            for name, value in variables.items()
        }
        inverse_r, r_dot, G, u, h = variables.values()
        theta, node = H / G, mpmath.expj(h)
        outward, forward = (
            np.array([planar.real, planar.imag, mpmath.sqrt(1 - theta**2) * mpmath.sin(angle)])
            for angle in (u, u + mpmath.pi / 2)
            for planar in [node * mpmath.mpc(mpmath.cos(angle), theta * mpmath.sin(angle))]
        )
        yield [*(outward / inverse_r), *(outward * r_dot + forward * G * inverse_r)]


def errors_by_order(terms, k2):
    """How far the integral of the first state misses the second, most of a revolution later."""

    def quadruple(values):
        return np.array([Quadruple(mpmath.nstr(mpmath.mpf(value), 40)) for value in values])

    (start, *first), (end, *last) = (intermediary_orbit(terms, k2, anomaly) for anomaly in (-2, 2.5))
    errors = []
    for before, after in zip(
        states_by_order(terms, k2, *first), states_by_order(terms, k2, *last), strict=True
    ):
        constants = quadruple([1, 1, 2 * k2, 0, 0, 0])
        (reached,) = follow(quadruple(before), quadruple([end - start]), constants, Quadruple)
        errors.append(np.linalg.norm((reached - quadruple(after)).astype(float)))
    return errors


ORDERS = [4, pytest.param(7, marks=pytest.mark.full)]


@pytest.mark.parametrize("order", ORDERS)
def test_error_against_integration_falls_by_order(order):
    with mpmath.workdps(45):
        large, small = (errors_by_order(derived(order), mpmath.mpf(1) / n) for n in (4000, 8000))
    powers = [math.log2(a / b) for a, b in zip(large, small, strict=True)]
    print("errors", large, "powers of J2", powers)
    assert powers == pytest.approx(range(2, order + 2), abs=0.02)


@pytest.mark.parametrize("order", ORDERS)
def test_intermediary_has_exactly_the_secular_hamiltonian_of_the_other_route(order):
    ring = ps.Ring("k2", order=order + 1)
    (k2,) = ring.variables
    eta, D = Fraction(3, 5), Fraction(4, 9)
    # With G = 1: the energy is -1/(2 Lambda^2), and the radial action is both L - G and Lambda - Phi.
    secular = [term.subs({"eta": eta, "D": D}, into=ring) for term in secular_terms(order + 1)]
    Lambda = (1 + ps.total(k2**n * term for n, term in enumerate(secular, start=1))) ** Fraction(-1, 2) / eta
    x = 1 - Lambda**-2
    q = ps.total(
        k2**n * coefficient * D ** named["D"] * x ** named["x"]
        for n, term in enumerate(derived(order).intermediary, start=1)
        for coefficient, exponents, _, _ in term.terms()
        for named in [dict(zip(term.ring.variable_names, exponents, strict=True))]
    )
    assert (Lambda - 1 / eta + 1) ** 2 == 1 + 2 * q


def test_no_term_divides_by_the_eccentricity():
    for by_order in derived(4).corrections.values():
        for series in by_order:
            exponents, multipliers, _ = series.key_arrays()
            assert (exponents[:, 0] >= abs(multipliers[:, 0])).all()


def test_first_order_of_the_table_is_brouwers_change_in_g():
    e, D, f, u = sympy.symbols("e D f u")
    rows = json.loads(ps.table("brouwer-periodic", order=1).render("json"))["rows"]
    tabulated = sum(
        sympy.sympify(row["expression"]) * getattr(sympy, row["kind"])(row["f"] * f + row["u"] * u)
        for row in rows
        if row["variable"] == "G"
    )
    # Eqs. 18 and 35, with G = 1.
    theta2 = (1 - D) / 5
    short = (
        3 * (1 - theta2) / 2 * (sympy.cos(2 * u) + e * sympy.cos(2 * u - f) + e * sympy.cos(2 * u + f) / 3)
    )
    long = -(e**2) * ((1 - 11 * theta2) / 8 - 5 * theta2**2 / D) * sympy.cos(2 * u - 2 * f)
    assert sympy.expand(tabulated - short - long) == 0


def test_orders_past_the_limit_are_refused():
    with pytest.raises(ps.LimitError, match=f"at most {HIGHEST_PERIODIC_ORDER}"):
        ps.table("brouwer-periodic", order=HIGHEST_PERIODIC_ORDER + 1)
    with pytest.raises(ps.LimitError, match=f"at most {HIGHEST_PERIODIC_ORDER}"):
        periodic_terms(HIGHEST_PERIODIC_ORDER + 1)
