"""Rings, equality, conversion, and input that is refused."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import poisson as ps

R = ps.Ring("e ep", "l lp", order=7)
e, ep = R.variables
l, lp = R.angles


def test_rings_with_equal_arguments_are_equal():
    same = ps.Ring(["e", "ep"], "l, lp", order=7, weights={"e": 1})
    assert (same, hash(same), same.variables, same.angles) == (R, hash(R), R.variables, R.angles)
    assert same["e"] + ep == e + ep
    assert R.replace(order=8) != R


def test_equality_compares_terms_within_a_ring():
    assert (1 + e).truncate(3) == 1 + e
    assert R.replace(order=8)["e"] != e
    assert R(Fraction(1, 2)) == Fraction(1, 2) == R("1/2")
    assert e != 1
    assert e != "e"


def test_nothing_can_be_changed():
    for target, attribute in (R, "order"), (e + 1, "order"), (l, "multipliers"):
        with pytest.raises(AttributeError):
            setattr(target, attribute, 3)
    series = R.replace(field="float")(e + 1)
    series.arrays().coefficients[:] = 0
    assert series.norm() == 2


def test_rings_do_not_mix_silently():
    other = R.replace(order=5)
    for attempt in lambda: e + other["e"], lambda: l + other["l"], lambda: e.diff(other["e"]):
        with pytest.raises(ps.PoissonError, match=r"differ in order \(7 and 5\).*R\(x\)"):
            attempt()


def test_conversion_goes_by_name():
    other = ps.Ring("m ep e", "lp l")
    assert other(e * ep**2 * ps.sin(l - lp)).terms() == [(-1, (0, 2, 1), (1, -1), "sin")]
    assert R(other["e"]) == e
    with pytest.raises(ps.PoissonError, match="variable m"):
        R(other["m"])


def test_foreign_numbers():
    assert np.int64(3) * e == e * sympy.Integer(3) == sympy.Rational(6, 2) * e == 3 * e
    assert np.int8(2) * l == 2 * l
    assert sum([l, lp]) == l + lp
    assert (np.array([e, ep]) * e).tolist() == [e**2, e * ep]


def test_generators_keep_their_names_when_truncated_away():
    ring = ps.Ring("x y", order=0)
    x, y = ring.variables
    assert (1 / ps.Ring("x y")["y"]).subs({}, into=ring).diff(x) == 0
    assert (x, y.order) == (0, 0)


def test_nothing_wraps():
    ring = ps.Ring("x", "a")
    x, a = ring["x"], ring["a"]
    big = x ** (2**31) * ps.cos(2**31 * a)
    assert (big * big).terms()[-1] == (Fraction(1, 2), (2**32,), (2**32,), "cos")
    for attempt in (
        lambda: x ** (2**53) * x,
        lambda: (x ** (2**53) + 1) * (x + 1),
        lambda: (x ** (2**53)).integrate(x),
        lambda: 2**64 * a,
        lambda: ps.cos(2**40 * a).subs({a: 2**40 * a}),
        lambda: ring.from_terms([(1, (2**64,), (0,), "cos")]),
        lambda: ring.from_terms([(1, (-(2**63),), (0,), "cos")]),
        lambda: ps.Ring("x", weights={"x": 2**40})["x"] ** (2**40),
    ):
        with pytest.raises(ps.LimitError, match=r"2\*\*53"):
            attempt()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"variables": "e e"}, "given twice"),
        ({"variables": "e", "angles": "e"}, "given twice"),
        ({"variables": "2x"}, "cannot name a symbol"),
        ({"variables": {"a", "b"}}, "sequence"),
        ({"order": -1}, "negative"),
        ({"order": 2.5}, "integer"),
        ({"variables": "e", "weights": {"m": 1}}, "'m' in weights"),
        ({"variables": "e", "weights": {"e": -1}}, "negative"),
        ({"angles": "l", "limits": {"l": 1}}, "'l' in limits"),
        ({"field": "quaternion"}, "'rational', 'float', 'complex' or 'gaussian'"),
        ({"cutoff": 1e-9}, "field='float'"),
        ({"field": "float", "cutoff": -1}, "negative"),
    ],
)
def test_bad_rings(arguments, message):
    with pytest.raises(ps.PoissonError, match=message):
        ps.Ring(**arguments)


@pytest.mark.parametrize(
    "term",
    [
        (1, (0,), (0, 0), "cos"),
        (1, (0, 0), (0, 0), "tan"),
        (1, (0.5, 0), (0, 0), "cos"),
        (1, ("a", 0), (0, 0), "cos"),
        (0.5, (0, 0), (0, 0), "cos"),
        ("1", (0, 0), (0, 0), "cos"),
        (1, (0, 0), (0, 0)),
        7,
    ],
)
def test_bad_terms(term):
    with pytest.raises(ps.PoissonError):
        R.from_terms([term])


def test_numbers_are_compared_by_exact_value():
    floats = R.replace(field="float")
    assert floats(0.1) != np.float32(0.1)
    assert floats(0.5) == np.float32(0.5)
    assert floats(0.5) == sympy.Rational(1, 2)
    assert floats["l"] - np.uint8(3) == floats["l"] - 3


def test_sympy_symbols_stand_for_their_names():
    assert ps.Ring(sympy.symbols("e ep"), sympy.symbols("l lp"), order=7) == R
    assert (e**2).diff(sympy.Symbol("e")) == 2 * e


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: e / l, "divide by the angle"),
        (lambda: 2**e, "exponent must be a number"),
        (lambda: e.subs(e, 1), "takes a mapping"),
        (lambda: e.select(3), "function of a term"),
        (lambda: e.assume_order(3, limits=3), "must map names"),
        (lambda: e.rebased(3), "expected a Ring"),
        (lambda: e.evaluate(e=np.array([complex(0, np.inf), Fraction(1)], object)), "finite real"),
        (lambda: ps.total(e), "several series"),
        (lambda: ps.total([e], ring="R"), "must be a Ring"),
        (lambda: ps.sum_of_products([e, ep]), "a pair"),
        (lambda: ps.sum_of_products([(e, e, e)]), "a pair"),
        (lambda: R.angle(3), "one multiplier for each"),
        (lambda: R.from_arrays([1], [[0, 0]], [[0, 0]], [[1], [1, 0]]), "is_sine"),
    ],
)
def test_arguments_of_the_wrong_kind(attempt, message):
    with pytest.raises(ps.PoissonError, match=message):
        attempt()
