import math

import mpmath
import numpy as np
import pytest
import sympy

import poisson as ps
from poisson import elliptic

R = ps.Ring("e x", "l g", order=8)
e, x = R.variables
l, g = R.angles


def test_bessel_functions_generate_the_exponential():
    even = ps.total(elliptic.bessel(k, e + x**2) * ps.cos(k * l) for k in range(-8, 9))
    odd = ps.total(elliptic.bessel(k, e + x**2) * ps.sin(k * l) for k in range(-8, 9))
    assert even == ps.cos((e + x**2) * ps.sin(l))
    assert odd == ps.sin((e + x**2) * ps.sin(l))


def test_legendre_polynomials_generate_the_inverse_distance():
    total = ps.total(x**n * elliptic.legendre(n, ps.cos(l)) for n in range(9))
    assert total == 1 / ps.sqrt(1 - 2 * x * ps.cos(l) + x**2)


@pytest.mark.parametrize("derivative", range(7))
def test_legendre_derivatives(derivative):
    symbol = sympy.Symbol("x")
    assert elliptic.legendre(5, x, derivative) == R(sympy.legendre(5, symbol).diff(symbol, derivative))


@pytest.mark.parametrize(("degree", "m"), [(2, 0), (2, 1), (3, 0), (3, 2), (4, 4), (7, 3), (30, 11)])
def test_inclination_functions_rotate_a_spherical_harmonic(degree, m):
    i, u = 1.1, 0.7
    sine = math.sin(i) * math.sin(u)
    longitude = math.atan2(math.cos(i) * math.sin(u), math.cos(u))
    harmonic = (-1) ** m * float(mpmath.legenp(degree, m, sine)) * math.cos(m * longitude)
    circular = math.sin if (degree - m) % 2 else math.cos
    terms = [
        elliptic.inclination_function(degree, m, p, i) * circular((degree - 2 * p) * u)
        for p in range(degree + 1)
    ]
    assert sum(terms) == pytest.approx(harmonic, rel=1e-11)


def test_inclination_function_of_each_kind_of_argument():
    assert elliptic.inclination_function(2, 0, 1, (e, x)) == R("3/4 e^2 - 1/2")
    assert elliptic.inclination_function(2, 2, 0, g) == R("3/4 (1 + cos g)^2")
    assert elliptic.inclination_function(2, 2, 1, sympy.Symbol("i")).equals(
        3 * sympy.sin(sympy.Symbol("i")) ** 2 / 2
    )
    small = np.array([1e-9, 0.3])
    assert elliptic.inclination_function(2, 2, 2, small) == pytest.approx(
        3 * np.sin(small / 2) ** 4, rel=1e-14, abs=0
    )
    with pytest.raises(ps.PoissonError, match="p runs from 0 to l = 2"):
        elliptic.inclination_function(2, 0, 3, 0.1)


def test_eccentricity_functions():
    assert elliptic.eccentricity_function(2, 1, 0, e) == R("(1 - e^2)^(-3/2)")
    assert elliptic.eccentricity_function(2, 0, 1, e).truncate(3) == R("7e/2 - 123e^3/16")


def test_reverting_keplers_equation():
    solution = elliptic.revert(-e * ps.sin(l), l)
    assert (solution, solution.order) == (elliptic.kepler(e, l), 8)


def test_reverting_a_power_series():
    inverse = elliptic.revert(ps.exp(2 * x) - 1, "x")
    assert (inverse, inverse.order) == (ps.log(1 + x) / 2, 8)
    mixed = x + e * x + x**2 * ps.cos(g)
    assert mixed.subs({x: elliptic.revert(mixed, x)}) == x


def test_reverting_a_numerical_series():
    (M,) = ps.Ring(angles="M", field="float", cutoff=1e-14).angles
    assert (elliptic.revert(-0.2 * ps.sin(M), M) - elliptic.kepler(0.2, M)).norm() < 1e-11


@pytest.mark.parametrize(
    ("series", "symbol"),
    [(1 + x, x), (x**2, x), (ps.sin(l), l), (e * ps.sin(l), 2 * l), (ps.Ring("x")("x + x^2"), "x")],
)
def test_what_has_no_reversion_is_refused(series, symbol):
    with pytest.raises(ps.PoissonError):
        elliptic.revert(series, symbol)


def test_reversion_with_a_small_slope_is_refused_unless_something_ends_it():
    formula = "m*x + m*x^2"
    with pytest.raises(ps.PoissonError, match="give x a limit or a higher weight"):
        elliptic.revert(ps.Ring("x m", order=5)(formula), "x")
    # Catalan's numbers.
    for ring in (ps.Ring("x m", limits={"x": 4}), ps.Ring("x m", order=8, weights={"x": 2})):
        inverse = elliptic.revert(ring(formula), "x")
        assert inverse.select(lambda term: term.exponents[0] <= 3) == ring("x/m - x^2/m^2 + 2*x^3/m^3")


def test_lagrange_gives_any_function_of_the_inverse():
    R = ps.Ring("eps x", "l", order=5, weights={"x": 0})
    (eps, x), (l,) = R.variables, R.angles
    shift, f = eps * x**2 + eps**2 * ps.cos(l), x**3 * ps.sin(l)
    change, of_f = ps.elliptic.lagrange(shift, x, [x, f])
    assert change == ps.elliptic.lagrange(shift, lambda s: s.diff(x))
    assert (x + shift).subs({x: x + change}) == x
    assert (f + of_f, of_f.order) == (f.subs({x: x + change}), 5)


def test_lagrange_claims_no_more_than_its_derivatives_leave():
    rough, fine = (ps.elliptic.lagrange(ps.Ring("x", order=n)("x**2 + x**3"), "x") for n in (8, 30))
    assert rough.order >= 3
    assert rough.terms() == fine.truncate(rough.order).terms()
    cut = ps.Ring("e", "l")("e*sin(l)").truncate(3, "e")
    assert ps.elliptic.lagrange(cut, "l").limits == {"e": 3}
    with pytest.raises(ps.PoissonError, match="use revert"):
        ps.elliptic.lagrange(ps.Ring(angles="l", field="float", cutoff=1e-9)("0.1*sin(l)"), "l")
