"""Fractional exponents, against SymPy."""

import pickle
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy

import poisson as ps

HALF = F(1, 2)
SYMBOLS = dict(zip("IJxa", sympy.symbols("I J x a", positive=True), strict=True))
A = ps.Ring("I J x", "a", roots={"I": 2, "J": 3})


def formula(series):
    ring, total = series.ring, 0
    for coefficient, exponents, multipliers, kind in series.terms():
        powers = [
            SYMBOLS[name] ** sympy.Rational(k) for name, k in zip(ring.variable_names, exponents, strict=True)
        ]
        argument = sum(SYMBOLS[name] * k for name, k in zip(ring.angle_names, multipliers, strict=True))
        total += sympy.Rational(coefficient) * sympy.prod(powers) * getattr(sympy, kind)(argument)
    return total


def sample(ring=A):
    return ring.from_terms(
        [
            (3, (HALF, 0, 1), (1,), "cos"),
            (-2, (F(3, 2), F(2, 3), 0), (2,), "sin"),
            (5, (-HALF, 1, 2), (0,), "cos"),
            (7, (2, F(1, 3), 0), (0,), "cos"),
        ]
    )


@pytest.mark.parametrize("name", "IJx")
def test_calculus(name):
    s, symbol = sample(), SYMBOLS[name]
    assert sympy.expand(formula(s.diff(name)) - formula(s).diff(symbol)) == 0
    assert sympy.expand(formula(s.integrate(name)).diff(symbol) - formula(s)) == 0


def test_exponents_are_ints_when_whole():
    s = sample()
    assert A.roots == {"I": 2, "J": 3}
    assert s.degrees() == (F(3, 2), F(5, 2))
    assert [type(k) for k in s.degrees("I")] == [F, int]
    assert s.arrays().exponents.dtype == object
    assert A.from_arrays(*s.arrays()) == s
    assert list(s.collect("I")) == [-HALF, HALF, F(3, 2), 2]
    assert ps.total(factor * A["I"] ** k for k, factor in s.collect("I").items()) == s
    assert s.coefficient_of(I=HALF) == 3 * A["x"] * ps.cos(A["a"])


def test_orders_and_limits():
    R = ps.Ring("I x", order=2, limits={"I": F(3, 2)}, roots={"I": 2})
    root = ps.sqrt(R["I"])
    s = 1 / (1 - root)
    assert s == 1 + root + root**2 + root**3
    assert s.limits == {"I": F(3, 2)}
    assert s.diff("I").limits == {"I": HALF}
    assert s.truncate(HALF) == 1 + root
    cut = pickle.loads(pickle.dumps(s.truncate(HALF)))
    assert (cut, cut.order, cut.limits) == (1 + root, HALF, s.limits)
    assert R.replace(variables="x").roots == {}
    with pytest.raises(ps.PoissonError, match="multiple of 1/2"):
        s.truncate(F(1, 3))


def test_substitution_and_conversion():
    s, plain = sample(), ps.Ring("x", "a")
    x = plain["x"]
    expected = formula(s).subs({SYMBOLS["I"]: 4 * SYMBOLS["x"] ** 2, SYMBOLS["J"]: 8})
    assert sympy.expand(formula(s.subs({"I": 4 * x**2, "J": 8}, into=plain)) - expected) == 0
    finer = A.replace(roots={"I": 4, "J": 6, "x": 2})
    assert formula(finer(s)) == formula(s)
    assert A(finer(s)) == s
    with pytest.raises(ps.PoissonError, match="needs roots="):
        A.replace(roots={})(s)


def test_a_series_under_a_root():
    R = ps.Ring("I x", order=4, roots={"I": 2})
    s = (ps.sqrt(R["I"]) + R["I"] ** F(3, 2)).subs({"I": R["I"] * (1 + R["x"])})
    action, x = SYMBOLS["I"], SYMBOLS["x"]
    expected = sum(
        action**k * ((1 + x) ** k).series(x, 0, int(s.order - k) + 1).removeO()
        for k in (sympy.Rational(1, 2), sympy.Rational(3, 2))
    )
    assert s.order >= F(7, 2)
    assert sympy.expand(formula(s) - expected) == 0


def test_evaluation():
    s, point = sample(), {"I": 2, "J": 3, "x": -1, "a": 1}
    expected = formula(s).subs({SYMBOLS[name]: value for name, value in point.items()})
    assert s.evaluate(**point) == pytest.approx(float(expected), rel=1e-14)
    with mpmath.workdps(40):
        assert abs(s.evaluate(**point | {"I": mpmath.mpf(2)}) - expected.n(45)) < 1e-36
    assert (A["I"] ** 3).evaluate(I=-2) == -8
    with pytest.raises(ps.PoissonError, match="cannot be negative"):
        s.evaluate(**point | {"I": np.array([1, -1])})


@pytest.mark.parametrize("field", ["float", "complex", "gaussian"])
def test_other_fields(field):
    R = A.replace(field=field)
    assert (R(sample().diff("J").integrate("I")) - sample(R).diff("J").integrate("I")).norm() < 1e-14


@pytest.mark.parametrize("roots", [{"I": 0}, {"I": -2}, {"I": HALF}, {"a": 2}, {"I": 2**40}, 2])
def test_bad_roots(roots):
    with pytest.raises(ps.PoissonError, match="root"):
        ps.Ring("I", "a", roots=roots)
