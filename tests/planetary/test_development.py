"""The parts of the development agree with each other, and keep their digits at any alpha."""

import math
import pickle
import random
import warnings
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from typesetting import needs_pdflatex, typesetting_faults

import poisson as ps
from poisson import elliptic, planetary
from poisson.planetary.convergence import radius_bounds

mp = mpmath.MPContext()
mp.prec = 400
FULL = pytest.mark.full
ANGLES = ["lambdap", "lambda", "varpip", "varpi", "Omegap", "Omega"]
POINT = {"e": 0.1, "ep": 0.2, "s": 0.05, "sp": 0.15} | dict.fromkeys(ANGLES, 0)


def coefficients(series):
    return {(term.exponents, term.multipliers): term.coefficient for term in series.terms()}


def assert_close(first, second, rel=1e-12):
    assert coefficients(first) == pytest.approx(coefficients(second), rel=rel, abs=0)


@cache
def long_laplace(s, j, alpha, n):
    return planetary.laplace(s, j, mp.mpf(alpha), n)


def long_value(row, alpha, j=0):
    """From the printed form, with mpmath's hypergeometric function."""
    return mp.fsum(
        mp.mpf(c.numerator * j**j_power)
        / c.denominator
        * mp.mpf(alpha) ** float(power)
        * (j + index == 0 if s is None else long_laplace(s, abs(j + index), alpha, n))
        for c, j_power, power, s, index, n in row.summands
    )


@pytest.mark.parametrize(
    ("pair", "order", "count", "value"),
    [
        (None, 4, 38, 1.07083912126999),
        ((5, 2), 5, 80, 0.0129534123504819),
        ((5, 2), 7, 360, 0.0130567621343279),
        ((3, 2), 5, 122, 0.102900287287851),
    ],
)
def test_sums_that_celmech_gives(pair, order, count, value):
    part = planetary.resonance(*pair, order, multiples=[1]) if pair else planetary.secular(order)
    assert len(part.rows()) == count
    assert part.at(0.5).evaluate(POINT) == pytest.approx(value, rel=1e-13)


@pytest.mark.parametrize("variables", ["classical", "poincare"])
@pytest.mark.parametrize("indirect", [None, "outer", "inner", "canonical"])
def test_every_way_of_asking_gives_the_same_terms(variables, indirect):
    options = {"variables": variables, "indirect": indirect}
    whole = planetary.development(4, **options).at(0.4, harmonics=8)
    j1, j2 = whole.column("lambdap"), whole.column("lambda")
    assert max(abs(j1).max(), abs(j2).max()) == 8
    assert_close(planetary.secular(4, **options).at(0.4), whole.where((j1 == 0) & (j2 == 0)))
    assert_close(planetary.resonance(2, 1, 4, **options).at(0.4), whole.where((j1 == -2 * j2) & (j1 > 0)))
    coorbital = planetary.resonance(1, 1, 4, multiples=[1], **options)
    assert_close(coorbital.at(0.4), whole.where((j1 == 1) & (j2 == -1)))
    for text, j, multipliers in [
        ("j lp + (1 - j) l - wp", 2, (2, -1, -1, 0, 0, 0)),
        ("(j + 1) λ′ − jλ − ϖ′", 1, (-2, 1, 1, 0, 0, 0)),
        ("j (lambda - lambda')", 1, (1, -1, 0, 0, 0, 0)),
        ("j lp - j l", 0, (0, 0, 0, 0, 0, 0)),
        ("j lp - j l + Omega - Omegap", 1, (1, -1, 0, 0, -1, 1)),
        ("j lp - j l + Omega - Omegap", 0, (0, 0, 0, 0, 1, -1)),
        ("j lp - j l + w - wp", 0, (0, 0, -1, 1, 0, 0)),
    ]:
        cosine = ps.cos(whole.ring.angle(multipliers))
        expected = whole.coefficient(cosine) * cosine
        symbolic = planetary.argument(text, 4, **options)
        assert_close(planetary.argument(multipliers, 4, **options).at(0.4), expected)
        assert_close(symbolic.at(0.4, j=j), expected)
        assert_close(symbolic.at(0.4, harmonics=3).coefficient(cosine) * cosine, expected)


