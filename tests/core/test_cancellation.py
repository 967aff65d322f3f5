"""`evaluate` is right where terms cancel, or leave the range of a double."""

import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import poisson as ps
from poisson.algebra.evaluation import Evaluator
from poisson.algebra.precise_evaluation import PreciseEvaluator
from poisson.closed_form import Delaunay

R = ps.Ring("x y", "l g")
(x, y), (l, g) = R.variables, R.angles
d = Delaunay()


def close(got, right, tolerance=1e-10):
    return abs(got - right) <= tolerance * abs(right)


def keplerian(a, e, i, l, g):
    """The factors of `random_closed_form`, each from its definition."""
    a, e, i, l, g = map(mpmath.mpf, (a, e, i, l, g))
    E = mpmath.findroot(lambda E: E - e * mpmath.sin(E) - l, (l - 1, l + 1), solver="illinois", maxsteps=500)
    eta = mpmath.sqrt(1 - e**2)
    f = E + 2 * mpmath.atan2(e * mpmath.sin(E), 1 + eta - e * mpmath.cos(E))
    r = a * (1 - e * mpmath.cos(E))
    return {"r": r, "e": e, "eta": eta, "f": f, "phi": f - l, "g": g, "theta": mpmath.cos(i)}


def random_closed_form(seed, v, cos):
    """A product, which has no cancellation as written here and much in the ring's canonical form."""
    rng = random.Random(seed)
    factors = [
        v["r"] ** rng.randint(-4, 4),
        cos(rng.randint(0, 4) * v["f"] + rng.randint(0, 2) * v["g"]),
        v["e"] ** rng.randint(-2, 6),
        v["eta"] ** rng.randint(-3, 3),
        (1 - v["eta"]) ** rng.randint(0, 2),
        (1 - v["theta"]) ** rng.randint(0, 2),
        v["phi"] ** rng.randint(0, 1),
    ]
    return math.prod(factors)


def closed_form_error(seed):
    rng = random.Random(-seed)
    e = 10 ** rng.uniform(-8, 0) * 0.99 if seed % 3 else rng.choice([1e-8, 0.5, 0.9, 0.99])
    elements = {"a": rng.uniform(1, 7), "e": e, "i": rng.uniform(0.1, 3), "l": rng.uniform(-3, 3), "g": 0.4}
    symbols = {name: d.ring[name] for name in ("r", "e", "eta", "f", "phi", "g", "theta")}
    got = random_closed_form(seed, symbols, ps.cos).evaluate(d.values(**elements))
    with mpmath.workdps(60):
        return float(abs(got / random_closed_form(seed, keplerian(**elements), mpmath.cos) - 1))


@pytest.mark.parametrize("count", [40, pytest.param(2000, marks=pytest.mark.full)])
def test_random_closed_forms(count):
    assert max(map(closed_form_error, range(count))) < 1e-10


def test_each_point_of_an_array_gets_the_precision_that_it_needs():
    values = d.values(a=1, e=np.array([[1e-8], [1e-3], [0.6]]), i=1, l=np.array([0.5, 2.0]))
    got = (d.r**4 * ps.cos(4 * d.f)).evaluate(values)
    np.testing.assert_allclose(got, values["r"] ** 4 * np.cos(4 * values["f"]), rtol=1e-10)


def test_partial_fractions_near_a_false_pole():
    ring = ps.Ring("a b").declare(divisors={"P": "a + b", "Q": "a + 2*b", "S": "a + 3*b"})
    series = ring("1/(P*Q*S)**2")
    for b in (1e-3, 1e-9):
        assert close(series.evaluate(a=1.0, b=b), ((1 + b) * (1 + 2 * b) * (1 + 3 * b)) ** -2)


@pytest.mark.parametrize("is_compiled", [False, True])
def test_multiple_zeros(is_compiled):
    near = np.geomspace(1e-9, 0.9, 200)
    got = Evaluator((x - 1) ** 9 * (1 - ps.cos(l)) ** 3, is_compiled)({x: 1 + near, l: near})
    np.testing.assert_allclose(got, (1 + near - 1) ** 9 * (2 * np.sin(near / 2) ** 2) ** 3, rtol=1e-10)


def test_complex_and_mpmath_values():
    series = (x - 1) ** 12 * ps.sin(l) ** 9
    assert close(series.evaluate(x=1 + 1e-5j, l=1e-4 + 1e-4j), 1e-60 * np.sin(1e-4 + 1e-4j) ** 9)
    ring = ps.Ring("z", field="gaussian")
    assert close(((ring["z"] - 1 - ring.i / 2**20) ** 7).evaluate(z=1.0), 2.0**-140 * 1j)
    with mpmath.workdps(30):
        near = mpmath.mpf(2) ** -80
        assert close(series.evaluate(x=1 + near, l=near), near**12 * mpmath.sin(near) ** 9, 1e-29)


