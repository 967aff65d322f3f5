"""Series and angles in the hands of Python, NumPy and SymPy."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from random_series import FIELDS

import poisson as ps

R = ps.Ring("e x", "l", order=12)
(e, x), (l,) = R.variables, R.angles


@pytest.mark.parametrize(
    "name",
    ["cos", "sin", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "tanh", "arcsinh", "arctanh", "exp"],
)
def test_numpy_functions_of_series_and_of_arrays_of_them(name):
    function, y = getattr(np, name), R.replace(field="float")("1/4 + e")
    assert function(y).evaluate(e=0.01) == pytest.approx(function(0.26), abs=1e-14)
    assert list(function(np.array([y, 2 * y]))) == [function(y), function(2 * y)]


def test_numpy_functions_in_an_exact_ring():
    assert np.cos(l + e) == ps.cos(l + e)
    assert np.sin(2 * l) == ps.sin(2 * l)
    assert np.log(np.sqrt(1 + e)) == ps.log(1 + e) / 2
    assert np.cos(np.arccos(e)) == e
    assert np.cos(ps.pi / 2) == 0
    assert np.exp(ps.Ring("e")["e"].truncate(1, "e")).limits == {"e": 1}


@pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
def test_a_constant_is_a_number(field):
    c = R.replace(**field)(Fraction(-7, 4))
    assert (float(c), complex(c), int(c), round(c), f"{c:.1f}") == (-1.75, -1.75, -1, -2, "-1.8")
    assert abs(c) == Fraction(7, 4)
    assert -2 < c <= c < c.ring.zero
    if field["field"] in ("complex", "gaussian"):
        assert complex(c * c.ring.i) == -1.75j
        with pytest.raises(ps.PoissonError, match="real constant"):
            float(c * c.ring.i)


@pytest.mark.parametrize(
    ("call", "hint"),
    [
        (lambda: e ^ 2, r"e\*\*2"),
        (lambda: 2 ^ e, r"e\*\*2"),
        (lambda: float(e), "evaluate"),
        (lambda: math.sqrt(1 - e), "not of math"),
        (lambda: math.cos(l), "ps.cos"),
        (lambda: e // 2, "divide with /"),
        (lambda: abs(e), "norm"),
        (lambda: e < 1, "norm"),
        (lambda: round(e, 3), "chop"),
        (lambda: f"{e:.3f}", "evaluate"),
    ],
)
def test_a_plain_wish_gets_a_hint_and_is_still_a_type_error(call, hint):
    with pytest.raises(TypeError, match=hint) as caught:
        call()
    assert isinstance(caught.value, ps.PoissonError)


def test_sympy_does_not_take_a_series_or_pi_for_a_float():
    half = sympy.Rational(1, 2)
    assert (half * R(3)).ring == R
    assert half * e == e / 2
    assert half * ps.pi == ps.pi / 2


def test_repeated_and_mixed_derivatives():
    s = e**3 * x**2 * ps.sin(l)
    assert s.diff(e, 2) == s.diff(e, e) == 6 * e * x**2 * ps.sin(l)
    assert s.diff("l", 2, x, e, 0) == -2 * e**3 * x * ps.sin(l)
    assert s.diff(e, 10**9) == 0
    for bad in [(e, -1), (e, 1.5), (e, 2, 2), (l, 10**9)]:
        with pytest.raises(ps.PoissonError):
            s.diff(*bad)


def test_an_angle_divides_where_its_multipliers_do():
    assert (4 * l + e + ps.pi) / 2 == 2 * l + e / 2 + ps.pi / 2
    with pytest.raises(ps.PoissonError, match="integers only"):
        l / 2


@pytest.mark.parametrize(("y0", "x0"), [(0, 2), (1, 3), (2, -1), (-2, -1), (3, 0), (-3, 0)])
def test_the_polar_form_in_each_quadrant(y0, x0):
    small = R.replace(field="float")["e"]
    y, x = y0 + small, x0 - 2 * small
    assert np.arctan2(y, x).evaluate(e=0.01) == pytest.approx(math.atan2(y0 + 0.01, x0 - 0.02), abs=1e-14)
    assert np.hypot(y, x).evaluate(e=0.01) == pytest.approx(math.hypot(y0 + 0.01, x0 - 0.02), abs=1e-14)


def test_pi_is_a_value_too():
    assert 3 < ps.pi < 3 * ps.pi / 2
    assert (e * ps.cos(l)).evaluate(e=2, l=ps.pi) == -2