def legendre_coefficient(multipliers, order, alpha, highest):
    """Kaula's sum over Legendre's polynomials, which has no Laplace coefficient and no Newcomb operator."""
    ring = ps.Ring("e ep s sp", order=order)
    e, ep, s, sp = ring.variables
    tilts = [(2 * x * ps.sqrt(1 - x**2), 1 - 2 * x**2) for x in (s, sp)]
    j1, j2, j3, j4, j5, _ = multipliers
    total = ring.zero
    for sign in (1, -1):
        inner, outer, m = -sign * (j2 + j4), sign * (j1 + j3), sign * (j1 + j3 + j5)
        for l in range(max(abs(inner), abs(outer), m), highest + 1) if m >= 0 else ():
            if (l - inner) % 2 == 0:
                term = Fraction(math.factorial(l - m), math.factorial(l + m)) * (2 if m else 1) * alpha**l
                term *= elliptic.inclination_function(l, m, (l - inner) // 2, tilts[0])
                term *= elliptic.inclination_function(l, m, (l - outer) // 2, tilts[1])
                term *= elliptic.hansen(l, inner, -sign * j2, e) * elliptic.hansen(
                    -l - 1, outer, sign * j1, ep
                )
                total += term
    return {term.exponents: float(term.coefficient) for term in total.terms()}


@pytest.mark.parametrize(("alpha", "highest"), [(0.001, 17), pytest.param(0.1, 40, marks=FULL)])
@pytest.mark.parametrize(
    "multipliers", [(0, 0, 1, -1, 0, 0), (5, -2, -1, 0, -1, -1), (3, -1, 0, 0, 0, -2), (0, 0, 2, 2, -3, -1)]
)
def test_small_ratios_against_legendres_expansion(multipliers, alpha, highest):
    series = planetary.argument(multipliers, 10).at(alpha)
    found = {term.exponents: term.coefficient for term in series.terms()}
    expected = legendre_coefficient(multipliers, 10, Fraction(alpha), highest)
    assert found == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("count", [12, pytest.param(400, marks=FULL)])
@pytest.mark.parametrize("alpha", [0.001, 0.05, 0.5, 0.9])
def test_doubles_keep_twelve_digits_at_order_ten(alpha, count):
    for part in (planetary.secular(10), planetary.resonance(2, 1, 10, multiples=[1], indirect="outer")):
        found = coefficients(part.at(alpha))
        for row in random.Random(1).sample(part.rows(), count):
            expected = float(long_value(row, alpha))
            assert found[row.exponents, row.multipliers] == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("j", "alpha"), [(1000, 0.577), (200, 0.9967), pytest.param(1000, 0.999, marks=FULL)]
)
def test_large_multipliers_keep_their_digits(j, alpha):
    part = planetary.argument((j + 1, -j, -1, 0, 0, 0), 7)
    found = coefficients(part.at(alpha))
    for row in [row for row in part.rows() if not any(row.exponents[2:])][::3]:
        expected = float(long_value(row, alpha))
        assert found[row.exponents, row.multipliers] == pytest.approx(expected, rel=1e-12, abs=0)


def test_a_symbolic_j_keeps_its_digits_and_an_mpmath_alpha_its_precision():
    part = planetary.argument("j lp + (2 - j) l - w - wp", 6, indirect="canonical")
    doubles, long = (coefficients(part.at(alpha, harmonics=30)) for alpha in (0.25, mp.mpf(0.25)))
    for row in part.rows():
        for j in (2, 30):
            key, expected = (row.exponents, (j, 2 - j, -1, -1, 0, 0)), long_value(row, 0.25, j)
            assert doubles[key] == pytest.approx(float(expected), rel=1e-12, abs=0)
            assert abs(long[key] / expected - 1) < 1e-110


@pytest.mark.parametrize("indirect", ["inner", "canonical"])
def test_derivatives_by_log_alpha(indirect):
    part, step = planetary.resonance(2, 1, 3, indirect=indirect), mp.mpf(2) ** -60
    below, here, above = (part.at(mp.exp(k * step) / 2) for k in (-1, 0, 1))
    expected = {key: float(c) for key, c in coefficients((below - 2 * here + above) / step**2).items()}
    assert coefficients(part.at(0.5, log_derivative=2)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("variables", ["classical", "poincare"])
@pytest.mark.parametrize("order", [6, pytest.param(12, marks=FULL)])
def test_the_reduced_secular_part_has_the_same_values(order, variables):
    part = planetary.secular(order, variables=variables)
    for row, short in zip(part.rows(), part.reduced().rows(), strict=True):
        degree = sum(row.exponents)
        assert {(s, n) for _, _, _, s, _, n in short.summands} == {(Fraction(degree + 1, 2), 0)}
        assert all(term.index in (0, 1) and 0 <= term.alpha_power <= degree for term in short.summands)
        assert abs(long_value(short, 0.5) - long_value(row, 0.5)) < 1e-100


def test_the_written_forms():
    term = planetary.argument("j lp + (1 - j) l - wp", indirect="outer")
    (row,) = term.rows()
    assert (row.argument.text, row.monomial.text) == ("j*lambdap + (1 - j)*lambda - varpip", "ep")
    assert row.coefficient.text == (
        "1/2*((-1 + 2*j)*b(1/2, j - 1, 0) + alpha*b(1/2, j - 1, 1)) - 2*alpha*KroneckerDelta(j, 2)"
    )
    assert row.coefficient.latex == (
        r"\frac{1}{2} \Bigl[- 1 + 2 j + \alpha D\Bigr] b_{1/2}^{(j-1)} - 2 \alpha \delta_{j,2}"
    )
    assert term.latex.startswith(r"\sum_{j} e'")
    assert "123 more rows, 135 in all" in repr(planetary.development(4))
    assert "123 more rows" in planetary.development(4)._repr_latex_()
    nothing = planetary.argument((5, -2, -3, 0, 0, 0), indirect="outer", direct=False)
    assert (nothing.text, nothing.rows(), len(nothing.at(0.5))) == ("0", [], 0)
    assert pickle.loads(pickle.dumps(term)).text == term.text


def test_sympy_evaluates_and_differentiates_the_export():
    term = planetary.argument("j lp + (1 - j) l - wp", 3, indirect="inner")
    point = POINT | {"lambdap": 0.3, "lambda": 1.1, "varpip": 2.0}
    expression, alpha = term.to_sympy().subs("j", 2).subs(point), sympy.Symbol("alpha")
    value, slope = (term.at(0.5, j=2, log_derivative=n).evaluate(point) for n in (0, 1))
    assert float(expression.subs(alpha, 0.5)) == pytest.approx(value, rel=1e-13)
    assert sympy.lambdify(alpha, alpha * expression.diff(alpha))(0.5) == pytest.approx(slope, rel=1e-13)


@needs_pdflatex
def test_the_latex_keeps_within_the_margins(tmp_path):
    assert not typesetting_faults(ps.latex(planetary.development(3), layout="document"), tmp_path, 1)


def test_near_orbits_are_warned_of():
    with pytest.warns(planetary.ConvergenceWarning, match="can cross"):
        planetary.secular(2).evaluate(0.8, POINT)
    with pytest.warns(planetary.ConvergenceWarning, match="can cross"):
        planetary.secular(2, variables="poincare").evaluate(
            0.8, dict.fromkeys(ANGLES, 0), X=0.1, Xp=[0, 0.2], Y=0, Yp=0
        )
    with pytest.warns(planetary.ConvergenceWarning, match="Sundman"):
        assert not planetary.check_convergence(0.6, 0.1, 0.2)
    with pytest.warns(planetary.ConvergenceWarning, match="Sundman"):
        assert not planetary.check_convergence(0.001, 0.7, 0)
    with pytest.warns(planetary.ConvergenceWarning, match="inclinations"):
        planetary.secular(2).evaluate(0.8, POINT, e=0, ep=0)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert planetary.check_convergence(0.99, 0, 0)


@pytest.mark.parametrize("size", [0.05, 0.3, 0.6])
def test_sundmans_bounds_against_a_search_over_complex_eccentricities(size):
    turns = np.linspace(0, 2 * np.pi, 101)
    e, anomaly = size * np.exp(1j * turns[:, None]), turns + 0j
    for _ in range(400):
        anomaly = turns + e * np.sin(anomaly)
    sizes = abs(np.cos(anomaly) - e + 1j * np.sqrt(1 - e**2) * np.sin(anomaly))
    assert radius_bounds(size) == pytest.approx((sizes.min(), sizes.max()), rel=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: planetary.argument((5, -2, -2, 0, 0, 0)), "sum to 1.*d'Alembert's first"),
        (lambda: planetary.argument((2, -1, 0, 0, -1, 0)), "even sum.*d'Alembert's second"),
        (lambda: planetary.argument("j lp - l"), "d'Alembert's first"),
        (lambda: planetary.argument("lp l"), "not a sum of angles"),
        (lambda: planetary.argument("lp/2 - l/2"), "whole multipliers"),
        (lambda: planetary.argument("2 lp - l - g"), "g"),
        (lambda: planetary.argument((2, -1, -1)), "multipliers of lambdap"),
        (lambda: planetary.argument((2.5, -1.5, -1, 0, 0, 0)), "whole number"),
        (lambda: planetary.argument((5, -2, -3, 0, 0, 0), 2), "begin at order 3"),
        (lambda: planetary.resonance(5, 2, 2), "begin at order 3"),
        (lambda: planetary.resonance(5, -2), "neither is negative"),
        (lambda: planetary.resonance(1, 1, 2), "multiples="),
        (lambda: planetary.resonance(3, 2, multiples=2), "list"),
        (lambda: planetary.secular(-1), "order"),
        (lambda: planetary.secular(1000), "at most"),
        (lambda: planetary.development(40), "at most"),
        (lambda: planetary.secular(variables="delaunay"), "one of"),
        (lambda: planetary.development(1, indirect=True), "one of"),
        (lambda: planetary.development(1, direct=False), "leaves nothing"),
        (lambda: planetary.development(1).at(0.5), "harmonics="),
        (lambda: planetary.development(1).at(0.5, j=2), "one argument"),
        (lambda: planetary.development(1).reduced(), "only secular"),
        (lambda: planetary.secular().at(1.0), "less than 1"),
        (lambda: planetary.secular().at(0), "more than 0"),
        (lambda: planetary.secular().at([0.5]), "finite number"),
        (lambda: planetary.check_convergence(0.5, 1.2, 0), "eccentricity"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ps.PoissonError, match=message):
        call()
