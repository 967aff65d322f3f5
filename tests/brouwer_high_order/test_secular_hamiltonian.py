import json
import math
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy

import poisson as ps
from theories.brouwer.high_order.capacity import HIGHEST_SECULAR_ORDER
from theories.brouwer.high_order.secular import secular_terms

derived = cache(secular_terms)


def exact_value(term, eta, theta):
    return sum(c * eta**i * (1 - 5 * theta**2) ** j for c, (i, j), _, _ in term.terms())


def truncation_errors(terms, gamma, eta, theta, true_sum):
    """The true value of the sum of gamma^n Qn, less its partial sums."""
    errors = []
    for n, term in enumerate(terms, start=1):
        true_sum -= gamma**n * exact_value(term, eta, theta)
        errors.append(true_sum)
    return errors


def assert_errors_fall_by_order(terms, solve, k2, slack):
    errors = [truncation_errors(terms, *solve(size)) for size in (k2, k2 / 2)]
    powers = [math.log2(abs(large / small)) for large, small in zip(*errors, strict=True)]
    assert powers == pytest.approx(range(2, len(terms) + 2), abs=slack)


def as_fraction(number):
    if isinstance(number, mpmath.mpf):
        return Fraction(mpmath.nstr(number, mpmath.mp.dps))
    return Fraction(*number.as_integer_ratio())


def equatorial_orbit(k2):
    """With G = 1 and F = 1/5, the radial action by quadrature between the turning points."""
    with mpmath.workdps(130):
        energy, size = mpmath.mpf(-1) / 5, mpmath.mpf(k2.numerator) / k2.denominator
        inner, perigee, apogee = sorted(mpmath.polyroots([2 * energy, 2, -1, 2 * size], extraprec=500))
        half, count = (apogee - perigee) / 2, 300
        action = 0
        for n in range(1, count):
            cosine, sine = mpmath.cos_sin(mpmath.pi * n / count)
            r = perigee + half * (1 - cosine)
            action += (half * sine) ** 2 * mpmath.sqrt(-2 * energy * (r - inner) / r**3) / count
        L = 1 + as_fraction(action)
    return k2, 1 / L, Fraction(1), 2 * L**2 / 5 - 1


def invariant_torus(k2, eta, theta, size=64):
    """Solve the Hamilton-Jacobi equation on a grid in g and u, in long double, for the mean of G - Phi.

    The torus has the mean Phi 1, Lambda = 1/eta and H = theta.
    """
    k2, eta, theta = (np.longdouble(value) for value in (k2, eta, theta))
    grid = np.arange(size, dtype=np.longdouble) * 8 * np.arctan(np.longdouble(1)) / size
    g, u = grid[:, None], grid[None, :]
    multiples = np.fft.fftfreq(size, 1 / size).astype(np.longdouble)
    with np.errstate(divide="ignore", invalid="ignore"):
        by_g_over_by_u = np.where(multiples != 0, multiples[:, None] / multiples, 0)
    perigee_rate = k2 * (3 - 15 * theta**2) / 2
    long_period, Phi, gap = 0, np.ones((size, size), dtype=np.longdouble), 0
    for _ in range(60):
        G, e = Phi + gap, np.sqrt(1 - (eta * Phi) ** 2)
        latitude = 1 - 3 * (1 - (theta / G) ** 2) * np.sin(u) ** 2
        gap = 2 * k2 * latitude * (1 + e * np.cos(u - g)) / (Phi**2 * (G + Phi))
        resonant = gap.mean(axis=1, keepdims=True) - gap.mean()
        long_period = long_period - resonant / perigee_rate
        gap = gap - resonant
        Phi = 1 + long_period + np.fft.ifft2(np.fft.fft2(gap) * by_g_over_by_u).real
    gap, k2, eta, theta = (as_fraction(value) for value in (gap.mean(), k2, eta, theta))
    G, L = 1 + gap, 1 / eta + gap
    return k2 / G**4, G / L, theta / G, (L * eta) ** 2 - 1


def test_first_two_orders_are_brouwers():
    eta, theta = sympy.symbols("eta theta")
    first, second = (
        sympy.sympify(str(row["expression"])) for row in ps.table("brouwer-secular", order=2).rows
    )
    # Eqs. 13 and 29, divided by gamma2'^n mu^2/(2 L^2).
    printed_first = 2 * eta**4 * (3 * theta**2 - 1) / (2 * eta**3)
    printed_second = (2 * eta**8) * (
        15 * (1 - 18 * theta**2 / 5 + theta**4) / (32 * eta**5)
        + 3 * (1 - 6 * theta**2 + 9 * theta**4) / (8 * eta**6)
        - 15 * (1 - 2 * theta**2 - 7 * theta**4) / (32 * eta**7)
    )
    assert sympy.expand(first - printed_first) == 0
    assert sympy.expand(second - printed_second) == 0


def test_table_reads_back_as_the_derived_terms():
    rows = json.loads(ps.table("brouwer-secular").render("json"))["rows"]
    assert [row["order"] for row in rows] == [1, 2, 3, 4]
    point = {"eta": Fraction(3, 5), "theta": Fraction(1, 3)}
    for row, term in zip(rows, derived(10), strict=False):
        assert sympy.sympify(row["expression"]).subs(point) == exact_value(term, **point)


def test_error_against_the_exact_equatorial_orbit_falls_by_order():
    assert_errors_fall_by_order(derived(10), equatorial_orbit, Fraction(1, 100_000), slack=0.001)


@pytest.mark.skipif(np.finfo(np.longdouble).eps > 1e-18, reason="long double is no longer than double here")
# At these points no Qn is near a zero, where the next would hide its power.
@pytest.mark.parametrize(("eta", "theta", "k2"), [(0.6, 0.8, 0.006), (0.9, 0.3, 0.008)])
def test_error_against_an_inclined_eccentric_torus_falls_by_order(eta, theta, k2):
    assert_errors_fall_by_order(derived(10), lambda size: invariant_torus(size, eta, theta), k2, slack=0.25)


@pytest.mark.full
def test_highest_order_against_the_exact_equatorial_orbit():
    terms = secular_terms(HIGHEST_SECULAR_ORDER)
    assert terms[:10] == derived(10)
    assert_errors_fall_by_order(terms, equatorial_orbit, Fraction(1, 100_000), slack=0.001)


def test_orders_out_of_range_are_refused():
    with pytest.raises(ps.LimitError, match=f"at most {HIGHEST_SECULAR_ORDER}"):
        ps.table("brouwer-secular", order=HIGHEST_SECULAR_ORDER + 1)
    with pytest.raises(ps.LimitError, match="at most"):
        secular_terms(1000)
    for order in (0, 2.5, True, "4"):
        with pytest.raises(ps.PoissonError, match="whole number"):
            secular_terms(order)
