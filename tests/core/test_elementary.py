"""Quarter turns, and the functions beyond cos, sin, exp and log, against mpmath."""

import math
import pickle
from fractions import Fraction

import mpmath
import pytest
from random_series import FIELDS

import poisson as ps

NAMES = ["tan", "atan", "asin", "sinh", "cosh"]


@pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
def test_quarter_turns_leave_no_residue(field):
    R = ps.Ring("e", "l g", order=4, **field)
    (e,), (l, g) = R.variables, R.angles
    assert ps.cos(l + ps.pi / 2) == -ps.sin(l)
    assert ps.sin(ps.pi - l) == ps.sin(l)
    assert ps.sin(l - 1001 * ps.pi / 2 + e) == -ps.cos(l + e)
    assert ps.cos(e - 0.5 * ps.pi) == ps.sin(e)
    assert ps.cos(3 * (l + ps.pi / 3)) == -ps.cos(3 * l)
    assert pickle.loads(pickle.dumps(l + ps.pi)) == l + ps.pi != l + 0 * ps.pi
    s = R("cos(l + g) + e*sin(l - 3*g) + e**2*sin(g) + cos(2*g)")
    assert s.subs({g: ps.pi / 2}) == R("-sin(l) + e*cos(l) + e**2 - 1")
    assert s.subs({l: g, g: l + ps.pi}) == R("-cos(l + g) - e*sin(g - 3*l) - e**2*sin(l) + cos(2*l)")
    assert R("sin(2*g) + cos(l - g)").subs({g: ps.pi / 4, l: -ps.pi / 4}) == 1


def test_other_multiples_of_pi_are_numbers_in_floats_and_refused_in_exact_rings():
    R = ps.Ring("e", "l g", order=3)
    for call in (lambda: ps.cos(R["l"] + ps.pi / 3), lambda: R["e"] * ps.pi, lambda: R(R["e"] + ps.pi)):
        with pytest.raises(ps.PoissonError, match="irrational"):
            call()
    F = R.replace(field="float")
    moved = F("sin(l + 2*g)").subs({"l": ps.pi / 2, "g": F["g"] + ps.pi / 5 + 1})
    assert moved.evaluate(g=0.3) == pytest.approx(math.cos(2.6 + 0.4 * math.pi))
    long = R.replace(field="float", precision=200)
    assert (2 * ps.sin(long["l"] + ps.pi / 6).coefficient("cos(l)") - 1).norm() < 1e-58


def test_a_cut_survives_a_quarter_turn():
    R = ps.Ring("e", "l")
    shift = R["e"].truncate(2, "e")
    turned = ps.cos(R["l"] + shift + ps.pi / 2)
    assert turned == -ps.sin(R["l"] + shift)
    assert turned.limits == {"e": 2}


@pytest.mark.parametrize("field", FIELDS.values(), ids=FIELDS)
@pytest.mark.parametrize("name", NAMES)
def test_functions_of_a_small_series(name, field):
    R = ps.Ring("e", "l", order=9, **field)
    x = R("e*sin(l) + e**2") + (0 if field["field"] in ("rational", "gaussian") else Fraction(1, 4))
    if field["field"] in ("gaussian", "complex"):
        x += R.i * R["e"] / 2
    result = getattr(ps, name)(x)
    want = getattr(mpmath, name)(complex(x.evaluate(e=0.01, l=0.7)))
    assert abs(result.evaluate(e=0.01, l=0.7) - want) < 1e-14
    assert result.order == 9


@pytest.mark.parametrize(
    ("name", "text"),
    [("tan", "0.2 + cos(l)"), ("atan", "1 + 1.5*sin(l)"), ("asin", "0.9*cos(l)"), ("sinh", "4*cos(l) - 1")],
)
def test_functions_of_a_large_numerical_series(name, text):
    x = ps.Ring(angles="l", field="float", cutoff=1e-12)(text)
    result = getattr(ps, name)(x)
    for l in (0, 1, 3):
        assert result.evaluate(l=l) == pytest.approx(getattr(math, name)(x.evaluate(l=l)), abs=1e-10)


@pytest.mark.parametrize("name", NAMES)
def test_a_function_claims_only_what_its_argument_knows(name):
    R = ps.Ring("x", order=9)
    rough = getattr(ps, name)(R("x + x**2").truncate(3))
    assert rough == getattr(ps, name)(R("x + x**2 + x**4")).truncate(rough.order)
    assert rough.order == 3 + (name == "cosh")
    assert getattr(ps, name)(R.zero) == (name == "cosh")
    with pytest.raises(ps.PoissonError, match="irrational"):
        getattr(ps, name)(R("1/2 + x"))


def test_a_function_from_its_coefficients():
    R = ps.Ring("x", "l", order=6)
    x = R("x*cos(l) + x**2")
    assert ps.power_series(lambda k: Fraction(1, math.factorial(k)), x) == ps.exp(x)
    short = ps.power_series([0, 1, 0, Fraction(-1, 6)], x)
    assert (short, short.order) == (ps.sin(x).truncate(3), 3)
    y = ps.Ring(angles="l", field="float", cutoff=1e-13)("0.05*cos(l)")
    assert ps.power_series(lambda k: 10**k * (k % 3 == 0), y).evaluate(l=0) == pytest.approx(8 / 7, abs=1e-11)
    assert (ps.power_series(lambda k: 1 / math.factorial(k), 40 * y) - ps.exp(40 * y)).norm() < 1e-11
    with pytest.raises(ps.PoissonError, match="too few"):
        ps.power_series([1, 1], y)
    with pytest.raises(ps.PoissonError, match="not converge"):
        ps.power_series(lambda k: 1, 400 * y)


def test_a_mean_motion_is_not_silently_taken_as_small():
    longitude = ps.Ring("T", "l", field="float")("1.75 + 6283*T + 0.03*sin(l)")
    with pytest.raises(ps.PoissonError, match=r"6283\S*T is not small; if it is a mean motion"):
        ps.cos(longitude)
    with pytest.warns(UserWarning, match="an angle plus a small series"):
        ps.sin(longitude.ring.replace(order=2, cutoff=1e-6)(longitude))


@pytest.mark.parametrize("precision", [None, 100])
@pytest.mark.parametrize("constant", [2, -3])
def test_on_the_branch_cut_asin_keeps_the_side_of_its_constant(constant, precision):
    R = ps.Ring("e", order=3, field="complex", precision=precision)
    result = ps.asin(constant + R["e"])
    assert (result.part(0) - ps.asin(R(constant))).norm() < 1e-14
    assert (ps.sin(result) - constant - R["e"]).norm() < 1e-13