def test_roots():
    root = ps.sqrt(ps.Ring("I", roots={"I": 2})["I"])
    assert close(((root - 1) ** 6).evaluate(I=1 + 2**-30), (2**-30 / (1 + math.sqrt(1 + 2**-30))) ** 6)


@pytest.mark.parametrize(
    ("coefficient", "m", "n", "values"),
    [
        (Fraction(1, 10**330), 200, 0, (30.0, 1.0)),
        (Fraction(1, 10**320), 20, 0, (1e3, 1.0)),
        (10**400, 200, 0, (0.01, 1.0)),
        (10**300, 200, 0, (0.01, 1.0)),
        (1, 200, 200, (1e-3, 1e3)),
        (1, 110, -100, (1e-3, 1e-3)),
        (10**250, 1, 0, (Fraction(1, 10**400), 1)),
    ],
    ids=range(7),
)
def test_factors_beyond_the_range_of_a_double(coefficient, m, n, values):
    right = float(coefficient * Fraction(values[0]) ** m * Fraction(values[1]) ** n)
    series = coefficient * x**m * y**n
    assert close(series.evaluate(x=values[0], y=values[1]), right)
    assert close(series.evaluate(x=[values[0]] * 2, y=values[1])[1], right)


def test_a_value_beyond_the_range_of_a_double():
    assert (x**400).evaluate(x=0.01) == 0
    with pytest.raises(ps.PoissonError, match="too large for a float"):
        (x**400).evaluate(x=100.0)


def test_a_true_zero_is_zero():
    assert ((x - y) ** 3 * ps.cos(l)).evaluate(x=0.1, y=0.1, l=1.0) == 0
    assert ps.sin(l - g).evaluate(l=0.3, g=0.3) == 0
    assert ((x - y) ** 3).evaluate(x=mpmath.mpf(0.1), y=0.1) == 0


def test_many_zeros_take_no_long_sums(monkeypatch):
    monkeypatch.setattr(PreciseEvaluator, "_points", lambda *_: pytest.fail("summed in long numbers"))
    sines = ps.total(ps.sin(k * l) / k**2 for k in range(1, 200))
    assert abs(sines.evaluate(l=np.pi * np.arange(-100, 100))).max() < 1e-11
    angles = np.linspace(0, 6, 500)
    assert not ((1 - x) ** 2 * sines).evaluate(x=1, l=angles).any()
    assert not (d.s**2 * ps.cos(d.f) / d.r**3).evaluate(d.values(a=1, e=0.1, i=0, l=angles)).any()
    at_perigee = d.values(a=1, e=np.linspace(0.1, 0.5, 500), i=1, l=0.0)
    assert not (d.r * ps.sin(d.f)).evaluate(at_perigee).any()


def test_a_value_that_only_rounds_to_one_makes_no_zero():
    e = np.array([0, 1e-9] * 20)
    np.testing.assert_allclose((1 - d.eta).evaluate(eta=1.0, e=e), e**2 / 2, rtol=1e-12)


def test_the_mapping_that_subs_takes():
    series = x * ps.cos(l) + y
    assert series.evaluate({x: R(2), "l": 0}, y=Fraction(1, 2)) == 2.5
    assert close(series.evaluate({x: 2, l: ps.pi / 3, y: 1}), 2)
    assert series.evaluate({x: 2, l: ps.pi / 2, y: 0}) == 0
    assert ps.Ring("mapping")["mapping"].evaluate(mapping=3) == 3
    with pytest.raises(ps.PoissonError, match="x is given two values"):
        series.evaluate({x: 1, y: 1, l: 1}, x=2)


@pytest.mark.parametrize("count", [1, 100])
def test_exact_values_are_not_judged_by_their_doubles(count):
    ring = ps.Ring("x y", "l")
    assert (ring("x - y").evaluate(x=[2**60 + 1] * count, y=2**60) == 1).all()
    near = Fraction(1, 3) + Fraction(1, 10**30)
    assert ring("3x - 1").evaluate(x=[near] * count) == pytest.approx(3e-30, rel=1e-12, abs=0)
    for angle in 2**60 + 1, 10**25 + 1, Fraction(10**12, 3):
        with mpmath.workdps(60):
            wanted = float(mpmath.cos(mpmath.mpf(angle.numerator) / angle.denominator))
        assert ring("cos(l)").evaluate(l=[angle] * count) == pytest.approx(wanted, rel=1e-12)
