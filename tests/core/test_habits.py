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


@pytest.mark.parametrize(
    ("job", "hint"),
    [
        (lambda: e + "x", "R\\(x\\)"),
        (lambda: "x" * e, "R\\(x\\)"),
        (lambda: l - "x", "R\\(x\\)"),
        (lambda: e.truncate(2, "e") / sympy.Symbol("x"), "to_sympy"),
        (lambda: np.sqrt(l), "only inside cos or sin"),
        (lambda: np.exp(ps.pi), "math.pi"),
        (lambda: np.log1p(e), "ps.log"),
        (lambda: 2 % e, "for numbers"),
    ],
)
def test_an_operand_of_the_wrong_kind_gets_a_hint(job, hint):
    with pytest.raises(ps.PoissonError, match=hint) as caught:
        job()
    assert isinstance(caught.value, TypeError)


@pytest.mark.parametrize("job", [abs, lambda a: a < 2 * a, lambda a: a >= 0, lambda a: sorted([a, -a])])
def test_an_angle_has_no_size(job):
    R = ps.Ring("e", "l")
    for angle in R["l"], R["l"] + R["e"]:
        with pytest.raises(ps.PoissonError, match="has no size") as caught:
            job(angle)
        assert isinstance(caught.value, TypeError)


def test_numpy_degrees_converts_units():
    y = ps.Ring("y", field="float")["y"]
    assert np.degrees(y).evaluate(y=2) == pytest.approx(math.degrees(2), rel=1e-15)
    assert np.radians(y).evaluate(y=2) == pytest.approx(math.radians(2), rel=1e-15)
    assert np.degrees(ps.pi / 2) == 90


def test_numpy_takes_a_number_before_a_series():
    assert np.hypot(1, e) == ps.sqrt(1 + e**2)
    assert np.arctan2(0, 1 + e) == 0
    values = np.array([e, x])
    values *= e
    assert values.tolist() == [e * e, e * x]


def test_floor_and_ceiling_of_a_constant_are_exact():
    half = R(10**30 + Fraction(1, 2))
    assert (math.floor(half), math.ceil(half), math.trunc(-half)) == (10**30, 10**30 + 1, -(10**30))


@pytest.mark.parametrize(("name", "at"), [("arcsinh", -1e6), ("arcsinh", 1e-20), ("arctanh", -1e-12)])
def test_inverse_hyperbolic_functions_keep_their_digits(name, at):
    function, y = getattr(np, name), ps.Ring("y", order=2, field="float")["y"]
    assert function(at + y).evaluate(y=0) == pytest.approx(function(at), rel=1e-14, abs=0)


def test_huge_numbers_print():
    digits = "1" + "0" * 5000
    assert repr(ps.Gaussian(10**5000, Fraction(1, 10**5000))) == f"Gaussian({digits}, Fraction(1, {digits}))"
    assert str(ps.Gaussian(1, -(10**5000))) == f"(1 - {digits}*i)"
    assert repr(ps.pi / 10**5000) == f"pi/{digits}"


@pytest.mark.parametrize("kind", [np.float32, np.float64, np.longdouble])
def test_numpy_scalars_stand_on_either_side(kind):
    ring = ps.Ring("y", "l", order=2, field="float")
    y, angle, two = ring["y"], ring["l"], kind(2)
    assert (two * y, two - y, two / (1 + y), two + angle) == (2 * y, 2 - y, 2 / (1 + y), angle + 2)
    assert (np.array([two]) * y).tolist() == [2 * y]
    assert (two == ring(2)) is (two != angle) is (angle != two) is True
    assert two < ring(3)
